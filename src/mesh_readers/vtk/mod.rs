//! Legacy VTK files, versions 2.0 to 5.1, and through `xml` the unstructured grids of `.vtu` files.

mod arrays;
mod cells;
mod encoded;
mod xml;

use super::Checked;
use super::draft::{Draft, Kind, Members, Set};
use super::scanner::{Encoding, Scanner, unexpected};
use arrays::{Arrays, Labels, number_type, skip_metadata};
use cells::CellList;
use std::collections::BTreeMap;
pub use xml::read as read_xml;

pub fn has_signature(bytes: &[u8]) -> bool {
    let mut scanner = Scanner::new(bytes, Encoding::Text);
    scanner.accept("#") && scanner.accept("vtk")
}

pub fn read(bytes: &[u8]) -> Checked<Draft> {
    let mut scanner = Scanner::new(bytes, Encoding::Text);
    let mut dataset = Dataset::default();
    header(&mut scanner).and_then(|()| dataset.read(&mut scanner)).map_err(|fault| scanner.locate(fault))?;
    dataset.finish()
}

fn header(scanner: &mut Scanner) -> Checked<()> {
    scanner.word()?;
    let (_version, _title) = (scanner.line()?, scanner.line()?);
    if scanner.accept("BINARY") {
        scanner.encoding = Encoding::BigEndian;
    } else {
        scanner.expect("ASCII")?;
    }
    scanner.expect("DATASET")?;
    match &scanner.word()?.to_ascii_uppercase()[..] {
        b"UNSTRUCTURED_GRID" | b"STRUCTURED_GRID" | b"POLYDATA" => Ok(()),
        // A few bytes of these can ask for any number of cells.
        b"STRUCTURED_POINTS" | b"RECTILINEAR_GRID" => {
            Err("a grid without POINTS is not read: describe it with mesh.cells and mesh.map".into())
        }
        other => Err(unexpected("UNSTRUCTURED_GRID, STRUCTURED_GRID or POLYDATA", other)),
    }
}

#[derive(Default)]
struct Dataset {
    draft: Draft,
    cells: CellList,
    cell_types: Vec<i64>,
    /// By cell type, which is also the order of their cell data.
    polydata: BTreeMap<i64, CellList>,
    strips: CellList,
    grid: Option<[usize; 3]>,
    arrays: Arrays,
}

impl Dataset {
    fn read(&mut self, scanner: &mut Scanner) -> Checked<()> {
        while !scanner.at_end() {
            match &scanner.word()?.to_ascii_uppercase()[..] {
                b"POINTS" => {
                    let (count, number) = (scanner.text_count()?, number_type(scanner)?);
                    for id in 0..count {
                        self.draft.add_node(id as i64, scanner.point(number)?)?;
                    }
                    skip_metadata(scanner, 3)?;
                }
                b"CELLS" => self.cells = CellList::read(scanner)?,
                b"CELL_TYPES" => {
                    let count = scanner.text_count()?;
                    scanner.line()?;
                    self.cell_types = scanner.integers(cells::INT, count)?;
                }
                b"VERTICES" => _ = self.polydata.insert(cells::POLY_VERTEX, CellList::read(scanner)?),
                b"LINES" => _ = self.polydata.insert(cells::POLY_LINE, CellList::read(scanner)?),
                b"POLYGONS" => _ = self.polydata.insert(cells::POLYGON, CellList::read(scanner)?),
                b"TRIANGLE_STRIPS" => self.strips = CellList::read(scanner)?,
                b"DIMENSIONS" => {
                    self.grid = Some([scanner.text_count()?, scanner.text_count()?, scanner.text_count()?]);
                }
                keyword => self.arrays.read(keyword, scanner)?,
            }
        }
        Ok(())
    }

    fn finish(self) -> Checked<Draft> {
        let mut draft = Draft { wedges_wind_either_way: true, ..self.draft };
        let (listed, typed) = (self.cells.iter().len(), self.cell_types.len());
        if listed != typed {
            return Err(format!("there are {listed} CELLS but {typed} CELL_TYPES; is the file truncated?"));
        }
        for (points, &cell_type) in self.cells.iter().zip(&self.cell_types) {
            cells::add(&mut draft, cell_type, points)?;
        }
        for (&cell_type, list) in self.polydata.iter().chain([(&cells::TRIANGLE_STRIP, &self.strips)]) {
            list.iter().try_for_each(|points| cells::add(&mut draft, cell_type, points))?;
        }
        if let Some(counts) = self.grid {
            cells::add_grid(&mut draft, counts)?;
        }
        apply_arrays(draft, self.arrays)
    }
}

fn apply_arrays(mut draft: Draft, arrays: Arrays) -> Checked<Draft> {
    hide_cells(&mut draft, &arrays)?;
    if let Some(labels) = arrays.labels {
        add_sets(&mut draft, labels)?;
    }
    Ok(draft)
}

/// A cell that is blanked, or has a blanked point, becomes a mere point, which plays no part.
fn hide_cells(draft: &mut Draft, Arrays { hidden_cells, hidden_points, .. }: &Arrays) -> Checked<()> {
    for (flags, count, what) in
        [(hidden_cells, draft.elements.len(), "cells"), (hidden_points, draft.points.len(), "points")]
    {
        if !flags.is_empty() && flags.len() != count {
            return Err(format!("the blanking has {} values for {count} {what}", flags.len()));
        }
    }
    let mut hidden = 0;
    for (index, element) in draft.elements.iter_mut().enumerate() {
        let on_hidden_point =
            element.vertices().iter().any(|&point| hidden_points.get(point as usize) == Some(&true));
        if element.kind != Kind::Point && (on_hidden_point || hidden_cells.get(index) == Some(&true)) {
            element.kind = Kind::Point;
            hidden += 1;
        }
    }
    draft.notices.extend((hidden > 0).then(|| format!("blanked or ghost cells were left out: {hidden}")));
    Ok(())
}

fn add_sets(draft: &mut Draft, Labels { name, values, .. }: Labels) -> Checked<()> {
    if values.len() != draft.elements.len() {
        return Err(format!("{name} has {} values for {} cells", values.len(), draft.elements.len()));
    }
    let mut sets: BTreeMap<i64, Vec<u32>> = BTreeMap::new();
    for (element, value) in
        (0..).zip(values).filter(|&(element, _)| draft.elements[element as usize].kind != Kind::Point)
    {
        // Gmsh signs a physical tag by orientation, and writes -1 for none.
        let number = if value < -1 && name == "CellEntityIds" { value.saturating_abs() } else { value };
        sets.entry(number).or_default().push(element);
    }
    for (number, elements) in sets {
        draft.sets.push(Set { name: None, number: Some(number), members: Members::Elements(elements) });
    }
    draft.notices.push(format!("groups are numbered by the cell array {name}"));
    Ok(())
}
