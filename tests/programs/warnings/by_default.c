// flags: -Wno-such-warning
__attribute__((deprecated("use fresh"))) int stale(void) { return 0; }
__attribute__((warn_unused_result)) int checked(void) { return 0; }
struct box { int item[2], *elsewhere; };

int *addresses(int n, int *given, struct box *far) {
    int local, array[2];
    struct box box;
    static int lasting;
    if (n == 0) return &local; // warning: this returns the address of 'local' [-Wreturn-local-addr]
    if (n == 1) return array + 1; // warning: this returns the address of 'array'
    if (n == 2) return &box.item[1]; // warning: this returns the address of 'box'
    if (n == 3) return &lasting;
    if (n == 4) return &given[1];
    if (n == 5) return box.elsewhere + 1;
    return far->item;
}

int sizes(int array[10], int *pointer, int rows[][2]) {
    int n = sizeof array; // warning: 'array' is a parameter, so this is the size of a pointer [-Wsizeof-array-argument]
    return n + sizeof array[0] + sizeof pointer + sizeof *rows;
}

int main(void) {
    int unused;
    checked(); // warning: the result of 'checked' must be used [-Wunused-result]
    (void)checked();
    return checked() + stale(); // warning: 'stale' is deprecated: use fresh [-Wdeprecated-declarations]
}
