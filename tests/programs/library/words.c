// wordexp: quotes, parameters, arithmetic, commands, splitting and patterns.
#include <stdio.h>
#include <stdlib.h>
#include <wordexp.h>

static void list(const char *title, int error, const wordexp_t *words)
{
    printf("%s: %d", title, error);
    for (size_t index = 0; !error && index < words->we_wordc; index++)
        printf(" <%s>", words->we_wordv[words->we_offs + index]);
    printf("\n");
}

static void show(const char *text, int flags)
{
    wordexp_t words = {0};
    int error = wordexp(text, &words, flags);
    list(text, error, &words);
    if (!error)
        wordfree(&words);
}

int main(void)
{
    static const char *const texts[] = {
        "", "a  b\tc", "'a b' \"c d\" e\\ f", "'' \"\"", "a\\\\b '\\' \"\\a\\$\"", "$TWO", "\"$TWO\"", "x${TWO}y", "$NONE",
        "\"$NONE\"", "$ a$", "${#FILE}", "${NONE-a}", "${EMPTY:-b}", "x${EMPTY-b}", "${TWO:+c}", "x${NONE+c}",
        "${NONE:-$TWO}", "${MADE:=new} $MADE", "${FILE%.*} ${FILE%%.*} ${FILE#*.} ${FILE##*.} ${FILE#z}", "~ ~/x a~ '~'",
        "~no-such-user/x", "$((1+2*3)) $(((1+2)*3)) $((8/2-5)) $((9-3-2))", "$((1/0))", "$((1+))", "$(echo a b)",
        "\"$(echo a; echo b)\"", "`echo c`d", "$(echo ')')", "/dev/nul[l] '/dev/nul[l]' /dev/none*", "a|b", "a;b", "{a}",
        "'a|b'", "'a", "\"a", "${TWO", "$(echo", "a\\", "${}",
    };
    setenv("TWO", "one two", 1);
    setenv("EMPTY", "", 1);
    setenv("FILE", "a.tar.gz", 1);
    setenv("HOME", "/home/some one", 1);
    unsetenv("NONE");
    unsetenv("MADE");
    unsetenv("IFS");
    for (size_t index = 0; index < sizeof texts / sizeof *texts; index++)
        show(texts[index], 0);
    show("$NONE", WRDE_UNDEF);
    show("$(echo a)", WRDE_NOCMD);
    show("\"`echo a`\"", WRDE_NOCMD);
    show("${NONE:-$(echo a)}", WRDE_NOCMD);
    show("$((1+`echo 1`))", WRDE_NOCMD);
    show("'$(echo a)' $((2))", WRDE_NOCMD);
    setenv("IFS", ": ", 1);
    setenv("LIST", "a:b::c : d", 1);
    show("$LIST", 0);

    wordexp_t words = {.we_offs = 2};
    wordexp("a b", &words, WRDE_DOOFFS);
    printf("%d\n", wordexp("c |", &words, WRDE_DOOFFS | WRDE_APPEND));
    list("appended", wordexp("d", &words, WRDE_DOOFFS | WRDE_APPEND), &words);
    printf("%d\n", !words.we_wordv[0] && !words.we_wordv[1] && !words.we_wordv[2 + words.we_wordc]);
    list("reused", wordexp("e", &words, WRDE_REUSE), &words);
    wordfree(&words);
}
