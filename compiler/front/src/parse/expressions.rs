//! Expressions with operators. The binary operators are parsed by precedence climbing.

use lathe_preprocessor::{Keyword, Punctuator, TokenKind};
use lathe_source::Span;
use smallvec::SmallVec;

use super::type_names::TypeName;
use super::{Evaluation, Parsed, Parser};
use crate::tree::{Connective, ExpressionId, Operator, Part, Relation, UnaryOperator, Yields};
use crate::types::Type;

#[derive(Clone, Copy)]
enum Infix {
    Arithmetic(Operator),
    Compare(Relation),
    Logical(Connective),
    Conditional,
    Assign,
    Update(Operator),
    Comma,
}

/// How tightly an operator binds.
type Precedence = u8;
const COMMA: Precedence = 1;
const ASSIGNMENT: Precedence = 2;
const CONDITIONAL: Precedence = 3;

#[inline]
fn infix(punctuator: Punctuator) -> Option<(Infix, Precedence)> {
    use Infix::*;
    use Operator::*;
    Some(match punctuator {
        Punctuator::Star => (Arithmetic(Multiply), 13),
        Punctuator::Slash => (Arithmetic(Divide), 13),
        Punctuator::Percent => (Arithmetic(Remainder), 13),
        Punctuator::Plus => (Arithmetic(Add), 12),
        Punctuator::Minus => (Arithmetic(Subtract), 12),
        Punctuator::ShiftLeft => (Arithmetic(ShiftLeft), 11),
        Punctuator::ShiftRight => (Arithmetic(ShiftRight), 11),
        Punctuator::Less => (Compare(Relation::Less), 10),
        Punctuator::LessEqual => (Compare(Relation::LessEqual), 10),
        Punctuator::Greater => (Compare(Relation::Greater), 10),
        Punctuator::GreaterEqual => (Compare(Relation::GreaterEqual), 10),
        Punctuator::EqualEqual => (Compare(Relation::Equal), 9),
        Punctuator::NotEqual => (Compare(Relation::NotEqual), 9),
        Punctuator::Ampersand => (Arithmetic(And), 8),
        Punctuator::Caret => (Arithmetic(Xor), 7),
        Punctuator::Pipe => (Arithmetic(Or), 6),
        Punctuator::AndAnd => (Logical(Connective::And), 5),
        Punctuator::OrOr => (Logical(Connective::Or), 4),
        Punctuator::Question => (Conditional, CONDITIONAL),
        Punctuator::Assign => (Assign, ASSIGNMENT),
        Punctuator::StarAssign => (Update(Multiply), ASSIGNMENT),
        Punctuator::SlashAssign => (Update(Divide), ASSIGNMENT),
        Punctuator::PercentAssign => (Update(Remainder), ASSIGNMENT),
        Punctuator::PlusAssign => (Update(Add), ASSIGNMENT),
        Punctuator::MinusAssign => (Update(Subtract), ASSIGNMENT),
        Punctuator::ShiftLeftAssign => (Update(ShiftLeft), ASSIGNMENT),
        Punctuator::ShiftRightAssign => (Update(ShiftRight), ASSIGNMENT),
        Punctuator::AmpersandAssign => (Update(And), ASSIGNMENT),
        Punctuator::CaretAssign => (Update(Xor), ASSIGNMENT),
        Punctuator::PipeAssign => (Update(Or), ASSIGNMENT),
        Punctuator::Comma => (Comma, COMMA),
        _ => return None,
    })
}

/// The operand of `sizeof` or `_Alignof`.
enum Measured {
    Type(TypeName),
    Expression(ExpressionId),
}

