//! Statements, and the guards that run when control leaves a scope.

use lathe_ir::{self as ir, Block, Inst, Likelihood, Terminator, Value};

use super::conditions::Fork;
use super::{JumpTarget, Lowering, Place, Rvalue};
use crate::index::{Key, List};
use crate::tree::{
    Case, ExpressionId, ExpressionKind, GuardAction, GuardId, LabelId, LocalId, Relation, Statement, StatementKind,
};
use crate::types::Type;

impl Lowering<'_, '_> {
    pub(super) fn block(&mut self, statements: List<Statement>) {
        let outer = self.guard;
        self.statements(statements);
        self.leave_scope(outer);
    }

    fn statements(&mut self, statements: List<Statement>) {
        for statement in &self.tree.statements[statements] {
            self.builder.span = statement.span;
            self.statement(&statement.kind);
        }
    }

    #[inline]
    fn leave_scope(&mut self, outer: Option<GuardId>) {
        if self.guard != outer {
            self.run_guards(outer);
            self.guard = outer;
        }
    }

    pub(super) fn statement_expression(&mut self, body: List<Statement>, result: Option<ExpressionId>) -> Rvalue {
        let outer = self.guard;
        self.statements(body);
        let mut value = result.map_or(Rvalue::Void, |result| self.value(result));
        if let (Rvalue::Aggregate { .. }, Some(result)) = (value, result) {
            value = Rvalue::Aggregate { address: self.copy_to_temporary(value, self.type_of(result)), volatile: false };
        }
        self.leave_scope(outer);
        value
    }

    fn statement(&mut self, statement: &StatementKind) {
        match *statement {
            StatementKind::Expression(expression) => self.effect(expression),
            StatementKind::Block(statements) => self.block(statements),
            StatementKind::Initialize { local, initializer } => self.initialize(local, initializer),
            StatementKind::Allocate { pointer, align } => self.allocate(pointer, align),
            StatementKind::Guard(guard) => self.enter_guard(guard),
            StatementKind::If { condition, then, otherwise } => self.if_statement(condition, then, otherwise),
            StatementKind::Loop { condition, step, body } => self.loop_statement(condition, step, body),
            StatementKind::DoWhile { body, condition }
                if matches!(self.tree[condition].kind, ExpressionKind::Integer(0)) =>
            {
                let exit = self.builder.new_block();
                self.loop_body(body, exit, exit);
                self.builder.start_block(exit);
            }
            StatementKind::DoWhile { body, condition } => {
                let start = self.jump_destination();
                let [test, exit] = [(); 2].map(|()| self.builder.new_block());
                self.loop_body(body, test, exit);
                self.builder.start_block(test);
                self.branch(condition, Fork::new(start, exit));
                self.builder.start_block(exit);
            }
            StatementKind::Switch { value, body, cases, default } => self.switch(value, body, cases, default),
            StatementKind::Label(label) => match self.scratch.labels[label.position()] {
                Some(block) => self.builder.start_block(block),
                None => self.scratch.labels[label.position()] = Some(self.jump_destination()),
            },
            StatementKind::Goto(label) => {
                let block = self.label_block(label);
                self.jump(Some(JumpTarget { block, guard: self.tree.labels[label].guard }));
            }
            StatementKind::ComputedGoto(address) => {
                let address = self.scalar(address);
                self.builder.indirect_jump(address);
            }
            StatementKind::Break => self.jump(self.break_target),
            StatementKind::Continue => self.jump(self.continue_target),
            StatementKind::Return(value) => {
                let span = self.builder.span;
                let results = self.returned(value);
                self.run_guards(None);
                self.builder.span = span;
                self.builder.terminate(Terminator::Return(results));
            }
            StatementKind::Asm(asm) => self.asm(&self.tree.asms[asm]),
        }
    }

    /// A block that starts here: the current one if it is still empty, as it is after another label.
    fn jump_destination(&mut self) -> Block {
        let current = self.builder.current_block();
        if current != Block::ENTRY && self.builder.function.blocks[current].insts.is_empty() {
            return current;
        }
        let block = self.builder.new_block();
        self.builder.start_block(block);
        block
    }

    fn if_statement(&mut self, condition: ExpressionId, then: List<Statement>, otherwise: List<Statement>) {
        let (if_true, if_false) = (self.builder.new_block(), self.builder.new_block());
        self.branch(condition, Fork::new(if_true, if_false));
        self.builder.start_block(if_true);
        self.block(then);
        if otherwise.count() == 0 {
            return self.builder.start_block(if_false);
        }
        let join = self.builder.new_block();
        self.builder.jump(join);
        self.builder.start_block(if_false);
        self.block(otherwise);
        self.builder.start_block(join);
    }

    fn loop_statement(&mut self, condition: Option<ExpressionId>, step: Option<ExpressionId>, body: List<Statement>) {
        let (test, exit) = (self.jump_destination(), self.builder.new_block());
        if let Some(condition) = condition {
            let start = self.builder.new_block();
            self.branch(condition, Fork::new(start, exit));
            self.builder.start_block(start);
        }
        let next = if step.is_some() { self.builder.new_block() } else { test };
        self.loop_body(body, next, exit);
        if let Some(step) = step {
            self.builder.start_block(next);
            self.effect(step);
        }
        self.builder.jump(test);
        self.builder.start_block(exit);
    }

