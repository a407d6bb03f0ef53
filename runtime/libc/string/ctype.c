/* Character classes, by a table that the macros of <ctype.h> also read. */
#include <ctype.h>

const unsigned char __character_classes[384] = {
    [128 + '\t' ... 128 + '\r'] = __SPACE,
    [128 + ' '] = __SPACE,
    [128 + '!' ... 128 + '/'] = __PUNCTUATION,
    [128 + '0' ... 128 + '9'] = __DIGIT | __HEX_DIGIT,
    [128 + ':' ... 128 + '@'] = __PUNCTUATION,
    [128 + 'A' ... 128 + 'F'] = __UPPER | __HEX_DIGIT,
    [128 + 'G' ... 128 + 'Z'] = __UPPER,
    [128 + '[' ... 128 + '`'] = __PUNCTUATION,
    [128 + 'a' ... 128 + 'f'] = __LOWER | __HEX_DIGIT,
    [128 + 'g' ... 128 + 'z'] = __LOWER,
    [128 + '{' ... 128 + '~'] = __PUNCTUATION,
};

/* The parentheses keep a name from being taken as the macro. */
int (isalnum)(int c) { return isalnum(c); }
int (isalpha)(int c) { return isalpha(c); }
int (isdigit)(int c) { return isdigit(c); }
int (islower)(int c) { return islower(c); }
int (isprint)(int c) { return isprint(c); }
int (ispunct)(int c) { return ispunct(c); }
int (isspace)(int c) { return isspace(c); }
int (isupper)(int c) { return isupper(c); }
int (isxdigit)(int c) { return isxdigit(c); }

int isblank(int c) { return c == ' ' || c == '\t'; }
int iscntrl(int c) { return (unsigned)c < ' ' || c == 127; }
int isgraph(int c) { return isprint(c) && c != ' '; }
int isascii(int c) { return (unsigned)c < 128; }
int toascii(int c) { return c & 127; }
int tolower(int c) { return isupper(c) ? c | 32 : c; }
int toupper(int c) { return islower(c) ? c & ~32 : c; }
