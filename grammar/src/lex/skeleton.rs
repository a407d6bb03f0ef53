//! The C of `skeleton/`, in the form that [`crate::template`] fills in.
//!
//! It is written for a reentrant scanner. An ordinary one is the same without the parameter `yyscanner` and the pointer
//! `yyg`, since its state is in variables that have the names of the members.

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

pub fn file(name: &str) -> &'static str {
    FILES.iter().find(|file| file.0 == name).expect("the skeleton has this file").1
}

/// `text` as an ordinary scanner has it.
pub fn without_scanner(text: &str) -> String {
    let is_dropped =
        |line: &str| line.ends_with("(struct yyguts_t *) yyscanner;\n") || line.ends_with("(void) yyscanner;\n");
    let kept = String::from_iter(text.split_inclusive('\n').filter(|line| !is_dropped(line)));
    WITHOUT_SCANNER.iter().fold(kept, |text, (from, to)| text.replace(from, to))
}
