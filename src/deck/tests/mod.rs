mod accepted;
mod changed;
mod refused;
mod shipped;

use super::Deck;
use crate::system::error::{Cause, Result};
use std::path::Path;

const DECK: &str = r#"title = "Größe" # in µm
[mesh]
cells = [6, 4] # coarse

[materials.gas]
gamma = 1.4

[[regions]]
material = "gas"
density = 1.0
pressure = "1 + x"

[time]
end = 2.0
"#;

fn parse(text: impl AsRef<[u8]>, flags: &[&str]) -> Result<Deck> {
    let flags: Vec<_> = flags.iter().map(|&flag| flag.to_owned()).collect();
    Deck::parse(Path::new("/my runs/a.toml"), text.as_ref(), &flags)
}

/// The sample deck, with `new` in place of `old`, or at its end if `old` is empty.
fn edited(old: &str, new: &str) -> String {
    assert!(DECK.contains(old), "{old}");
    if old.is_empty() { format!("{DECK}{new}") } else { DECK.replacen(old, new, 1) }
}

fn refusal(text: impl AsRef<[u8]>, flags: &[&str]) -> String {
    let error = parse(text, flags).unwrap_err();
    assert_eq!(error.cause, Cause::Input);
    error.message.replace("/my runs/", "")
}

fn assert_same(deck: &Deck, other: &Deck) {
    let [plain, other_plain] = [deck, other].map(|deck| serde_json::to_string(&**deck).unwrap());
    assert_eq!(plain, other_plain, "{}", deck.text());
}

/// The saved text must mean the same wherever it is loaded from.
fn assert_reloads(deck: &Deck) {
    assert_same(deck, &Deck::parse(Path::new("/out/deck.toml"), deck.text().as_bytes(), &[]).unwrap());
}
