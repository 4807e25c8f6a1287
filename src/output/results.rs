//! Keeping a run's files up to date, and consistent with its checkpoint.

use super::checkpoint::{self, Frame, Record};
use super::fields::{Fields, FileOrder, arrays};
use super::folder::{self, Claim, FIELDS, SUBCELLS, frame_name};
use super::gauges::Gauges;
use super::indexes::{self, Series};
use super::subcells::Subcells;
use super::table::Table;
use super::vtkhdf::{self, Sizes};
use crate::hdf::WriteCounts;
use crate::stepping::Simulation;
use crate::system::error::Result;
use crate::system::files;
use std::path::{Path, PathBuf};

const HISTORY_HEADER: &str = "step,time,dt,mass,momentum_x,momentum_y,momentum_z,energy,boundary_work,source_work,\
                              min_density,max_density,min_pressure,max_pressure,max_speed";

/// Every method is collective, except that `record` sends nothing.
pub struct Results {
    pub folder: PathBuf,
    pub counts: WriteCounts,
    pub mesh_hash: u64,
    sizing_ranks: usize,
    order: FileOrder,
    sizes: Sizes,
    frames: Vec<Frame>,
    /// On the root, the frames' files that exist: those of fields, and those of subcells.
    listed: [Vec<(String, f64)>; 2],
    gauges: Gauges,
    history_table: Option<Table>,
    gauge_table: Option<Table>,
    /// The step of the sound checkpoint that is in the folder.
    saved_step: Option<u64>,
}

impl Results {
    /// Writes nothing yet.
    pub fn new<const D: usize, const N: usize>(
        simulation: &Simulation<D, N>,
        folder: &Path,
        sizing_ranks: usize,
    ) -> Self {
        let order = FileOrder::new(simulation);
        Self {
            folder: folder.into(),
            counts: WriteCounts::default(),
            mesh_hash: simulation.world.sum(simulation.piece.hash()),
            sizing_ranks,
            sizes: Fields { simulation, order: &order }.sizes(),
            order,
            frames: Vec::new(),
            listed: Default::default(),
            gauges: Gauges::new(simulation),
            history_table: None,
            gauge_table: None,
            saved_step: None,
        }
    }

    /// Takes up a checkpoint. `replan` is that of [`Simulation::resume`].
    pub fn restore<const D: usize, const N: usize>(
        &mut self,
        simulation: &mut Simulation<D, N>,
        path: &Path,
        record: Record,
        replan: bool,
    ) -> Result<()> {
        checkpoint::load(simulation, &self.order, path)?;
        self.saved_step = (path == self.folder.join(folder::CHECKPOINT)).then_some(record.progress.step);
        self.frames = record.frames;
        simulation.tracers.restore(&simulation.piece, &record.gauges);
        simulation.resume(record.progress, replan);
        Ok(())
    }

    /// Makes the folder match the state: empty, or as it was at the checkpoint if the run `continues` in it.
    pub fn open<const D: usize, const N: usize>(
        &mut self,
        simulation: &Simulation<D, N>,
        claim: Option<&Claim>,
        continues: bool,
    ) -> Result<()> {
        let last_step = continues.then_some(simulation.progress.step);
        simulation.world.agree(claim.map_or(Ok(()), |claim| {
            if continues {
                for (listed, series) in self.listed.iter_mut().zip([FIELDS, SUBCELLS]) {
                    let named = self
                        .frames
                        .iter()
                        .enumerate()
                        .map(|(number, frame)| (frame_name(series, number), frame.time));
                    listed.extend(named.filter(|(name, _)| self.folder.join(name).exists()));
                }
                self.write_indexes(simulation)?;
                claim.clear_after(self.frames.len())?;
            } else {
                claim.clear()?;
            }
            files::replace(&self.folder.join(folder::DECK), simulation.deck.text())?;
            self.history_table =
                Some(Table::open(self.folder.join(folder::HISTORY), HISTORY_HEADER, last_step)?);
            if !simulation.deck.gauges.is_empty() {
                self.gauge_table =
                    Some(Table::open(self.folder.join(folder::GAUGES), &self.gauges.header(), last_step)?);
            }
            Ok(())
        }))?;
        if !continues {
            self.record(simulation, 0.0);
        }
        Ok(())
    }

