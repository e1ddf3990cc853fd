//! The `borrowfuzz` command: arguments in, text or JSON out.

mod commands;
mod exit;
mod output;
mod progress;
mod signals;
mod summary;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use borrowfuzz_campaign::Settings;
use borrowfuzz_syntax::STACK_BYTES;
use clap::{Args, Parser};

use commands::Command;

/// Programs are trees of small, short-lived allocations that cross threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// A differential fuzzer for rustc's borrow checker.
///
/// It generates small programs, compiles them, compares rustc's verdicts with those of reference
/// checkers, and sorts the disagreements by proven cause into a SQLite database.
#[derive(Parser)]
#[command(name = "borrowfuzz", version, after_help = exit::HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
struct Common {
    /// The database [default: borrowfuzz.db]
    #[arg(long, global = true, value_name = "FILE")]
    db: Option<PathBuf>,
    /// Write JSON, and nothing else, to standard output
    #[arg(long, global = true)]
    json: bool,
}

impl Common {
    fn database(&self) -> &Path {
        self.db.as_deref().unwrap_or(Path::new(Settings::DEFAULT_DB))
    }
}

fn execute(cli: Cli) -> anyhow::Result<ExitCode> {
    rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build_global()?;
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .enable_all()
        .thread_stack_size(STACK_BYTES)
        .build()?;
    let worker = std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || runtime.block_on(cli.command.execute(&cli.common)))?;
    worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

fn main() -> ExitCode {
    execute(Cli::parse()).unwrap_or_else(|error| exit::report(&error))
}
