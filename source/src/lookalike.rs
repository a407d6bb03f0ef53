//! The characters that word processors and web pages put in place of ASCII ones.

/// Such a character, as found in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lookalike {
    /// What it stands for.
    pub plain: u8,
    /// In bytes.
    pub length: usize,
}

impl Lookalike {
    /// Reads UTF-8, or else Windows-1252.
    pub fn at_start_of(text: &[u8]) -> Option<Lookalike> {
        let character = text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next();
        let plain = match character.ok_or(text[0]) {
            Ok('“' | '”' | '„' | '″' | '«' | '»' | '＂') | Err(0x84 | 0x93 | 0x94) => b'"',
            Ok('‘' | '’' | '‚' | '´' | '′') | Err(0x91 | 0x92 | 0xb4) => b'\'',
            Ok('\u{2010}'..='\u{2015}' | '−') | Err(0x96 | 0x97) => b'-',
            Ok('×' | '∗') => b'*',
            Ok('；') => b';',
            Ok('\u{200b}' | '\u{2060}' | '\u{feff}') | Err(0xa0) => b' ',
            Ok(space) if space.is_whitespace() && !space.is_ascii() => b' ',
            _ => return None,
        };
        Some(Lookalike { plain, length: character.map_or(1, char::len_utf8) })
    }

    pub fn first_in(text: &[u8]) -> Option<Lookalike> {
        text.utf8_chunks().find_map(|chunk| {
            let tails = chunk.valid().char_indices().map(|(at, _)| &chunk.valid().as_bytes()[at..]);
            tails.chain([chunk.invalid()]).find_map(Lookalike::at_start_of)
        })
    }

    pub fn help(self) -> String {
        let kind = match self.plain {
            b' ' => return "this is a no-break or other special space; use a plain one".to_owned(),
            b'"' | b'\'' => "quote",
            b'-' => "dash",
            _ => "sign",
        };
        format!("this is a typographic {kind}; use the plain {}", char::from(self.plain))
    }
}
