//! Step 4, first part: bound the slopes of p and u together, as the sound waves p ± z u·n.
//!
//! Bounded apart, p and u can each keep their bounds while a wave overshoots, and the shock then rings. Pressures
//! are divided by z = ρ̄c̄ here, so that all quantities are speeds. Nothing depends on the coordinate axes.

use super::constants::{
    COLLAPSED_SHEAR_SLACK, COLLAPSED_SLACK, CROSS_SHARE, EXTREMUM_SHARE, NEGLIGIBLE_DEVIATION,
    THIRD_AXIS_SHARE,
};
use super::element::sum;
use super::frame::Frame;
use crate::simd::{Real, Vector, each};

/// A change of p/z and u.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Change<R, const D: usize> {
    pub p: R,
    pub u: Vector<R, D>,
}

impl<R: Real, const D: usize> Change<R, D> {
    #[inline(always)]
    fn mul_add(self, factor: R, addend: Self) -> Self {
        Self { p: self.p.mul_add(factor, addend.p), u: self.u.mul_add(factor, addend.u) }
    }

    #[inline(always)]
    fn scaled(self, factor: R) -> Self {
        Self { p: self.p * factor, u: self.u * factor }
    }

    #[inline(always)]
    fn dot(self, other: Self) -> R {
        self.p.mul_add(other.p, self.u.dot(other.u))
    }

    /// At a point of the cell, from the changes along its axes.
    #[inline(always)]
    fn at(changes: &[Self; D], eta: Vector<R, D>) -> Self {
        let mut total = changes[0].scaled(eta[0]);
        for d in 1..D {
            total = changes[d].mul_add(eta[d], total);
        }
        total
    }
}

/// What a cell's waves are held against.
pub struct Surroundings<'a, R, const D: usize, const N: usize> {
    /// ũ − ū and p̃ − p̄ at each corner.
    pub slips: &'a [Vector<R, D>; N],
    pub rises: &'a [R; N],
    pub inverse_impedance: R,
    pub sound_speed: R,
    pub theta: R,
    /// It scales all bounds about the mean.
    pub beta: R,
}

/// min(1, room/need), for any need from zero up.
#[inline(always)]
pub fn factor<R: Real>(room: R, need: R) -> R {
    (room / need.max(need.constant(f64::MIN_POSITIVE))).min(need.one())
}

/// For a box: each axis by itself. In a plane wave along the mesh this is the monotonised central bound.
///
/// `speeds` are the lengths of the changes of u, and `weights` those of p/z in a fluid at rest under gravity.
#[inline(always)]
pub fn along_axes<R: Real, const D: usize, const N: usize>(
    changes: &[Change<R, D>; D],
    speeds: Vector<R, D>,
    weights: Vector<R, D>,
    frame: &Frame<R, D, N>,
    around: &Surroundings<R, D, N>,
) -> [Change<R, D>; D] {
    let Surroundings { theta, beta, .. } = *around;
    let (zero, smooth) = (theta.zero(), theta.one() - theta);
    let cross_share = theta * CROSS_SHARE + smooth;
    let at_middle = Change::at(changes, frame.middle).scaled(theta.constant(2.0));
    let inverse_lengths =
        Vector::<R, D>(each!(d => frame.gradients[d].dot(frame.gradients[d]))).inverse_roots();
    each!(d => {
        // The average on a face lies halfway to the neighbour's mean, so twice the change to it is the room there.
        let faces: [Change<R, D>; 2] = each!(side => {
            let (mut u, mut p) = (Vector::filled(zero), zero);
            for j in 0..N {
                if j >> d & 1 == side {
                    (u, p) = (u + around.slips[j], p + around.rises[j]);
                }
            }
            let sign = [-1.0, 1.0][side];
            let sum = Change { p: p * around.inverse_impedance, u };
            sum.mul_add(theta.constant(sign * 4.0 / N as f64), at_middle.scaled(theta.constant(-sign)))
        });
        let (second, third) = (speeds[(d + 1) % D], speeds[(d + 2) % D]);
        let across = if D == 2 { second } else { second.max(third) - second.min(third) * THIRD_AXIS_SHARE };
        let free = across.mul_add(cross_share, around.sound_speed * NEGLIGIBLE_DEVIATION);

        let n = frame.gradients[d] * inverse_lengths[d];
        let normal = [changes[d].u.dot(n), faces[0].u.dot(n), faces[1].u.dot(n)];
        let waves: [R; 2] = each!(way => {
            let sign = theta.constant([1.0, -1.0][way]);
            let wave = normal[0].mul_add(sign, changes[d].p);
            let (behind, ahead) = (normal[1].mul_add(sign, faces[0].p), normal[2].mul_add(sign, faces[1].p));
            let slack = (behind - ahead).abs().mul_add(smooth * EXTREMUM_SHARE, free + weights[d]);
            let (least, most) = (behind.max(ahead).min(zero) - slack, behind.min(ahead).max(zero) + slack);
            wave.min(most * beta).max(least * beta)
        });

        let shear = n.mul_add(-normal[0], changes[d].u);
        let (square, towards) = (shear.dot(shear), faces[0].u.dot(shear).min(faces[1].u.dot(shear)).max(zero));
        let kept = factor(square.sqrt().mul_add(free, towards) * beta, square);
        Change { p: (waves[0] + waves[1]) * 0.5, u: shear.mul_add(kept, n * ((waves[0] - waves[1]) * 0.5)) }
    })
}

