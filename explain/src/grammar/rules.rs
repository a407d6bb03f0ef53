//! The rules as they were read, the steps that transform them, and FIRST and FOLLOW.

use lathe_grammar::context_free::Symbol;
use lathe_grammar::context_free::transform::{Reason, Step, Transformed};
use serde_json::{Value, json};

use super::Study;
use super::spelling::or_empty;
use crate::report::{Body, Mark, Part, Row, cells, line_of};

const ABOUT_RULES: &str = "The rules as they were read. A symbol that has no rule is a terminal.";
const ABOUT_TRANSFORM: &str = "A top-down parser must choose a rule by its first token. So A → A α | β becomes A → β A' and \
    A' → α A' | ε, and A → α β | α γ becomes A → α A' and A' → β | γ. The language stays the same.";
const ABOUT_SETS: &str = "FIRST has the terminals that can begin what a symbol derives, and ε if it can vanish. FOLLOW has \
    those that can come just after it, with $ for the end of the input.";

impl Study<'_> {
    fn rule_table(&mut self, title: &str) -> Part {
        let (grammar, numbers) = (self.grammar, 1..self.grammar.rules.len());
        let rule = |at: usize| json!({ "left": self.name(grammar.rules[at].left), "right": self.names(grammar.rules[at].right.clone()) });
        self.set("rules", Value::from_iter(numbers.clone().map(rule)));
        self.set("start", self.name(grammar.start()));
        self.set("terminals", self.names(grammar.terminals().skip(1)));
        self.set("nonterminals", self.names(self.nonterminals()));
        Part::table(title, &["number", "rule"], numbers.map(|at| Row::new(cells![at, self.rule(at)], self.line(at))))
    }

    pub(super) fn describe_rules(&mut self) {
        let (rules, useful) = (self.rule_table("Rules"), self.grammar.useful_symbols());
        let useless = self.names(self.nonterminals().filter(|it| !useful[it.index()]));
        let terminals = format!("Terminals: {}", self.string(&Vec::from_iter(self.grammar.terminals().skip(1))));
        let mut notes = vec![Row::text(terminals, None)];
        notes.extend((!useless.is_empty()).then(|| Row::text(format!("Useless: {}", useless.join(" ")), None)));
        self.set("useless", useless);
        self.add("grammar", ABOUT_RULES, vec![rules, Part::new("Symbols", Body::Listing(notes))]);
    }

    pub(super) fn describe_transformation(&mut self, transformed: &Transformed) {
        let name = |symbol: Symbol| &*transformed.symbols[symbol.index()].name;
        let step = |it: &Step| {
            let title = match it.reason {
                Reason::Useless => "drop the rules that no sentence uses".into(),
                Reason::EmptyRules => "remove ε-rules, which hide left recursion".into(),
                Reason::UnitRules => "remove unit rules, which form a cycle".into(),
                Reason::IndirectRecursion(other) => format!("write out {}, which leads back to it", name(other)),
                Reason::DirectRecursion => "remove direct left recursion".into(),
                Reason::CommonPrefix => "factor a common prefix".into(),
                Reason::HiddenPrefix(other) => format!("write out {}, which hides a common prefix", name(other)),
            };
            let line = line_of(self.sources, transformed.symbols[it.symbol.index()].span);
            let added = it.added.iter().map(|(symbol, sides)| (*symbol, sides, Mark::Added));
            let changes = [(it.symbol, &it.before, Mark::Removed), (it.symbol, &it.after, Mark::Added)].into_iter();
            let rows = changes.chain(added).filter(|change| !change.1.is_empty()).map(|(symbol, sides, mark)| {
                let sides =
                    sides.iter().map(|side| or_empty(Vec::from_iter(side.iter().map(|&it| name(it))).join(" ")));
                Row::text(format!("{} → {}", name(symbol), Vec::from_iter(sides).join(" | ")), line).marked(mark)
            });
            Part::new(format!("{}: {title}", name(it.symbol)), Body::Listing(rows.collect()))
        };
        let steps = match &transformed.steps[..] {
            [] => Body::Note("There is nothing to change.".into()),
            steps => Body::Steps(steps.iter().map(step).collect()),
        };
        let parts = vec![Part::new("Steps", steps), self.rule_table("Result")];
        self.add("transform", ABOUT_TRANSFORM, parts);
    }

    pub(super) fn describe_sets(&mut self) {
        let first = |it: Symbol| {
            let empty = self.sets.nullable[it.index()].then(|| "ε".to_owned());
            Vec::from_iter(self.members(&self.sets.first[it.index()]).into_iter().chain(empty))
        };
        let follow = |it: Symbol| self.members(&self.sets.follow[it.index()]);
        let rows = self
            .nonterminals()
            .map(|it| Row::new(cells![self.name(it), first(it), follow(it)], self.line_of_symbol(it)));
        let table = Part::table("", &["nonterminal", "FIRST", "FOLLOW"], rows);
        let first = Value::from_iter(self.nonterminals().map(|it| (self.name(it), first(it))));
        let follow = Value::from_iter(self.nonterminals().map(|it| (self.name(it), follow(it))));
        self.set("first", first);
        self.set("follow", follow);
        self.add("sets", ABOUT_SETS, vec![table]);
    }
}
