//! `hugoniot check`.

use super::common::DeckArguments;
use crate::deck::Deck;
use crate::distribute::plan::{self, RankPlan};
use crate::distribute::{
    MeshSource, Share, catalogue_of, divide_cells, mapped_box, memory, notices_for, periodic, stored,
};
use crate::exact::Reference;
use crate::math::exact_sum::ExactSum;
use crate::mesh::{Catalogue, Grid, Groups, Piece, Shape, locate, quality, show_point};
use crate::mesh_readers;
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
    let in_file = |error| deck.error_at("mesh.file", error);
    let (Share { catalogue, mut piece, notices }, rank_of) = match &source {
        MeshSource::Box(grid) => {
            let make =
                if grid.cell_count() <= MOST_CELLS_CHECKED { mapped_box::merged } else { mapped_box::apart };
            (make(Ranks::Alone, &deck, grid, grid.sample(MOST_CELLS_CHECKED))?, Vec::new())
        }
        MeshSource::Stored(path) => stored::read_whole(path, ranks).map_err(in_file)?,
        MeshSource::Foreign(path) => {
            let mesh = mesh_readers::read(path).map_err(in_file)?;
            let (catalogue, notices, rank_of) =
                (catalogue_of(&mesh), notices_for(&deck, &mesh), divide_cells(&deck, &mesh, ranks)?);
            (
                Share { catalogue, piece: Piece::new(mesh.dim, mesh.cells, |_| Ok(mesh.points))?, notices },
                rank_of,
            )
        }
    };
    // The mesh comes first, as its names help to mend the deck.
    notices.iter().for_each(|notice| say(&format!("note: {notice}")));
    describe_mesh(&catalogue, &piece);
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
        _ => plan::of_cells(&piece, &rank_of, ranks),
    };
    describe_plan(&catalogue, &plans, &deck);
    say("\nThe deck is valid.");
    Ok(())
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
        let (id, centre) = (piece.cells[cell].id, show_point(&piece.centre(cell)[..dim]));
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
    let [per_cell, per_corner] = [Message::Means, Message::Balances].map(|message| {
        2 * 8
            * if catalogue.dim == 2 { message.width::<2>(options) } else { message.width::<3>(options) }
                as u64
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
    row(
        "halo bytes per step",
        &|plan| plan.cells_sent * per_cell + plan.corners_sent * per_corner,
        &in_bytes,
    );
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
