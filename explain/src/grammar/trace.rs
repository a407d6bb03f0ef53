//! A parse: its tokens, trace, derivation, tree and repairs.

use lathe_grammar::context_free::Symbol;
use lathe_grammar::context_free::parse::tree::{self, Form};
use lathe_grammar::context_free::parse::{Edit, Ending, Move, Parse, Parser, Recovery, Repair, Step, Token};
use lathe_source::Diagnostic;
use serde_json::{Value, json};

use super::Study;
use super::spelling::or_empty;
use crate::report::{Body, Mark, Part, Row, Table, Tree, TreeNode, Walk, cells};
use crate::wording::counted;

const ABOUT_TOKENS: &str = "The longest match wins; then a keyword, and then the earliest rule.";
const ABOUT_TOP_DOWN: &str = "The stack holds what is still expected, with its top on the left. The expansions give a \
    leftmost derivation.";
const ABOUT_BOTTOM_UP: &str = "The stack holds what has been read, with its top on the right. The reductions, read \
    backwards, give a rightmost derivation, in which each form's handle is between ⟨ and ⟩.";
const ABOUT_GENERAL: &str = "The tables have conflicts, so this parse is by Earley's algorithm, which takes any grammar. In \
    the rightmost derivation, each form's handle is between ⟨ and ⟩.";
/// A row of the trace shows this many tokens of the input.
const LONGEST_INPUT: usize = 12;
const MOST_EXPECTED: usize = 12;
/// Of a parse that has met a limit, only so many steps are shown.
const LONGEST_FAILURE: usize = 1000;

fn described(token: &Token) -> String {
    if token.terminal == Symbol::END { "the end of the input".into() } else { format!("'{}'", token.text) }
}

fn complaint(token: &Token) -> String {
    match token.terminal {
        Token::UNKNOWN => format!("{} is not a token of this grammar", described(token)),
        _ => format!("syntax error at {}", described(token)),
    }
}

fn cut(is_cut: bool) -> Vec<String> {
    Vec::from_iter(is_cut.then(|| "…".into()))
}

