//! A record of what the preprocessor does, for those who study it.

use lathe_source::Span;

use crate::{Preprocessor, Token};

/// A macro that runs away would otherwise fill the memory with its steps.
const MOST_EVENTS: usize = 1 << 20;
const MOST_SPELLED_TOKENS: usize = 200;

pub struct Event {
    pub span: Span,
    pub action: Action,
}

pub enum Action {
    Include {
        file: String,
        /// False if its guard or `#pragma once` made that needless.
        is_read: bool,
    },
    Define {
        name: String,
        replacement: String,
    },
    /// One of the groups of a conditional.
    Choose {
        is_kept: bool,
    },
    /// One step: the result is yet to be scanned for more macros.
    Expand {
        name: String,
        result: String,
    },
}

impl Preprocessor {
    /// Reads the whole input, and gives its tokens with the events that led to them. Events in system headers are
    /// left out.
    pub fn study(&mut self) -> (Vec<Token>, Vec<Event>) {
        self.journal = Some(Vec::new());
        let tokens = std::iter::repeat_with(|| self.next_token()).take_while(|token| !token.is_end()).collect();
        (tokens, self.journal.take().unwrap_or_default())
    }

    #[inline(always)]
    pub(crate) fn note(&mut self, span: Span, action: impl FnOnce(&Self) -> Action) {
        if self.journal.is_some() {
            self.add_event(span, action);
        }
    }

    #[cold]
    #[inline(never)]
    fn add_event(&mut self, span: Span, action: impl FnOnce(&Self) -> Action) {
        let is_full = self.journal.as_ref().is_some_and(|journal| journal.len() >= MOST_EVENTS);
        if !is_full && !self.sources.is_in_system_header(self.sources.use_site(span)) {
            let event = Event { span, action: action(self) };
            self.journal.get_or_insert_default().push(event);
        }
    }

    pub(crate) fn spelled(&self, mut tokens: impl Iterator<Item = Token>) -> String {
        let mut text = Vec::new();
        self.spell(tokens.by_ref().take(MOST_SPELLED_TOKENS), &mut text);
        String::from_utf8_lossy(&text).into_owned() + if tokens.next().is_some() { " …" } else { "" }
    }
}
