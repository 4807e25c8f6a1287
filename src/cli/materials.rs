//! `hugoniot materials`: the library of materials.

use crate::deck::library;
use crate::system::error::{Error, Result};
use crate::system::terminal::say;

#[derive(clap::Args)]
#[command(after_help = "Example: hugoniot materials copper >> impact.toml")]
pub struct Arguments {
    /// The material to print, as a table for a deck
    name: Option<String>,
}

pub fn execute(arguments: Arguments) -> Result<()> {
    if let Some(name) = arguments.name {
        let (name, entry) = library::find(&name).map_err(Error::input)?;
        say(entry.text(name).trim_end());
        return Ok(());
    }
    let width = library::ENTRIES.keys().map(String::len).max().unwrap_or_default();
    library::ENTRIES.iter().for_each(|(name, entry)| say(&format!("{name:width$}  {}", entry.about)));
    say("\nA deck takes one with library = \"NAME\". Print its constants with: hugoniot materials NAME");
    Ok(())
}
