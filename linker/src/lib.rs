//! Lathe's linker and archiver.
