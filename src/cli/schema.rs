//! `hugoniot schema`: the JSON Schema of a deck.

use crate::deck;
use crate::system::error::{Error, Result};
use std::io::{ErrorKind, Write, stdout};

/// Print the JSON Schema of a deck, with which editors complete and check its keys
#[derive(clap::Args)]
#[command(after_help = "Example: hugoniot schema > deck.schema.json")]
pub struct Arguments {}

pub fn execute(_: Arguments) -> Result<()> {
    match writeln!(stdout(), "{:#}", deck::schema()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Error::runtime(format!("cannot write the schema: {cause}")))
        }
        _ => Ok(()),
    }
}
