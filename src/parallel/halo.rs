//! The exchange of values that belong to shared nodes, between neighbours only.

use super::World;
use super::messages::Requests;
use super::redistribution::by_block;
use bytemuck::Pod;
use hugoniot_partition::{Link, find_sharers};

/// The `(index into nodes, other rank)` pairs of this rank, sorted. `nodes` holds global ids, ascending.
pub fn find_shared_nodes(world: &World, nodes: &[u64], total: u64) -> Vec<(u32, usize)> {
    if world.ranks() == 1 {
        return Vec::new();
    }
    let claims = world.deliver(&by_block(nodes, total, world.ranks()));
    let answers = world.deliver(&find_sharers(&claims));
    let local = |node: u64| nodes.partition_point(|&other| other < node) as u32;
    let mut shared: Vec<_> = answers
        .iter()
        .flat_map(|answer| &answer.1)
        .map(|&[node, rank]| (local(node), rank as usize))
        .collect();
    shared.sort_unstable();
    shared
}

/// Sends a fixed number of values for each of a fixed list of items. The items that arrive are the ghosts.
pub struct Halo {
    /// Stands before the buffers, so that it is dropped, and waits, while they still exist.
    requests: Requests,
    links: Vec<Link>,
    /// Each sender, with its number of ghosts.
    senders: Vec<(usize, usize)>,
    width: usize,
    tag: i32,
    outgoing: Vec<f64>,
    incoming: Vec<f64>,
}

impl Halo {
    /// Also returns each ghost's description. Halos that are under way at once need different positive tags.
    pub fn new<T: Pod>(
        world: &World,
        links: Vec<Link>,
        widest: usize,
        tag: i32,
        describe: impl Fn(u32) -> T,
    ) -> (Self, Vec<T>) {
        let parcels: Vec<_> = links
            .iter()
            .map(|link| (link.rank, link.items.iter().map(|&item| describe(item)).collect()))
            .collect();
        let received = world.deliver(&parcels);
        let senders = received.iter().map(|(rank, ghosts)| (*rank, ghosts.len())).collect();
        let ghosts: Vec<T> = received.into_iter().flat_map(|(_, ghosts)| ghosts).collect();
        let outgoing = vec![0.0; widest * links.iter().map(|link| link.items.len()).sum::<usize>()];
        let incoming = vec![0.0; widest * ghosts.len()];
        (
            Self { requests: Requests::default(), links, senders, width: widest, tag, outgoing, incoming },
            ghosts,
        )
    }

    /// How many ranks this one sends to, and how many items in all.
    pub fn size(&self) -> (usize, usize) {
        (self.links.len(), self.links.iter().map(|link| link.items.len()).sum())
    }

    /// Sends the `width` values that `pack` writes for each item, without waiting.
    #[inline(always)]
    pub fn start(&mut self, world: &World, width: usize, pack: impl Fn(u32, &mut [f64])) {
        self.requests.wait();
        self.width = width;
        let (mut incoming, mut outgoing) = (&mut self.incoming[..], &mut self.outgoing[..]);
        for &(rank, ghosts) in &self.senders {
            let message = incoming.split_off_mut(..ghosts * width).expect("no wider than the widest");
            // SAFETY: the buffers are private, never resized, and touched only after a wait.
            unsafe { self.requests.receive(world, rank, self.tag, message) };
        }
        for link in &self.links {
            let message =
                outgoing.split_off_mut(..link.items.len() * width).expect("no wider than the widest");
            link.items
                .iter()
                .zip(message.chunks_exact_mut(width))
                .for_each(|(&item, values)| pack(item, values));
            // SAFETY: as above.
            unsafe { self.requests.send(world, link.rank, self.tag, message) };
        }
    }

    /// Waits, then hands `unpack` each ghost's number and values.
    #[inline(always)]
    pub fn finish(&mut self, mut unpack: impl FnMut(usize, &[f64])) {
        self.requests.wait();
        let ghosts = self.senders.iter().map(|sender| sender.1).sum();
        for (ghost, values) in self.incoming.chunks_exact(self.width).take(ghosts).enumerate() {
            unpack(ghost, values);
        }
    }
}
