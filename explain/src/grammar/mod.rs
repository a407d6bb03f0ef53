//! Describes a grammar: its sets, its classes, one method's table, and a parse.
//!
//! [`study`] gives the order of the stages. Each adds itself to the report, and its results to the JSON.

mod attributes;
mod classes;
mod operator;
mod predictive;
mod rules;
mod shift_reduce;
mod trace;

use lathe_grammar::context_free::attributes::Definitions;
use lathe_grammar::context_free::notation::MOST_SYMBOLS;
use lathe_grammar::context_free::parse::{Parser, Recovery, Token, error_terminal};
use lathe_grammar::context_free::sets::{Sets, Terminals};
use lathe_grammar::context_free::transform::transform;
use lathe_grammar::context_free::{Grammar, Symbol, ll, lr, precedence, table};
use lathe_source::{Diagnostic, Diagnostics, SourceMap};
use serde_json::{Value, json};

use crate::cells;
use crate::report::{Body, Cell, Line, Mark, Part, Report, Row, Stage, Table, line_of};

/// A table with more columns than this is given as a list of its cells.
const WIDEST_TABLE: usize = 48;
/// Only so many conflicts come with an input that reaches them.
const MOST_EXAMPLES: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Ll1,
    Lr(lr::Method),
    Precedence,
    Backtrack,
}

/// Each with its name on the command line, and in a sentence.
pub const METHODS: [(Method, &str, &str); 7] = [
    (Method::Ll1, "ll1", "LL(1)"),
    (Method::Lr(lr::Method::Lr0), "lr0", "LR(0)"),
    (Method::Lr(lr::Method::Slr), "slr", "SLR(1)"),
    (Method::Lr(lr::Method::Lalr), "lalr", "LALR(1)"),
    (Method::Lr(lr::Method::Lr1), "lr1", "LR(1)"),
    (Method::Precedence, "precedence", "operator precedence"),
    (Method::Backtrack, "backtrack", "backtracking descent"),
];

pub const RECOVERIES: [(Recovery, &str); 5] = [
    (Recovery::None, "none"),
    (Recovery::Panic, "panic"),
    (Recovery::Phrase, "phrase"),
    (Recovery::Productions, "productions"),
    (Recovery::LeastCost, "least-cost"),
];

impl Method {
    fn names(self) -> (&'static str, &'static str) {
        METHODS.iter().find(|it| it.0 == self).map_or(("", ""), |it| (it.1, it.2))
    }
}

#[derive(Default)]
pub struct Options {
    pub method: Option<Method>,
    pub recovery: Option<Recovery>,
    pub transforms: bool,
    /// With no method and no input, leaves out the table, which would bury the classes on a terminal.
    pub is_brief: bool,
}

/// The grammar is in the first file of `sources`.
pub struct Subject<'a> {
    pub sources: &'a SourceMap,
    pub grammar: &'a Grammar,
    pub definitions: &'a Definitions,
    pub input: Option<&'a [Token]>,
    /// Whether the input was scanned by lexical rules.
    pub is_scanned: bool,
}

struct Study<'a> {
    sources: &'a SourceMap,
    grammar: &'a Grammar,
    sets: Sets,
    report: Report,
    /// What is wrong with the input, or with its attributes.
    faults: Diagnostics,
}

/// A cell of a table that holds several entries.
struct Conflict {
    /// A state, a nonterminal or a terminal.
    row: Cell,
    terminal: Symbol,
    kind: &'static str,
    entries: Vec<String>,
    /// Short, and followed by `terminal`.
    input: Option<Vec<Symbol>>,
    line: Line,
}

/// Gives the report, and the faults of the input, which do not stop it.
pub fn study(subject: &Subject, options: &Options) -> Result<(Report, Diagnostics), Diagnostic> {
    let mut study = Study::new(subject.sources, subject.grammar);
    study.describe_rules();
    let too_large =
        |_| Diagnostic::unlocated_error(format!("transformed, the rules would have more than {MOST_SYMBOLS} symbols"));
    let transformed = options.transforms.then(|| transform(subject.grammar)).transpose().map_err(too_large)?;
    if let Some(transformed) = &transformed {
        study = Study { report: study.report, ..Study::new(subject.sources, &transformed.grammar) };
        study.describe_transformation(transformed);
    }
    study.describe_sets();
    let method = options.method.unwrap_or_else(|| study.describe_classes(options));
    let mut parser = study.parser(method)?;
    let stage_count = study.report.stages.len();
    let conflict_count = study.describe_table(method, &parser);
    if options.method.is_none() && options.is_brief && subject.input.is_none() {
        study.report.stages.truncate(stage_count);
    }
    let mut parse = None;
    if let Some(tokens) = subject.input {
        let is_left_to_us =
            options.method.is_none() && options.recovery.is_none_or(|it| Parser::General.can_recover(it));
        if is_left_to_us && conflict_count > 0 && error_terminal(study.grammar).is_none() {
            parser = Parser::General;
        }
        let recovery = study.recovery(method, &parser, options.recovery)?;
        if subject.is_scanned {
            study.describe_tokens(tokens);
        }
        let made = parser.parse(study.grammar, &study.sets, tokens, recovery);
        study.describe_parse(&parser, tokens, &made, options.method.is_none());
        parse = Some(made);
    }
    if !subject.definitions.0.is_empty() {
        // The attributes belong to the rules as they were written, so they need a tree by those.
        study = Study { report: study.report, faults: study.faults, ..Study::new(subject.sources, subject.grammar) };
        if let Some(parse) = parse.as_mut().filter(|it| options.transforms && it.is_accepted()) {
            *parse = Parser::General.parse(study.grammar, &study.sets, &parse.tokens, Recovery::None);
        }
        study.describe_attributes(subject.definitions, parse.as_ref().filter(|it| it.is_accepted()));
    }
    Ok((study.report, study.faults))
}

