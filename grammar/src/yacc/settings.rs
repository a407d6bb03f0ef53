//! The choices that a directive or a flag can make, and the names of the output files.

use lathe_source::{Diagnostic, Span};

use crate::c_text::is_c_name;
use crate::context_free::lr::Method;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    Header,
    Report,
    Locations,
    TokenTable,
    NoLines,
}

#[derive(Clone, Debug)]
pub enum Setting {
    On(Switch),
    /// A value that was written in braces keeps them.
    Define {
        name: String,
        value: String,
    },
    NamePrefix(String),
    FilePrefix(String),
    ParserFile(String),
    HeaderFile(String),
    ReportFile(String),
    Language(String),
    Skeleton(String),
}

impl Setting {
    pub fn define(name: &str, value: &str) -> Setting {
        Setting::Define { name: name.to_owned(), value: value.to_owned() }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Purity {
    #[default]
    Impure,
    /// `yyerror` gets a location only if the parser has parameters.
    Pure,
    Full,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Messages {
    #[default]
    Simple,
    Verbose,
    Detailed,
    Custom,
}

/// The states that may reduce whatever the next token is.
#[derive(Clone, Copy, PartialEq)]
pub enum DefaultReductions {
    Most,
    Consistent,
    Accepting,
}

#[derive(Default, PartialEq)]
pub enum ValueType {
    /// The `%union`, or else `int`.
    #[default]
    Traditional,
    /// Tags are C types, and each symbol has a member.
    UnionOfTags,
    Named(String),
}

#[derive(Default)]
pub struct Settings {
    switches: Vec<Switch>,
    pub purity: Purity,
    pub messages: Messages,
    pub traces: bool,
    pub has_raw_tokens: bool,
    pub keeps_unreachable_states: bool,
    is_canonical: bool,
    default_reductions: Option<DefaultReductions>,
    pub value_type: ValueType,
    pub union_name: Option<String>,
    pub location_type: Option<String>,
    pub header_include: Option<String>,
    pub token_prefix: String,
    pub symbol_prefix: Option<String>,
    api_prefix: Option<String>,
    name_prefix: Option<String>,
    file_prefix: Option<String>,
    parser_file: Option<String>,
    header_file: Option<String>,
    report_file: Option<String>,
}

impl Settings {
    pub fn new(of_file: &[(Setting, Span)], overrides: &[Setting]) -> Result<Settings, Diagnostic> {
        let mut settings = Settings::default();
        let overrides = overrides.iter().map(|setting| (setting, Span::NONE));
        for (setting, span) in of_file.iter().map(|(setting, span)| (setting, *span)).chain(overrides) {
            settings.apply(setting.clone()).map_err(|message| Diagnostic::error(span, message))?;
        }
        Ok(settings)
    }

    fn apply(&mut self, setting: Setting) -> Result<(), String> {
        match setting {
            Setting::On(switch) => self.switches.push(switch),
            Setting::Define { name, value } => self.define(&name, &value)?,
            Setting::NamePrefix(prefix) => self.name_prefix = Some(checked_prefix(&prefix)?),
            Setting::FilePrefix(prefix) => self.file_prefix = Some(prefix),
            Setting::ParserFile(name) => self.parser_file = Some(name),
            Setting::HeaderFile(name) => self.header_file = Some(name),
            Setting::ReportFile(name) => self.report_file = Some(name),
            Setting::Language(name) if name.eq_ignore_ascii_case("c") => {}
            Setting::Language(name) => return Err(format!("the language '{name}' is not supported: parsers are in C")),
            Setting::Skeleton(name) if name == "yacc.c" => {}
            Setting::Skeleton(name) => return Err(format!("the skeleton '{name}' is not supported")),
        }
        Ok(())
    }

    fn define(&mut self, name: &str, written: &str) -> Result<(), String> {
        let value = written.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(written).trim();
        let variable = Variable { name, value };
        match name.replace('_', "-").as_str() {
            "api.pure" => {
                let (impure, pure, full) = (Purity::Impure, Purity::Pure, Purity::Full);
                self.purity = variable.choose(&[("", pure), ("true", pure), ("false", impure), ("full", full)])?;
            }
            "api.prefix" => self.api_prefix = Some(checked_prefix(value)?),
            "api.token.prefix" => self.token_prefix = checked_prefix(value)?,
            "api.symbol.prefix" => self.symbol_prefix = Some(checked_prefix(value)?),
            "api.token.raw" => self.has_raw_tokens = variable.truth()?,
            "api.header.include" => self.header_include = Some(value.to_owned()).filter(|name| !name.is_empty()),
            "api.location.type" => self.location_type = Some(value.to_owned()),
            "api.value.union.name" => self.union_name = Some(value.to_owned()),
            "api.value.type" => {
                self.value_type = match written {
                    "union-directive" => ValueType::Traditional,
                    "union" => ValueType::UnionOfTags,
                    "variant" | "" => return Err(variable.refusal("use union, union-directive or a type in braces")),
                    _ => ValueType::Named(value.to_owned()),
                }
            }
            "api.push-pull" => variable.choose(&[("pull", ())])?,
            "parse.lac" => variable.choose(&[("none", ())])?,
            "parse.trace" => self.traces = variable.truth()?,
            "parse.error" => {
                self.messages = variable.choose(&[
                    ("simple", Messages::Simple),
                    ("verbose", Messages::Verbose),
                    ("detailed", Messages::Detailed),
                    ("custom", Messages::Custom),
                ])?;
            }
            "lr.type" => self.is_canonical = variable.choose(&[("lalr", false), ("canonical-lr", true)])?,
            "lr.default-reduction" | "lr.default-reductions" => {
                self.default_reductions = Some(variable.choose(&[
                    ("most", DefaultReductions::Most),
                    ("consistent", DefaultReductions::Consistent),
                    ("accepting", DefaultReductions::Accepting),
                ])?);
            }
            "lr.keep-unreachable-state" | "lr.keep-unreachable-states" => {
                self.keeps_unreachable_states = variable.truth()?;
            }
            _ => return Err(format!("unknown or unsupported %define variable '{name}'")),
        }
        Ok(())
    }

    pub fn has(&self, switch: Switch) -> bool {
        self.switches.contains(&switch)
    }

    pub fn method(&self) -> Method {
        if self.is_canonical { Method::Lr1 } else { Method::Lalr }
    }

    pub fn default_reductions(&self) -> DefaultReductions {
        let usual = if self.is_canonical { DefaultReductions::Accepting } else { DefaultReductions::Most };
        self.default_reductions.unwrap_or(usual)
    }

    /// What stands for `yy` in the names of types and macros.
    pub fn api_prefix(&self) -> &str {
        self.api_prefix.as_deref().unwrap_or("yy")
    }

    /// What stands for `yy` in the names of functions and variables.
    pub fn name_prefix(&self) -> &str {
        self.name_prefix.as_deref().unwrap_or(self.api_prefix())
    }

    pub fn parser_file(&self) -> String {
        self.parser_file.clone().unwrap_or_else(|| self.default_parser_file())
    }

    fn default_parser_file(&self) -> String {
        format!("{}.tab.c", self.file_prefix.as_deref().unwrap_or("y"))
    }

    /// The two parts of the parser's name, after which the other files are named.
    fn stem_and_extension(&self) -> (String, String) {
        let name = self.parser_file.clone().filter(|name| name != "-").unwrap_or_else(|| self.default_parser_file());
        match name.rsplit_once('.').filter(|(_, extension)| !extension.contains('/')) {
            Some((stem, extension)) => (stem.to_owned(), extension.to_owned()),
            None => (name, "c".to_owned()),
        }
    }

    pub fn header_file(&self) -> Option<String> {
        let (stem, extension) = self.stem_and_extension();
        let beside_parser = || format!("{stem}.{}", extension.replace('c', "h").replace('C', "H"));
        self.header_file.clone().or_else(|| self.has(Switch::Header).then(beside_parser))
    }

    pub fn report_file(&self) -> Option<String> {
        let (stem, _) = self.stem_and_extension();
        let beside_parser = || format!("{}.output", stem.strip_suffix(".tab").unwrap_or(&stem));
        self.has(Switch::Report).then(|| self.report_file.clone().unwrap_or_else(beside_parser))
    }
}

struct Variable<'a> {
    name: &'a str,
    value: &'a str,
}

impl Variable<'_> {
    fn choose<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T, String> {
        choices.iter().find(|choice| choice.0 == self.value).map(|choice| choice.1).ok_or_else(|| {
            let words = Vec::from_iter(choices.iter().map(|choice| choice.0).filter(|word| !word.is_empty()));
            self.refusal(&format!("use {}", words.join(" or ")))
        })
    }

    fn truth(&self) -> Result<bool, String> {
        self.choose(&[("", true), ("true", true), ("false", false)])
    }

    fn refusal(&self, advice: &str) -> String {
        format!("'%define {} {}' is not supported: {advice}", self.name, self.value)
    }
}

fn checked_prefix(prefix: &str) -> Result<String, String> {
    match prefix.is_empty() || is_c_name(prefix) {
        true => Ok(prefix.to_owned()),
        false => Err(format!("the prefix '{prefix}' cannot start a name in C")),
    }
}
