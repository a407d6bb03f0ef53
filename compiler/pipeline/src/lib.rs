//! Lathe's compiler stages, joined from tokens to assembly.
