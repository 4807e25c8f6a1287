//! The data arrays of a legacy VTK file, and which of them names the blocks.

use crate::mesh_readers::Checked;
use crate::mesh_readers::scanner::{Encoding, Number, Scanner, unexpected};

/// Names of cell arrays that hold a block's number, best first, in lower case without punctuation.
const BLOCK_ARRAYS: [&str; 14] = [
    "material",
    "materialid",
    "materialids",
    "matid",
    "gmshphysical",
    "cellentityids",
    "block",
    "blockid",
    "elementblockids",
    "objectid",
    "region",
    "regionid",
    "attribute",
    "meditref",
];

/// Parts of the names of integer arrays that only keep a tool's books.
const BOOKKEEPING: [&str; 6] = ["vtk", "global", "pedigree", "cellid", "elementid", "manifold"];

pub struct Labels {
    pub name: String,
    pub values: Vec<i64>,
    rank: usize,
}

/// Passes over the arrays of a file, and keeps the one that is most likely to label its cells.
#[derive(Default)]
pub struct Arrays {
    /// The length of the arrays in the current section.
    tuples: usize,
    on_cells: bool,
    pub labels: Option<Labels>,
}

/// Reads a type's name, which ends the line before an array.
pub fn number_type(scanner: &mut Scanner) -> Checked<Number> {
    let number = number_named(scanner.word()?)?;
    scanner.line()?;
    Ok(number)
}

fn number_named(name: &[u8]) -> Checked<Number> {
    Ok(match &name.to_ascii_lowercase()[..] {
        b"char" | b"signed_char" | b"vtktypeint8" => Number::Signed(1),
        b"unsigned_char" | b"vtktypeuint8" => Number::Unsigned(1),
        b"short" | b"vtktypeint16" => Number::Signed(2),
        b"unsigned_short" | b"vtktypeuint16" => Number::Unsigned(2),
        // Ids are written with 32 bits, whatever their width in memory.
        b"int" | b"vtkidtype" | b"vtktypeint32" => Number::Signed(4),
        b"unsigned_int" | b"vtktypeuint32" => Number::Unsigned(4),
        b"long" | b"vtktypeint64" => Number::Signed(8),
        b"unsigned_long" | b"vtktypeuint64" => Number::Unsigned(8),
        b"float" | b"vtktypefloat32" => Number::Float,
        b"double" | b"vtktypefloat64" => Number::Double,
        _ => return Err(unexpected("a data type", name)),
    })
}

/// Passes the notes that may follow any array, which end with a blank line.
pub fn skip_metadata(scanner: &mut Scanner, components: usize) -> Checked<()> {
    if scanner.accept("METADATA") {
        scanner.line()?;
        while !scanner.at_end() {
            match scanner.line()? {
                // A component without a name is a blank line too.
                b"COMPONENT_NAMES" => (0..components).try_for_each(|_| scanner.line().map(drop))?,
                b"" => break,
                _ => {}
            }
        }
    }
    Ok(())
}

