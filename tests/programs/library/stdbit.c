// flags: -std=c23
#include <assert.h>
#include <float.h>
#include <limits.h>
#include <stdbit.h>
#include <stddef.h>

static_assert(sizeof(nullptr_t) == sizeof(void *) && BITINT_MAXWIDTH >= ULLONG_WIDTH && INFINITY > FLT_MAX);

int main(void)
{
    unsigned char x = 0b00101100, none = 0, all = 255;
    assert(stdc_leading_zeros(x) == 2 && stdc_trailing_zeros(x) == 2 && stdc_leading_zeros(none) == 8);
    assert(stdc_leading_ones(all) == 8 && stdc_trailing_ones_us(7) == 3 && stdc_leading_ones_ui(3u << 30) == 2);
    assert(stdc_first_leading_one(x) == 3 && stdc_first_leading_one(none) == 0 && stdc_first_leading_zero(all) == 0);
    assert(stdc_first_trailing_one(x) == 3 && stdc_first_trailing_zero_ul(7) == 4);
    assert(stdc_count_ones(x) == 3 && stdc_count_zeros(x) == 5 && stdc_count_zeros_ull(1) == 63);
    assert(stdc_has_single_bit(64u) && !stdc_has_single_bit(x) && !stdc_has_single_bit(none));
    assert(stdc_bit_width(x) == 6 && stdc_bit_floor(x) == 32 && stdc_bit_ceil(x) == 64 && stdc_bit_ceil(32u) == 32);
    assert(stdc_bit_floor(none) == 0 && stdc_bit_ceil(none) == 1 && stdc_bit_ceil_uc(1) == 1 && stdc_bit_ceil(all) == 0);
    assert(stdc_bit_floor(~0ul) == 1ul << 63 && stdc_bit_width(x++) == 6 && x == 45);
}
