// error: 18:15: unknown type name 'uint8_t'
// error: 19:1: unknown type name 'typdef'
// error: 20:1: unknown type name 'bool'
// error: 22:5: unknown type name 'FILE'
// error: 25:5: unknown type name 'retrun'
// error: 27:20: unknown type name 'second'
// error: 27:54: 'missing' is not declared
// error: 28:1: unknown type name 'stuct'
// error: 30:12: 'single' has the incomplete type 'struct nod'
// help: 'uint8_t' is declared in <stdint.h>; add '#include <stdint.h>'
// help: did you mean 'typedef'?
// help: 'bool' is declared in <stdbool.h>; add '#include <stdbool.h>'
// help: 'FILE' is declared in <stdio.h>; add '#include <stdio.h>'
// help: did you mean 'return'?
// help: did you mean 'struct'?
// help: did you mean 'node'?

struct node { uint8_t tag; struct node *next; };
typdef struct { int x; } Pair;
bool is_last(struct node *node) {
    bool last = node->tag == 0, other = last;
    FILE *log = 0;
    Pair pair = {1};
    if (log && other) return pair.x;
    retrun last;
}
int sum(int first, second) { return first + second + missing; }
stuct node *head;
int first(void) { return head->tag; }
struct nod single = {0};
