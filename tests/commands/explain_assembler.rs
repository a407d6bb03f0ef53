//! `pass1` and `pass2` of `lathe explain`, and the listing. They are held to the object, Intel's manual and GNU `as`.

use std::collections::BTreeMap;

use goblin::elf::{Elf, section_header};
use serde_json::{Value, json};

use crate::explain::{SUM, column, part};
use crate::scratch::{HELLO, Scratch, lacks};

const FIELDS: [&str; 8] = ["prefix", "rex", "vex", "opcode", "modrm", "sib", "displacement", "immediate"];
const SAMPLES: [&str; 6] = [
    include_str!("samples/data.s"),
    include_str!("samples/floating.s"),
    include_str!("samples/frames.s"),
    include_str!("samples/integers.s"),
    include_str!("samples/macros.s"),
    include_str!("samples/symbols.s"),
];
const TWO_FUNCTIONS: &str = "int one(void) {\nreturn 1; }\nint main(void) {\nreturn one() + 1; }\n";

fn stage(scratch: &Scratch, name: &str, arguments: &str) -> Value {
    let text = scratch.succeeds(&format!("lathe explain {arguments} --stage {name} --format json"));
    serde_json::from_str::<Value>(&text).unwrap()[name].take()
}

fn rows<'a>(stage: &'a Value, title: &str) -> &'a [Value] {
    let found = stage.as_array().unwrap().iter().find(|part| part["title"] == title);
    found.map_or(&[], |part| part["rows"].as_array().unwrap())
}

/// Each row as its cells under `keys`, with a bar between.
fn lines(rows: &[Value], keys: &[&str]) -> Vec<String> {
    let text = |cell: &Value| cell.as_str().map_or_else(|| cell.to_string().replace("null", ""), String::from);
    rows.iter().map(|row| Vec::from_iter(keys.iter().map(|key| text(&row[key]))).join("|")).collect()
}

/// The sections that the rows add up to, which must leave no gap.
fn shown_sections(pass2: &Value) -> BTreeMap<String, Vec<u8>> {
    let mut rows = [rows(pass2, "Instructions"), rows(pass2, "Data")].concat();
    rows.sort_by_key(|row| row["address"].as_u64());
    let mut sections = BTreeMap::<String, Vec<u8>>::new();
    for row in rows {
        let digits = FIELDS.iter().chain(&["bytes"]).filter_map(|key| row[key].as_str()).flat_map(|it| it.split(' '));
        let bytes: Vec<u8> = digits.map(|pair| u8::from_str_radix(pair, 16).unwrap()).collect();
        let section = sections.entry(row["section"].as_str().unwrap().into()).or_default();
        assert_eq!(row["address"], section.len(), "{row}");
        section.extend(bytes.repeat(row["times"].as_u64().unwrap_or(1) as usize));
    }
    sections
}

#[track_caller]
fn assert_shows_the_object(scratch: &Scratch, arguments: &str) {
    scratch.succeeds(&format!("lathe-cc -c {arguments} -o p.o"));
    let bytes = scratch.read("p.o");
    let elf = Elf::parse(&bytes).unwrap();
    let name = |index: usize| &elf.shdr_strtab[elf.section_headers[index].sh_name];
    let mut relocations = Vec::new();
    for (index, entries) in &elf.shdr_relocs {
        relocations.extend(entries.iter().map(|it| {
            let (section, symbol) =
                (name(elf.section_headers[*index].sh_info as usize), elf.syms.get(it.r_sym).unwrap());
            let is_section = symbol.st_type() == goblin::elf::sym::STT_SECTION;
            let symbol = if is_section { name(symbol.st_shndx) } else { &elf.strtab[symbol.st_name] };
            let kind = goblin::elf::reloc::r_to_str(it.r_type, elf.header.e_machine);
            format!("{section}|{}|R_{kind}|{symbol}|{}", it.r_offset, it.r_addend.unwrap())
        }));
    }
    for (input, needed_flags) in [(arguments, 0), ("p.o", u64::from(section_header::SHF_ALLOC))] {
        use section_header::{SHT_GROUP, SHT_NOBITS, SHT_RELA, SHT_STRTAB, SHT_SYMTAB};
        let stored = elf.section_headers.iter().enumerate().filter(|(_, header)| {
            let has_contents = ![SHT_GROUP, SHT_NOBITS, SHT_RELA, SHT_STRTAB, SHT_SYMTAB].contains(&header.sh_type);
            has_contents && header.sh_size > 0 && header.sh_flags & needed_flags == needed_flags
        });
        let stored: BTreeMap<_, _> =
            stored.map(|(index, header)| (name(index).into(), bytes[header.file_range().unwrap()].to_vec())).collect();
        let pass2 = stage(scratch, "pass2", input);
        assert_eq!(shown_sections(&pass2), stored, "{input}");
        let expected = relocations.iter().filter(|it| stored.contains_key(it.split('|').next().unwrap()));
        let shown = lines(rows(&pass2, "Relocations"), &["section", "offset", "type", "symbol", "addend"]);
        assert_eq!(shown, Vec::from_iter(expected.cloned()), "{input}");
    }
}

