// help: this is a typographic quote; use the plain "
// help: this is a typographic quote; use the plain '
// help: this is a typographic dash; use the plain -
// help: this is a no-break or other special space
const char *text = “don't panic”; // error: stray '“' (U+201C) in program
char letter = ‘a’; // error: stray '‘' (U+2018) in program
int difference = 2 – 1; // error: stray '–' (U+2013) in program
int spaced; // error: stray '
int @other; // error: stray '@' in program
