use std::hint::black_box;

macro_rules! exercise {
    ($float:ident) => {
        let values = [0.0, -0.0, 0.5, -2.5, 3.7, 255.9, -129.0, 3e9, 1e19, -1e30, 1e-40, $float::INFINITY, $float::NAN];
        for x in black_box(values) {
            println!("{:?}", (x as u8, x as i8, x as i32, x as u32, x as i64, x as u64, x as i128, x as u128, x as f32));
            println!("{:?}", (x.floor(), x.ceil(), x.round(), x.trunc(), x.round_ties_even(), x.abs(), -x, x.sqrt(), x.classify()));
            println!("{:.5?}", (x.sin(), x.cos(), x.tan(), x.exp2().ln(), x.log10(), x.powi(black_box(-3)), x.powf(0.3), x.cbrt()));
            for y in black_box([1.5, -3.0, $float::NAN]) {
                println!("{:?}", (x.min(y), x.max(y), x % y, x.mul_add(y, 0.1), x.copysign(y), x.partial_cmp(&y), x.total_cmp(&y)));
                println!("{:?}", (x < y, !(x >= y), x != y, x < y || x > y, !(x > y), x.clamp(-1.0, 1.0), x.div_euclid(y)));
            }
        }
        for n in black_box([0, 1, u64::MAX, (1 << 63) + 1025, 0xffff_ff81]) {
            println!("{:e} {:?}", n as $float, (n as i64 as $float, n as u32 as $float, n as i8 as $float, (n as u128 * 77) as $float));
        }
    };
}

fn main() {
    exercise!(f32);
    exercise!(f64);
}
