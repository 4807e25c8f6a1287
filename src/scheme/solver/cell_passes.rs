//! The work on one block of cells, before and after its nodes are solved.

use super::storage::{Block, CellWindows, NodeRows, Scratch};
use super::tally::{Fault, Tally};
use super::{Fixed, Stage, StageKind};
use crate::deck::Limiter;
use crate::scheme::bounds::{self, Bounds};
use crate::scheme::element::{sum, to_gauss, weighted_sum};
use crate::scheme::geometry::{self, Quadrature};
use crate::scheme::nodal_solver::balance_entries;
use crate::scheme::residual::{self, Surface};
use crate::scheme::slopes::{self, Stencil};
use crate::scheme::sources::{self, GaussPoints};
use crate::scheme::state::{Conserved, Deviations, Mean};
use crate::scheme::time_step::Fastest;
use crate::scheme::{clip_and_scale, flux_limiter, positivity, subcell};
use crate::simd::{LANES, Lanes, Lanewise, Pack, Real, Simd, Vector, dispatch, each};

/// What the first cell pass reads of the nodes.
#[derive(Clone, Copy)]
pub struct NodeInputs<'a> {
    pub motion: &'a [NodeRows],
    pub bounds: [&'a [NodeRows]; 2],
}

/// One thread's work on its cells in one stage.
pub struct CellPass<'a, 'w, const D: usize, const N: usize> {
    pub fixed: &'a Fixed<D, N>,
    pub stage: Stage,
    pub cells: &'a mut CellWindows<'w, D, N>,
    pub tally: &'a mut Tally,
}

impl<const D: usize, const N: usize> CellPass<'_, '_, D, N> {
    /// Limits the cells, sets up their corners' balances, and adds the interior residual.
    #[inline(never)]
    pub fn prepare(&mut self, index: usize, nodes: NodeInputs, scratch: &mut Scratch<Lanes, D, N>) {
        dispatch!(self.fixed.instructions, simd => self.prepare_with(simd, index, nodes, scratch.packed_mut(simd)));
    }

    /// Adds the surface residual and renews the means. `moved` begins with node block `first`.
    #[inline(never)]
    pub fn update(&mut self, index: usize, moved: &[NodeRows], first: usize, scratch: &Scratch<Lanes, D, N>) {
        dispatch!(self.fixed.instructions, simd => self.update_with(simd, index, moved, first, scratch.packed(simd)));
    }

    /// Step 1 alone, for means that were set by other means. With `node_factors`, first limits the fluxes.
    #[inline(never)]
    pub fn settle(&mut self, index: usize, motion: &[NodeRows], node_factors: Option<&[f64]>) {
        dispatch!(self.fixed.instructions, simd => {
            let block = &self.fixed.blocks[index];
            if let Some(factors) = node_factors {
                let factors = each!(j => Pack::load(simd, &Lanes(each!(lane => factors[block.nodes[j][lane] as usize]))));
                let (fluxes, mass) = (&self.cells.fluxes[index].packed(simd).0, sum(block.gauss_masses.packed(simd)));
                for (mean, fluxes) in self.cells.next[index].packed_mut(simd).mean.fields_mut().iter_mut().zip(fluxes.fields()) {
                    *mean -= flux_limiter::rejected(fluxes, &factors) / mass;
                }
            }
            let [x, _] = block.motion(simd, motion, 0);
            self.renew_means(simd, index, &x, true);
        });
    }

