use std::hint::black_box;

#[inline(never)]
fn spread(a: u8, b: u128, c: u64, d: i128, e: u64, f: u128) -> (u128, Option<i128>) {
    (b ^ f.rotate_left(a.into()), d.checked_mul(i128::from(c) - i128::from(e)))
}

#[inline(never)]
fn name(number: u128) -> &'static str {
    match number {
        0 | 9 => "small",
        0x1_0000_0000_0000_0000 => "carried",
        u128::MAX => "largest",
        _ => "other",
    }
}

fn main() {
    let values = black_box([0, 9, 1 << 64, u128::MAX, 1 << 127, u128::MAX / 3, u64::MAX.into(), 10u128.pow(30) + 7]);
    for a in values {
        println!("{} {:?}", name(a), (a.leading_zeros(), a.trailing_zeros(), a.count_ones(), a.swap_bytes(), a.reverse_bits(), a.isqrt()));
        for b in values {
            let (c, d) = (a as i128, b as i128);
            println!("{:?}", (a.overflowing_mul(b), a.overflowing_add(b), a.saturating_sub(b), a.checked_div(b), a.checked_rem(b)));
            println!("{:?}", (c.overflowing_mul(d), c.overflowing_sub(d), c.saturating_add(d), c.checked_div(d), c.cmp(&d), c.wrapping_abs()));
            println!("{:x?}", (c.wrapping_shr(b as u32), a.wrapping_shl(b as u32), spread(b as u8, a, b as u64, c, 5, b)));
        }
    }
    println!("{:?}", black_box("-170141183460469231731687303715884105728").parse::<i128>());
}
