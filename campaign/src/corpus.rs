//! Files as a campaign's source.

use std::ops::Range;
use std::path::{Path, PathBuf};

use borrowfuzz_generator::{
    Candidate, Harvest, Index, RandomSource, Seed, Source, Specimen, program_from_bytes,
};
use borrowfuzz_syntax::{Program, fr, rust};
use sha2::{Digest, Sha256};
use walkdir::WalkDir;

use crate::input::Dialect;
use crate::{CampaignError, InputFile, text};

/// One small change to a larger program is lost in it, and judging each is slow.
const MAX_MUTATED_TERMS: usize = 1000;

pub struct Corpus {
    specimens: Vec<Specimen>,
    /// Of the files' contents, so that a campaign is not resumed on a corpus that has changed.
    pub(crate) digest: String,
}

impl Corpus {
    pub fn specimens(&self) -> &[Specimen] {
        &self.specimens
    }

    /// The mutants of its programs, if any is inside the model's language and well typed.
    pub(crate) fn mutants(&self, seed: Seed) -> Option<RandomSource> {
        let tree = |specimen: &Specimen| match specimen {
            Specimen::Fr(program) => borrowfuzz_calculus::translate(program).ok(),
            Specimen::Rust(tree) | Specimen::RustFile(_, Ok(tree)) => Some(tree.clone()),
            Specimen::RustFile(_, Err(_)) => None,
        };
        let trees = self
            .specimens
            .iter()
            .filter_map(tree)
            .filter(|tree| tree.term_count() <= MAX_MUTATED_TERMS);
        RandomSource::mutating(trees.collect::<Vec<Program>>(), seed)
    }

    /// The file at `path`, or the `.fr`, `.rs` and libFuzzer files under it.
    pub fn read(path: &Path) -> Result<Corpus, CampaignError> {
        let mut specimens: Vec<Specimen> = Vec::new();
        let mut hasher: Sha256 = Sha256::new();
        for entry in WalkDir::new(path).follow_links(true).sort_by_file_name() {
            let unreadable = |error: walkdir::Error| CampaignError::Unreadable {
                path: text::display_name(error.path().unwrap_or(path)),
                source: error.into_io_error().unwrap_or_else(|| std::io::ErrorKind::Other.into()),
            };
            let file: PathBuf = entry.map_err(unreadable)?.into_path();
            if file.is_file() && is_named_by_libfuzzer(&file) {
                let bytes: Vec<u8> = text::read_bytes(&file)?;
                hasher.update(&bytes);
                specimens.push(libfuzzer_specimen(&bytes));
            } else if file.is_file() && (file == path || Dialect::of_extension(&file).is_some()) {
                let input: InputFile = InputFile::read_for_corpus(&file)?;
                for program in input.programs() {
                    hasher.update(format!("{}\0", program.text()));
                    specimens.push(program.specimen()?);
                }
            }
        }
        if specimens.is_empty() {
            return Err(CampaignError::BadFile(format!(
                "`{}` holds no .fr or .rs file, and no input of libFuzzer",
                path.display()
            )));
        }
        Ok(Corpus { specimens, digest: format!("{:.16x}", hasher.finalize()) })
    }
}

/// An input is named by its SHA-1, after a word such as `crash-` if it is an artifact.
fn is_named_by_libfuzzer(file: &Path) -> bool {
    let hash: Option<&str> = file.file_name().and_then(|name| name.to_str()?.rsplit('-').next());
    hash.is_some_and(|hash| hash.len() == 40 && hash.bytes().all(|digit| digit.is_ascii_hexdigit()))
}

/// The parsers' targets keep text, and the others the bytes that drive the generator.
fn libfuzzer_specimen(bytes: &[u8]) -> Specimen {
    let text: &str = str::from_utf8(bytes).unwrap_or_default();
    match (fr::parse(text), rust::parse(text)) {
        (Ok(program), _) => Specimen::Fr(program),
        (_, Ok(tree)) if text.contains("fn ") => {
            Specimen::RustFile(text.to_owned(), tree.map_err(|it| it.construct))
        }
        _ => Specimen::Rust(program_from_bytes(bytes)),
    }
}

impl Source for Corpus {
    fn size(&self) -> Option<Index> {
        Some(self.specimens.len() as Index)
    }

    fn harvest(&mut self, range: Range<Index>, enough: usize, harvest: &mut Harvest) -> Index {
        harvest.take_each(range, enough, |index| {
            Candidate::new(index, self.specimens[index as usize].clone())
        })
    }
}
