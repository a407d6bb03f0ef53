//! Rewrites LLVM's inline assembly as gcc's, which the back end knows.

use lathe_ir::Asm;

use super::processor::{input, output};
use super::*;

/// `$0` and `${0:q}` become `%0` and `%q0`, and what gcc would take for its own marks is escaped.
fn template_of(text: &str) -> String {
    let (mut template, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_at_checked(rest.find(['$', '%', '{', '|', '}']).unwrap_or(usize::MAX))
    {
        template += before;
        let (replacement, length) = match after.as_bytes() {
            [b'$', b'$', ..] => ("$".to_owned(), 2),
            [b'$', b'(', ..] => ("{".to_owned(), 2),
            [b'$', b'|', ..] => ("|".to_owned(), 2),
            [b'$', b')', ..] => ("}".to_owned(), 2),
            [b'$', b'{', ..] if let Some((inside, _)) = after[2..].split_once('}') => {
                let (number, modifier) = inside.split_once(':').unwrap_or((inside, ""));
                (if modifier == "uid" { "%=".to_owned() } else { format!("%{modifier}{number}") }, inside.len() + 3)
            }
            [b'$', ..] => ("%".to_owned(), 1),
            _ => (format!("%{}", &after[..1]), 1),
        };
        template += &replacement;
        rest = &after[length..];
    }
    template + rest
}

/// The name of a clobbered register, unless it is one that Lathe's code never holds a value in.
fn clobber_of(name: &str) -> Option<String> {
    let (family, number) = name.split_at(name.find(|it: char| it.is_ascii_digit()).unwrap_or(name.len()));
    match family {
        "xmm" | "ymm" | "zmm" => number.parse().is_ok_and(|number: u8| number < 16).then(|| format!("xmm{number}")),
        "k" | "tmm" | "fpcr" | "mxcsr" => None,
        _ => Some(name.into()),
    }
}

impl Translator<'_, '_> {
    /// flags template `,` constraints arguments
    pub(super) fn inline_assembly(&mut self, ty: &Type) -> Parsed<Operand> {
        let has_effects = self.scanner.flags(&["sideeffect", "alignstack"], "sideeffect");
        let is_intel = self.scanner.eat_word("inteldialect");
        let mut template = template_of(&self.scanner.text()?);
        if is_intel && !template.is_empty() {
            template = format!(".intel_syntax noprefix\n{template}\n.att_syntax");
        }
        self.scanner.expect(b',')?;
        let (mut start, constraints) = (self.scanner, self.scanner.text()?);
        let (mut arguments, leaves) = (self.arguments()?.0.into_iter(), ty.leaves());
        let mut results = leaves.iter().map(|leaf| leaf.ty.parts());
        let mut asm =
            Asm { template, operands: Vec::new(), clobbers: Vec::new(), volatile: has_effects || leaves.is_empty() };
        for constraint in constraints.split(',').filter(|it| !it.is_empty()) {
            if let Some(name) = constraint.strip_prefix('~') {
                asm.clobbers.extend(clobber_of(name.trim_matches(['{', '}'])));
                continue;
            }
            let is_indirect = constraint.contains('*');
            let own = match constraint.trim_start_matches(['=', '&']) {
                _ if is_indirect => "m".to_owned(),
                flag if flag.starts_with("{@") => constraint.replace(['{', '}'], ""),
                "{st}" => constraint.replace("{st}", "t"),
                "{st(1)}" => constraint.replace("{st(1)}", "u"),
                _ => constraint.to_owned(),
            };
            let operand = match constraint.starts_with('=') && !is_indirect {
                true => results.next().filter(|parts| parts.len() == 1).map(|parts| output(&own, parts[0])),
                false => {
                    arguments.next().filter(|it| it.operand.parts.len() == 1).map(|it| input(&own, it.operand.parts[0]))
                }
            };
            let Some(operand) = operand else { return start.unsupported(format!("the asm operand '{constraint}'")) };
            asm.operands.push(operand);
        }
        if results.next().is_some() {
            return start.error("the constraints name too few outputs");
        }
        Ok(Operand { ty: ty.clone(), parts: self.builder.asm(asm).into_iter().flatten().collect() })
    }
}
