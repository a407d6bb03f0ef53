// flags: -fshort-enums
enum tiny { TINY = 255 };
enum negative { NEGATIVE = -129 };
enum usual { USUAL = 65536 };

int main(void) {
    return !(sizeof(enum tiny) == 1 && sizeof(enum negative) == 2 && sizeof(enum usual) == 4 && sizeof TINY == 4);
}
