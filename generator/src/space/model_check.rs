//! Bounded model checking (section 5.2): every program of a space is both typed and run.

use std::convert::Infallible;
use std::ops::{Add, ControlFlow};

use borrowfuzz_calculus::Tally;
use rayon::prelude::*;

use super::Space;
use crate::Index;

const PROGRAMS_PER_TASK: Index = 1 << 15;

impl Space {
    /// Tallies the programs one by one on all cores, telling `progress` how many more are done.
    pub fn enumerate_tally(&self, progress: &(dyn Fn(u128) + Sync)) -> Tally {
        let tally_task = |task: Index| {
            let first: Index = task * PROGRAMS_PER_TASK;
            let mut tally: Tally = Tally::default();
            let ControlFlow::<Infallible>::Continue(()) =
                self.visit(first..first.saturating_add(PROGRAMS_PER_TASK), &mut |program| {
                    tally = tally + Tally::of(&program);
                    ControlFlow::Continue(())
                });
            progress(tally.size);
            tally
        };
        let tasks: Index = self.size().div_ceil(PROGRAMS_PER_TASK);
        (0..tasks).into_par_iter().map(tally_task).reduce(Tally::default, Tally::add)
    }
}
