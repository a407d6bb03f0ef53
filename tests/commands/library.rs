//! The built-in headers and library as a whole. What each function does is tested in `tests/programs/library`.

use std::collections::BTreeSet;

use crate::scratch::{Scratch, lacks};

fn headers() -> Vec<String> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/runtime/include/");
    let paths = glob::glob(&format!("{}**/*.h", glob::Pattern::escape(folder))).unwrap();
    let names = paths.map(|path| path.unwrap().strip_prefix(folder).unwrap().display().to_string());
    names.filter(|name| !name.starts_with("bits/")).collect()
}

/// The functions and objects that preprocessed headers declare.
fn declared_names(text: &str) -> BTreeSet<&str> {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut names = BTreeSet::new();
    let (mut depth, mut statement, mut word) = (0, 0, 0);
    for (at, c) in text.char_indices().filter(|&(_, c)| !is_in_word(c)) {
        let kind = text[statement..].trim_start();
        let is_function = c == '(' && !kind.starts_with("typedef");
        let is_object = matches!(c, ',' | ';' | '[') && kind.starts_with("extern");
        // `signal` is named within parentheses, as it returns a pointer to a function.
        let is_outermost = depth == 0 || (depth == 1 && text[..word].ends_with("(*"));
        if is_outermost && word < at && (is_function || is_object) {
            names.insert(&text[word..at]);
        }
        match c {
            '(' | '{' | '[' => depth += 1,
            ')' | '}' | ']' => depth -= 1,
            ';' if depth == 0 => statement = at + 1,
            _ => {}
        }
        word = at + c.len_utf8();
    }
    names.remove("__attribute__");
    names
}

#[test]
fn whatever_is_declared_is_defined() {
    let includes: String = headers().iter().map(|name| format!("#include <{name}>\n")).collect();
    let scratch = Scratch::with("all.h", &includes);
    // C99 still has gets.
    let text = scratch.succeeds("lathe-cpp -P -std=gnu99 -D_GNU_SOURCE all.h");
    let names = declared_names(&text);
    assert!(["printf", "signal", "cpowl", "stderr", "tzname"].iter().all(|name| names.contains(name)), "{names:?}");
    let addresses: String = names.iter().map(|name| format!("&{name},\n")).collect();
    let main = "int main(int count, char **words) { return !all[count]; }";
    scratch.write("all.c", format!("{includes}const void *all[] = {{\n{addresses}}};\n{main}\n"));
    scratch.succeeds("lathe-cc -std=gnu99 -D_GNU_SOURCE all.c");
}

#[test]
fn each_header_compiles_alone_in_every_standard() {
    let scratch = Scratch::new();
    let mut files = String::new();
    for name in headers() {
        let file = format!("{}.c", name.replace(['/', '.'], "_"));
        scratch.write(&file, format!("#include <{name}>\n#include <{name}>\nint object;\n"));
        files += &format!(" {file}");
    }
    for standard in ["c89", "c99", "c11", "c17", "c23", "gnu89", "gnu17", "gnu23 -D_GNU_SOURCE"] {
        scratch.succeeds(&format!("lathe-cc -fsyntax-only -std={standard}{files}"));
    }
}

#[test]
fn a_program_holds_only_what_it_uses() {
    let scratch = Scratch::with("p.c", "#include <stdio.h>\nint main(int count) { return puts(\"text\") + count; }\n");
    scratch.succeeds("lathe-cc p.c");
    let program = String::from_utf8_lossy(&scratch.read("a.out")).into_owned();
    assert!(program.contains("puts\0"));
    for name in ["malloc", "vfprintf", "perror", "strerror", "pthread_create"] {
        assert!(!program.contains(&format!("{name}\0")), "the program holds {name}");
    }
}

#[test]
fn a_stripped_printf_program_is_at_most_20_kilobytes() {
    let text = "#include <stdio.h>\nint main(int count) { printf(\"%d %g\\n\", count, 0.5); }\n";
    let scratch = Scratch::with("p.c", text);
    scratch.succeeds("lathe-cc -O2 -s p.c");
    assert_eq!(scratch.succeeds("./a.out"), "1 0.5\n");
    let size = scratch.read("a.out").len();
    assert!(size <= 20_000, "it takes {size} bytes");
}

