//! The settings that `%option` and the command line share, under the names that `%option` gives them.

use std::collections::BTreeSet;
use std::fmt;

use crate::c_text::is_c_name;

/// Most of these name a function, which `no` before the name leaves out of the scanner.
const ON_BY_DEFAULT: &str = "default line unistd warn yywrap input unput yy_push_state yy_pop_state yy_top_state \
    yy_scan_buffer yy_scan_bytes yy_scan_string yyalloc yyrealloc yyfree yyget_extra yyset_extra yyget_leng yyget_text \
    yyget_lineno yyset_lineno yyget_column yyset_column yyget_in yyset_in yyget_out yyset_out yyget_lval yyset_lval \
    yyget_lloc yyset_lloc yyget_debug yyset_debug";
const OFF_BY_DEFAULT: &str = "always-interactive never-interactive array backup bison-bridge bison-locations \
    case-insensitive debug full lex-compat main posix-compat read reentrant reject stack stdinit stdout verbose \
    yylineno yymore";
/// Every scanner takes 8-bit input, has classes, and looks ahead only when it must.
const TUNING: &str = "7bit 8bit align ansi-definitions ansi-prototypes batch ecs hex interactive meta-ecs perf-report";

#[derive(Clone)]
pub struct Options {
    switches: BTreeSet<&'static str>,
    pub(super) prefix: String,
    pub(super) extra_type: Option<String>,
    outfile: Option<String>,
    pub header_file: Option<String>,
    pub backup_file: String,
    /// `NAME` or `NAME=TEXT`, to be defined at the top of the scanner.
    pub macros: Vec<String>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum OptionError {
    Unknown,
    NeedsValue,
    TakesNoValue,
    NotAnIdentifier,
    Unsupported(&'static str),
}

/// What follows the option's name in a message.
impl fmt::Display for OptionError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            OptionError::Unknown => write!(formatter, "is not an option of lathe-lex"),
            OptionError::NeedsValue => write!(formatter, "needs a value"),
            OptionError::TakesNoValue => write!(formatter, "takes no value"),
            OptionError::NotAnIdentifier => write!(formatter, "must be the start of a C identifier"),
            OptionError::Unsupported(reason) => write!(formatter, "is not supported: {reason}"),
        }
    }
}

impl Default for Options {
    fn default() -> Options {
        Options {
            switches: ON_BY_DEFAULT.split(' ').collect(),
            prefix: "yy".into(),
            extra_type: None,
            outfile: None,
            header_file: None,
            backup_file: "lex.backup".into(),
            macros: Vec::new(),
        }
    }
}

impl Options {
    pub fn has(&self, switch: &str) -> bool {
        debug_assert!(switch_named(switch).is_some(), "there is no option {switch}");
        self.switches.contains(switch)
    }

    /// The scanner's file, which `#line` names even if the text goes to standard output.
    pub fn outfile(&self) -> String {
        let usual = || if self.has("stdout") { "<stdout>".into() } else { format!("lex.{}.c", self.prefix) };
        self.outfile.clone().unwrap_or_else(usual)
    }

    pub fn set(&mut self, name: &str, value: Option<&str>) -> Result<(), OptionError> {
        let text = || value.filter(|value| !value.is_empty()).map(str::to_owned).ok_or(OptionError::NeedsValue);
        match name {
            "c++" | "yyclass" => return Err(OptionError::Unsupported("lathe-lex writes scanners in C, not C++")),
            "tables-file" | "tables-verify" => return Err(OptionError::Unsupported("tables are always compiled in")),
            "skel" => return Err(OptionError::Unsupported("the skeleton is built in")),
            "prefix" if !is_c_name(&text()?) => return Err(OptionError::NotAnIdentifier),
            "prefix" => self.prefix = text()?,
            "extra-type" => self.extra_type = Some(text()?),
            "outfile" => self.outfile = Some(text()?),
            "header-file" | "header" => self.header_file = Some(text()?),
            "backup-file" => {
                self.backup_file = text()?;
                self.switch("backup", true)?;
            }
            _ => {
                let plain = name.trim_start_matches("no");
                self.switch(plain, (name.len() - plain.len()).is_multiple_of(4))?;
                return value.map_or(Ok(()), |_| Err(OptionError::TakesNoValue));
            }
        }
        Ok(())
    }

    fn switch(&mut self, name: &str, is_on: bool) -> Result<(), OptionError> {
        match name {
            "caseless" => return self.switch("case-insensitive", is_on),
            "caseful" | "case-sensitive" => return self.switch("case-insensitive", !is_on),
            "pointer" => return self.switch("array", !is_on),
            "posix" => return self.switch("posix-compat", is_on),
            "fast" => return self.switch("full", is_on),
            _ if TUNING.split(' ').any(|tuning| tuning == name) => return Ok(()),
            _ => {}
        }
        let name = switch_named(name).ok_or(OptionError::Unknown)?;
        if !is_on {
            self.switches.remove(name);
            return Ok(());
        }
        self.switches.insert(name);
        let implied: &[&str] = match name {
            "bison-locations" => &["bison-bridge"],
            "main" => &["noyywrap"],
            "lex-compat" => &["array", "yylineno", "posix-compat"],
            "always-interactive" => &["nonever-interactive"],
            "never-interactive" => &["noalways-interactive"],
            _ => &[],
        };
        implied.iter().try_for_each(|name| self.set(name, None))
    }
}

fn switch_named(name: &str) -> Option<&'static str> {
    ON_BY_DEFAULT.split(' ').chain(OFF_BY_DEFAULT.split(' ')).find(|&switch| switch == name)
}
