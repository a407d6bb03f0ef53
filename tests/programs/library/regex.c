// Regular expressions agree with glibc: their errors, their matches and their groups.
// interpreter: slow
#include "support/check.h"

#include <ctype.h>
#include <locale.h>
#include <regex.h>

// The error, or the spans of the first `count` groups.
static const char *outcome(const char *pattern, int flags, const char *text, int run_flags, size_t count)
{
    static char result[400];
    regex_t compiled;
    regmatch_t groups[10] = {{run_flags & REG_STARTEND && *text, strlen(text)}};
    int error = regcomp(&compiled, pattern, flags);
    if (error) {
        regerror(error, &compiled, result, sizeof result);
        return result;
    }
    error = regexec(&compiled, text, count, groups, run_flags);
    char *end = result + sprintf(result, "%s", error ? "none" : "");
    for (size_t group = 0; !error && group < count && group <= compiled.re_nsub; group++)
        end += sprintf(end, "(%d,%d)", groups[group].rm_so, groups[group].rm_eo);
    regfree(&compiled);
    return result;
}

// Writes an extended expression, in which nothing that can match the empty string is repeated.
static char *grow(char *at, int depth, const char *atoms)
{
    for (int pieces = 1 + random_below(3), piece = 0; piece < pieces; piece++) {
        if (depth && random_below(3) == 0) {
            at = grow(stpcpy(at, "("), depth - 1, atoms);
            if (random_below(2))
                at = grow(stpcpy(at, "|"), depth - 1, atoms);
            at = stpcpy(at, ")");
        } else {
            while (!*random_text(at, 1, atoms, ' ')) {}
            at += strlen(at);
        }
        at += strlen(random_text(at, 1, piece ? "* + ? {2} {0,1} {1,}" : "+ {2}", ' '));
    }
    return at;
}

static void compare_groups(const char *subject, const char *atoms, const char *letters)
{
    for (int round = 0; round < 3000; round++) {
        char pattern[4000], text[60];
        grow(pattern, 2, atoms);
        int flags = REG_EXTENDED | (random_below(4) ? 0 : REG_ICASE);
        random_text(text, 12, letters, ' ');
        RECORD("%s %d %s: %s", pattern, flags, text, outcome(pattern, flags, text, 0, 10));
    }
    report(subject);
}

// Pieces in any order, so that many patterns are faulty.
static void compare_pieces(const char *subject, int syntax, const char *pieces, const char *letters)
{
    for (int round = 0; round < 10000; round++) {
        char pattern[200], text[60];
        random_text(pattern, 6, pieces, ' ');
        random_text(text, 6, letters, ',');
        int flags = syntax | (random_below(4) ? 0 : REG_ICASE), run_flags = random_below(2) ? 0 : random_below(8);
        const char *result = outcome(pattern, flags, text, run_flags, 1);
        // A bracket may have two faults, and either may be reported.
        if (strstr(pieces, "[:") && isupper(*result))
            result = "refused";
        for (char *at = text; (at = strchr(at, '\n'));)
            *at = 'N';
        RECORD("%s %d %s %d: %s", pattern, flags, text, run_flags, result);
    }
    report(subject);
}

static void check_large_cases(void)
{
    enum { SIZE = 300000 };
    char *text = calloc(SIZE + 1, 1);
    memset(text, 'a', SIZE);
    CHECK_TEXT(outcome("^(a|aa)*(a+)+b", REG_EXTENDED, text, 0, 3), "none");
    CHECK_TEXT(outcome("(a|b)*(a)", REG_EXTENDED, text, 0, 3), "(0,300000)(299998,299999)(299999,300000)");
    CHECK_TEXT(outcome("(a?){30}(a{30})", REG_EXTENDED, text + SIZE - 30, 0, 3), "(0,30)(0,0)(0,30)");
    // This needs more states than the automaton keeps.
    for (int index = 0; index < 20000; index++)
        text[index] = "ab"[random_below(2)];
    strcpy(text + 20000, "abbbbbbbbbbbbc");
    CHECK_TEXT(outcome("[ab]*a[ab]{12}c", REG_EXTENDED, text, 0, 1), "(0,20014)");
}

int main(void)
{
    static const char *const cases[][2] = {
        {"\\(a*\\)b\\1", "aabaaa"}, {"\\(.\\)\\(.\\)\\2\\1", "xabbay"}, {"^\\(..*\\)\\1$", "abcabc"},
        {"\\(a\\)\\|b\\1", "b"}, {"\\(a*\\)*", "b"}, {"\\(a*\\)*", "aab"}, {"\\(a*\\)\\+", "b"}, {"\\(a\\)*b\\1", "b"},
        {"\\(a\\|ab\\)\\(c\\|bcd\\)", "abcd"}, {"a\\|ab\\|abc", "xabcd"}, {"\\(\\(a\\)\\|b\\)*", "ab"},
        {"\\<\\(\\w\\+\\) \\1\\>", "a an and and"}, {"\\(a\\{2,3\\}\\)\\{2\\}", "aaaaa"}, {"a\\{99999\\}", ""},
        {"\\(a\\)\\{0\\}b", "ab"}, {"\\([ab]\\)*\\1", "abaab"}, {"\\(\\)\\1*", "a"}, {"a\\", ""},
        {"[a", ""}, {"[z-a]", ""}, {"[a-c-e]", ""}, {"[[:no:]]", ""}, {"[[.ab.]]", ""},
    };
    for (int index = 0; index < COUNT(cases); index++)
        printf("%s on %s: %s\n", cases[index][0], cases[index][1], outcome(cases[index][0], 0, cases[index][1], 0, 10));
    compare_groups("groups", "a a b b c . [ab] [^a]", "a a b b c A");
    compare_pieces("extended", REG_EXTENDED, "a a b . * + ? | | ( ) () {2} {1,2} {,1} {2,1} { } ^ $ \\.",
                   "a,a,b,B,.,)");
    compare_pieces("basic", 0, "a a b . * + \\+ \\? \\| \\( \\) \\{2\\} \\{1,\\} \\{ { ^ $", "a,a,b,*,+,^,$");
    compare_pieces("brackets", REG_EXTENDED, "[ [ [^ ] ] ] a c - - [:alpha:] [:upper:] [:no:] [.a.] [.-.] [=c=] \\.",
                   "a,b,C,-,],[,\\");
    compare_pieces("anchors", REG_EXTENDED | REG_NEWLINE, "a . [^a] \\w \\W \\s \\S a* ^ $ \\< \\> \\b \\` \\' |",
                   "a,a,_, ,-,\n");
    compare_pieces("references", REG_EXTENDED, "a b . (a) (.) (a|b) (ab+) \\1 \\1 \\2", "a,a,b,A");
    check_large_cases();

    CHECK(setlocale(LC_ALL, "C.UTF-8"));
    compare_groups("UTF-8", "a é € . [é€] [^é] \\w [[:lower:]]", "a é É € 𝄞");
    CHECK_TEXT(outcome("a.b", 0, "a\xff" "b", 0, 1), "none");
}
