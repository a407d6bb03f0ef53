//! Loops that LLVM turns into vector code, and the processor's own vector operations.

use std::arch::x86_64::*;
use std::hint::black_box;

macro_rules! exercise {
    ($($lane:ident)*) => {$(
        let a: Vec<$lane> = (0..black_box(203u64)).map(|n| n.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(9) as $lane).collect();
        let b: Vec<$lane> = black_box(a.iter().rev().copied().collect());
        macro_rules! show {
            ($operation:expr) => {
                println!("{:?}", black_box(a.iter().zip(&b).map(|(&x, &y)| $operation(x, y)).collect::<Vec<_>>()))
            };
        }
        show!($lane::wrapping_mul);
        show!($lane::saturating_add);
        show!($lane::saturating_sub);
        show!($lane::min);
        show!($lane::abs_diff);
        show!(|x: $lane, y: $lane| x >= y);
        show!(|x: $lane, y: $lane| if x < y && x & 1 == 0 { x >> 3 } else { y << 2 });
        show!(|x: $lane, y: $lane| x.rotate_left(3) ^ y.swap_bytes() ^ x.count_ones() as $lane);
        show!(|x: $lane, y: $lane| (x as i64).wrapping_add(y as u8 as i64));
        show!(|x: $lane, y: $lane| (x as f32 * 0.5 - y as f32).abs().max(3.0));
        show!(|x: $lane, y: $lane| [(x as f64).sqrt() as i32, y as i32 / 5]);
        let sum = a.iter().fold(0 as $lane, |sum, &x| sum.wrapping_add(x));
        let any = a.iter().fold(false, |any, &x| any | (x == b[7]));
        println!("{:?}", (sum, any, a.iter().copied().max(), a.iter().filter(|&&x| x > 9).count(), a.iter().fold(0, |all, x| all ^ x)));
    )*};
}

#[target_feature(enable = "avx2")]
fn matches(bytes: &[u8; 32], byte: i8) -> i32 {
    _mm256_movemask_epi8(_mm256_cmpeq_epi8(unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }, _mm256_set1_epi8(byte)))
}

fn main() {
    exercise!(u8 i8 u16 i16 u32 i32 u64 i64);
    unsafe {
        let (a, b) = black_box((_mm_set_epi32(-7, 300, 70000, 5), _mm_set1_epi16(-3)));
        println!("{:?}", [_mm_packs_epi32(a, b), _mm_madd_epi16(a, b), _mm_sad_epu8(a, b), _mm_sra_epi32(a, a), _mm_mul_epu32(a, b)]);
        println!("{:?}", (_mm_shuffle_epi32::<27>(a), _mm_unpackhi_epi8(a, b), _mm_min_ps(_mm_cvtepi32_ps(a), _mm_set1_ps(9.0))));
        if is_x86_feature_detected!("avx2") {
            println!("{:x}", matches(black_box(b"the quick brown fox jumps over t"), b'o' as i8));
        }
    }
}
