//! Likely fixes for a name that is not known: the standard header that declares it, or a name that is spelt alike.

use lathe_preprocessor::{Keyword, Punctuator, TokenKind};
use lathe_source::{Diagnostic, Name, Span};

use super::{Parser, Specifiers, Storage};
use crate::scopes::Meaning;
use crate::standard_names::header_of;
use crate::types::Type;

/// The keywords that a name may follow, so that a misspelling of one looks like a type.
const KEYWORDS: &str = "int char void float double long short unsigned signed const volatile static extern inline \
    register typedef struct union enum return goto else case";

/// How the names of the processor's intrinsics begin.
const INTRINSICS: &str = "_mm_ _mm256_ _mm512_ _m_p _kand_ _kor_ _cvtmask _cvtu32_mask _cvtu64_mask \
    _rdrand _rdseed _pdep_u _pext_u _bextr_u _bzhi_u _tzcnt_u _lzcnt_u \
    _mulx_u _addcarry _subborrow _blsr_u _blsi_u _xgetbv _xsave _xrstor _xbegin _cvtsh_ _cvtss_";

impl Parser<'_> {
    /// Adds a "did you mean" for the candidate that is closest to `name`, if one is close.
    pub(crate) fn with_suggestion(
        &self,
        error: Diagnostic,
        name: Name,
        candidates: impl Iterator<Item = Name>,
    ) -> Diagnostic {
        match closest(self.text(name), candidates.map(|candidate| self.text(candidate))) {
            Some(closest) => error.with_help(format!("did you mean '{closest}'?")),
            None => error,
        }
    }

    /// For an undeclared name: names its standard header, or else the closest candidate.
    pub(crate) fn with_likely_fix(
        &self,
        error: Diagnostic,
        name: Name,
        candidates: impl Iterator<Item = Name>,
    ) -> Diagnostic {
        match header_of(self.text(name)) {
            Some(header) => {
                error.with_help(format!("'{}' is declared in <{header}>; add '#include <{header}>'", self.text(name)))
            }
            None => self.with_suggestion(error, name, candidates),
        }
    }

    /// Whether an undeclared name stands here that, by what follows it, can only be meant as a type.
    #[inline]
    pub(super) fn at_unknown_type(&self) -> bool {
        let declarator_follows = match self.next.kind {
            TokenKind::Identifier | TokenKind::Punctuator(Punctuator::Star) => true,
            TokenKind::Keyword(keyword) => keyword != Keyword::Attribute && self.starts_specifiers(self.next),
            _ => false,
        };
        self.at_identifier()
            && declarator_follows
            && matches!(self.scopes.meaning(self.token.name), None | Some(Meaning::Erroneous))
    }

    /// Takes an unknown type name, reports it unless that is done, and returns the type to go on with.
    #[cold]
    pub(super) fn unknown_type(&mut self, specifiers: &mut Specifiers) -> Type {
        let (name, span) = (self.token.name, self.advance());
        let bindings = self.scopes.bindings.values().iter().rev();
        let typedefs = bindings.filter(|binding| matches!(binding.meaning, Meaning::Typedef(_)));
        let candidates = typedefs.map(|binding| self.text(binding.name)).chain(KEYWORDS.split(' '));
        let meant = closest(self.text(name), candidates).map(str::to_string);
        let tagged =
            self.scopes.tag(name).and_then(|tag| if let Meaning::Tag(ty) = tag.meaning { Some(ty) } else { None });
        if self.scopes.meaning(name).is_none() {
            let error = Diagnostic::error(span, format!("unknown type name '{}'", self.text(name)));
            let error = match (tagged, &meant) {
                (Some(ty), _) => error.with_help(format!("did you mean '{}'?", self.spell(ty))),
                (_, Some(meant)) if header_of(self.text(name)).is_none() => {
                    error.with_help(format!("did you mean '{meant}'?"))
                }
                _ => self.with_likely_fix(error, name, std::iter::empty()),
            };
            self.report(error);
            self.scopes.excuse(name, true);
        }
        match meant.as_deref() {
            Some("typedef") => specifiers.storage = Some(Storage::Typedef),
            Some("struct" | "union" | "enum")
                if self.next.kind == TokenKind::Identifier || self.next.is(Punctuator::Star) =>
            {
                self.advance();
            }
            _ => {}
        }
        tagged.unwrap_or_else(|| self.erroneous_type())
    }

    /// For an error about an incomplete type: the defined tag that is spelt like this type's.
    pub(super) fn with_similar_tag(&self, error: Diagnostic, ty: Type) -> Diagnostic {
        let Some(tag) = self.types.as_record(ty).and_then(|id| self.types.record(id).tag) else { return error };
        let bindings = self.scopes.bindings.values().iter();
        let defined =
            bindings.filter(|binding| matches!(binding.meaning, Meaning::Tag(ty) if self.types.is_complete(ty)));
        self.with_suggestion(error, tag, defined.map(|binding| binding.name))
    }

    /// C99 took implicit declarations out of the language.
    pub(crate) fn report_implicit_declaration(&mut self, name: Name, span: Span) {
        // A configure script that only compiles would take the function to be there.
        let is_intrinsic = INTRINSICS.split(' ').any(|start| self.text(name).starts_with(start));
        if is_intrinsic {
            return self.complain(
                span,
                format!("the intrinsic '{}' is not declared; <immintrin.h> has those up to AVX2, but not MMX, SHA or AVX-512", self.text(name)),
            );
        }
        let warning = Diagnostic::warning(span, format!("implicit declaration of function '{}'", self.text(name)));
        let bindings = self.scopes.bindings.values().iter();
        let functions = bindings
            .filter(|binding| matches!(binding.meaning, Meaning::Global { ty, .. } if self.types.is_function(ty)));
        let warning = self.with_likely_fix(warning, name, functions.map(|binding| binding.name));
        self.report_violation(warning.named("implicit-function-declaration"));
    }
}

/// The first of the candidates that are closest to `wanted`, if they are close. A wrong case always is.
fn closest<'a>(wanted: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let tolerance = (wanted.len() / 3).min(3);
    let distance = |candidate: &str| match candidate.eq_ignore_ascii_case(wanted) {
        true => 0,
        false => strsim::osa_distance(wanted, candidate),
    };
    candidates
        .filter(|&candidate| candidate != wanted && wanted.len() <= 64)
        .filter(|candidate| candidate.len().abs_diff(wanted.len()) <= tolerance)
        .map(|candidate| (distance(candidate), candidate))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}
