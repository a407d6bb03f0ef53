//! Reads a grammar as textbooks and course projects write it.
//!
//! Here each line is cut into words, and the words into alternatives. Only when every left side is known does `meaning`
//! tell a terminal from a nonterminal, and see where spaces have been left out.

mod meaning;

use lathe_source::{Diagnostic, Diagnostics, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::attributes::{self, Definitions};
use super::text::{Text, is_blank, is_in_name, quote_of, with_plain_primes};
use super::{Associativity, Grammar, Precedence, SymbolEntry};

const MOST_RULES: usize = 5000;
/// In all the right sides together.
pub const MOST_SYMBOLS: usize = 30_000;
const ARROWS: [&str; 11] = ["::=", "-->", "->", "–>", "−>", "→", "⟶", "⇒", "=>", ":=", "="];

type Read<T> = Result<T, Diagnostic>;

#[derive(Clone)]
struct Word {
    text: String,
    is_quoted: bool,
    span: Span,
}

struct Alternative<'a> {
    left: Word,
    words: Vec<Word>,
    /// The attribute rules, each from just after its `{`.
    actions: Vec<Text<'a>>,
    precedence_of: Option<Word>,
    span: Span,
}

#[derive(Default)]
struct Reader<'a> {
    alternatives: Vec<Alternative<'a>>,
    precedences: FxHashMap<String, Precedence>,
    start: Option<Word>,
    /// Terminals that `%token` has named.
    declared: FxHashSet<String>,
    nonterminals: FxHashSet<String>,
    /// The rules start with `#`, which elsewhere starts a comment.
    is_hash_form: bool,
    /// The last rule has a colon for its arrow, as in yacc.
    may_end_with_semicolon: bool,
    warnings: Diagnostics,
}

/// `span` is that of the first byte of `text`.
pub fn read(text: &str, span: Span, warnings: &mut Diagnostics) -> Read<(Grammar, Definitions)> {
    let mut file = Text { rest: text, span };
    let heads = |has_hash: bool| {
        let marked =
            file.lines().filter_map(move |mut line| (line.accept("#") == has_hash).then(|| head(&mut line))?);
        Vec::from_iter(marked.filter(|it| !has_hash || it.1 != ":").map(|it| it.0.span))
    };
    let (plain, hashed) = (heads(false), heads(true));
    let is_hash_form = plain.is_empty();
    if !is_hash_form && hashed.len() > plain.len() {
        let warning = Diagnostic::warning(plain[0], "this rule has no '#', so the lines that have one are comments");
        warnings.push(warning.with_note(hashed[0], "this is the first of them"));
    }
    let mut reader = Reader { is_hash_form, ..Reader::default() };
    while !file.rest.is_empty() {
        reader.line(&mut file)?;
        let count = reader.alternatives.len();
        if count > MOST_RULES {
            return Err(Diagnostic::error(file.span, format!("a grammar is limited to {MOST_RULES} rules")));
        }
    }
    if reader.alternatives.is_empty() {
        return Err(Diagnostic::error(span, "there is no rule here").with_help("a rule reads 'S -> a B | ε'"));
    }
    let result = reader.finish();
    warnings.append(&mut reader.warnings);
    result
}

/// head: name arrow
fn head(line: &mut Text) -> Option<(Word, &'static str)> {
    let mut text = *line;
    text.skip_blanks();
    let (span, arrow_at) = (text.span, |rest: &str| ARROWS.into_iter().chain([":"]).find(|it| rest.starts_with(it)));
    let ends =
        |&(at, it): &(usize, char)| !(is_in_name(it) || "-.".contains(it)) || arrow_at(&text.rest[at..]).is_some();
    let length = bracketed(text.rest).or_else(|| Some(text.rest.char_indices().find(ends)?.0))?;
    let name = text.take(length);
    text.take_while(|it| it != '\n' && is_blank(it));
    let arrow = arrow_at(text.rest).filter(|_| name.starts_with(|it: char| it.is_alphabetic() || "<_".contains(it)))?;
    text.take(arrow.len());
    *line = text;
    Some((Word { text: with_plain_primes(name), is_quoted: false, span }, arrow))
}

