/* Expands words as the shell does, in one pass over the text. Only a command substitution starts a shell.
 *
 * A field is gathered as a pattern, in which a backslash marks each character that was quoted. */
#include <ctype.h>
#include <fnmatch.h>
#include <glob.h>
#include <pwd.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wordexp.h>

enum { MOST_DEPTH = 200 };

struct expander {
    /* Where fields go. Without it, nothing is split and the result is the one field. */
    wordexp_t *words;
    int flags, depth, error;
    char *field;
    size_t length, capacity;
    /* An empty field counts if it had quotes. */
    bool has_field;
};

struct span {
    const char *at, *end;
};

enum context { OUTERMOST, IN_QUOTES, IN_BRACES };

static void refuse(struct expander *expander, int error) { expander->error = expander->error ? expander->error : error; }

static void add_byte(struct expander *expander, char byte)
{
    if (expander->length + 2 > expander->capacity) {
        char *larger = realloc(expander->field, 2 * expander->capacity + 32);
        if (!larger) {
            refuse(expander, WRDE_NOSPACE);
            return;
        }
        expander->field = larger;
        expander->capacity = 2 * expander->capacity + 32;
    }
    expander->field[expander->length] = byte;
    expander->length += byte != 0;
    expander->has_field = true;
}

static void add_character(struct expander *expander, char byte, bool is_quoted)
{
    if (byte == '\\' || (is_quoted && strchr("*?[]!^-", byte)))
        add_byte(expander, '\\');
    add_byte(expander, byte);
}

static char *unquote(char *pattern)
{
    for (char *from = pattern, *to = pattern; pattern && (from += *from == '\\', *to++ = *from++);) {}
    return pattern;
}

static void add_word(struct expander *expander, const char *word)
{
    wordexp_t *words = expander->words;
    size_t place = words->we_offs + words->we_wordc;
    char **list = reallocarray(words->we_wordv, place + 2, sizeof *list);
    if (list)
        words->we_wordv = list;
    if (list && (list[place] = strdup(word)))
        list[words->we_offs + ++words->we_wordc] = NULL;
    else
        refuse(expander, WRDE_NOSPACE);
}

static void end_field(struct expander *expander)
{
    if (!expander->has_field)
        return;
    add_byte(expander, 0);
    if (expander->error)
        return;
    glob_t found;
    if (strpbrk(expander->field, "*?[") && glob(expander->field, 0, NULL, &found) == 0) {
        for (size_t index = 0; index < found.gl_pathc; index++)
            add_word(expander, found.gl_pathv[index]);
        globfree(&found);
    } else {
        add_word(expander, unquote(expander->field));
    }
    expander->length = 0;
    expander->has_field = false;
}

/* Adds the result of an expansion, which IFS splits unless it is quoted. */
static void add_value(struct expander *expander, const char *value, size_t length, enum context context)
{
    const char *separators = context == IN_QUOTES || !expander->words ? "" : getenv("IFS") ? getenv("IFS") : " \t\n";
    bool blank_ended_field = false;
    for (const char *at = value; at < value + length; at++) {
        if (!strchr(separators, *at)) {
            add_character(expander, *at, context == IN_QUOTES);
            blank_ended_field = false;
        } else if (*at) {
            bool is_blank = isspace((unsigned char)*at);
            expander->has_field |= !is_blank && !blank_ended_field;
            blank_ended_field = is_blank && (blank_ended_field || expander->has_field);
            end_field(expander);
        }
    }
}

static void add_number(struct expander *expander, long number, enum context context)
{
    char digits[24];
    add_value(expander, digits, sprintf(digits, "%ld", number), context);
}

/* Takes the text up to `closer` and moves past that, stepping over whatever is quoted or nested. */
static struct span enclosed(struct expander *expander, struct span *text, char closer)
{
    const char *start = text->at;
    if (++expander->depth > MOST_DEPTH)
        refuse(expander, WRDE_NOSPACE);
    while (!expander->error && text->at < text->end && *text->at != closer) {
        char byte = *text->at++, next = text->at < text->end ? *text->at : 0;
        if (byte == '\\' && closer != '\'' && next) {
            text->at++;
        } else if (closer == '\'' || closer == '`') {
            continue;
        } else if (byte == '$' && (next == '(' || next == '{')) {
            text->at++;
            enclosed(expander, text, next == '(' ? ')' : '}');
        } else if (byte == '`' || byte == '"' || (byte == '\'' && closer != '"') || (byte == '(' && closer == ')')) {
            enclosed(expander, text, byte == '(' ? ')' : byte);
        }
    }
    expander->depth--;
    if (text->at == text->end)
        refuse(expander, WRDE_SYNTAX);
    return expander->error ? (struct span){start, start} : (struct span){start, text->at++};
}

