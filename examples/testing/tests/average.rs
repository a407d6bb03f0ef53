//! Tests a C file from Rust. Run it with `cargo test -p testing-with-lathe`.

use std::time::Duration;

use lathe::{Build, Ending, Executable};

const READS_NUMBERS: &str = r#"
#include <stdio.h>
int average(const int *, int);
int main(void) {
    int numbers[100], count = 0;
    while (count < 100 && scanf("%d", &numbers[count]) == 1) count++;
    printf("%d\n", average(numbers, count));
}
"#;

fn program() -> Executable {
    Build::new().file("average.c").source("main.c", READS_NUMBERS).flags(["-O2", "-Wall"]).executable().unwrap()
}

#[test]
fn it_builds_without_a_warning() {
    assert_eq!(program().warnings(), []);
}

#[test]
fn it_averages() {
    let outcome = program().command().stdin("3 4 8").time_limit(Duration::from_secs(10)).run().unwrap();
    assert_eq!((outcome.ending, &*outcome.stdout), (Ending::Exit(0), &b"5\n"[..]));
}

#[test]
fn it_divides_by_zero_when_there_are_no_numbers() {
    const SIGFPE: i32 = 8;
    assert_eq!(program().run().unwrap().ending, Ending::Signal(SIGFPE));
}
