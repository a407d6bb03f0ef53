//! The classes that a grammar is in, each decided by building its table, and the search for an ambiguous sentence.

use lathe_grammar::context_free::ambiguity::{self, Finding};
use lathe_grammar::context_free::parse::{Parser, Recovery};
use lathe_grammar::context_free::{ll, lr};
use serde_json::{Value, json};

use super::{METHODS, Method, Options, Study};
use crate::report::{Body, Line, Part, Row, cells};

const ABOUT: &str = "A grammar is in a class if that method's table has no conflict. In an example, the parser has read up \
    to the dot. '--method' shows a table and all its conflicts.";

struct Verdict {
    method: Method,
    /// `None` if the table is too large to build.
    is_member: Option<bool>,
    /// There is no conflict, though perhaps only thanks to declared precedence.
    is_usable: bool,
    reason: String,
    line: Line,
}

impl Study<'_> {
    fn verdict(&self, method: Method) -> Verdict {
        let parser = match self.parser(method) {
            Ok(parser) => parser,
            Err(error) => {
                let line = error.span.and_then(|span| self.sources.physical_line(span));
                let is_member = (!matches!(method, Method::Lr(_))).then_some(false);
                return Verdict { method, is_member, is_usable: false, reason: error.message, line };
            }
        };
        let (count, resolutions, reason) = match &parser {
            Parser::Predictive(table) => {
                let recursive = ll::left_recursive(self.grammar, &self.sets);
                (table.conflicts().count(), 0, recursive.map(|it| format!("{} is left-recursive", self.name(it))))
            }
            Parser::ShiftReduce(automaton, table) => {
                (table.conflicts().count(), table.resolutions.len(), Some(format!("{} states", automaton.states.len())))
            }
            Parser::Operator(table) => {
                (table.cells.values().filter(|it| it.len() > 1).count(), table.resolutions, None)
            }
            Parser::Backtracking | Parser::General => (0, 0, None),
        };
        let conflict = self.conflicts(&parser, 1).pop();
        let fault = conflict.as_ref().map(|it| {
            let number = if count == 1 { "1 conflict:".into() } else { format!("{count} conflicts, such as") };
            let example = self.example(it).unwrap_or_else(|| self.name(it.terminal).into());
            format!("{number} {} at {example}", it.kind)
        });
        let settled = (resolutions > 0).then(|| format!("conflicts settled by precedence: {resolutions}"));
        let reason = Vec::from_iter([reason, fault, settled].into_iter().flatten()).join("; ");
        let line = conflict.and_then(|it| it.line);
        Verdict { method, is_member: Some(count + resolutions == 0), is_usable: count == 0, reason, line }
    }

    /// Gives the method to go on with.
    pub(super) fn describe_classes(&mut self, options: &Options) -> Method {
        let methods = METHODS.iter().map(|it| it.0).filter(|&it| it != Method::Backtrack);
        let verdicts = Vec::from_iter(methods.map(|it| self.verdict(it)));
        let rows = verdicts.iter().map(|it| {
            let answer = it.is_member.map_or("unknown", |is_member| if is_member { "yes" } else { "no" });
            Row::new(cells![it.method.names().1, answer, &*it.reason], it.line)
        });
        let mut parts = vec![Part::table("Classes", &["class", "member", "why"], rows)];
        self.set("classes", Value::from_iter(verdicts.iter().map(|it| (it.method.names().0, it.is_member))));
        // An operator-precedence grammar may be ambiguous, but one of the others is not.
        let proof = verdicts.iter().find(|it| it.is_member == Some(true) && it.method != Method::Precedence);
        parts.extend(self.ambiguity_parts(proof.map(|it| it.method)));
        self.add("classes", ABOUT, parts);

        let prefers_top_down = options.transforms && options.recovery != Some(Recovery::Productions);
        let is_fit = |it: &&Verdict| match it.method {
            Method::Ll1 => prefers_top_down,
            Method::Lr(kind) => kind != lr::Method::Lr0,
            _ => false,
        };
        let fallback = Method::Lr(lr::Method::Lalr);
        let is_built = verdicts.iter().any(|it| it.method == fallback && it.is_member.is_some());
        let usable = verdicts.iter().filter(is_fit).find(|it| it.is_usable);
        usable.map_or(if is_built { fallback } else { Method::Ll1 }, |it| it.method)
    }

    fn ambiguity_parts(&mut self, proof: Option<Method>) -> Vec<Part> {
        let note = |text: String| Part::note("Ambiguity", text);
        if let Some(method) = proof {
            self.set("ambiguous", false);
            return vec![note(format!("The grammar is unambiguous, as every {} grammar is.", method.names().1))];
        }
        match ambiguity::search(self.grammar) {
            Finding::NoneUpTo(length) => {
                self.set("ambiguous", Value::Null);
                vec![note(format!("No sentence of up to {length} tokens has two trees. A longer one may."))]
            }
            Finding::Ambiguous(trees) => {
                let sentence = trees[0].sentence();
                self.set("ambiguous", true);
                self.set("ambiguous_sentence", json!(self.names(sentence.iter().copied())));
                let picture = |(title, tree)| Part::new(title, Body::Tree(self.picture(tree, |_| String::new())));
                let pictures = ["One tree", "Another tree"].into_iter().zip(&trees).map(picture);
                let text = format!("The grammar is ambiguous. This sentence has two trees: {}", self.string(&sentence));
                [note(text)].into_iter().chain(pictures).collect()
            }
        }
    }
}
