//! One stage of a cell that is a mean and a slope for each field: the default scheme.
//!
//! `REVOLVED` makes the cell a ring, as `axisymmetry` describes.

use super::axisymmetry::{Hoop, Ring, girths};
use super::cell::{Cell, Nodes, Pending, Rules, Solved, SolvedNodes, Workspace};
use super::fields::{Conserved, Linear, Record};
use super::frame::{Frame, at_gauss_points, moments};
use super::geometry::{self, Quadrature};
use super::heat::Heat;
use super::linear_residual::{self, SurfaceMoments};
use super::means::{self, Mean};
use super::nodal_solver::{Terms, for_solver};
use super::runge_kutta::Registers;
use super::sensor::{self, Shock};
use super::slopes::SlopeLimiter;
use super::{positivity, sources, subcell};
use crate::deck::Limiter;
use crate::simd::{Real, each};

/// Steps 2 to 9, once step 1 has bounded the nodes. Returns Σ z a/m, which limits the time step.
#[inline(always)]
pub fn before_nodes<R: Real, const D: usize, const N: usize, const REVOLVED: bool>(
    rules: Rules,
    cell: &Cell<R, D, N>,
    state: Registers<Linear<R, D>>,
    nodes: &mut impl Nodes<R, D>,
    work: &mut Workspace<R, D, N>,
    pending: &mut Pending<R, D, N>,
) -> R {
    let (Rules { options, stage, .. }, Pending { corners, eta, middle, sources: from_sources, heat, ring }) =
        (rules, pending);
    let (stored, inertia) = (stage.input(&state), cell.inertia);
    let mean = Mean::new(&stored.mean, &cell.materials);

    // Step 2: the geometry.
    for j in 0..N {
        work.x[j] = nodes.position(j);
    }
    geometry::measure_subfaces(&work.x, &mut corners.subfaces, &mut work.inverse_sizes);
    if REVOLVED {
        *ring = Ring::new(&work.x);
    }
    let ring = REVOLVED.then_some(*ring);
    let girth = ring.map(|ring| ring.girth);
    let frame = Frame::new(&work.x, &inertia.shares);
    for j in 0..N {
        eta[j] = frame.eta(work.x[j]);
    }
    *middle = frame.middle;

    // Step 3: the sensor.
    for j in 0..N {
        let bounds = nodes.bounds(j);
        (work.nu_spans[j], work.pressure_spans[j]) = (bounds.nu, bounds.pressure);
        (work.slips[j], work.rises[j]) =
            (bounds.mean_velocity - mean.u, bounds.mean_pressure - mean.eos.pressure);
    }
    let theta = sensor::theta(&mean, &work.pressure_spans);
    let shock = Shock::new(theta, &mean, &corners.subfaces, &work.inverse_sizes, &work.slips);

    // Step 4: the limiter.
    let beta = if options.limiter == Limiter::Flat { 0.0 } else { options.beta };
    let gravity = sources::gravity(rules, frame.centre);
    let limiter = SlopeLimiter {
        mean: &mean,
        frame: &frame,
        inertia,
        eta,
        subfaces: &corners.subfaces,
        nodes: work,
        shock,
        gravity,
        beta,
    };
    let mut slopes = limiter.limit(&stored.slopes);

    // Step 5: the corners' states.
    let scaling = positivity::set_corner_states(
        corners,
        &mean,
        &cell.materials,
        #[inline(always)]
        |j| slopes.at(eta[j]),
    );
    if let Some(factor) = scaling {
        for slope in slopes.fields_mut() {
            *slope = *slope * factor;
        }
    }

    // Step 6: the subcell pressure.
    let strength = theta * options.subcell_pressure;
    corners.subcell_pressure = each!(_ => strength.zero());
    if R::any(strength.is_positive()) {
        let volumes = Quadrature::new(&work.x).volumes();
        corners.subcell_pressure =
            subcell::pressures(&mean, strength, &corners.pressure, &volumes, cell.inverse_volume_shares);
    }

    // Step 7: the interior residual.
    let mut rates = linear_residual::interior(&slopes, &mean, &corners.pressure, &frame, inertia);

    // Step 8: the sources.
    if sources::any(rules.source) {
        let velocities = each!(a => at_gauss_points(eta, slopes.u[a]));
        let gains = sources::gains(rules, &inertia.gauss_masses(), girth, &work.x, mean.u, &velocities);
        *from_sources = sources::total(&gains);
        for (rate, gains) in rates.fields_mut().iter_mut().zip(gains.fields()) {
            *rate += inertia.slope(moments(eta, *gains));
        }
    }
    for field in 0..Conserved::<R, D>::FIELDS {
        let (start, next) =
            (&mut state.start.slopes.fields_mut()[field].0, &mut state.next.slopes.fields_mut()[field].0);
        stage.advance_modes(Registers { start, next }, slopes.fields()[field], rates.fields()[field]);
    }

    // Step 9: the corners' balances.
    *heat = Heat::of::<D, N>(&shock, &mean, girth);
    let mut impedance = theta.zero();
    for_solver!(options.solver, solver => for j in 0..N {
        let (balance, at_corner) = corners.balance(j, solver, &mean, work.slips[j], work.inverse_sizes[j], girths(ring, j));
        nodes.add(j, &Terms { balance, heat: *heat });
        impedance += at_corner;
    });
    impedance / inertia.mass
}

/// Steps 12 and 13, once steps 10 and 11 have solved the nodes.
#[inline(always)]
pub fn after_nodes<R: Real, const D: usize, const N: usize, const REVOLVED: bool>(
    rules: Rules,
    cell: &Cell<R, D, N>,
    state: Registers<Linear<R, D>>,
    nodes: &impl SolvedNodes<R, D>,
    work: &mut Workspace<R, D, N>,
    pending: &Pending<R, D, N>,
) {
    let (Rules { options, stage, .. }, inertia) = (rules, cell.inertia);

    // Step 12: the surface residual.
    let (ring, mut hoop) = (REVOLVED.then_some(pending.ring), Hoop::new(pending.sources.nu.zero()));
    let (mut gain, mut surface) = (pending.sources, SurfaceMoments::new(pending.middle));
    for_solver!(options.solver, solver => for j in 0..N {
        let Solved { motion: node, bath } = nodes.solved(j);
        let fluxes = pending.corners.fluxes(j, node.u, solver, girths(ring, j));
        if let Some(girths) = girths(ring, j) {
            hoop.add_corner(&pending.corners.subfaces[j], girths, pending.corners.pressure[j], &fluxes.jumps);
        }
        (work.x[j], work.u_star[j], work.volume_fluxes[j]) = (node.x, node.u, fluxes.inflow.nu);
        gain.add_momentum_and_energy(&fluxes.inflow);
        gain.tau += pending.heat.gain(bath);
        surface.add_corner(j, pending.eta[j], &fluxes.jumps);
    });
    let weight =
        if REVOLVED { pending.ring.girth * stage.weight() } else { inertia.mass.constant(stage.weight()) };
    for (field, slope) in state.next.slopes.fields_mut().iter_mut().enumerate() {
        *slope = inertia.slope(surface.of(field)).mul_add(weight, *slope);
    }

    // Step 13: the means.
    if REVOLVED {
        gain.u[0] += hoop.force();
    }
    means::advance(
        stage,
        Registers { start: &mut state.start.mean, next: &mut state.next.mean },
        &gain,
        inertia.mass,
    );
    state.next.mean.nu = means::specific_volume(&work.x, inertia.mass, REVOLVED);
}
