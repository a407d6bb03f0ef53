//! Writes the scanner and its header: the skeleton, with the tables and the user's code at its `%insert`s.

use lathe_source::SourceMap;

use super::automaton::Cut;
use super::specification::{Code, Specification};
use super::{Scanner, code, skeleton};
use crate::c_text::comment;
use crate::regular::Pattern;
use crate::template::{Filling, Output};

/// What the linker sees, and so what a prefix renames, besides the accessors.
const FUNCTIONS: &str = "yylex yyrestart yy_create_buffer yy_delete_buffer yy_flush_buffer yy_switch_to_buffer \
    yypush_buffer_state yypop_buffer_state yy_scan_buffer yy_scan_bytes yy_scan_string yyalloc yyrealloc yyfree \
    yylex_init yylex_init_extra yylex_destroy";
const VARIABLES: &str = "yyin yyout yytext yyleng yylineno yy_flex_debug";

/// The functions `yyget_NAME` and `yyset_NAME`.
struct Accessor {
    name: &'static str,
    c_type: &'static str,
    variable: &'static str,
    /// The options without which there is no such variable.
    needs: &'static [&'static str],
}

const ACCESSORS: [Accessor; 10] = [
    Accessor { name: "in", c_type: "FILE *", variable: "yyin", needs: &[] },
    Accessor { name: "out", c_type: "FILE *", variable: "yyout", needs: &[] },
    Accessor { name: "text", c_type: "char *", variable: "yytext", needs: &[] },
    Accessor { name: "leng", c_type: "int ", variable: "yyleng", needs: &[] },
    Accessor { name: "lineno", c_type: "int ", variable: "yylineno", needs: &[] },
    Accessor { name: "debug", c_type: "int ", variable: "yy_flex_debug", needs: &[] },
    Accessor { name: "column", c_type: "int ", variable: "yycolumn", needs: &["reentrant"] },
    Accessor { name: "extra", c_type: "YY_EXTRA_TYPE ", variable: "yyextra", needs: &["reentrant"] },
    Accessor { name: "lval", c_type: "YYSTYPE *", variable: "yylval", needs: &["reentrant", "bison-bridge"] },
    Accessor { name: "lloc", c_type: "YYLTYPE *", variable: "yylloc", needs: &["reentrant", "bison-locations"] },
];

impl Scanner {
    pub fn source(&self, sources: &SourceMap) -> Vec<u8> {
        Writer { scanner: self, sources, is_header: false }.write("scanner.c", &self.options.outfile())
    }

    /// `name` is the header's own.
    pub fn header(&self, sources: &SourceMap, name: &str) -> Vec<u8> {
        Writer { scanner: self, sources, is_header: true }.write("header.h", name)
    }

    /// Whether the skeleton's `%if name` holds.
    fn has(&self, name: &str) -> bool {
        let specification = &self.specification;
        match name {
            "reject" => specification.uses_reject,
            "yymore" => specification.uses_yymore,
            "unput" => self.options.has("unput") || (self.has("array") && self.has("yymore")),
            "anchors" => specification.rules.iter().any(|rule| rule.expression.begins_line),
            "backs-up" => !self.automaton.backing_states().is_empty(),
            "splits" => self.automaton.cuts.iter().any(|cut| matches!(cut, Some(Cut::Search { .. }))),
            "trail" => self.has("reject") || self.has("splits"),
            _ => self.options.has(name),
        }
    }

