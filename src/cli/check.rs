//! `hugoniot check`.

use super::common::DeckArguments;
use crate::deck::Deck;
use crate::distribute::plan::{self, RankPlan};
use crate::distribute::refine::child_count;
use crate::distribute::whole::{Whole, is_too_coarse};
use crate::distribute::{MeshSource, Share, after_refining, mapped_box, memory, periodic, stored};
use crate::exact::Reference;
use crate::math::exact_sum::ExactSum;
use crate::mesh::{Catalogue, Grid, Groups, Piece, Shape, locate, quality, show_point};
use crate::output::disk;
use crate::parallel::Ranks;
use crate::problem::{Painter, check_on_mesh, conditions, gauge_outside};
use crate::scheme::Options;
use crate::sweeps::Message;
use crate::system::error::Result;
use crate::system::files::in_bytes;
use crate::system::terminal::{say, warn};

/// A box with more cells is checked on a sample of them.
const MOST_CELLS_CHECKED: u64 = 2_200_000;

#[derive(clap::Args)]
#[command(
    after_help = "Example: hugoniot check sedov.toml --set 'mesh.cells=[1400,1400,1400]' --ranks 16384"
)]
pub struct Arguments {
    #[command(flatten)]
    deck: DeckArguments,
    /// Plan the run for this many ranks
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    ranks: u32,
}

pub fn execute(arguments: Arguments) -> Result<()> {
    let (deck, ranks) =
        (Deck::load(&arguments.deck.deck, &arguments.deck.overrides)?, arguments.ranks as usize);
    let source = MeshSource::of(&deck, ranks)?;
    let (Share { catalogue, mut piece, notices }, rank_of, levels) = match &source {
        MeshSource::Box(grid) => {
            let make =
                if grid.cell_count() <= MOST_CELLS_CHECKED { mapped_box::merged } else { mapped_box::apart };
            (make(Ranks::Alone, &deck, grid, grid.sample(MOST_CELLS_CHECKED))?, Vec::new(), 0)
        }
        MeshSource::Stored(path) | MeshSource::Checkpoint(path) => {
            let in_file = |error| deck.error_at("mesh.file", error);
            match Whole::read_stored(&deck, path).map_err(in_file)? {
                whole if whole.levels > 0 && is_too_coarse(whole.mesh.catalogue.cells, ranks) => {
                    refine_a_little(whole.divide(&deck, ranks)?)
                }
                whole => refine_a_little((whole, stored::ranks_of_cells(path, ranks).map_err(in_file)?)),
            }
        }
        MeshSource::Foreign(path) => refine_a_little(Whole::read(&deck, path)?.divide(&deck, ranks)?),
    };
    // The mesh comes first, as its names help to mend the deck.
    notices.iter().for_each(|notice| say(&format!("note: {notice}")));
    describe_mesh(&catalogue, &piece);
    if levels > 0 {
        let cells = after_refining(&catalogue, levels).cells;
        say(&format!(
            "That is checked in place of the mesh that {levels} more refinement(s) make, of about {cells} cells"
        ));
    }
    deck.check_dimension(catalogue.dim)?;
    if catalogue.dim == 2 {
        check_state::<2, 4>(&deck, &catalogue, &piece)
    } else {
        check_state::<3, 8>(&deck, &catalogue, &piece)
    }?;
    match &source {
        // A sample has no closed boundary, so a coarser box stands in.
        MeshSource::Box(grid) if grid.cell_count() > MOST_CELLS_CHECKED => {
            let coarse = Grid { cells: grid.cells.map(|count| count.min(64)), ..grid.clone() };
            let mut share = mapped_box::merged(Ranks::Alone, &deck, &coarse, coarse.sample(u64::MAX))?;
            check_boundary(&deck, &share.catalogue, &mut share.piece)?;
        }
        _ => check_boundary(&deck, &catalogue, &mut piece)?,
    }
    let plans = match &source {
        MeshSource::Box(grid) => {
            drop(piece);
            plan::of_box(grid, ranks)?
        }
        _ => plan::of_cells(&piece, &rank_of, ranks)
            .into_iter()
            .map(|plan| plan.refined(catalogue.dim, levels))
            .collect(),
    };
    let catalogue = after_refining(&catalogue, levels);
    describe_plan(&catalogue, &plans, &deck);
    say(&format!("Disk: {}", disk::needed(&deck, &catalogue)?));
    say("\nThe deck is valid.");
    Ok(())
}

/// As far as one process can afford. Children stay on their parent's rank. Also returns the levels that are left.
fn refine_a_little((mut whole, mut rank_of): (Whole, Vec<u32>)) -> (Share, Vec<u32>, u32) {
    while whole.levels > 0 && after_refining(&whole.mesh.catalogue, 1).cells <= MOST_CELLS_CHECKED {
        let families = whole.mesh.piece.cells.iter().zip(&rank_of);
        rank_of = families
            .flat_map(|(cell, &rank)| std::iter::repeat_n(rank, child_count(cell) as usize))
            .collect();
        whole = whole.cut();
    }
    (Share::of(whole.mesh, whole.notices), rank_of, whole.levels)
}

