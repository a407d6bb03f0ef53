// error: 4:1: unterminated comment

int before;
/* never closed