#[test]
fn a_program_may_define_the_names_that_the_library_does() {
    let text = "int puts(const char *);\nint write, isatty = 1;\nint putchar(int c) { return 7; }\n\
                int main(void) { puts(\"text\"); return putchar('x') + write; }\n";
    let scratch = Scratch::with("p.c", text);
    scratch.succeeds("lathe-cc -w p.c");
    let finished = scratch.run("./a.out");
    assert_eq!((finished.stdout.as_str(), finished.status.code()), ("text\n", Some(7)));
}

#[test]
fn an_object_made_with_glibc_headers_runs_as_it_does_on_glibc() {
    if lacks(&["gcc"]) {
        return;
    }
    let text = r#"
        #include <ctype.h>
        #include <stdio.h>
        int main(void) {
            int c;
            for (sscanf("-128", "%d", &c); c < 256; c++)
                printf("%d %d %d %d %d %d %d %d %d %d %d %d %d %d\n", isalnum(c), isalpha(c), isblank(c), iscntrl(c),
                       isdigit(c), isgraph(c), islower(c), isprint(c), ispunct(c), isspace(c), isupper(c), isxdigit(c),
                       tolower(c), toupper(c));
        }"#;
    let scratch = Scratch::with("p.c", text);
    for line in ["gcc -O2 -U_FORTIFY_SOURCE -std=gnu17 -c p.c", "gcc p.o -o theirs", "lathe-cc p.o -o ours"] {
        scratch.succeeds(line);
    }
    assert_eq!(scratch.succeeds("./ours"), scratch.succeeds("./theirs"));
}

#[test]
fn a_fortified_object_runs_until_it_overflows() {
    if lacks(&["gcc"]) {
        return;
    }
    let text = r#"
        #include <stdio.h>
        #include <string.h>
        int main(int count, char **arguments) {
            char copy[4], line[8];
            strcpy(copy, arguments[1]);
            sprintf(line, "%s%d", copy, count);
            printf("%s.", line);
        }"#;
    let scratch = Scratch::with("p.c", text);
    scratch.succeeds("gcc -O2 -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2 -c p.c");
    scratch.succeeds("lathe-cc p.o");
    assert_eq!(scratch.succeeds("./a.out abc"), "abc2.");
    assert!(scratch.run("./a.out abcd").stderr.contains("buffer overflow detected"));
}

#[path = "../../runtime/build/unicode.rs"]
mod unicode;

/// With `LATHE_COMMANDS`, this shows that a self-hosted Lathe makes the runtime that cargo's made.
#[test]
fn the_compiler_rebuilds_the_runtime_to_the_same_bytes() {
    use lathe_linker::archive::Archive;
    use rayon::prelude::*;

    let scratch = Scratch::with("unicode_tables.h", &unicode::tables());
    let runtime = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("runtime");
    let archives =
        [lathe_runtime::LIBRARY, lathe_runtime::METAL_LIBRARY, lathe_runtime::UNWINDER, lathe_runtime::HELPERS];
    let members = archives.map(|bytes| Archive::parse("", bytes).unwrap().members().unwrap()).concat();
    let mut built = Vec::from_iter(members.iter().map(|member| member.bytes));
    built.extend([lathe_runtime::START_OBJECT, lathe_runtime::METAL_START_OBJECT]);
    let patterns = ["libc/*/*.[cS]", "metal/*.[cS]", "unwinder/*.[cS]", "system/*.[cS]", "boot/start.S"];
    let root = glob::Pattern::escape(&runtime.to_string_lossy());
    let sources = Vec::from_iter(patterns.iter().flat_map(|it| glob::glob(&format!("{root}/{it}")).unwrap().flatten()));
    built.sort_unstable();
    built.dedup();
    assert!(sources.len() >= built.len());
    sources.par_iter().enumerate().for_each(|(number, source)| {
        let is_same_at = |level: &str| {
            let mut command = scratch.command(&format!(
                "lathe-cc -c {level} -w -nostdinc -isystem include -iquote libc/internal -include libc/internal/unwinding.h \
                -D_GNU_SOURCE -U__OPTIMIZE__ -fno-strict-aliasing -ffunction-sections -fdata-sections -iquote"
            ));
            command.arg(scratch.path("")).arg("-o").arg(scratch.path(&number.to_string()));
            crate::support::process::run_successfully(command.current_dir(&runtime).arg(source.strip_prefix(&runtime).unwrap())).unwrap();
            built.contains(&&scratch.read(&number.to_string())[..])
        };
        assert!(is_same_at("-O2") || is_same_at("-Os"), "{source:?}");
    });
}
