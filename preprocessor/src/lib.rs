//! Lathe's C preprocessor.
