//! Lathe's program loader.
