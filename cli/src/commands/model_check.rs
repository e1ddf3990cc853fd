use std::io::Write;

use borrowfuzz_calculus::Tally;
use borrowfuzz_generator::{Space, SpaceSpec};
use clap::Args;

use super::SPACE_HELP;
use crate::Common;
use crate::output::{Out, grouped, json_line, row, table};
use crate::progress::Progress;

/// Check FR's type system against its semantics, over a whole space
///
/// A false positive is rejected but runs without a fault. A false negative is accepted but
/// faults, and refutes FR's soundness.
#[derive(Args)]
pub(crate) struct ModelCheck {
    #[arg(long, value_name = "SPEC", help = SPACE_HELP)]
    space: SpaceSpec,
}

impl ModelCheck {
    pub(crate) fn execute(self, common: &Common, out: &mut Out) -> anyhow::Result<()> {
        let space: Space = Space::new(self.space)?;
        let progress: Progress = Progress::new();
        progress.start(0, u64::try_from(space.size()).ok());
        let tally: Tally =
            space.enumerate_tally(&|done| progress.advance(done as u64, String::new()));
        drop(progress);
        if common.json {
            return Ok(json_line(out, &tally)?);
        }
        writeln!(out, "Space {}", self.space)?;
        let rows: Vec<Vec<String>> = vec![
            row!["size", grouped(tally.size)],
            row!["valid", grouped(tally.valid)],
            row!["invalid", grouped(tally.invalid)],
            row!["false positives", grouped(tally.false_positives)],
            row!["false negatives", grouped(tally.false_negatives)],
        ];
        Ok(table(out, rows, [1])?)
    }
}