impl<'a> Study<'a> {
    fn new(sources: &'a SourceMap, grammar: &'a Grammar) -> Study<'a> {
        Study { sources, grammar, sets: Sets::new(grammar), report: Report::default(), faults: Vec::new() }
    }

    fn parser(&self, method: Method) -> Result<Parser, Diagnostic> {
        let grammar = self.grammar;
        Ok(match method {
            Method::Ll1 => Parser::Predictive(ll::Table::new(grammar, &self.sets)),
            Method::Lr(kind) => {
                let automaton = lr::Automaton::new(grammar, &self.sets, kind).map_err(|_| {
                    let (name, most) = (method.names().1, lr::MOST_STATES);
                    Diagnostic::unlocated_error(format!(
                        "the {name} automaton passes the limit of {most} states, or as much work"
                    ))
                })?;
                let table = table::Table::new(grammar, &automaton);
                Parser::ShiftReduce(automaton, table)
            }
            Method::Precedence => Parser::Operator(precedence::Table::new(grammar).map_err(|refusal| {
                let (rule, text) = (&grammar.rules[refusal.0], self.rule(refusal.0));
                let fault = if rule.right.is_empty() { "is empty" } else { "has two nonterminals side by side" };
                Diagnostic::error(rule.span, format!("this is not an operator grammar: {text} {fault}"))
            })?),
            Method::Backtrack => match ll::left_recursive(grammar, &self.sets) {
                None => Parser::Backtracking,
                Some(symbol) => {
                    let message = format!("'{}' is left-recursive, so a descent would never end", self.name(symbol));
                    let error = Diagnostic::error(grammar.symbols[symbol.index()].span, message);
                    return Err(error.with_help("--transform removes left recursion"));
                }
            },
        })
    }

    fn recovery(&self, method: Method, parser: &Parser, asked: Option<Recovery>) -> Result<Recovery, Diagnostic> {
        let has_error_rules = error_terminal(self.grammar).is_some();
        let refusal = match asked {
            None if method == Method::Ll1 && parser.can_recover(Recovery::Panic) => return Ok(Recovery::Panic),
            None if has_error_rules && parser.can_recover(Recovery::Productions) => return Ok(Recovery::Productions),
            None => return Ok(Recovery::None),
            Some(Recovery::Panic) if !parser.can_recover(Recovery::Panic) => {
                "'--recover panic' needs ll1 or an LR method"
            }
            Some(recovery) if !parser.can_recover(recovery) => "'--recover productions' needs an LR method",
            Some(Recovery::Productions) if !has_error_rules => {
                "'--recover productions' needs a rule such as 'S -> error ;'"
            }
            Some(recovery) => return Ok(recovery),
        };
        Err(Diagnostic::unlocated_error(refusal))
    }

    /// Gives the number of conflicts.
    fn describe_table(&mut self, method: Method, parser: &Parser) -> usize {
        self.set("method", method.names().0);
        self.set("states", json!([]));
        self.set("conflicts", json!([]));
        let (row, about, mut parts) = match parser {
            Parser::Predictive(table) => ("nonterminal", predictive::ABOUT, self.predictive_parts(table)),
            Parser::ShiftReduce(automaton, table) => {
                self.describe_states(automaton);
                ("state", shift_reduce::ABOUT, self.shift_reduce_parts(method, automaton, table))
            }
            Parser::Operator(table) => ("after", operator::ABOUT, self.operator_parts(table)),
            Parser::Backtracking | Parser::General => return 0,
        };
        let conflicts = self.conflicts(parser, usize::MAX);
        let value = |it: &Conflict| {
            let place = if let Cell::Number(state) = it.row { json!(state) } else { json!(it.row.to_string()) };
            let input = it.input.as_ref().map(|input| self.names(input.iter().copied().chain([it.terminal])));
            json!({ row: place, "terminal": self.name(it.terminal), "kind": it.kind, "entries": it.entries, "input": input })
        };
        self.set("conflicts", Value::from_iter(conflicts.iter().map(value)));
        let rows = conflicts.iter().map(|it| {
            let cells =
                cells![it.row.clone(), self.name(it.terminal), it.kind, it.entries.join("; "), self.example(it)];
            Row::new(cells, it.line)
        });
        parts.insert(1, Part::table("Conflicts", &[row, "terminal", "kind", "entries", "reached by"], rows));
        self.add("table", about, parts);
        conflicts.len()
    }

    fn conflicts(&self, parser: &Parser, most: usize) -> Vec<Conflict> {
        match parser {
            Parser::Predictive(table) => self.predictive_conflicts(table, most),
            Parser::ShiftReduce(automaton, table) => self.shift_reduce_conflicts(automaton, table, most),
            Parser::Operator(table) => self.operator_conflicts(table, most),
            Parser::Backtracking | Parser::General => Vec::new(),
        }
    }

    fn example(&self, conflict: &Conflict) -> Option<String> {
        conflict.input.as_ref().map(|input| self.dotted(input, &[conflict.terminal]))
    }

    fn add(&mut self, name: &'static str, about: &'static str, parts: Vec<Part>) {
        self.report.stages.push(Stage { name, about, parts });
    }

    fn set(&mut self, key: &str, value: impl Into<Value>) {
        self.report.results.insert(key.into(), value.into());
    }

    fn name(&self, symbol: Symbol) -> &'a str {
        if symbol == Symbol::END { "$" } else { self.grammar.name(symbol) }
    }

    fn names(&self, symbols: impl IntoIterator<Item = Symbol>) -> Vec<String> {
        symbols.into_iter().map(|it| self.name(it).into()).collect()
    }

    /// As textbooks order them: the end marker is last.
    fn terminals(&self) -> impl Iterator<Item = Symbol> + use<> {
        self.grammar.terminals().skip(1).chain([Symbol::END])
    }

    /// Without the added start symbol.
    fn nonterminals(&self) -> impl Iterator<Item = Symbol> + use<> {
        let added = self.grammar.rules[0].left;
        self.grammar.nonterminals().filter(move |&it| it != added)
    }

    fn members(&self, set: &Terminals) -> Vec<String> {
        let others = set.ones().filter(|&it| it > 0).map(|it| Symbol(it as u32));
        self.names(others.chain(set.contains(0).then_some(Symbol::END)))
    }

    fn string(&self, symbols: &[Symbol]) -> String {
        or_empty(self.names(symbols.iter().copied()).join(" "))
    }

    fn dotted(&self, before: &[Symbol], after: &[Symbol]) -> String {
        [self.names(before.iter().copied()), vec!["•".into()], self.names(after.iter().copied())].concat().join(" ")
    }

    fn rule(&self, rule: usize) -> String {
        format!("{} → {}", self.name(self.grammar.rules[rule].left), self.string(&self.grammar.rules[rule].right))
    }

    fn line(&self, rule: usize) -> Line {
        line_of(self.sources, self.grammar.rules[rule].span)
    }

    fn line_of_symbol(&self, symbol: Symbol) -> Line {
        self.grammar.rules_of(symbol).first().and_then(|&rule| self.line(rule))
    }

    /// A table with a column for each of `columns`, unless they are too many. A row with a conflict is marked.
    fn grid(&self, title: &str, corner: &str, columns: &[Symbol], rows: impl Iterator<Item = GridRow>) -> Part {
        let is_wide = columns.len() > WIDEST_TABLE;
        let rows = rows.map(|row| {
            let mut cells = vec![row.head];
            if is_wide {
                cells.push(Cell::List(
                    row.cells.iter().map(|(on, text)| format!("{}: {text}", self.name(*on))).collect(),
                ));
            } else {
                cells.extend(
                    columns.iter().map(|&on| Cell::from(row.cells.iter().find(|it| it.0 == on).map(|it| &*it.1))),
                );
            }
            Row::new(cells, row.line).marked(if row.has_conflict { Mark::Changed } else { Mark::None })
        });
        let titles = if is_wide { vec!["entries".into()] } else { self.names(columns.iter().copied()) };
        Part::new(title, Body::Table(Table { columns: [vec![corner.into()], titles].concat(), rows: rows.collect() }))
    }
}

struct GridRow {
    head: Cell,
    /// Those that are not blank.
    cells: Vec<(Symbol, String)>,
    has_conflict: bool,
    line: Line,
}

fn or_empty(text: String) -> String {
    if text.is_empty() { "ε".into() } else { text }
}
