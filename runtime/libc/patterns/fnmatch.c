/* Shell patterns.
 *
 * After a mismatch, only the latest `*` needs to take another character: whatever an earlier one could
 * take, it can too. So plain patterns need no recursion. The groups of FNM_EXTMATCH try each split. */
#include <fnmatch.h>
#include <string.h>
#include <wctype.h>

#include "characters.h"
#include "text.h"

struct span {
    const char *at, *end;
};

struct matcher {
    const char *name;
    int flags;
    struct bracket_syntax syntax;
};

static bool matches(const struct matcher *matcher, struct span pattern, struct span text);

static bool is_leading_period(const struct matcher *matcher, const char *at)
{
    bool is_leading = at == matcher->name || (matcher->flags & FNM_PATHNAME && at[-1] == '/');
    return *at == '.' && matcher->flags & FNM_PERIOD && is_leading;
}

static bool wildcard_can_take(const struct matcher *matcher, struct span text)
{
    return text.at < text.end && !(*text.at == '/' && matcher->flags & FNM_PATHNAME)
           && !is_leading_period(matcher, text.at);
}

static bool starts_group(struct span pattern)
{
    return pattern.end - pattern.at > 1 && pattern.at[1] == '(' && strchr("?*+@!", *pattern.at);
}

/* The first of `stops` that is outside brackets and inner groups, or the pattern's end. */
static const char *find_outside(const struct matcher *matcher, struct span pattern, const char *stops)
{
    for (int depth = 0; pattern.at < pattern.end; pattern.at++) {
        if (depth == 0 && strchr(stops, *pattern.at))
            break;
        depth += starts_group(pattern) - (*pattern.at == ')');
        if (*pattern.at == '[') {
            struct bracket bracket = __try_bracket(pattern.at + 1, pattern.end, matcher->syntax, 0);
            pattern.at = bracket.fault ? pattern.at : bracket.after - 1;
        } else if (*pattern.at == '\\' && matcher->syntax.has_escapes && pattern.at + 1 < pattern.end) {
            pattern.at++;
        }
    }
    return pattern.at;
}

static bool some_choice_matches(struct matcher matcher, struct span choices, struct span text)
{
    matcher.flags &= ~FNM_LEADING_DIR;
    for (const char *bar; choices.at <= choices.end; choices.at = bar + 1) {
        bar = find_outside(&matcher, choices, "|");
        if (matches(&matcher, (struct span){choices.at, bar}, text))
            return true;
    }
    return false;
}

/* Matches a pattern that starts with a group, which ends at `close`. */
static bool group_matches(const struct matcher *matcher, struct span pattern, const char *close, struct span text)
{
    char kind = *pattern.at;
    struct span choices = {pattern.at + 2, close}, rest = {close + 1, pattern.end};
    if ((kind == '?' || kind == '*') && matches(matcher, rest, text))
        return true;
    for (struct span after = text;; read_character(&after.at, after.end, matcher->syntax.is_utf8)) {
        if (some_choice_matches(*matcher, choices, (struct span){text.at, after.at}) != (kind == '!')) {
            bool can_repeat = (kind == '*' || kind == '+') && after.at > text.at;
            if (matches(matcher, rest, after) || (can_repeat && group_matches(matcher, pattern, close, after)))
                return true;
        }
        if (after.at == after.end)
            return false;
    }
}

/* Matches one character of the text, and moves both on. */
static bool step(const struct matcher *matcher, struct span *pattern, struct span *text)
{
    if (text->at == text->end)
        return false;
    struct bracket_syntax syntax = matcher->syntax;
    bool is_free = wildcard_can_take(matcher, *text);
    unsigned found = read_character(&text->at, text->end, syntax.is_utf8);
    unsigned wanted = read_character(&pattern->at, pattern->end, syntax.is_utf8);
    if (wanted == '?')
        return is_free;
    if (wanted == '[') {
        struct bracket bracket = __try_bracket(pattern->at, pattern->end, syntax, found);
        if (bracket.fault != UNCLOSED) {
            pattern->at = bracket.after;
            return is_free && !bracket.fault && bracket.matches;
        }
    } else if (wanted == '\\' && syntax.has_escapes) {
        if (pattern->at == pattern->end)
            return false;
        wanted = read_character(&pattern->at, pattern->end, syntax.is_utf8);
    }
    return found == wanted || (syntax.ignores_case && towlower(found) == towlower(wanted));
}

static bool matches(const struct matcher *matcher, struct span pattern, struct span text)
{
    const char *after_star = NULL, *close;
    struct span untaken = text;
    for (;;) {
        if (pattern.at == pattern.end) {
            if (text.at == text.end || (*text.at == '/' && matcher->flags & FNM_LEADING_DIR))
                return true;
        } else if (matcher->flags & FNM_EXTMATCH && starts_group(pattern)
                   && (close = find_outside(matcher, (struct span){pattern.at + 2, pattern.end}, ")")) < pattern.end) {
            if (group_matches(matcher, pattern, close, text))
                return true;
        } else if (*pattern.at == '*') {
            if (text.at < text.end && is_leading_period(matcher, text.at))
                return false;
            after_star = ++pattern.at;
            untaken = text;
            continue;
        } else if (step(matcher, &pattern, &text)) {
            continue;
        }
        if (!after_star || !wildcard_can_take(matcher, untaken))
            return false;
        read_character(&untaken.at, untaken.end, matcher->syntax.is_utf8);
        pattern.at = after_star;
        text = untaken;
    }
}

int fnmatch(const char *pattern, const char *name, int flags)
{
    struct matcher matcher = {name, flags, {.is_utf8 = locale_is_utf8(), .ignores_case = flags & FNM_CASEFOLD,
                                            .is_shell = true, .has_escapes = !(flags & FNM_NOESCAPE)}};
    struct span whole_pattern = {pattern, pattern + strlen(pattern)}, whole_name = {name, name + strlen(name)};
    return matches(&matcher, whole_pattern, whole_name) ? 0 : FNM_NOMATCH;
}
