//! Writes the C library's tables of character classes, widths and case mappings, from Unicode's data.
//!
//! The classes are drawn as glibc draws them. Each table lists runs of characters, for a binary search.

use std::fmt::Write;

use unicode_properties::{GeneralCategory as Category, UnicodeGeneralCategory};
use unicode_width::UnicodeWidthChar;

/// The text of `unicode_tables.h`, in the terms of `libc/text/wide_classes.c`.
pub fn tables() -> String {
    let mut text = String::from("static const unsigned property_runs[] = {\n");
    let mut previous = None;
    for code in 0..=u32::from(char::MAX) + 1 {
        let current = char::from_u32(code).map_or(UNASSIGNED, properties);
        if previous != Some(current) {
            let Properties { kind, width, is_upper, is_lower } = current;
            let kind = format!("{kind:?}").to_uppercase();
            let _ = writeln!(text, "    RUN({code:#x}, {kind}, {width}, {is_upper}, {is_lower}),");
        }
        previous = Some(current);
    }
    text + "};\n" + &case_table("lowering_runs", lower_case) + &case_table("raising_runs", upper_case)
}

#[derive(Clone, Copy, PartialEq, Debug)]
enum Kind {
    Unassigned,
    Control,
    Separator,
    Blank,
    Letter,
    Symbol,
}

#[derive(Clone, Copy, PartialEq)]
struct Properties {
    kind: Kind,
    width: u8,
    is_upper: bool,
    is_lower: bool,
}

const UNASSIGNED: Properties = Properties { kind: Kind::Unassigned, width: 1, is_upper: false, is_lower: false };

fn properties(character: char) -> Properties {
    let category = character.general_category();
    let is_no_break_space = matches!(character, '\u{a0}' | '\u{2007}' | '\u{202f}');
    let kind = match category {
        Category::Unassigned => return UNASSIGNED,
        Category::Control => Kind::Control,
        Category::LineSeparator | Category::ParagraphSeparator => Kind::Separator,
        Category::SpaceSeparator if !is_no_break_space => Kind::Blank,
        // C reserves the class of digits for ASCII's, so the others count as letters.
        Category::DecimalNumber => Kind::Letter,
        _ if character.is_alphabetic() => Kind::Letter,
        _ => Kind::Symbol,
    };
    Properties {
        kind,
        width: width(character, category),
        is_upper: character.is_uppercase() || lower_case(character) != character,
        is_lower: character.is_lowercase() || upper_case(character) != character,
    }
}

fn width(character: char, category: Category) -> u8 {
    match (character, category) {
        // The soft hyphen, and the signs that span the digits after them, are seen.
        ('\u{ad}' | '\u{600}'..='\u{605}' | '\u{6dd}' | '\u{70f}' | '\u{890}' | '\u{891}' | '\u{8e2}', _) => 1,
        ('\u{110bd}' | '\u{110cd}', _) => 1,
        // Hangul's vowels and final consonants join the syllable before them.
        ('\u{1160}'..='\u{11ff}' | '\u{d7b0}'..='\u{d7ff}', _) => 0,
        (_, Category::NonspacingMark | Category::EnclosingMark | Category::Format) => 0,
        // The crate gives these by their part in a cluster, not by their East Asian width.
        ('\u{302e}' | '\u{302f}' | '\u{3164}' | '\u{16ff0}' | '\u{16ff1}', _) => 2,
        ('\u{17a4}', _) => 1,
        _ if character.width() == Some(2) => 2,
        _ => 1,
    }
}

fn lower_case(character: char) -> char {
    character.to_lowercase().next().unwrap_or(character)
}

fn upper_case(character: char) -> char {
    let mut full = character.to_uppercase();
    if full.len() == 1 {
        return full.next().unwrap_or(character);
    }
    // A Greek letter with a subscript iota has no single capital, but it has a title case.
    ('\u{1f80}'..='\u{1fff}').find(|&title| title != character && lower_case(title) == character).unwrap_or(character)
}

/// Characters that are `stride` apart, and the same distance from their other case.
struct CaseRun {
    first: u32,
    last: u32,
    stride: u32,
    distance: i64,
}

fn case_table(name: &str, map: fn(char) -> char) -> String {
    let mut runs: Vec<CaseRun> = Vec::new();
    for character in ('\0'..=char::MAX).filter(|&character| map(character) != character) {
        let code = u32::from(character);
        let distance = i64::from(u32::from(map(character))) - i64::from(code);
        let goes_on =
            |run: &CaseRun| run.distance == distance && (run.first == run.last || code - run.last == run.stride);
        match runs.last_mut() {
            Some(run) if goes_on(run) && code - run.last <= 2 => (run.stride, run.last) = (code - run.last, code),
            _ => runs.push(CaseRun { first: code, last: code, stride: 1, distance }),
        }
    }
    let mut text = format!("static const struct case_run {name}[] = {{\n");
    for CaseRun { first, last, stride, distance } in runs {
        let _ = writeln!(text, "    {{{first:#x}, {}, {stride}, {distance}}},", last - first);
    }
    text + "};\n"
}
