/* Pseudo-random numbers. The sequences are glibc's, so that seeded programs print the same. */
#include <stdint.h>
#include <stdlib.h>

#include "lock.h"

/* random() is the additive generator x[n] = x[n - 31] + x[n - 3], seeded by a multiplicative one. */
enum { LONG_LAG = 31, SHORT_LAG = 3 };

static uint32_t history[LONG_LAG];
static int oldest, recent, history_lock;

static long advance(void)
{
    uint32_t value = history[oldest] += history[recent];
    oldest = oldest == LONG_LAG - 1 ? 0 : oldest + 1;
    recent = recent == LONG_LAG - 1 ? 0 : recent + 1;
    return value >> 1;
}

static void seed_history(unsigned seed)
{
    int64_t value = seed ? (int32_t)seed : 1;
    for (int index = 0; index < LONG_LAG; index++) {
        history[index] = value;
        value = (value * 16807 % INT32_MAX + INT32_MAX) % INT32_MAX;
    }
    oldest = SHORT_LAG;
    recent = 0;
    for (int index = 0; index < 10 * LONG_LAG; index++)
        advance();
}

void srandom(unsigned seed)
{
    lock(&history_lock);
    seed_history(seed);
    unlock(&history_lock);
}

static inline long next_random(void)
{
    lock(&history_lock);
    if (oldest == recent)
        seed_history(1);
    long value = advance();
    unlock(&history_lock);
    return value;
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
static unsigned short shared_state[3];

static uint64_t advance_48(unsigned short state[3])
{
    uint64_t value = (state[0] | (uint64_t)state[1] << 16 | (uint64_t)state[2] << 32) * 0x5deece66d + 11;
    for (int index = 0; index < 3; index++)
        state[index] = value >> 16 * index;
    return value & 0xffffffffffff;
}

void srand48(long seed)
{
    shared_state[0] = 0x330e;
    shared_state[1] = seed;
    shared_state[2] = seed >> 16;
}

double erand48(unsigned short state[3]) { return (int64_t)advance_48(state) * 0x1p-48; }
long nrand48(unsigned short state[3]) { return advance_48(state) >> 17; }
long jrand48(unsigned short state[3]) { return (int32_t)(advance_48(state) >> 16); }
double drand48(void) { return erand48(shared_state); }
long lrand48(void) { return nrand48(shared_state); }
long mrand48(void) { return jrand48(shared_state); }
