use std::io::Write;
use std::ops::{ControlFlow, Range};
use std::path::PathBuf;

use borrowfuzz_calculus as calculus;
use borrowfuzz_campaign::{CampaignError, Corpus};
use borrowfuzz_generator::{Index, Profile, RandomSource, Seed, Space, SpaceSpec, Specimen};
use borrowfuzz_syntax::{fr, rust};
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
    /// A .fr or .rs file, or a folder of them. Rust outside the model's language is left out
    #[arg(long, group = "source", value_name = "PATH")]
    corpus: Option<PathBuf>,
    /// The seed of the random programs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The language to print in [default: the one that each program is in]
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
        let mut print = |specimen: &Specimen| -> anyhow::Result<()> {
            match self.text(specimen)? {
                Some(text) if common.json => {
                    Ok(json_line(out, &serde_json::json!({ "program": text }))?)
                }
                Some(text) => Ok(writeln!(out, "{text}")?),
                None => Ok(()),
            }
        };
        if let Some(spec) = self.space {
            let mut visit = |program| {
                print(&Specimen::Fr(program)).map_or_else(ControlFlow::Break, ControlFlow::Continue)
            };
            Space::new(spec)?.visit(range, &mut visit).break_value().map_or(Ok(()), Err)
        } else if let Some(path) = &self.corpus {
            let corpus: Corpus = Corpus::read(path)?;
            (0..)
                .zip(corpus.specimens())
                .filter(|(index, _)| range.contains(index))
                .try_for_each(|(_, specimen)| print(specimen))
        } else {
            let source: RandomSource =
                RandomSource::new(self.random.unwrap_or(Profile::All), Seed(self.seed));
            range.try_for_each(|index| print(&Specimen::Rust(source.get(index))))
        }
    }

    fn text(&self, specimen: &Specimen) -> Result<Option<String>, CampaignError> {
        let refuse = |reason: String| Err(CampaignError::BadSettings(reason));
        match (specimen, self.format) {
            (Specimen::Fr(program), None | Some(Format::Fr)) => Ok(Some(fr::print(program))),
            (Specimen::Fr(program), Some(Format::Rust)) => match calculus::translate(program) {
                Ok(translated) => Ok(Some(rust::print(&translated))),
                Err(error) => refuse(format!("{error}: {}", fr::print(program))),
            },
            (_, Some(Format::Fr)) => {
                refuse("this source has Rust programs, which FR cannot express".to_owned())
            }
            (Specimen::Rust(tree) | Specimen::RustFile(_, Ok(tree)), _) => {
                Ok(Some(rust::print(tree)))
            }
            (Specimen::RustFile(_, Err(_)), _) => Ok(None),
        }
    }
}
