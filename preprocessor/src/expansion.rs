//! Macro replacement and rescanning (C17 6.10.3).
//!
//! A replacement is pushed, reversed, on a stack of pending tokens, which is read before the file.
//! Its macro stays disabled until a read goes below the stack height at which it was pushed. A name
//! read while its macro is disabled is marked, and never expands again. An argument is expanded by
//! pushing it above an end token and reading up to that token.

use std::ops::Range;

use lathe_source::{Diagnostic, Name, Span};

use crate::lexer::intern;
use crate::macros::{Macro, MacroId, MacroKind, Role};
use crate::scanner::scan;
use crate::{Action, Language, Preprocessor, Punctuator, Token, TokenFlags, TokenKind};

/// How deep macro calls may nest within arguments; each level uses the machine's stack.
const MAXIMUM_ARGUMENT_DEPTH: usize = 1024;
/// How many tokens one use of a macro may handle, counting every rescan.
const MAXIMUM_WORK: usize = 40_000_000;
/// How many bytes `#` and `##` may make in one translation unit.
const MAXIMUM_MADE_BYTES: usize = 1 << 28;

pub(crate) const SPACING: TokenFlags = TokenFlags::AFTER_SPACE.with(TokenFlags::LINE_START);

/// A macro whose replacement is still being read.
struct Rescan {
    name: Name,
    /// The height of the pending stack below the replacement.
    floor: usize,
}

#[derive(Default)]
pub(crate) struct Expander {
    pending: Vec<Token>,
    rescans: Vec<Rescan>,
    /// Buffers of finished calls, kept so that a call allocates nothing.
    spare_calls: Vec<Call>,
    pub argument_depth: usize,
    work: usize,
    made_bytes: usize,
    spelling: Vec<u8>,
}

impl Expander {
    pub(crate) fn push_back(&mut self, token: Token) {
        self.pending.push(token);
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.pending.is_empty()
    }

    /// Whether the next token is the file's, and no macro is still disabled.
    #[inline(always)]
    pub(crate) fn is_finished(&self) -> bool {
        self.pending.is_empty() && self.rescans.is_empty()
    }

    pub(crate) fn discard_pending(&mut self) {
        self.pending.clear();
    }
}

struct Argument {
    written: Range<usize>,
    expanded: Option<Range<usize>>,
}

/// One use of a macro.
#[derive(Default)]
struct Call {
    /// The arguments as written, then the expansions of those that were needed.
    tokens: Vec<Token>,
    arguments: Vec<Argument>,
    /// Not even an empty argument was given for `...`.
    omits_variadic: bool,
    replacement: Vec<Token>,
    relocation: Relocation,
}

/// Turns spans in a macro's body into spans in one expansion of it.
#[derive(Clone, Copy, Default)]
struct Relocation {
    definition: Span,
    expansion: Option<Span>,
    call: Span,
}

impl Relocation {
    #[inline]
    fn apply(self, token: Token) -> Token {
        let span = self.expansion.map_or(self.call, |start| start.offset(token.span.distance_from(self.definition)));
        Token { span, ..token }
    }
}

impl Preprocessor {
    /// The next token, not expanded.
    #[inline(always)]
    pub(crate) fn raw_token(&mut self) -> Token {
        if !self.expander.rescans.is_empty() {
            self.finish_rescans();
        }
        match self.expander.pending.pop() {
            Some(token) => token,
            None => self.file_token(),
        }
    }

    #[inline(always)]
    pub(crate) fn finish_rescans(&mut self) {
        let height = self.expander.pending.len();
        while let Some(rescan) = self.expander.rescans.pop_if(|rescan| rescan.floor >= height) {
            self.bindings.get_mut(rescan.name).expanding = false;
        }
    }

    /// The next token that is not a macro to expand.
    pub(crate) fn expanded_token(&mut self) -> Token {
        let token = self.raw_token();
        if self.is_defined(token.name) { self.expand_from(token) } else { token }
    }

