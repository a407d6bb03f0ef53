//! Follows control through a function: to its end with no `return`, from one case into the next, and to the reads
//! of variables that no path has given a value.
//!
//! The state at a point is the set of variables that *some* path to it has set, or nothing if no path reaches it.
//! The tree is walked again until the states at labels and loops stop growing. What the last walk finds is sure.

use lathe_source::{Name, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Finished;
use super::walk::addressed_global;
use crate::attributes::Flag;
use crate::globals::Linkage;
use crate::index::List;
use crate::parse::Parser;
use crate::tree::{
    AsmRole, Connective, ExpressionId, ExpressionKind, Initialization, InitializationAction, Intrinsic, LabelId, Local,
    LocalId, Statement, StatementKind, UnaryOperator,
};
use crate::types::Type;

/// Past either bound the function gets none of these warnings.
const MOST_WALKS: usize = 20;
const DEEPEST_EXPRESSION: u32 = 10_000;

/// The library's functions that do not return, even if a program declares them by itself.
const NEVER_RETURN: [&str; 7] = ["abort", "exit", "_exit", "_Exit", "quick_exit", "longjmp", "siglongjmp"];

/// A bit for each variable that is followed. Those past the width are not.
type Variables = u128;
type State = Option<Variables>;

fn join(one: State, other: State) -> State {
    one.zip(other).map(|(one, other)| one | other).or(one).or(other)
}

/// A place that control can come back to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Junction {
    Label(LabelId),
    /// The head of a loop, by its number in the walk.
    Loop(usize),
    /// Every label whose address is taken.
    Computed,
}

struct Flow<'a, 'b> {
    parser: &'a Parser<'b>,
    bits: FxHashMap<LocalId, Variables>,
    junctions: FxHashMap<Junction, State>,
    has_grown: bool,
    is_too_deep: bool,
    depth: u32,
    loops: usize,
    state: State,
    at_break: State,
    at_continue: State,
    /// The last statement that did something, unless a label has come since.
    last_action: Option<Span>,
    unset_reads: Vec<(LocalId, Span)>,
    /// A statement, and the case that control goes on into from it.
    falls: Vec<(Span, LabelId)>,
}

impl Parser<'_> {
    /// The variables that are declared with no value, and that only the function's own code can give one.
    fn unset_variables(&self, statements: &[Statement], parameters: &[LocalId]) -> impl Iterator<Item = LocalId> {
        let mut set: FxHashSet<_> = parameters.iter().copied().collect();
        for statement in statements {
            if let StatementKind::Initialize { local, .. } | StatementKind::Allocate { pointer: local, .. } =
                statement.kind
            {
                set.insert(local);
            }
        }
        self.tree.locals.keys().filter(move |id| {
            let Local { name, ty, span, register, .. } = self.tree.locals[*id];
            let is_declared = name != Name::EMPTY && self.watch.function.declared.contains(&span);
            is_declared && !set.contains(id) && register.is_none() && !ty.is_volatile() && self.types.size(ty) > 0
        })
    }

    pub(super) fn check_flow(&mut self, function: &Finished, statements: &[Statement], parameters: &[LocalId]) {
        let mut flow = Flow {
            parser: self,
            bits: self.unset_variables(statements, parameters).zip((0..Variables::BITS).map(|bit| 1 << bit)).collect(),
            junctions: FxHashMap::default(),
            has_grown: true,
            is_too_deep: false,
            depth: 0,
            loops: 0,
            state: None,
            at_break: None,
            at_continue: None,
            last_action: None,
            unset_reads: Vec::new(),
            falls: Vec::new(),
        };
        if !(0..MOST_WALKS).any(|_| flow.settles(function.body)) || flow.is_too_deep {
            return;
        }
        let Flow { state, mut unset_reads, falls, .. } = flow;
        unset_reads.sort_by_key(|&(local, _)| local);
        unset_reads.dedup_by_key(|&mut (local, _)| local);
        for (local, span) in unset_reads {
            let name = self.text(self.tree.locals[local].name);
            self.warn("uninitialized", span, format!("'{name}' is read before it has a value"));
        }
        for (span, label) in falls {
            if !self.watch.function.fallen_into.contains(&label) && !self.has_fall_comment(span, label) {
                self.warn("implicit-fallthrough", span, "control goes on from here into the next case");
            }
        }
        let global = &self.globals[function.global];
        let (name, result) = (self.text(global.name), self.types.as_function(global.ty).map(|it| it.result));
        if state.is_some()
            && result != Some(Type::VOID)
            && name != "main"
            && !global.attributes.has(crate::attributes::Flag::Naked)
            && self.source.warnings.may_be_on("return-type")
        {
            let message = format!("control reaches the end of '{name}', which must return a value");
            self.warn("return-type", function.end, message);
        }
    }

    /// Whether a comment such as `/* fall through */` stands between a statement and a label.
    fn has_fall_comment(&self, statement: Span, label: LabelId) -> bool {
        let [from, to] = [statement, self.tree.labels[label].span].map(|span| self.source.sources.text_from(span));
        let between = from[..from.len().saturating_sub(to.len())].iter().filter(|byte| byte.is_ascii_alphabetic());
        let letters: String = between.map(|byte| char::from(byte.to_ascii_lowercase())).collect();
        ["fallthr", "fallsthr", "nobreak"].iter().any(|words| letters.contains(words))
    }
}

