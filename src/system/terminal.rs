//! Text for the terminal.

use std::io::Write;

/// Unlike `println!`, survives a closed pipe or a full log.
pub fn say(text: &str) {
    let _ = writeln!(std::io::stdout(), "{text}");
}

pub fn warn(text: &str) {
    let _ = writeln!(std::io::stderr(), "warning: {text}");
}

/// For a POSIX shell: one word that stays text, whatever it holds.
pub fn quote(word: &str) -> String {
    shlex::try_quote(&word.replace('\0', "")).expect("only a NUL cannot be quoted").into_owned()
}

/// A command whose words a shell passes on unchanged.
pub fn shell_line(words: &[String]) -> String {
    Vec::from_iter(words.iter().map(|word| quote(word))).join(" ")
}
