//! Reads a grammar as textbooks and course projects write it.
//!
//! Each line is cut into words, and the words into alternatives. Only when every left side is known are the words
//! given meanings: that tells a terminal from a nonterminal, and shows where spaces have been left out.

use lathe_source::{Diagnostic, Diagnostics, Lookalike, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::attributes::{self, Definitions, Occurrence};
use super::{Associativity, Grammar, Precedence, Rule, Symbol, SymbolEntry};

pub const MOST_RULES: usize = 5000;
/// In all the right sides together.
pub const MOST_SYMBOLS: usize = 30_000;
const ARROWS: [&str; 11] = ["::=", "-->", "->", "–>", "−>", "→", "⟶", "⇒", "=>", ":=", "="];
const EMPTY_WORDS: [&str; 12] = ["ε", "ϵ", "ɛ", "𝜀", "∈", "λ", "Λ", "eps", "epsilon", "EPSILON", "\\L", "%empty"];
/// Where spaces are left out, these stay whole, and any other letter is a terminal by itself.
const USUAL_TERMINALS: [&str; 6] = ["id", "num", "digit", "if", "then", "else"];

type Read<T> = Result<T, Diagnostic>;

/// A stretch of the file.
#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub rest: &'a str,
    pub span: Span,
}

impl<'a> Text<'a> {
    pub fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        (self.rest, self.span) = (rest, self.span.offset(length));
        taken
    }

    pub fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|it| !test(it)).unwrap_or(self.rest.len()))
    }

    pub fn skip_blanks(&mut self) -> &'a str {
        self.take_while(is_blank)
    }

    pub fn accept(&mut self, sign: &str) -> bool {
        self.rest.starts_with(sign) && !self.take(sign.len()).is_empty()
    }

    /// Each without the blanks around it.
    pub fn lines(mut self) -> impl Iterator<Item = Text<'a>> {
        std::iter::from_fn(move || {
            self.skip_blanks();
            let span = self.span;
            Some(Text { rest: self.take_while(|it| it != '\n').trim_end_matches(is_blank), span })
                .filter(|line| !line.rest.is_empty())
        })
    }
}

pub(super) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}')
}

pub(super) fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || quote_of(character) == Some(b'\'')
}

/// The plain quote that a character is, or stands for.
pub(super) fn quote_of(character: char) -> Option<u8> {
    let lookalike = Lookalike::at_start_of(character.encode_utf8(&mut [0; 4]).as_bytes());
    lookalike.map(|it| it.plain).or(u8::try_from(character).ok()).filter(|plain| b"'\"".contains(plain))
}

