//! Carrying the solver's messages between ranks.

use super::{Phase, Simulation};
use crate::parallel::Halo;
use crate::scheme::solver::{Message, Tally};

pub struct Halos {
    pub corners: Halo,
    pub subfaces: Halo,
}

impl Halos {
    fn carrying(&mut self, message: Message) -> &mut Halo {
        if message == Message::Subfaces { &mut self.subfaces } else { &mut self.corners }
    }
}

impl<const D: usize, const N: usize> Simulation<'_, D, N> {
    #[inline(always)]
    pub(super) fn send(&mut self, message: Message) {
        let (phase, solver) = (self.timers.switch_to(Phase::Halo), &self.solver);
        self.halos
            .carrying(message)
            .start(self.world, message.width(D), |item, values| solver.pack(message, item, values));
        self.timers.switch_to(phase);
    }

    #[inline(always)]
    pub(super) fn receive(&mut self, message: Message) {
        let (phase, solver) = (self.timers.switch_to(Phase::Halo), &mut self.solver);
        self.halos.carrying(message).finish(|ghost, values| solver.unpack(message, ghost, values));
        self.timers.switch_to(phase);
    }

    pub(super) fn reduce(&mut self, tally: &Tally) -> Tally {
        let phase = self.timers.switch_to(Phase::Reductions);
        let merged = self.world.reduce(tally, Tally::merge);
        self.timers.switch_to(phase);
        merged
    }

    /// How many neighbours this rank has, and how many corners it sends them.
    pub fn halo_size(&self) -> (usize, usize) {
        self.halos.corners.size()
    }
}
