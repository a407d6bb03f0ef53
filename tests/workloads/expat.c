/* Parses a made-up XML document, with namespaces and without, in pieces as if from a file. */
#include <stdio.h>
#include <string.h>
#include "expat.h"
#include "sample_text.h"

enum { SIZE = 3 << 20, PIECE = 16 << 10, DEEPEST = 12 };

static const char *const tags[] = {"item", "section", "b:title", "p", "b:reference", "table-row", "cell", "n\303\266te"};

static char *element(char *out, const char *text, uint32_t *state, int depth) {
    const char *tag = tags[next_random(state) % 8];
    out += sprintf(out, "<%s", tag);
    for (int count = next_random(state) % 4; count > 0; count--) {
        uint32_t choice = next_random(state);
        out += sprintf(out, " %s%d=\"%.*s\"", choice & 1 ? "key" : "b:kind", count, 3 + choice % 21, text + choice % 9000);
    }
    *out++ = '>';
    for (int count = next_random(state) % 6; count > 0; count--) {
        static const char *const forms[] = {"%.*s", "%.*s &amp; &#233;", "&owner; %.*s", "<![CDATA[%.*s]]>", "<!--%.*s-->"};
        uint32_t choice = next_random(state);
        if (choice % 8 >= 5 && depth < DEEPEST)
            out = element(out, text, state, depth + 1);
        else
            out += sprintf(out, forms[choice % 8 % 5], choice % 61, text + choice % 9000);
    }
    return out + sprintf(out, "</%s>\n", tag);
}

struct tally {
    unsigned long elements, attributes, characters;
    uint32_t hash;
};

static void on_start(void *data, const char *name, const char **attributes) {
    struct tally *tally = data;
    tally->elements++;
    tally->hash = tally->hash * 31 + strlen(name);
    for (; *attributes; attributes += 2, tally->attributes++)
        tally->hash = tally->hash * 31 + (unsigned char)attributes[1][1];
}

static void on_text(void *data, const char *text, int length) { ((struct tally *)data)->characters += length; }

int main(void) {
    const char *text = (char *)sample_text(10000);
    char *document = malloc(2 * SIZE), *end = document;
    uint32_t state = 1234567;
    end += sprintf(end, "<?xml version='1.0'?><!DOCTYPE all [<!ENTITY owner 'the owner'>]><all xmlns:b='urn:books'>");
    while (end - document < SIZE)
        end = element(end, text, &state, 0);
    end += sprintf(end, "</all>");
    for (int has_namespaces = 0; has_namespaces < 2; has_namespaces++) {
        struct tally tally = {0};
        for (int round = 0; round < 10; round++) {
            XML_Parser parser = has_namespaces ? XML_ParserCreateNS(NULL, '|') : XML_ParserCreate(NULL);
            XML_SetHashSalt(parser, 1 + round);
            XML_SetUserData(parser, &tally);
            XML_SetStartElementHandler(parser, on_start);
            XML_SetCharacterDataHandler(parser, on_text);
            for (char *at = document; at < end; at += PIECE)
                if (!XML_Parse(parser, at, end - at > PIECE ? PIECE : end - at, end - at <= PIECE))
                    return 1;
            XML_ParserFree(parser);
        }
        printf("%lu elements, %lu attributes, %lu characters, %08x\n", tally.elements, tally.attributes,
               tally.characters, tally.hash);
    }
    return 0;
}
