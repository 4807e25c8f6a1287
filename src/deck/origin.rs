//! Where each key was written: on a line of the file, or in a `--set` flag.

use super::fault::Fault;
use super::overrides::Flag;
use super::syntax::line_number;
use super::wording::excerpt;
use crate::system::error::Error;
use std::path::{Path, PathBuf};
use toml_edit::{Document, Item};

#[derive(Clone, Debug)]
pub struct Origins {
    path: PathBuf,
    written: Document<String>,
    flags: Vec<Flag>,
}

impl Origins {
    pub fn new(path: &Path, written: Document<String>, flags: Vec<Flag>) -> Self {
        Self { path: path.into(), written, flags }
    }

    pub fn is_overridden(&self, key: &str) -> bool {
        self.flags.iter().any(|flag| encloses(&flag.key, key))
    }

    pub fn error(&self, Fault { key, message }: Fault) -> Error {
        match key.as_str() {
            "" => Error::input(format!("{}: {message}", self.path.display())),
            key => Error::input(format!("{}: {key}: {message}", self.place(key))),
        }
    }

    /// The origin of `key`, or else of the nearest key around it.
    fn place(&self, key: &str) -> String {
        let (offset, unwritten) = self.locate(key);
        let first_unwritten = unwritten.get(1..).and_then(|rest| rest.find(['.', '['])).map(|end| end + 1);
        let added = &key[..key.len() - unwritten.len() + first_unwritten.unwrap_or(unwritten.len())];
        let is_source =
            |flag: &&Flag| encloses(&flag.key, key) || (!unwritten.is_empty() && encloses(added, &flag.key));
        match (self.flags.iter().rev().find(is_source), offset) {
            (Some(flag), _) => format!("--set {}", excerpt(&flag.text)),
            (None, Some(offset)) => {
                format!("{}:{}", self.path.display(), line_number(self.written.raw(), offset))
            }
            (None, None) => self.path.display().to_string(),
        }
    }

    /// Follows `key` as far as the file has it: the offset reached, and the rest of the key.
    fn locate<'a>(&self, key: &'a str) -> (Option<usize>, &'a str) {
        let (mut item, mut offset, mut rest) = (self.written.as_item(), None, key);
        while let Some((inner, start, after)) = descend(item, rest) {
            (item, offset, rest) = (inner, start.or(offset), after);
        }
        (offset, rest)
    }
}

fn descend<'a, 'k>(item: &'a Item, key: &'k str) -> Option<(&'a Item, Option<usize>, &'k str)> {
    if let Some(table) = item.as_table_like() {
        let key = key.strip_prefix('.').unwrap_or(key);
        // A name may itself hold a dot.
        let (name, inner) =
            table.iter().filter(|(name, _)| encloses(name, key)).max_by_key(|(name, _)| name.len())?;
        Some((inner, table.key(name)?.span().map(|span| span.start), &key[name.len()..]))
    } else {
        let (index, rest) = key.strip_prefix('[')?.split_once(']')?;
        let inner = item.get(index.parse::<usize>().ok()?)?;
        Some((inner, inner.span().map(|span| span.start), rest))
    }
}

/// Whether `inner` is `outer` or a part of it.
fn encloses(outer: &str, inner: &str) -> bool {
    inner.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
}