    #[inline(always)]
    fn prepare_with<S: Simd>(
        &mut self,
        simd: S,
        index: usize,
        nodes: NodeInputs,
        scratch: &mut Scratch<Pack<S>, D, N>,
    ) {
        let (fixed, stage) = (self.fixed, self.stage);
        let (block, options, corners) = (&fixed.blocks[index], &fixed.options, &mut scratch.corners);
        let (start, next) =
            (self.cells.start[index].packed_mut(simd), self.cells.next[index].packed_mut(simd));
        let state = if stage.is_second() { &*next } else { &*start };
        let (masses, materials) = (block.gauss_masses.packed(simd), block.materials(simd, &fixed.materials));
        let (mean, inverse_mass) = (Mean::new(&state.mean, &materials), sum(masses).recip());
        scratch.inverse_masses = each!(q => masses[q].recip());

        let [x, _] = block.motion(simd, nodes.motion, 0);
        geometry::subfaces(&x, &mut corners.subfaces);
        let quadrature = Quadrature::new(&x);
        let bounds = Bounds::<_, D, N> {
            lower: each!(j => Pack::gather(simd, nodes.bounds[0].as_flattened(), &block.nodes[j], 0)),
            upper: each!(j => Pack::gather(simd, nodes.bounds[1].as_flattened(), &block.nodes[j], 0)),
        };

        // Steps 3 to 6.
        let theta = subcell::sensor(&mean, &bounds.pressure());
        let mut deviations = match options.limiter {
            Limiter::PerField => {
                let centre = Vector(each!(a => weighted_sum(masses, &quadrature.offsets[a]) * inverse_mass));
                let areas = each!(j => Vector::sum(&corners.subfaces[j]));
                let stencil =
                    Stencil::new(&areas, mean.density * inverse_mass, each!(j => x[j] - x[0] - centre));
                slopes::limit(&state.deviations, &mean, &stencil, &bounds, options.beta)
            }
            Limiter::ClipAndScale => {
                let unlimited = clip_and_scale::unlimited(&state.deviations, masses, inverse_mass);
                clip_and_scale::limit(unlimited, mean.nu, &bounds.nu(), masses, options.beta)
            }
            Limiter::None => clip_and_scale::unlimited(&state.deviations, masses, inverse_mass),
            Limiter::Flat => Deviations::filled([theta.zero(); N]),
        };
        positivity::enforce(&mut deviations, &mean);

        // The corner states, with e = τ − |u|²/2 written so that nothing large cancels.
        corners.velocity = each!(j => mean.u + deviations.velocity(j));
        let energies = each!(j => {
            let du = deviations.velocity(j);
            mean.e + (deviations.tau[j] - du.mul_add(theta.constant(0.5), mean.u).dot(du))
        });
        corners.pressure = materials.pressures(&each!(j => mean.nu + deviations.nu[j]), &energies);
        for field in deviations.fields_mut() {
            *field = to_gauss(*field);
        }

        // The interior part of step 8.
        let (mut rates, volumes) = residual::interior(corners, &deviations.u, &quadrature);
        if sources::any(&fixed.source) {
            let positions = each!(q => x[0] + quadrature.offset(q));
            let points = GaussPoints {
                positions,
                velocities: each!(q => mean.u + deviations.velocity(q)),
                masses,
                volumes: &volumes,
            };
            scratch.sources = sources::add(simd, &fixed.source, stage.time, &points, &mut rates);
        }
        for (field, limited) in deviations.fields().iter().enumerate() {
            let rates = &rates.fields()[field];
            let euler: [_; N] =
                each!(q => rates[q].mul_add(scratch.inverse_masses[q] * stage.dt, limited[q]));
            let at_start = &mut start.deviations.fields_mut()[field];
            next.deviations.fields_mut()[field] =
                if stage.is_second() { each!(q => (at_start[q] + euler[q]) * 0.5) } else { euler };
            if stage.kind == StageKind::First {
                *at_start = *limited;
            }
        }

        // The corners' part of step 7.
        let geometric_nu = each!(q => volumes[q] * scratch.inverse_masses[q]);
        corners.subcell_pressure =
            subcell::pressures(&mean, theta * options.subcell_pressure, &deviations.nu, &geometric_nu);
        let mut impedance = theta.zero();
        for j in 0..N {
            let (balance, corner_impedance) =
                corners.balance(j, options.solver, &mean, bounds.mean_velocity(j));
            let entries = balance.entries();
            Pack::store_rows(each!(k => entries[k]), &mut scratch.balance_rows[j]);
            if balance_entries(D) > LANES {
                scratch.balance_ninths[j] = entries[LANES].lanes();
            }
            impedance += corner_impedance;
        }
        if stage.kind != StageKind::First {
            offer(&mut self.tally.sound, impedance * inverse_mass, block);
        }
    }

    #[inline(always)]
    fn update_with<S: Simd>(
        &mut self,
        simd: S,
        index: usize,
        moved: &[NodeRows],
        first: usize,
        scratch: &Scratch<Pack<S>, D, N>,
    ) {
        let (fixed, stage, block) = (self.fixed, self.stage, &self.fixed.blocks[index]);
        let (start, next) = (self.cells.start[index].packed(simd), self.cells.next[index].packed_mut(simd));
        let [x, node_velocity] = block.motion(simd, moved, first);
        let surface = Surface::new(&scratch.corners, &node_velocity, fixed.options.solver);
        let (mass, inflow) = (sum(block.gauss_masses.packed(simd)), &surface.inflow);
        let before = if stage.is_second() { next.mean } else { start.mean };

        let weights: [_; N] =
            each!(q => scratch.inverse_masses[q] * (if stage.is_second() { 0.5 } else { 1.0 } * stage.dt));
        let dt_over_mass = mass.constant(stage.dt) / mass;
        for field in 0..Conserved::<f64, D>::FIELDS {
            let (rates, deviations) = (surface.rates(field), &mut next.deviations.fields_mut()[field]);
            *deviations = each!(q => rates[q].mul_add(weights[q], deviations[q]));
            let gain = sum(&inflow.fields()[field]) + scratch.sources.fields()[field];
            let euler = gain.mul_add(dt_over_mass, before.fields()[field]);
            next.mean.fields_mut()[field] =
                if stage.is_second() { (start.mean.fields()[field] + euler) * 0.5 } else { euler };
        }

        if sources::any(&fixed.source) {
            let impulse: [Lanes; D] = each!(a => (scratch.sources.u[a] * (0.5 * stage.dt)).lanes());
            let work = (scratch.sources.tau * (0.5 * stage.dt)).lanes();
            for lane in 0..block.filled {
                self.tally.from_sources.add(&impulse.map(|component| component[lane]), work[lane]);
            }
        }
        if stage.kind != StageKind::First {
            offer(&mut self.tally.volume_change, sum(&inflow.nu).abs() / (before.nu * mass), block);
        }
        self.record_fluxes(simd, index, inflow, before.nu * mass);
        if !(stage.is_second() && stage.limits_fluxes) {
            self.renew_means(simd, index, &x, stage.is_second());
        }
    }

