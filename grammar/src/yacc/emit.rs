//! Writes the parser and its header: what the conditions, words and blocks of the skeleton stand for.
//!
//! Every name in the skeleton starts with `yy` or `YY`, because any other could be a token's macro.

use lathe_source::SourceMap;
use rustc_hash::FxHashSet;

use super::OutputFile;
use super::actions::Translated;
use super::language::{Language, rule_text};
use super::machine::Machine;
use super::packing::pack;
use super::settings::{Messages, Purity, Settings, Switch, ValueType};
use super::specification::{Parameter, Place, Specification};
use super::symbols::{END, UNDEFINED};
use crate::c_text::{comment, is_c_name, quote, unquote};
use crate::template::{Filling, Output};

const INTERFACE: &str = include_str!("skeleton/interface.h");
const PARSER: &str = concat!(
    include_str!("skeleton/declarations.c"),
    include_str!("skeleton/symbols.c"),
    include_str!("skeleton/messages.c"),
    include_str!("skeleton/parser.c"),
);
const BANNER: &str = "/* Made by lathe-yacc. Edit the grammar, not this file. */";

pub struct Emitter<'a> {
    pub sources: &'a SourceMap,
    pub specification: &'a Specification<'a>,
    pub settings: &'a Settings,
    pub language: &'a Language<'a>,
    pub machine: &'a Machine,
}

impl Filling for Emitter<'_> {
    fn holds(&self, condition: &str) -> bool {
        let settings = self.settings;
        match condition {
            "header" => settings.header_file().is_some(),
            "included-header" => self.holds("header") && settings.header_include.is_some(),
            "api-prefix" => settings.api_prefix() != "yy",
            "name-prefix" => settings.name_prefix() != "yy",
            "pure" => settings.purity != Purity::Impure,
            "impure" => settings.purity == Purity::Impure,
            "locations" => self.language.has_locations,
            "location-type" => settings.location_type.is_some(),
            "union" => self.specification.has_union() || !self.language.members.is_empty(),
            "destructors" => self.language.destructors.iter().any(Option::is_some),
            "names" => settings.has(Switch::TokenTable) || settings.messages != Messages::Simple,
            "expectations" => settings.messages != Messages::Simple,
            "custom-messages" => settings.messages == Messages::Custom,
            _ => unreachable!("the skeleton tests {condition}"),
        }
    }

    fn words(&self, name: &str) -> String {
        let (settings, parameters) = (self.settings, &self.specification.parse_parameters);
        let each = |piece: fn(&Parameter) -> String| String::from_iter(parameters.iter().map(piece));
        match name {
            "yy" => settings.name_prefix().to_owned(),
            "api" => settings.api_prefix().to_owned(),
            "YY" => settings.api_prefix().to_ascii_uppercase(),
            "SYMBOL" => settings.symbol_prefix.as_deref().unwrap_or("YYSYMBOL_").to_owned(),
            "guard" => self.guard(),
            "header" => settings.header_include.clone().unwrap_or_default(),
            "trace" => u8::from(settings.traces).to_string(),
            "pure" => (settings.purity as u8).to_string(),
            "union" => settings.union_name.clone().unwrap_or_else(|| self.words("YY") + "STYPE"),
            "value-type" => if let ValueType::Named(name) = &settings.value_type { name } else { "int" }.to_owned(),
            "location-type" => settings.location_type.clone().unwrap_or_default(),
            "parameters" if parameters.is_empty() => "void".to_owned(),
            "parameters" => self.words(", parameters").split_off(2),
            ", parameters" => each(|parameter| format!(", {}", parameter.declaration)),
            ", arguments" => each(|parameter| format!(", {}", parameter.name)),
            " use-parameters" => each(|parameter| format!(" (void) {};", parameter.name)),
            "lex-arguments" => self.lex_arguments(),
            "error-arguments, " => {
                let is_located = self.language.has_locations
                    && (settings.purity == Purity::Full || (settings.purity == Purity::Pure && !parameters.is_empty()));
                (if is_located { "&yylloc, " } else { "" }).to_owned() + &each(|it| format!("{}, ", it.name))
            }
            "state-type" => integer_type(&[self.machine.defaults.len() as i32]).to_owned(),
            "longest-name" => self.message_names().iter().map(Vec::len).max().unwrap_or_default().to_string(),
            _ => unreachable!("the skeleton asks for {name}"),
        }
    }

    fn insert(&self, name: &str, output: &mut Output) {
        let language = self.language;
        let places: &[Place] = match name {
            "top" => &[Place::Top],
            "before-union" => &[Place::BeforeUnion],
            "requires" => &[Place::Requires],
            "provides" => &[Place::Provides],
            "after-union" => &[Place::AfterUnion, Place::Body],
            "epilogue" => &[Place::Epilogue],
            "members" => {
                language.members.iter().for_each(|member| output.line(format!("    {member}")));
                &[Place::Union]
            }
            "interface" => return output.expand(INTERFACE, self),
            "tokens" => return self.tokens(output),
            "symbol-kinds" => return self.symbol_kinds(output),
            "tables" => return self.tables(output),
            "names" => return output.list(self.table_names().map(|name| quote(&name, '"')).chain(["0".to_owned()])),
            "message-names" => return output.list(self.message_names().iter().map(|name| quote(name, '"'))),
            "trace-tables" => return self.trace_tables(output),
            "destructors" => return self.handlers(&language.destructors, output),
            "printers" => return self.handlers(&language.printers, output),
            "initial-actions" => return language.initial_actions.iter().for_each(|code| block(code, 4, output)),
            "actions" => return self.actions(output),
            _ => unreachable!("the skeleton inserts {name}"),
        };
        for code in places.iter().flat_map(|&place| self.specification.code_at(place)) {
            output.code(code.text, code.span);
        }
    }
}