/// The length of a name in the style of BNF, such as `<if statement>`, at the start of `text`.
fn bracketed(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('<').filter(|inside| inside.starts_with(char::is_alphabetic))?;
    let name = &inside[..inside.find(|it| !is_in_name(it) && !" -".contains(it))?];
    (inside[name.len()..].starts_with('>') && !name.ends_with(' ')).then_some(name.len() + 2)
}

fn quoted(text: &mut Text) -> Read<Option<Word>> {
    let (span, mut characters, mut name) = (text.span, text.rest.char_indices(), String::new());
    let Some(quote) = characters.next().and_then(|(_, it)| quote_of(it)) else { return Ok(None) };
    while let Some((at, character)) = characters.next().filter(|it| it.1 != '\n') {
        let after = &text.rest[at + character.len_utf8()..];
        let is_before_quote = after.chars().next().and_then(quote_of) == Some(quote);
        if quote_of(character) == Some(quote) && !(name.is_empty() && is_before_quote) {
            text.take(at + character.len_utf8());
            let is_quoted = !name.is_empty() && name != "\\L";
            return Ok(Some(Word { text: if is_quoted { name } else { "ε".into() }, is_quoted, span }));
        }
        let escapes = character == '\\'
            && after.starts_with(|it: char| it.is_ascii_punctuation())
            && !(is_before_quote && after[1..].starts_with(is_blank));
        name.extend(if escapes { characters.next().map(|it| it.1) } else { Some(character) });
    }
    Err(Diagnostic::error(span, "this quote is not closed"))
}

fn word(text: &mut Text) -> Read<Word> {
    if let Some(word) = quoted(text)? {
        return Ok(word);
    }
    let span = text.span;
    let ends =
        |&(at, it): &(usize, char)| is_blank(it) || it == '|' || (it == '{' && attributes::start(&text.rest[at..]));
    let end = || text.rest.char_indices().skip(1).find(ends).map_or(text.rest.len(), |it| it.0);
    let length = bracketed(text.rest).or(text.rest.starts_with("||").then_some(2)).unwrap_or_else(end);
    Ok(Word { text: with_plain_primes(text.take(length)), is_quoted: false, span })
}

impl<'a> Reader<'a> {
    /// Skips blanks and comments, and gives whether the line has more in it.
    fn has_word(&mut self, text: &mut Text) -> Read<bool> {
        loop {
            let gap = text.take_while(|it| it != '\n' && is_blank(it));
            let is_remark =
                text.rest.starts_with("# ") && !text.rest[1..].trim_start_matches(' ').starts_with(['|', '\n']);
            if text.rest.starts_with("/*") {
                let end = text.rest[2..].find("*/");
                text.take(end.ok_or_else(|| Diagnostic::error(text.span, "this comment is not closed"))? + 4);
            } else if text.rest.starts_with("//") || (is_remark && !gap.is_empty()) {
                if is_remark && gap == " " {
                    let warning = Diagnostic::warning(text.span, "this '#' is taken to start a comment");
                    self.warnings.push(warning.with_help("quote it if it is a terminal, or put two spaces before it"));
                }
                text.take_while(|it| it != '\n');
            } else {
                return Ok(!text.rest.is_empty() && !text.rest.starts_with('\n'));
            }
        }
    }

    /// line: `#`? head alternatives | alternatives | declaration | comment
    fn line(&mut self, text: &mut Text<'a>) -> Read<()> {
        text.skip_blanks();
        let has_hash = text.accept("#");
        if !has_hash && !self.has_word(text)? {
            return Ok(());
        }
        let mut ahead = *text;
        ahead.take_while(|it| it != '\n' && is_blank(it));
        let may_be_rule = !has_hash || (self.is_hash_form && !ahead.rest.starts_with('\n'));
        if let Some((left, arrow)) = may_be_rule.then(|| head(text)).flatten().filter(|it| !has_hash || it.1 != ":") {
            self.nonterminals.insert(left.text.clone());
            self.open(left.clone(), left.span);
            self.may_end_with_semicolon = arrow == ":";
            return self.alternatives(text);
        }
        let last = self.alternatives.last();
        let is_open =
            last.is_some_and(|last| self.is_hash_form || last.words.is_empty() && last.span != last.left.span);
        if has_hash || text.rest.starts_with(";\n") || text.rest.starts_with("```") {
            text.take_while(|it| it != '\n');
            Ok(())
        } else if text.rest.starts_with('%') {
            self.declaration(text)
        } else if is_open || (last.is_some() && (text.rest.starts_with('|') || attributes::start(text.rest))) {
            self.alternatives(text)
        } else if text.rest.starts_with('|') {
            Err(Diagnostic::error(text.span, "this '|' has no rule before it to continue"))
        } else {
            let name = word(text)?.text;
            text.take_while(|it| it == ' ');
            let error = Diagnostic::error(text.span, format!("expected '->' after '{}'", name.escape_debug()));
            Err(error.with_help("a rule has one symbol on its left, as in 'S -> a B | ε'"))
        }
    }

