//! Why a run is slow or cannot go on: when, in which cell, where, and what to try.

use super::Simulation;
use crate::deck::Deck;
use crate::mesh::{face_corner, show_point};
use crate::physics::eos::EquationOfState;
use crate::problem::name_of;
use crate::scheme::geometry::{face_subfaces, volume};
use crate::scheme::{Limit, StepLimit};
use crate::simd::{Vector, each};
use crate::sweeps::Fault;
use crate::system::error::Error;

const STURDIER: &str =
    "a smaller time.cfl or scheme.beta, scheme.preset = \"first-order\", or a better mesh there";

/// A cell is crushed once it is this much thinner than it was.
const CRUSHED: f64 = 0.03;

/// The volume over the largest face.
fn thickness<const D: usize, const N: usize>(x: &[Vector<f64, D>; N]) -> f64 {
    let area = |face: usize| {
        Vector::sum(&face_subfaces(each!(k => x[face_corner(D, face, k % (N / 2))]))).length() * N as f64
            / 8.0
    };
    volume(x) / (0..2 * D).map(area).fold(0.0, f64::max)
}

pub fn describe_limit(limit: Limit, deck: &Deck) -> String {
    match limit {
        Limit::Sound(cell) => format!("sound in cell {cell}"),
        Limit::VolumeChange(cell) => format!("volume change in cell {cell}"),
        Limit::Growth => "growth".into(),
        Limit::Deck => "the deck".into(),
        Limit::Output => "an output time".into(),
        Limit::Retry => "a retry".into(),
        Limit::Heating => "the drive source.energy".into(),
        Limit::Gravity => "the drive source.gravity".into(),
        Limit::Boundary(index) => format!("the drive boundaries.{}", name_of(deck, index as usize)),
    }
}

impl<const D: usize, const N: usize> Simulation<'_, D, N> {
    /// A cell's place and state, and its material. Collective.
    pub(super) fn describe_cell(&self, id: u64) -> (String, usize) {
        let mut facts = [0.0; 6];
        if let Some(cell) = self.piece.cells.find(id) {
            let [x, y, z] = (Vector::sum(&self.subdomain.cell(cell).corners()) * (1.0 / N as f64)).in_3d();
            facts = [
                x,
                y,
                z,
                self.subdomain.cell(cell).mean().nu.recip(),
                self.subdomain.cell(cell).pressure(),
                self.subdomain.cell(cell).material() as f64,
            ];
        }
        self.world.combine(&mut facts);
        let [.., density, pressure, material] = facts;
        let name = self.deck.materials.get_index(material as usize).map_or("", |entry| entry.0);
        let place = show_point(&facts[..D]);
        (
            format!("cell {id} at {place} ({name}, density {density:.4e}, pressure {pressure:.4e})"),
            material as usize,
        )
    }

    /// A warning, if the cell that limits the step is crushed. A cell that has only been heated is not. Collective.
    pub fn crushed_cell(&self) -> Option<String> {
        let StepLimit { dt, limit: Limit::Sound(id) | Limit::VolumeChange(id) } = self.progress.stable?
        else {
            return None;
        };
        let mut thinning = [0.0];
        if let Some(cell) = self.piece.cells.find(id) {
            let initial =
                each!(j => Vector::from_slice(&self.piece.points[self.piece.corners[cell][j] as usize]));
            thinning[0] = thickness(&self.subdomain.cell(cell).corners()) / thickness::<D, N>(&initial);
        }
        self.world.combine(&mut thinning);
        (thinning[0] < CRUSHED).then(|| {
            format!(
                "at t = {:.6e} the time step has shrunk {:.0}-fold, to {dt:.3e}, because {} is crushed to {:.1e} of its \
                 thickness. The run may never reach its end. Try {}an earlier time.end, {STURDIER}; time.min_dt stops such a run",
                self.progress.time,
                self.progress.longest_dt / dt,
                self.describe_cell(id).0,
                thinning[0],
 self.remap_advice()
            )
        })
    }

    fn remap_advice(&self) -> &'static str {
        if self.remap.is_none() { "a line [remap] in the deck, " } else { "" }
    }

    fn cannot_go_on(&self, why: String, advice: &str) -> Error {
        let (time, step) = (self.progress.time, self.progress.step);
        Error::runtime(format!("the run cannot go on from t = {time:.6e}, step {step}: {why}. Try {advice}."))
    }

    pub(super) fn step_collapsed(&self, stable: StepLimit) -> Error {
        let (cause, cell) = match stable.limit {
            Limit::Sound(cell) => ("sound crosses", cell),
            Limit::VolumeChange(cell) => ("the flow crushes or tears", cell),
            _ => unreachable!("stability has two limits"),
        };
        let (dt, least, cell) = (stable.dt, self.least_dt(), self.describe_cell(cell).0);
        let why = format!(
            "the time step has collapsed to {dt:.3e}, below {least:.3e}, because {cause} {cell} so fast"
        );
        self.cannot_go_on(
            why,
            &format!("{}an earlier time.end, {STURDIER}; time.min_dt sets this limit", self.remap_advice()),
        )
    }

    pub(super) fn retries_ran_out(&self, cell: u64, fault: Fault, dt: f64, retries: u32) -> Error {
        let (cell, material) = self.describe_cell(cell);
        let admissible = self.deck.materials[material].eos.admissible_states();
        let (what, advice) = match fault {
            Fault::Volume => ("would get a negative volume".into(), STURDIER),
            Fault::Density => (format!("would get too dense: {admissible}"), STURDIER),
            Fault::Energy => (
                format!("would lose too much internal energy: {admissible}"),
                "a warmer initial state, a weaker energy sink, or a smaller scheme.beta",
            ),
            Fault::NotFinite => (
                "would get a value that is not finite".into(),
                "the formulas of the boundaries and sources at this time and place",
            ),
        };
        self.cannot_go_on(format!("after {retries} retries, at a step of {dt:.3e}, {cell} {what}"), advice)
    }
}
