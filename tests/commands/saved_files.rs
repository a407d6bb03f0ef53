//! However an editor saved a file, it gives the same object as a clean one.

use crate::scratch::Scratch;

const HEADER: &str = "#define TWICE(x) \\\n    ((x) + (x))\n// café \\\n continued\n";
const C: &str = "#include \"h.h\"\nconst int wide[] = L\"é\";\nconst char *s = \"a\\\nb\";\nint n = TWICE(__LINE__);\n";
const ASSEMBLY: &str = "# café\n.macro two x\n.byte \\x, \\x\n.endm\nf: two 1\n.ascii \"text\"\nret\n";
const WITH_MACROS: &str = "#include \"h.h\"\n.long TWICE(2), \\\n __LINE__\n";

pub type Saving = fn(&str) -> Vec<u8>;

pub const SAVINGS: [(&str, Saving); 10] = [
    ("a byte-order mark", |text| format!("\u{feff}{text}").into()),
    ("UTF-16LE", |text| {
        format!("\u{feff}{text}").replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect()
    }),
    ("UTF-16BE, unmarked", |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
    ("Latin-1", |text| text.chars().map(|character| character as u8).collect()),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("no last newline", |text| text.trim_end().into()),
    ("Ctrl-Z", |text| format!("{text}\x1a").into()),
    ("form feeds", |text| format!("\x0c{text}\x0c\n").into()),
    ("spaces after a backslash", |text| text.replace("\\\n", "\\ \t\n").into()),
];

#[test]
fn every_way_of_saving_gives_the_same_object() {
    let scratch = Scratch::new();
    for (name, text) in [("p.c", C), ("p.s", ASSEMBLY), ("p.S", WITH_MACROS)] {
        let build = |save: Saving| {
            scratch.write("h.h", save(HEADER));
            scratch.write(name, save(text));
            scratch.succeeds(&format!("lathe-cc -c {name}"));
            scratch.read("p.o")
        };
        let clean = build(|text| text.into());
        for (way, save) in SAVINGS {
            assert!(build(save) == clean, "{name} with {way}");
        }
    }
}

#[test]
fn a_narrow_string_keeps_the_bytes_of_its_file() {
    let scratch = Scratch::new();
    scratch.write("p.c", b"int main(void) { return sizeof \"\xe9\" == 2 && *\"\xe9\" == '\\xe9' ? 7 : 1; }");
    assert_eq!(scratch.status("lathe run p.c"), Some(7));
}

#[test]
fn a_path_may_hold_spaces_and_accents() {
    let scratch = Scratch::with("mes données/en-tête é.h", "#define VALUE 7\n");
    let sources = ["mes données/début 1.c", "mes données/où.S"];
    scratch.write(sources[0], "#include \"en-tête é.h\"\nextern int n;\nint main(void) { return n + VALUE; }");
    scratch.write(sources[1], "#include \"en-tête é.h\"\n.data\n.globl n\nn: .long VALUE\n");
    assert!(scratch.command("lathe-cc -o p").args(sources).status().unwrap().success());
    assert_eq!(scratch.status("./p"), Some(14));
}
