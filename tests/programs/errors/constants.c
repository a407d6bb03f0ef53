// error: 9:13: the constant '09' has an invalid digit
// error: 10:14: the constant '1lul' has an invalid suffix
// error: 11:19: the constant '1e' is not a valid floating constant
// error: 12:22: the constant '0x1.8' is not a valid floating constant
// error: 13:13: a character constant cannot be empty
// error: 14:16: '\x' needs a hexadecimal digit
// error: 15:20: strings with different prefixes cannot be joined

int octal = 09;
int suffix = 1lul;
double exponent = 1e;
double hexadecimal = 0x1.8;
int empty = '';
char *escape = "\x";
void *mixed = u"a" U"b";
