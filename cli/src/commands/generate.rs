use std::io::{self, Write};
use std::ops::{ControlFlow, Range};

use borrowfuzz_calculus as calculus;
use borrowfuzz_campaign::CampaignError;
use borrowfuzz_generator::{Index, Profile, RandomSource, Seed, Space, SpaceSpec};
use borrowfuzz_syntax::{Program, fr, rust};
use clap::{ArgGroup, Args, ValueEnum};

use super::{SPACE_HELP, profile_parser};
use crate::Common;
use crate::output::{Out, json_line};

/// Print a source's programs, one on each line
#[derive(Args)]
#[command(group = ArgGroup::new("source").required(true))]
pub(crate) struct Generate {
    #[arg(long, group = "source", value_name = "SPEC", help = SPACE_HELP)]
    space: Option<SpaceSpec>,
    /// Random Rust programs, without end unless --limit is given
    #[arg(long, group = "source", value_name = "PROFILE", value_parser = profile_parser())]
    random: Option<Profile>,
    /// The seed of the random programs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The language to print in [default: fr for a space, rust for random programs]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Begin with the program at this index
    #[arg(long, value_name = "INDEX", default_value_t = 0)]
    start: Index,
    /// Print at most N programs
    #[arg(long, value_name = "N")]
    limit: Option<Index>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Featherweight Rust
    Fr,
    /// The Rust that a campaign compiles
    Rust,
}

impl Generate {
    pub(crate) fn execute(self, common: &Common, out: &mut Out) -> anyhow::Result<()> {
        let mut range: Range<Index> =
            self.start..self.start.saturating_add(self.limit.unwrap_or(Index::MAX));
        let mut write = |text: String| -> io::Result<()> {
            if common.json {
                json_line(out, &serde_json::json!({ "program": text }))
            } else {
                writeln!(out, "{text}")
            }
        };
        if let Some(profile) = self.random {
            if matches!(self.format, Some(Format::Fr)) {
                return Err(CampaignError::BadSettings(
                    "random programs are Rust; FR cannot express them".to_owned(),
                )
                .into());
            }
            let source: RandomSource = RandomSource::new(profile, Seed(self.seed));
            range.try_for_each(|index| write(rust::print(&source.get(index))))?;
        }
        let Some(spec) = self.space else { return Ok(()) };
        let mut print = |program: &Program| -> anyhow::Result<()> {
            Ok(write(match self.format {
                Some(Format::Rust) => rust::print(&calculus::translate(program)?),
                _ => fr::print(program),
            })?)
        };
        let printed = Space::new(spec)?.visit(range, &mut |program| {
            print(&program).map_or_else(ControlFlow::Break, ControlFlow::Continue)
        });
        printed.break_value().map_or(Ok(()), Err)
    }
}
