// flags: -std=c23 --embed-dir=support
#include <assert.h>
#include <string.h>

#define TWO 2
#define FILE_NAME "support/four.bin"
const unsigned char all[] = {
#embed "support/four.bin"
};
const char text[] = {
#embed <four.bin> __limit__(TWO * 1) prefix('<', ) suffix(, '>', 0) if_empty(1)
};
const int none[] = {
#embed "support/empty.bin" prefix(1, ) suffix(, 2) if_empty(7, (8))
    ,
#embed FILE_NAME limit(0) if_empty(9)
};
int last =
#embed FILE_NAME gnu::offset(3)
    ;

#if __has_embed(FILE_NAME) != __STDC_EMBED_FOUND__ || __has_embed(<empty.bin>) != __STDC_EMBED_EMPTY__
#error a resource is not found
#elif __has_embed(<four.bin> limit(0)) != __STDC_EMBED_EMPTY__
#error a limit does not count
#elif __has_embed("absent") || __has_embed(FILE_NAME vendor::unknown(1)) || !true || false
#error too much is found
#elifndef __has_embed
#error it does not count as defined
#endif

int main(void) {
    assert(sizeof all == 4 && memcmp(all, "AB\0\377", 4) == 0);
    assert(strcmp(text, "<AB>") == 0);
    assert(sizeof none == 3 * sizeof(int) && none[0] == 7 && none[1] == 8 && none[2] == 9);
    assert(last == 255 && __LINE__ == 36);
}
