//! Prints Markdown tables that also line up in a terminal.

use std::time::Duration;

/// The first row is the heading. The first column is text, and the others are numbers.
pub fn print_table(title: &str, rows: &[Vec<String>]) {
    let width = |column: usize| rows.iter().map(|row| row[column].len()).fold(4, usize::max);
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    let print_row = |row: &Vec<String>| {
        let numbers = row.iter().zip(&widths).skip(1).map(|(cell, width)| format!(" {cell:>width$} |"));
        println!("| {:width$} |{}", row[0], String::from_iter(numbers), width = widths[0]);
    };
    let mut rule: Vec<String> = widths.iter().map(|width| "-".repeat(width - 1) + ":").collect();
    rule[0] = "-".repeat(widths[0]);
    println!("\n### {title}\n");
    [&rows[0], &rule].into_iter().chain(&rows[1..]).for_each(print_row);
}

/// A number with three significant digits, or all of those before the point.
pub fn rounded(number: f64) -> String {
    let decimals = (2.0 - number.log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{number:.decimals$}")
}

pub fn time(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ 1.0.. => rounded(seconds) + " s",
        seconds => rounded(seconds * 1e3) + " ms",
    }
}

pub fn megabytes(bytes: u64) -> String {
    format!("{:.0} MB", bytes as f64 / 1e6)
}

pub fn geometric_mean(numbers: impl IntoIterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<f64> = numbers.into_iter().map(f64::ln).collect();
    (!logarithms.is_empty()).then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}
