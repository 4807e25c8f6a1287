//! One field file, with the geometry of its cells worked out from its points.

use super::{assert_close, hdf, length};
use std::collections::BTreeMap;
use std::path::Path;

pub struct Frame {
    pub(super) datasets: BTreeMap<String, Vec<f64>>,
    axisymmetric: bool,
}

impl Frame {
    pub fn read(path: &Path) -> Self {
        let datasets = hdf::read_all(path);
        for (name, values) in &datasets {
            assert!(
                values.iter().all(|value| value.is_finite()),
                "{name} in {} is not finite",
                path.display()
            );
        }
        let deck = std::fs::read_to_string(path.with_file_name("deck.toml")).unwrap_or_default();
        let axisymmetric =
            deck.lines().any(|line| line.starts_with("geometry") && line.contains("axisymmetric"));
        Self { datasets, axisymmetric }
    }

    /// `name` is relative to `/VTKHDF`.
    pub fn dataset(&self, name: &str) -> &[f64] {
        self.datasets.get(&format!("/VTKHDF/{name}")).unwrap_or_else(|| panic!("the file lacks {name}"))
    }

    pub fn time(&self) -> f64 {
        self.dataset("FieldData/time")[0]
    }

    pub fn field(&self, name: &str) -> &[f64] {
        self.dataset(&format!("CellData/{name}"))
    }

    pub fn velocities(&self) -> &[[f64; 3]] {
        self.field("velocity").as_chunks().0
    }

    pub fn points(&self) -> &[[f64; 3]] {
        self.dataset("Points").as_chunks().0
    }

    pub fn cells(&self) -> usize {
        self.dataset("Types").len()
    }

    pub fn nodes_of(&self, cell: usize) -> &[f64] {
        let offsets = self.dataset("Offsets");
        &self.dataset("Connectivity")[offsets[cell] as usize..offsets[cell + 1] as usize]
    }

    /// Signed, so that a cell that is inside out shows.
    pub fn volumes(&self) -> Vec<f64> {
        let revolved = |(size, centroid): (f64, [f64; 3])| {
            if self.axisymmetric { size * std::f64::consts::TAU * centroid[0] } else { size }
        };
        (0..self.cells()).map(|cell| measure(self.as_hexahedron(cell))).map(revolved).collect()
    }

    pub fn centroids(&self) -> Vec<[f64; 3]> {
        let flat = self.dataset("Types")[0] < 10.0;
        let centroids = (0..self.cells()).map(|cell| measure(self.as_hexahedron(cell)).1);
        centroids.map(|[x, y, z]| [x, y, if flat { 0.0 } else { z }]).collect()
    }

    pub fn total_mass(&self) -> f64 {
        self.volumes().iter().zip(self.field("density")).map(|(volume, density)| volume * density).sum()
    }

    pub fn total_energy(&self) -> f64 {
        let (mass, internal) = (self.field("mass"), self.field("specific_internal_energy"));
        let kinetic = |cell: usize| 0.5 * length(self.velocities()[cell]).powi(2);
        (0..self.cells()).map(|cell| mass[cell] * (internal[cell] + kinetic(cell))).sum()
    }

    /// The geometric conservation law: each density is the cell's mass over the volume that its points enclose.
    #[track_caller]
    pub fn assert_density_fits_geometry(&self) {
        for (cell, volume) in self.volumes().into_iter().enumerate() {
            assert!(volume > 0.0, "cell {cell} has the volume {volume}");
            let (density, mass) = (self.field("density")[cell], self.field("mass")[cell]);
            assert_close(&format!("the density of cell {cell}"), density, mass / volume, 1e-10);
        }
    }

    /// The corners, x fastest. Other shapes repeat corners, and 2D cells get unit depth.
    fn as_hexahedron(&self, cell: usize) -> [[f64; 3]; 8] {
        let (vertices, depth) = match self.dataset("Types")[cell] as u8 {
            5 => ([0, 1, 2, 2, 0, 1, 2, 2], 1.0),
            9 => ([0, 1, 3, 2, 0, 1, 3, 2], 1.0),
            10 => ([0, 1, 2, 2, 3, 3, 3, 3], 0.0),
            12 => ([0, 1, 3, 2, 4, 5, 7, 6], 0.0),
            13 => ([0, 1, 2, 2, 3, 4, 5, 5], 0.0),
            14 => ([0, 1, 3, 2, 4, 4, 4, 4], 0.0),
            other => panic!("cell {cell} has the VTK type {other}"),
        };
        let (points, nodes) = (self.points(), self.nodes_of(cell));
        std::array::from_fn(|corner| {
            let [x, y, z] = points[nodes[vertices[corner]] as usize];
            [x, y, if corner < 4 { z } else { z + depth }]
        })
    }
}

/// The volume and centroid of a trilinear cell, for which two Gauss points on each axis are exact.
fn measure(corners: [[f64; 3]; 8]) -> (f64, [f64; 3]) {
    let (mut volume, mut moment) = (0.0, [0.0; 3]);
    for point in 0..8 {
        let (mut offset, mut tangents) = ([0.0; 3], [[0.0; 3]; 3]);
        for (index, corner) in corners.iter().enumerate() {
            let is_near = |axis: usize| (index ^ point) >> axis & 1 == 0;
            let hats = [0, 1, 2].map(|axis| 0.5 + if is_near(axis) { 0.5 } else { -0.5 } / 3f64.sqrt());
            let shape: f64 = hats.iter().product();
            for k in 0..3 {
                let coordinate = corner[k] - corners[0][k];
                offset[k] += shape * coordinate;
                for (axis, tangent) in tangents.iter_mut().enumerate() {
                    let sign = if index >> axis & 1 == 1 { 1.0 } else { -1.0 };
                    tangent[k] += sign * shape / hats[axis] * coordinate;
                }
            }
        }
        let [a, b, c] = tangents;
        let term = |k: usize| a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]);
        let share = (0..3).map(term).sum::<f64>() / 8.0;
        volume += share;
        moment = std::array::from_fn(|k| moment[k] + share * offset[k]);
    }
    (volume, std::array::from_fn(|k| corners[0][k] + moment[k] / volume))
}
