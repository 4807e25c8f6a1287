//! The data arrays of a legacy VTK file, which of them names the blocks, and which hide cells.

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

/// Bits of `vtkGhostType`: a copy from another piece, a cell that finer ones replace, or a blanked one.
const ABSENT_CELL: u8 = 1 | 8 | 32;
const HIDDEN_POINT: u8 = 2;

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
    pub on_cells: bool,
    pub labels: Option<Labels>,
    /// Each is empty if the file hides none.
    pub hidden_cells: Vec<bool>,
    pub hidden_points: Vec<bool>,
}

/// Reads a type's name, which ends the line before an array.
pub fn number_type(scanner: &mut Scanner) -> Checked<Number> {
    let number = number_named(scanner.word()?)?;
    scanner.line()?;
    Ok(number)
}

pub fn number_named(name: &[u8]) -> Checked<Number> {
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
            b"COLOR_SCALARS" => return self.colours(scanner),
            b"LOOKUP_TABLE" => {
                scanner.word()?;
                let count = scanner.text_count()?.saturating_mul(4);
                scanner.line()?;
                return scanner.skip(Number::Unsigned(1), count);
            }
            b"BLANKING" => {
                let (count, number) = (scanner.text_count()?, number_type(scanner)?);
                self.hidden_points =
                    scanner.integers(number, count)?.iter().map(|&visible| visible == 0).collect();
                return Ok(());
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

    /// VTK writes any scalars of 8 bits as colours: as they are in binary, and in text as fractions of 255.
    fn colours(&mut self, scanner: &mut Scanner) -> Checked<()> {
        let (name, components) = (scanner.word()?, scanner.text_count()?);
        scanner.line()?;
        let (number, binary) = (Number::Unsigned(1), scanner.encoding != Encoding::Text);
        if components != 1 || !self.wants(name, number) {
            scanner.skip(number, components.saturating_mul(self.tuples))?;
        } else if binary {
            self.take(name, number, scanner.reals(number, self.tuples)?);
        } else {
            let fractions = scanner.reals(Number::Double, self.tuples)?;
            self.take(name, number, fractions.iter().map(|fraction| (255.0 * fraction).round()).collect());
        }
        skip_metadata(scanner, components)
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
                match candidate
                    .filter(|name| components == 1 && tuples == self.tuples && self.wants(name, number))
                {
                    Some(name) => self.take(name, number, scanner.reals(number, tuples)?),
                    None => scanner.skip(number, count)?,
                }
            }
        }
        skip_metadata(scanner, components)
    }

    /// How well an array would label the cells, if better than those before it. Less is better.
    fn rank(&self, name: &[u8], number: Number) -> Option<usize> {
        let plain = decode(name).to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
        let might_label = number.is_integer() && !BOOKKEEPING.iter().any(|part| plain.contains(part));
        let rank = BLOCK_ARRAYS
            .iter()
            .position(|&known| known == plain)
            .or(might_label.then_some(BLOCK_ARRAYS.len()))?;
        (self.on_cells && self.labels.as_ref().is_none_or(|best| rank < best.rank)).then_some(rank)
    }

    pub fn wants(&self, name: &[u8], number: Number) -> bool {
        matches!(name, b"vtkGhostType" | b"vtkGhostLevels") || self.rank(name, number).is_some()
    }

    pub fn take(&mut self, name: &[u8], number: Number, values: Vec<f64>) {
        let flagged = |bits: u8| values.iter().map(|&value| value as u8 & bits != 0).collect();
        match (name, self.on_cells, self.rank(name, number)) {
            (b"vtkGhostType", true, _) => self.hidden_cells = flagged(ABSENT_CELL),
            (b"vtkGhostType", false, _) => self.hidden_points = flagged(HIDDEN_POINT),
            (b"vtkGhostLevels", true, _) => self.hidden_cells = flagged(u8::MAX),
            (_, _, Some(rank)) if values.iter().all(|value| value.fract() == 0.0) => {
                let values = values.iter().map(|&value| value as i64).collect();
                self.labels = Some(Labels { name: decode(name), values, rank });
            }
            _ => {}
        }
    }
}

fn decode(name: &[u8]) -> String {
    String::from_utf8_lossy(name).replace("%20", " ")
}

/// The first two bits give the width of the length that they begin.
fn skip_binary_string(scanner: &mut Scanner) -> Checked<()> {
    let first = scanner.take(1)?[0];
    let more = scanner.take([7, 3, 1, 0][usize::from(first >> 6)])?;
    let length = more.iter().fold(usize::from(first & 0x3f), |length, &byte| length << 8 | usize::from(byte));
    scanner.take(length).map(drop)
}
