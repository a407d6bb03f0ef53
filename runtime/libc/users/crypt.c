/* Password hashes of the kinds $5$ and $6$, by Drepper's "Unix crypt using SHA-256 and SHA-512", over FIPS 180-4. */
#include <crypt.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "kernel.h"

enum { MOST_DIGEST = 64, MOST_SALT = 16, MOST_PHRASE = 511 };

/* The first 64 bits of the fractions of the primes' square and cube roots. SHA-256 takes the first 32. */
static const uint64_t square_roots[] = {
    0x6a09e667f3bcc908, 0xbb67ae8584caa73b, 0x3c6ef372fe94f82b, 0xa54ff53a5f1d36f1,
    0x510e527fade682d1, 0x9b05688c2b3e6c1f, 0x1f83d9abfb41bd6b, 0x5be0cd19137e2179,
};

static const uint64_t cube_roots[] = {
    0x428a2f98d728ae22, 0x7137449123ef65cd, 0xb5c0fbcfec4d3b2f, 0xe9b5dba58189dbbc, 0x3956c25bf348b538,
    0x59f111f1b605d019, 0x923f82a4af194f9b, 0xab1c5ed5da6d8118, 0xd807aa98a3030242, 0x12835b0145706fbe,
    0x243185be4ee4b28c, 0x550c7dc3d5ffb4e2, 0x72be5d74f27b896f, 0x80deb1fe3b1696b1, 0x9bdc06a725c71235,
    0xc19bf174cf692694, 0xe49b69c19ef14ad2, 0xefbe4786384f25e3, 0x0fc19dc68b8cd5b5, 0x240ca1cc77ac9c65,
    0x2de92c6f592b0275, 0x4a7484aa6ea6e483, 0x5cb0a9dcbd41fbd4, 0x76f988da831153b5, 0x983e5152ee66dfab,
    0xa831c66d2db43210, 0xb00327c898fb213f, 0xbf597fc7beef0ee4, 0xc6e00bf33da88fc2, 0xd5a79147930aa725,
    0x06ca6351e003826f, 0x142929670a0e6e70, 0x27b70a8546d22ffc, 0x2e1b21385c26c926, 0x4d2c6dfc5ac42aed,
    0x53380d139d95b3df, 0x650a73548baf63de, 0x766a0abb3c77b2a8, 0x81c2c92e47edaee6, 0x92722c851482353b,
    0xa2bfe8a14cf10364, 0xa81a664bbc423001, 0xc24b8b70d0f89791, 0xc76c51a30654be30, 0xd192e819d6ef5218,
    0xd69906245565a910, 0xf40e35855771202a, 0x106aa07032bbd1b8, 0x19a4c116b8d2d0c8, 0x1e376c085141ab53,
    0x2748774cdf8eeb99, 0x34b0bcb5e19b48a8, 0x391c0cb3c5c95a63, 0x4ed8aa4ae3418acb, 0x5b9cca4f7763e373,
    0x682e6ff3d6b2b8a3, 0x748f82ee5defb2fc, 0x78a5636f43172f60, 0x84c87814a1f0ab72, 0x8cc702081a6439ec,
    0x90befffa23631e28, 0xa4506cebde82bde9, 0xbef9a3f7b2c67915, 0xc67178f2e372532b, 0xca273eceea26619c,
    0xd186b8c721c0c207, 0xeada7dd6cde0eb1e, 0xf57d4f7fee6ed178, 0x06f067aa72176fba, 0x0a637dc5a2c898a6,
    0x113f9804bef90dae, 0x1b710b35131c471b, 0x28db77f523047d84, 0x32caab7b40c72493, 0x3c9ebe0a15c9bebc,
    0x431d67c49c100d4c, 0x4cc5d4becb3e42b6, 0x597f299cfc657e2a, 0x5fcb6fab3ad6faec, 0x6c44198c4a475817,
};

/* The two hashes differ only in these. A block is 16 words, and a digest 8. */
struct method {
    int word_bytes, steps;
    /* The rotations of the standard's four sigma functions. The small ones end with a shift instead. */
    char sigmas[4][3];
};