    /// Expands `token`, and what it turns into, until a token stays.
    #[inline(never)]
    pub(crate) fn expand_from(&mut self, mut token: Token) -> Token {
        if self.expander.rescans.is_empty() && self.expander.argument_depth == 0 {
            self.expander.work = 0;
        }
        loop {
            let binding = self.bindings.get(token.name);
            let Some(id) = binding.definition.filter(|_| token.kind == TokenKind::Identifier) else { return token };
            if binding.expanding {
                token.flags = token.flags.with(TokenFlags::NEVER_EXPAND);
            }
            if token.flags.has(TokenFlags::NEVER_EXPAND) || !self.replace(token, id) {
                return token;
            }
            // The replacement stands where the name stood. If it is empty, what follows does.
            let spacing = token.flags.only(SPACING);
            token = self.raw_token();
            token.flags = token.flags.with(spacing);
        }
    }

    /// Pushes the replacement of the macro named by `name`. False if the name is to stay as it is.
    fn replace(&mut self, name: Token, id: MacroId) -> bool {
        let definition = self.macros.get(id).clone();
        match definition.kind {
            MacroKind::Builtin(builtin) => return self.replace_builtin(name, builtin),
            MacroKind::Function | MacroKind::Variadic if !self.next_is_left_paren() => return false,
            _ => {}
        }
        let expansion = self.sources.add_expansion(definition.span, definition.length, name.span);
        let relocation = Relocation { definition: definition.span, expansion, call: name.span };
        let floor;
        if definition.kind == MacroKind::Object && definition.is_plain {
            floor = self.expander.pending.len();
            let body = self.macros.parts[definition.body].iter().rev();
            self.expander.pending.extend(body.map(|part| relocation.apply(part.token)));
        } else {
            let mut call = self.expander.spare_calls.pop().unwrap_or_default();
            call.relocation = relocation;
            match self.collect_arguments(name, &definition, &mut call) {
                Ok(()) => self.substitute(&definition, definition.body.clone(), &mut call),
                Err(error) => self.report(error),
            }
            if let Some(first) = call.replacement.first_mut() {
                first.flags = first.flags.without(SPACING);
            }
            floor = self.expander.pending.len();
            self.expander.pending.extend(call.replacement.drain(..).rev());
            self.expander.spare_calls.push(call);
        }
        self.note(name.span, |this| Action::Expand {
            name: this.names.text(name.name).into(),
            result: this.spelled(this.expander.pending[floor..].iter().rev().copied()),
        });
        self.expander.rescans.push(Rescan { name: name.name, floor });
        self.bindings.get_mut(name.name).expanding = true;
        self.charge(self.expander.pending.len() - floor + 1, name.span);
        true
    }

    /// Counts work done, and stops a macro that runs away. False once stopped.
    fn charge(&mut self, tokens: usize, span: Span) -> bool {
        self.expander.work += tokens;
        if self.expander.work > MAXIMUM_WORK || self.is_aborted() {
            self.abort(Diagnostic::error(span, format!("macro expansion exceeds {MAXIMUM_WORK} tokens")));
        }
        !self.is_aborted()
    }

    pub(crate) fn next_is_left_paren(&mut self) -> bool {
        match self.expander.pending.last() {
            Some(token) => token.is(Punctuator::LeftParen),
            None => self.lexer.skip_blanks() == Some(b'('),
        }
    }

    fn collect_arguments(&mut self, name: Token, definition: &Macro, call: &mut Call) -> Result<(), Diagnostic> {
        call.tokens.clear();
        call.arguments.clear();
        if definition.kind == MacroKind::Object {
            return Ok(());
        }
        let wanted = definition.parameters.len();
        let is_variadic = definition.kind == MacroKind::Variadic;
        self.raw_token();
        let mut depth = 0usize;
        let mut start = 0;
        loop {
            let mut token = self.raw_token();
            match token.kind {
                TokenKind::End => {
                    self.expander.push_back(token);
                    let message = format!("unterminated call of macro '{}'", self.names.text(name.name));
                    return Err(Diagnostic::error(name.span, message));
                }
                TokenKind::Punctuator(Punctuator::LeftParen) => depth += 1,
                TokenKind::Punctuator(Punctuator::RightParen) if depth == 0 => break,
                TokenKind::Punctuator(Punctuator::RightParen) => depth -= 1,
                TokenKind::Punctuator(Punctuator::Comma)
                    if depth == 0 && !(is_variadic && call.arguments.len() + 1 == wanted) =>
                {
                    call.arguments.push(Argument { written: start..call.tokens.len(), expanded: None });
                    start = call.tokens.len();
                    continue;
                }
                TokenKind::Identifier if self.bindings.get(token.name).expanding => {
                    token.flags = token.flags.with(TokenFlags::NEVER_EXPAND);
                }
                _ => {}
            }
            if token.flags.has(TokenFlags::LINE_START) {
                token.flags = token.flags.without(SPACING).with(TokenFlags::AFTER_SPACE);
            }
            call.tokens.push(token);
        }
        let end = call.tokens.len();
        call.arguments.push(Argument { written: start..end, expanded: None });
        let given = call.arguments.len();
        let has_none = given == 1 && end == 0;
        call.omits_variadic = is_variadic && (given < wanted || (has_none && self.options.standard.gnu));
        if is_variadic && given + 1 == wanted {
            call.arguments.push(Argument { written: end..end, expanded: None });
        } else if given != wanted && !(wanted == 0 && has_none) {
            let least = if is_variadic { "at least " } else { "" };
            let wanted = wanted - usize::from(is_variadic);
            let plural = if wanted == 1 { "" } else { "s" };
            let name_text = self.names.text(name.name);
            let message = format!("macro '{name_text}' takes {least}{wanted} argument{plural}, but got {given}");
            return Err(Diagnostic::error(name.span, message).with_note(definition.span, "the macro is defined here"));
        }
        Ok(())
    }