    fn open(&mut self, left: Word, span: Span) {
        self.alternatives.push(Alternative { left, words: Vec::new(), actions: Vec::new(), precedence_of: None, span });
    }

    /// alternatives: (word | `|` | `{` attribute-rules `}` | `%prec` word)*
    fn alternatives(&mut self, text: &mut Text<'a>) -> Read<()> {
        while self.has_word(text)? {
            let last = self.alternatives.len() - 1;
            if !text.rest.starts_with("|| ") && text.accept("|") {
                self.open(self.alternatives[last].left.clone(), text.span);
            } else if attributes::start(text.rest) {
                let (span, length) = (text.span, attributes::length(*text)?);
                self.alternatives[last].actions.push(Text { rest: &text.take(length)[1..], span: span.offset(1) });
            } else if text.accept("%prec ") && self.has_word(text)? {
                self.alternatives[last].precedence_of = Some(word(text)?);
            } else if !(self.may_end_with_semicolon && text.rest.starts_with(";\n") && text.accept(";")) {
                let word = word(text)?;
                if !word.is_quoted && ["→", "::="].contains(&&*word.text) {
                    let error = Diagnostic::error(word.span, "a second arrow in one rule");
                    return Err(error.with_help("put each rule on its own line, or quote the arrow"));
                }
                self.alternatives[last].words.push(word);
            }
        }
        Ok(())
    }

    /// declaration: (`%left` | `%right` | `%nonassoc` | `%token` | `%start`) word*
    fn declaration(&mut self, text: &mut Text) -> Read<()> {
        let (keyword, level) = (word(text)?, self.precedences.len() as u32 + 1);
        let associativity = match &*keyword.text {
            "%left" => Some(Associativity::Left),
            "%right" => Some(Associativity::Right),
            "%nonassoc" => Some(Associativity::Neither),
            "%token" | "%start" => None,
            other => {
                let error = Diagnostic::error(keyword.span, format!("unknown declaration '{other}'"));
                return Err(error.with_help("there are %left, %right, %nonassoc, %token and %start"));
            }
        };
        while self.has_word(text)? {
            let word = word(text)?;
            if keyword.text == "%start" {
                self.start = Some(word);
            } else {
                self.precedences
                    .extend(associativity.map(|it| (word.text.clone(), Precedence { level, associativity: it })));
                self.declared.insert(word.text);
            }
        }
        Ok(())
    }
}

/// Warns of what takes part in no sentence, and of repeated rules. A grammar that has no sentence is an error.
pub fn check(grammar: &Grammar, warnings: &mut Diagnostics) -> Read<()> {
    let (shortest, useful) = (grammar.shortest_derivations(), grammar.useful_symbols());
    let start = &grammar.symbols[grammar.start().index()];
    if shortest[grammar.start().index()].is_none() {
        let error = Diagnostic::error(start.span, format!("the start symbol '{}' derives no sentence", start.name));
        return Err(error.with_help("each of its rules leads to a recursion with no way out"));
    }
    for symbol in grammar.nonterminals().filter(|it| !useful[it.index()]) {
        let SymbolEntry { name, span, .. } = &grammar.symbols[symbol.index()];
        let why = match shortest[symbol.index()] {
            Some(_) => format!("it is unreachable from '{}'", start.name),
            None => "it derives no string of terminals".into(),
        };
        warnings.push(Diagnostic::warning(*span, format!("'{name}' is useless: {why}")));
    }
    let mut seen = FxHashSet::default();
    let repeats = grammar.rules.iter().filter(|rule| !seen.insert((rule.left, &rule.right)));
    warnings.extend(repeats.map(|rule| Diagnostic::warning(rule.span, "this rule repeats an earlier one")));
    Ok(())
}
