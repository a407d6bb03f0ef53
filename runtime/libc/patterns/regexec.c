/* Finds the leftmost match of a regular expression, and of those that start there the longest. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "expression.h"
#include "lock.h"

struct request {
    size_t group_count, match_count;
    regmatch_t *matches;
};

static int match_at(struct __expression *expression, struct subject subject, const char *start, struct request request)
{
    const char *end;
    int error = __scan_longest(expression, subject, start, &end);
    if (error)
        return error;
    int whole[2] = {start - subject.start, end - subject.start}, *slots = whole;
    if (expression->has_back_references || (request.group_count && request.match_count > 1)) {
        slots = malloc(expression->slot_count * sizeof *slots);
        error = slots ? __backtrack(expression, subject, start, end, slots) : REG_ESPACE;
    }
    for (size_t group = 0; !error && group < request.match_count; group++)
        request.matches[group] =
            group <= request.group_count ? (regmatch_t){slots[2 * group], slots[2 * group + 1]} : (regmatch_t){-1, -1};
    if (slots != whole)
        free(slots);
    return error;
}

static int search(struct __expression *expression, struct subject subject, const char *start, struct request request)
{
    int error = __scan_for_match(expression, subject, &start);
    if (error || (request.match_count == 0 && !expression->has_back_references))
        return error;
    while ((error = match_at(expression, subject, start, request)) == REG_NOMATCH && start < subject.end)
        read_character(&start, subject.end, expression->syntax.is_utf8);
    return error;
}

int regexec(const regex_t *compiled, const char *text, size_t count, regmatch_t matches[], int flags)
{
    struct __expression *expression = compiled->__compiled;
    if (!expression || flags & ~(REG_NOTBOL | REG_NOTEOL | REG_STARTEND))
        return REG_BADPAT;
    struct subject subject = {text, text + (flags & REG_STARTEND ? (size_t)matches[0].rm_eo : strlen(text)),
                              flags & REG_NOTBOL ? CUT_EDGE : EDGE, flags & REG_NOTEOL ? CUT_EDGE : EDGE};
    const char *start = flags & REG_STARTEND ? text + matches[0].rm_so : text;
    if (start < text || start > subject.end)
        return REG_NOMATCH;
    if (subject.end - text > INT_MAX)
        return REG_ESPACE;
    struct request request = {compiled->re_nsub, expression->flags & REG_NOSUB ? 0 : count, matches};
    lock(&expression->lock);
    int error = search(expression, subject, start, request);
    unlock(&expression->lock);
    return error;
}
