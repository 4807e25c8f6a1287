//! From the deck's `[mesh]` to each rank's piece of it.

mod coincidence;
pub mod mapped_box;
pub mod memory;
pub mod plan;
pub mod stored;

use crate::deck::Deck;
use crate::hdf::Reader;
use crate::mesh::{self, Catalogue, Cell, Grid, Piece};
use crate::mesh_readers::{self, ImportedMesh};
use crate::parallel::{Ranks, World};
use crate::system::error::Result;
use std::array::from_fn;
use std::path::{Path, PathBuf};

pub enum MeshSource {
    /// Every rank generates its own bricks.
    Box(Grid),
    /// Every rank reads its own chunks, from a partition file or a checkpoint.
    Stored(PathBuf),
    /// In another tool's format: the root reads it and hands it out.
    Foreign(PathBuf),
}

pub struct Share {
    pub catalogue: Catalogue,
    pub piece: Piece,
    /// What was mended or left out in reading the mesh.
    pub notices: Vec<String>,
}

impl MeshSource {
    /// `ranks` sizes a box that is given per rank.
    pub fn of(deck: &Deck, ranks: usize) -> Result<Self> {
        let settings = &deck.mesh;
        if let Some(path) = &settings.file {
            return Self::file(path).map_err(|error| deck.error_at("mesh.file", error));
        }
        let per_rank =
            settings.cells_per_rank.as_ref().map(|cells| Grid::cells_for_ranks(cells, ranks as u64));
        let cells = per_rank.or_else(|| settings.cells.clone()).unwrap_or_default();
        if cells.iter().map(|&count| count as f64 + 1.0).product::<f64>() > 1e17 {
            return Err(deck.error_at("mesh", "so many cells would fit in no machine's memory"));
        }
        let corner = |given: &Option<Vec<f64>>, default: f64| {
            from_fn(|a| if a < cells.len() { given.as_ref().map_or(default, |point| point[a]) } else { 0.0 })
        };
        let (min, max) = (corner(&settings.min, 0.0), corner(&settings.max, 1.0));
        Ok(Self::Box(Grid { dim: cells.len(), cells: from_fn(|a| cells.get(a).map_or(1, |&n| n)), min, max }))
    }

    pub fn file(path: &Path) -> Result<Self> {
        match Reader::open(path) {
            Ok(reader) if reader.version(stored::KIND).is_some() => {
                reader.check_version(stored::KIND).map(|()| Self::Stored(path.into()))
            }
            Err(error) if !path.exists() || path.extension().is_some_and(|ending| ending == "h5") => {
                Err(error)
            }
            _ => Ok(Self::Foreign(path.into())),
        }
    }

    /// Collective. `admit` can refuse the mesh before any rank's piece is made. `resumed` is a checkpoint's.
    pub fn distribute(
        &self,
        world: &World,
        deck: &Deck,
        resumed: Option<&Catalogue>,
        admit: impl Fn(&Catalogue) -> Result<()>,
    ) -> Result<Share> {
        let admit = |catalogue: &Catalogue| {
            world.agree(deck.check_dimension(catalogue.dim).and_then(|()| admit(catalogue)))
        };
        match self {
            Self::Box(grid) => {
                let catalogue = grid.catalogue();
                admit(&catalogue)?;
                let bricks = grid.bricks(world.ranks());
                let mine = deal(world, || {
                    Ok((0..bricks.count()).zip(mesh::divide(&bricks.graph(), world.ranks())?))
                })?;
                let mut cells = Vec::with_capacity(
                    mine.iter().map(|&b| bricks.edges(b).iter().product::<u64>() as usize).sum(),
                );
                cells.extend(mine.into_iter().flat_map(|brick| bricks.cells(brick)));
                // A run goes on with the mesh that it began with, and the first release merged no nodes.
                let make = if resumed == Some(&catalogue) { mapped_box::apart } else { mapped_box::merged };
                make(Ranks::All(world), deck, grid, cells)
            }
            Self::Stored(path) => stored::read_share(world, path, admit),
            Self::Foreign(path) => {
                let read = || mesh_readers::read(path).map_err(|error| deck.error_at("mesh.file", error));
                let whole = world.agree(world.is_root().then(read).transpose())?;
                let described = whole.as_ref().map(|mesh| (catalogue_of(mesh), mesh.notices.clone()));
                let (catalogue, notices) = world.on_root(|| Ok(described.expect("the root has the mesh")))?;
                admit(&catalogue)?;
                Ok(Share { piece: hand_out(world, catalogue.dim, whole)?, catalogue, notices })
            }
        }
    }

    /// The coordinates by which a rank sorts its cells: a box's own indices, which no map can blur.
    pub fn sorting_place(&self, piece: &Piece, cell: usize) -> [f64; 3] {
        match self {
            Self::Box(grid) => grid.cell_indices(piece.cells[cell].id).map(|index| index as f64),
            _ => piece.centre(cell),
        }
    }
}

pub fn catalogue_of(mesh: &ImportedMesh) -> Catalogue {
    let (cells, nodes) = (mesh.cells.len() as u64, mesh.points.len() as u64);
    Catalogue {
        dim: mesh.dim,
        cells,
        nodes,
        blocks: mesh.blocks.clone(),
        boundaries: mesh.boundaries.clone(),
    }
}

/// The root makes `(item, rank)` pairs, and each rank gets its items.
fn deal<T: bytemuck::Pod, I: Iterator<Item = (T, u32)>>(
    world: &World,
    assign: impl FnOnce() -> Result<I>,
) -> Result<Vec<T>> {
    let mut hands = Vec::new();
    if let Some(items) = world.agree(world.is_root().then(assign).transpose())? {
        hands.extend((0..world.ranks()).map(|rank| (rank, Vec::new())));
        items.for_each(|(item, rank)| hands[rank as usize].1.push(item));
    }
    Ok(world.deliver(&hands).pop().map(|hand| hand.1).unwrap_or_default())
}

/// The rank of each cell of a mesh that one process has read.
pub fn divide_cells(dim: usize, cells: &[Cell], ranks: usize) -> Result<Vec<u32>> {
    if ranks == 1 { Ok(vec![0; cells.len()]) } else { mesh::divide(&mesh::cell_graph(dim, cells), ranks) }
}

fn hand_out(world: &World, dim: usize, whole: Option<ImportedMesh>) -> Result<Piece> {
    let (cells, points) = whole.map(|mesh| (mesh.cells, mesh.points)).unwrap_or_default();
    let mine = deal(world, || {
        Ok(divide_cells(dim, &cells, world.ranks())?.into_iter().zip(cells).map(|(rank, cell)| (cell, rank)))
    })?;
    Piece::new(dim, mine, |nodes| {
        let wishes = world.deliver(&[(0, nodes.to_vec())]);
        let answers = wishes
            .into_iter()
            .map(|(rank, nodes)| (rank, nodes.iter().map(|&n| points[n as usize]).collect()));
        Ok(world.deliver(&answers.collect::<Vec<_>>()).pop().map(|answer| answer.1).unwrap_or_default())
    })
}
