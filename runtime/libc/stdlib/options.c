/* Command-line options. As with GNU's getopt, operands may stand among the options, and end up after
 * them, unless the letters start with '+' or POSIXLY_CORRECT is set. */
#include <getopt.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *optarg;
int optind = 1, opterr = 1, optopt = '?';

/* The letters that remain of a group such as -abc. */
static char *group;
/* The operands that have been passed over, and are still to be moved behind the options that follow. */
static int operands_start, operands_end;

struct parser {
    int count;
    char **arguments;
    const char *letters;
    bool is_quiet;
    const struct option *options;
    int *index;
};

static int complain(const struct parser *parser, int option, int result, const char *format, ...)
{
    if (opterr && !parser->is_quiet) {
        va_list list;
        va_start(list, format);
        fprintf(stderr, "%s: ", parser->arguments[0]);
        vfprintf(stderr, format, list);
        va_end(list);
    }
    optopt = option;
    return parser->is_quiet ? result : '?';
}

static int parse_letter(const struct parser *parser)
{
    int letter = *group++;
    const char *known = letter == ':' ? NULL : strchr(parser->letters, letter);
    bool takes_argument = known && known[1] == ':';
    if (takes_argument && *group)
        optarg = group;
    if (takes_argument || !*group) {
        group = NULL;
        optind++;
    }
    if (!known)
        return complain(parser, letter, '?', "invalid option -- '%c'\n", letter);
    if (takes_argument && !optarg && known[2] != ':') {
        if (optind >= parser->count)
            return complain(parser, letter, ':', "option requires an argument -- '%c'\n", letter);
        optarg = parser->arguments[optind++];
    }
    return letter;
}

static int complain_of_ambiguity(const struct parser *parser, const char *dashes, const char *name, size_t length)
{
    int result = complain(parser, 0, '?', "option '%s%s' is ambiguous; possibilities:", dashes, name);
    if (!opterr || parser->is_quiet)
        return result;
    for (const struct option *option = parser->options; option->name; option++)
        if (strncmp(option->name, name, length) == 0)
            fprintf(stderr, " '%s%s'", dashes, option->name);
    fputc('\n', stderr);
    return result;
}

enum { NOT_LONG = -2 };

/* Takes the next argument as a long option after `dashes`. With one dash, it may be a group of letters instead. */
static int parse_long(const struct parser *parser, const char *dashes)
{
    const struct option *options = parser->options;
    char *name = parser->arguments[optind] + strlen(dashes);
    size_t length = strcspn(name, "=");
    const struct option *found = NULL;
    bool is_ambiguous = false;
    for (const struct option *option = options; option->name; option++) {
        if (strncmp(option->name, name, length) != 0)
            continue;
        if (!found || !option->name[length])
            found = option;
        is_ambiguous |= found->has_arg != option->has_arg || found->flag != option->flag || found->val != option->val;
        if (!option->name[length])
            break;
    }
    if (!dashes[1] && (!found || !name[1]) && strchr(parser->letters, *name))
        return NOT_LONG;
    optind++;
    if (!found)
        return complain(parser, 0, '?', "unrecognized option '%s%s'\n", dashes, name);
    if (is_ambiguous && found->name[length])
        return complain_of_ambiguity(parser, dashes, name, length);
    if (name[length]) {
        if (found->has_arg == no_argument)
            return complain(parser, found->val, '?', "option '%s%s' doesn't allow an argument\n", dashes, found->name);
        optarg = name + length + 1;
    } else if (found->has_arg == required_argument) {
        if (optind >= parser->count)
            return complain(parser, found->val, ':', "option '%s%s' requires an argument\n", dashes, found->name);
        optarg = parser->arguments[optind++];
    }
    if (parser->index)
        *parser->index = found - options;
    if (found->flag)
        *found->flag = found->val;
    return found->flag ? 0 : found->val;
}

static void reverse(char **start, char **end)
{
    while (start < --end) {
        char *first = *start;
        *start++ = *end;
        *end = first;
    }
}

/* Moves the operands passed over to just before `optind`. */
static void move_operands(char **arguments)
{
    if (operands_end > optind || operands_start == operands_end)
        operands_start = operands_end = optind;
    reverse(arguments + operands_start, arguments + operands_end);
    reverse(arguments + operands_end, arguments + optind);
    reverse(arguments + operands_start, arguments + optind);
    operands_start += optind - operands_end;
    operands_end = optind;
}

static bool is_operand(const char *argument)
{
    return argument[0] != '-' || !argument[1];
}

static int next_option(int count, char *const arguments[], const char *letters, const struct option *options,
                       int *index, bool one_dash_suffices)
{
    char order = *letters == '+' || *letters == '-' ? *letters++ : getenv("POSIXLY_CORRECT") ? '+' : 0;
    struct parser parser = {count, (char **)arguments, letters, *letters == ':', options, index};
    optarg = NULL;
    if (optind == 0) {
        optind = 1;
        group = NULL;
    }
    if (group)
        return parse_letter(&parser);
    if (optind > count)
        return -1;
    move_operands(parser.arguments);
    while (!order && optind < count && is_operand(arguments[optind]))
        operands_end = ++optind;
    if (optind == count || strcmp(arguments[optind], "--") == 0) {
        optind += optind < count;
        move_operands(parser.arguments);
        optind = operands_end = operands_start;
        return -1;
    }
    if (is_operand(arguments[optind])) {
        if (order == '+')
            return -1;
        optarg = arguments[optind++];
        return 1;
    }
    if (options && arguments[optind][1] == '-')
        return parse_long(&parser, "--");
    int option = options && one_dash_suffices ? parse_long(&parser, "-") : NOT_LONG;
    if (option != NOT_LONG)
        return option;
    group = arguments[optind] + 1;
    return parse_letter(&parser);
}

int getopt(int count, char *const arguments[], const char *letters)
{
    return next_option(count, arguments, letters, NULL, NULL, false);
}

int getopt_long(int count, char *const arguments[], const char *letters, const struct option *options, int *index)
{
    return next_option(count, arguments, letters, options, index, false);
}

int getopt_long_only(int count, char *const arguments[], const char *letters, const struct option *options, int *index)
{
    return next_option(count, arguments, letters, options, index, true);
}

int getsubopt(char **list, char *const *names, char **value)
{
    if (!**list)
        return -1;
    char *option = *value = *list, *end = strchrnul(option, ',');
    *list = end + (*end != 0);
    *end = 0;
    size_t length = strcspn(option, "=");
    for (int index = 0; names[index]; index++) {
        if (strncmp(option, names[index], length) == 0 && !names[index][length]) {
            *value = option[length] ? option + length + 1 : NULL;
            return index;
        }
    }
    return -1;
}