/// For a collapsed cell, whose axes mean nothing: one factor, with which each corner goes no further in its own
/// direction than twice its node's average does. `weight` is the size of the change of p/z under gravity.
#[inline(always)]
pub fn at_nodes<R: Real, const D: usize, const N: usize>(
    changes: &[Change<R, D>; D],
    weight: R,
    convergence: R,
    eta: &[Vector<R, D>; N],
    around: &Surroundings<R, D, N>,
) -> [Change<R, D>; D] {
    let Surroundings { theta, beta, .. } = *around;
    let corners: [_; N] = each!(j => Change::at(changes, eta[j]));
    let needs: [R; N] = each!(j => corners[j].dot(corners[j]));
    let share = (convergence - 1.0) * (convergence - 1.0) * COLLAPSED_SHEAR_SLACK + COLLAPSED_SLACK;
    let free = around.sound_speed.mul_add(theta.constant(NEGLIGIBLE_DEVIATION), weight);
    let (slack, mut kept) = ((sum(&needs) * (1.0 / N as f64)).mul_add(share, free * free), theta.one());
    for j in 0..N {
        let node = Change { p: around.rises[j] * around.inverse_impedance, u: around.slips[j] };
        kept = kept.min(factor((corners[j].dot(node).max(theta.zero()) * 2.0 + slack) * beta, needs[j]));
    }
    each!(d => changes[d].scaled(kept))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scheme::samples::*;

    in_2d_and_3d!(in_a_plane_shock_neither_wave_passes_the_neighbours);

    fn in_a_plane_shock_neither_wave_passes_the_neighbours<const D: usize, const N: usize>(random: &mut Rng) {
        let frame = Frame::new(&cell::<D, N>(random, 0.0), &[1.0 / N as f64; N]);
        let mut along_x = || Change::<f64, D> {
            p: signed(random),
            u: Vector(each!(a => if a == 0 { signed(random) } else { 0.0 })),
        };
        let (own, neighbours) = (along_x(), [along_x(), along_x()]);
        let (slips, rises) = (each!(j => neighbours[j & 1].u * 0.5), each!(j => neighbours[j & 1].p * 0.5));
        let around = Surroundings {
            slips: &slips,
            rises: &rises,
            inverse_impedance: 1.0,
            sound_speed: 1.0,
            theta: 1.0,
            beta: 1.0,
        };
        let changes = each!(d => own.scaled(f64::from(d == 0)));
        let limited = along_axes(
            &changes,
            Vector(changes.map(|change| change.u.length())),
            Vector::ZERO,
            &frame,
            &around,
        )[0];
        for sign in [1.0, -1.0] {
            let wave = |change: Change<f64, D>| change.p + sign * change.u[0];
            for (on_face, neighbour) in
                [(-wave(limited), wave(neighbours[0])), (wave(limited), wave(neighbours[1]))]
            {
                assert!((neighbour.min(0.0) - 1e-9..neighbour.max(0.0) + 1e-9).contains(&on_face));
            }
        }
    }
}
