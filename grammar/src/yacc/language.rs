//! Makes a [`Grammar`] of a specification, and keeps the C that goes with each rule and symbol.
//!
//! An action in the middle of a rule becomes the one, empty rule of a new nonterminal, just before the rule that holds
//! it. Symbols and rules that no sentence uses are reported and left out. The added rule is `$accept: start $end`.

use lathe_source::{Diagnostic, Diagnostics, Span, has_errors};

use super::actions::{Scope, Slot, Translated, Translator, member_name};
use super::scanner::Code;
use super::settings::{Settings, Switch, ValueType};
use super::specification::{Alternative, Handler, Mention, Part, Place, Specification, Spelling};
use super::symbols::{ACCEPT, Class, END, ERROR, Entry, Symbols, UNDEFINED, quoted};
use crate::context_free::{Grammar, Precedence, Rule, Symbol, SymbolEntry};

pub struct Language<'a> {
    pub grammar: Grammar,
    /// These three are by symbol of the grammar.
    pub symbols: Vec<Entry<'a>>,
    pub destructors: Vec<Option<Translated>>,
    pub printers: Vec<Option<Translated>>,
    /// By rule.
    pub actions: Vec<Option<Translated>>,
    pub initial_actions: Vec<Translated>,
    /// The declarations in the union of `%define api.value.type union`.
    pub members: Vec<String>,
    pub has_locations: bool,
    pub useless_rules: Vec<String>,
}

/// A rule in terms of positions in [`Symbols`].
struct Draft<'a> {
    left: Slot<'a>,
    right: Vec<Slot<'a>>,
    /// For an action in the middle of a rule: that rule's draft, and how many of its symbols come first.
    host: Option<(usize, usize)>,
    action: Option<&'a Code<'a>>,
    precedence: Option<Precedence>,
    span: Span,
}

struct Drafts<'a> {
    symbols: Symbols<'a>,
    rules: Vec<Draft<'a>>,
}

/// `left: right`, with a dot before the symbol at `dot`.
pub fn rule_text(grammar: &Grammar, rule: usize, dot: Option<usize>) -> String {
    let Rule { left, right, .. } = &grammar.rules[rule];
    let mut words = Vec::from_iter(right.iter().map(|&symbol| grammar.name(symbol)));
    match dot {
        Some(dot) => words.insert(dot, "."),
        None if words.is_empty() => words.push("%empty"),
        None => {}
    }
    format!("{}: {}", grammar.name(*left), words.join(" "))
}

pub fn grammar_for_study(specification: &Specification, diagnostics: &mut Diagnostics) -> Option<Grammar> {
    let mut drafts = Drafts::new(specification, diagnostics)?;
    drafts.rules[0].right.pop();
    let is_used = |symbol| drafts.rules.iter().flat_map(|rule| &rule.right).any(|slot| slot.symbol == symbol);
    let order = drafts.order(|symbol| !matches!(symbol, ERROR | UNDEFINED) || is_used(symbol));
    let mut grammar = drafts.grammar(&order, &Vec::from_iter(0..drafts.rules.len()));
    let entries = &drafts.symbols.entries;
    for (symbol, &position) in grammar.symbols.iter_mut().zip(&order) {
        let name = &entries[position].name;
        let is_free = |bare: &&str| !matches!(*bare, "$" | " ") && entries.iter().all(|other| other.name != *bare);
        symbol.name = match position {
            END => "$".to_owned(),
            ACCEPT => format!("{}'", entries[drafts.rules[0].right[0].symbol].name),
            _ if name.starts_with('\'') => Some(&name[1..name.len() - 1]).filter(is_free).unwrap_or(name).to_owned(),
            _ => name.clone(),
        };
    }
    Some(grammar)
}

impl<'a> Language<'a> {
    /// Gives `None` after an error.
    pub fn new(
        specification: &'a Specification<'a>,
        settings: &Settings,
        diagnostics: &mut Diagnostics,
    ) -> Option<Language<'a>> {
        let mut drafts = Drafts::new(specification, diagnostics)?;
        drafts.symbols.number_tokens(settings.has_raw_tokens, diagnostics);
        if let Some(union) = specification.code_at(Place::Union).next()
            && settings.value_type != ValueType::Traditional
        {
            diagnostics.push(Diagnostic::error(union.span, "%union and api.value.type cannot both be given"));
        }
        let member_prefix = (settings.value_type == ValueType::UnionOfTags).then_some(settings.token_prefix.as_str());
        let mut translator = Translator {
            symbols: &drafts.symbols,
            is_typed: specification.has_union() || drafts.symbols.entries.iter().any(|entry| entry.tag.is_some()),
            member_prefix,
            uses_locations: settings.has(Switch::Locations),
            is_value_used: vec![false; drafts.symbols.entries.len()],
        };
        let mut actions = drafts.actions(&mut translator, diagnostics);
        let scope = Scope { result: None, value: "yylval", location: "yylloc", stack: None };
        let initial_actions =
            specification.initial_actions.iter().map(|code| translator.translate(code, &scope, diagnostics)).collect();
        let Translator { is_typed, uses_locations, is_value_used, .. } = translator;
        // A mid-rule action that has a value is `@1` and not `$@1`, and general destructors apply to it.
        for (entry, _) in drafts.symbols.entries.iter_mut().zip(&is_value_used).filter(|(_, is_used)| **is_used) {
            entry.name = entry.name.replace("$@", "@");
        }
        let mut translator =
            Translator { symbols: &drafts.symbols, is_typed, member_prefix, uses_locations, is_value_used };
        let (order, rules, useless_rules) = drafts.useful_part(diagnostics);
        let destructors = translate_handlers(&specification.destructors, &order, &mut translator, diagnostics);
        let printers = translate_handlers(&specification.printers, &order, &mut translator, diagnostics);
        let members = drafts.symbols.entries.iter().enumerate().filter_map(|(position, entry)| {
            Some(format!("{} {};", entry.tag.as_ref()?, member_name(entry, position, member_prefix?)))
        });
        (!has_errors(diagnostics)).then(|| Language {
            grammar: drafts.grammar(&order, &rules),
            symbols: order.iter().map(|&position| drafts.symbols.entries[position].clone()).collect(),
            destructors,
            printers,
            actions: rules.iter().map(|&rule| actions[rule].take()).collect(),
            initial_actions,
            members: members.collect(),
            has_locations: translator.uses_locations,
            useless_rules,
        })
    }
}

