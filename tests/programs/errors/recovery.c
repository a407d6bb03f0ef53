// error: 21:18: expected ',' before ';'
// error: 23:21: redeclaration of 'i'
// error: 24:21: 'in_loop' is not declared
// error: 26:11: expected '(' before 'n'
// error: 27:12: expected ';' before '}'
// error: 29:16: expected an expression before ';'
// error: 29:27: 'in_else' is not declared
// error: 30:15: expected a statement before ')'
// error: 31:16: expected an expression before ','
// error: 32:9: 'double' is a keyword and cannot be a name
// error: 33:13: 'absent' is not declared
// error: 33:38: duplicate case value 1
// error: 34:11: stray '@' in program
// error: 38:21: expected ')' before ';'
// error: 39:20: 'in_body' is not declared
// error: 42:29: a member cannot have an initialiser
// error: 43:40: label 'finsh' is used but not defined
// help: add a ';' here
// help: did you mean 'finish'?

enum colour { RED; GREEN; BLUE; };
int loops(int n) {
    for (int i = 0, i < n, i++) {
        n = GREEN + in_loop;
    }
    while n > 0 {
        n--
    }
    if (n) n = ; else n = in_else;
    if (n > 0)) n = 1;
    int a = 1 +, b = 2;
    int double = 3;
    switch (absent) { case 1: break; case 1: break; }
    n = 1 @ 2;
    n = (a + b;
    return a + b + in_loop;
}
int parameters(int a; int b) {
    return a + b + in_body;
}
int calls(void) { return parameters(1, 2); }
struct defaults { int value = 1; int other; };
int members(struct defaults *d) { goto finsh; finish: return d->value + d->other; }
