//! Operator-precedence relations, the sets that they come from, and precedence functions.

use lathe_grammar::context_free::Symbol;
use lathe_grammar::context_free::examples::Examples;
use lathe_grammar::context_free::precedence::{Outermost, Relation, Table};
use serde_json::{Value, json};

use super::Study;
use super::tables::{Conflict, GridRow, MOST_EXAMPLES};
use crate::report::{Part, Row, cells};

pub(super) const ABOUT: &str = "A cell relates the topmost terminal on the stack to the next token. A handle starts after ⋖, \
    goes on over ≐, and ends before ⋗. Precedence functions replace the table: compare f of the row with g of the column.";

fn sign(relation: &Relation) -> &'static str {
    match relation {
        Relation::Yields => "⋖",
        Relation::Equals => "≐",
        Relation::Takes => "⋗",
    }
}

impl Study<'_> {
    pub(super) fn operator_parts(&mut self, table: &Table) -> Vec<Part> {
        let cells = |one: Symbol| table.cells.range((one, Symbol::END)..(Symbol(one.0 + 1), Symbol::END));
        let signs = |one| cells(one).map(|(pair, cell)| (pair.1, String::from_iter(cell.keys().map(sign))));
        let rows = self.terminals().map(|one| {
            let has_conflict = cells(one).any(|it| it.1.len() > 1);
            GridRow { head: self.name(one).into(), cells: signs(one).collect(), has_conflict, line: None }
        });
        let relations = self.grid("Precedence relations", "after", &Vec::from_iter(self.terminals()), rows);
        let row = |one| Value::from_iter(signs(one).map(|(other, text)| (self.name(other), text)));
        self.set("table", Value::from_iter(self.terminals().map(|one| (self.name(one), row(one)))));

        let rows = self.nonterminals().map(|it| {
            let names = |sets: &[Outermost]| self.names(sets[it.index()].keys().copied());
            Row::new(cells![self.name(it), names(&table.leading), names(&table.trailing)], self.line_of_symbol(it))
        });
        let sets = Part::table("First and last terminals", &["nonterminal", "LEADING", "TRAILING"], rows);

        let (title, values) = ("Precedence functions", table.functions(self.grammar.terminal_count));
        let function = |values: &[[usize; 2]], which: usize| {
            Value::from_iter(self.terminals().map(|it| (self.name(it), values[it.index()][which])))
        };
        self.set("functions", values.as_ref().map(|it| json!({ "f": function(it, 0), "g": function(it, 1) })));
        let functions = values.map_or(Part::note(title, "There are none: the relations form a cycle."), |values| {
            let row = |it: Symbol| Row::new(cells![self.name(it), values[it.index()][0], values[it.index()][1]], None);
            Part::table(title, &["terminal", "f", "g"], self.terminals().map(row))
        });
        vec![relations, sets, functions]
    }

    pub(super) fn operator_conflicts(&self, table: &Table, most: usize) -> Vec<Conflict> {
        let examples = Examples::new(self.grammar);
        let cells = table.cells.iter().filter(|it| it.1.len() > 1).take(most).enumerate();
        let conflicts = cells.filter_map(|(number, (&(one, terminal), cell))| {
            let witness = cell.values().next()?;
            let input = || examples.input_reaching(self.grammar.rules[witness.rule].left, &witness.prefix);
            Some(Conflict {
                row: self.name(one).into(),
                terminal,
                kind: if cell.contains_key(&Relation::Takes) { "shift/reduce" } else { "start of handle" },
                entries: cell
                    .iter()
                    .map(|(relation, it)| format!("{} by {}", sign(relation), self.rule(it.rule)))
                    .collect(),
                input: (number < MOST_EXAMPLES).then(input).flatten(),
                line: self.line(witness.rule),
            })
        });
        conflicts.collect()
    }
}
