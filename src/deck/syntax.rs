//! TOML syntax, with the likely cause of each error.

use super::wording::{DECIMAL_COMMA, FORTRAN_EXPONENT, excerpt, typographic};
use crate::system::error::{Error, Result};
use std::path::Path;
use toml_edit::{Document, TomlError};

const DIGITS: &str = "0123456789";

pub fn parse(path: &Path, text: &str) -> Result<Document<String>> {
    Document::parse(text.to_owned()).map_err(|error| {
        let Some(span) = error.span() else {
            return Error::input(format!("{}: {}", path.display(), error.message()));
        };
        let number = line_number(text, span.start.min(text.trim_end().len()));
        let line = text.lines().nth(number - 1).unwrap_or_default().trim_matches([' ', '\t']);
        let message = explain(&error, line);
        Error::input(format!("{}:{number}: `{}`: {message}", path.display(), excerpt(line)))
    })
}

/// Counts from 1.
pub fn line_number(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// The parser's complaint about `line`, and the habit from another notation that would explain it.
pub fn explain(error: &TomlError, line: &str) -> String {
    match likely_cause(line) {
        Some(advice) => format!("{}; {advice}", error.message()),
        None => error.message().into(),
    }
}

fn likely_cause(line: &str) -> Option<&'static str> {
    let code = without_strings_and_comment(line);
    // A line with no key continues a list.
    let value = code.split_once('=').map_or_else(|| format!("[{code}"), |(_, value)| value.into());
    let outside_lists: String = value.split(']').filter_map(|part| part.split('[').next()).collect();
    if let Some(advice) = code.chars().find_map(typographic) {
        Some(advice)
    } else if code.starts_with("```") {
        Some("remove the Markdown fences around the deck")
    } else if value.contains(['/', '*', '^', '(', '<', '>']) {
        Some("put a formula or a path in quotes, as in \"5/3\"")
    } else if has_run(&value, ["0123456789.", "dD", "0123456789+-"]) {
        Some(FORTRAN_EXPONENT)
    } else if has_run(&outside_lists, [DIGITS, ",", DIGITS]) {
        Some(DECIMAL_COMMA)
    } else if has_run(&format!(" {value}"), [" [,=+-", ".", DIGITS])
        || has_run(&format!("{value} "), [DIGITS, ".", " ],}eE"])
    {
        Some("write a digit on both sides of the decimal point, as in 0.5 or 1.0")
    } else if line.contains('\\') && code.contains('"') {
        Some("a backslash in double quotes is an escape: write / or use single quotes")
    } else {
        None
    }
}

/// Whether three successive characters come from these three sets.
fn has_run(text: &str, sets: [&str; 3]) -> bool {
    text.as_bytes()
        .windows(3)
        .any(|run| run.iter().zip(sets).all(|(byte, set)| set.as_bytes().contains(byte)))
}

/// Each string is left as its two quotes.
fn without_strings_and_comment(line: &str) -> String {
    let mut code = String::new();
    let mut open = None;
    for letter in line.chars() {
        match (open, letter) {
            (None, '#') => break,
            (None, '"' | '\'') => open = Some(letter),
            (Some(quote), _) if letter == quote => open = None,
            (Some(_), _) => continue,
            (None, _) => {}
        }
        code.push(letter);
    }
    // A curly quote may be what was meant to close the string.
    if open.is_some() {
        code.extend(line.chars().filter(|&letter| typographic(letter).is_some()));
    }
    code
}
