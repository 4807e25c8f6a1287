//! Splits Abaqus input into cards: a keyword line with the data lines under it.

use crate::mesh_readers::scanner::name_from;
use crate::mesh_readers::{Checked, load};
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Bounds on `*Include`, which could otherwise repeat without end.
const DEEPEST_NESTING: usize = 16;
const MOST_INCLUDES: usize = 4096;

pub struct Line {
    pub text: String,
    number: usize,
    /// Its file's name, unless that is the main one.
    included_from: Option<Rc<str>>,
}

impl Line {
    pub fn locate(&self, fault: String) -> String {
        match &self.included_from {
            Some(file) => format!("line {} of {file}: {fault}", self.number),
            None => format!("line {}: {fault}", self.number),
        }
    }

    /// What stands between the commas, trimmed and unquoted. A last comma adds no field.
    pub fn fields(&self) -> impl Iterator<Item = &str> {
        let mut quoted = false;
        let separates = move |letter| {
            quoted ^= letter == '"';
            letter == ',' && !quoted
        };
        self.text.trim_end_matches([',', ' ', '\t']).split(separates).map(unquote)
    }

    /// Blank fields are zero.
    pub fn reals(&self) -> Checked<Vec<f64>> {
        self.fields().map(real).collect::<Checked<_>>().map_err(|fault| self.locate(fault))
    }
}

fn unquote(field: &str) -> &str {
    let field = field.trim();
    field.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')).unwrap_or(field)
}

pub fn integer(field: &str) -> Checked<i64> {
    field.parse().map_err(|_| format!("expected an integer, found {field:?}"))
}

/// Blank is zero, and an exponent may begin with Fortran's D.
pub fn real(field: &str) -> Checked<f64> {
    if field.is_empty() {
        return Ok(0.0);
    }
    let value = field.parse().or_else(|_| field.replace(['d', 'D'], "e").parse());
    value.map_err(|_| format!("expected a number, found {field:?}"))
}

pub struct Card {
    /// In capitals, without its star and blanks.
    pub keyword: String,
    pub heading: Line,
    pub data: Vec<Line>,
}

impl Card {
    fn new(heading: Line) -> Self {
        let keyword = heading.fields().next().unwrap_or_default().replace(['*', ' ', '\t'], "");
        Self { keyword: keyword.to_uppercase(), heading, data: Vec::new() }
    }

    /// The value of a parameter, which is empty for a mere flag.
    pub fn parameter(&self, name: &str) -> Option<&str> {
        self.heading.fields().skip(1).find_map(|field| {
            let (key, value) = field.split_once('=').unwrap_or((field, ""));
            key.trim().eq_ignore_ascii_case(name).then(|| unquote(value))
        })
    }

    pub fn required(&self, name: &str) -> Checked<&str> {
        let value = self.parameter(name).filter(|value| !value.is_empty());
        value.ok_or_else(|| self.heading.locate(format!("*{} needs {name}=", self.keyword)))
    }
}

pub fn read(path: &Path, bytes: &[u8]) -> Checked<Vec<Card>> {
    let mut splitter = Splitter { main: path, cards: Vec::new(), includes: 0 };
    splitter.split(path, bytes, 0)?;
    Ok(splitter.cards)
}

struct Splitter<'a> {
    main: &'a Path,
    cards: Vec<Card>,
    includes: usize,
}

impl Splitter<'_> {
    fn split(&mut self, path: &Path, bytes: &[u8], depth: usize) -> Checked<()> {
        let included_from: Option<Rc<str>> = (depth > 0).then(|| path.to_string_lossy().into());
        let mut lines = (1..)
            .zip(bytes.split(|&byte| byte == b'\n'))
            .filter_map(|(number, text)| {
                Some(Line { text: name_from(text)?, number, included_from: included_from.clone() })
            })
            .filter(|line| !line.text.starts_with("**"))
            .peekable();
        while let Some(mut line) = lines.next() {
            if !line.text.starts_with('*') {
                if let Some(card) = self.cards.last_mut() {
                    card.data.push(line);
                }
                continue;
            }
            while line.text.ends_with(',')
                && let Some(more) = lines.next_if(holds_parameters)
            {
                line.text += &more.text;
            }
            let card = Card::new(line);
            let input = match card.keyword.as_str() {
                "INCLUDE" => Some(card.required("input")?),
                "NODE" | "ELEMENT" | "NSET" | "ELSET" => card.parameter("input"),
                _ => None,
            };
            let included = input.map(|name| self.include(name, path, depth)).transpose();
            let included = included.map_err(|fault| card.heading.locate(fault))?;
            if card.keyword != "INCLUDE" {
                self.cards.push(card);
            }
            if let Some((path, bytes)) = included {
                self.split(&path, &bytes, depth + 1)?;
            }
        }
        Ok(())
    }

    /// Looks beside the main file, where Abaqus would run, and then beside the including one.
    fn include(&mut self, name: &str, includer: &Path, depth: usize) -> Checked<(PathBuf, Vec<u8>)> {
        self.includes += 1;
        if depth == DEEPEST_NESTING || self.includes > MOST_INCLUDES {
            return Err(format!("too many included files; does {name} include itself?"));
        }
        let [first, second] = [self.main, includer].map(|file| file.with_file_name("").join(name));
        let path = if first.exists() { first } else { second };
        let bytes = load(&path).map_err(|fault| format!("{}: {fault}", path.display()))?;
        Ok((path, bytes))
    }
}

/// Some writers end a keyword line with a comma although data follows, not more parameters.
fn holds_parameters(line: &Line) -> bool {
    let is_flag = |field: &str| {
        ["generate", "internal", "unsorted"].iter().any(|flag| field.eq_ignore_ascii_case(flag))
    };
    !line.text.starts_with('*') && line.fields().any(|field| field.contains('=') || is_flag(field))
}
