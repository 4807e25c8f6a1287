//! Field files: the cells' means.

use super::vtkhdf::{Array, Blocks, Sizes};
use crate::hdf::Rows;
use crate::parallel::Redistribution;
use crate::remap::Part;
use crate::stepping::Simulation;
use bytemuck::Pod;

/// How a rank's cells and nodes get into the files' order and back.
pub struct FileOrder {
    pub cells: Redistribution,
    pub nodes: Redistribution,
}

pub fn rows(plan: &Redistribution) -> Rows {
    Rows { first: plan.block.start, total: plan.total }
}

impl FileOrder {
    pub fn new<const D: usize, const N: usize>(simulation: &Simulation<D, N>) -> Self {
        let Simulation { world, piece, catalogue, .. } = simulation;
        let ids: Vec<u64> = piece.cells.iter().map(|cell| cell.id).collect();
        Self {
            cells: Redistribution::new(world, &ids, catalogue.cells),
            nodes: Redistribution::new(world, &piece.node_ids, catalogue.nodes),
        }
    }
}

type Measure = fn(&Part) -> f64;
const FRACTIONS: [(&str, Measure); 2] =
    [("volume_fraction", |part| part.volume), ("mass_fraction", |part| part.mass)];

/// Those of a run's field files: its quantities, and then the fractions if its materials can mix.
pub fn arrays<const D: usize, const N: usize>(simulation: &Simulation<D, N>) -> Vec<Array> {
    let width = simulation.deck.materials.len();
    let fractions = FRACTIONS
        .iter()
        .filter(|_| simulation.remap.is_some() && width > 1)
        .map(|&(name, _)| Array { name, width });
    simulation.quantities.iter().map(Array::from).chain(fractions).collect()
}

/// A simulation, seen in the files' order.
pub struct Fields<'a, const D: usize, const N: usize> {
    pub simulation: &'a Simulation<'a, D, N>,
    pub order: &'a FileOrder,
}

impl<const D: usize, const N: usize> Fields<'_, D, N> {
    pub fn of_cells<T: Pod>(&self, value: impl Fn(usize) -> T) -> Vec<T> {
        self.order.cells.collect_block(self.simulation.world, value)
    }

    pub fn of_nodes<T: Pod>(&self, value: impl Fn(usize) -> T) -> Vec<T> {
        self.order.nodes.collect_block(self.simulation.world, value)
    }

    pub fn sizes(&self) -> Sizes {
        let Simulation { world, piece, catalogue, .. } = self.simulation;
        let connections = piece.cells.iter().map(|cell| cell.shape().corner_of_vertex().len() as u64).sum();
        let types = world
            .reduce(&piece.cells.iter().fold(0u64, |set, cell| set | 1 << cell.vtk_type), |a, b| *a |= *b);
        let only_type = types.is_power_of_two().then(|| types.ilog2());
        Sizes {
            points: catalogue.nodes,
            cells: catalogue.cells,
            connections: world.sum(connections),
            only_type,
        }
    }
}

impl<const D: usize, const N: usize> Blocks for Fields<'_, D, N> {
    fn first_point(&self) -> u64 {
        self.order.nodes.block.start
    }

    fn first_cell(&self) -> u64 {
        self.order.cells.block.start
    }

    fn positions(&self) -> Vec<f64> {
        self.of_nodes(|node| self.simulation.subdomain.node(node).x.in_3d()).into_flattened()
    }

    fn point_velocities(&self) -> Vec<f64> {
        self.of_nodes(|node| self.simulation.subdomain.node(node).u.in_3d()).into_flattened()
    }

    fn types(&self) -> Vec<u8> {
        self.of_cells(|cell| self.simulation.piece.cells[cell].vtk_type as u8)
    }

    fn connectivity(&self) -> Vec<i64> {
        let padded = self.of_cells::<[i64; N]>(|cell| {
            let cell = &self.simulation.piece.cells[cell];
            let corners = cell.shape().corner_of_vertex();
            std::array::from_fn(|vertex| corners.get(vertex).map_or(-1, |&corner| cell.nodes[corner] as i64))
        });
        let mut nodes = padded.into_flattened();
        nodes.retain(|&node| node >= 0);
        nodes
    }

    fn arrays(&self) -> Vec<Array> {
        arrays(self.simulation)
    }

    fn values(&self, index: usize) -> Vec<f64> {
        let Simulation { world, subdomain, quantities, .. } = self.simulation;
        let Some(quantity) = quantities.get(index) else {
            let (remap, width) = (
                self.simulation.remap.as_ref().expect("fractions need one"),
                self.simulation.deck.materials.len(),
            );
            return self.order.cells.collect_rows(world, width, |cell| {
                remap.fractions(cell, FRACTIONS[index - quantities.len()].1)
            });
        };
        self.order
            .cells
            .collect_rows(world, quantity.width(), |cell| quantity.values(subdomain.cell(cell).reading()))
    }

    fn materials(&self) -> Vec<i32> {
        self.of_cells(|cell| self.simulation.subdomain.cell(cell).material() as i32)
    }
}