impl Emitter<'_> {
    pub fn files(&self) -> Vec<OutputFile> {
        let header = self.settings.header_file().map(|name| (name, INTERFACE));
        let file = |(name, skeleton): (String, &str)| {
            let mut output = Output::new(&name, Some(self.sources).filter(|_| !self.settings.has(Switch::NoLines)));
            output.line(BANNER);
            output.expand(skeleton, self);
            OutputFile { contents: output.bytes, name }
        };
        [(self.settings.parser_file(), PARSER)].into_iter().chain(header).map(file).collect()
    }

    /// Automake's `ylwrap` knows this form, and changes it when it renames the header.
    fn guard(&self) -> String {
        let name = format!("{}_{}", self.settings.name_prefix(), self.settings.header_file().unwrap_or_default());
        let words = name.split(|it: char| !it.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        format!("YY_{}_INCLUDED", Vec::from_iter(words).join("_").to_ascii_uppercase())
    }

    fn lex_arguments(&self) -> String {
        let own = [("&yylval", true), ("&yylloc", self.language.has_locations)];
        let own = own.into_iter().filter(|argument| argument.1 && self.holds("pure")).map(|argument| argument.0);
        Vec::from_iter(own.chain(self.specification.lex_parameters.iter().map(|it| it.name.as_str()))).join(", ")
    }

    /// A symbol's name in C, if it has one. The built-in ones start with `prefix`.
    fn c_name(&self, symbol: usize, prefix: &str) -> Option<String> {
        match self.language.symbols[symbol].name.as_str() {
            "$end" | "YYEOF" => Some(format!("{prefix}EOF")),
            "error" => Some(format!("{prefix}error")),
            "$undefined" => Some(format!("{prefix}UNDEF")),
            "$accept" => Some(format!("{prefix}ACCEPT")),
            name => is_c_name(name).then(|| name.to_owned()),
        }
    }

    fn token_number(&self, token: usize) -> i32 {
        self.language.symbols[token].number.unwrap_or_default() as i32
    }

    /// POSIX asks for macros, and debuggers know only enumerations.
    fn tokens(&self, output: &mut Output) {
        let (upper, prefix) = (self.words("YY"), &self.settings.token_prefix);
        let named = (0..self.language.grammar.terminal_count)
            .filter_map(|token| Some((self.c_name(token, &upper)?, self.token_number(token))));
        let tokens = Vec::from_iter([(format!("{upper}EMPTY"), -2)].into_iter().chain(named));
        let api = self.settings.api_prefix();
        output.line(format!("#ifndef {upper}TOKENTYPE\n#define {upper}TOKENTYPE\nenum {api}tokentype {{"));
        let constants = tokens.iter().map(|(name, number)| format!("    {prefix}{name} = {number}"));
        output.line(Vec::from_iter(constants).join(",\n"));
        output.line(format!("}};\ntypedef enum {api}tokentype {api}token_kind_t;\n#endif"));
        // A macro would hide the member that is named after its token.
        if self.settings.value_type != ValueType::UnionOfTags {
            tokens.iter().for_each(|(name, number)| output.line(format!("#define {prefix}{name} {number}")));
        }
    }

    fn symbol_kinds(&self, output: &mut Output) {
        let prefix = self.words("SYMBOL");
        let named = (0..self.language.symbols.len()).filter_map(|symbol| {
            let name = if symbol == END { "YYEOF".to_owned() } else { self.c_name(symbol, "YY")? };
            Some(format!("{prefix}{name} = {symbol}"))
        });
        // The last makes the type wide enough for the symbols that have no name.
        let count = format!("{prefix}YYCOUNT = {}", self.language.symbols.len());
        output.list([format!("{prefix}YYEMPTY = -2")].into_iter().chain(named).chain([count]));
    }

    fn table_names(&self) -> impl Iterator<Item = Vec<u8>> {
        self.language.symbols.iter().map(|entry| match (entry.alias, entry.name.as_str()) {
            (Some(alias), _) => alias.to_vec(),
            (_, "$end" | "YYEOF") => b"\"end of file\"".to_vec(),
            (_, "$undefined") => b"\"invalid token\"".to_vec(),
            (_, name) => name.into(),
        })
    }

    /// An alias loses its quotes. In `verbose` messages it keeps them if it could be misread without.
    fn message_names(&self) -> Vec<Vec<u8>> {
        let is_plain = |name: &[u8]| !String::from_utf8_lossy(name).replace("\\\\", "").contains(['\'', ',', '\\']);
        let shown = |name: Vec<u8>| match name[0] {
            b'"' if self.settings.messages != Messages::Verbose || is_plain(&name) => unquote(&name).unwrap_or(name),
            _ => name,
        };
        self.table_names().map(shown).collect()
    }

    fn tables(&self, output: &mut Output) {
        let (grammar, packed) = (&self.language.grammar, pack(&self.language.grammar, self.machine));
        let largest = (0..grammar.terminal_count).map(|token| self.token_number(token)).max().unwrap_or_default();
        for (name, value) in [
            ("YYNTOKENS", grammar.terminal_count as i32),
            ("YYNNTS", packed.goto_bases.len() as i32),
            ("YYNRULES", grammar.rules.len() as i32),
            ("YYNSTATES", packed.action_bases.len() as i32),
            ("YYMAXUTOK", largest),
            ("YYUNDEF_NUMBER", self.token_number(UNDEFINED)),
        ] {
            output.line(format!("#define {name} {value}"));
        }
        let mut symbols = vec![UNDEFINED as i32; largest as usize + 1];
        (0..grammar.terminal_count).for_each(|token| symbols[self.token_number(token) as usize] = token as i32);
        table("yytranslate", "By the scanner's number: the symbol.", &symbols, output);
        table(
            "yyaction_base",
            "By state: where its row starts, or 0 if it needs no token.",
            &packed.action_bases,
            output,
        );
        let comment = "By state: the rule for the tokens that are not in its row. 0 is an error, and YYNRULES accepts.";
        table("yydefault_rule", comment, &packed.default_rules, output);

        let by_rule = |value: &dyn Fn(usize) -> i32, accepting| {
            Vec::from_iter((0..grammar.rules.len()).map(value).chain([accepting]))
        };
        let left = |rule: usize| grammar.rules[rule].left.index() - grammar.terminal_count;
        let lengths = by_rule(&|rule| grammar.rules[rule].right.len() as i32, 0);
        table("yyrule_length", "By rule: the number of symbols on its right.", &lengths, output);
        let has_actions = by_rule(&|rule| self.language.actions[rule].is_some().into(), 1);
        table("yyhas_action", "By rule: whether there is code to run.", &has_actions, output);
        let bases = by_rule(&|rule| packed.goto_bases[left(rule)], 0);
        table("yygoto_base", "By rule: where the row of its left side starts.", &bases, output);
        let defaults = by_rule(&|rule| packed.default_gotos[left(rule)], 0);
        table("yydefault_goto", "By rule: the next state, after those that are not in the row.", &defaults, output);

        let comment = "All the rows, overlaid: a state to go to, minus a rule to reduce by, or 0 for an error.";
        table("yyentry", comment, &packed.entries, output);
        table("yycolumn", "The token or state that each entry is for.", &packed.checks, output);
        let entering = self.machine.automaton.states.iter().map(|state| {
            let item = state.kernel[0];
            item.dot.checked_sub(1).map_or(0, |last| grammar.rules[item.rule as usize].right[last as usize].0 as i32)
        });
        table("yystate_symbol", "By state: the symbol that leads to it.", &Vec::from_iter(entering), output);
    }

    fn trace_tables(&self, output: &mut Output) {
        let rules = &self.language.grammar.rules;
        let lines = rules.iter().map(|rule| self.sources.file_and_line(rule.span).map_or(0, |place| place.1 as i32));
        table("yyrule_line", "By rule: its line in the grammar.", &Vec::from_iter(lines), output);
    }

    /// Symbols that have the same code share a case.
    fn handlers(&self, handlers: &[Option<Translated>], output: &mut Output) {
        let mut written = FxHashSet::default();
        for code in handlers.iter().flatten().filter(|code| written.insert((code.span, &code.text))) {
            for (symbol, _) in handlers.iter().enumerate().filter(|(_, other)| other.as_ref() == Some(code)) {
                output.line(format!("    case {symbol}: {}", comment(&self.language.grammar.symbols[symbol].name)));
            }
            block(code, 8, output);
            output.line("        break;");
        }
    }

    fn actions(&self, output: &mut Output) {
        for (rule, code) in self.language.actions.iter().enumerate() {
            let Some(code) = code else { continue };
            output.line(format!("        case {rule}: {}", comment(&rule_text(&self.language.grammar, rule, None))));
            block(code, 12, output);
            output.line("            break;");
        }
    }
}

fn block(code: &Translated, indent: usize, output: &mut Output) {
    output.code(&[" ".repeat(indent).as_bytes(), b"{", &code.text, b"}"].concat(), code.span);
}

fn table(name: &str, description: &str, values: &[i32], output: &mut Output) {
    output.line(format!("\n/* {description} */\nstatic const {} {name}[] = {{", integer_type(values)));
    output.list(values);
    output.line("};");
}

/// The smallest that holds all the values.
fn integer_type(values: &[i32]) -> &'static str {
    match values.iter().fold((0, 0), |(least, most), &value| (value.min(least), value.max(most))) {
        (0, ..=255) => "unsigned char",
        (-127.., ..=127) => "signed char",
        (0, ..=65535) => "unsigned short",
        (-32767.., ..=32767) => "short",
        _ => "int",
    }
}
