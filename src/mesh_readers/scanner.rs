//! A cursor over a file that mixes lines of text with numbers in text or binary.
//!
//! Readers grow their lists as values arrive and never reserve by a count, so a false count ends
//! at the end of the file.

use super::Checked;

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

/// The type of a binary number, with its width of 1 to 8 bytes.
#[derive(Clone, Copy, PartialEq)]
pub enum Number {
    Signed(usize),
    Unsigned(usize),
    Float,
    Double,
}

impl Number {
    pub fn width(self) -> usize {
        match self {
            Self::Signed(width) | Self::Unsigned(width) => width,
            Self::Float => 4,
            Self::Double => 8,
        }
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Self::Signed(_) | Self::Unsigned(_))
    }
}

#[derive(Clone)]
pub struct Scanner<'a> {
    bytes: &'a [u8],
    position: usize,
    pub encoding: Encoding,
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8], encoding: Encoding) -> Self {
        Self { bytes, position: 0, encoding }
    }

    /// Prefixes a fault with the place of the last byte read.
    pub fn locate(&self, fault: String) -> String {
        if self.encoding != Encoding::Text {
            return format!("byte {}: {fault}", self.position);
        }
        let before = &self.bytes[..self.position.saturating_sub(1)];
        format!("line {}: {fault}", 1 + before.iter().filter(|&&byte| byte == b'\n').count())
    }

    fn rest(&self) -> &'a [u8] {
        &self.bytes[self.position..]
    }

    pub fn at_end(&self) -> bool {
        self.rest().trim_ascii_start().is_empty()
    }

    pub fn take(&mut self, count: usize) -> Checked<&'a [u8]> {
        let taken = self.rest().get(..count).ok_or_else(truncated)?;
        self.position += count;
        Ok(taken)
    }

    /// The rest of the current line, trimmed.
    pub fn line(&mut self) -> Checked<&'a [u8]> {
        let line = self.rest().split_inclusive(|&byte| byte == b'\n').next().ok_or_else(truncated)?;
        self.position += line.len();
        Ok(line.trim_ascii())
    }

    pub fn word(&mut self) -> Checked<&'a [u8]> {
        let rest = self.rest().trim_ascii_start();
        let length = rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len());
        self.position = self.bytes.len() - rest.len() + length;
        if length == 0 { Err(truncated()) } else { Ok(&rest[..length]) }
    }

    /// Passes the next word if it is `keyword`, in any letter case.
    pub fn accept(&mut self, keyword: &str) -> bool {
        let mut ahead = self.clone();
        let found = ahead.word().is_ok_and(|word| word.eq_ignore_ascii_case(keyword.as_bytes()));
        if found {
            *self = ahead;
        }
        found
    }

    pub fn expect(&mut self, keyword: &str) -> Checked<()> {
        match self.word()? {
            word if word.eq_ignore_ascii_case(keyword.as_bytes()) => Ok(()),
            word => Err(unexpected(keyword, word)),
        }
    }

    /// Moves past the next occurrence of `marker`.
    pub fn skip_past(&mut self, marker: &[u8]) -> Checked<()> {
        let found = self.rest().windows(marker.len()).position(|window| window == marker);
        self.position += found.ok_or_else(truncated)? + marker.len();
        Ok(())
    }

    /// A count that is text even in a binary file.
    pub fn text_count(&mut self) -> Checked<usize> {
        parse(self.word()?, "a count")
    }

    pub fn count(&mut self, number: Number) -> Checked<usize> {
        let value = self.integer(number)?;
        usize::try_from(value).map_err(|_| format!("expected a count, found {value}"))
    }

    pub fn integer(&mut self, number: Number) -> Checked<i64> {
        if self.encoding == Encoding::Text {
            return parse_integer(self.word()?);
        }
        match number {
            Number::Unsigned(width) => Ok(self.bits(width)? as i64),
            Number::Signed(width) => {
                let spare = 64 - 8 * width;
                Ok((self.bits(width)? as i64) << spare >> spare)
            }
            Number::Float | Number::Double => Err("expected integers, found real numbers".into()),
        }
    }

    pub fn real(&mut self, number: Number) -> Checked<f64> {
        if self.encoding == Encoding::Text {
            return parse(self.word()?, "a number");
        }
        Ok(match number {
            Number::Float => f32::from_bits(self.bits(4)? as u32).into(),
            Number::Double => f64::from_bits(self.bits(8)?),
            _ => self.integer(number)? as f64,
        })
    }

    pub fn point(&mut self, number: Number) -> Checked<[f64; 3]> {
        Ok([self.real(number)?, self.real(number)?, self.real(number)?])
    }

    pub fn integers(&mut self, number: Number, count: usize) -> Checked<Vec<i64>> {
        (0..count).map(|_| self.integer(number)).collect()
    }

    pub fn reals(&mut self, number: Number, count: usize) -> Checked<Vec<f64>> {
        (0..count).map(|_| self.real(number)).collect()
    }

    pub fn skip(&mut self, number: Number, count: usize) -> Checked<()> {
        match self.encoding {
            Encoding::Text => (0..count).try_for_each(|_| self.word().map(drop)),
            _ => self.take(count.saturating_mul(number.width())).map(drop),
        }
    }

    fn bits(&mut self, width: usize) -> Checked<u64> {
        let bytes = self.take(width)?.iter();
        let shift_in = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        Ok(match self.encoding {
            Encoding::BigEndian => bytes.fold(0, shift_in),
            _ => bytes.rfold(0, shift_in),
        })
    }
}

pub fn truncated() -> String {
    "the file ends too early: it is truncated, or a count in it is wrong".into()
}

pub fn unexpected(wanted: &str, found: &[u8]) -> String {
    format!("expected {wanted}, found \"{}\"", found[..found.len().min(40)].escape_ascii())
}

pub fn parse<T: std::str::FromStr>(word: &[u8], wanted: &str) -> Checked<T> {
    str::from_utf8(word).ok().and_then(|text| text.parse().ok()).ok_or_else(|| unexpected(wanted, word))
}

/// Plain digits make up most of a mesh file, so they bypass the check for UTF-8.
fn parse_integer(word: &[u8]) -> Checked<i64> {
    if word.len() <= 18 && word.iter().all(u8::is_ascii_digit) {
        return Ok(word.iter().fold(0, |value, digit| 10 * value + i64::from(digit - b'0')));
    }
    parse(word, "an integer")
}

/// A name as the user would type it, or nothing if it is blank. Old tools write Latin-1.
pub fn name_from(bytes: &[u8]) -> Option<String> {
    let bytes = bytes.split(|&byte| byte == 0).next()?.trim_ascii();
    let latin1 = |_| bytes.iter().copied().map(char::from).collect();
    (!bytes.is_empty()).then(|| String::from_utf8(bytes.to_vec()).unwrap_or_else(latin1))
}
