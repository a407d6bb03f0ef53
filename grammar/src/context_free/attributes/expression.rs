//! Reads attribute rules into postfix code, by precedence climbing.

use lathe_source::Diagnostic;

use super::evaluate::Value;
use super::{Definition, Definitions, Occurrence, Reference, split_subscript};
use crate::context_free::text::{Text, is_in_name, with_plain_primes};

const DEEPEST_NESTING: usize = 100;
/// Each with its level. A longer sign comes before one that starts it.
const OPERATORS: [(&str, u8); 14] = [
    ("||", 2),
    ("==", 1),
    ("!=", 1),
    ("<=", 1),
    (">=", 1),
    ("<", 1),
    (">", 1),
    ("+", 3),
    ("-", 3),
    ("*", 4),
    ("×", 4),
    ("/", 4),
    ("%", 4),
    ("^", POWER),
];
const POWER: u8 = 5;

pub(super) enum Operation {
    Constant(Value),
    /// A position in [`Definition::uses`].
    Use(usize),
    Binary(&'static str),
    /// `condition ? one : other`
    Choose,
    Call {
        function: String,
        count: usize,
    },
}

type Read<T> = Result<T, Diagnostic>;

struct Reader<'a> {
    text: Text<'a>,
    occurrences: &'a [Occurrence<'a>],
    uses: Vec<Reference>,
    code: Vec<Operation>,
    depth: usize,
}

impl Definitions {
    /// rules: ((reference `=` expression | call) `;`?)* `}`
    pub(in crate::context_free) fn read(&mut self, rule: usize, occurrences: &[Occurrence], text: Text) -> Read<()> {
        let mut reader = Reader { text, occurrences, uses: Vec::new(), code: Vec::new(), depth: 0 };
        while !reader.accept("}") {
            let first = reader.text;
            reader.operand()?;
            let target = match reader.code.last() {
                Some(Operation::Call { function, .. }) => {
                    let calls =
                        self.of_rule(rule).iter().filter(|it| it.target.attribute.trim_end_matches('\'') == function);
                    Reference {
                        position: 0,
                        attribute: function.clone() + &"'".repeat(calls.count()),
                        span: first.span,
                    }
                }
                Some(Operation::Use(0)) if reader.code.len() == 1 => {
                    reader.accept(":");
                    reader.expect("=")?;
                    let target = reader.uses.remove(0);
                    reader.code.clear();
                    reader.expression().map(|()| target)?
                }
                _ => return Err(Diagnostic::error(first.span, "expected a rule such as 'E.val = T.val'")),
            };
            let text =
                Vec::from_iter(first.rest[..first.rest.len() - reader.text.rest.len()].split_whitespace()).join(" ");
            let (uses, code) = (std::mem::take(&mut reader.uses), std::mem::take(&mut reader.code));
            self.0.push(Definition { rule, target, uses, text, code });
            while reader.accept(";") || reader.accept(",") {}
        }
        Ok(())
    }
}

impl Reader<'_> {
    fn accept(&mut self, sign: &str) -> bool {
        self.text.skip_blanks();
        self.text.accept(sign)
    }

    fn expect(&mut self, sign: &str) -> Read<()> {
        if self.accept(sign) { Ok(()) } else { Err(Diagnostic::error(self.text.span, format!("expected '{sign}'"))) }
    }

    /// expression: binary (`?` expression `:` expression)?
    fn expression(&mut self) -> Read<()> {
        self.binary(0)?;
        if self.accept("?") {
            self.depth += 1;
            self.expression()?;
            self.expect(":")?;
            self.expression()?;
            self.depth -= 1;
            self.code.push(Operation::Choose);
        }
        Ok(())
    }

    /// binary: `-`? operand (operator binary)*
    fn binary(&mut self, lowest: u8) -> Read<()> {
        self.depth += 1;
        if self.depth > DEEPEST_NESTING {
            return Err(Diagnostic::error(self.text.span, format!("this is nested more than {DEEPEST_NESTING} deep")));
        }
        if self.accept("-") {
            self.code.push(Operation::Constant(Value::Number(0.0)));
            self.binary(POWER)?;
            self.code.push(Operation::Binary("-"));
        } else {
            self.operand()?;
        }
        while let Some((sign, level)) =
            OPERATORS.into_iter().find(|&(sign, level)| level >= lowest && self.accept(sign))
        {
            self.binary(POWER.min(level + 1))?;
            self.code.push(Operation::Binary(sign));
        }
        self.depth -= 1;
        Ok(())
    }

    /// operand: number | string | `(` expression `)` | name `.` name | name `(` expression,* `)` | name
    fn operand(&mut self) -> Read<()> {
        self.text.skip_blanks();
        let span = self.text.span;
        let operation = match self.text.rest.chars().next().unwrap_or('}') {
            '(' => return self.expect("(").and_then(|()| self.expression()).and_then(|()| self.expect(")")),
            '0'..='9' => {
                let number = self.text.take_while(|it| it.is_ascii_digit() || it == '.').parse();
                Operation::Constant(Value::Number(number.map_err(|_| Diagnostic::error(span, "this is not a number"))?))
            }
            quote @ ('"' | '\'') => {
                self.text.take(1);
                let text = self.text.take_while(|it| it != quote);
                self.expect(&quote.to_string())?;
                Operation::Constant(Value::Text(text.into()))
            }
            first if is_in_name(first) => self.named()?,
            _ => return Err(Diagnostic::error(span, "expected a value")),
        };
        self.code.push(operation);
        Ok(())
    }

    fn named(&mut self) -> Read<Operation> {
        // Textbooks write `new Node(…)`.
        self.text.accept("new ");
        let (span, name) = (self.text.span, with_plain_primes(self.text.take_while(is_in_name)));
        if self.text.accept(".") {
            let position =
                self.position_of(&name).map_err(|fault| Diagnostic::error(span, format!("'{name}' {fault}")))?;
            let attribute = self.text.take_while(is_in_name).to_owned();
            if attribute.is_empty() {
                return Err(Diagnostic::error(self.text.span, "expected the name of an attribute"));
            }
            self.uses.push(Reference { position, attribute, span });
            Ok(Operation::Use(self.uses.len() - 1))
        } else if self.text.accept("(") {
            let mut count = 0;
            while !self.accept(")") {
                if count > 0 {
                    self.expect(",")?;
                }
                self.expression()?;
                count += 1;
            }
            Ok(Operation::Call { function: name, count })
        } else {
            Ok(Operation::Constant(Value::Text(name)))
        }
    }

    /// A name is the left side, or as a symbol of the right is written; or else `E2` is the second `E` there.
    fn position_of(&self, name: &str) -> Result<usize, &'static str> {
        let all = || self.occurrences.iter().enumerate();
        let (bare, subscript) = split_subscript(name);
        let is_written =
            |it: &Occurrence| it.written == name || split_subscript(it.written) == (bare.clone(), subscript);
        match Vec::from_iter(all().filter(|it| is_written(it.1)).map(|it| it.0))[..] {
            [only] | [only @ 0, ..] => Ok(only),
            [] => {
                let mut same = all().skip(1).filter(|it| it.1.name == bare).map(|it| it.0);
                subscript.and_then(|number| same.nth(number.checked_sub(1)?)).ok_or("is not a symbol of this rule")
            }
            _ => Err("stands more than once in this rule; add 1 or 2 to its name to say which"),
        }
    }
}
