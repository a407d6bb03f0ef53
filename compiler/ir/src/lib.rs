//! Lathe's SSA form, its text, its verifier and its analyses.
