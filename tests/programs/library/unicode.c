// Classes, cases, widths and encodings agree with glibc, in blocks that new versions of Unicode leave alone.
// interpreter: slow
#include "support/check.h"

#include <ctype.h>
#include <iconv.h>
#include <langinfo.h>
#include <locale.h>
#include <uchar.h>
#include <wchar.h>
#include <wctype.h>

static void describe(wint_t first, wint_t last)
{
    static const char *const classes[] = {"alnum", "alpha", "blank", "cntrl", "digit", "graph",
                                          "lower", "print", "punct", "space", "upper", "xdigit"};
    for (wint_t character = first; character <= last; character++) {
        char members[COUNT(classes) + 1] = "";
        for (int class = 0; class < COUNT(classes); class++)
            members[class] = iswctype(character, wctype(classes[class])) ? classes[class][0] : '-';
        RECORD("%x %s %x %x %d", character, members, towlower(character), towupper(character), wcwidth(character));
    }
}

// Converts `*size` bytes in place, into at most `room`.
static void convert(const char *to, const char *from, char *bytes, size_t *size, size_t room)
{
    char result[100], shown[201] = "", *input = bytes, *output = result;
    iconv_t converter = iconv_open(to, from);
    CHECK(converter != (iconv_t)-1);
    errno = 0;
    long count = iconv(converter, &input, size, &output, &room);
    int error = count < 0 ? errno : 0;
    for (char *at = result; at < output; at++)
        sprintf(shown + 2 * (at - result), "%02hhx", *at);
    RECORD("%s to %s: %ld %d %zu %s", from, to, count, error, *size, shown);
    memcpy(bytes, result, *size = output - result);
    CHECK(iconv_close(converter) == 0);
}

static void compare_encodings(void)
{
    static const char *const names[] = {"ISO-8859-1", "latin-9", "CP1252", "ASCII", "utf8", "UTF-16", "UTF-16BE",
                                        "UTF-16LE", "UTF-32", "UTF-32BE", "UCS-2", "UCS-4", "WCHAR_T"};
    char bytes[100];
    for (int round = 0; round < 4 * 256; round++) {
        bytes[0] = round;
        size_t size = 1;
        convert("UTF-8", names[round / 256], bytes, &size, 9);
        convert(names[round / 256], "UTF-8", bytes, &size, 9);
    }
    for (int round = 0; round < 2000; round++) {
        const char *name = names[random_below(COUNT(names))];
        size_t size = strlen(random_text(bytes, 5, round % 4 ? "a b é € 𝄞" : "a é \xff \xc3", ' '));
        convert(name, "UTF-8", bytes, &size, 90);
        size -= size && random_below(4) == 0;
        convert("UTF-8", name, bytes, &size, 90);
    }
    convert("UTF-16LE", "UTF-8", strcpy(bytes, "a𝄞"), &(size_t){5}, 5);
    convert("UTF-8", "UTF-16", memcpy(bytes, "\xfe\xff\0a", 4), &(size_t){4}, 9);
    convert("ASCII//TRANSLIT", "UTF-8", strcpy(bytes, "a語b"), &(size_t){5}, 9);
    convert("ASCII//IGNORE", "UTF-8", strcpy(bytes, "a語b"), &(size_t){5}, 9);
    report("encodings");
    CHECK_ERROR(iconv_open("UTF-8", "no such") == (iconv_t)-1, EINVAL);
}

static void check_locale_objects(void)
{
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
    CHECK(utf8 && iswalpha_l(L'é', utf8) && !iswalpha(L'é') && towupper_l(L'é', utf8) == L'É' && isdigit_l('1', utf8));
    CHECK_TEXT(nl_langinfo_l(CODESET, utf8), "UTF-8");
    CHECK(uselocale(utf8) == LC_GLOBAL_LOCALE && MB_CUR_MAX > 1 && wcscasecmp(L"Éa", L"éA") == 0);
    CHECK(uselocale(LC_GLOBAL_LOCALE) == utf8 && MB_CUR_MAX == 1);
    freelocale(utf8);
    CHECK_ERROR(!newlocale(LC_ALL_MASK, "no such", NULL), ENOENT);
    for (nl_item item = ABDAY_1; item <= ERA; item++)
        record(nl_langinfo(item));
    RECORD("%s %s %s %s", nl_langinfo(CODESET), nl_langinfo(RADIXCHAR), nl_langinfo(YESEXPR), nl_langinfo(CRNCYSTR));
    report("words");
}

int main(void)
{
    describe(0, 0x200);
    report("the C locale");
    check_locale_objects();
    CHECK(setlocale(LC_ALL, "C.UTF-8"));
    static const wint_t blocks[][2] = {
        {0, 0x19a}, {0x1c4, 0x24f}, {0x300, 0x362}, {0x370, 0x556}, {0x900, 0x97f}, {0x1e00, 0x208e}, {0x3000, 0x30ff},
        {0x4e00, 0x4e10}, {0xd7a0, 0xe010}, {0xff00, 0x10010}, {0x10400, 0x1044f}, {0x1f600, 0x1f64f},
        {0x10fff0, 0x110010},
    };
    for (int block = 0; block < COUNT(blocks); block++)
        describe(blocks[block][0], blocks[block][1]);
    report("UTF-8");
    CHECK(wcswidth(L"a語e\u0301", 9) == 4 && wcswidth(L"a\n", 2) == -1);
    compare_encodings();

    mbstate_t state = {0};
    char8_t units[3];
    char bytes[8];
    CHECK(mbrtoc8(units, "€", 3, &state) == 3 && mbrtoc8(units + 1, "", 1, &state) == (size_t)-3);
    CHECK(mbrtoc8(units + 2, "", 1, &state) == (size_t)-3 && memcmp(units, "€", 3) == 0 && mbsinit(&state));
    CHECK(c8rtomb(bytes, 0xc3, &state) == 0 && c8rtomb(bytes, 0xa9, &state) == 2 && memcmp(bytes, "é", 2) == 0);
    wchar_t wide[4];
    CHECK(mbsnrtowcs(wide, &(const char *){"é€x"}, 5, 4, &state) == 2 && wide[1] == L'€');
    CHECK(wcsnrtombs(bytes, &(const wchar_t *){L"é€x"}, 2, 8, &state) == 5);
}