    /// The arrays of the scanner: each one's name, meaning and numbers.
    pub(super) fn tables(&self, sources: &SourceMap) -> Vec<(&'static str, &'static str, Vec<usize>)> {
        let (automaton, packed) = (&self.automaton, &self.packed);
        let classes = (0..=0xff).map(|byte| if byte == 0 { 0 } else { automaton.class_of(byte) });
        let firsts = automaton.accepts.iter().map(|rules| rules.first().map_or(0, |&rule| rule as usize));
        let mut tables = vec![("yy_classes", "The class of each byte.", classes.collect())];
        tables.push(if self.has("anchors") {
            ("yy_first_state", "For each start condition: within a line, and at its start.", automaton.starts.concat())
        } else {
            ("yy_first_state", "For each start condition.", automaton.starts.iter().map(|pair| pair[0]).collect())
        });
        if !self.has("reject") || self.has("splits") {
            tables.push(("yy_accept", "The rule that has matched in each state, or 0.", firsts.collect()));
        }
        if self.has("reject") {
            let (mut starts, mut choices) = (Vec::new(), vec![0]);
            for rules in &automaton.accepts {
                starts.push(if rules.is_empty() { 0 } else { choices.len() });
                choices.extend(rules.iter().map(|&rule| rule as usize).chain((!rules.is_empty()).then_some(0)));
            }
            tables.push(("yy_first_choice", "Where each state's list starts in yy_choices.", starts));
            tables.push(("yy_choices", "Lists of the rules that have matched, each ended by 0.", choices));
        }
        if self.has("debug") {
            let lines = self.specification.rules.iter().map(|rule| self.place(sources, rule.written.start).1 as usize);
            tables.push(("yy_rule_line", "The line of each rule.", [0].into_iter().chain(lines).chain([0]).collect()));
        }
        if self.has("full") {
            let moves = automaton.rows.iter().flatten().map(|&to| to as usize);
            tables.push(("yy_next", "The next state, by state and class.", moves.collect()));
        } else {
            tables.extend([
                ("yy_base", "Where each state's row starts in yy_next and yy_check.", packed.base.clone()),
                ("yy_default", "The state that has the moves which are not in the row.", packed.default.clone()),
                ("yy_next", "The next state, or 0 if there is none.", packed.next.clone()),
                ("yy_check", "The state that each slot belongs to.", packed.check.clone()),
            ]);
        }
        tables
    }

    fn place<'a>(&self, sources: &'a SourceMap, at: usize) -> (&'a str, u32) {
        sources.file_and_line(self.specification.start.offset(at)).unwrap_or_default()
    }
}

/// The C type that holds all of `numbers`, and its size.
pub fn element_type(numbers: &[usize]) -> (&'static str, usize) {
    match numbers.iter().max() {
        None | Some(..0x100) => ("unsigned char", 1),
        Some(..0x10000) => ("unsigned short", 2),
        Some(_) => ("unsigned", 4),
    }
}

struct Writer<'a> {
    scanner: &'a Scanner,
    sources: &'a SourceMap,
    /// A header has the prefixed names themselves, where the scanner has macros for them.
    is_header: bool,
}

impl Filling for Writer<'_> {
    /// A condition is a list of names, which must all hold but for those after `!`.
    fn holds(&self, condition: &str) -> bool {
        condition.split(' ').all(|name| self.scanner.has(name.trim_start_matches('!')) != name.starts_with('!'))
    }

    fn words(&self, name: &str) -> String {
        let when = |option, text| if self.scanner.has(option) { text } else { "" };
        match name {
            "prefix" => self.scanner.options.prefix.clone(),
            "debug" => u8::from(self.scanner.has("debug")).to_string(),
            "storage" => if self.scanner.has("reentrant") { "    " } else { "static " }.to_owned(),
            "parameters" => {
                let value = when("bison-bridge", "YYSTYPE *yylval_param, ");
                let location = when("bison-locations", "YYLTYPE *yylloc_param, ");
                self.adapted(&format!("({value}{location}yyscan_t yyscanner)"))
            }
            _ => unreachable!("the skeleton has no words {name}"),
        }
    }

    fn insert(&self, name: &str, output: &mut Output) {
        let (specification, options) = (&self.scanner.specification, &self.scanner.options);
        match name {
            "top" => {
                for (name, text) in options.macros.iter().map(|text| text.split_once('=').unwrap_or((text, "1"))) {
                    output.line(format!("#define {name} {text}"));
                }
                self.copy(&specification.top, output);
            }
            "renamings" if options.prefix == "yy" => {}
            "renamings" => {
                for name in self.external_names() {
                    output.line(format!("#ifndef {name}\n#define {name} {}{}\n#endif", options.prefix, &name[2..]));
                }
            }
            "conditions" => {
                for (number, condition) in specification.conditions.iter().enumerate() {
                    output.line(format!("#define {} {number}", condition.name));
                }
            }
            "extra-type" => {
                options.extra_type.iter().for_each(|c_type| output.line(format!("#define YY_EXTRA_TYPE {c_type}")));
            }
            "tables" => self.tables(output),
            "definitions" => self.copy(&specification.prologue, output),
            "locals" => self.copy(&specification.locals, output),
            "trailing-contexts" => self.trailing_contexts(output),
            "actions" => self.actions(output),
            "accessor-declarations" => self.accessors(false, output),
            "accessors" => self.accessors(true, output),
            "epilogue" => self.copy(std::slice::from_ref(&specification.epilogue), output),
            file => output.expand(&self.adapted(skeleton::file(file)), self),
        }
    }
}