    /// Notes the history and the gauges after a step of `dt`.
    pub fn record<const D: usize, const N: usize>(&mut self, simulation: &Simulation<D, N>, dt: f64) {
        self.gauges.read(simulation);
        if let Some(table) = &mut self.history_table {
            let progress = &simulation.progress;
            let ([x, y, z], [a, b, c, d, e]) = (progress.current.momentum, progress.extremes);
            let [energy, boundaries, sources] =
                [progress.current, progress.from_boundaries, progress.from_sources].map(|t| t.energy);
            table.push(
                progress.step,
                progress.time,
                None,
                &[dt, progress.mass, x, y, z, energy, boundaries, sources, a, b, c, d, e],
            );
        }
    }

    pub fn flush_tables<const D: usize, const N: usize>(
        &mut self,
        simulation: &Simulation<D, N>,
        sync: bool,
    ) -> Result<()> {
        self.gauges.drain_into(simulation.world, self.gauge_table.as_mut());
        let tables = [&mut self.history_table, &mut self.gauge_table];
        simulation.world.agree(tables.into_iter().flatten().try_for_each(|table| table.flush(sync)))
    }

    /// Writes the state as the next frame, unless it is the last one already.
    pub fn write_frame<const D: usize, const N: usize>(
        &mut self,
        simulation: &mut Simulation<D, N>,
    ) -> Result<()> {
        let frame = Frame { step: simulation.progress.step, time: simulation.progress.time };
        if self.frames.last().is_some_and(|last| last.step == frame.step) {
            return Ok(());
        }
        let subcells = simulation.deck.output.subcells;
        if subcells {
            simulation.probe();
        }
        let (world, fields) = (simulation.world, Fields { simulation, order: &self.order });
        let mut write = |index: usize, series: &str, sizes: Sizes, blocks: &dyn vtkhdf::Blocks| {
            let name = frame_name(series, self.frames.len());
            vtkhdf::write(world, &self.folder.join(&name), &mut self.counts, frame.time, sizes, blocks)?;
            self.listed[index].extend(world.is_root().then_some((name, frame.time)));
            Ok(())
        };
        write(0, FIELDS, self.sizes, &fields)?;
        if subcells {
            write(1, SUBCELLS, Subcells::<D, N>::sizes(self.sizes.cells), &Subcells(fields))?;
        }
        self.frames.push(frame);
        world.on_root(|| self.write_indexes(simulation))?;
        self.flush_tables(simulation, false)
    }

    fn write_indexes<const D: usize, const N: usize>(&self, simulation: &Simulation<D, N>) -> Result<()> {
        let (title, arrays) = (&simulation.deck.title, &arrays(simulation));
        let series = [(FIELDS, self.sizes), (SUBCELLS, Subcells::<D, N>::sizes(self.sizes.cells))];
        series.into_iter().zip(&self.listed).try_for_each(|((name, sizes), listed)| {
            indexes::write(&self.folder, &Series { name, title, sizes, arrays }, listed)
        })
    }

    /// The tables go to disk first, so that they always reach as far as the checkpoint.
    pub fn write_checkpoint<const D: usize, const N: usize>(
        &mut self,
        simulation: &Simulation<D, N>,
    ) -> Result<()> {
        self.flush_tables(simulation, true)?;
        let (progress, frames) = (simulation.progress.clone(), self.frames.clone());
        let record = Record {
            progress,
            frames,
            sizing_ranks: self.sizing_ranks,
            mesh_hash: self.mesh_hash,
            gauges: simulation.tracers.saved(simulation.world, &simulation.piece),
        };
        let keep_current = self.saved_step.is_some_and(|step| step != record.progress.step);
        checkpoint::write(
            &Fields { simulation, order: &self.order },
            &self.folder,
            &mut self.counts,
            &record,
            keep_current,
        )?;
        self.saved_step = Some(record.progress.step);
        Ok(())
    }
}
