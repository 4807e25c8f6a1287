//! Checkpoints: the exact bits of the state, in global order, with the deck and the mesh.

use super::fields::{Fields, FileOrder};
use super::folder::{CHECKPOINT, PREVIOUS_CHECKPOINT};
use crate::distribute::stored;
use crate::error::Result;
use crate::files;
use crate::hdf::{Reader, Rows, WriteCounts, Writer};
use crate::mesh::Catalogue;
use crate::parallel::Redistribution;
use crate::simd::Vector;
use crate::simulation::{Progress, Simulation};
use serde::{Deserialize, Serialize};
use std::path::Path;

pub const KIND: &str = "checkpoint";
/// The groups for what a nodal solution, and a linear one, has beside its means.
const DEVIATIONS: &str = "deviations";
const SLOPES: &str = "slopes";

/// One output time. Its number is its place in the list.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Frame {
    pub step: u64,
    pub time: f64,
}

/// Everything in a checkpoint that is not an array.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub progress: Progress,
    pub frames: Vec<Frame>,
    /// The rank count that sized the box, if it is given per rank.
    pub sizing_ranks: usize,
    /// A hash of the cells and their corners' initial positions.
    pub mesh_hash: u64,
}

#[derive(Serialize, Deserialize)]
pub struct Header {
    pub deck: String,
    pub catalogue: Catalogue,
    pub record: Record,
}

impl Header {
    pub fn read(reader: &Reader) -> Result<Self> {
        let deck =
            String::from_utf8(reader.read_verified("deck", 1)?).map_err(|why| reader.damaged("deck", why))?;
        Ok(Self { deck, catalogue: reader.read_json("mesh/catalogue")?, record: reader.read_json("record")? })
    }
}

fn field_names(dim: usize) -> impl Iterator<Item = &'static str> {
    ["specific_volume"]
        .into_iter()
        .chain(["velocity_x", "velocity_y", "velocity_z"].into_iter().take(dim))
        .chain(["specific_total_energy"])
}

fn rows(plan: &Redistribution) -> Rows {
    Rows { first: plan.block.start, total: plan.total }
}

/// With `keep_current`, the checkpoint that this one replaces becomes the previous one.
pub(super) fn write<const D: usize, const N: usize>(
    fields: &Fields<D, N>,
    folder: &Path,
    counts: &mut WriteCounts,
    record: &Record,
    keep_current: bool,
) -> Result<()> {
    let (Simulation { world, deck, catalogue, piece, solver, .. }, order) = (fields.simulation, fields.order);
    let record = serde_json::to_string(record).expect("plain data can be written as JSON");
    let nodal = solver.options().is_nodal();
    let (group, modes) = if nodal { (DEVIATIONS, N) } else { (SLOPES, D) };
    let state_bytes = 8 * (catalogue.cells * ((D + 2) * (modes + 1)) as u64 + catalogue.nodes * 2 * D as u64);
    let bytes = state_bytes + stored::data_bytes(catalogue) + (record.len() + deck.text().len()) as u64;
    let fill = |writer: &mut Writer| {
        writer.text("deck", deck.text())?;
        writer.text("record", &record)?;
        let (cells, nodes) = (rows(&order.cells), rows(&order.nodes));
        let all_cells = || fields.of_cells(|cell| piece.cells[cell]);
        stored::write_mesh(
            writer,
            catalogue,
            (cells.first, all_cells),
            (nodes.first, || fields.of_nodes(|node| piece.points[node])),
        )?;
        ["nodes", "means", group].iter().try_for_each(|group| writer.group(group))?;
        writer.checked(
            "nodes/position",
            nodes,
            D,
            fields.of_nodes(|node| solver.node(node).0.0).as_flattened(),
        )?;
        writer.checked(
            "nodes/velocity",
            nodes,
            D,
            fields.of_nodes(|node| solver.node(node).1.0).as_flattened(),
        )?;
        for (field, name) in field_names(D).enumerate() {
            writer.checked(
                &format!("means/{name}"),
                cells,
                1,
                &fields.of_cells(|cell| solver.mean(cell).fields()[field]),
            )?;
            let name = format!("{group}/{name}");
            match nodal {
                true => writer.checked(
                    &name,
                    cells,
                    N,
                    fields.of_cells(|cell| solver.modes::<N>(cell, field)).as_flattened(),
                )?,
                false => writer.checked(
                    &name,
                    cells,
                    D,
                    fields.of_cells(|cell| solver.modes::<D>(cell, field)).as_flattened(),
                )?,
            }
        }
        Ok(())
    };
    let path = folder.join(CHECKPOINT);
    let before_replacing =
        || if keep_current && path.exists() { keep_as_previous(&path, folder) } else { Ok(()) };
    Writer::write(world, (&path, KIND, bytes), counts, fill, before_replacing)?;
    world.on_root(|| files::sync_folder(folder))
}

/// Links rather than renames, so that the current checkpoint is never absent.
fn keep_as_previous(current: &Path, folder: &Path) -> Result<()> {
    let previous = folder.join(PREVIOUS_CHECKPOINT);
    let partial = files::partial_name(&previous);
    files::remove(&partial)?;
    let linked =
        std::fs::hard_link(current, &partial).or_else(|_| std::fs::copy(current, &partial).map(drop));
    linked.map_err(|why| files::cannot_write(&previous, why))?;
    files::rename(&partial, &previous)?;
    // Renaming does nothing if both names are links to one file already.
    files::remove(&partial)
}

/// Sets the cells and nodes. Collective.
pub(super) fn load<const D: usize, const N: usize>(
    simulation: &mut Simulation<D, N>,
    order: &FileOrder,
    path: &Path,
) -> Result<()> {
    fn fetch<const W: usize>(
        world: &crate::parallel::World,
        reader: &Reader,
        name: &str,
        plan: &Redistribution,
    ) -> Result<Vec<[f64; W]>> {
        let block = reader.read_shares::<f64>(world, name, std::slice::from_ref(&plan.block), W)?;
        Ok(plan.fetch_items(world, block.as_chunks().0))
    }
    let (world, solver) = (simulation.world, &mut simulation.solver);
    let reader = &world.agree(Reader::open(path))?;
    let positions = fetch(world, reader, "nodes/position", &order.nodes)?;
    for (node, velocity) in fetch(world, reader, "nodes/velocity", &order.nodes)?.into_iter().enumerate() {
        solver.set_node(node, Vector(positions[node]), Vector(velocity));
    }
    drop(positions);
    for (field, name) in field_names(D).enumerate() {
        let means = fetch::<1>(world, reader, &format!("means/{name}"), &order.cells)?;
        let (modes, width) = match world.any(reader.has(DEVIATIONS)) {
            true => (
                fetch::<N>(world, reader, &format!("{DEVIATIONS}/{name}"), &order.cells)?.into_flattened(),
                N,
            ),
            false => {
                (fetch::<D>(world, reader, &format!("{SLOPES}/{name}"), &order.cells)?.into_flattened(), D)
            }
        };
        for (cell, modes) in modes.chunks_exact(width).enumerate() {
            solver.set_field(cell, field, means[cell][0], modes);
        }
    }
    Ok(())
}
