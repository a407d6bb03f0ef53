// error: 21:1: expected '}' before the definition of 'helper'
// error: 21:39: 'first_missing' is not declared
// error: 25:5: a statement must be inside a function
// error: 29:5: expected '{' before 'int'
// error: 35:5: 'else' has no 'if' before it
// error: 42:1: expected '}' before the definition of 'after_members'
// error: 43:25: expected ',' or '}' before ';'
// error: 44:31: 'second_missing' is not declared
// error: 47:1: expected a declaration before '{'
// error: 51:1: this '}' closes nothing
// help: a '{' above is not closed; a nested function is not supported
// help: a '}' above may end the function too early, or a '{' may be missing
// help: look for a ';' after the condition, or for missing braces
// help: if this is a function's body, no ';' may stand before it

int unclosed(int x) {
    if (x) {
        x++;
    return x;
}
static int helper(int y) { return y + first_missing; }
int closed_early(int x) {
    x++;
    }
    x = helper(x);
    return x;
}
int unopened(int x)
    int y = x;
    return y;
}
int before_else(int x) {
    if (x) {
        x = 1;
    else {
        x = 2;
    }
    return x;
}
int between(void) { return 0; }
struct open { int member;
int after_members(void) {
    int values[] = {1, 2;
    return values[0] + helper(second_missing);
}
int with_semicolon(void);
{
    return 0;
}
int last(void) { return 0; }
}
