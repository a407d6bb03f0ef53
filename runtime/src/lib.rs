//! Lathe's built-in headers and C library.
