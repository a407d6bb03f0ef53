// flags: -std=c23
#include <assert.h>

struct range { int low, high : 4; };
constexpr int count = 3;
constexpr struct range limits = {2, -3};
constexpr double half = 0.5;
constexpr float exact = 16777216;
constexpr auto inferred = 5L;
constexpr char *nothing = 0;
static auto shared = 1.5f;
static_assert(count == 3 && limits.low + limits.high == -1);
static_assert(_Generic(&inferred, const long *: true, default: false));
int table[count * limits.low];
enum { AFTER = count + 1 };

struct node { struct node *next; union { int value; }; };
struct node { struct node *next; union { int value; }; };
enum colour { RED, GREEN };
enum colour { RED, GREEN };
enum byte : unsigned char;
enum byte : unsigned char { TOP = 255 };
enum wide { SMALL = 1, LARGE = 1L << 40 };
static_assert(sizeof TOP == 1 && sizeof SMALL == 8 && sizeof RED == 4);

[[nodiscard("why")]] static int second(int, [[maybe_unused]] int value) { return value; }
struct [[deprecated]] old { [[maybe_unused]] int member [[gnu::aligned(16)]]; };
int *[[gnu::unused]] const pointer = 0;
int any(...) { return 1; }

static int next(void) { return ++*&(static int){0}; }
static int value_of(struct node node) { return node.value; }

static int sum_of_zeros(int length) {
    int sum = 0;
    for (int round = 0; round < 2; round++) {
        int array[length] = {};
        for (int i = 0; i < length; i++) sum += array[i]++;
    }
    return sum;
}

int main() {
    constexpr int local = count * 2;
    int fixed[local] = {1};
    auto copy = local;
    copy++;
    assert(sizeof fixed == 24 && sizeof table == 24 && copy == 7 && *&local == 6 && half + shared == 2 && !nothing);
    switch (copy) {
    case local + 1:
        copy = 0;
        [[fallthrough]];
    [[maybe_unused]] unused:
    case (constexpr int){9}:
        int declared = second(1, AFTER);
        copy += declared;
    default:
    }
    assert(copy == 4 && exact == 0x1p24 && any(1, 2));
    assert(next() == 1 && next() == 2 && sum_of_zeros(40) == 0);
    struct node { struct node *next; union { int value; }; } inner = {.value = 8};
    assert(value_of(inner) == 8);
}