static void expand(struct expander *expander, struct span text, enum context context);

/* The expansion as one pattern, to be freed; or NULL after an error. */
static char *expand_whole(struct expander *outer, struct span text)
{
    struct expander inner = {.flags = outer->flags, .depth = outer->depth};
    expand(&inner, text, IN_BRACES);
    add_byte(&inner, 0);
    refuse(outer, inner.error);
    if (outer->error)
        free(inner.field);
    return outer->error ? NULL : inner.field;
}

static void substitute_command(struct expander *expander, struct span text, bool has_backquotes, enum context context)
{
    if (expander->flags & WRDE_NOCMD)
        refuse(expander, WRDE_CMDSUB);
    struct expander command = {0}, output = {0};
    for (const char *at = expander->flags & WRDE_SHOWERR ? "" : "exec 2>/dev/null; "; *at; at++)
        add_byte(&command, *at);
    for (; text.at < text.end; text.at++) {
        text.at += has_backquotes && *text.at == '\\' && strchr("$`\\", text.at[1]);
        add_byte(&command, *text.at);
    }
    add_byte(&command, 0);
    FILE *pipe = expander->error || command.error ? NULL : popen(command.field, "re");
    for (int byte; pipe && (byte = getc(pipe)) != EOF;)
        add_byte(&output, byte);
    refuse(expander, pipe ? output.error : WRDE_NOSPACE);
    if (pipe)
        pclose(pipe);
    while (output.length && output.field[output.length - 1] == '\n')
        output.length--;
    add_value(expander, output.field, output.length, context);
    free(command.field);
    free(output.field);
}

static size_t name_length(struct span text)
{
    const char *at = text.at;
    while (at < text.end && (isalnum((unsigned char)*at) || *at == '_'))
        at++;
    return at - text.at;
}

static const char *variable(struct span name)
{
    size_t length = name.end - name.at;
    for (char **entry = environ; entry && *entry; entry++)
        if (strncmp(*entry, name.at, length) == 0 && (*entry)[length] == '=')
            return *entry + length + 1;
    return NULL;
}

static long arithmetic(struct expander *expander, char **at, int least_rank);

/* operand: number | name | `(` arithmetic `)` | (`+` | `-`) operand */
static long operand(struct expander *expander, char **at)
{
    char *start = *at += strspn(*at, " \t\n");
    long value = 0;
    if (++expander->depth > MOST_DEPTH) {
        refuse(expander, WRDE_NOSPACE);
    } else if (*start == '+' || *start == '-') {
        ++*at;
        value = (*start == '-' ? -1UL : 1UL) * operand(expander, at);
    } else if (*start == '(') {
        ++*at;
        value = arithmetic(expander, at, 0);
        refuse(expander, **at == ')' ? 0 : WRDE_SYNTAX);
        *at += **at == ')';
    } else if (isdigit((unsigned char)*start)) {
        value = strtol(start, at, 0);
    } else {
        *at += name_length((struct span){start, strchr(start, 0)});
        refuse(expander, *at == start ? WRDE_SYNTAX : 0);
        const char *text = variable((struct span){start, *at});
        value = text ? strtol(text, NULL, 0) : 0;
    }
    expander->depth--;
    *at += strspn(*at, " \t\n");
    return value;
}

/* arithmetic: operand {(`+` | `-` | `*` | `/` | `%`) operand} */
static long arithmetic(struct expander *expander, char **at, int least_rank)
{
    unsigned long left = operand(expander, at);
    while (!expander->error && **at && strchr(least_rank ? "*/%" : "+-*/%", **at)) {
        char symbol = *(*at)++;
        long right = symbol == '+' || symbol == '-' ? arithmetic(expander, at, 1) : operand(expander, at);
        switch (symbol) {
        case '+': left += right; break;
        case '-': left -= right; break;
        case '*': left *= right; break;
        default:
            if (right == 0)
                refuse(expander, WRDE_SYNTAX);
            else if (right == -1)
                left = symbol == '/' ? -left : 0;
            else
                left = symbol == '/' ? (long)left / right : (long)left % right;
        }
    }
    return left;
}