enum sigma { BIG_0, BIG_1, SMALL_0, SMALL_1 };

static const struct method sha_256 = {4, 64, {{2, 13, 22}, {6, 11, 25}, {7, 18, 3}, {17, 19, 10}}};
static const struct method sha_512 = {8, 80, {{28, 34, 39}, {14, 18, 41}, {1, 8, 7}, {19, 61, 6}}};

/* A word lies at the top of its 64 bits, so that sums wrap at either size. */
struct hash {
    const struct method *method;
    uint64_t mask, length, state[8], schedule[80];
};

static uint64_t sigma(const struct hash *hash, enum sigma kind, uint64_t word)
{
    uint64_t result = 0;
    for (int term = 0; term < 3; term++) {
        int count = hash->method->sigmas[kind][term];
        result ^= word >> count;
        if (term < 2 || kind < SMALL_0)
            result ^= word << (8 * hash->method->word_bytes - count);
    }
    return result & hash->mask;
}

static void compress(struct hash *hash)
{
    enum { A, B, C, D, E, F, G, H };
    uint64_t work[8], *words = hash->schedule;
    memcpy(work, hash->state, sizeof work);
    for (int step = 0; step < hash->method->steps; step++) {
        if (step >= 16)
            words[step] = sigma(hash, SMALL_1, words[step - 2]) + words[step - 7] + sigma(hash, SMALL_0, words[step - 15])
                          + words[step - 16];
        uint64_t choice = (work[E] & work[F]) ^ (~work[E] & work[G]);
        uint64_t majority = (work[A] & work[B]) ^ (work[A] & work[C]) ^ (work[B] & work[C]);
        uint64_t sum = work[H] + sigma(hash, BIG_1, work[E]) + choice + (cube_roots[step] & hash->mask) + words[step];
        memmove(work + B, work, 7 * sizeof *work);
        work[E] += sum;
        work[A] = sum + sigma(hash, BIG_0, work[B]) + majority;
    }
    for (int index = 0; index < 8; index++)
        hash->state[index] += work[index];
    memset(words, 0, 16 * sizeof *words);
}

static void start(struct hash *hash, const struct method *method)
{
    *hash = (struct hash){method, UINT64_MAX << (64 - 8 * method->word_bytes)};
    for (int index = 0; index < 8; index++)
        hash->state[index] = square_roots[index] & hash->mask;
}

static void add_byte(struct hash *hash, unsigned char byte)
{
    unsigned size = hash->method->word_bytes, place = hash->length++ & (16 * size - 1);
    hash->schedule[place / size] |= (uint64_t)byte << (56 - 8 * (place % size));
    if (place == 16 * size - 1)
        compress(hash);
}

static void add(struct hash *hash, const char *bytes, size_t count)
{
    while (count--)
        add_byte(hash, *bytes++);
}

/* Gives the digest, and starts again. */
static void finish(struct hash *hash, char *digest)
{
    unsigned size = hash->method->word_bytes;
    uint64_t bits = 8 * hash->length;
    add_byte(hash, 0x80);
    while (hash->length % (16 * size) != 14 * size)
        add_byte(hash, 0);
    for (int place = 2 * size; place--;)
        add_byte(hash, place < 8 ? bits >> 8 * place : 0);
    for (unsigned place = 0; place < 8 * size; place++)
        digest[place] = hash->state[place / size] >> (56 - 8 * (place % size));
    start(hash, hash->method);
}

/* Adds `count` bytes, taken from a digest again and again. */
static void add_cycled(struct hash *hash, const char *digest, size_t count)
{
    for (size_t index = 0; index < count; index++)
        add_byte(hash, digest[index & (8 * hash->method->word_bytes - 1)]);
}

struct setting {
    const struct method *method;
    unsigned long rounds;
    const char *salt;
    size_t salt_length;
};

