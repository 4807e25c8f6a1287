//! TOML syntax, with the likely cause of each error.

use super::wording::{DECIMAL_COMMA, FORTRAN_EXPONENT, excerpt, typographic};
use crate::error::{Error, Result};
use std::path::Path;
use toml_edit::Document;

pub fn parse(path: &Path, text: &str) -> Result<Document<String>> {
    Document::parse(text.to_owned()).map_err(|error| {
        let Some(span) = error.span() else {
            return Error::input(format!("{}: {}", path.display(), error.message()));
        };
        let number = line_number(text, span.start.min(text.trim_end().len()));
        let line = text.lines().nth(number - 1).unwrap_or_default().trim_matches([' ', '\t']);
        let message = likely_cause(line).unwrap_or(error.message());
        Error::input(format!("{}:{number}: `{}`: {message}", path.display(), excerpt(line)))
    })
}

/// Counts from 1.
pub fn line_number(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// A habit from another notation that would explain why this line is not TOML.
pub fn likely_cause(line: &str) -> Option<&'static str> {
    let code = without_strings_and_comment(line);
    if let Some(advice) = code.iter().find_map(|&letter| typographic(letter)) {
        return Some(advice);
    }
    let value = code.iter().position(|&letter| letter == '=').map_or(&code[..], |sign| &code[sign + 1..]);
    let is_assignment = value.len() < code.len();
    let mut in_list = !is_assignment;
    let mut advice = None;
    for index in 1..value.len() {
        let (before, letter) = (value[index - 1], value[index]);
        let after = value.get(index + 1).copied().unwrap_or(' ');
        in_list = (in_list || before == '[') && before != ']';
        let ends_word = value[..index].iter().rev().take(32).find(|c| !c.is_ascii_digit() && **c != '.');
        let ends_number =
            (before.is_ascii_digit() || before == '.') && !ends_word.is_some_and(|c| c.is_alphabetic());
        advice = match letter {
            ',' if !in_list && ends_number && after.is_ascii_digit() => Some(DECIMAL_COMMA),
            'd' | 'D' if ends_number && (after.is_ascii_digit() || "+-".contains(after)) => {
                Some(FORTRAN_EXPONENT)
            }
            '/' | '*' | '^' | '(' | '<' | '>' if is_assignment => {
                return Some("put a formula or a path in quotes, as in \"5/3\"");
            }
            '.' if after.is_ascii_digit() != before.is_ascii_digit()
                && is_assignment
                && !before.is_alphabetic() =>
            {
                Some("write a digit on both sides of the decimal point, as in 0.5 or 1.0")
            }
            _ => None,
        }
        .filter(|_| advice != Some(FORTRAN_EXPONENT))
        .or(advice);
    }
    let has_backslash = line.contains('\\') && code.contains(&'"');
    advice
        .or(has_backslash
            .then_some("a backslash in double quotes is an escape: write / or use single quotes"))
}

/// Each string is left as its two quotes.
fn without_strings_and_comment(line: &str) -> Vec<char> {
    let mut code = Vec::new();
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