#[test]
fn the_bytes_and_relocations_are_the_objects() {
    let tables = "static int zeros[99]; int some[99] = {1}; const char *name = \"n\"; _Thread_local int own;
        int pick(int n) { switch (n) { case 0: return own; case 1: return zeros[own]++; case 2: return *name;
        case 3: return some[own]; case 4: __asm__(\"1: pause; jc 1b\"); } return n * 1.5; }";
    for (source, level) in [SUM, tables].iter().flat_map(|source| [(source, "-O0"), (source, "-O2")]) {
        assert_shows_the_object(&Scratch::with("p.c", source), &format!("p.c {level}"));
    }
    for sample in SAMPLES {
        assert_shows_the_object(&Scratch::with("p.s", sample), "p.s");
    }
}

#[test]
fn instructions_divide_as_in_intels_manual() {
    let cases = [
        ("ret", "|||c3||||"),
        ("movq %rsp, %rbp", "|48||89|e5|||"),
        ("lock addw $0x1234, 8(%r8,%rcx,4)", "66 f0|41||81|44|88|08|34 12"),
        ("movl $1, 16(%rip)", "|||c7|05||10 00 00 00|01 00 00 00"),
        ("pshufb %xmm1, %xmm2", "66|||0f 38 00|d1|||"),
        ("vaddps %ymm1, %ymm2, %ymm3", "||c5 ec|58|d9|||"),
        ("vblendvps %xmm4, (%rax), %xmm2, %xmm1", "||c4 e3 69|4a|08|||40"),
        ("shll %eax", "|||d1|e0|||"),
        ("enter $16, $0", "|||c8||||10 00 00"),
        ("jne .", "|||75|||fe|"),
        ("call .", "|||e8|||fb ff ff ff|"),
        ("syscall", "|||0f 05||||"),
    ];
    let pass2 = stage(&Scratch::with("p.s", &cases.map(|case| case.0).join("\n")), "pass2", "p.s");
    assert_eq!(lines(rows(&pass2, "Instructions"), &FIELDS), cases.map(|case| case.1));
    let keys = ["rex_or_vex", "mod", "reg", "rm", "scale", "index", "base"];
    let bits = [
        "W=1 R=0 X=0 B=0|11 register|100 rsp|101 rbp|||",
        "W=0 R=0 X=0 B=1|01 memory+disp8|000 opcode /0|100 SIB|10 ×4|001 rcx|000 r8",
        "|00 memory|000 opcode /0|101 rip+disp32|||",
        "|11 register|010 xmm2|001 xmm1|||",
        "W=0 R=0 X=0 B=0 map=1 vvvv=2 L=1 pp=0|11 register|011 ymm3|001 ymm1|||",
        "W=0 R=0 X=0 B=0 map=3 vvvv=2 L=0 pp=1|00 memory|001 xmm1|000 rax|||",
        "|11 register|100 opcode /4|000 eax|||",
    ];
    assert_eq!(lines(rows(&pass2, "Inside REX, VEX, ModRM and SIB"), &keys), bits);
}

#[test]
fn one_jumps_growth_makes_the_next_grow() {
    // The first two jumps go exactly 127 bytes while the jump that they pass over is short.
    let text = "jmp a\n.zero 100\njmp b\n.zero 25\na: .zero 50\nje c\n.zero 50\nb: .zero 78\nc: ret\n";
    let pass1 = stage(&Scratch::with("p.s", text), "pass1", "p.s");
    let rounds = part(&pass1, "Branch growth")["steps"].as_array().unwrap();
    let sizes: Value = rounds.iter().map(|round| column(&round["rows"], "size")).collect();
    assert_eq!(sizes, json!([[2, 2, 2], [2, 2, 6], [2, 5, 6], [5, 5, 6], [5, 5, 6]]));
    for (round, row, distance) in [(1, 2, 128), (2, 1, 131), (3, 0, 130)] {
        let row = &rounds[round]["rows"][row];
        assert_eq!(row["why"], format!("a distance of {distance} is outside -128 to 127"));
        assert_eq!(row["mark"], "changed");
    }
}

#[test]
fn pass_one_counts_and_pass_two_fills_in() {
    let text =
        ".macro save r\npush \\r\n.endm\nf: save %r8 # why\njmp 1f\ncall g\n1: ret\n.data\nv: .long end - v\nend:";
    let scratch = Scratch::with("p.s", text);
    let (pass1, pass2) = (stage(&scratch, "pass1", "p.s"), stage(&scratch, "pass2", "p.s"));
    assert_eq!(lines(rows(&pass1, "Macro expansion"), &["use", "becomes", "line"]), ["save %r8|push %r8|4"]);
    let counter = lines(rows(&pass1, "Location counter"), &["section", "address", "size", "statement"]);
    let code = [".text|0||f:", ".text|0||save %r8", ".text|0|2|> push %r8", ".text|2|2|jmp 1f", ".text|4|5|call g"];
    assert_eq!(counter[1..6], code);
    assert_eq!(counter[8..], [".data|0||.data", ".data|0||v:", ".data|0|4|.long end - v", ".data|4||end:"]);
    let symbols = lines(rows(&pass1, "Symbol table"), &["symbol", "section", "value", "binding"]);
    assert_eq!(symbols, ["f|.text|0|local", "g|undefined||global", "v|.data|0|local", "end|.data|4|local"]);
    let forward =
        ["1f|defined later, at .text+0x9", "g|not defined here: left to the linker", "end|defined later, at .data+0x4"];
    assert_eq!(lines(rows(&pass1, "Forward references"), &["symbol", "outcome"]), forward);
    let filled = lines(rows(&pass2, "Filled in by the assembler"), &["offset", "value", "how", "line"]);
    assert_eq!(filled, ["3|5|target 0x9 - next instruction 0x4|5", "0|4||9"]);
}

#[test]
fn preprocessed_assembly_keeps_its_own_lines() {
    let scratch = Scratch::with("p.S", "#include \"n.h\"\n\nf: movb $N, %al\n");
    scratch.write("n.h", "#define N 7\nnop\n");
    let pass2 = stage(&scratch, "pass2", "p.S");
    assert_eq!(lines(rows(&pass2, "Instructions"), &["opcode", "immediate", "line"]), ["90||", "b0|07|3"]);
    assert_eq!(
        lines(rows(&stage(&scratch, "preprocess", "p.S"), "Replacements, in order"), &["macro", "becomes"]),
        ["N|7"]
    );
    scratch.fails("lathe explain p.S --stage tokens", &["p.S does not go through the stage 'tokens'"]);
}

#[test]
fn a_function_is_chosen_in_every_kind_of_input() {
    let scratch = Scratch::with("p.c", TWO_FUNCTIONS);
    for line in ["lathe-cc -S p.c", "lathe-cc -c p.c", "lathe-cc p.c -o p"] {
        scratch.succeeds(line);
    }
    let opcodes =
        |input| lines(rows(&stage(&scratch, "pass2", &format!("{input} --function one")), "Instructions"), &["opcode"]);
    assert!(opcodes("p.c").contains(&"c3".into()) && !opcodes("p.c").contains(&"e8".into()));
    for input in ["p.s", "p.o", "p"] {
        assert_eq!(opcodes(input), opcodes("p.c"));
        scratch.fails(&format!("lathe explain {input} --function two"), &[input, "defines no function named 'two'"]);
    }
    let counter = stage(&scratch, "pass1", "p.c --function main");
    let lines: Vec<_> = rows(&counter, "Location counter").iter().filter_map(|row| row["line"].as_u64()).collect();
    assert!(lines.contains(&4) && lines.iter().all(|&line| line >= 3), "{lines:?}");
    scratch.fails("lathe explain p.o --stage pass1", &["p.o does not go through the stage 'pass1'"]);
}

#[test]
fn an_executables_runtime_is_folded_away() {
    let scratch = Scratch::with("p.c", TWO_FUNCTIONS);
    scratch.succeeds("lathe-cc p.c -o p");
    let shown = |arguments, key| {
        let mut cells = lines(rows(&stage(&scratch, "pass2", arguments), "Instructions"), &[key]);
        cells.retain(|cell| !cell.is_empty());
        cells
    };
    assert_eq!(shown("p", "label"), ["one", "main"]);
    assert!(shown("p", "refers_to").contains(&"one".into()));
    assert!(shown("p --runtime", "label").contains(&"_start".into()));
}

#[test]
fn a_damaged_object_is_named_or_shown() {
    let scratch = Scratch::with("p.c", HELLO);
    scratch.succeeds("lathe-cc -c p.c");
    let (object, mut random) = (scratch.read("p.o"), fastrand::Rng::with_seed(5));
    scratch.write("bad.o", &object[..object.len() / 2]);
    scratch.fails("lathe explain bad.o", &["bad.o: the file is damaged"]);
    for _ in 0..150 {
        let mut damaged = object.clone();
        (0..6).for_each(|_| damaged[random.usize(..object.len())] = [0xff, random.u8(..)][random.usize(..2)]);
        scratch.write("bad.o", damaged);
        let finished = scratch.run("lathe explain bad.o --stage pass2");
        let is_named = finished.status.code() == Some(1) && finished.stderr.contains("bad.o: ");
        assert!(finished.status.success() || is_named, "{}", finished.stderr);
    }
}

const LISTED: &str = "# comment\n.macro two x\nnop\npushq \\x\n.endm\n.globl f\nf:\tmovabsq $1, %rax\ntwo %rbx\n.rept 2\nnop\n\
    .endr\ncall g; ret\n.if 0\nnop\n.endif\nN = 5\n.data\nv: .fill 40, 1, 7\n.bss\nb: .zero 10\n.comm c, 8, 4\n";

#[test]
fn the_listing_has_addresses_and_bytes() {
    let scratch = Scratch::with("p.s", LISTED);
    let listing = scratch.succeeds("lathe-as -al p.s -o listed.o");
    assert!(listing.contains("\n   7 0000 48B80100 \tf:\tmovabsq $1, %rax\n   7      00000000 \n"), "{listing}");
    assert_eq!(scratch.succeeds("lathe-as -al=p.lst p.s"), "");
    assert_eq!(scratch.text("p.lst"), listing);
    scratch.succeeds("lathe-as p.s -o plain.o");
    scratch.assert_same("listed.o", "plain.o");
    scratch.fails("lathe-as -al=p.s p.s", &["p.s"]);
    assert_eq!(scratch.text("p.s"), LISTED);
    scratch.fails("lathe-as -am p.s", &["-am"]);
}

#[test]
fn the_listing_is_that_of_gnu_as() {
    if lacks(&["as"]) {
        return;
    }
    for text in [LISTED, "nop\n"] {
        let scratch = Scratch::with("p.s", text);
        for flag in ["-aln", "-asn", "-alsn", "-an"] {
            let [ours, theirs] = ["lathe-as", "as"].map(|command| scratch.succeeds(&format!("{command} {flag} p.s")));
            assert_eq!(ours, theirs, "{flag}");
        }
    }
}
