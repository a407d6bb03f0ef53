//! Reads the commands at the top of a linker script into the options of a link.

use object::elf;

use super::tokens::{Parsed, Tokens, is_in_symbol};
use super::{Expression, Header, Insertion, Region, ScriptFile, Statement};
use crate::{LinkError, Options};

/// Only files that include each other come to this many.
const MOST_INCLUDES: usize = 200;

const HEADER_KINDS: [(&str, elf::ProgramType); 12] = [
    ("PT_NULL", elf::PT_NULL),
    ("PT_LOAD", elf::PT_LOAD),
    ("PT_DYNAMIC", elf::PT_DYNAMIC),
    ("PT_INTERP", elf::PT_INTERP),
    ("PT_NOTE", elf::PT_NOTE),
    ("PT_SHLIB", elf::PT_SHLIB),
    ("PT_PHDR", elf::PT_PHDR),
    ("PT_TLS", elf::PT_TLS),
    ("PT_GNU_EH_FRAME", elf::PT_GNU_EH_FRAME),
    ("PT_GNU_STACK", elf::PT_GNU_STACK),
    ("PT_GNU_RELRO", elf::PT_GNU_RELRO),
    ("PT_GNU_PROPERTY", elf::PT_GNU_PROPERTY),
];

/// A path, or `-l` and a name.
#[derive(Debug)]
pub struct NamedInput {
    pub name: String,
    pub is_as_needed: bool,
}

/// What a script asks of whoever opens the files.
#[derive(Debug, Default)]
pub struct Requests {
    pub inputs: Vec<NamedInput>,
    /// The input that goes before all others.
    pub start_up: Option<String>,
    pub folders: Vec<String>,
    pub output: Option<String>,
    /// It has an `INSERT`, and so adds to a layout even when `-T` names it.
    pub inserts: bool,
}

/// Finds the file that an `INCLUDE` names, given the script's own folders so far, or says why it cannot.
pub type Includer<'a> = &'a mut dyn FnMut(&str, &[String]) -> Result<ScriptFile, String>;

pub(super) struct Reader<'a> {
    pub options: &'a mut Options,
    requests: Requests,
    includer: Includer<'a>,
    includes: usize,
    /// How many statements the earlier scripts have.
    first_statement: usize,
}

type Item<'a> = &'a mut dyn FnMut(&mut Reader, &mut Tokens) -> Parsed;

impl Options {
    /// Lays the output out by a script that stands alone, as `-T` does. Messages call it `name`.
    pub fn use_script(&mut self, name: &str, text: &str) -> Result<(), LinkError> {
        let requests = self.read_script(name, text, &mut |_, _| Err("this script can include no other".into()))?;
        self.script.is_whole |= !requests.inserts;
        Ok(())
    }

    /// Adds a script to those that have been read.
    pub fn read_script(&mut self, name: &str, text: &str, includer: Includer) -> Result<Requests, LinkError> {
        let mut reader = Reader {
            first_statement: self.script.statements.len(),
            options: self,
            requests: Requests::default(),
            includer,
            includes: 0,
        };
        let file = ScriptFile::new(name, text);
        reader.items(&mut Tokens::new(&file), "", &mut |reader, tokens| reader.command(tokens))?;
        let (requests, mut leaves_room) = (reader.requests, false);
        for (statement, _) in self.script.all_statements() {
            let expression = match statement {
                Statement::Assign(assignment) => Some(&assignment.value),
                Statement::Section(section) => section.address.as_ref(),
                _ => None,
            };
            expression.inspect(|it| it.walk(&mut |it| leaves_room |= matches!(it, Expression::HeadersSize)));
        }
        self.script.leaves_room_for_headers = leaves_room;
        Ok(requests)
    }

    /// `NAME=EXPRESSION`, as `--defsym` takes it.
    pub fn define_symbol(&mut self, text: &str) -> Result<(), LinkError> {
        let file = ScriptFile::new("--defsym", text);
        let mut tokens = Tokens::new(&file);
        let Some(assignment) = tokens.plain_assignment()? else { return tokens.error("expected NAME=EXPRESSION") };
        self.script.statements.push(Statement::Assign(assignment));
        if tokens.rest().is_empty() { Ok(()) } else { tokens.expected("an operator") }
    }
}

