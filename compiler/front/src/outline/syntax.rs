//! Describes a function's typed tree.
//!
//! The tree spells `a[i]` as `*(a + i)` and `p->m` as `(*p).m`; the description keeps to that, since it is what they
//! mean. An update such as `x += y` is shown with its two operands.

use lathe_source::{Name, Span};

use super::{FunctionOutline, Role, SyntaxNode};
use crate::globals::{GlobalId, GlobalKind};
use crate::index::List;
use crate::parse::Parser;
use crate::tree::*;
use crate::types::Type;

const LONGEST_STRING: usize = 60;

struct Describer<'a, 'p> {
    parser: &'a Parser<'p>,
    tree: &'a Tree,
    casts: rustc_hash::FxHashSet<ExpressionId>,
    nodes: Vec<SyntaxNode>,
    depth: u32,
    /// Of the innermost `switch`.
    cases: List<Case>,
}

impl Parser<'_> {
    #[cold]
    pub(crate) fn outline_function(&mut self, global: GlobalId, span: Span, end: Span, body: List<Statement>) {
        let Some(mut outline) = self.outline.take() else { return };
        let scope = outline.closed.pop().map(|closed| closed.1).unwrap_or_default();
        let name = self.text(self.globals[global].name).to_string();
        let mut describer = Describer {
            parser: self,
            tree: &self.tree,
            casts: std::mem::take(&mut outline.casts),
            nodes: Vec::new(),
            depth: 0,
            cases: List::EMPTY,
        };
        describer.add(format!("function {name}"), Role::Statement, Some(self.globals[global].ty), span, |this| {
            this.statements(body)
        });
        outline.functions.push(FunctionOutline { name, span, end, nodes: describer.nodes, scope });
        self.outline = Some(outline);
    }
}

impl Describer<'_, '_> {
    fn add(&mut self, label: String, role: Role, ty: Option<Type>, span: Span, children: impl FnOnce(&mut Self)) {
        let ty = ty.map(|ty| self.parser.spell(ty)).unwrap_or_default();
        self.nodes.push(SyntaxNode { depth: self.depth, label, role, ty, span });
        self.depth += 1;
        children(self);
        self.depth -= 1;
    }

    fn group(&mut self, label: impl Into<String>, span: Span, children: impl FnOnce(&mut Self)) {
        self.add(label.into(), Role::Statement, None, span, children);
    }

    fn statements(&mut self, list: List<Statement>) {
        self.tree.statements[list].iter().for_each(|statement| self.statement(statement));
    }

    /// The statements that a branch or a loop controls, as one node.
    fn controlled(&mut self, label: &str, list: List<Statement>) {
        match &self.tree.statements[list] {
            [] => {}
            [Statement { kind: StatementKind::Block(inner), span }] => {
                self.group(label, *span, |this| this.statements(*inner))
            }
            [first, ..] => self.group(label, first.span, |this| this.statements(list)),
        }
    }

    fn statement(&mut self, &Statement { kind, span }: &Statement) {
        use StatementKind::*;
        match kind {
            Expression(id) => self.expression(id),
            Block(list) => self.group("block", span, |this| this.statements(list)),
            Initialize { local, initializer } => self.initialize(local, initializer, span),
            Allocate { .. } => self.group("allocate an array", span, |_| {}),
            Guard(guard) => {
                if let GuardAction::Evaluate(call) = self.tree.guards[guard].action {
                    self.group("on leaving the block", span, |this| this.expression(call));
                }
            }
            If { condition, then, otherwise } => self.group("if", span, |this| {
                this.expression(condition);
                this.controlled("then", then);
                this.controlled("else", otherwise);
            }),
            Loop { condition, step, body } => self.group(if step.is_some() { "for" } else { "while" }, span, |this| {
                this.expressions(condition);
                this.controlled("do", body);
                step.into_iter()
                    .for_each(|step| this.group("step", this.tree[step].span, |this| this.expression(step)));
            }),
            DoWhile { body, condition } => self.group("do-while", span, |this| {
                this.controlled("do", body);
                this.expression(condition);
            }),
            Switch { value, body, cases, .. } => self.group("switch", span, |this| {
                this.expression(value);
                let outer = std::mem::replace(&mut this.cases, cases);
                this.controlled("do", body);
                this.cases = outer;
            }),
            Label(label) => self.group(self.label(label) + ":", span, |_| {}),
            Goto(label) => self.group(format!("goto {}", self.label(label)), span, |_| {}),
            ComputedGoto(target) => self.group("goto *", span, |this| this.expression(target)),
            Break => self.group("break", span, |_| {}),
            Continue => self.group("continue", span, |_| {}),
            Return(value) => self.group("return", span, |this| this.expressions(value)),
            Asm(id) => {
                let operands = self.tree.asms[id].operands.iter().map(|operand| operand.expression);
                self.group("asm", span, |this| this.expressions(operands))
            }
        }
    }

