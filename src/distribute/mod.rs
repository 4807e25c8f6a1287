//! From the deck's `[mesh]` to each rank's piece of it.

mod coincidence;
pub mod mapped_box;
pub mod memory;
pub mod periodic;
pub mod plan;
pub mod stored;

use crate::deck::{Boundary, Deck};
use crate::hdf::Reader;
use crate::mesh::{self, Catalogue, Grid, Piece, SIDES};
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
        let is_joined = |from: &str, to: &str| {
            deck.boundaries.iter().any(|(name, boundary)| {
                name.eq_ignore_ascii_case(from)
                    && matches!(boundary, Boundary::Periodic { partner } if partner.eq_ignore_ascii_case(to))
            })
        };
        let periodic = from_fn(|a| {
            is_joined(SIDES[2 * a], SIDES[2 * a + 1]) || is_joined(SIDES[2 * a + 1], SIDES[2 * a])
        });
        Ok(Self::Box(Grid {
            periodic,
            dim: cells.len(),
            cells: from_fn(|a| cells.get(a).map_or(1, |&n| n)),
            min,
            max,
        }))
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
        let mut share = match self {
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
                let described = whole.as_ref().map(|mesh| (catalogue_of(mesh), notices_for(deck, mesh)));
                let (catalogue, notices) = world.on_root(|| Ok(described.expect("the root has the mesh")))?;
                admit(&catalogue)?;
                Ok(Share { piece: hand_out(world, deck, catalogue.dim, whole)?, catalogue, notices })
            }
        }?;
        periodic::join(Ranks::All(world), deck, &share.catalogue, &mut share.piece)?;
        Ok(share)
    }

    /// The coordinates by which a rank sorts its cells: a box's own indices, which no map can blur.
    pub fn sorting_place(&self, piece: &Piece, cell: usize) -> [f64; 3] {
        match self {
            Self::Box(grid) => grid.cell_indices(piece.cells[cell].id).map(|index| index as f64),
            _ => piece.centre(cell),
        }
    }
}

/// An axisymmetric deck needs no word on axisymmetric elements.
pub fn notices_for(deck: &Deck, mesh: &ImportedMesh) -> Vec<String> {
    let applies =
        |notice: &&String| *notice != mesh_readers::AXISYMMETRIC_NOTICE || !deck.mesh.is_axisymmetric();
    mesh.notices.iter().filter(applies).cloned().collect()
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
pub fn divide_cells(deck: &Deck, whole: &ImportedMesh, ranks: usize) -> Result<Vec<u32>> {
    if ranks == 1 {
        return Ok(vec![0; whole.cells.len()]);
    }
    let periodic = periodic::neighbours(deck, &catalogue_of(whole), &whole.cells, &whole.points)?;
    mesh::divide(&mesh::cell_graph(whole.dim, &whole.cells, &periodic), ranks)
}

fn hand_out(world: &World, deck: &Deck, dim: usize, whole: Option<ImportedMesh>) -> Result<Piece> {
    let rank_of =
        world.agree(whole.as_ref().map(|whole| divide_cells(deck, whole, world.ranks())).transpose())?;
    let (cells, points) = whole.map(|mesh| (mesh.cells, mesh.points)).unwrap_or_default();
    let mine = deal(world, || Ok(cells.into_iter().zip(rank_of.unwrap_or_default())))?;
    Piece::new(dim, mine, |nodes| {
        let wishes = world.deliver(&[(0, nodes.to_vec())]);
        let answers = wishes
            .into_iter()
            .map(|(rank, nodes)| (rank, nodes.iter().map(|&n| points[n as usize]).collect()));
        Ok(world.deliver(&answers.collect::<Vec<_>>()).pop().map(|answer| answer.1).unwrap_or_default())
    })
}
