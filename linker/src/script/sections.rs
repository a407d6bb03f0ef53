//! Reads the descriptions of output sections, and the rules that send input sections to them.

use super::commands::Reader;
use super::patterns::{FilePattern, Wildcard};
use super::tokens::{Parsed, Tokens};
use super::{Description, Rule, SectionKind, SectionPattern, Statement};
use crate::Order;

const DATA: [(&str, u8); 5] = [("BYTE", 1), ("SHORT", 2), ("LONG", 4), ("QUAD", 8), ("SQUAD", 8)];
const ORDERS: [(&str, Option<Order>); 5] = [
    ("SORT", Some(Order::Name)),
    ("SORT_BY_NAME", Some(Order::Name)),
    ("SORT_BY_ALIGNMENT", Some(Order::Alignment)),
    ("SORT_BY_INIT_PRIORITY", Some(Order::Priority)),
    ("SORT_NONE", None),
];
const REFUSED: [&str; 7] =
    ["OVERLAY", "INPUT_SECTION_FLAGS", "CREATE_OBJECT_SYMBOLS", "REVERSE", "ASCIZ", "LINKER_VERSION", "TYPE"];

impl Reader<'_> {
    /// sections-command: `ENTRY` `(` symbol `)` | assignment | description
    pub fn sections_command(&mut self, tokens: &mut Tokens) -> Parsed {
        if tokens.accept_call("ENTRY") {
            self.options.script.entry = Some(tokens.name()?);
            return tokens.expect(")");
        }
        let statement = match tokens.assignment()? {
            Some(statement) => statement,
            None => Statement::Section(Box::new(self.description(tokens)?)),
        };
        self.options.script.statements.push(statement);
        Ok(())
    }

    /// description: name expression? (`(` kind `)`)? `:` attribute* `{` statement* `}` destination*
    fn description(&mut self, tokens: &mut Tokens) -> Parsed<Description> {
        tokens.refuse_unsupported()?;
        let name = tokens.located_name()?;
        let mut kind = tokens.section_kind();
        let address = (kind.is_none() && tokens.peek() != ":").then(|| tokens.address()).transpose()?;
        kind = kind.or_else(|| tokens.section_kind());
        tokens.expect(":")?;
        let load_address = tokens.argument_of("AT")?;
        let (alignment, aligns_with_input) = (tokens.argument_of("ALIGN")?, tokens.accept("ALIGN_WITH_INPUT"));
        let input_alignment = tokens.argument_of("SUBALIGN")?;
        let only_if_writable =
            tokens.accept("ONLY_IF_RW").then_some(true).or_else(|| tokens.accept("ONLY_IF_RO").then_some(false));
        let mut statements = Vec::new();
        self.block(tokens, &mut |_, tokens| tokens.inner_statement().map(|it| statements.extend(it)))?;

        let region = tokens.accept(">").then(|| tokens.located_name()).transpose()?;
        let has_load_region = tokens.attempt(|ahead| (ahead.accept("AT") && ahead.accept(">")).then_some(()));
        let load_region = has_load_region.map(|()| tokens.located_name()).transpose()?;
        if let (Some(_), Some(region)) = (&load_address, &load_region) {
            return Err(region.position.error("the section has both a load address and a load region"));
        }
        let mut headers = Vec::new();
        while tokens.accept(":") {
            headers.push(tokens.located_name()?);
        }
        let fill = tokens.accept("=").then(|| tokens.fill()).transpose()?;
        tokens.accept(",");
        Ok(Description {
            name,
            address,
            kind: kind.unwrap_or(SectionKind::Ordinary),
            load_address,
            alignment,
            aligns_with_input,
            input_alignment,
            only_if_writable,
            statements,
            region,
            load_region,
            headers,
            fill,
        })
    }
}

impl Tokens<'_> {
    fn refuse_unsupported(&self) -> Parsed {
        match self.peek_run(super::tokens::is_in_symbol) {
            word if REFUSED.contains(&word) => self.error(format_args!("'{word}' in a linker script is not supported")),
            _ => Ok(()),
        }
    }

    fn address(&mut self) -> Parsed<super::Expression> {
        let mut ahead = *self;
        if ahead.accept("(") {
            ahead.refuse_unsupported()?;
        }
        if self.peek() == "{" { self.expected("':'") } else { self.expression() }
    }

    pub fn section_kind(&mut self) -> Option<SectionKind> {
        self.attempt(|ahead| {
            ahead.accept("(").then_some(())?;
            let kind = match ahead.word().unwrap_or_default() {
                "" => SectionKind::Ordinary,
                "NOLOAD" => SectionKind::NoContents,
                "READONLY" => SectionKind::ReadOnly,
                "INFO" | "COPY" | "DSECT" | "OVERLAY" => SectionKind::NoMemory,
                _ => return None,
            };
            ahead.close(kind).ok()
        })
    }

    /// statement: assignment | (`BYTE` | … | `FILL`) `(` expression `)` | `KEEP` `(` rule `)` | rule
    fn inner_statement(&mut self) -> Parsed<Option<Statement>> {
        if let Some(statement) = self.assignment()? {
            return Ok(Some(statement));
        }
        for (keyword, size) in DATA {
            if let Some(value) = self.argument_of(keyword)? {
                return Ok(Some(Statement::Datum { size, value }));
            }
        }
        if self.accept_call("FILL") {
            return self.fill().and_then(|fill| self.close(Some(Statement::Fill(fill))));
        }
        let is_kept = self.accept_call("KEEP");
        let rule = self.rule(is_kept)?;
        if is_kept {
            self.expect(")")?;
        }
        // This word is for formats that have no sections of constructors.
        Ok((rule.files.literal() != Some("CONSTRUCTORS")).then_some(Statement::Inputs(rule)))
    }

    /// rule: pattern (`(` pattern* `)`)?
    fn rule(&mut self, is_kept: bool) -> Parsed<Rule> {
        let (name, excluded, order) = self.pattern()?;
        let (mut files, mut sections) = (FilePattern::new(&name), Vec::new());
        files.excluded = excluded;
        if self.accept("(") {
            while sections.is_empty() || !self.accept(")") {
                let (name, excluded_files, order) = self.pattern()?;
                sections.push(SectionPattern { name: Wildcard::new(&name), excluded_files, order });
                self.accept(",");
            }
        } else {
            sections.push(SectionPattern { name: Wildcard::new("*"), excluded_files: Vec::new(), order: Vec::new() });
        }
        Ok(Rule { is_kept, files, sorts_files: !order.is_empty(), sections })
    }

    /// pattern: `SORT…` `(` pattern `)` | `EXCLUDE_FILE` `(` wildcard* `)` pattern | wildcard
    fn pattern(&mut self) -> Parsed<(String, Vec<FilePattern>, Vec<Order>)> {
        let (mut excluded, mut orders) = (Vec::new(), Vec::new());
        loop {
            if self.accept_call("EXCLUDE_FILE") {
                while !self.accept(")") {
                    excluded.push(FilePattern::new(&self.path()?));
                }
            } else if let Some((_, order)) = ORDERS.into_iter().find(|it| self.accept_call(it.0)) {
                orders.push(order);
            } else {
                break;
            }
        }
        self.refuse_unsupported()?;
        let name = self.path()?;
        orders.iter().try_for_each(|_| self.expect(")"))?;
        Ok((name, excluded, orders.into_iter().flatten().collect()))
    }
}
