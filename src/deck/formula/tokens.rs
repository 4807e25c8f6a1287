//! Splits a formula into numbers, names and symbols.

use crate::deck::wording::{FORTRAN_EXPONENT, excerpt, typographic};

/// Each comes before those that it starts with.
const SYMBOLS: [&str; 15] = ["**", "<=", ">=", "==", "!=", "+", "-", "*", "/", "^", "<", ">", "(", ")", ","];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Number(f64),
    Name,
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// In bytes from the start of the formula.
    pub offset: usize,
}

/// The last token is always `End`.
pub fn split(formula: &str) -> Result<Vec<Token<'_>>, String> {
    let mut tokens = Vec::new();
    let mut rest = formula.trim_start();
    loop {
        let offset = formula.len() - rest.len();
        let (kind, length) = first_token(rest).map_err(|why| located(formula, offset, &why))?;
        tokens.push(Token { kind, text: &rest[..length], offset });
        if kind == Kind::End {
            return Ok(tokens);
        }
        rest = rest[length..].trim_start();
    }
}

/// Adds to `message` the part of the formula that it is about.
pub fn located(formula: &str, offset: usize, message: &str) -> String {
    match &formula[offset..] {
        "" => format!("the formula ends too soon: {message}"),
        rest => format!("at `{}`: {message}", excerpt(rest)),
    }
}

pub fn is_name(text: &str) -> bool {
    first_token(text) == Ok((Kind::Name, text.len()))
}

fn first_token(text: &str) -> Result<(Kind, usize), String> {
    let Some(first) = text.chars().next() else { return Ok((Kind::End, 0)) };
    if first.is_ascii_digit() || first == '.' {
        number(text)
    } else if first.is_alphabetic() || first == '_' {
        let in_name = |letter: char| letter.is_alphabetic() || letter.is_ascii_digit() || letter == '_';
        Ok((Kind::Name, text.len() - text.trim_start_matches(in_name).len()))
    } else if let Some(symbol) = SYMBOLS.iter().find(|symbol| text.starts_with(**symbol)) {
        Ok((Kind::Symbol, symbol.len()))
    } else {
        Err(typographic(first).unwrap_or_else(|| advice(first)).into())
    }
}

fn advice(stray: char) -> &'static str {
    match stray {
        '=' => "write == to compare",
        '&' => "write `and` between conditions",
        '|' => "write `or` between conditions, and abs(a) for a magnitude",
        '!' => "write `not` to negate a condition",
        '%' => "write mod(a, b) for a remainder",
        '?' => "write if(condition, a, b) for a choice",
        '²' | '³' => "write ^ before a power",
        '×' | '·' => "write * to multiply",
        '[' | ']' | '{' | '}' => "write round brackets in a formula",
        _ => "this character has no meaning in a formula",
    }
}

fn number(text: &str) -> Result<(Kind, usize), String> {
    let after_mantissa = text.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '.');
    let after_exponent = |marks: [char; 2]| {
        let signed = after_mantissa.strip_prefix(marks)?;
        let digits = signed.strip_prefix(['+', '-']).unwrap_or(signed);
        Some(digits.trim_start_matches(|letter: char| letter.is_ascii_digit()))
            .filter(|rest| rest.len() < digits.len())
    };
    if after_exponent(['d', 'D']).is_some() {
        return Err(FORTRAN_EXPONENT.into());
    }
    let length = text.len() - after_exponent(['e', 'E']).unwrap_or(after_mantissa).len();
    match text[..length].parse::<f64>() {
        Ok(value) if value.is_finite() => Ok((Kind::Number(value), length)),
        Ok(_) => Err("this number is too large".into()),
        Err(_) => Err("expected a number such as 1.5 or 2e-3".into()),
    }
}
