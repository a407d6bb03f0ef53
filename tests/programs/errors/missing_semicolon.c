// error: 4:18: expected ';' before 'return'

int main(void) {
    int count = 0
    return count;
}
