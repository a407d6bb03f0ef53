// Password hashes, with phrases and salts on each side of the sizes of blocks and digests.
// flags: -lcrypt
#include <assert.h>
#include <crypt.h>
#include <stdio.h>
#include <string.h>

int main(void)
{
    static const char *const settings[] = {"$5$rounds=1000$", "$6$rounds=1000$a$b", "$5$rounds=1001$longer.than/sixteen",
                                           "$6$rounds=1000$exactly.sixteen."};
    static const int lengths[] = {0, 1, 23, 32, 55, 64, 111, 130};
    for (int setting = 0; setting < 4; setting++)
        for (int length = 0; length < 8; length++) {
            char phrase[200] = "";
            for (int index = 0; index < lengths[length]; index++)
                phrase[index] = 33 + index * 7 % 220;
            puts(crypt(phrase, settings[setting]));
        }
    static struct crypt_data data;
    const char *hash = crypt_r("secret", "$6$salt", &data);
    puts(hash);
    assert(strcmp(crypt("secret", hash), hash) == 0 && strcmp(crypt("Secret", hash), hash) != 0);
    static const char *const refused[] = {"", "*0", "!", "$9$salt", "$5$rounds=10$salt", "$5$rounds=01000$salt", "$6$a:b"};
    for (int index = 0; index < 7; index++)
        puts(crypt("secret", refused[index]));
}
