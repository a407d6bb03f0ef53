//! Takes job slots from make's jobserver, so that `make -jN` runs about N threads in all.
//!
//! A command has one slot by being started. For more threads it takes the tokens that are free when it
//! asks, and never waits for one. Dropping the share gives them back.

use jobserver::{Acquired, Client, FromEnvErrorKind};

pub enum Share {
    /// There is no jobserver.
    Unlimited,
    /// There is one, but it has not been passed on. Before version 4.4, make passes it only to the
    /// recipes that have `+` or `$(MAKE)`.
    Withheld,
    Tokens(Vec<Acquired>),
}

impl Share {
    #[expect(unsafe_code, reason = "make names its pipe by file descriptors")]
    pub fn take(most_tokens: usize) -> Share {
        // SAFETY: the descriptors are checked to be pipes, and are opened anew rather than owned. The
        // command has no pipe of its own open here that could be mistaken for them.
        match unsafe { Client::from_env_ext(true) }.client {
            Ok(client) => Share::Tokens((0..most_tokens).map_while(|_| client.try_acquire().ok()?).collect()),
            Err(error) => match error.kind() {
                FromEnvErrorKind::NoEnvVar | FromEnvErrorKind::NoJobserver => Share::Unlimited,
                _ => Share::Withheld,
            },
        }
    }
}
