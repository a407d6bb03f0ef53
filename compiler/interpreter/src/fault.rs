//! What can stop a program. A fault holds only the bare facts, and `report` puts it into words.

use lathe_ir::Value;

use crate::memory::Action;
use crate::natives::Native;

pub(crate) enum Fault {
    /// Not a fault: the program has ended.
    Exit(u8),
    Access {
        address: u64,
        size: u64,
        action: Action,
    },
    /// Pointer arithmetic went far out of its object.
    Leap {
        start: u64,
        end: u64,
    },
    /// With the address that the value was read from, if that is known.
    Uninitialised(Option<u64>),
    UninitialisedVariable(Value),
    BadFree(u64),
    CannotRun(String),
    Within(Native, Box<Fault>),
    Other(String),
}

pub(crate) type Checked<T> = Result<T, Box<Fault>>;

impl Fault {
    #[cold]
    pub fn other(message: impl Into<String>) -> Box<Fault> {
        Box::new(Fault::Other(message.into()))
    }

    #[cold]
    pub fn uninitialised(address: Option<u64>) -> Box<Fault> {
        Box::new(Fault::Uninitialised(address))
    }

    pub fn exit_status(&self) -> Option<u8> {
        match self {
            Fault::Exit(status) => Some(*status),
            Fault::Within(_, inner) => inner.exit_status(),
            _ => None,
        }
    }

    pub fn no_room() -> Box<Fault> {
        Fault::other("the interpreter has run out of memory")
    }
}
