/* Codes a made-up picture with loss and without, and decodes it again. */
#include <stdio.h>
#include <string.h>
#include "sample_text.h"
#include "src/webp/decode.h"
#include "src/webp/encode.h"

enum { WIDTH = 1024, HEIGHT = 768, STRIDE = 3 * WIDTH, CORNER = 400 };

/* Gradients under grainy discs. */
static uint8_t *picture(void) {
    uint8_t *pixels = malloc(STRIDE * HEIGHT);
    uint32_t state = 88172645u;
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < STRIDE; x++)
            pixels[y * STRIDE + x] = (x * (x % 3 + 1) + y * (9 - 4 * (x % 3))) / 48;
    for (int disc = 0; disc < 300; disc++) {
        int radius = 4 + next_random(&state) % 56, grain = 1 << disc % 6;
        int left = next_random(&state) % (WIDTH - 2 * radius), top = next_random(&state) % (HEIGHT - 2 * radius);
        uint32_t colour = next_random(&state);
        for (int y = -radius; y < radius; y++)
            for (int x = -radius; x < radius; x++) {
                uint8_t *pixel = pixels + (top + radius + y) * STRIDE + 3 * (left + radius + x);
                int shade = (x + y + 128) / 4 + next_random(&state) % grain;
                for (int c = 0; c < 3 && x * x + y * y < radius * radius; c++)
                    pixel[c] = (colour >> 8 * c & 127) + shade;
            }
    }
    return pixels;
}

static void decode(const char *name, uint8_t *coded, size_t size) {
    int width = 0, height = 0;
    uint8_t *back = NULL;
    for (int round = 0; round < 4; round++) {
        WebPFree(back);
        back = WebPDecodeRGB(coded, size, &width, &height);
        if (!back)
            exit(1);
    }
    printf("%s: %zu bytes, %08x, picture %08x\n", name, size, checksum(coded, size), checksum(back, 3 * width * height));
    WebPFree(back);
    WebPFree(coded);
}

int main(void) {
    uint8_t *pixels = picture(), *coded;
    size_t size = WebPEncodeRGB(pixels, WIDTH, HEIGHT, STRIDE, 85, &coded);
    decode("lossy", coded, size);
    size = WebPEncodeLosslessRGB(pixels, CORNER, CORNER, STRIDE, &coded);
    decode("lossless", coded, size);
    return 0;
}
