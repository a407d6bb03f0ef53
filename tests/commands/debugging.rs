//! `-g`, as gdb reads it.

use crate::scratch::{Scratch, lacks};

const PROGRAM: &str = r#"#include <stdlib.h>
enum colour { RED, GREEN = 5 };
struct point { int x, y; unsigned flag : 3; union { char letter; long wide; }; struct point *next; };
typedef struct { double sides[3]; } triangle;
static const char *greeting = "hello";
int counts[2][2] = {{1, 2}, {3, 4}};

static double area(triangle shape, struct point *origin, enum colour colour)
{
    static short calls = 7;
    double sum = 0;
    for (int side = 0; side < 3; side++) {
        double sum_here = shape.sides[side];
        sum += sum_here + calls;
    }
    return sum + origin->x + colour + *greeting;
}

static inline int check(int number)
{
    if (number > 1)
        abort();
    return number;
}

static inline int twice(int number) { return 2 * check(number); }

int main(int count, char **words)
{
    struct point origin = {1, -2, 5, {.wide = 65}, 0};
    area((triangle){{1.5, 2, 3}}, &origin, GREEN);
    return twice(count);
}
"#;

fn debug(scratch: &Scratch, commands: &[&str]) -> String {
    scratch.write("commands", commands.join("\n"));
    let finished = scratch.run("gdb -nx -batch -x commands ./a.out");
    finished.stdout + &finished.stderr
}

#[track_caller]
fn assert_in_order(text: &str, expected: &[&str]) {
    expected.iter().fold(text, |rest, part| {
        rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} in its place:\n{text}")).1
    });
}

#[test]
fn gdb_stops_at_a_line_prints_variables_and_walks_the_stack() {
    if lacks(&["gdb"]) {
        return;
    }
    let scratch = Scratch::with("p.c", PROGRAM);
    scratch.succeeds("lathe-cc -g p.c");
    let commands = [
        "break area",
        "run",
        "break 14",
        "continue",
        "continue",
        "info locals",
        "print shape",
        "print *origin",
        "print greeting",
        "print counts",
        "backtrace",
        "delete",
        "tbreak 16",
        "continue",
        "info locals",
        "finish",
        "step",
    ];
    let expected = [
        "colour=GREEN) at p.c:11",
        "at p.c:14",
        "sum_here = 2\nside = 1\ncalls = 7\nsum = 8.5\n",
        "{sides = {1.5, 2, 3}}",
        "{x = 1, y = -2, flag = 5, {letter = 65 'A', wide = 65}, next = 0x0}",
        "\"hello\"",
        "{{1, 2}, {3, 4}}",
        "#0  area (",
        "in main (count=1, words=0x",
        "at p.c:31",
        "\ncalls = 7\nsum = 27.5\n",
        "Value returned is $5 = 137.5",
        "(number=1) at p.c:2",
    ];
    assert_in_order(&debug(&scratch, &commands), &expected);
}

#[test]
fn gdb_sees_inlined_calls() {
    if lacks(&["gdb"]) {
        return;
    }
    let scratch = Scratch::with("p.c", PROGRAM);
    scratch.succeeds("lathe-cc -g -O2 p.c");
    assert!(!scratch.succeeds("lathe-cc -S -O2 p.c -o -").contains("check"));
    let expected = ["abort", "in check () at p.c:22", "twice () at p.c:26", "main (count=<optimized out>", "at p.c:32"];
    assert_in_order(&debug(&scratch, &["run one", "backtrace"]), &expected);
}

#[test]
fn text_and_items_give_one_object_and_optimised_code_is_unchanged() {
    let scratch = Scratch::with("p.c", PROGRAM);
    for level in ["-O0", "-O2"] {
        scratch.succeeds(&format!("lathe-cc -g {level} -c p.c -o direct.o"));
        scratch.succeeds(&format!("lathe-cc -g {level} -S p.c"));
        scratch.succeeds("lathe-as p.s -o staged.o");
        scratch.assert_same("direct.o", "staged.o");
    }
    scratch.succeeds("lathe-cc -O2 -s -g p.c -o with");
    scratch.succeeds("lathe-cc -O2 -s -g -g0 p.c -o without");
    scratch.assert_same("with", "without");
}

#[test]
fn a_prefix_map_takes_the_folder_out() {
    let objects = [(); 2].map(|()| {
        let scratch = Scratch::with("p.c", "const char *name = __FILE__;");
        let (folder, source) = (scratch.path("").canonicalize().unwrap(), scratch.path("p.c").canonicalize().unwrap());
        scratch.succeeds(&format!("lathe-cc -g -c -ffile-prefix-map={}=/src {}", folder.display(), source.display()));
        scratch.read("p.o")
    });
    assert!(objects[0] == objects[1] && String::from_utf8_lossy(&objects[0]).contains("/src/p.c"));
}