impl Study<'_> {
    fn terminal_of<'t>(&'t self, token: &'t Token) -> &'t str {
        if token.terminal == Token::UNKNOWN { &token.text } else { self.name(token.terminal) }
    }

    fn place(&self, token: &Token) -> Option<String> {
        self.sources.locate(token.span).map(|it| format!("{}:{}", it.line, it.column))
    }

    pub(super) fn describe_tokens(&mut self, tokens: &[Token]) {
        let tokens = &tokens[..tokens.len() - 1];
        let terminal = |it: &Token| (it.terminal != Token::UNKNOWN).then(|| self.name(it.terminal));
        let rows =
            tokens.iter().map(|it| Row::new(cells![self.place(it), terminal(it).unwrap_or("(none)"), &*it.text], None));
        let table = Part::table("", &["at", "token", "lexeme"], rows);
        self.set(
            "tokens",
            Value::from_iter(tokens.iter().map(|it| json!({ "token": terminal(it), "lexeme": it.text }))),
        );
        self.add("tokens", ABOUT_TOKENS, vec![table]);
    }

    /// `detail` is given a node's position in `tree`.
    pub(super) fn picture(&self, tree: &tree::Tree, detail: impl Fn(usize) -> String) -> Tree {
        let (mut nodes, lift) = (Vec::new(), u32::from(tree.roots.len() != 1));
        let plain = |depth, label: &str, line| TreeNode { depth, label: label.into(), detail: String::new(), line };
        nodes.extend((lift > 0).then(|| plain(0, "(stack)", None)));
        for (at, depth) in tree.preorder() {
            let node = &tree.nodes[at];
            let line = node.rule.and_then(|rule| self.line(rule));
            nodes.push(TreeNode { detail: detail(at), ..plain(depth + lift, self.name(node.symbol), line) });
            nodes.extend((node.rule.is_some() && node.children.is_empty()).then(|| plain(depth + lift + 1, "ε", line)));
        }
        Tree { nodes }
    }

    /// For each node of `tree`, its positions in the picture: its own, and that of an ε under it.
    fn positions(tree: &tree::Tree) -> Vec<std::ops::Range<usize>> {
        let (mut positions, mut next) = (vec![0..0; tree.nodes.len()], usize::from(tree.roots.len() != 1));
        for (at, _) in tree.preorder() {
            positions[at] =
                next..next + 1 + usize::from(tree.nodes[at].rule.is_some() && tree.nodes[at].children.is_empty());
            next = positions[at].end;
        }
        positions
    }

    fn parse_tree(&self, parse: &Parse) -> Tree {
        self.picture(&parse.tree, |at| {
            let node = &parse.tree.nodes[at];
            match node.token.map(|at| &parse.tokens[at].text) {
                Some(text) if text != self.name(node.symbol) => text.clone(),
                None if node.rule.is_none() => "missing".into(),
                _ => String::new(),
            }
        })
    }

    fn edit(&self, edit: Edit, token: &Token) -> String {
        match edit {
            Edit::Insert(symbol) => format!("insert {}", self.name(symbol)),
            Edit::Skip => format!("skip {}", token.text),
            Edit::Replace(symbol) => format!("replace {} by {}", token.text, self.name(symbol)),
            Edit::GiveUp(symbol) => format!("give up {}", self.name(symbol)),
            Edit::Pop(symbol) => format!("pop {}", self.name(symbol)),
            Edit::ErrorRule => "shift error".into(),
        }
    }

    fn trace(&self, parse: &Parse, is_bottom_up: bool) -> Walk {
        let mut repairs = parse.repairs.iter();
        let row = |step: &Step| {
            let entries = step.stack.iter().map(|it| match it.state {
                Some(0) => "0".into(),
                Some(state) => format!("{} {state}", self.name(it.symbol)),
                None => self.name(it.symbol).into(),
            });
            let mut stack = [cut(step.is_stack_cut), entries.collect()].concat();
            if !is_bottom_up {
                stack.reverse();
            }
            let rest = &parse.tokens[step.position..];
            let shown = rest.iter().take(LONGEST_INPUT).map(|it| self.terminal_of(it).into());
            let input = [shown.collect(), cut(rest.len() > LONGEST_INPUT)].concat();
            let (action, rule) = match step.action {
                Move::Expand(rule) => (format!("expand {}", self.rule(rule)), Some(rule)),
                Move::Reduce(rule) => (format!("reduce {}", self.rule(rule)), Some(rule)),
                Move::Retreat(rule) => (format!("retreat from {}", self.rule(rule)), Some(rule)),
                Move::Match(symbol) => (format!("match {}", self.name(symbol)), None),
                Move::Shift(state) => (state.map_or("shift".into(), |state| format!("shift {state}")), None),
                Move::Repair(edit) => (self.edit(edit, repairs.next().map_or(&rest[0], |it| &it.token)), None),
                Move::Finish => ((if parse.is_accepted() { "accept" } else { "finish" }).into(), None),
                Move::Fail => ("error".into(), None),
            };
            let is_marked = matches!(step.action, Move::Repair(_) | Move::Retreat(_) | Move::Fail);
            let row = Row::new(cells![stack.join(" "), input.join(" "), action], rule.and_then(|rule| self.line(rule)));
            row.marked(if is_marked { Mark::Changed } else { Mark::None })
        };
        let steps = parse.steps.iter().take(if parse.ending == Ending::TooLong { LONGEST_FAILURE } else { usize::MAX });
        let positions = Study::positions(&parse.tree);
        Walk {
            active: steps
                .clone()
                .map(|step| step.nodes.iter().flat_map(|&it| positions[it].clone()).collect())
                .collect(),
            trace: Table::new(&["stack", "input", "action"], steps.map(row)),
            picture: Box::new(Body::Tree(self.parse_tree(parse))),
        }
    }

    fn derivation(&mut self, parse: &Parse, is_rightmost: bool) -> Part {
        let (forms, start) = (parse.tree.derivation(is_rightmost), self.name(self.grammar.start()));
        let spell = |form: &Form, marks_handle: bool| {
            let mut middle = self.names(self.grammar.rules[form.rule].right.iter().copied());
            if marks_handle {
                middle = vec![format!("⟨{}⟩", middle.join(" "))];
            }
            let [before, after] = form.sides.clone().map(|side| self.names(side));
            or_empty([cut(form.are_cut[0]), before, middle, after, cut(form.are_cut[1])].concat().join(" "))
        };
        let rows = forms.iter().map(|it| Row::text(format!("⇒ {}", spell(it, is_rightmost)), self.line(it.rule)));
        let rows = [Row::text(start, None)].into_iter().chain(rows).collect();
        let plain = Value::from_iter([start.to_owned()].into_iter().chain(forms.iter().map(|it| spell(it, false))));
        self.set(if is_rightmost { "rightmost" } else { "leftmost" }, plain);
        Part::new(if is_rightmost { "Rightmost derivation" } else { "Leftmost derivation" }, Body::Listing(rows))
    }

    fn repair_parts(&mut self, repairs: &[Repair]) -> Option<Part> {
        let text = |it: &Repair| self.edit(it.edit, &it.token);
        let rows = repairs.iter().map(|it| Row::new(cells![self.place(&it.token), &*it.token.text, text(it)], None));
        let part = (!repairs.is_empty()).then(|| Part::table("Repairs", &["at", "next", "repair"], rows));
        let at_one_token = repairs.chunk_by(|one, other| one.token.span == other.token.span).map(|group| {
            let (token, edits) = (&group[0].token, Vec::from_iter(group.iter().map(text)).join(", "));
            Diagnostic::error(token.span, format!("{}; repair: {edits}", complaint(token)))
        });
        let (faults, texts) = (Vec::from_iter(at_one_token), Value::from_iter(repairs.iter().map(text)));
        self.faults.extend(faults);
        self.set("repairs", texts);
        part
    }

    fn failure(&self, parse: &Parse) -> Option<Diagnostic> {
        Some(match parse.ending {
            Ending::Finished => return None,
            Ending::TooLong => Diagnostic::unlocated_error("the parse takes too many steps, and is given up"),
            Ending::Loops { position } => {
                let token = &parse.tokens[position];
                let error = Diagnostic::error(token.span, format!("the parser loops at {}", described(token)));
                error.with_help("--transform removes left recursion and cycles")
            }
            Ending::Stuck { position, ref expected } => {
                let (token, shown) = (&parse.tokens[position], self.terminals().filter(|it| expected.contains(it)));
                let names = [self.names(shown.take(MOST_EXPECTED)), cut(expected.len() > MOST_EXPECTED)].concat();
                let lead = ["", "; expected ", "; expected one of "][expected.len().min(2)];
                Diagnostic::error(token.span, format!("{}{lead}{}", complaint(token), names.join(" ")))
            }
        })
    }

    pub(super) fn describe_parse(&mut self, parser: &Parser, input: &[Token], parse: &Parse, shows_both: bool) {
        let (is_bottom_up, is_finished) = (parser.is_bottom_up(), parse.ending == Ending::Finished);
        self.set("accepted", parse.is_accepted());
        let mut parts = Vec::new();
        if !parse.steps.is_empty() {
            parts.push(Part::new("Trace", Body::Walk(self.trace(parse, is_bottom_up))));
        }
        if parse.tree.roots.len() == 1 && (is_finished || matches!(parse.ending, Ending::Stuck { .. }) && !is_bottom_up)
        {
            let kinds = [false, true].into_iter().filter(|&is_rightmost| shows_both || is_rightmost == is_bottom_up);
            parts.extend(kinds.map(|is_rightmost| self.derivation(parse, is_rightmost)));
            parts.push(Part::new("Parse tree", Body::Tree(self.parse_tree(parse))));
        }
        parts.extend(self.repair_parts(&parse.repairs));
        self.faults.extend(self.failure(parse));
        let mut result = match parse.repairs.len() {
            _ if !is_finished => "The input is rejected.".to_owned(),
            0 => "The input is accepted.".into(),
            count => format!("The input is rejected. The parse finished after {}.", counted(count, "repair")),
        };
        if matches!(parser, Parser::Backtracking) {
            let count = parse.steps.iter().filter(|it| matches!(it.action, Move::Retreat(_))).count();
            result += &format!(" The parser made {}.", counted(count, "retreat"));
            self.set("retreats", count);
        }
        if !parse.is_accepted() && Parser::General.parse(self.grammar, &self.sets, input, Recovery::None).is_accepted()
        {
            result += " Yet it is a sentence of the grammar: this parser's choices do not lead to it.";
        }
        parts.push(Part::note("Result", result));
        let about = match parser {
            Parser::General => ABOUT_GENERAL,
            _ if is_bottom_up => ABOUT_BOTTOM_UP,
            _ => ABOUT_TOP_DOWN,
        };
        self.add("parse", about, parts);
    }
}
