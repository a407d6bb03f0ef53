/* Searches text for regular expressions, by backtracking and by PCRE2's automaton. */
#include <stdio.h>
#include "sample_text.h"
#include "pcre2.h"

static const struct search {
    const char *pattern;
    uint32_t options;
    int by_automaton;
} searches[] = {
    {"\\b(\\w)\\w*\\1\\b"},
    {"[a-h]+(?:ing|ed|est|ion)\\s"},
    {"TEA|stone|\\bRAIN|hat\\w{2,4}", PCRE2_CASELESS},
    {"^(\\w+) .*?(?<=[aeiou])s$", PCRE2_MULTILINE},
    {"(\\p{Ll}{3})\\p{L}*\\s+\\1", PCRE2_UTF | PCRE2_UCP},
    {"((\\w)(?:(?1)|\\w)\\2)"},
    {"(?:[aeiou][^aeiou ]){3,}|t\\w*k", 0, 1},
};

int main(void) {
    const size_t size = 1u << 20;
    unsigned char *text = sample_text(size);
    pcre2_match_data *match = pcre2_match_data_create(16, NULL);
    PCRE2_SIZE *found = pcre2_get_ovector_pointer(match), place;
    for (const struct search *search = searches; search < searches + sizeof searches / sizeof *searches; search++) {
        int status, count = 0, workspace[1000];
        uint32_t hash = 0;
        pcre2_code *code =
            pcre2_compile((PCRE2_SPTR)search->pattern, PCRE2_ZERO_TERMINATED, search->options, &status, &place, NULL);
        if (!code)
            return 1;
        for (size_t at = 0;; at = found[1], count++) {
            if (search->by_automaton)
                status = pcre2_dfa_match(code, text, size, at, 0, match, NULL, workspace, 1000);
            else
                status = pcre2_match(code, text, size, at, PCRE2_NO_UTF_CHECK, match, NULL);
            if (status < 0)
                break;
            hash = hash * 31 + found[0] * 7 + found[1];
        }
        if (status != PCRE2_ERROR_NOMATCH)
            return 2;
        printf("%6d matches, %08x: %s\n", count, hash, search->pattern);
        pcre2_code_free(code);
    }
    return 0;
}