    fn label(&self, label: LabelId) -> String {
        match (self.tree.labels[label].name, self.tree.cases[self.cases].iter().find(|case| case.label == label)) {
            (_, Some(Case { low, high, .. })) if low == high => format!("case {low}"),
            (_, Some(Case { low, high, .. })) => format!("case {low} ... {high}"),
            (Name::EMPTY, None) => "default".into(),
            (name, None) => self.parser.text(name).into(),
        }
    }

    fn local_name(&self, local: LocalId) -> String {
        match self.tree.locals[local].name {
            Name::EMPTY => "temporary".into(),
            name => self.parser.text(name).into(),
        }
    }

    fn initialize(&mut self, local: LocalId, initializer: List<Initialization>, span: Span) {
        let (ty, steps) = (self.tree.locals[local].ty, &self.tree.initializations[initializer]);
        let is_whole = !self.parser.types.is_aggregate(ty);
        self.add(if is_whole { "=" } else { "initialise" }.into(), Role::Written, Some(ty), span, |this| {
            this.add(this.local_name(local), Role::Written, Some(ty), this.tree.locals[local].span, |_| {});
            for &Initialization { offset, action } in steps {
                let (label, value) = match action {
                    InitializationAction::Store { value, .. } if is_whole => {
                        this.expression(value);
                        continue;
                    }
                    InitializationAction::Store { value, .. } => ("store".into(), Some(value)),
                    InitializationAction::Zero { size } => (format!("zero {size} bytes"), None),
                    InitializationAction::CopyConstant { source, .. } => {
                        (format!("copy {}", this.global(source)), None)
                    }
                    InitializationAction::Repeat { size, .. } => (format!("repeat {size} bytes"), None),
                };
                this.group(format!("at {offset}: {label}"), span, |this| this.expressions(value));
            }
        });
    }

    fn global(&self, id: GlobalId) -> String {
        let global = &self.parser.globals[id];
        match global.kind {
            GlobalKind::String { bytes, align: 1 } => {
                let bytes = self.parser.globals.strings[bytes].strip_suffix(&[0]).unwrap_or_default();
                let more = if bytes.len() > LONGEST_STRING { "…" } else { "" };
                format!("{:?}{more}", String::from_utf8_lossy(&bytes[..bytes.len().min(LONGEST_STRING)]))
            }
            GlobalKind::String { .. } => "wide string".into(),
            GlobalKind::Unnamed => "constant".into(),
            GlobalKind::Support(name) => name.into(),
            _ => self.parser.text(global.name).into(),
        }
    }

    fn expressions(&mut self, ids: impl IntoIterator<Item = ExpressionId>) {
        ids.into_iter().for_each(|id| self.expression(id));
    }

