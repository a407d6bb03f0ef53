//! Describes a grammar: its sets, its classes, one method's table, and a parse.
//!
//! [`study`] gives the order of the stages. Each adds itself to the report, and its results to the JSON.

mod attributes;
mod classes;
mod operator;
mod predictive;
mod rules;
mod shift_reduce;
mod spelling;
mod tables;
mod trace;

use lathe_grammar::context_free::attributes::Definitions;
use lathe_grammar::context_free::notation::MOST_SYMBOLS;
use lathe_grammar::context_free::parse::{Parser, Recovery, Token, error_terminal};
use lathe_grammar::context_free::sets::Sets;
use lathe_grammar::context_free::transform::transform;
use lathe_grammar::context_free::{Grammar, ll, lr, precedence, table};
use lathe_source::{Diagnostic, Diagnostics, SourceMap};
use serde_json::Value;

use crate::report::{Part, Report, Stage};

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

    fn add(&mut self, name: &'static str, about: &'static str, parts: Vec<Part>) {
        self.report.stages.push(Stage { name, about, parts });
    }

    fn set(&mut self, key: &str, value: impl Into<Value>) {
        self.report.results.insert(key.into(), value.into());
    }
}
