//! Lathe's command lines.