    /// Where the full expansion of an argument lies in `call.tokens`.
    fn expanded_argument(&mut self, call: &mut Call, index: usize) -> Range<usize> {
        let Argument { written, expanded } = &mut call.arguments[index];
        if let Some(expanded) = expanded {
            return expanded.clone();
        }
        let tokens = &call.tokens[written.clone()];
        if !tokens.iter().any(|token| self.is_defined(token.name)) {
            return expanded.insert(written.clone()).clone();
        }
        if self.expander.argument_depth == MAXIMUM_ARGUMENT_DEPTH {
            let message = format!("macro calls are nested more than {MAXIMUM_ARGUMENT_DEPTH} deep");
            self.abort(Diagnostic::error(call.relocation.call, message));
        }
        if !self.charge(tokens.len(), call.relocation.call) {
            return 0..0;
        }
        self.expander.pending.push(Token::end(call.relocation.call));
        self.expander.pending.extend(tokens.iter().rev());
        self.expander.argument_depth += 1;
        let start = call.tokens.len();
        loop {
            let token = self.expanded_token();
            if token.is_end() {
                break;
            }
            call.tokens.push(token);
        }
        self.expander.argument_depth -= 1;
        expanded.insert(start..call.tokens.len()).clone()
    }

    /// Appends the parts in `range` to the replacement, with parameters replaced and operators applied.
    fn substitute(&mut self, definition: &Macro, range: Range<usize>, call: &mut Call) {
        let mut index = range.start;
        let mut follows_paste = false;
        // Whether the operands so far in this chain of `##` gave no token: the standard's placemarker.
        let mut left_is_empty = true;
        let mut spacing = TokenFlags::NONE;
        while index < range.end {
            let part = self.macros.parts[index];
            if part.role == Role::Paste {
                follows_paste = true;
                index += 1;
                continue;
            }
            let start = call.replacement.len();
            let end = self.operand_end(index);
            let precedes_paste = end < range.end && self.macros.parts[end].role == Role::Paste;
            self.append_operand(definition, index, follows_paste || precedes_paste, call);
            let is_empty = call.replacement.len() == start;
            if !follows_paste {
                spacing = spacing.with(part.token.flags);
            }
            if follows_paste && !left_is_empty {
                if self.is_variadic_after_comma(definition, part.role, call.replacement[start - 1]) {
                    // GNU: `, ## __VA_ARGS__` pastes nothing, and drops the comma if the argument is left out.
                    if call.omits_variadic {
                        call.replacement.pop();
                        left_is_empty = true;
                    }
                } else if !is_empty && let Some(pasted) = self.paste(&call.replacement[start - 1..], part.token, call) {
                    call.replacement[start - 1] = pasted;
                    call.replacement.remove(start);
                }
            } else {
                left_is_empty = is_empty;
                if let Some(first) = call.replacement.get_mut(start) {
                    first.flags = first.flags.without(SPACING).with(std::mem::take(&mut spacing));
                }
            }
            follows_paste = false;
            index = end;
            if call.replacement.len() > MAXIMUM_WORK {
                return;
            }
        }
    }

