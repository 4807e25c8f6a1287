//! Reads the CSV files of a run by the names of their columns.

use super::canvas::Point;
use crate::system::error::{Error, Result};
use indexmap::IndexMap;
use std::path::{Path, PathBuf};

pub struct Table {
    path: PathBuf,
    header: csv::StringRecord,
    rows: Vec<csv::StringRecord>,
}

impl Table {
    /// `origin` says what writes the file, in case it is missing.
    pub fn read(path: &Path, origin: &str) -> Result<Self> {
        let unreadable = |why: String| Error::input(format!("cannot read {}: {why}", path.display()));
        let bytes =
            std::fs::read(path).map_err(|why| unreadable(format!("{why}; it is written by {origin}")))?;
        // A run that is still going may be in the middle of a line.
        let complete = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |newline| newline + 1);
        let mut reader = csv::Reader::from_reader(&bytes[..complete]);
        let header = reader.headers().map_err(|why| unreadable(why.to_string()))?.clone();
        let rows: Vec<_> =
            reader.records().collect::<Result<_, _>>().map_err(|why| unreadable(why.to_string()))?;
        if rows.is_empty() {
            return Err(unreadable("it has no rows".into()));
        }
        Ok(Self { path: path.to_owned(), header, rows })
    }

    pub fn column_names(&self) -> impl Iterator<Item = &str> {
        self.header.iter()
    }

    fn texts(&self, column: &str) -> Result<impl Iterator<Item = &str>> {
        let index = self.header.iter().position(|name| name == column);
        let index =
            index.ok_or_else(|| Error::input(format!("{} has no column `{column}`", self.path.display())))?;
        Ok(self.rows.iter().map(move |row| &row[index]))
    }

    /// Empty entries are NaN, which charts leave out.
    pub fn numbers(&self, column: &str) -> Result<Vec<f64>> {
        let number = |text: &str| {
            let complaint =
                |_| format!("{}: `{text}` in the column `{column}` is not a number", self.path.display());
            if text.is_empty() { Ok(f64::NAN) } else { text.parse().map_err(complaint).map_err(Error::input) }
        };
        self.texts(column)?.map(number).collect()
    }

    /// Pairs the column `x` with one value for each row.
    pub fn against(&self, x: &str, values: Vec<f64>) -> Result<Vec<Point>> {
        Ok(self.numbers(x)?.into_iter().zip(values).map(Point::from).collect())
    }

    /// Sorts one point for each row by the text in `column`, in the order of first appearance.
    pub fn grouped(&self, column: &str, points: Vec<Point>) -> Result<IndexMap<&str, Vec<Point>>> {
        let mut groups = IndexMap::<_, Vec<_>>::new();
        for (name, point) in self.texts(column)?.zip(points) {
            groups.entry(name).or_default().push(point);
        }
        Ok(groups)
    }
}