impl Writer<'_> {
    fn write(&self, skeleton: &str, name: &str) -> Vec<u8> {
        let mut output = Output::new(name, self.scanner.has("line").then_some(self.sources));
        self.insert(skeleton, &mut output);
        output.bytes
    }

    /// Fits text that is in the form of the skeleton's to this kind of scanner, and to a header.
    fn adapted(&self, text: &str) -> String {
        let text = if self.scanner.has("reentrant") { text.to_owned() } else { skeleton::without_scanner(text) };
        if !self.is_header {
            return text;
        }
        let names = self.external_names();
        let renamed = |token: &[u8]| match String::from_utf8_lossy(token).into_owned() {
            name if names.contains(&name) => [&self.scanner.options.prefix, &name[2..]].concat(),
            other => other,
        };
        let line = |line: &str| {
            if line.starts_with('%') { line.to_owned() } else { code::tokens(line.as_bytes()).map(renamed).collect() }
        };
        text.split_inclusive('\n').map(line).collect()
    }

    fn external_names(&self) -> Vec<String> {
        let variables = VARIABLES.split(' ').filter(|_| !self.scanner.has("reentrant"));
        let names = FUNCTIONS.split(' ').chain(variables).chain(self.scanner.has("yywrap").then_some("yywrap"));
        let accessors = ACCESSORS.iter().flat_map(|it| [format!("yyget_{}", it.name), format!("yyset_{}", it.name)]);
        names.map(str::to_owned).chain(accessors).collect()
    }

    /// Copies the user's code, at its own lines and columns.
    fn copy(&self, pieces: &[Code], output: &mut Output) {
        let Specification { text, start, .. } = &self.scanner.specification;
        for run in pieces.chunk_by(|one, next| one.end == next.start) {
            let (first, code) = (run[0].start, &text[run[0].start..run[run.len() - 1].end]);
            let before = text[..first].rsplit(|&byte| byte == b'\n').next().filter(|_| !code.starts_with(b"\n"));
            let margin = before.unwrap_or_default().iter().map(|&byte| if byte == b'\t' { byte } else { b' ' });
            // A last backslash must not take the next line.
            let code = code.trim_ascii_end();
            let guard = code.ends_with(b"\\").then_some(b'\n');
            if !code.is_empty() {
                output.code(&Vec::from_iter(margin.chain(code.iter().copied()).chain(guard)), start.offset(first));
            }
        }
    }

    fn tables(&self, output: &mut Output) {
        let automaton = &self.scanner.automaton;
        let (nul_class, dead_end) = (automaton.class_of(0), automaton.first_dead_end);
        output.line(format!("#define YY_NUM_RULES {}", self.scanner.specification.rules.len() + 1));
        output.line(format!("#define YY_NUL_CLASS {nul_class} /* Of a null byte in the text. */"));
        output.line(format!("#define YY_FIRST_DEAD_END {dead_end} /* States from here on have no move. */"));
        for (name, meaning, numbers) in self.scanner.tables(self.sources) {
            let c_type = element_type(&numbers).0;
            output.line(format!("\n/* {meaning} */"));
            if name == "yy_next" && self.scanner.has("full") {
                // A row whose length is a power of two is found by a shift.
                let width = automaton.classes.len();
                output.line(format!("static const {c_type} {name}[][{}] = {{", width.next_power_of_two()));
                for row in numbers.chunks(width) {
                    output.line("  {");
                    output.list(row);
                    output.line("  },");
                }
            } else {
                output.line(format!("static const {c_type} {name}[{}] = {{", numbers.len()));
                output.list(&numbers);
            }
            output.line("};");
        }
        output.line("");
    }

    fn trailing_contexts(&self, output: &mut Output) {
        let cuts = &self.scanner.automaton.cuts;
        if cuts.iter().all(Option::is_none) {
            return;
        }
        output.line("\n        /* Trailing context is not part of the token. */\n        switch (yy_act) {");
        for (index, cut) in cuts.iter().enumerate() {
            let end = match cut {
                None => continue,
                Some(Cut::HeadLength(length)) => format!("yy_bp + {length}"),
                Some(Cut::TailLength(length)) => format!("yy_cp - {length}"),
                Some(Cut::Search { head, tail }) => format!("yy_split(yy_bp, yy_cp, {head}, {tail}, yyscanner)"),
            };
            output.line(self.adapted(&format!("        case {}: yy_cp = {end}; break;", index + 1)));
        }
        output.line("        default: break;\n        }");
    }

    fn actions(&self, output: &mut Output) {
        let specification = &self.scanner.specification;
        let mut rules = specification.rules.iter().enumerate().peekable();
        for (number, action) in specification.actions.iter().enumerate() {
            let (mut has_token, mut has_newline) = (false, false);
            while let Some((index, rule)) = rules.next_if(|(_, rule)| rule.action == number) {
                let shown = pattern_comment(&specification.text[rule.written.clone()]);
                output.line(format!("        case {}: {shown}", index + 1));
                (has_token, has_newline) = (true, has_newline || can_hold_newline(&rule.expression.head));
            }
            for condition in specification.conditions.iter().filter(|it| it.end_action == Some(number)) {
                output.line(format!("        case YY_STATE_EOF({}):", condition.name));
            }
            if has_newline && self.scanner.has("yylineno") {
                output.line("            YY_COUNT_LINES");
            }
            output.line(if has_token { "            YY_USER_ACTION {" } else { "            {" });
            self.copy(std::slice::from_ref(&action.code), output);
            output.line("            }\n            YY_BREAK");
            self.copy(&action.following, output);
        }
    }

    fn accessors(&self, with_bodies: bool, output: &mut Output) {
        let scanner = self.scanner;
        for Accessor { name, c_type, variable, .. } in
            ACCESSORS.iter().filter(|it| it.needs.iter().all(|it| scanner.has(it)))
        {
            // A reentrant scanner keeps these in its buffer.
            let needs_buffer = scanner.has("reentrant") && matches!(*name, "lineno" | "column");
            let value = if needs_buffer { format!("YY_CURRENT_BUFFER ? {variable} : 0") } else { variable.to_string() };
            let preparation = if needs_buffer { "yy_need_buffer(yyscanner);\n    " } else { "" };
            let getter = (format!("{c_type}yyget_{name}(yyscan_t yyscanner)"), format!("return {value};"));
            let setter = (
                format!("void yyset_{name}({c_type}yy_value, yyscan_t yyscanner)"),
                format!("{preparation}{variable} = yy_value;"),
            );
            let has_setter = !matches!(*name, "text" | "leng") && scanner.has(&format!("yyset_{name}"));
            let getter = scanner.has(&format!("yyget_{name}")).then_some(getter);
            for (head, body) in getter.into_iter().chain(has_setter.then_some(setter)) {
                let guts = "struct yyguts_t *yyg = (struct yyguts_t *) yyscanner;";
                let text = if with_bodies { format!("\n{head}\n{{\n    {guts}\n    {body}\n}}") } else { head + ";" };
                output.line(self.adapted(&text));
            }
        }
    }
}

fn can_hold_newline(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Set(set) => set.contains(b'\n'.into()),
        _ => pattern.parts().iter().any(can_hold_newline),
    }
}

fn pattern_comment(pattern: &[u8]) -> String {
    comment(&String::from_iter(
        pattern.iter().map(|&byte| if byte.is_ascii_graphic() { char::from(byte) } else { ' ' }),
    ))
}
