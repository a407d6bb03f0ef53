// flags: -Wall -Werror -Wno-error=unused-label -Wno-unused-value
int main(void) {
    int first; // error: unused variable 'first' [-Werror=unused-variable]
spare: // warning: unused label 'spare'
    1 + main();
#pragma GCC diagnostic warning "-Wunused-variable"
    int second; // warning: unused variable 'second'
#pragma GCC diagnostic error "-Wempty-body"
    if (main()); // error: this ';' is the whole branch [-Werror=empty-body]
}
