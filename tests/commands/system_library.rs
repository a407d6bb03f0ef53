//! `--libc=system`: the machine's headers and libraries, and shared libraries of one's own.

use std::os::unix::process::ExitStatusExt;

use crate::scratch::{Scratch, lacks};

/// What `dpkg-buildflags` gives in Debian 13.
const DEBIAN: &str = "-g -O2 -Werror=implicit-function-declaration -ffile-prefix-map=/build=. -fstack-protector-strong \
    -fstack-clash-protection -Wformat -Werror=format-security -fcf-protection -Wdate-time -D_FORTIFY_SOURCE=2 -Wl,-z,relro";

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
    for flags in [
        "-O0",
        "-O2 -D_FORTIFY_SOURCE=2",
        "-O2 -no-pie -g",
        "-fPIC -fsanitize=undefined",
        "-static",
        "-static-pie",
        DEBIAN,
    ] {
        scratch.succeeds(&format!("lathe-cc --libc=system {flags} p.c -lm"));
        assert_eq!(scratch.succeeds("./a.out"), "2 joined 1 4096 32767 7 2 end", "{flags}");
    }
    assert_eq!(scratch.succeeds("lathe run --libc=system p.c -lm"), "2 joined 1 4096 32767 7 2 end");
    scratch.fails("lathe-cc p.c", &["gnu/libc-version.h", "--libc=system"]);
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