impl Arrays {
    /// Reads what `keyword`, in capitals, introduces.
    pub fn read(&mut self, keyword: &[u8], scanner: &mut Scanner) -> Checked<()> {
        let mut components = match keyword {
            b"CELL_DATA" | b"POINT_DATA" => {
                self.on_cells = keyword == b"CELL_DATA";
                self.tuples = scanner.text_count()?;
                return Ok(());
            }
            b"FIELD" => return self.field(scanner),
            b"COLOR_SCALARS" | b"LOOKUP_TABLE" => {
                scanner.word()?;
                let per_entry = if keyword == b"LOOKUP_TABLE" { 4 } else { self.tuples };
                let count = scanner.text_count()?.saturating_mul(per_entry);
                scanner.line()?;
                return scanner.skip(Number::Unsigned(1), count);
            }
            b"SCALARS" | b"GLOBAL_IDS" | b"PEDIGREE_IDS" | b"EDGE_FLAGS" | b"TEXTURE_COORDINATES" => 1,
            b"VECTORS" | b"NORMALS" => 3,
            b"TENSORS6" => 6,
            b"TENSORS" => 9,
            _ => return Err(unexpected("a VTK keyword", keyword)),
        };
        let name = scanner.word()?;
        if keyword == b"TEXTURE_COORDINATES" {
            components = scanner.text_count()?;
        }
        let type_name = scanner.word()?;
        let rest = scanner.line()?;
        if keyword == b"SCALARS" {
            if !rest.is_empty() {
                components = Scanner::new(rest, Encoding::Text).text_count()?;
            }
            if scanner.accept("LOOKUP_TABLE") {
                scanner.line()?;
            }
        }
        let candidate = (keyword == b"SCALARS").then_some(name);
        self.array(scanner, candidate, type_name, components, self.tuples)
    }

    fn field(&mut self, scanner: &mut Scanner) -> Checked<()> {
        scanner.word()?;
        for _ in 0..scanner.text_count()? {
            let name = scanner.word()?;
            if name != b"NULL_ARRAY" {
                let (components, tuples) = (scanner.text_count()?, scanner.text_count()?);
                let type_name = scanner.word()?;
                scanner.line()?;
                self.array(scanner, Some(name), type_name, components, tuples)?;
            }
        }
        Ok(())
    }

    /// `candidate` is the array's name, if its role allows it to label cells.
    fn array(
        &mut self,
        scanner: &mut Scanner,
        candidate: Option<&[u8]>,
        type_name: &[u8],
        components: usize,
        tuples: usize,
    ) -> Checked<()> {
        let count = components.saturating_mul(tuples);
        let binary = scanner.encoding != Encoding::Text;
        match &type_name.to_ascii_lowercase()[..] {
            b"string" | b"utf8_string" if binary => {
                (0..count).try_for_each(|_| skip_binary_string(scanner))?
            }
            b"string" | b"utf8_string" | b"variant" => {
                (0..count).try_for_each(|_| scanner.line().map(drop))?
            }
            b"bit" => scanner.skip(Number::Unsigned(1), if binary { count.div_ceil(8) } else { count })?,
            _ => {
                let number = number_named(type_name)?;
                match candidate.filter(|_| self.on_cells && components == 1 && tuples == self.tuples) {
                    Some(name) => self.consider(name, number, scanner)?,
                    None => scanner.skip(number, count)?,
                }
            }
        }
        skip_metadata(scanner, components)
    }

    fn consider(&mut self, name: &[u8], number: Number, scanner: &mut Scanner) -> Checked<()> {
        let name = String::from_utf8_lossy(name).replace("%20", " ");
        let plain = name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
        let might_label = number.is_integer() && !BOOKKEEPING.iter().any(|part| plain.contains(part));
        let rank = BLOCK_ARRAYS.iter().position(|&known| known == plain);
        let rank = rank.or(might_label.then_some(BLOCK_ARRAYS.len()));
        let Some(rank) = rank.filter(|&rank| self.labels.as_ref().is_none_or(|best| rank < best.rank)) else {
            return scanner.skip(number, self.tuples);
        };
        let values = scanner.reals(number, self.tuples)?;
        if values.iter().all(|value| value.fract() == 0.0) {
            self.labels =
                Some(Labels { name, values: values.iter().map(|&value| value as i64).collect(), rank });
        }
        Ok(())
    }
}

/// The first two bits give the width of the length that they begin.
fn skip_binary_string(scanner: &mut Scanner) -> Checked<()> {
    let first = scanner.take(1)?[0];
    let more = scanner.take([7, 3, 1, 0][usize::from(first >> 6)])?;
    let length = more.iter().fold(usize::from(first & 0x3f), |length, &byte| length << 8 | usize::from(byte));
    scanner.take(length).map(drop)
}
