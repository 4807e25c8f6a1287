//! What is wrong with a key, before it is known where the key was written.

use std::fmt::Display;

#[derive(Debug)]
pub struct Fault {
    /// Such as `regions[0].density`; empty for the whole deck.
    pub key: String,
    pub message: String,
}

impl Fault {
    pub fn new(key: impl Into<String>, message: impl Display) -> Self {
        Self { key: key.into(), message: message.to_string() }
    }
}

/// The key of the entry `name` in the table at `key`.
pub fn child(key: &str, name: &str) -> String {
    if key.is_empty() { name.into() } else { format!("{key}.{name}") }
}
