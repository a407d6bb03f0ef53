// UTF-8 conversion, wide strings and wide streams.
#include "support/check.h"

#include <locale.h>
#include <uchar.h>
#include <wchar.h>
#include <wctype.h>

static void check_conversion(void)
{
    char bytes[16];
    wchar_t wide[8];
    mbstate_t state = {0};
    for (wchar_t character = 1; character < 0x110000; character += 1 + character / 64) {
        int size = wctomb(bytes, character);
        CHECK(character >> 11 == 0x1b ? size < 0 : mbtowc(wide, bytes, size) == size && *wide == character);
    }
    static const char *const invalid[] = {"\x80", "\xc0\x80", "\xe0\x9f\xbf", "\xed\xa0\x80", "\xc3x", "\xff"};
    for (int index = 0; index < COUNT(invalid); index++)
        CHECK_ERROR(mbstowcs(wide, invalid[index], 8) == (size_t)-1, EILSEQ);
    CHECK(mbrtowc(wide, "\xe2\x82", 2, &state) == (size_t)-2 && !mbsinit(&state));
    CHECK(mbrtowc(wide, "\xac", 1, &state) == 1 && *wide == L'€' && mbsinit(&state));
    CHECK(mbrlen("\xe2\x82", 2, NULL) == (size_t)-2 && mbrtowc(wide, "a", 1, NULL) == 1 && mbrlen("\xac", 1, NULL) == 1);
    CHECK(mbstowcs(NULL, "aé€", 0) == 3 && wcstombs(NULL, L"aé€", 0) == 6 && wcstombs(bytes, L"aé€", 5) == 3);
    char16_t units[2];
    CHECK(mbrtoc16(&units[0], "😀", 4, &state) == 4 && mbrtoc16(&units[1], "", 1, &state) == (size_t)-3);
    CHECK(units[0] == 0xd83d && units[1] == 0xde00 && c16rtomb(bytes, units[0], &state) == 0);
    CHECK(c16rtomb(bytes, units[1], &state) == 4 && memcmp(bytes, "😀", 4) == 0);
}

int main(void)
{
    CHECK_TEXT(setlocale(LC_ALL, NULL), "C");
    CHECK(MB_CUR_MAX == 1 && !setlocale(LC_ALL, "no such locale") && setlocale(LC_CTYPE, "C.UTF-8"));
    char *mixed = strdup(setlocale(LC_ALL, NULL));
    CHECK(setlocale(LC_ALL, "C") && MB_CUR_MAX == 1 && setlocale(LC_ALL, mixed) && MB_CUR_MAX > 1);
    check_conversion();

    wchar_t text[32], *end;
    CHECK(swprintf(text, 32, L"é%3ls|%3s|%lc%d", L"€", "ü", L'ß', 7) == 11 && wcscmp(text, L"é  €|  ü|ß7") == 0);
    CHECK(wcsstr(text, L"|ß") == text + 8 && wcsrchr(text, L'|') == text + 8 && wcscspn(text, L"ü€") == 3);
    CHECK(wcscmp(wcstok(text, L" |", &end), L"é") == 0 && wcscmp(wcstok(NULL, L" |", &end), L"€") == 0);
    CHECK(swprintf(text, 3, L"abc") < 0 && wcstod(L" 1.5e1é", &end) == 15 && *end == L'é');
    CHECK(wcstol(L"-ff", NULL, 16) == -255 && iswctype(L'a', wctype("lower")) && towupper(L'a') == L'A');

    FILE *stream = tmpfile();
    CHECK(fwprintf(stream, L"%ls\n", L"aé€") == 4 && fputws(L"ß", stream) >= 0 && ftell(stream) == 9);
    rewind(stream);
    CHECK(fgetwc(stream) == L'a' && fgetwc(stream) == L'é' && ungetwc(L'é', stream) == L'é');
    CHECK(wcscmp(fgetws(text, 32, stream), L"é€\n") == 0 && fgetwc(stream) == L'ß' && fgetwc(stream) == WEOF);
}