impl Parser<'_> {
    #[inline]
    pub(super) fn expression(&mut self) -> Parsed<ExpressionId> {
        self.operators(COMMA)
    }

    #[inline]
    pub(super) fn assignment_expression(&mut self) -> Parsed<ExpressionId> {
        self.operators(ASSIGNMENT)
    }

    pub(super) fn conditional_expression(&mut self) -> Parsed<ExpressionId> {
        self.operators(CONDITIONAL)
    }

    /// An integer constant expression. `what` names its purpose, for the error if it is not one.
    pub(super) fn constant_expression(&mut self, what: &str) -> Parsed<i128> {
        let expression = self.conditional_expression()?;
        self.integer_constant(expression, what)
    }

    /// Parses operands joined by operators that bind at least as tightly as `loosest`.
    fn operators(&mut self, loosest: Precedence) -> Parsed<ExpressionId> {
        self.nested(|this| {
            let mut left = this.unary_expression()?;
            while let TokenKind::Punctuator(punctuator) = this.token.kind
                && let Some((operator, precedence)) = infix(punctuator)
                && precedence >= loosest
            {
                let span = this.advance();
                left = this.right_operand(left, operator, precedence, span)?;
            }
            Ok(left)
        })
    }

    #[inline]
    fn right_operand(
        &mut self,
        left: ExpressionId,
        infix: Infix,
        precedence: Precedence,
        span: Span,
    ) -> Parsed<ExpressionId> {
        if let Infix::Conditional = infix {
            return self.choices(left, span);
        }
        let written = self.previous.kind;
        // Assignments group to the right, and the other operators to the left.
        let loosest = if precedence == ASSIGNMENT { precedence } else { precedence + 1 };
        let is_dead = matches!(infix, Infix::Logical(connective) if self.folded_truth(left) == Some(connective == Connective::Or));
        let right = self.operand_that(is_dead, |this| this.operators(loosest))?;
        let result = match infix {
            Infix::Arithmetic(operator) => self.binary(operator, left, right, span),
            Infix::Compare(relation) => self.comparison(relation, left, right, span),
            Infix::Logical(connective) => self.logical(connective, left, right, span),
            Infix::Assign => self.assignment(left, right, span),
            Infix::Update(operator) => self.update(operator, left, right, Yields::New, span),
            Infix::Comma | Infix::Conditional => self.comma(left, right, span),
        }?;
        self.watch_operator(written, [left, right], result, span);
        Ok(result)
    }

    /// expression? `:` conditional-expression
    fn choices(&mut self, condition: ExpressionId, span: Span) -> Parsed<ExpressionId> {
        let truth = self.folded_truth(condition);
        let is_given = !self.at(Punctuator::Colon);
        if !is_given {
            self.extension(span, "'?:' without its middle operand");
        }
        let if_true = is_given.then(|| self.operand_that(truth == Some(false), Self::expression)).transpose()?;
        self.expect(Punctuator::Colon)?;
        let if_false = self.operand_that(truth == Some(true), Self::conditional_expression)?;
        self.conditional(condition, if_true, if_false, span)
    }

    /// unary-expression: prefix-operator unary-expression | cast | `sizeof` ... | postfix-expression
    #[inline]
    fn unary_expression(&mut self) -> Parsed<ExpressionId> {
        let primary = match self.token.kind {
            TokenKind::Identifier => self.identifier_expression()?,
            TokenKind::Number => self.number()?,
            TokenKind::Punctuator(Punctuator::LeftParen) => {
                let span = self.advance();
                if self.starts_specifiers(self.token) {
                    return self.cast_or_literal(span);
                }
                self.parenthesized(span)?
            }
            TokenKind::Punctuator(punctuator) => return self.prefix_expression(punctuator),
            TokenKind::Keyword(keyword) => return self.keyword_expression(keyword),
            TokenKind::String => self.string_literal()?,
            TokenKind::Character => self.character_constant()?,
            _ => return self.expected("an expression"),
        };
        self.postfix_operators(primary)
    }

    /// The operand of a prefix operator or a cast.
    fn operand(&mut self) -> Parsed<ExpressionId> {
        self.operators(Precedence::MAX)
    }

    /// What follows a `(` that starts no type name.
    #[inline]
    fn parenthesized(&mut self, span: Span) -> Parsed<ExpressionId> {
        let inner = if self.at(Punctuator::LeftBrace) { self.statement_expression(span)? } else { self.expression()? };
        self.expect(Punctuator::RightParen)?;
        self.watch_parentheses(inner);
        Ok(inner)
    }

    /// type-name `)` (unary-expression | braced-initializer)
    fn cast_or_literal(&mut self, span: Span) -> Parsed<ExpressionId> {
        let name = self.type_name()?;
        self.expect(Punctuator::RightParen)?;
        if self.at(Punctuator::LeftBrace) {
            let literal = self.compound_literal(name, span)?;
            return self.postfix_operators(literal);
        }
        let operand = self.operand()?;
        let cast = self.explicit_cast(operand, name.ty, span)?;
        Ok(self.after(name.sizes, cast))
    }

    fn prefix_expression(&mut self, punctuator: Punctuator) -> Parsed<ExpressionId> {
        use Punctuator::*;
        if !matches!(punctuator, Ampersand | Star | Plus | Minus | Tilde | Bang | PlusPlus | MinusMinus | AndAnd) {
            return self.expected("an expression");
        }
        let span = self.advance();
        if punctuator == AndAnd {
            return self.label_address(span);
        }
        let operand = self.operand()?;
        match punctuator {
            Ampersand => self.address_of(operand, span),
            Star => self.dereference(operand, span),
            Plus => self.unary_plus(operand, span),
            Minus => self.unary(UnaryOperator::Negate, operand, span),
            Tilde => self.unary(UnaryOperator::Complement, operand, span),
            Bang => self.unary(UnaryOperator::Not, operand, span),
            PlusPlus => self.increment(Operator::Add, operand, Yields::New, span),
            _ => self.increment(Operator::Subtract, operand, Yields::New, span),
        }
    }

    fn keyword_expression(&mut self, keyword: Keyword) -> Parsed<ExpressionId> {
        let span = self.token.span;
        match keyword {
            Keyword::Sizeof => match self.measured()? {
                Measured::Type(name) => self.size_of_type(name.ty, name.sizes, span),
                Measured::Expression(operand) => {
                    self.watch_sizeof(operand, span);
                    self.size_of_expression(operand, span)
                }
            },
            Keyword::Alignof => match self.measured()? {
                Measured::Type(name) => self.align_of(name.ty, None, span),
                Measured::Expression(operand) => self.align_of(self.tree[operand].ty, Some(operand), span),
            },
            Keyword::Extension => {
                self.advance();
                let outer = std::mem::replace(&mut self.in_extension, true);
                let operand = self.operand();
                self.in_extension = outer;
                operand
            }
            Keyword::Real | Keyword::Imag => {
                self.advance();
                let operand = self.operand()?;
                self.complex_part(operand, if keyword == Keyword::Real { Part::Real } else { Part::Imaginary }, span)
            }
            Keyword::Generic => self.generic_selection().and_then(|chosen| self.postfix_operators(chosen)),
            Keyword::True | Keyword::False => {
                self.advance();
                Ok(self.integer(i128::from(keyword == Keyword::True), Type::BOOL, span))
            }
            Keyword::Nullptr => {
                self.advance();
                let null = self.integer(0, Type::NULL_POINTER, span);
                self.postfix_operators(null)
            }
            _ => self.expected("an expression"),
        }
    }

    /// (`sizeof` | `_Alignof`) (`(` type-name `)` | unary-expression)
    fn measured(&mut self) -> Parsed<Measured> {
        self.advance();
        self.evaluated(Evaluation::AtRunTime, |this| {
            if !this.at(Punctuator::LeftParen) || !this.starts_specifiers(this.next) {
                return this.operand_that(true, Self::operand).map(Measured::Expression);
            }
            let (span, name) = (this.advance(), this.type_name()?);
            this.expect(Punctuator::RightParen)?;
            if !this.at(Punctuator::LeftBrace) {
                return Ok(Measured::Type(name));
            }
            let literal = this.compound_literal(name, span)?;
            this.postfix_operators(literal).map(Measured::Expression)
        })
    }

    /// (`[` expression `]` | `(` arguments `)` | `.` name | `->` name | `++` | `--`)*
    #[inline]
    fn postfix_operators(&mut self, mut operand: ExpressionId) -> Parsed<ExpressionId> {
        use Punctuator::*;
        while let TokenKind::Punctuator(punctuator @ (Arrow | Dot | LeftBracket | LeftParen | PlusPlus | MinusMinus)) =
            self.token.kind
        {
            operand = self.postfix_operator(operand, punctuator)?;
        }
        Ok(operand)
    }

    fn postfix_operator(&mut self, operand: ExpressionId, punctuator: Punctuator) -> Parsed<ExpressionId> {
        let span = self.advance();
        match punctuator {
            Punctuator::Arrow | Punctuator::Dot => {
                let record =
                    if punctuator == Punctuator::Arrow { self.pointed_record(operand, span)? } else { operand };
                let name = self.identifier()?;
                self.member(record, name, self.previous.span)
            }
            Punctuator::LeftBracket => {
                let index = self.expression()?;
                self.expect(Punctuator::RightBracket)?;
                self.subscript(operand, index, span)
            }
            Punctuator::LeftParen => {
                let mut arguments = SmallVec::new();
                self.arguments(&mut arguments)?;
                self.call(operand, &mut arguments, self.tree[operand].span)
            }
            Punctuator::PlusPlus => self.increment(Operator::Add, operand, Yields::Old, span),
            _ => self.increment(Operator::Subtract, operand, Yields::Old, span),
        }
    }

    /// assignment-expression,* `)`
    pub(super) fn arguments(&mut self, arguments: &mut SmallVec<[ExpressionId; 8]>) -> Parsed<()> {
        if !self.at(Punctuator::RightParen) {
            arguments.push(self.assignment_expression()?);
            while self.accept(Punctuator::Comma) {
                arguments.push(self.assignment_expression()?);
            }
        }
        self.expect(Punctuator::RightParen)
    }
}
