//! The C of `skeleton/`, cut to fit one scanner.
//!
//! Lines between `%if a !b`, perhaps `%else`, and `%end` are kept or dropped. `%include` brings in another file, and
//! `%insert` marks a place for generated text. The skeleton is written for a reentrant scanner: an ordinary one is the
//! same without the parameter `yyscanner` and the pointer `yyg`, since its state is in variables of the same names.

const FILES: [(&str, &str); 9] = [
    ("scanner.c", include_str!("skeleton/scanner.c")),
    ("header.h", include_str!("skeleton/header.h")),
    ("types.h", include_str!("skeleton/types.h")),
    ("state.h", include_str!("skeleton/state.h")),
    ("accessors.h", include_str!("skeleton/accessors.h")),
    ("buffers.c", include_str!("skeleton/buffers.c")),
    ("input.c", include_str!("skeleton/input.c")),
    ("match.c", include_str!("skeleton/match.c")),
    ("accessors.c", include_str!("skeleton/accessors.c")),
];

/// What an ordinary scanner has in place of a reentrant one's text.
const WITHOUT_SCANNER: [(&str, &str); 6] = [
    (", yyscan_t yyscanner)", ")"),
    ("(yyscan_t yyscanner)", "(void)"),
    (", yyscanner)", ")"),
    ("(yyscanner)", "()"),
    (", yyg)", ")"),
    ("yyg->", ""),
];

/// The lines of `file` that are kept, `%insert`s among them.
pub fn lines(file: &str, holds: &dyn Fn(&str) -> bool) -> Vec<&'static str> {
    let (_, text) = FILES.iter().find(|(name, _)| *name == file).expect("the skeleton has this file");
    let (mut kept, mut conditions) = (Vec::new(), Vec::new());
    for line in text.lines() {
        match line.split_once(' ').unwrap_or((line, "")) {
            ("%if", names) => conditions.push(
                names.split(' ').all(|name| name.strip_prefix('!').map_or_else(|| holds(name), |name| !holds(name))),
            ),
            ("%else", _) => conditions.last_mut().into_iter().for_each(|last| *last = !*last),
            ("%end", _) => drop(conditions.pop()),
            _ if conditions.contains(&false) => {}
            ("%include", inner) => kept.extend(lines(inner, holds)),
            _ => kept.push(line),
        }
    }
    kept
}

/// The line as an ordinary scanner has it, if it has.
pub fn without_scanner(line: &str) -> Option<String> {
    if !line.contains("yyscanner") && !line.contains("yyg") {
        return Some(line.to_owned());
    }
    let is_dropped = line.ends_with("(struct yyguts_t *) yyscanner;") || line.ends_with("(void) yyscanner;");
    (!is_dropped).then(|| WITHOUT_SCANNER.iter().fold(line.to_owned(), |line, (from, to)| line.replace(from, to)))
}
