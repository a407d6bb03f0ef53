// flags: -Wall -Wextra
int precedence(int a, int b, int c) {
    if (a = b) c++; // warning: this condition is an assignment [-Wparentheses]
    while (a = 0) c++; // warning: this condition is an assignment
    c += a & 4 == 0; // warning: '==' is done before '&' here [-Wparentheses]
    c += a && b || c; // warning: '&&' is done before '||'
    c += a << b + 1; // warning: '+' is done before '<<'
    c += a | b & c; // warning: '&' is done before '|'
    c += a < b < c; // warning: '<' is done before '<'
    if ((a = b) || (a = c) != 0) c++;
    while ((a = b)) c++;
    return ((a & 4) == 0) + ((a && b) || c) + (a << b * 2) + (a | b | c) + (a < b && b < c) + ((a < b) == c);
}

int signs(int i, unsigned u, long l, unsigned long size, unsigned char byte, const char *text) {
    int n = i < u; // warning: comparing 'int' with 'unsigned int', which differ in sign [-Wsign-compare]
    n += size == i; // warning: comparing 'unsigned long' with 'int'
    n += u > -1; // warning: comparing
    n += i < sizeof n; // warning: comparing
    n += text == "yes"; // warning: this compares addresses [-Waddress]
    n += (u < 10) + (l < u) + (byte < u) + (byte + 1 < u) + ((i & 7) < u) + ((unsigned)i < u) + (i == 4u);
    return n + ((i ? 1 : 2) < u) + ((i > 0) < u) + (text == 0);
}

int main(void) { return 0; }
