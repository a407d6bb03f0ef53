//! The IR's text form reads back as what was printed.

use lathe_ir::text::{parse, print_module};

use crate::scratch::Scratch;

#[test]
fn the_text_of_every_language_test_parses_back() {
    let scratch = Scratch::new();
    let sources = glob::glob(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/programs/language/*.c")).unwrap();
    let mut count = 0;
    for source in sources.map(Result::unwrap) {
        for level in ["-O0", "-O2"] {
            let code = String::from_utf8_lossy(&std::fs::read(&source).unwrap()).into_owned();
            let flags = code.lines().find_map(|line| line.strip_prefix("// flags:")).unwrap_or_default();
            let flags: String = flags.split(' ').filter(|it| it.starts_with('-')).flat_map(|it| [it, " "]).collect();
            let mut command = scratch.command(&format!("lathe-cc -w {level} {flags} --emit-ir -o p.ir"));
            assert!(command.arg(&source).status().unwrap().success(), "{source:?}");
            let text = scratch.text("p.ir");
            let module = parse(&text).unwrap_or_else(|error| panic!("{source:?} {level}: {error:?}"));
            let again = print_module(&module);
            assert!(again == text, "{source:?} {level}: {:?}", text.lines().zip(again.lines()).find(|it| it.0 != it.1));
            count += 1;
        }
    }
    assert!(count > 0);
}
