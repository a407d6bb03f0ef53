//! Inline assembly, calls of the C library, and a panic that ends the program.

use std::arch::asm;
use std::hint::black_box;

#[repr(C)]
#[derive(Debug)]
struct Division(i64, i64);

unsafe extern "C" {
    safe fn ldiv(dividend: i64, divisor: i64) -> Division;
    fn snprintf(text: *mut u8, size: usize, format: *const std::ffi::c_char, ...) -> i32;
    fn qsort(items: *mut i16, count: usize, size: usize, order: extern "C" fn(&i16, &i16) -> i32);
}

std::arch::global_asm!(".globl seven", "seven: lea eax, [rdi + 7]", "ret");

unsafe extern "C" {
    safe fn seven(number: i32) -> i32;
}

extern "C" fn descending(left: &i16, right: &i16) -> i32 {
    right.cmp(left) as i32
}

fn main() {
    let (mut text, mut items, mut low) = ([0; 20], [3, -9, 400, 0], black_box(u64::MAX));
    let mut high: u64;
    unsafe {
        let length = snprintf(text.as_mut_ptr(), 20, c"%.2f %d".as_ptr(), 2.5f64, -4);
        println!("{:?}", str::from_utf8(&text[..length as usize]));
        qsort(items.as_mut_ptr(), 4, 2, descending);
        asm!("mul {factor}", "add rdx, {more}", factor = in(reg) 10u64, more = const 5, inout("rax") low, out("rdx") high);
        asm!("leal 1({0}, {0}), {0:e}", inout(reg) high, options(att_syntax, pure, nomem));
    }
    println!("{items:?} {low} {high} {:?} {}", ldiv(black_box(-17), 5), seven(1));
    std::panic::set_hook(Box::new(|info| println!("{:?} {:?}", info.payload_as_str(), info.location().map(|it| it.line()))));
    println!("{}", items[black_box(4)]);
}
