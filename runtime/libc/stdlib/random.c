/* Pseudo-random numbers. The sequences are glibc's, so that seeded programs print the same. */
#include <stdint.h>
#include <stdlib.h>

#include "kernel.h"
#include "lock.h"

/* random() is an additive generator, x[n] = x[n - long_lag] + x[n - short_lag], seeded by a multiplicative one.
 * The size of the state chooses the lags; the least state holds a linear congruential generator instead. */
static const struct kind {
    int size, long_lag, short_lag;
} kinds[] = {{8, 1, 0}, {32, 7, 3}, {64, 15, 1}, {128, 31, 3}, {256, 63, 1}};

enum { KIND_COUNT = sizeof kinds / sizeof kinds[0], USUAL_KIND = 3 };

struct generator {
    unsigned char kind, oldest, recent;
    bool is_seeded;
    uint32_t history[];
};

static union {
    struct generator generator;
    char room[128];
} usual;
static struct generator *current = &usual.generator;
static int current_lock;

static inline long advance(struct generator *generator)
{
    uint32_t *history = generator->history;
    if (generator->kind == 0)
        return history[0] = (history[0] * 1103515245 + 12345) & INT32_MAX;
    int last = kinds[generator->kind].long_lag - 1, oldest = generator->oldest, recent = generator->recent;
    generator->oldest = oldest == last ? 0 : oldest + 1;
    generator->recent = recent == last ? 0 : recent + 1;
    return (history[oldest] += history[recent]) >> 1;
}

static void seed_generator(struct generator *generator, int kind, unsigned seed)
{
    *generator = (struct generator){kind, kinds[kind].short_lag, 0, true};
    int64_t value = seed ? (int32_t)seed : 1;
    for (int index = 0; index < kinds[kind].long_lag; index++) {
        generator->history[index] = value;
        value = (value * 16807 % INT32_MAX + INT32_MAX) % INT32_MAX;
    }
    for (int index = 0; kind && index < 10 * kinds[kind].long_lag; index++)
        advance(generator);
}

static inline struct generator *lock_generator(void)
{
    lock(&current_lock);
    if (!current->is_seeded)
        seed_generator(current, USUAL_KIND, 1);
    return current;
}

static inline long next_random(void)
{
    long value = advance(lock_generator());
    unlock(&current_lock);
    return value;
}

void srandom(unsigned seed)
{
    struct generator *generator = lock_generator();
    seed_generator(generator, generator->kind, seed);
    unlock(&current_lock);
}

char *setstate(char *state)
{
    if (((struct generator *)state)->kind >= KIND_COUNT) {
        errno = EINVAL;
        return NULL;
    }
    char *previous = (char *)lock_generator();
    current = (struct generator *)state;
    unlock(&current_lock);
    return previous;
}

char *initstate(unsigned seed, char *state, size_t size)
{
    for (int kind = KIND_COUNT - 1; kind >= 0; kind--) {
        if (size >= (size_t)kinds[kind].size) {
            seed_generator((struct generator *)state, kind, seed);
            return setstate(state);
        }
    }
    errno = EINVAL;
    return NULL;
}

long random(void) { return next_random(); }
int rand(void) { return next_random(); }
void srand(unsigned seed) { srandom(seed); }

int rand_r(unsigned *state)
{
    int result = 0;
    for (int part = 0; part < 3; part++) {
        *state = *state * 1103515245 + 12345;
        result = result << 10 ^ (*state >> 16) % (part ? 1024 : 2048);
    }
    return result;
}

/* POSIX fixes this generator of 48 bits. */
#define USUAL_MULTIPLIER 0x5deece66d
#define USUAL_ADDEND 11

static unsigned short shared_state[3], addend = USUAL_ADDEND;
static uint64_t multiplier = USUAL_MULTIPLIER;

static uint64_t join(const unsigned short parts[3])
{
    return parts[0] | (uint64_t)parts[1] << 16 | (uint64_t)parts[2] << 32;
}

static uint64_t advance_48(unsigned short state[3])
{
    uint64_t value = join(state) * multiplier + addend;
    for (int index = 0; index < 3; index++)
        state[index] = value >> 16 * index;
    return value & 0xffffffffffff;
}

unsigned short *seed48(unsigned short seed[3])
{
    static unsigned short previous[3];
    for (int index = 0; index < 3; index++) {
        unsigned short part = seed[index];
        previous[index] = shared_state[index];
        shared_state[index] = part;
    }
    multiplier = USUAL_MULTIPLIER;
    addend = USUAL_ADDEND;
    return previous;
}

void lcong48(unsigned short parameters[7])
{
    seed48(parameters);
    multiplier = join(parameters + 3);
    addend = parameters[6];
}

void srand48(long seed) { seed48((unsigned short[]){0x330e, seed, seed >> 16}); }
double erand48(unsigned short state[3]) { return (int64_t)advance_48(state) * 0x1p-48; }
long nrand48(unsigned short state[3]) { return advance_48(state) >> 17; }
long jrand48(unsigned short state[3]) { return (int32_t)(advance_48(state) >> 16); }
double drand48(void) { return erand48(shared_state); }
long lrand48(void) { return nrand48(shared_state); }
long mrand48(void) { return jrand48(shared_state); }
