int defined_elsewhere(int value) { return value + 1; }
int (*address_elsewhere(void))(int) { return defined_elsewhere; }

int defined_here(int);
int call_back(void) { return defined_here(10); }
