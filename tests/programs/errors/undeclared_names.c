// error: 9:45: no member named 'lenght' in 'struct line'
// error: 10:32: 'amuont' is not declared
// error: 11:1: unknown type name 'intt'
// error: 12:24: label 'nowhere' is used but not defined
// help: did you mean 'length'?
// help: did you mean 'amount'?

struct line { int length; };
int total(struct line *line) { return line->lenght; }
int count(int amount) { return amuont; }
intt unknown;
void jump(void) { goto nowhere; }