    fn expression(&mut self, id: ExpressionId) {
        use ExpressionKind::*;
        let Expression { kind, ty, span } = self.tree[id];
        let (types, mut role) = (&self.parser.types, Role::Written);
        let (label, operands): (String, Vec<ExpressionId>) = match kind {
            Integer(value) if types.is_signed(ty) => (value.to_string(), vec![]),
            Integer(value) => ((value as u64).to_string(), vec![]),
            WideInteger(bits) => (format!("{:#x}", self.tree.bits[bits]), vec![]),
            Real(bits) => (self.real(ty, self.tree.bits[bits]), vec![]),
            LabelAddress(_) => ("&&label".into(), vec![]),
            Local(local) => (self.local_name(local), vec![]),
            Global(global) => (self.global(global), vec![]),
            Dereference(pointer) => ("deref".into(), vec![pointer]),
            Member { record, member } => {
                (format!(".{}", types.member(member).name.map_or("", |name| self.parser.text(name))), vec![record])
            }
            Part { complex, part } => (format!("{part:?}").to_lowercase(), vec![complex]),
            CompoundLiteral { local, initializer } => return self.initialize(local, initializer, span),
            // A conversion that nobody wrote has the place of its operand.
            Address(operand) | Convert(operand) => {
                role = if self.tree[operand].span == span && !self.casts.contains(&id) {
                    Role::Implied
                } else {
                    Role::Written
                };
                let label = match (kind, role) {
                    (Address(_), Role::Implied) => "to pointer".into(),
                    (Address(_), _) => "address".into(),
                    (_, Role::Implied) => "convert".into(),
                    _ => format!("({})", self.parser.spell(ty)),
                };
                (label, vec![operand])
            }
            Unary { operator, operand } => (unary_spelling(operator).into(), vec![operand]),
            Arithmetic { operator, left, right } => (spelling(operator).into(), vec![left, right]),
            Compare { relation, left, right } => (relation_spelling(relation).into(), vec![left, right]),
            Logical { connective, left, right } => {
                (if connective == Connective::And { "&&" } else { "||" }.into(), vec![left, right])
            }
            Advance { pointer, index } => ("+".into(), vec![pointer, index]),
            Distance { left, right } => ("-".into(), vec![left, right]),
            MakeComplex { real, imaginary } => ("complex".into(), vec![real, imaginary]),
            Assign { target, value } => ("=".into(), vec![target, value]),
            Update { target, operand, value, yields } => self.update(target, operand, value, yields),
            UpdateTarget => ("old value".into(), vec![]),
            UpdateOperand => ("operand".into(), vec![]),
            Conditional { condition, if_true, if_false } => ("?:".into(), vec![condition, if_true, if_false]),
            Comma { left, right } => (",".into(), vec![left, right]),
            Call { callee, arguments } => {
                (format!("call/{}", arguments.count()), [&[callee], &self.tree.arguments[arguments]].concat())
            }
            Intrinsic { intrinsic, arguments } => {
                let name = match intrinsic {
                    crate::tree::Intrinsic::Atomic(operation) => format!("Atomic{operation:?}"),
                    _ => format!("{intrinsic:?}"),
                };
                (
                    format!("builtin:{}", name.split(' ').next().unwrap_or_default()),
                    self.tree.arguments[arguments].to_vec(),
                )
            }
            Statements { body, value } => {
                return self.add("({ })".into(), Role::Statement, Some(ty), span, |this| {
                    this.statements(body);
                    this.expressions(value);
                });
            }
        };
        self.add(label, role, Some(ty), span, |this| this.expressions(operands));
    }

    fn real(&self, ty: Type, bits: u128) -> String {
        self.parser
            .types
            .as_real(ty)
            .map_or_else(String::new, |kind| crate::real::Real { format: kind.format(), bits }.decimal())
    }

    fn update(
        &self,
        target: ExpressionId,
        operand: Option<ExpressionId>,
        mut value: ExpressionId,
        yields: Yields,
    ) -> (String, Vec<ExpressionId>) {
        while let ExpressionKind::Convert(inner) = self.tree[value].kind {
            value = inner;
        }
        let (operator, constant) = match self.tree[value].kind {
            ExpressionKind::Arithmetic { operator, right, .. } => (spelling(operator), right),
            ExpressionKind::Advance { index, .. } => match self.tree[index].kind {
                ExpressionKind::Unary { operator: UnaryOperator::Negate, .. } => ("-", index),
                _ => ("+", index),
            },
            _ => return ("update".into(), [target, value].into_iter().chain(operand).collect()),
        };
        let when = if yields == Yields::Old { "post" } else { "" };
        (format!("{when}{operator}="), vec![target, operand.unwrap_or(constant)])
    }
}

fn spelling(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Remainder => "%",
        Operator::And => "&",
        Operator::Or => "|",
        Operator::Xor => "^",
        Operator::ShiftLeft => "<<",
        Operator::ShiftRight => ">>",
    }
}

fn unary_spelling(operator: UnaryOperator) -> &'static str {
    match operator {
        UnaryOperator::Negate => "neg",
        UnaryOperator::Complement => "~",
        UnaryOperator::Not => "!",
    }
}

fn relation_spelling(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal => "==",
        Relation::NotEqual => "!=",
        Relation::Less => "<",
        Relation::LessEqual => "<=",
        Relation::Greater => ">",
        Relation::GreaterEqual => ">=",
        Relation::Unordered => "unordered",
    }
}
