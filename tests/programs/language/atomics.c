// C17 6.5.16.2 and 7.17: operators and functions on atomic objects, alone and between threads.
#include "support/check.h"
#include <pthread.h>
#include <stdatomic.h>

enum { threads = 4, rounds = 20000 };

static _Atomic int counter;
static _Atomic double real;
static atomic_flag lock = ATOMIC_FLAG_INIT;
static long guarded;
static _Thread_local int own = 5;

static void *work(void *unused) {
    for (int round = 0; round < rounds; round++) {
        counter++, real += 0.5, own++;
        while (atomic_flag_test_and_set_explicit(&lock, memory_order_acquire)) {}
        guarded++;
        atomic_flag_clear_explicit(&lock, memory_order_release);
    }
    CHECK(own == 5 + rounds);
    return unused;
}

int main(void) {
    _Atomic unsigned char byte = 250;
    CHECK((byte += 10) == 4 && (byte <<= 2) == 16 && byte-- == 16 && atomic_fetch_or(&byte, 16) == 15 && byte == 31);
    int array[3], *_Atomic pointer = array;
    CHECK(++pointer == array + 1 && (pointer += 1) == array + 2);
    int expected = 1;
    CHECK(!atomic_compare_exchange_strong(&counter, &expected, 2) && expected == 0);
    CHECK(atomic_compare_exchange_strong(&counter, &expected, 2) && atomic_exchange(&counter, 0) == 2);
    struct pair { short a, b; } plain = {1, 2};
    _Atomic struct pair whole = plain;
    plain = atomic_exchange(&whole, ((struct pair){3, 4}));
    CHECK(plain.b == 2 && (plain = whole).a == 3);
    CHECK(__sync_add_and_fetch(&guarded, 3) == 3 && __sync_val_compare_and_swap(&guarded, 3, 0) == 3);

    pthread_t workers[threads];
    for (int i = 0; i < threads; i++) CHECK(!pthread_create(&workers[i], 0, work, 0));
    for (int i = 0; i < threads; i++) CHECK(!pthread_join(workers[i], 0));
    CHECK(counter == threads * rounds && real == threads * rounds / 2 && guarded == threads * rounds && own == 5);
}
