use std::io::{self, Write};
use std::ops::ControlFlow;

use borrowfuzz_calculus as calculus;
use borrowfuzz_generator::{Index, Space, SpaceSpec};
use borrowfuzz_syntax::{Program, fr, rust};
use clap::{Args, ValueEnum};

use super::SPACE_HELP;
use crate::Common;
use crate::output::{Out, json_line};

/// Print a source's programs, one on each line
#[derive(Args)]
pub(crate) struct Generate {
    #[arg(long, value_name = "SPEC", help = SPACE_HELP)]
    space: SpaceSpec,
    /// The language to print in
    #[arg(long, value_enum, default_value_t = Format::Fr)]
    format: Format,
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
        let end: Index = self.start.saturating_add(self.limit.unwrap_or(Index::MAX));
        let printed: ControlFlow<anyhow::Error> =
            Space::new(self.space)?.visit(self.start..end, &mut |program| {
                self.print(&program, common, out)
                    .map_or_else(ControlFlow::Break, ControlFlow::Continue)
            });
        printed.break_value().map_or(Ok(()), Err)
    }

    fn print(&self, program: &Program, common: &Common, out: &mut Out) -> anyhow::Result<()> {
        let text: String = match self.format {
            Format::Fr => fr::print(program),
            Format::Rust => rust::print(&calculus::translate(program)?),
        };
        let written: io::Result<()> = match common.json {
            true => json_line(out, &serde_json::json!({ "program": text })),
            false => writeln!(out, "{text}"),
        };
        Ok(written?)
    }
}
