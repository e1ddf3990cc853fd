//! Model checking as the paper does it (section 5.2): every program is both typed and run.
//! It is the cross-check for merging, with which it shares only FR's rules.

use std::convert::Infallible;
use std::ops::ControlFlow;

use borrowfuzz_calculus::Tally;
use borrowfuzz_syntax::Program;
use rayon::prelude::*;

use super::{ModelCheck, Space};
use crate::Index;

const PROGRAMS_PER_TASK: Index = 1 << 15;

impl Space {
    /// Tallies the programs one by one on all cores, telling `progress` how many more are done.
    pub fn model_check_by_enumeration(&self, progress: &(dyn Fn(u128) + Sync)) -> ModelCheck {
        let check_task = |task: Index| {
            let first: Index = task * PROGRAMS_PER_TASK;
            let mut checked: ModelCheck = ModelCheck::default();
            let ControlFlow::<Infallible>::Continue(()) =
                self.visit(first..first.saturating_add(PROGRAMS_PER_TASK), &mut |program| {
                    let tally: Tally = Tally::of(&program);
                    checked = combine(
                        std::mem::take(&mut checked),
                        ModelCheck {
                            tally,
                            witness: (tally.false_negatives > 0).then_some(program),
                        },
                    );
                    ControlFlow::Continue(())
                });
            progress(checked.tally.size);
            checked
        };
        (0..self.size().div_ceil(PROGRAMS_PER_TASK))
            .into_par_iter()
            .map(check_task)
            .reduce(ModelCheck::default, combine)
    }
}

fn combine(earlier: ModelCheck, later: ModelCheck) -> ModelCheck {
    let witness: Option<Program> =
        earlier.witness.into_iter().chain(later.witness).min_by_key(Program::term_count);
    ModelCheck { tally: earlier.tally + later.tally, witness }
}
