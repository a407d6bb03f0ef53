//! What the preprocessor did, and the tokens that came of it.

use std::ops::RangeInclusive;

use lathe_preprocessor::{Action, Event, Preprocessor, Token, TokenFlags, TokenKind};
use lathe_source::Span;

use crate::report::{Body, Line, Part, Row, Stage, cells, is_users, line_of};

const ABOUT_PREPROCESSING: &str = "Directives include files, define macros and choose text. A macro's use is replaced \
    by its body, and the result is scanned again for more. The text of system headers is folded away.";
const ABOUT_TOKENS: &str = "The scanner cuts the text into tokens, always taking the longest that fits. These are the \
    ones that reach the parser, after macros are replaced.";

/// The whole input, preprocessed.
pub struct Scanned<'a> {
    source: &'a Preprocessor,
    tokens: Vec<Token>,
    events: Vec<Event>,
    /// Only these are shown, if given.
    pub lines: Option<RangeInclusive<u32>>,
}

impl<'a> Scanned<'a> {
    pub fn new(source: &'a mut Preprocessor) -> Scanned<'a> {
        let (mut tokens, events) = source.study();
        tokens.retain(|token| is_users(&source.sources, token.span));
        Scanned { source, tokens, events, lines: None }
    }

    /// `None` if the stage is not `preprocess` or `tokens`.
    pub fn stage(&self, name: &str) -> Option<Stage> {
        Some(match name {
            "preprocess" => Stage { name: "preprocess", about: ABOUT_PREPROCESSING, parts: self.preprocessing() },
            "tokens" => Stage { name: "tokens", about: ABOUT_TOKENS, parts: vec![self.tokens()] },
            _ => return None,
        })
    }

    fn line(&self, span: Span) -> Line {
        line_of(&self.source.sources, span)
    }

    fn shows(&self, span: Span) -> bool {
        self.lines.as_ref().is_none_or(|lines| self.line(span).is_some_and(|line| lines.contains(&line)))
    }

    fn tokens(&self) -> Part {
        let sources = &self.source.sources;
        let rows = self.tokens.iter().filter(|token| self.shows(token.span)).map(|token| {
            let kind = match token.kind {
                TokenKind::Identifier => "identifier",
                TokenKind::Keyword(_) => "keyword",
                TokenKind::Punctuator(_) => "punctuator",
                TokenKind::Number => "number",
                TokenKind::Character => "character",
                TokenKind::String => "string",
                TokenKind::Pragma | TokenKind::Stray | TokenKind::End => "pragma",
            };
            let (line, place) = (self.line(token.span), sources.locate(token.span));
            let from = match sources.expansion(token.span) {
                Some(expansion) => {
                    let text = sources.text_from(expansion.definition);
                    let name = text.split(|&byte| byte == b'(' || byte.is_ascii_whitespace()).next();
                    Some(format!("macro {}", String::from_utf8_lossy(name.unwrap_or_default())))
                }
                None => place.filter(|_| line.is_none()).map(|place| format!("{}:{}", place.file, place.line)),
            };
            let text = String::from_utf8_lossy(self.source.names.bytes(token.name)).into_owned();
            Row::new(cells![place.map(|place| i64::from(place.column)), kind, text, from], line)
        });
        Part::table("", &["column", "kind", "text", "from"], rows)
    }

    fn preprocessing(&self) -> Vec<Part> {
        let (mut includes, mut definitions, mut groups, mut expansions) = (vec![], vec![], vec![], vec![]);
        for Event { span, action } in self.events.iter().filter(|event| self.shows(event.span)) {
            // The driver defines macros of its own among those of the command line.
            let Some(place) = self
                .source
                .sources
                .locate(*span)
                .filter(|it| !it.line_text.starts_with(b"#define __") || it.file != "<command-line>")
            else {
                continue;
            };
            let (rows, mut cells) = match action {
                Action::Include { file, is_read } => {
                    (&mut includes, cells![&**file, if *is_read { "read" } else { "skipped: it was read before" }])
                }
                Action::Define { name, replacement } => (&mut definitions, cells![&**name, &**replacement]),
                Action::Choose { is_kept } => {
                    let directive = String::from_utf8_lossy(place.line_text);
                    (&mut groups, cells![directive.trim(), if *is_kept { "kept" } else { "skipped" }])
                }
                Action::Expand { name, result } => (&mut expansions, cells![&**name, &**result]),
            };
            let line = self.line(*span);
            cells.push(line.is_none().then(|| format!("{}:{}", place.file, place.line)).into());
            rows.push(Row::new(cells, line));
        }
        let tables = [
            ("Includes", ["file", "outcome", "from"], includes),
            ("Macros", ["macro", "body", "from"], definitions),
            ("Conditional text", ["directive", "its lines", "from"], groups),
            ("Replacements, in order", ["macro", "becomes", "from"], expansions),
        ];
        let tables = tables.into_iter().filter(|table| !table.2.is_empty());
        let mut parts: Vec<Part> = tables.map(|(title, columns, rows)| Part::table(title, &columns, rows)).collect();
        parts.push(Part::new("Result", Body::Listing(self.result())));
        parts
    }

    fn result(&self) -> Vec<Row> {
        let tokens: Vec<Token> = self.tokens.iter().copied().filter(|token| self.shows(token.span)).collect();
        let lines = tokens.chunk_by(|_, next| !next.flags.has(TokenFlags::LINE_START)).map(|tokens| {
            let written = self.source.sources.locate(tokens[0].span).map_or(&[][..], |place| place.line_text);
            let mut text: Vec<u8> = written.iter().copied().take_while(u8::is_ascii_whitespace).collect();
            for (position, token) in tokens.iter().enumerate() {
                text.extend((position > 0 && token.flags.has(TokenFlags::AFTER_SPACE)).then_some(b' '));
                text.extend_from_slice(if token.kind == TokenKind::Pragma { b"#pragma " } else { b"" });
                text.extend_from_slice(self.source.names.bytes(token.name));
            }
            Row::text(String::from_utf8_lossy(&text), self.line(tokens[0].span))
        });
        lines.collect()
    }
}