    /// Notes whether the flux limiter would act, or in a limited step keeps what it needs.
    #[inline(always)]
    fn record_fluxes<S: Simd>(
        &mut self,
        simd: S,
        index: usize,
        inflow: &Conserved<[Pack<S>; N], D>,
        volume: Pack<S>,
    ) {
        let (stage, first_fluxes) = (self.stage, self.cells.volume_fluxes[index].packed_mut(simd));
        if stage.limits_fluxes {
            for (kept, now) in
                self.cells.fluxes[index].packed_mut(simd).0.fields_mut().iter_mut().zip(inflow.fields())
            {
                *kept =
                    if stage.is_second() { each!(j => (now[j] - kept[j]) * (0.5 * stage.dt)) } else { *now };
            }
        }
        if !stage.is_second() {
            *first_fluxes = inflow.nu;
            return;
        }
        let antidiffusive = each!(j => (inflow.nu[j] - first_fluxes[j]) * (0.5 * stage.dt));
        let factors: [_; N] = flux_limiter::corner_factors(&antidiffusive, volume);
        if stage.limits_fluxes {
            *first_fluxes = factors;
        }
        let mut least = volume.one();
        for factor in factors {
            least = least.min(factor);
        }
        if Pack::<S>::any(least.less(least.one())) {
            let filled = self.fixed.blocks[index].filled;
            self.tally.overdrawn_cells +=
                least.lanes().0[..filled].iter().filter(|&&factor| factor < 1.0).count() as u64;
        }
    }

    /// Step 1, the geometric conservation law: ν̄ = V/m. Then publishes and checks the means.
    #[inline(always)]
    fn renew_means<S: Simd>(&mut self, simd: S, index: usize, x: &[Vector<Pack<S>, D>; N], at_end: bool) {
        let (block, mean) = (&self.fixed.blocks[index], &mut self.cells.next[index].packed_mut(simd).mean);
        let mass = sum(block.gauss_masses.packed(simd));
        mean.nu = geometry::volume(x) / mass;
        let eos = block.materials(simd, &self.fixed.materials).response(mean.nu, mean.internal_energy());
        Pack::store_rows(
            bounds::cell_row(mean.nu, Vector(mean.u), eos.pressure),
            &mut self.cells.means[index],
        );

        if Pack::<S>::any(!eos.admissible()) {
            let margins = [mean.nu.lanes(), eos.volume_margin.lanes(), eos.energy_margin.lanes()];
            report_faults(
                self.tally,
                at_end,
                &block.ids,
                margins,
                Pack::select(eos.admissible(), mass, mass.zero()).lanes(),
            );
        }
        if at_end {
            let (momentum, energy): ([Lanes; D], _) =
                (each!(a => (mean.u[a] * mass).lanes()), (mean.tau * mass).lanes());
            for lane in 0..block.filled {
                self.tally.totals.add(&each_lane(&momentum, lane), energy[lane]);
            }
            let candidates =
                [mean.nu, -mean.nu, eos.pressure, -eos.pressure, -Vector(mean.u).dot(Vector(mean.u))];
            for (least, candidate) in self.tally.least.iter_mut().zip(candidates) {
                if Pack::<S>::any(candidate.less(mass.constant(*least))) {
                    *least = candidate.lanes().0.into_iter().fold(*least, f64::min);
                }
            }
        }
    }
}

#[inline(always)]
fn each_lane<const D: usize>(vector: &[Lanes; D], lane: usize) -> [f64; D] {
    each!(a => vector[a][lane])
}

#[inline(always)]
fn offer<S: Simd, const N: usize>(fastest: &mut Fastest, rates: Pack<S>, block: &Block<N>) {
    if Pack::<S>::any(!rates.less(rates.constant(fastest.rate()))) {
        for (rate, cell) in rates.lanes().0.into_iter().zip(block.ids) {
            fastest.offer(rate, cell);
        }
    }
}

/// `sound` is zero in the lanes that failed.
#[cold]
fn report_faults(tally: &mut Tally, at_end: bool, ids: &[u64; LANES], margins: [Lanes; 3], sound: Lanes) {
    for lane in (0..LANES).filter(|&lane| sound[lane] == 0.0) {
        let exceeded =
            margins.iter().zip([Fault::Volume, Fault::Density, Fault::Energy]).find(|(m, _)| m[lane] <= 0.0);
        tally.fail(at_end, ids[lane], exceeded.map_or(Fault::NotFinite, |(_, fault)| fault));
    }
}
