//! Lathe's passes from IR to better IR.