pub(super) fn with_plain_primes(name: &str) -> String {
    name.replace(['’', '′', '´'], "'").replace('″', "''")
}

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

    fn is_nonterminal(&self, word: &Word) -> bool {
        !word.is_quoted && self.nonterminals.contains(&word.text)
    }

    fn is_empty_word(&self, word: &Word) -> bool {
        !word.is_quoted && EMPTY_WORDS.contains(&&*word.text) && !self.is_nonterminal(word)
    }

    /// In a rule that has attributes, `E1` is an `E`.
    fn without_subscript(&self, word: &Word, alternative: &Alternative) -> Word {
        let bare = Word { text: attributes::split_subscript(&word.text).0, ..word.clone() };
        let has_subscript = !alternative.actions.is_empty() && !self.is_nonterminal(word) && self.is_nonterminal(&bare);
        if has_subscript { bare } else { word.clone() }
    }

    /// Cuts a word into names and signs, or with `by_letters` into single letters.
    fn pieces(&self, word: &Word, by_letters: bool) -> Vec<Word> {
        let (mut text, mut pieces) = (Text { rest: &word.text, span: word.span }, Vec::new());
        while let Some(first) = text.rest.chars().next() {
            let (span, mut ahead) = (text.span, text);
            let length = if by_letters {
                let known = self.nonterminals.iter().map(String::as_str).chain(USUAL_TERMINALS);
                known.filter(|it| text.rest.starts_with(it)).map(str::len).max()
            } else if is_in_name(first) {
                Some(ahead.take_while(is_in_name).len())
            } else {
                bracketed(text.rest).or(Some(ahead.take_while(|it| "<>=!&:".contains(it)).len()))
            };
            let piece = text.take(length.unwrap_or(0).max(first.len_utf8()));
            pieces.push(Word { text: piece.into(), is_quoted: false, span });
        }
        pieces
    }

    /// Reads `aSb` and `(E)` as three symbols each, if that finds a nonterminal in them.
    fn supply_spaces(&mut self) {
        let is_letter =
            |name: &String| name.starts_with(char::is_uppercase) && !name.chars().skip(1).any(char::is_alphabetic);
        let by_letters = self.nonterminals.iter().all(is_letter);
        let may_be_cut = |word: &Word, alternative: &Alternative| {
            let is_known = self.is_nonterminal(&self.without_subscript(word, alternative)) || self.is_empty_word(word);
            !word.is_quoted && !is_known && !self.declared.contains(&word.text)
        };
        let hides_nonterminal = |word: &Word| {
            let pieces = self.pieces(word, by_letters);
            let is_stray =
                |it: &Word| by_letters && it.text.starts_with(char::is_uppercase) && !self.is_nonterminal(it);
            pieces.iter().any(|it| self.is_nonterminal(it)) && !pieces.iter().any(is_stray)
        };
        let mut words = self.alternatives.iter().flat_map(|it| it.words.iter().filter(|word| may_be_cut(word, it)));
        let Some(first) = words.find(|word| hides_nonterminal(word)) else { return };
        let reading = Vec::from_iter(self.pieces(first, by_letters).into_iter().map(|it| it.text)).join(" ");
        let warning = Diagnostic::warning(first.span, format!("'{}' is read as '{reading}'", first.text));
        let cuts_all = by_letters && self.alternatives.iter().all(|it| it.words.len() < 2);
        let spaced = self.alternatives.iter().map(|it| {
            let cut = |word: &Word| match may_be_cut(word, it) && (cuts_all || hides_nonterminal(word)) {
                true => self.pieces(word, by_letters),
                false => vec![word.clone()],
            };
            it.words.iter().flat_map(cut).collect()
        });
        let spaced: Vec<Vec<Word>> = spaced.collect();
        self.alternatives.iter_mut().zip(spaced).for_each(|(alternative, words)| alternative.words = words);
        self.warnings.push(warning.with_help("put spaces between symbols, or quotes around a terminal"));
    }

    /// The terminals in the order of their first use. One that is spelled as the nonterminals are is suspect.
    fn terminals(&mut self) -> Read<Vec<SymbolEntry>> {
        let style = |name: &str| {
            let is_shouted = name.chars().filter(|it| it.is_alphabetic()).count() > 1 && name == name.to_uppercase();
            (name.starts_with(char::is_uppercase) || bracketed(name).is_some())
                .then_some((name.starts_with('<'), is_shouted))
        };
        let styles: FxHashSet<_> = self.nonterminals.iter().filter_map(|name| style(name)).collect();
        let all_words = || self.alternatives.iter().flat_map(|it| it.words.iter().map(move |word| (word, it)));
        let quotes_terminals = self.is_hash_form && all_words().any(|(word, _)| word.is_quoted);
        let mut terminals = vec![SymbolEntry { name: "$".into(), precedence: None, span: Span::NONE }];
        let (mut seen, mut warnings) = (FxHashSet::default(), Vec::new());
        for (word, alternative) in all_words() {
            if self.is_nonterminal(&self.without_subscript(word, alternative)) || !seen.insert(&word.text) {
                continue;
            }
            let is_suspect = style(&word.text).is_some_and(|it| styles.contains(&it));
            if is_suspect && !word.is_quoted && !self.declared.contains(&word.text) {
                let message = format!("'{}' is undefined: it has no rule", word.text);
                let help = "give it a rule, or quote it if it is a terminal";
                if quotes_terminals {
                    return Err(Diagnostic::error(word.span, message).with_help(help));
                }
                warnings
                    .push(Diagnostic::warning(word.span, message + ", so it is taken as a terminal").with_help(help));
            }
            let precedence = self.precedences.get(&word.text).copied();
            terminals.push(SymbolEntry { name: word.text.clone(), precedence, span: word.span });
        }
        self.warnings.extend(warnings);
        Ok(terminals)
    }

    /// Takes out ε, and the `$` that some books put at the end of the first rule.
    fn drop_markers(&mut self, start: &Word) -> Read<()> {
        let mut alternatives = std::mem::take(&mut self.alternatives);
        let is_recursive = alternatives.iter().flat_map(|it| &it.words).any(|it| it.text == start.text);
        for Alternative { left, words, .. } in &mut alternatives {
            words.retain(|word| !self.is_empty_word(word));
            words.pop_if(|word| word.text == "$" && !word.is_quoted && left.text == start.text && !is_recursive);
            for word in words.iter_mut().filter(|word| word.text == "$") {
                if !word.is_quoted {
                    return Err(Diagnostic::error(word.span, "'$' is the end marker").with_help("quote it to use it"));
                }
                word.text = "'$'".into();
            }
        }
        self.alternatives = alternatives;
        Ok(())
    }

    fn finish(&mut self) -> Read<(Grammar, Definitions)> {
        let start = self.start.clone().unwrap_or_else(|| self.alternatives[0].left.clone());
        if !self.is_nonterminal(&start) {
            return Err(Diagnostic::error(start.span, format!("the start symbol '{}' has no rule", start.text)));
        }
        self.supply_spaces();
        self.drop_markers(&start)?;
        if let Some(word) = self.alternatives.iter().flat_map(|it| &it.words).nth(MOST_SYMBOLS) {
            return Err(Diagnostic::error(
                word.span,
                format!("the rules are limited to {MOST_SYMBOLS} symbols in all"),
            ));
        }
        let mut symbols = self.terminals()?;
        let terminal_count = symbols.len();
        let mut numbers: FxHashMap<_, _> =
            (0..).zip(&symbols).map(|(at, it)| ((it.name.clone(), false), Symbol(at))).collect();
        for Alternative { left, .. } in &self.alternatives {
            numbers.entry((left.text.clone(), true)).or_insert_with(|| {
                symbols.push(SymbolEntry { name: left.text.clone(), precedence: None, span: left.span });
                Symbol(symbols.len() as u32 - 1)
            });
        }
        let symbol = |word: &Word| numbers[&(word.text.clone(), self.is_nonterminal(word))];
        let (mut rules, mut definitions) = (Vec::new(), Definitions::default());
        for it in &self.alternatives {
            let right = Vec::from_iter(it.words.iter().map(|word| symbol(&self.without_subscript(word, it))));
            let precedence = match &it.precedence_of {
                Some(word) => Some(*self.precedences.get(&word.text).ok_or_else(|| {
                    Diagnostic::error(word.span, format!("'{}' has no declared precedence", word.text))
                })?),
                None => {
                    right.iter().rfind(|it| it.index() < terminal_count).and_then(|it| symbols[it.index()].precedence)
                }
            };
            let written =
                [&it.left].into_iter().chain(&it.words).zip([symbol(&it.left)].into_iter().chain(right.clone()));
            let occurrences = Vec::from_iter(
                written.map(|(word, symbol)| Occurrence { written: &word.text, name: &symbols[symbol.index()].name }),
            );
            for &action in &it.actions {
                definitions.read(rules.len() + 1, &occurrences, action)?;
            }
            let span = it.words.first().map_or(it.span, |word| word.span);
            rules.push(Rule { left: symbol(&it.left), right, precedence, span });
        }
        let grammar = Grammar::augmented(symbols, terminal_count, symbol(&start), rules);
        definitions.check(&grammar)?;
        Ok((grammar, definitions))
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
