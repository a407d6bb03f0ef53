//! Gathers the figures that have targets as the sections run, and prints them last.

use std::cell::RefCell;

use crate::report::{print_table, rounded};

#[derive(Default)]
pub struct Summary {
    rows: RefCell<Vec<Vec<String>>>,
}

impl Summary {
    /// A figure that is missing, for want of a peer, gets no row.
    pub fn at_most(&self, work: &str, figure: Option<f64>, target: f64, aim: f64) {
        self.add(work, figure, [target, aim], "<=", |figure, bound| figure <= bound);
    }

    pub fn at_least(&self, work: &str, figure: Option<f64>, target: f64, aim: f64) {
        self.add(work, figure, [target, aim], ">=", |figure, bound| figure >= bound);
    }

    /// For a figure that has a target and no further aim.
    pub fn within(&self, work: &str, figure: Option<f64>, target: f64) {
        let cells = |figure| [rounded(figure), format!("<= {target}"), String::new(), verdict(figure <= target)];
        self.push(work, figure.map(cells));
    }

    /// For a figure that has no target.
    pub fn note(&self, work: &str, figure: Option<f64>) {
        self.push(work, figure.map(|figure| [rounded(figure), String::new(), String::new(), String::new()]));
    }

    fn add(&self, work: &str, figure: Option<f64>, [target, aim]: [f64; 2], sign: &str, meets: fn(f64, f64) -> bool) {
        let cells = |figure| {
            let met = if meets(figure, aim) { "aim".to_owned() } else { verdict(meets(figure, target)) };
            [rounded(figure), format!("{sign} {target}"), format!("{sign} {aim}"), met]
        };
        self.push(work, figure.map(cells));
    }

    fn push(&self, work: &str, cells: Option<[String; 4]>) {
        self.rows.borrow_mut().extend(cells.map(|cells| [work.to_owned()].into_iter().chain(cells).collect()));
    }

    pub fn print(&self) {
        let mut rows = self.rows.take();
        if !rows.is_empty() {
            rows.insert(0, ["Work", "Figure", "Target", "Aim", "Meets"].map(str::to_owned).to_vec());
            print_table("Summary", &rows);
        }
    }
}

fn verdict(meets_target: bool) -> String {
    if meets_target { "target" } else { "neither" }.to_owned()
}