#[test]
fn each_thread_local_model_has_its_relocation_and_its_own_copies() {
    if lacks(&["gcc", "readelf"]) {
        return;
    }
    let library = "__thread int shared = 1; static __thread int own[2] = {10, 20};
        double step(double scale, int at) { return ++shared * scale + ++own[at] + scale; }";
    let program = r#"#include <pthread.h>
        #include <stdio.h>
        double step(double, int);
        extern __thread int shared;
        static void *run(void *unused) { step(1, 1); double sum = step(2, 1); printf("%g %d ", sum, shared); return 0; }
        int main(void) { pthread_t thread; run(0); pthread_create(&thread, 0, run, 0); pthread_join(thread, 0); }"#;
    let scratch = Scratch::with("l.c", library);
    scratch.write("p.c", program);
    for (flags, relocations) in [
        ("-fPIC", &["_TLSGD", "_TLSLD", "_DTPOFF32"][..]),
        ("-fPIC -ftls-model=initial-exec", &["_GOTTPOFF"]),
        ("-fPIC -fPIE", &["_TPOFF32"]),
    ] {
        for level in ["-O0", "-O2"] {
            scratch.succeeds(&format!("lathe-cc {level} {flags} -c l.c"));
            let listed = scratch.succeeds("readelf -rW l.o");
            assert!(relocations.iter().all(|kind| listed.contains(kind)), "{flags}: {listed}");
            for compiler in ["lathe-cc", "lathe-cc --libc=system", "gcc"] {
                scratch.succeeds(&format!("{compiler} p.c l.o"));
                assert_eq!(scratch.succeeds("./a.out"), "30 3 30 3 ", "{compiler} {level} {flags}");
            }
            if !flags.contains("PIE") {
                scratch.succeeds("lathe-cc --libc=system -shared l.o -o libl.so");
                scratch.succeeds("lathe-cc --libc=system p.c ./libl.so");
                assert_eq!(scratch.succeeds("./a.out"), "30 3 30 3 ", "{level} {flags}");
            }
        }
    }
    // glibc keeps too little room for this much under a static model.
    scratch
        .write("large.c", "static __thread char bytes[1 << 20]; int last(void) { return ++bytes[sizeof bytes - 1]; }");
    scratch.write(
        "p.c",
        "#include <dlfcn.h>\nint main(void) { return ((int (*)(void))dlsym(dlopen(\"./large.so\", 2), \"last\"))(); }",
    );
    scratch.succeeds("lathe-cc --libc=system -shared -fPIC large.c -o large.so");
    assert_eq!(scratch.status("lathe run --libc=system p.c"), Some(1));
    scratch.write("bad.c", "__thread int x __attribute__((tls_model(\"fast\")));");
    scratch.fails("lathe-cc -c bad.c", &["bad.c:1:", r#"a thread-local model is "global-dynamic""#]);
}

#[test]
fn a_static_program_unwinds_without_gcc() {
    if lacks(&["gcc", "g++"]) {
        return;
    }
    let program = r#"#include <execinfo.h>
        #include <pthread.h>
        #include <stdio.h>
        #include <unistd.h>
        static void say(void *text) { fputs(text, stdout); }
        static void *leave(void *text) { pthread_cleanup_push(say, text); pthread_exit("left "); pthread_cleanup_pop(0); }
        static void *await(void *file) { pthread_cleanup_push(say, "cancelled "); fgetc(file); pthread_cleanup_pop(0); return 0; }
        int main(void) {
            pthread_t thread;
            void *result, *frames[9];
            int ends[2];
            pthread_create(&thread, 0, leave, "cleaned "), pthread_join(thread, &result), say(result);
            FILE *file = pipe(ends) ? 0 : fdopen(ends[0], "r");
            pthread_create(&thread, 0, await, file), usleep(20000), pthread_cancel(thread), pthread_join(thread, &result);
            printf("%d %d %d", result == PTHREAD_CANCELED, ftrylockfile(file), backtrace(frames, 9));
        }"#;
    let scratch = Scratch::with("p.c", program);
    for flags in ["-static", "-O2 -static-pie", "-static -fexceptions -O2"] {
        scratch.succeeds(&format!("lathe-cc --libc=system {flags} p.c"));
        assert_eq!(scratch.succeeds("./a.out"), "cleaned left cancelled 1 0 4", "{flags}");
    }
    let thrower = "struct Counter { int &count; ~Counter() { count++; } };
        void fail(int &count, int depth) { Counter counter{count}; if (!depth) throw 30; fail(count, depth - 1); }
        int main() { int count = 0; try { try { fail(count, 11); } catch (...) { throw; } } catch (int n) { return n + count; } }";
    scratch.write("t.cc", thrower);
    scratch.succeeds("g++ -O2 -c t.cc");
    let library = scratch.succeeds("g++ -print-file-name=libstdc++.a");
    scratch.succeeds(&format!("lathe-cc --libc=system -static t.o {library}"));
    assert_eq!(scratch.status("./a.out"), Some(42));
}

#[test]
fn a_probed_stack_cannot_jump_its_guard_page() {
    let program = r#"#include <alloca.h>
        #include <pthread.h>
        #include <stdlib.h>
        #include <sys/mman.h>
        static volatile int pages;
        __attribute__((noinline)) static int fixed(void) { volatile char bytes[40 << 12]; return bytes[0] = 7; }
        static void *run(void *is_fixed) { exit(is_fixed ? fixed() : (*(volatile char *)alloca(pages << 12) = 7)); }
        int main(int count, char **words) {
            char *memory = mmap(0, 128 << 12, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
            if (words[1][0] == 'g')
                mprotect(memory + (100 << 12), 1 << 12, PROT_NONE);
            pthread_attr_t attributes;
            pthread_t thread;
            pages = 40;
            pthread_attr_init(&attributes), pthread_attr_setstack(&attributes, memory + (101 << 12), 27 << 12);
            pthread_create(&thread, &attributes, run, words[2]), pthread_join(thread, 0);
        }"#;
    let scratch = Scratch::with("p.c", program);
    for level in ["-O0", "-O2"] {
        scratch.succeeds(&format!("lathe-cc {level} p.c -o plain"));
        scratch.succeeds(&format!("lathe-cc {level} -fstack-clash-protection p.c -o probed"));
        for frame in ["", "fixed"] {
            assert_eq!(scratch.status(&format!("./plain guarded {frame}")), Some(7));
            assert_eq!(scratch.status(&format!("./probed open {frame}")), Some(7));
            assert_eq!(scratch.run(&format!("./probed guarded {frame}")).status.signal(), Some(11));
        }
    }
}

#[test]
fn indirect_branches_land_on_marks() {
    if lacks(&["readelf"]) {
        return;
    }
    let program = "int marked(const unsigned *code) { return *code == 0xfa1e0ff3; }
        int pick(int n) { switch (n) { case 0: return marked((void *)pick); case 1: return n * n; case 2: return pick(0);
            case 3: return n + pick(1); case 4: return pick(2) * 3; case 5: return -pick(3); } return 0; }
        int main(void) { void *volatile place = &&end; goto *place; end: return __CET__ + pick(4) + marked(place); }";
    let scratch = Scratch::with("p.c", program);
    for level in ["-O0", "-O2"] {
        assert_eq!(scratch.status(&format!("lathe run {level} -fcf-protection p.c")), Some(7));
        assert_eq!(scratch.status(&format!("lathe run {level} -fcf-protection=return p.c")), Some(2));
    }
    scratch.succeeds("lathe-cc -fcf-protection -c p.c");
    assert!(scratch.succeeds("readelf -n p.o").contains("x86 feature: IBT, SHSTK"));
}

#[test]
fn quadruple_precision_rounds_as_gccs_does() {
    if lacks(&["gcc"]) {
        return;
    }
    let scratch = Scratch::with("p.c", include_str!("samples/quadruple.c"));
    scratch.succeeds("gcc -frounding-math p.c -lm");
    let expected = scratch.succeeds("./a.out");
    for flags in ["-O0", "-O2", "--libc=system -static"] {
        let found = scratch.succeeds(&format!("lathe run {flags} p.c -lm"));
        assert_eq!(found.lines().zip(expected.lines()).find(|(found, expected)| found != expected), None, "{flags}");
        assert_eq!(found.len(), expected.len());
    }
}

#[test]
fn an_object_that_a_pragma_makes_weak_may_be_missing() {
    if lacks(&["gcc"]) {
        return;
    }
    let text = "extern int early;\n#pragma weak early\n#pragma weak late\nextern int late;\n\
                int main(void) { return &early || &late; }\n";
    let scratch = Scratch::with("p.c", text);
    for level in ["-O0", "-O2"] {
        scratch.succeeds(&format!("lathe-cc {level} --libc=system p.c -o p"));
        assert_eq!(scratch.status("./p"), Some(0), "{level}");
    }
}
