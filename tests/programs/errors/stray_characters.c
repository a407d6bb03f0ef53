// error: 5:8: stray '@' in program
// error: 6:16: stray '–' (U+2013) in program
// help: this is a typographic dash; use the plain -

int at @;
int negative = –1;