fn translate_handlers(
    handlers: &[Handler],
    order: &[usize],
    translator: &mut Translator,
    diagnostics: &mut Diagnostics,
) -> Vec<Option<Translated>> {
    let (chosen, mut found) = (translator.symbols.handlers(handlers), Vec::new());
    let translated = Vec::from_iter(order.iter().map(|&symbol| {
        let result = Some(Slot { symbol, name: None });
        let scope = Scope { result, value: "(*yyvaluep)", location: "*yylocationp", stack: None };
        chosen[symbol].map(|code| translator.translate(code, &scope, &mut found))
    }));
    // One piece of code serves many symbols.
    found.sort_by_key(|diagnostic| diagnostic.span);
    found.dedup();
    diagnostics.extend(found);
    translated
}

impl<'a> Drafts<'a> {
    fn new(specification: &'a Specification<'a>, diagnostics: &mut Diagnostics) -> Option<Drafts<'a>> {
        let symbols = Symbols::new(specification, diagnostics);
        let start = specification.start.unwrap_or(specification.alternatives[0].left);
        let slot = |symbol| Slot { symbol, name: None };
        let (left, right) = (slot(ACCEPT), vec![slot(symbols.position(start)), slot(END)]);
        if symbols.entries[right[0].symbol].class == Class::Token {
            let message = format!("the start symbol {} is a token", quoted(&start.spelling.text()));
            diagnostics.push(Diagnostic::error(start.span, message));
        }
        let first = Draft { left, right, host: None, action: None, precedence: None, span: start.span };
        let mut drafts = Drafts { symbols, rules: vec![first] };
        for (number, alternative) in specification.alternatives.iter().enumerate() {
            drafts.add(alternative, number, specification.needs_explicit_precedence);
        }
        drafts.check_definitions(diagnostics);
        (!has_errors(diagnostics)).then_some(drafts)
    }

    /// `number` alternatives have been added before.
    fn add(&mut self, alternative: &'a Alternative<'a>, number: usize, needs_explicit_precedence: bool) {
        let inner_actions = alternative.elements.iter().filter(|it| matches!(it.part, Part::Action { .. })).count();
        let (host, mut right) = (self.rules.len() + inner_actions, Vec::new());
        for element in &alternative.elements {
            let slot = match &element.part {
                Part::Symbol(mention) => self.slot(*mention, element.label),
                Part::Action { code, tag } => {
                    let name = format!("$@{}", self.rules.len() - number);
                    let symbol = self.symbols.add(name, Class::Nonterminal, code.span);
                    self.symbols.entries[symbol].tag.clone_from(tag);
                    let (left, host) = (Slot { symbol, name: element.label }, Some((host, right.len())));
                    let (action, span) = (Some(code), code.span);
                    self.rules.push(Draft { left, right: Vec::new(), host, action, precedence: None, span });
                    left
                }
            };
            right.push(slot);
        }
        let entries = &self.symbols.entries;
        let last_token = right.iter().map(|slot| slot.symbol).rfind(|&symbol| entries[symbol].class == Class::Token);
        let named = alternative.precedence.map(|token| self.symbols.position(token));
        let precedence = named.or(last_token.filter(|_| !needs_explicit_precedence));
        self.rules.push(Draft {
            left: self.slot(alternative.left, alternative.label),
            right,
            host: None,
            action: alternative.action.as_ref(),
            precedence: precedence.and_then(|token| entries[token].precedence),
            span: alternative.span,
        });
    }

    /// A label hides the symbol's own name.
    fn slot(&self, mention: Mention<'a>, label: Option<&'a str>) -> Slot<'a> {
        let own = if let Spelling::Name(name) = mention.spelling { Some(name) } else { None };
        Slot { symbol: self.symbols.position(mention), name: label.or(own) }
    }

    fn check_definitions(&self, diagnostics: &mut Diagnostics) {
        let count = self.symbols.entries.len();
        let (mut has_rules, mut is_used) = (vec![false; count], vec![false; count]);
        for rule in &self.rules {
            has_rules[rule.left.symbol] = true;
            rule.right.iter().for_each(|slot| is_used[slot.symbol] = true);
        }
        for (position, entry) in self.symbols.entries.iter().enumerate() {
            if entry.class == Class::Unknown && !has_rules[position] {
                let message = format!("{} is not a token, and has no rules", quoted(&entry.name));
                diagnostics.push(match is_used[position] {
                    true => {
                        Diagnostic::error(entry.span, message).with_help("declare it with %token, or give it a rule")
                    }
                    false => Diagnostic::warning(entry.span, message),
                });
            }
        }
    }

    fn actions(&self, translator: &mut Translator, diagnostics: &mut Diagnostics) -> Vec<Option<Translated>> {
        let translate = |rule: &Draft| {
            let Some(code) = rule.action else {
                diagnostics.extend(self.check_default_action(rule));
                return None;
            };
            let stack = rule.host.map_or(&rule.right[..], |(host, count)| &self.rules[host].right[..count]);
            Some(translator.translate(code, &Scope::of_action(rule.left, stack), diagnostics))
        };
        self.rules.iter().map(translate).collect()
    }

    /// A rule without an action does `$$ = $1`.
    fn check_default_action(&self, rule: &Draft) -> Option<Diagnostic> {
        let left = &self.symbols.entries[rule.left.symbol];
        let (name, tag) = (quoted(&left.name), left.tag.as_ref()?);
        let problem = match rule.right.first().map(|first| &self.symbols.entries[first.symbol]) {
            None => "this empty rule gives it no value".to_owned(),
            Some(Entry { tag: Some(other), .. }) if other == tag => return None,
            Some(Entry { tag: Some(other), .. }) => format!("the default action gives it a value of type <{other}>"),
            Some(first) => format!("the default action copies {}, which has none", quoted(&first.name)),
        };
        Some(Diagnostic::warning(rule.span, format!("{name} has the type <{tag}>, but {problem}")))
    }

    /// The positions of the symbols to keep: the tokens, then the nonterminals.
    fn order(&self, is_kept: impl Fn(usize) -> bool) -> Vec<usize> {
        let classes = [Class::Token, Class::Nonterminal].into_iter();
        classes.flat_map(|class| self.symbols.in_order(class)).filter(|&symbol| is_kept(symbol)).collect()
    }

    fn grammar(&self, order: &[usize], rules: &[usize]) -> Grammar {
        let entries = &self.symbols.entries;
        let mut numbers = vec![Symbol::END; entries.len()];
        order.iter().zip(0..).for_each(|(&position, number)| numbers[position] = Symbol(number));
        let kept = order.iter().map(|&position| &entries[position]);
        let terminal_count = kept.clone().filter(|entry| entry.class == Class::Token).count();
        let symbols = kept.map(|it| SymbolEntry { name: it.shown(), precedence: it.precedence, span: it.span });
        let rules = rules.iter().map(|&rule| &self.rules[rule]).map(|draft| Rule {
            left: numbers[draft.left.symbol],
            right: draft.right.iter().map(|slot| numbers[slot.symbol]).collect(),
            precedence: draft.precedence,
            span: draft.span,
        });
        Grammar::new(symbols.collect(), terminal_count, rules.collect())
    }

    /// The symbols and the rules to keep, and the text of the other rules.
    fn useful_part(&self, diagnostics: &mut Diagnostics) -> (Vec<usize>, Vec<usize>, Vec<String>) {
        let (order, all_rules) = (self.order(|_| true), Vec::from_iter(0..self.rules.len()));
        let whole = self.grammar(&order, &all_rules);
        let (useful, shortest) = (whole.useful_symbols(), whole.shortest_derivations());
        for symbol in whole.nonterminals().skip(1).filter(|symbol| !useful[symbol.index()]) {
            let SymbolEntry { name, span, .. } = &whole.symbols[symbol.index()];
            if !useful[whole.start().index()] {
                let message = format!("the start symbol '{name}' derives no sentence");
                diagnostics.extend((symbol == whole.start()).then(|| Diagnostic::error(*span, message)));
            } else if !name.contains('@') {
                let derives = shortest[symbol.index()].is_some();
                let reason = if derives { "the start symbol never leads to it" } else { "it derives no sentence" };
                diagnostics.push(Diagnostic::warning(*span, format!("'{name}' is useless: {reason}")));
            }
        }
        let is_useful = |symbol: &Symbol| useful[symbol.index()];
        let (rules, useless): (Vec<usize>, _) = all_rules
            .iter()
            .partition(|&&rule| is_useful(&whole.rules[rule].left) && whole.rules[rule].right.iter().all(is_useful));
        let kept = order.iter().enumerate().filter(|&(number, _)| number < whole.terminal_count || useful[number]);
        let useless = useless.into_iter().map(|rule| rule_text(&whole, rule, None));
        (kept.map(|(_, &position)| position).collect(), rules, useless.collect())
    }
}
