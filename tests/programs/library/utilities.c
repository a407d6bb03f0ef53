// The smaller functions of <stdlib.h>, <string.h>, <search.h> and <libintl.h> agree with glibc.
// interpreter: slow
#include "support/check.h"

#include <fcntl.h>
#include <getopt.h>
#include <libintl.h>
#include <math.h>
#include <search.h>
#include <unistd.h>

static void compare_numbers(void)
{
    for (int round = 0; round < 3000; round++) {
        static const double special[] = {0, -0.0, 9.9999, INFINITY, 0.004};
        double value = round < 100 ? special[round % 5] : random_below(2000000) - 1000000;
        value /= round < 100 ? 1 : 1 << random_below(30);
        int count = 1 + random_below(9), point, sign;
        char text[60], *digits = ecvt(value, count, &point, &sign);
        // After a carry glibc gives a digit too many. It also misjudges ties, as it scales by powers of ten.
        if (fmod(ldexp(value, 12), 1) != 0)
            RECORD("ecvt %a %d: %.*s %d %d", value, count, count, digits, point, sign);
        digits = fcvt(value, count - 1, &point, &sign);
        RECORD("fcvt %a %d: %s %d %d %s", value, count - 1, digits, point, sign, gcvt(value, count, text));
        RECORD("%d %s", strfromd(text, sizeof text, "%.3e", value), text);
        RECORD("%d %s", strfroml(text, sizeof text, round % 2 ? "%g" : "%.2f", value), text);
        long number = random_below(1 << 30);
        record(l64a(number));
        CHECK(a64l(l64a(number)) == number);
    }
    report("numbers");
}

static void compare_generators(void)
{
    static int states[5][64];
    char *first = initstate(1, (char *)states[0], 8);
    for (int kind = 1; kind < 5; kind++)
        initstate(kind, (char *)states[kind], 16 << kind);
    for (int round = 0; round < 1000; round++) {
        setstate((char *)states[random_below(5)]);
        RECORD("%ld", random());
    }
    setstate(first);
    RECORD("%ld", random());
    lcong48((unsigned short[]){1, 2, 3, 5, 6, 7, 9});
    RECORD("%ld", lrand48());
    RECORD("%d", seed48((unsigned short[]){4, 5, 6})[1]);
    RECORD("%ld", mrand48());
    report("generators");
}

static void compare_options(void)
{
    static const struct option options[] = {{"all", 0, NULL, 1}, {"also", 0, NULL, 2}, {"bytes", 1, NULL, 3}, {0}};
    opterr = 0;
    for (int round = 0; round < 2000; round++) {
        char line[100], *arguments[8] = {"name"};
        int count = 1;
        record(random_text(line, 4, "-a ,-al ,-all ,--als ,-b ,-by=1 ,-ac ,-c ,-x ,-- ,word ", ','));
        for (char *word = strtok(line, " "); word; word = strtok(NULL, " "))
            arguments[count++] = word;
        optind = 0;
        for (int option; (option = getopt_long_only(count, arguments, "ac", options, NULL)) != -1;)
            RECORD("%d %s", option, option == 3 ? optarg : "");
        RECORD("%d", optind);
    }
    char list[] = "ro,size=12,other=1,,rw", *rest = list, *value;
    while (*rest) {
        int index = getsubopt(&rest, (char *[]){"ro", "rw", "size", NULL}, &value);
        RECORD("%d %s", index, value ? value : "none");
    }
    report("options");
}

static int compare_keys(const void *left, const void *right) { return (left > right) - (left < right); }
static int compare_bytes(const void *left, const void *right) { return memcmp(left, right, 1); }
static void keep(void *key) {}

static void visit(const void *node, VISIT order, int depth)
{
    CHECK(depth < 20);
    if (order == postorder || order == leaf)
        RECORD("%ld", *(const long *)node);
}

static void compare_searches(void)
{
    void *root = NULL;
    for (long round = 0; round < 6000; round++) {
        void *key = (void *)(round < 1000 ? round : random_below(1000));
        if (round < 1000 || random_below(2))
            CHECK(*(void **)tsearch(key, &root, compare_keys) == key && tfind(key, &root, compare_keys));
        else
            RECORD("%d", !tdelete(key, &root, compare_keys));
    }
    twalk(root, visit);
    tdestroy(root, keep);
    CHECK(hcreate(200));
    for (long round = 0; round < 1000; round++) {
        ENTRY item = {strdup(l64a(random_below(200))), (void *)round}, *found = hsearch(item, round % 3 ? FIND : ENTER);
        RECORD("%ld", found ? (long)found->data : -1);
    }
    hdestroy();
    report("searches");
    char letters[4] = "ab";
    size_t count = 2;
    CHECK(!lfind("c", letters, &count, 1, compare_bytes));
    CHECK(lsearch("c", letters, &count, 1, compare_bytes) == letters + 2);
    struct qelem a, b;
    insque(&a, NULL);
    insque(&b, &a);
    CHECK(count == 3 && a.q_forw == &b && b.q_back == &a && (remque(&b), !a.q_forw));
}

int main(int count, char **arguments)
{
    compare_numbers();
    compare_generators();
    compare_options();
    compare_searches();
    for (int round = 0; round < 30000; round++) {
        char left[20], right[20];
        random_text(left, 5, "0 0 1 9 a .", ' ');
        int order = strverscmp(left, random_text(right, 5, "0 0 1 9 a .", ' '));
        RECORD("%s %s %d", left, right, (order > 0) - (order < 0));
    }
    report("versions");

    char path[] = "/tmp/latheXXXXXX.txt", pairs[5] = "";
    int descriptor = mkostemps(path, 4, O_CLOEXEC);
    CHECK(fcntl(descriptor, F_GETFD) == FD_CLOEXEC && strcmp(path + 16, ".txt") == 0 && unlink(path) == 0);
    CHECK_ERROR(mkstemps(path, 30) < 0, EINVAL);
    CHECK(program_invocation_name == arguments[0] && program_invocation_short_name == basename(arguments[0]));
    CHECK(rpmatch("Yes") == 1 && rpmatch("no") == 0 && rpmatch("") == -1 && secure_getenv("PATH") == getenv("PATH"));
    swab("abcd", pairs, 4);
    CHECK_TEXT(strdupa(pairs), "badc");
    CHECK(rawmemchr(pairs, 'd') == pairs + 2);
    CHECK_TEXT(ngettext("file", "files", 2), "files");
    CHECK(strcmp(textdomain(NULL), "messages") == 0 && textdomain("own") && strcmp(textdomain(NULL), "own") == 0);
    CHECK(bindtextdomain("own", "/place") && strcmp(bindtextdomain("own", NULL), "/place") == 0);
}
