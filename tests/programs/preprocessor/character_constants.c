// `#if` gives a character constant the value that the compiler gives it.

#if '\E' != 27 || '\377' != -1 || '\x41' != 65 || L'\u00e9' != 0xe9 || L'\xffffffff' != -1 || u'\xffff' != 0xffff
#error escapes
#endif
#pragma GCC diagnostic ignored "-Wmultichar"
#if '\u00e9' != 0xc3a9 || 'ab' != 0x6162
#error bytes
#endif

int main(void) { return '\E' != 27 || '\u00e9' != 0xc3a9; }