impl Reader<'_> {
    /// block: `{` items `}`
    pub fn block(&mut self, tokens: &mut Tokens, item: Item) -> Parsed {
        tokens.expect("{")?;
        self.items(tokens, "}", item)?;
        tokens.expect("}")
    }

    /// items: (item | `INCLUDE` file | `;`)*
    fn items(&mut self, tokens: &mut Tokens, end: &str, item: Item) -> Parsed {
        while !tokens.rest().is_empty() && (end.is_empty() || tokens.peek() != end) {
            let position = tokens.position();
            if tokens.accept("INCLUDE") {
                self.includes += 1;
                if self.includes > MOST_INCLUDES {
                    return Err(position.error("linker scripts include each other without end"));
                }
                let file = (self.includer)(&tokens.path()?, &self.requests.folders).map_err(|it| position.error(it))?;
                self.items(&mut Tokens::new(&ScriptFile::new(&file.name, &file.text)), "", item)?;
            } else if !tokens.accept(";") {
                item(self, tokens)?;
            }
        }
        Ok(())
    }

    /// command: assignment | keyword block | keyword `(` arguments `)`
    fn command(&mut self, tokens: &mut Tokens) -> Parsed {
        if let Some(statement) = tokens.assignment()? {
            self.options.script.statements.push(statement);
            return Ok(());
        }
        let (position, keyword) = (tokens.position(), tokens.word()?);
        let arguments: fn(&mut Reader, &mut Tokens) -> Parsed = match keyword {
            "SECTIONS" => return self.block(tokens, &mut |reader, tokens| reader.sections_command(tokens)),
            "MEMORY" => return self.block(tokens, &mut |reader, tokens| reader.region(tokens)),
            "PHDRS" => return self.block(tokens, &mut |reader, tokens| reader.header(tokens)),
            "VERSION" => return self.block(tokens, &mut |reader, tokens| reader.options.versions.add_version(tokens)),
            "INSERT" => return self.insertion(tokens),
            "FORCE_COMMON_ALLOCATION" => {
                self.options.allocates_commons = true;
                return Ok(());
            }
            "INPUT" | "GROUP" => |reader, tokens| reader.inputs(tokens),
            "ENTRY" => |reader, tokens| tokens.name().map(|name| reader.options.script.entry = Some(name)),
            "STARTUP" => |reader, tokens| tokens.path().map(|path| reader.requests.start_up = Some(path)),
            "OUTPUT" => |reader, tokens| tokens.path().map(|path| reader.requests.output = Some(path)),
            "SEARCH_DIR" => |reader, tokens| tokens.path().map(|path| reader.requests.folders.push(path)),
            "EXTERN" => |reader, tokens| reader.required(tokens),
            "OUTPUT_FORMAT" => |reader, tokens| reader.format(tokens),
            "OUTPUT_ARCH" => |_, tokens| architecture(tokens),
            "REGION_ALIAS" => |reader, tokens| reader.alias(tokens),
            _ if keyword.chars().all(|it| it.is_ascii_uppercase() || it == '_') => {
                return Err(position.error(format_args!("'{keyword}' in a linker script is unknown or not supported")));
            }
            _ => return Err(position.error("not an ELF object, an archive or a command of a linker script")),
        };
        tokens.expect("(")?;
        arguments(self, tokens)?;
        tokens.expect(")")
    }

    /// insertion: (`AFTER` | `BEFORE`) name
    fn insertion(&mut self, tokens: &mut Tokens) -> Parsed {
        let is_after = tokens.accept("AFTER");
        if !is_after && !tokens.accept("BEFORE") {
            return tokens.expected("AFTER or BEFORE");
        }
        let statements = self.options.script.statements.split_off(self.first_statement);
        self.options.script.insertions.push(Insertion { statements, anchor: tokens.located_name()?, is_after });
        self.requests.inserts = true;
        Ok(())
    }

    /// inputs: (name | `AS_NEEDED` `(` name* `)` | `,`)*
    fn inputs(&mut self, tokens: &mut Tokens) -> Parsed {
        let mut is_as_needed = false;
        while is_as_needed || tokens.peek() != ")" {
            if tokens.accept(")") {
                is_as_needed = false;
            } else if tokens.accept_call("AS_NEEDED") {
                is_as_needed = true;
            } else if !tokens.accept(",") {
                self.requests.inputs.push(NamedInput { name: tokens.path()?, is_as_needed });
            }
        }
        Ok(())
    }

    fn required(&mut self, tokens: &mut Tokens) -> Parsed {
        while tokens.peek() != ")" {
            self.options.required.push(tokens.name()?);
            tokens.accept(",");
        }
        Ok(())
    }

    /// Of three formats, the last two are for flags that choose a byte order.
    fn format(&mut self, tokens: &mut Tokens) -> Parsed {
        let name = tokens.located_name()?;
        match &*name.text {
            "elf64-x86-64" => {}
            "binary" => self.options.script.is_binary = true,
            other => return Err(name.position.error(format_args!("the format '{other}' is not supported"))),
        }
        while tokens.accept(",") {
            tokens.name()?;
        }
        Ok(())
    }

    fn alias(&mut self, tokens: &mut Tokens) -> Parsed {
        let alias = tokens.name()?;
        tokens.expect(",")?;
        let region = self.options.script.region(&tokens.located_name()?)?;
        self.options.script.regions[region].names.push(alias);
        Ok(())
    }

    /// region: name (`(` attributes `)`)? `:` `ORIGIN` `=` expression `,` `LENGTH` `=` expression
    fn region(&mut self, tokens: &mut Tokens) -> Parsed {
        let (name, mut attributes) = (tokens.located_name()?, String::new());
        if self.options.script.region(&name).is_ok() {
            return Err(name.position.error(format_args!("the memory region '{}' is defined twice", name.text)));
        }
        if tokens.accept("(") {
            while !tokens.accept(")") {
                let letters = tokens.run(|it| "rwxail!".contains(it.to_ascii_lowercase()));
                attributes += &letters.or_else(|_| tokens.expected("one of 'rwxail!'"))?.to_ascii_lowercase();
            }
        }
        tokens.expect(":")?;
        let mut field = |spellings: [&str; 3]| {
            if !spellings.iter().any(|it| tokens.accept(it)) {
                return tokens.expected(spellings[0]);
            }
            tokens.expect("=")?;
            tokens.expression().inspect(|_| _ = tokens.accept(","))
        };
        let (origin, length) = (field(["ORIGIN", "org", "o"])?, field(["LENGTH", "len", "l"])?);
        self.options.script.regions.push(Region { names: vec![name.text], attributes, origin, length });
        Ok(())
    }

    /// header: name kind (`FILEHDR` | `PHDRS` | `AT` `(` expression `)` | `FLAGS` `(` expression `)`)* `;`
    fn header(&mut self, tokens: &mut Tokens) -> Parsed {
        let name = tokens.located_name()?;
        let kind = match HEADER_KINDS.iter().find(|it| tokens.accept(it.0)) {
            Some(known) => known.1,
            None if let Ok(Expression::Number(number)) = { *tokens }.expression() => {
                tokens.run(is_in_symbol).map(|_| elf::ProgramType(number as u32))?
            }
            None => return tokens.expected("a type such as PT_LOAD"),
        };
        let mut header =
            Header { name, kind, has_file_header: false, has_program_headers: false, load_address: None, flags: None };
        while !tokens.accept(";") {
            if tokens.accept("FILEHDR") {
                header.has_file_header = true;
            } else if tokens.accept("PHDRS") {
                header.has_program_headers = true;
            } else if let Some(address) = tokens.argument_of("AT")? {
                header.load_address = Some(address);
            } else if let Some(flags) = tokens.argument_of("FLAGS")? {
                header.flags = Some(flags);
            } else {
                return tokens.expected("';'");
            }
        }
        self.options.script.headers.get_or_insert_default().push(header);
        Ok(())
    }
}

/// Scripts for boot sectors say `i386` or `i8086`, which are of the same family and change nothing.
fn architecture(tokens: &mut Tokens) -> Parsed {
    let position = tokens.position();
    match &*tokens.path()? {
        "i386:x86-64" | "x86-64" | "x86_64" | "i386" | "i8086" => Ok(()),
        other => Err(position.error(format_args!("the architecture '{other}' is not supported"))),
    }
}
