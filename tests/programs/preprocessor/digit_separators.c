// flags: -std=c23
#if 1'000 != 1000 || 0x0'e-0xe != 0
#error a separator changes the value
#endif

int main(void) { return 0x0'e-0xe + (1e1'0 != 1e10); }