    fn is_variadic_after_comma(&self, definition: &Macro, role: Role, left: Token) -> bool {
        definition.kind == MacroKind::Variadic
            && role == Role::Parameter(definition.parameters.len() as u32 - 1)
            && left.is(Punctuator::Comma)
    }

    fn operand_end(&self, index: usize) -> usize {
        let index = index + usize::from(self.macros.parts[index].role == Role::Stringify);
        match self.macros.parts[index].role {
            Role::Optional(length) => index + length as usize,
            _ => index + 1,
        }
    }

    /// Next to `#` or `##`, an argument is used `as_written`; elsewhere it is expanded first.
    #[inline]
    fn append_operand(&mut self, definition: &Macro, index: usize, as_written: bool, call: &mut Call) {
        let part = self.macros.parts[index];
        match part.role {
            Role::Plain | Role::Paste => call.replacement.push(call.relocation.apply(part.token)),
            Role::Parameter(parameter) => {
                let parameter = parameter as usize;
                let tokens = match as_written {
                    true => call.arguments[parameter].written.clone(),
                    false => self.expanded_argument(call, parameter),
                };
                call.replacement.extend_from_slice(&call.tokens[tokens]);
            }
            Role::Optional(length) => {
                if !self.expanded_argument(call, definition.parameters.len() - 1).is_empty() {
                    self.substitute(definition, index + 2..index + length as usize - 1, call);
                }
            }
            Role::Stringify => {
                let start = call.replacement.len();
                self.append_operand(definition, index + 1, true, call);
                let operator = call.relocation.apply(part.token);
                let name = self.stringify(&call.replacement[start..], operator.span);
                call.replacement.truncate(start);
                call.replacement.push(Token { kind: TokenKind::String, name, ..operator });
            }
        }
    }

    fn stringify(&mut self, tokens: &[Token], span: Span) -> Name {
        let mut text = std::mem::take(&mut self.expander.spelling);
        text.clear();
        text.push(b'"');
        for (index, token) in tokens.iter().enumerate() {
            if index > 0 && token.flags.has(SPACING) {
                text.push(b' ');
            }
            let is_literal = matches!(token.kind, TokenKind::String | TokenKind::Character);
            for &byte in self.names.bytes(token.name) {
                if byte == b'"' || (is_literal && byte == b'\\') {
                    text.push(b'\\');
                }
                text.push(byte);
            }
            if text.len() > MAXIMUM_MADE_BYTES {
                break;
            }
        }
        // A last lone backslash would escape the closing quote.
        if text.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1 {
            text.pop();
        }
        text.push(b'"');
        let name = if self.charge_bytes(text.len(), span) { self.names.intern(&text) } else { Name::EMPTY };
        self.expander.spelling = text;
        name
    }

    /// Joins the first two of `tokens`. `operand` is the right one's place in the macro's body.
    fn paste(&mut self, tokens: &[Token], operand: Token, call: &Call) -> Option<Token> {
        let (left, right) = (tokens[0], tokens[1]);
        let span = call.relocation.apply(operand).span;
        let length = self.names.bytes(left.name).len() + self.names.bytes(right.name).len();
        if !self.charge_bytes(length, span) {
            return None;
        }
        let text = &mut self.expander.spelling;
        text.clear();
        text.extend_from_slice(self.names.bytes(left.name));
        text.extend_from_slice(self.names.bytes(right.name));
        text.push(b'\n');
        let scanned = scan(text, &self.dialect);
        if scanned.length == length
            && let Some((kind, name)) = intern(scanned, text, &mut self.names)
        {
            return Some(Token { kind, flags: left.flags.only(SPACING), name, span });
        }
        if self.options.language != Language::Assembly {
            let (left, right) = (self.names.text(left.name), self.names.text(right.name));
            self.report(Diagnostic::error(span, format!("pasting '{left}' and '{right}' does not give one token")));
        }
        None
    }

    fn charge_bytes(&mut self, bytes: usize, span: Span) -> bool {
        self.expander.made_bytes += bytes;
        if self.expander.made_bytes > MAXIMUM_MADE_BYTES {
            self.abort(Diagnostic::error(span, "the tokens made by '#' and '##' exceed 256 MiB"));
        }
        !self.is_aborted()
    }
}