    fn loop_body(&mut self, body: List<Statement>, next: Block, exit: Block) {
        let outer = self.continue_target.replace(JumpTarget { block: next, guard: self.guard });
        self.breakable(body, exit);
        self.continue_target = outer;
    }

    fn breakable(&mut self, body: List<Statement>, exit: Block) {
        let outer = self.break_target.replace(JumpTarget { block: exit, guard: self.guard });
        self.block(body);
        self.break_target = outer;
    }

    fn switch(&mut self, control: ExpressionId, body: List<Statement>, cases: List<Case>, default: Option<LabelId>) {
        let (value, signed) = (self.scalar(control), self.types.is_signed(self.type_of(control)));
        // A narrow `_BitInt` has not been promoted.
        let value = self.resize(value, self.working_type(self.builder.ty(value)), signed);
        let exit = self.builder.new_block();
        let cases = &self.tree.cases[cases];
        if self.builder.ty(value) == ir::Type::I128 {
            self.test_each_case(value, signed, cases);
            let default = default.map_or(exit, |label| self.label_block(label));
            self.builder.jump(default);
            self.breakable(body, exit);
        } else {
            // The body goes first, so that cases in a row can share a block.
            let (block, span) = (self.builder.current_block(), self.builder.span);
            self.builder.terminate(Terminator::Unreachable);
            self.breakable(body, exit);
            self.builder.jump(exit);
            let default = default.map_or(exit, |label| self.label_block(label));
            let cases = self.signed_cases(self.builder.ty(value), cases);
            self.builder.span = span;
            self.builder.switch(block, value, cases, default);
        }
        self.builder.start_block(exit);
    }

    /// The IR reads case values as signed, so an unsigned range that crosses the sign bit becomes two.
    fn signed_cases(&mut self, ty: ir::Type, cases: &[Case]) -> Vec<ir::Case> {
        let mut converted = Vec::with_capacity(cases.len());
        for case in cases {
            let (low, high) = (ty.sign_extend(case.low as i64), ty.sign_extend(case.high as i64));
            let target = self.label_block(case.label);
            if low <= high {
                converted.push(ir::Case { low, high, target });
            } else {
                let greatest = i64::MAX >> (64 - ty.bits());
                converted.extend([ir::Case { low, high: greatest, target }, ir::Case { low: !greatest, high, target }]);
            }
        }
        converted
    }

    fn test_each_case(&mut self, value: Value, signed: bool, cases: &[Case]) {
        for case in cases {
            let (low, high) = (self.builder.wide_int(case.low), self.builder.wide_int(case.high));
            let above = self.compare(Relation::GreaterEqual, signed, value, low);
            let below = self.compare(Relation::LessEqual, signed, value, high);
            let within = self.builder.binary(ir::BinaryOp::And, above, below);
            let (target, next) = (self.label_block(case.label), self.builder.new_block());
            self.builder.branch(within, target, next, Likelihood::Unknown);
            self.builder.start_block(next);
        }
    }

    fn allocate(&mut self, pointer: LocalId, align: u32) {
        let ty = self.tree.locals[pointer].ty;
        let size = self.stride(self.types.pointee(ty).unwrap_or(ty));
        let address = self.builder.emit(Inst::Allocate { size, align }, ir::Type::POINTER);
        let pointer = Place::new(self.local_address(pointer), ty);
        self.assign(pointer, Rvalue::Scalar(address));
    }

    fn enter_guard(&mut self, guard: GuardId) {
        if let GuardAction::RestoreStack(saved) = self.tree.guards[guard].action {
            let pointer = self.builder.emit(Inst::SaveStack, ir::Type::POINTER);
            let saved = Place::new(self.local_address(saved), Type::VOID_POINTER);
            self.assign(saved, Rvalue::Scalar(pointer));
        }
        self.guard = Some(guard);
    }

    fn jump(&mut self, target: Option<JumpTarget>) {
        if let Some(target) = target {
            self.run_guards(target.guard);
            self.builder.jump(target.block);
        }
    }

    /// Runs, from the inside out, the guards that are in force here and not at `destination`.
    fn run_guards(&mut self, mut destination: Option<GuardId>) {
        // Freeing the outermost array frees them all.
        let (mut current, mut outermost) = (self.guard, None);
        while let Some(id) = current.filter(|_| current != destination && !self.builder.is_terminated()) {
            let guard = self.tree.guards[id];
            if let Some(deeper) = destination.filter(|_| self.tree.guard_depth(destination) > guard.depth) {
                destination = self.tree.guards[deeper].outer;
                continue;
            }
            match guard.action {
                GuardAction::RestoreStack(saved) => outermost = Some(saved),
                GuardAction::Evaluate(call) => self.effect(call),
                GuardAction::ForbidEntry => {}
            }
            current = guard.outer;
        }
        if let Some(saved) = outermost.filter(|_| !self.builder.is_terminated()) {
            let saved = Place::new(self.local_address(saved), Type::VOID_POINTER);
            let saved = self.load_scalar(saved);
            self.builder.emit(Inst::RestoreStack { saved }, ir::Type::Void);
        }
    }
}