static void substitute_arithmetic(struct expander *expander, struct span text, enum context context)
{
    char *formula = unquote(expand_whole(expander, text)), *at = formula;
    if (formula) {
        add_number(expander, arithmetic(expander, &at, 0), context);
        refuse(expander, *at ? WRDE_SYNTAX : 0);
    }
    free(formula);
}

/* ${name#word} and ${name%word}, where a doubled sign asks for the longest match. */
static void add_trimmed(struct expander *expander, const char *value, struct span rest, enum context context)
{
    char sign = *rest.at++;
    bool takes_longest = rest.at < rest.end && *rest.at == sign;
    rest.at += takes_longest;
    char *pattern = expand_whole(expander, rest), *part = strdup(value);
    size_t length = strlen(value), removed = 0;
    refuse(expander, part ? 0 : WRDE_NOSPACE);
    for (size_t step = 0; !expander->error && step <= length; step++) {
        size_t size = takes_longest ? length - step : step;
        strlcpy(part, sign == '#' ? value : value + length - size, size + 1);
        if (fnmatch(pattern, part, 0) == 0) {
            removed = size;
            break;
        }
    }
    add_value(expander, sign == '#' ? value + removed : value, length - removed, context);
    free(pattern);
    free(part);
}

/* ${name=word} and ${name?word}, for a variable that is missing. */
static void assign_or_complain(struct expander *expander, struct span name, char sign, struct span word, enum context context)
{
    char *value = unquote(expand_whole(expander, word)), *key = strndup(name.at, name.end - name.at);
    if (!value || !key || (sign == '=' && setenv(key, value, true) != 0)) {
        refuse(expander, WRDE_NOSPACE);
    } else if (sign == '=') {
        add_value(expander, value, strlen(value), context);
    } else {
        if (expander->flags & WRDE_SHOWERR)
            fprintf(stderr, "%s: %s\n", key, *value ? value : "parameter null or not set");
        refuse(expander, WRDE_BADVAL);
    }
    free(value);
    free(key);
}

/* parameter: `#` name | name [[`:`] (`-` | `=` | `?` | `+`) word | (`#` | `##` | `%` | `%%`) word] */
static void substitute_parameter(struct expander *expander, struct span text, enum context context)
{
    bool wants_length = text.at < text.end && *text.at == '#';
    text.at += wants_length;
    struct span name = {text.at, text.at + name_length(text)};
    bool has_colon = name.end < text.end && *name.end == ':';
    text.at = name.end + has_colon;
    char sign = text.at < text.end ? *text.at : 0;
    bool has_default = sign && strchr("-=?+", sign), trims = sign == '#' || sign == '%';
    if (name.at == name.end || (sign && (wants_length || !(has_default || trims))) || (has_colon && !has_default)) {
        refuse(expander, WRDE_SYNTAX);
        return;
    }
    const char *value = variable(name);
    bool is_missing = !value || (has_colon && !*value);
    if (!value && !has_default && expander->flags & WRDE_UNDEF)
        refuse(expander, WRDE_BADVAL);
    value = value ? value : "";
    struct span word = {text.at + (sign != 0), text.end};
    if (wants_length)
        add_number(expander, strlen(value), context);
    else if (trims)
        add_trimmed(expander, value, text, context);
    else if (sign == (is_missing ? '-' : '+'))
        expand(expander, word, context == IN_QUOTES ? IN_QUOTES : IN_BRACES);
    else if (is_missing && (sign == '=' || sign == '?'))
        assign_or_complain(expander, name, sign, word, context);
    else
        add_value(expander, value, strlen(value), context);
}

