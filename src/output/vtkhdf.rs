//! The layout of a VTKHDF file of one piece, which field and subcell files share.

use crate::hdf::{NewFile, Rows, WriteCounts, Writer};
use crate::mesh::Shape;
use crate::parallel::World;
use crate::scheme::quantities::Quantity;
use crate::system::error::Result;
use serde::{Deserialize, Serialize};
use std::path::Path;

pub const KIND: &str = "fields";
/// XDMF reads cells of mixed shapes from one array that has each cell's type before its nodes.
pub const MIXED_TOPOLOGY: &str = "XDMF/topology";

/// The sizes of a file's datasets.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Sizes {
    pub points: u64,
    pub cells: u64,
    pub connections: u64,
    /// The VTK type of all cells, unless they are mixed.
    pub only_type: Option<u32>,
}

/// A dataset of `CellData` that holds a [`Quantity`].
#[derive(Clone, Copy, Debug)]
pub struct Array {
    pub name: &'static str,
    pub width: usize,
}

impl<const D: usize> From<&Quantity<D>> for Array {
    fn from(quantity: &Quantity<D>) -> Self {
        Self { name: quantity.name, width: quantity.width() }
    }
}

/// A rank's block of each dataset. They are made one at a time, to keep the peak of memory low.
pub trait Blocks {
    fn first_point(&self) -> u64;
    fn first_cell(&self) -> u64;
    fn positions(&self) -> Vec<f64>;
    fn point_velocities(&self) -> Vec<f64>;
    fn types(&self) -> Vec<u8>;
    fn connectivity(&self) -> Vec<i64>;
    fn arrays(&self) -> Vec<Array>;
    /// Of one of the arrays.
    fn values(&self, index: usize) -> Vec<f64>;
    fn materials(&self) -> Vec<i32>;
}

pub fn shape_of(vtk_type: u8) -> Shape {
    Shape::from_vtk(vtk_type.into()).expect("cells are checked when they are read")
}

/// XDMF's name and code for a shape.
pub fn xdmf_type(shape: Shape) -> (&'static str, i64) {
    match shape {
        Shape::Triangle => ("Triangle", 4),
        Shape::Quadrilateral => ("Quadrilateral", 5),
        Shape::Tetrahedron => ("Tetrahedron", 6),
        Shape::Pyramid => ("Pyramid", 7),
        Shape::Wedge => ("Wedge", 8),
        Shape::Hexahedron => ("Hexahedron", 9),
    }
}

pub fn write(
    world: &World,
    path: &Path,
    counts: &mut WriteCounts,
    time: f64,
    sizes: Sizes,
    blocks: &dyn Blocks,
) -> Result<()> {
    let mixed = if sizes.only_type.is_none() { sizes.cells + sizes.connections } else { 0 };
    let arrays = blocks.arrays();
    let per_cell = 13 + 8 * arrays.iter().map(|array| array.width as u64).sum::<u64>();
    let bytes = 48 * sizes.points + per_cell * sizes.cells + 8 * (sizes.connections + mixed);
    let fill = |writer: &mut Writer| {
        for group in ["VTKHDF", "VTKHDF/CellData", "VTKHDF/PointData", "VTKHDF/FieldData"] {
            writer.group(group)?;
        }
        writer.attribute("VTKHDF", "Version", &[1, 0])?;
        writer.text_attribute("VTKHDF", "Type", b"UnstructuredGrid")?;
        writer.single("VTKHDF/FieldData/time", time)?;
        writer.single("VTKHDF/NumberOfPoints", sizes.points as i64)?;
        writer.single("VTKHDF/NumberOfCells", sizes.cells as i64)?;
        writer.single("VTKHDF/NumberOfConnectivityIds", sizes.connections as i64)?;

        let points = Rows { first: blocks.first_point(), total: sizes.points };
        let cells = Rows { first: blocks.first_cell(), total: sizes.cells };
        writer.dataset("VTKHDF/Points", points, Some(3), &blocks.positions())?;
        writer.dataset("VTKHDF/PointData/velocity", points, Some(3), &blocks.point_velocities())?;
        write_topology(writer, cells, sizes, blocks)?;
        for (index, &Array { name, width }) in arrays.iter().enumerate() {
            let width = (width > 1).then_some(width);
            writer.dataset(&format!("VTKHDF/CellData/{name}"), cells, width, &blocks.values(index))?;
        }
        writer.dataset("VTKHDF/CellData/material", cells, None, &blocks.materials())
    };
    Writer::write(world, NewFile { path, kind: KIND, data_bytes: bytes }, counts, fill, || Ok(()))
}

fn write_topology(writer: &mut Writer, cells: Rows, sizes: Sizes, blocks: &dyn Blocks) -> Result<()> {
    let (types, connectivity) = (blocks.types(), blocks.connectivity());
    let first = writer.world.sum_before(connectivity.len() as u64);
    writer.dataset("VTKHDF/Types", cells, None, &types)?;
    writer.dataset("VTKHDF/Connectivity", Rows { first, total: sizes.connections }, None, &connectivity)?;

    let vertices = |&vtk_type: &u8| shape_of(vtk_type).corner_of_vertex().len();
    let mut offsets = vec![first as i64];
    types.iter().for_each(|vtk_type| offsets.push(offsets[offsets.len() - 1] + vertices(vtk_type) as i64));
    // Each rank writes where its cells end; the root also writes the leading zero.
    let skipped = usize::from(!writer.world.is_root());
    let rows = Rows { first: cells.first + skipped as u64, total: cells.total + 1 };
    writer.dataset("VTKHDF/Offsets", rows, None, &offsets[skipped..])?;

    if sizes.only_type.is_none() {
        let (mut nodes, mut topology) = (connectivity.into_iter(), Vec::new());
        for vtk_type in &types {
            topology.push(xdmf_type(shape_of(*vtk_type)).1);
            topology.extend(nodes.by_ref().take(vertices(vtk_type)));
        }
        writer.group("XDMF")?;
        let rows = Rows { first: first + cells.first, total: sizes.connections + sizes.cells };
        writer.dataset(MIXED_TOPOLOGY, rows, None, &topology)?;
    }
    Ok(())
}
