//! Files as a campaign's source.

use std::ops::Range;
use std::path::{Path, PathBuf};

use borrowfuzz_generator::{Candidate, Harvest, Index, Source, Specimen};
use sha2::{Digest, Sha256};
use walkdir::WalkDir;

use crate::input::Dialect;
use crate::{CampaignError, InputFile, text};

pub struct Corpus {
    specimens: Vec<Specimen>,
    /// Of the files' contents, so that a campaign is not resumed on a corpus that has changed.
    pub(crate) digest: String,
}

impl Corpus {
    pub fn specimens(&self) -> &[Specimen] {
        &self.specimens
    }

    /// The file at `path`, or the `.fr` and `.rs` files under it.
    pub fn read(path: &Path) -> Result<Corpus, CampaignError> {
        let mut specimens: Vec<Specimen> = Vec::new();
        let mut hasher: Sha256 = Sha256::new();
        for entry in WalkDir::new(path).follow_links(true).sort_by_file_name() {
            let unreadable = |error: walkdir::Error| CampaignError::Unreadable {
                path: text::display_name(error.path().unwrap_or(path)),
                source: error.into_io_error().unwrap_or_else(|| std::io::ErrorKind::Other.into()),
            };
            let file: PathBuf = entry.map_err(unreadable)?.into_path();
            if file.is_file() && (file == path || Dialect::of_extension(&file).is_some()) {
                let input: InputFile = InputFile::read_for_corpus(&file)?;
                for program in input.programs() {
                    hasher.update(format!("{}\0", program.text()));
                    specimens.push(program.specimen()?);
                }
            }
        }
        if specimens.is_empty() {
            return Err(CampaignError::BadFile(format!(
                "`{}` holds no .fr or .rs file",
                path.display()
            )));
        }
        Ok(Corpus { specimens, digest: format!("{:.16x}", hasher.finalize()) })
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
