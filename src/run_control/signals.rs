//! Signals that ask a run to finish its step, write a checkpoint and exit.

use crate::system::error::{Error, Result};
use signal_hook::consts::{SIGINT, SIGTERM, SIGUSR1, SIGXFSZ};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub struct Signals(Arc<AtomicBool>);

impl Signals {
    pub fn listen() -> Result<Self> {
        let (stop, interrupted) = (Arc::<AtomicBool>::default(), Arc::<AtomicBool>::default());
        let register = || {
            // A second Ctrl-C ends the process at once.
            signal_hook::flag::register_conditional_default(SIGINT, interrupted.clone())?;
            signal_hook::flag::register(SIGINT, interrupted)?;
            // Once it is handled, a file that passes its size limit gives an error instead of killing the process.
            signal_hook::flag::register(SIGXFSZ, Arc::default())?;
            [SIGUSR1, SIGTERM, SIGINT]
                .into_iter()
                .try_for_each(|signal| signal_hook::flag::register(signal, stop.clone()).map(drop))
        };
        register().map_err(|why| Error::runtime(format!("cannot listen for signals: {why}")))?;
        Ok(Self(stop))
    }

    pub fn stop_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