impl Flow<'_, '_> {
    /// Walks the function once, and returns whether that changed nothing.
    fn settles(&mut self, body: List<Statement>) -> bool {
        (self.state, self.has_grown, self.loops, self.last_action) = (Some(0), false, 0, None);
        self.unset_reads.clear();
        self.falls.clear();
        self.statements(body);
        !self.has_grown
    }

    fn flow_to(&mut self, junction: Junction) {
        let known = self.junctions.entry(junction).or_default();
        let joined = join(*known, self.state);
        self.has_grown |= joined != *known;
        *known = joined;
    }

    fn flow_from(&mut self, junction: Junction) {
        self.state = join(self.state, self.junctions.get(&junction).copied().flatten());
    }

    fn statements(&mut self, list: List<Statement>) {
        let statements = &self.parser.tree.statements[list];
        for (position, statement) in statements.iter().enumerate() {
            if let StatementKind::Label(label) = statement.kind {
                self.label(label, &statements[position..]);
            } else {
                self.statement(statement);
            }
        }
    }

    fn label(&mut self, id: LabelId, following: &[Statement]) {
        let labels = &self.parser.tree.labels;
        if let Some(action) = self.last_action.take().filter(|_| self.state.is_some() && labels[id].name == Name::EMPTY)
        {
            // Nothing is lost by falling into a case that only leaves.
            let is_case =
                |kind: &StatementKind| matches!(*kind, StatementKind::Label(id) if labels[id].name == Name::EMPTY);
            let next = following.iter().map(|statement| statement.kind).find(|kind| !is_case(kind));
            use StatementKind::{Break, Continue, Goto, Label, Return};
            if !matches!(next, None | Some(Break | Continue | Goto(_) | Return(None) | Label(_))) {
                self.falls.push((action, id));
            }
        }
        self.flow_from(Junction::Label(id));
        if labels[id].address.is_some() {
            self.flow_from(Junction::Computed);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match statement.kind {
            StatementKind::Block(body) => return self.statements(body),
            StatementKind::Label(_) | StatementKind::Guard(_) | StatementKind::Allocate { .. } => return,
            StatementKind::Expression(expression) => self.expression(expression),
            StatementKind::Initialize { initializer, .. } => self.initializer(initializer),
            StatementKind::If { condition, then, otherwise } => {
                self.choice(condition, |flow| flow.statements(then), |flow| flow.statements(otherwise));
            }
            StatementKind::Loop { condition, step, body } => self.repeat(condition, body, |flow| {
                step.into_iter().for_each(|step| flow.expression(step));
                None
            }),
            StatementKind::DoWhile { body, condition } => self.repeat(None, body, |flow| flow.branch(condition)),
            StatementKind::Switch { value, body, cases, default } => {
                self.expression(value);
                let (parser, labels) = (self.parser, self.parser.tree.cases[cases].iter().map(|case| case.label));
                labels.chain(default).for_each(|label| self.flow_to(Junction::Label(label)));
                let has_case = |value| parser.has_case_for(cases, value);
                let is_covered = default.is_some()
                    || parser.folded_integer(value).is_some_and(has_case)
                    || parser.switched_enumerators(value).is_some_and(|all| all.iter().all(|it| has_case(it.value)));
                let unmatched = self.state.take().filter(|_| !is_covered);
                let outer = std::mem::replace(&mut self.at_break, unmatched);
                self.statements(body);
                self.state = join(self.state, std::mem::replace(&mut self.at_break, outer));
            }
            StatementKind::Goto(label) => {
                self.flow_to(Junction::Label(label));
                self.state = None;
            }
            StatementKind::ComputedGoto(address) => {
                self.expression(address);
                self.flow_to(Junction::Computed);
                self.state = None;
            }
            StatementKind::Break => self.at_break = join(self.at_break, self.state.take()),
            StatementKind::Continue => self.at_continue = join(self.at_continue, self.state.take()),
            StatementKind::Return(value) => {
                value.into_iter().for_each(|value| self.expression(value));
                self.state = None;
            }
            StatementKind::Asm(asm) => {
                let asm = &self.parser.tree.asms[asm];
                for operand in &asm.operands {
                    if operand.role == AsmRole::Input {
                        self.expression(operand.expression)
                    } else {
                        self.set(operand.expression)
                    }
                }
                asm.labels.iter().for_each(|&label| self.flow_to(Junction::Label(label)));
            }
        }
        self.last_action = Some(statement.span);
    }

    /// A loop. `tail` follows the body, and gives the state in which it leaves the loop.
    fn repeat(&mut self, test: Option<ExpressionId>, body: List<Statement>, tail: impl FnOnce(&mut Self) -> State) {
        self.loops += 1;
        let head = Junction::Loop(self.loops);
        self.flow_from(head);
        let failed = test.and_then(|test| self.branch(test));
        let outer = (std::mem::replace(&mut self.at_break, failed), self.at_continue.take());
        self.statements(body);
        self.state = join(self.state, self.at_continue);
        let left = join(tail(self), self.at_break);
        self.flow_to(head);
        (self.state, (self.at_break, self.at_continue)) = (left, outer);
    }

    fn choice(&mut self, condition: ExpressionId, if_true: impl FnOnce(&mut Self), if_false: impl FnOnce(&mut Self)) {
        let failed = self.branch(condition);
        if_true(self);
        let first = std::mem::replace(&mut self.state, failed);
        if_false(self);
        self.state = join(self.state, first);
    }

    fn deeper<T: Default>(&mut self, walk: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        self.is_too_deep |= self.depth > DEEPEST_EXPRESSION;
        let result = if self.is_too_deep { T::default() } else { walk(self) };
        self.depth -= 1;
        result
    }

    /// Goes on where `condition` is true, and returns the state where it is false.
    fn branch(&mut self, condition: ExpressionId) -> State {
        let tree = &self.parser.tree;
        self.deeper(|flow| match tree[condition].kind {
            ExpressionKind::Integer(0) => flow.state.take(),
            ExpressionKind::Integer(_) | ExpressionKind::Real(_) => None,
            ExpressionKind::Address(object) if matches!(tree[object].kind, ExpressionKind::Global(id) if !flow.parser.globals[id].is_weak()) => None,
            ExpressionKind::Unary { operator: UnaryOperator::Not, operand } => {
                let failed = flow.branch(operand);
                std::mem::replace(&mut flow.state, failed)
            }
            ExpressionKind::Logical { connective: Connective::And, left, right } => join(flow.branch(left), flow.branch(right)),
            ExpressionKind::Logical { connective: Connective::Or, left, right } => {
                let failed = flow.branch(left);
                let first = std::mem::replace(&mut flow.state, failed);
                let failed = flow.branch(right);
                flow.state = join(flow.state, first);
                failed
            }
            ExpressionKind::Intrinsic { intrinsic: Intrinsic::Expect(_), arguments } => flow.branch(tree.arguments[arguments][0]),
            ExpressionKind::Convert(operand) if matches!(tree[operand].kind, ExpressionKind::Logical { .. }) => flow.branch(operand),
            ExpressionKind::Comma { left, right } => {
                flow.expression(left);
                flow.branch(right)
            }
            _ => {
                flow.expression(condition);
                flow.state
            }
        })
    }

    /// An lvalue that is stored to, or whose address is taken.
    fn set(&mut self, place: ExpressionId) {
        match self.parser.tree.variable_of(place) {
            Some(local) => self.state = self.state.map(|set| set | self.bits.get(&local).unwrap_or(&0)),
            None => self.expression(place),
        }
    }

    fn initializer(&mut self, list: List<Initialization>) {
        for step in &self.parser.tree.initializations[list] {
            if let InitializationAction::Store { value, .. } = step.action {
                self.expression(value);
            }
        }
    }

    fn expression(&mut self, id: ExpressionId) {
        self.deeper(|flow| flow.operation(id));
    }

    fn operation(&mut self, id: ExpressionId) {
        use ExpressionKind::*;
        let tree = &self.parser.tree;
        match tree[id].kind {
            Integer(_) | WideInteger(_) | Real(_) | LabelAddress(_) | Global(_) | UpdateTarget | UpdateOperand => {}
            Local(local) => {
                if self.state.zip(self.bits.get(&local)).is_some_and(|(set, bit)| set & bit == 0) {
                    self.unset_reads.push((local, tree[id].span));
                }
            }
            Address(place) => self.set(place),
            // `(void)x` only says that `x` is there.
            Convert(operand) if tree[id].ty == Type::VOID && tree.variable_of(operand).is_some() => {}
            Convert(operand)
            | Dereference(operand)
            | Unary { operand, .. }
            | Member { record: operand, .. }
            | Part { complex: operand, .. } => self.expression(operand),
            Arithmetic { left, right, .. }
            | Compare { left, right, .. }
            | Distance { left, right }
            | Comma { left, right }
            | Advance { pointer: left, index: right }
            | MakeComplex { real: left, imaginary: right } => {
                self.expression(left);
                self.expression(right);
            }
            Assign { target, value } => {
                self.expression(value);
                self.set(target);
            }
            // Adding to a variable that has no value gives it none. A member may be the only one that matters.
            Update { target, operand, .. } => {
                operand.into_iter().for_each(|operand| self.expression(operand));
                if let Local(_) = tree[target].kind { self.expression(target) } else { self.set(target) }
            }
            Logical { .. } => self.choice(id, |_| {}, |_| {}),
            Conditional { condition, if_true, if_false } => {
                self.choice(condition, |flow| flow.expression(if_true), |flow| flow.expression(if_false));
            }
            CompoundLiteral { initializer, .. } => self.initializer(initializer),
            Call { callee, arguments } => {
                self.expression(callee);
                tree.arguments[arguments].iter().for_each(|&argument| self.expression(argument));
                let function = addressed_global(tree, callee).map(|id| &self.parser.globals[id]);
                self.state = self.state.filter(|_| {
                    !function.is_some_and(|function| {
                        let is_known = function.linkage == Linkage::External
                            && NEVER_RETURN.contains(&self.parser.text(function.name));
                        is_known || function.attributes.has(Flag::NoReturn)
                    })
                });
            }
            Intrinsic { intrinsic, arguments } => {
                use crate::tree::Intrinsic::{Trap, Unreachable};
                tree.arguments[arguments].iter().for_each(|&argument| self.expression(argument));
                self.state = self.state.filter(|_| !matches!(intrinsic, Trap | Unreachable));
            }
            Statements { body, value } => {
                self.statements(body);
                value.into_iter().for_each(|value| self.expression(value));
            }
        }
    }
}
