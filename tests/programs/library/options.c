// getopt_long agrees with glibc on random command lines, in each order of parsing.
#include "support/check.h"

#include <getopt.h>

int main(void)
{
    static char *const words[] = {"-a", "-ab", "-bx", "-c", "-cy", "-z", "--", "-", "one", "two", "--all", "--al",
                                  "--alpha=1", "--alp", "--all=1", "--colour", "--col=red", "--none"};
    static const struct option options[] = {
        {"all", no_argument, NULL, 'A'}, {"alpha", required_argument, NULL, 'B'},
        {"colour", optional_argument, NULL, 'C'}, {0},
    };
    static const char *const styles[] = {"ab:c::", ":ab:c::", "+ab:c::", "-ab:c::"};
    opterr = 0;
    for (int style = 0; style < COUNT(styles); style++) {
        for (int round = 0; round < 1000; round++) {
            char *arguments[9] = {"program"};
            int count = 1 + random_below(8);
            for (int index = 1; index < count; index++)
                arguments[index] = words[random_below(COUNT(words))];
            optind = 0;
            for (int option; (option = getopt_long(count, arguments, styles[style], options, NULL)) != -1;)
                RECORD("%d %s %d %d", option, optarg ? optarg : "none", optind, strchr("?:", option) ? optopt : 0);
            for (int index = 0; index < count; index++)
                RECORD("%s%s", index < optind ? "" : "operand ", arguments[index]);
        }
        report(styles[style]);
    }
}
