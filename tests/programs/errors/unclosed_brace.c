// error: 6:2: expected '}' before the end of the file

int main(void) {
    if (1) {
        return 0;
}
