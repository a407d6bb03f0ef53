// Shell patterns agree with glibc on random patterns, names and flags.
// interpreter: slow
#include "support/check.h"

#include <fnmatch.h>
#include <locale.h>

static void compare(const char *subject, const char *pieces, const char *letters, int always, int sometimes)
{
    for (int round = 0; round < 30000; round++) {
        char pattern[200], name[40];
        random_text(pattern, 4, pieces, ' ');
        random_text(name, 4, letters, ' ');
        int flags = always | (random_below(32) & sometimes);
        RECORD("%s %s %d: %d", pattern, name, flags, fnmatch(pattern, name, flags));
    }
    report(subject);
}

int main(void)
{
    compare("wildcards", "a b A * * ? . / \\a \\*", "a a b A . / * \\", 0, 31);
    compare("brackets", "a * [ab] [!a] [^a-c] []a] [a-] [A-Z] [[:upper:]] [![:alpha:].] [\\]] [[.a.]-b] [[=-=]] [/.] ]",
            "a b B . / ] - \\", 0, 31);
    compare("groups", "a b ? @(a|b) ?(a) *(ab|b) +(a|[b|]) !(a) !(a*|b) @(a|+(b)c)", "a a b c |", FNM_EXTMATCH,
            FNM_CASEFOLD);
    CHECK(fnmatch("[a", "[a", 0) == 0 && fnmatch("a\\", "a\\", 0) != 0 && fnmatch("[[:none:]]", "a", 0) != 0);
    CHECK(fnmatch("*.@(c|h)", "x.h", FNM_EXTMATCH) == 0 && fnmatch("@(a", "@(a", FNM_EXTMATCH) == 0);

    static char many[5000];
    CHECK(fnmatch("*a*a*a*a*a*a*a*a*a*a*a*a*b", memset(many, 'a', sizeof many - 1), 0) == FNM_NOMATCH);

    CHECK(fnmatch("?", "é", 0) != 0 && setlocale(LC_ALL, "C.UTF-8"));
    CHECK(fnmatch("?", "é", 0) == 0 && fnmatch("[à-ü]x", "éx", 0) == 0 && fnmatch("*.c", "\xff.c", 0) == 0);
}
