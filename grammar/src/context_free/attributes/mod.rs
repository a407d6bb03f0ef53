//! Syntax-directed definitions: rules such as `{ E.val = E1.val + T.val }` after an alternative.
//!
//! `expression` reads them, this file tells their class, and [`evaluate`] finds their values on a tree.

pub mod evaluate;
mod expression;

use lathe_source::{Diagnostic, Span};

use super::text::{Text, is_in_name};
use super::{Grammar, Symbol};
use expression::Operation;

/// Each is the text of a token, or its value if that is a number.
const TOKEN_ATTRIBUTES: [&str; 7] = ["lexval", "val", "value", "lexeme", "text", "name", "entry"];

/// A symbol of a rule, as it is written there and as the grammar names it.
pub(super) struct Occurrence<'a> {
    pub written: &'a str,
    pub name: &'a str,
}

#[derive(Clone, Debug)]
pub struct Reference {
    /// 0 for the left side, and from 1 for the right.
    pub position: usize,
    pub attribute: String,
    pub span: Span,
}

pub struct Definition {
    pub rule: usize,
    /// A call such as `print(E.val)` defines an attribute of the left side, named as the function is.
    pub target: Reference,
    pub uses: Vec<Reference>,
    pub text: String,
    code: Vec<Operation>,
}

/// Sorted by rule.
#[derive(Default)]
pub struct Definitions(pub Vec<Definition>);

pub enum Class<'a> {
    /// All the attributes are synthesised.
    S,
    L,
    /// This definition of an inherited attribute makes this use, which is not known yet from left to right.
    Neither(&'a Definition, &'a Reference),
}

/// Whether `text` starts with a brace that holds attribute rules, and so is not a terminal.
pub(super) fn start(text: &str) -> bool {
    let Some(inside) = text.strip_prefix('{').map(str::trim_start) else { return false };
    let after = inside.trim_start_matches(is_in_name);
    let is_assignment = after.strip_prefix('.').is_some_and(|it| it.starts_with(char::is_alphabetic));
    let is_call =
        after.starts_with('(') && after.split(['}', '\n']).next().is_some_and(|it| it.contains(['.', '"', '\'']));
    after.len() < inside.len() && (is_assignment || is_call)
}

/// Of the rules that `text` starts with, with both braces.
pub(super) fn length(text: Text) -> Result<usize, Diagnostic> {
    let (mut quote, mut previous) = (None, ' ');
    let end = text.rest.find(|it| {
        match quote {
            Some(open) => quote = quote.filter(|_| it != open),
            None => quote = Some(it).filter(|&it| it == '"' || (it == '\'' && !is_in_name(previous))),
        }
        previous = it;
        it == '}' && quote.is_none()
    });
    end.map(|end| end + 1).ok_or_else(|| Diagnostic::error(text.span, "this '{' is not closed"))
}

/// `E1`, `E_1` and `E₁` are all `E` and 1; `T1'` is `T'` and 1.
pub(super) fn split_subscript(name: &str) -> (String, Option<usize>) {
    let digit = |it: char| it.to_digit(10).or(('₀'..='₉').contains(&it).then(|| it as u32 - '₀' as u32));
    let body = name.trim_end_matches('\'');
    match body.chars().last().and_then(digit) {
        Some(number) => {
            let stem = body.trim_end_matches(|it| digit(it) == Some(number)).trim_end_matches('_');
            ([stem, &name[body.len()..]].concat(), Some(number as usize))
        }
        None => (name.into(), None),
    }
}

impl Definition {
    pub fn symbol(&self, grammar: &Grammar, reference: &Reference) -> Symbol {
        let rule = &grammar.rules[self.rule];
        reference.position.checked_sub(1).map_or(rule.left, |at| rule.right[at])
    }

    pub fn is_inherited(&self) -> bool {
        self.target.position > 0
    }
}

impl Definitions {
    fn of_attribute(&self, grammar: &Grammar, symbol: Symbol, attribute: &str) -> Option<&Definition> {
        self.0.iter().find(|it| it.symbol(grammar, &it.target) == symbol && it.target.attribute == attribute)
    }

    fn of_rule(&self, rule: usize) -> &[Definition] {
        &self.0[self.0.partition_point(|it| it.rule < rule)..self.0.partition_point(|it| it.rule <= rule)]
    }

    pub(super) fn check(&self, grammar: &Grammar) -> Result<(), Diagnostic> {
        for (number, it) in self.0.iter().enumerate() {
            let name = |reference: &Reference| {
                format!("{}.{}", grammar.name(it.symbol(grammar, reference)), reference.attribute)
            };
            let first =
                |reference: &Reference| self.of_attribute(grammar, it.symbol(grammar, reference), &reference.attribute);
            let is_same = |other: &&Definition| {
                (other.rule, other.target.position, &other.target.attribute)
                    == (it.rule, it.target.position, &it.target.attribute)
            };
            let twin = self.0[..number].iter().find(is_same).map(|other| (other, "is defined twice in this rule"));
            let rival = first(&it.target).filter(|other| other.is_inherited() != it.is_inherited());
            if let Some((other, fault)) = twin.or(rival.map(|other| (other, "is both synthesised and inherited"))) {
                let error = Diagnostic::error(it.target.span, format!("'{}' {fault}", name(&it.target)));
                return Err(error.with_note(other.target.span, "the other definition is here"));
            }
            let is_given = |used: &Reference| {
                grammar.is_terminal(it.symbol(grammar, used)) && TOKEN_ATTRIBUTES.contains(&&*used.attribute)
            };
            if let Some(used) = it.uses.iter().find(|used| first(used).is_none() && !is_given(used)) {
                return Err(Diagnostic::error(used.span, format!("no rule defines '{}'", name(used))));
            }
        }
        Ok(())
    }

    pub fn class(&self, grammar: &Grammar) -> Class<'_> {
        let mut class = Class::S;
        for it in self.0.iter().filter(|it| it.is_inherited()) {
            let is_late = |used: &&Reference| {
                let source = self.of_attribute(grammar, it.symbol(grammar, used), &used.attribute);
                let is_around = used.position == 0 || used.position == it.target.position;
                if is_around {
                    !source.is_some_and(Definition::is_inherited)
                } else {
                    used.position > it.target.position
                }
            };
            match it.uses.iter().find(is_late) {
                Some(used) => return Class::Neither(it, used),
                None => class = Class::L,
            }
        }
        class
    }
}
