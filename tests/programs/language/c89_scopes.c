// flags: -std=c89
/* In C89 only braces open a scope, so a tag that a condition declares outlives its statement. */
struct tag { char bytes[1]; };

static int after_if(void) {
    if (sizeof(struct tag { char bytes[2]; })) {}
    return sizeof(struct tag);
}

static int after_for(void) {
    for (; !sizeof(struct tag { char bytes[3]; });) {}
    return sizeof(struct tag);
}

int main(void) { return after_if() != 2 || after_for() != 3; }
