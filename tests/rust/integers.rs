use std::hint::black_box;

macro_rules! exercise {
    ($($integer:ident)*) => {$(
        let values = [0, 1, 7, 100, $integer::MAX, $integer::MAX / 3, $integer::MIN, !0, !5, 1 << ($integer::BITS / 2)];
        for a in black_box(values) {
            println!("{:?}", (a.leading_zeros(), a.trailing_zeros(), a.count_ones(), a.swap_bytes(), a.reverse_bits(), a.checked_ilog10()));
            println!("{:?}", (a / 7, a % 10, a.rotate_left(5), a.checked_neg(), a as u8, a as i128, a.wrapping_pow(9)));
            for b in black_box(values) {
                println!("{:?}", (a.overflowing_add(b), a.overflowing_sub(b), a.overflowing_mul(b), a.checked_div(b), a.checked_rem(b)));
                println!("{:?}", (a.saturating_add(b), a.saturating_sub(b), a.saturating_mul(b), a.cmp(&b), a.min(b), a.max(b), a.abs_diff(b)));
                let count = b as u32;
                println!("{:?}", (a.wrapping_shl(count), a.wrapping_shr(count), a.rotate_left(count), a.rotate_right(count), a.midpoint(b)));
            }
        }
    )*};
}

fn main() {
    exercise!(u8 i8 u16 i16 u32 i32 u64 i64);
}
