//! The one error type, which decides the exit status.

use std::fmt;

/// Whose fault an error is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Cause {
    /// A deck, mesh, flag or folder cannot be used: exit status 2.
    Input,
    /// The work failed after it began: exit status 1.
    Runtime,
}

/// A complete message for the user.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Error {
    pub cause: Cause,
    pub message: String,
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub fn input(message: impl Into<String>) -> Self {
        Self { cause: Cause::Input, message: message.into() }
    }

    pub fn runtime(message: impl Into<String>) -> Self {
        Self { cause: Cause::Runtime, message: message.into() }
    }

    pub fn exit_status(&self) -> u8 {
        match self.cause {
            Cause::Input => 2,
            Cause::Runtime => 1,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
