//! Lathe's C parser, type checker and lowering to IR.