static void stretch(const char *phrase, struct setting setting, char *digest)
{
    size_t length = strlen(phrase), size = 8 * setting.method->word_bytes;
    char phrase_digest[MOST_DIGEST], salt_digest[MOST_DIGEST];
    struct hash hash;
    start(&hash, setting.method);
    add(&hash, phrase, length);
    add(&hash, setting.salt, setting.salt_length);
    add(&hash, phrase, length);
    finish(&hash, digest);

    add(&hash, phrase, length);
    add(&hash, setting.salt, setting.salt_length);
    add_cycled(&hash, digest, length);
    for (size_t bits = length; bits; bits /= 2)
        add(&hash, bits & 1 ? digest : phrase, bits & 1 ? size : length);
    finish(&hash, digest);

    for (size_t count = length; count--;)
        add(&hash, phrase, length);
    finish(&hash, phrase_digest);
    for (size_t count = 16 + (unsigned char)digest[0]; count--;)
        add(&hash, setting.salt, setting.salt_length);
    finish(&hash, salt_digest);

    for (unsigned long round = 0; round < setting.rounds; round++) {
        add_cycled(&hash, round % 2 ? phrase_digest : digest, round % 2 ? length : size);
        add(&hash, salt_digest, round % 3 ? setting.salt_length : 0);
        add_cycled(&hash, phrase_digest, round % 7 ? length : 0);
        add_cycled(&hash, round % 2 ? digest : phrase_digest, round % 2 ? size : length);
        finish(&hash, digest);
    }
    explicit_bzero(phrase_digest, sizeof phrase_digest);
}

static char *put_digits(char *to, unsigned value, int count)
{
    for (; count--; value /= 64)
        *to++ = "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"[value % 64];
    return to;
}

/* Each four digits hold a byte from each third of the digest, and the thirds take turns to lead. */
static void encode(char *to, const struct method *method, const unsigned char *digest)
{
    int third = 8 * method->word_bytes / 3, turn = method == &sha_512 ? 1 : 2;
    for (int group = 0; group < third; group++) {
        unsigned value = 0;
        for (int part = 0; part < 3; part++)
            value = value << 8 | digest[group + (group * turn + part) % 3 * third];
        to = put_digits(to, value, 4);
    }
    *(method == &sha_512 ? put_digits(to, digest[63], 2) : put_digits(to, digest[31] << 8 | digest[30], 3)) = 0;
}

/* setting: (`$5$` | `$6$`) [`rounds=` count `$`] salt */
static bool parse_setting(const char *text, struct setting *setting)
{
    if (strncmp(text, "$5$", 3) != 0 && strncmp(text, "$6$", 3) != 0)
        return false;
    *setting = (struct setting){text[1] == '5' ? &sha_256 : &sha_512, 5000, text + 3};
    if (strncmp(setting->salt, "rounds=", 7) == 0) {
        char first = setting->salt[7], *end;
        setting->rounds = strtoul(setting->salt + 7, &end, 10);
        if (first < '1' || first > '9' || *end != '$' || setting->rounds < 1000 || setting->rounds > 999999999)
            return false;
        setting->salt = end + 1;
    }
    size_t length = strcspn(setting->salt, "$");
    setting->salt_length = length < MOST_SALT ? length : MOST_SALT;
    return strcspn(setting->salt, "$:;*!\\ \t\n") == length;
}

char *crypt_r(const char *phrase, const char *text, struct crypt_data *data)
{
    struct setting setting;
    bool is_too_long = strlen(phrase) > MOST_PHRASE;
    if (is_too_long || !parse_setting(text, &setting)) {
        errno = is_too_long ? ERANGE : EINVAL;
        /* As in libxcrypt, a failure gives a text that never equals the setting. */
        return strcpy(data->output, strncmp(text, "*0", 2) == 0 ? "*1" : "*0");
    }
    char digest[MOST_DIGEST];
    stretch(phrase, setting, digest);
    size_t kept = setting.salt + setting.salt_length - text;
    memmove(data->output, text, kept);
    data->output[kept] = '$';
    encode(data->output + kept + 1, setting.method, (unsigned char *)digest);
    return data->output;
}

char *crypt(const char *phrase, const char *setting)
{
    static struct crypt_data data;
    return crypt_r(phrase, setting, &data);
}
