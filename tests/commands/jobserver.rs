//! Threads under `make -j`. The tests play make's part, with a named pipe of tokens.

use std::fs::{File, OpenOptions};
use std::io::{Read, Write};
use std::process::Command;

use crate::scratch::{HELLO, Scratch, lacks};
use crate::support::process::{lathe_path, run_successfully};

struct Jobserver {
    scratch: Scratch,
    pipe: File,
}

impl Jobserver {
    fn with(tokens: &str) -> Jobserver {
        let scratch = Scratch::new();
        scratch.succeeds("mkfifo tokens p.c");
        let mut pipe = OpenOptions::new().read(true).write(true).open(scratch.path("tokens")).unwrap();
        pipe.write_all(tokens.as_bytes()).unwrap();
        Jobserver { scratch, pipe }
    }

    /// The tokens that are in the pipe, in the alphabet's order. They stay there.
    fn free_tokens(&mut self) -> String {
        self.pipe.write_all(b".").unwrap();
        let mut tokens = [0; 64];
        let count = self.pipe.read(&mut tokens).unwrap() - 1;
        tokens[..count].sort_unstable();
        self.pipe.write_all(&tokens[..count]).unwrap();
        String::from_utf8_lossy(&tokens[..count]).into_owned()
    }

    /// Runs a command whose source, `p.c`, is a pipe too, so that it waits there. Returns the tokens that were
    /// free while it did, and its status.
    fn run(&mut self, authority: &str, program: &str, arguments: &str, source: &str) -> (String, Option<i32>) {
        let mut shell = Command::new("sh");
        shell.arg("-c").arg(format!("exec \"$0\" {arguments} 7<>tokens 8<>tokens 2>messages")).arg(lathe_path(program));
        shell.current_dir(self.scratch.path("")).env_remove("CARGO_MAKEFLAGS");
        let mut child = shell.env("MAKEFLAGS", format!("k -j9 --jobserver-auth={authority}")).spawn().unwrap();
        let mut pipe = OpenOptions::new().write(true).open(self.scratch.path("p.c")).unwrap();
        let free = self.free_tokens();
        pipe.write_all(source.as_bytes()).unwrap();
        drop(pipe);
        (free, child.wait().unwrap().code())
    }
}

#[test]
fn threads_take_the_free_tokens_and_give_them_back() {
    let cases = [
        ("abc", "lathe-cc", "--threads=3 p.c", HELLO, "c", 0),
        ("abc", "lathe-cc", "--threads=1 -c p.c", HELLO, "abc", 0),
        ("a", "lathe-cc", "--threads=8 -O2 -c p.c", HELLO, "", 0),
        ("", "lathe-cc", "--threads=8 p.c", HELLO, "", 0),
        ("ab", "lathe-cc", "--threads=8 p.c", "an error", "", 1),
        ("ab", "lathe", "run --threads=2 p.c", "int main(void) { return 7; }", "b", 7),
    ];
    for authority in ["fifo:tokens", "7,8"] {
        for (tokens, program, arguments, source, left, status) in cases {
            let mut make = Jobserver::with(tokens);
            let seen = make.run(authority, program, arguments, source);
            assert_eq!(seen, (left.to_owned(), Some(status)), "{authority}: {arguments}");
            assert_eq!(make.free_tokens(), tokens, "{authority}: {arguments}");
        }
    }
}

#[test]
fn a_jobserver_that_cannot_be_reached_is_no_error() {
    for authority in ["fifo:missing", "20,21", "2,2", "-2,-2", "nonsense"] {
        let mut make = Jobserver::with("ab");
        assert_eq!(make.run(authority, "lathe-cc", "--threads=3 p.c", HELLO), ("ab".to_owned(), Some(0)));
        assert_eq!(make.scratch.text("messages"), "");
    }
}

/// make complains at its end if a token is missing.
#[test]
fn make_gets_all_its_tokens_back() {
    if lacks(&["make"]) {
        return;
    }
    let scratch = Scratch::with("p.c", HELLO);
    let compile = format!("'{}' --threads=4 p.c -o $@", lathe_path("lathe-cc").display());
    scratch.write("Makefile", format!("all: a b c\na b:\n\t+{compile}\nc:\n\t{compile}\n"));
    let finished = run_successfully(scratch.command("make -s -j6").env_clear()).unwrap();
    assert_eq!(finished.stderr, "");
    assert_eq!(scratch.succeeds("./a"), "Hello, world!\n");
    scratch.assert_same("a", "c");
}
