//! `--libc=system`: the machine's headers and libraries, and shared libraries of one's own.

use crate::scratch::{Scratch, lacks};

#[test]
fn a_program_runs_on_the_machines_library() {
    if lacks(&["gcc"]) {
        return;
    }
    let program = r#"
        #define _GNU_SOURCE
        #include <complex.h>
        #include <errno.h>
        #include <error.h>
        #include <gnu/libc-version.h>
        #include <limits.h>
        #include <math.h>
        #include <pthread.h>
        #include <stdarg.h>
        #include <stdio.h>
        #include <stdlib.h>
        static void last(void) { fputs(" end", stdout); }
        static void *same(void *argument) { return argument; }
        int main(int count, char **arguments) {
            pthread_t thread;
            void *result;
            atexit(last);
            pthread_create(&thread, NULL, same, "joined");
            pthread_join(thread, &result);
            volatile double root = sqrt(-count);
            int error = errno;
            double complex z = count + I;
            printf("%c %s %d %d %d %d %g", *gnu_get_libc_version(), (char *)result, error == EDOM, PATH_MAX, SHRT_MAX,
                (int)(((__int128)7 << 70) / ((__int128)count << 70)), cimag(z * z / count));
        }"#;
    let scratch = Scratch::with("p.c", program);
    for flags in ["-O0", "-O2 -D_FORTIFY_SOURCE=2", "-O2 -no-pie -g", "-fPIC -fsanitize=undefined"] {
        scratch.succeeds(&format!("lathe-cc --libc=system {flags} p.c -lm"));
        assert_eq!(scratch.succeeds("./a.out"), "2 joined 1 4096 32767 7 2 end", "{flags}");
    }
    assert_eq!(scratch.succeeds("lathe run --libc=system p.c -lm"), "2 joined 1 4096 32767 7 2 end");
    scratch.fails("lathe-cc p.c", &["gnu/libc-version.h", "--libc=system"]);
    scratch.fails("lathe-cc --libc=system -static p.c", &["-static", "not supported"]);
    scratch.write("empty.c", "int main(void) {}");
    scratch.fails("lathe-cc empty.c -lresolv", &["-lresolv", "--libc=system"]);
    scratch.fails("lathe-cc --libc=other p.c", &["--libc=other", "builtin and system"]);
}

#[test]
fn a_shared_library_is_linked_and_opened() {
    if lacks(&["gcc"]) {
        return;
    }
    let library = r#"
        #include <stdio.h>
        #include <stdlib.h>
        int count = 30;
        static __thread int own = 5;
        static const char *const words[] = {"zero", "one"};
        static void closed(void) { fputs(" closed", stdout); }
        int step(int index) { atexit(closed); fputs(words[index], stdout); return ++count + ++own; }
        void *address(void) { return step; }"#;
    let linked = r#"int printf(const char *, ...), step(int); void *address(void); extern int count;
        int main(void) { count = 40; int sum = step(1); printf(" %d %d %d", sum, count, address() == step); }"#;
    let opener = r#"
        #include <dlfcn.h>
        #include <stdio.h>
        int main(void) {
            void *library = dlopen("./libl.so", RTLD_NOW);
            printf(" %d", ((int (*)(int))dlsym(library, "step"))(0));
            dlclose(library);
            printf(" after");
        }"#;
    let scratch = Scratch::with("l.c", library);
    scratch.write("linked.c", linked);
    scratch.write("opener.c", opener);
    for level in ["-O0", "-O2"] {
        scratch.succeeds(&format!("lathe-cc --libc=system {level} -shared -fPIC l.c -o libl.so"));
        for compiler in ["lathe-cc --libc=system", "lathe-cc --libc=system -no-pie", "gcc"] {
            scratch.succeeds(&format!("{compiler} {level} linked.c -L. -ll -Wl,-rpath,."));
            assert_eq!(scratch.succeeds("./a.out"), "one 47 41 1 closed", "{compiler} {level}");
        }
        scratch.succeeds("lathe-cc --libc=system opener.c");
        assert_eq!(scratch.succeeds("./a.out"), "zero 37 closed after");
    }
    scratch.fails("lathe-cc --libc=system -shared l.c", &["-fPIC"]);
}

#[test]
fn a_smashed_stack_stops_the_program() {
    if lacks(&["gcc"]) {
        return;
    }
    let program = r#"
        #include <stdlib.h>
        #include <string.h>
        static long add(long a, long b, long c, long d, long e, long f) { return a + b + c + d + e + f; }
        long (*volatile adder)(long, long, long, long, long, long) = add;
        __attribute__((noinline)) long pass_on(long a) { return adder(a, 1, 2, 3, 4, 5); }
        __attribute__((noinline)) int fill(int size) { char text[16]; memset(text, 1, size); return text[size / 9]; }
        int main(int count, char **arguments) { return pass_on(fill(atoi(arguments[1]))); }"#;
    let scratch = Scratch::with("p.c", program);
    for flags in [
        "-O0 -fstack-protector",
        "-O2 -fstack-protector-all",
        "-O2 -fstack-protector-strong -fno-omit-frame-pointer --libc=system",
    ] {
        scratch.succeeds(&format!("lathe-cc {flags} p.c"));
        assert_eq!(scratch.status("./a.out 16"), Some(16), "{flags}");
        let finished = scratch.run("./a.out 40");
        assert!(
            finished.status.code().is_none() && finished.stderr.contains("stack smashing"),
            "{flags}: {}",
            finished.stderr
        );
    }
}
