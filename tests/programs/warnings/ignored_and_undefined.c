// flags: -Wmissing-declarations -Wswitch
int marked __attribute__((sparkling)); // warning: unknown attribute 'sparkling' is ignored
void takes(struct local *); // warning: 'struct local' is first declared in this parameter list
#pragma pack 1 // warning: malformed '#pragma pack' is ignored
#pragma pack(3) // warning: '#pragma pack' needs 1, 2, 4, 8 or 16
enum digit { ZERO, ONE, TWO, THREE, FOUR, FIVE };

void choose(enum digit d) { // warning: 'choose' has no earlier declaration
    switch (d) { // warning: this switch has no case for 'ONE', 'TWO', 'THREE' and 2 more
    case ZERO:
        __attribute__((fallthrough)) d++; // warning: 'fallthrough' must be followed by ';'
    }
}

int main(void) { return 0; }
