//! What a lex file says: its start conditions, rules, actions and other pieces of C.

use std::ops::Range;
use std::sync::Arc;

use lathe_source::Span;

use super::expression::Expression;

/// C that is copied to the scanner, as a range of the text.
pub type Code = Range<usize>;

#[derive(Default)]
pub struct Specification {
    pub text: Arc<Vec<u8>>,
    /// Of the first byte of `text`.
    pub start: Span,
    pub top: Vec<Code>,
    pub prologue: Vec<Code>,
    /// What comes before the first rule, and runs at each call.
    pub locals: Vec<Code>,
    pub epilogue: Code,
    /// `INITIAL` is the first.
    pub conditions: Vec<Condition>,
    pub rules: Vec<Rule>,
    pub actions: Vec<Action>,
    pub uses_reject: bool,
    pub uses_yymore: bool,
}

pub struct Condition {
    pub name: String,
    pub is_exclusive: bool,
    /// The action of its own `<<EOF>>` rule, or else of one for every condition.
    pub end_action: Option<usize>,
    pub has_own_end: bool,
}

pub struct Rule {
    /// Where the pattern is in the text.
    pub written: Range<usize>,
    pub expression: Expression,
    pub conditions: Vec<usize>,
    pub action: usize,
}

pub struct Action {
    pub code: Code,
    /// What stands between this action and the next rule.
    pub following: Vec<Code>,
}
