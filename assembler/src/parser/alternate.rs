//! What `.altmacro` adds to macros: parameters with no backslash, `%expression` and `<text>` as arguments, and `LOCAL`.

use std::borrow::Cow;

use super::macros::split_name;
use super::scanner::Scanner;
use super::{Parsed, Parser, fault};

impl Parser<'_> {
    /// The value of an argument as it is written.
    pub(super) fn alternate_argument<'b>(&mut self, text: &'b [u8]) -> Parsed<Cow<'b, [u8]>> {
        match text {
            [b'%', expression @ ..] => {
                let mut parser = Parser::new(self.program, self.state, expression, self.origin);
                let number = parser.number().and_then(|number| parser.scanner.end_statement().map(|()| number));
                number.map(|number| number.to_string().into_bytes().into()).or_else(|it| fault(self.start, it.message))
            }
            [b'<', inner @ .., b'>'] => {
                // `!` takes the next character as it is.
                let mut bytes = inner.iter().copied();
                Ok(std::iter::from_fn(|| {
                    bytes.next().map(|byte| if byte == b'!' { bytes.next() } else { Some(byte) })?
                })
                .collect())
            }
            _ => Ok(text.into()),
        }
    }

    /// Rewrites a body in the usual syntax. Each name that it makes `LOCAL` becomes one that nothing else has.
    pub(super) fn usual_body(&mut self, body: &[u8], parameters: &[&[u8]]) -> Vec<u8> {
        let (mut text, mut locals) = (Vec::new(), Vec::new());
        for line in body.split_inclusive(|&byte| byte == b'\n') {
            let mut scanner = Scanner::new(line);
            if scanner.word().eq_ignore_ascii_case(b"local") && scanner.ahead(0).is_ascii_whitespace() {
                for name in scanner.operand_text().split(|&byte| byte == b',') {
                    self.state.macros.locals += 1;
                    locals.push((name.trim_ascii(), format!(".LL{:04x}", self.state.macros.locals)));
                }
                continue;
            }
            let mut rest = line;
            while let [first, after_first @ ..] = rest {
                let is_marked = matches!(first, b'&' | b'\\');
                let (name, after) = split_name(if is_marked { after_first } else { rest });
                if !name.is_empty() && parameters.contains(&name) {
                    text.extend([b"\\", name, b"\\()"].concat());
                } else if let Some((_, label)) = locals.iter().find(|(local, _)| !name.is_empty() && *local == name) {
                    text.extend(label.bytes());
                } else {
                    let length = (rest.len() - after.len()).max(1);
                    text.extend(&rest[..length]);
                    rest = &rest[length..];
                    continue;
                }
                rest = after.strip_prefix(b"&").filter(|_| *first == b'&').unwrap_or(after);
            }
        }
        text
    }
}
