//! Gives the words of the alternatives their meanings, and makes the grammar.
//!
//! A word is a nonterminal if it is some rule's left side. Any other may be ε, a nonterminal with a subscript, several
//! symbols with no spaces between them, or else a terminal.

use lathe_source::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Alternative, MOST_SYMBOLS, Read, Reader, Word, bracketed};
use crate::context_free::attributes::{self, Definitions, Occurrence};
use crate::context_free::text::{Text, is_in_name};
use crate::context_free::{Grammar, Rule, Symbol, SymbolEntry};

const EMPTY_WORDS: [&str; 12] = ["ε", "ϵ", "ɛ", "𝜀", "∈", "λ", "Λ", "eps", "epsilon", "EPSILON", "\\L", "%empty"];
/// Where spaces are left out, these stay whole, and any other letter is a terminal by itself.
const USUAL_TERMINALS: [&str; 6] = ["id", "num", "digit", "if", "then", "else"];

impl Reader<'_> {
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

    pub(super) fn finish(&mut self) -> Read<(Grammar, Definitions)> {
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