static void after_dollar(struct expander *expander, struct span *text, enum context context)
{
    char first = text->at < text->end ? *text->at : 0;
    size_t length = isdigit((unsigned char)first) ? 1 : name_length(*text);
    text->at += first && strchr("({$", first);
    if (first == '(') {
        struct span inner = enclosed(expander, text, ')');
        if (inner.at < inner.end && *inner.at == '(' && inner.end[-1] == ')')
            substitute_arithmetic(expander, inner, context);
        else
            substitute_command(expander, inner, false, context);
    } else if (first == '{') {
        substitute_parameter(expander, enclosed(expander, text, '}'), context);
    } else if (first == '$') {
        add_number(expander, getpid(), context);
    } else if (length) {
        substitute_parameter(expander, (struct span){text->at, text->at + length}, context);
        text->at += length;
    } else {
        add_byte(expander, '$');
    }
}

static void after_tilde(struct expander *expander, struct span *text)
{
    char name[256], bytes[4096];
    size_t length = strcspn(text->at, "/ \t");
    if (length > (size_t)(text->end - text->at))
        length = text->end - text->at;
    const char *home = length ? NULL : getenv("HOME");
    struct passwd record, *user = NULL;
    if (!home && length == 0) {
        getpwuid_r(getuid(), &record, bytes, sizeof bytes, &user);
    } else if (!home && length < sizeof name) {
        strlcpy(name, text->at, length + 1);
        getpwnam_r(name, &record, bytes, sizeof bytes, &user);
    }
    home = user ? user->pw_dir : home;
    text->at += home ? length : 0;
    add_value(expander, home ? home : "~", home ? strlen(home) : 1, IN_QUOTES);
}

static void after_backslash(struct expander *expander, struct span *text, enum context context)
{
    if (text->at == text->end)
        refuse(expander, WRDE_SYNTAX);
    else if (context == IN_QUOTES && !strchr("$`\"\\\n", *text->at))
        add_character(expander, '\\', true);
    else if (*text->at++ != '\n')
        add_character(expander, text->at[-1], true);
}

static void expand(struct expander *expander, struct span text, enum context context)
{
    for (const char *word_start = text.at; !expander->error && text.at < text.end;) {
        char byte = *text.at++;
        if (byte == '\\') {
            after_backslash(expander, &text, context);
        } else if (byte == '$') {
            after_dollar(expander, &text, context);
        } else if (byte == '`') {
            substitute_command(expander, enclosed(expander, &text, '`'), true, context);
        } else if (byte == '"') {
            expander->has_field = true;
            expand(expander, enclosed(expander, &text, '"'), IN_QUOTES);
        } else if (byte == '\'' && context != IN_QUOTES) {
            struct span quoted = enclosed(expander, &text, '\'');
            expander->has_field = true;
            add_value(expander, quoted.at, quoted.end - quoted.at, IN_QUOTES);
        } else if (byte == '~' && context != IN_QUOTES && text.at - 1 == word_start) {
            after_tilde(expander, &text);
        } else if (context != OUTERMOST) {
            add_value(expander, &byte, 1, context);
        } else if (byte == ' ' || byte == '\t') {
            end_field(expander);
            word_start = text.at;
        } else if (strchr("\n|&;<>(){}", byte)) {
            refuse(expander, WRDE_BADCHAR);
        } else {
            add_byte(expander, byte);
        }
    }
}

static void keep_words(wordexp_t *words, size_t count)
{
    for (; words->we_wordc > count; words->we_wordc--) {
        char **last = &words->we_wordv[words->we_offs + words->we_wordc - 1];
        free(*last);
        *last = NULL;
    }
}

int wordexp(const char *text, wordexp_t *words, int flags)
{
    if (flags & WRDE_REUSE)
        wordfree(words);
    bool appends = flags & WRDE_APPEND && words->we_wordv;
    if (!appends) {
        size_t reserved = flags & WRDE_DOOFFS ? words->we_offs : 0;
        *words = (wordexp_t){0, calloc(reserved + 1, sizeof(char *)), reserved};
        if (!words->we_wordv)
            return WRDE_NOSPACE;
    }
    size_t earlier_count = words->we_wordc;
    struct expander expander = {words, flags};
    expand(&expander, (struct span){text, strchr(text, 0)}, OUTERMOST);
    end_field(&expander);
    free(expander.field);
    if (expander.error && appends)
        keep_words(words, earlier_count);
    else if (expander.error)
        wordfree(words);
    return expander.error;
}

void wordfree(wordexp_t *words)
{
    if (!words->we_wordv)
        return;
    keep_words(words, 0);
    free(words->we_wordv);
    words->we_wordv = NULL;
}
