//! Lathe's files, spans, interned names and diagnostics.