fn check_boundary(deck: &Deck, catalogue: &Catalogue, piece: &mut Piece) -> Result<()> {
    periodic::join(Ranks::Alone, deck, catalogue, piece)?;
    Reference::new(Ranks::Alone, deck, catalogue, piece)?
        .notice
        .iter()
        .for_each(|notice| say(&format!("note: {notice}")));
    Ok(())
}

fn check_state<const D: usize, const N: usize>(
    deck: &Deck,
    catalogue: &Catalogue,
    piece: &Piece,
) -> Result<()> {
    check_on_mesh(deck, piece, &conditions(deck, catalogue)?)?;
    let mut painter = Painter::new(deck, catalogue, piece)?;
    if piece.cells.len() as u64 == catalogue.cells {
        painter.deposit::<D, N>(ExactSum::value)?;
        for (index, gauge) in deck.gauges.iter().enumerate() {
            locate(piece, &gauge.at).ok_or_else(|| gauge_outside(deck, index))?;
        }
    }
    (0..piece.cells.len()).try_for_each(|cell| painter.paint::<D, N>(cell).map(drop))
}

fn describe_mesh(catalogue: &Catalogue, piece: &Piece) {
    let Catalogue { dim, cells, nodes, .. } = *catalogue;
    let sampled = piece.cells.len() as u64;
    let shapes = Shape::ALL.into_iter().filter_map(|shape| {
        let count = piece.cells.iter().filter(|cell| cell.shape() == shape).count() as u64;
        (count > 0).then(|| format!("{} {}", if sampled < cells { cells } else { count }, shape.plural()))
    });
    let [min, max] = piece.extent().map(|corner| show_point(&corner[..dim]));
    say(&format!(
        "Mesh: {} and {nodes} nodes in {dim}D, from {min} to {max}",
        shapes.collect::<Vec<_>>().join(", ")
    ));
    let list = |heading: &str, groups: &Groups, members: &str| {
        say(&format!("{heading}:{}", if groups.groups.is_empty() { " none" } else { "" }));
        groups.groups.iter().for_each(|group| say(&format!("  {group}: {} {members}", group.members)));
    };
    list("Blocks", &catalogue.blocks, "cells");
    list("Boundaries", &catalogue.boundaries, "faces");
    if let Some((worst, cell)) =
        (0..piece.cells.len()).map(|cell| (quality(piece, cell), cell)).min_by(|a, b| a.0.total_cmp(&b.0))
    {
        let (id, centre) = (piece.cells.ids[cell], show_point(&piece.centre(cell)[..dim]));
        say(&format!(
            "Worst cell quality: {worst:.3} in cell {id} at {centre} (scaled Jacobian: 1 is ideal, 0 is flat)"
        ));
    }
    if sampled < cells {
        say(&format!(
            "Quality and formulas are checked on {sampled} evenly spread cells; deposits and gauges when the run starts"
        ));
    }
}

fn describe_plan(catalogue: &Catalogue, plans: &[RankPlan], deck: &Deck) {
    let options = &Options::of(deck);
    let ranks = plans.len() as u64;
    let stages = if options.has_one_stage() { 1 } else { 2 };
    let [per_cell, per_sum] = [Message::Means, Message::Balances].map(|message| {
        let width =
            if catalogue.dim == 2 { message.width::<2>(options) } else { message.width::<3>(options) };
        (stages * width * size_of::<f64>()) as u64
    });
    say(&format!(
        "\n{:<26}{:>14}{:>14}{:>14}",
        format!("On {ranks} rank(s), each has"),
        "least",
        "mean",
        "greatest"
    ));
    let row = |name: &str, value: &dyn Fn(&RankPlan) -> u64, show: &dyn Fn(u64) -> String| {
        let values = || plans.iter().map(value);
        let mean = (values().map(u128::from).sum::<u128>() + u128::from(ranks / 2)) / u128::from(ranks);
        let [least, mean, greatest] = [values().min().unwrap_or(0), mean as u64, values().max().unwrap_or(0)];
        say(&format!("  {name:<24}{:>14}{:>14}{:>14}", show(least), show(mean), show(greatest)));
        greatest
    };
    let plain = |count: u64| count.to_string();
    let most_cells = row("cells", &|plan| plan.cells, &plain);
    let most_memory = row("memory", &|plan| memory::estimate(catalogue, plan.cells, deck), &in_bytes);
    row("neighbours", &|plan| plan.neighbours.len() as u64, &plain);
    row("halo cells", &|plan| plan.cells_sent, &plain);
    row("halo corners", &|plan| plan.corners_sent, &plain);
    row("halo sums", &|plan| plan.sums_sent, &plain);
    row("halo bytes per step", &|plan| plan.cells_sent * per_cell + plan.sums_sent * per_sum, &in_bytes);
    say(&format!(
        "Imbalance: {:.2} %",
        100.0 * (most_cells as f64 * ranks as f64 / catalogue.cells as f64 - 1.0)
    ));
    if most_cells > memory::MOST_CELLS_PER_RANK {
        warn(&format!(
            "a rank can hold {} cells at most; plan with more --ranks",
            memory::MOST_CELLS_PER_RANK
        ));
    }
    if let Some(available) = memory::available().filter(|&available| available < most_memory) {
        warn(&format!("one rank needs more memory than the {} of this machine", in_bytes(available)));
    }
}
