//! Reads a finished field file whole, on one process.

use crate::hdf::Reader;
use crate::mesh::Shape;
use crate::system::error::{Error, Result};
use std::path::{Path, PathBuf};

/// The mesh of a field or subcell file. Fields are read when they are asked for.
pub struct Snapshot {
    pub time: f64,
    pub points: Vec<[f64; 3]>,
    shapes: Vec<Shape>,
    offsets: Vec<usize>,
    connectivity: Vec<usize>,
    path: PathBuf,
    file: Reader,
}

impl Snapshot {
    pub fn open(path: &Path) -> Result<Self> {
        let file = Reader::open(path)?;
        file.check_version("fields")?;
        let indices = |name: &str| -> Result<Vec<usize>> {
            let stored = file.read::<i64>(name)?;
            Ok(stored.into_iter().map(|index| usize::try_from(index).unwrap_or(usize::MAX)).collect())
        };
        let offsets = indices("/VTKHDF/Offsets")?;
        let mut connectivity = indices("/VTKHDF/Connectivity")?;
        let points = file.read::<f64>("/VTKHDF/Points")?.as_chunks().0.to_vec();
        let shapes: Vec<Shape> = (file.read::<u8>("/VTKHDF/Types")?.into_iter())
            .map(|code| {
                Shape::from_vtk(code.into()).ok_or_else(|| damaged(path, "a cell has an unknown type"))
            })
            .collect::<Result<_>>()?;
        let time =
            *file.read::<f64>("/VTKHDF/FieldData/time")?.first().ok_or_else(|| damaged(path, "no time"))?;

        let fits = |(shape, ends): (&Shape, &[usize])| {
            ends[1].checked_sub(ends[0]) == Some(shape.corner_of_vertex().len())
        };
        let consistent = !shapes.is_empty()
            && offsets.len() == shapes.len() + 1
            && offsets[shapes.len()] == connectivity.len()
            && shapes.iter().zip(offsets.windows(2)).all(fits)
            && shapes
                .iter()
                .all(|shape| shape.vertex_of_corner().len() == shapes[0].vertex_of_corner().len())
            && connectivity.iter().all(|&point| point < points.len())
            && points.iter().flatten().all(|coordinate| coordinate.is_finite());
        if !consistent {
            return Err(damaged(path, "its cells and points do not fit together"));
        }
        // In memory, wedges are wound as in version 1.
        let wedges = shapes.iter().zip(&offsets).filter(|(shape, _)| **shape == Shape::Wedge);
        for (_, &first) in wedges.filter(|_| file.version("fields") > Some(1)) {
            connectivity.swap(first + 1, first + 2);
            connectivity.swap(first + 4, first + 5);
        }
        Ok(Self { time, points, shapes, offsets, connectivity, path: path.to_owned(), file })
    }

    pub fn dim(&self) -> usize {
        self.shapes[0].dim()
    }

    pub fn cell_count(&self) -> usize {
        self.shapes.len()
    }

    /// The points of a cell, in VTK's order.
    pub fn vertices(&self, cell: usize) -> &[usize] {
        &self.connectivity[self.offsets[cell]..self.offsets[cell + 1]]
    }

    /// The point at a corner of the cell seen as a box: bit d of `corner` is the side along axis d.
    pub fn corner(&self, cell: usize, corner: usize) -> usize {
        self.vertices(cell)[self.shapes[cell].vertex_of_corner()[corner]]
    }

    /// One component of a dataset of `CellData`.
    pub fn column(&self, name: &str, component: usize) -> Result<Vec<f64>> {
        let dataset = format!("/VTKHDF/CellData/{name}");
        if !self.file.has(&dataset) {
            return Err(Error::input(format!(
                "{} has no field `{name}`, as its run wrote none",
                self.path.display()
            )));
        }
        let values = self.file.read::<f64>(&dataset)?;
        let width = values.len() / self.cell_count();
        if values.len() != width * self.cell_count() || component >= width {
            return Err(damaged(&self.path, &format!("`{name}` has the wrong length")));
        }
        Ok(values.into_iter().skip(component).step_by(width).collect())
    }
}

fn damaged(path: &Path, symptom: &str) -> Error {
    Error::input(format!("{} is damaged: {symptom}", path.display()))
}
