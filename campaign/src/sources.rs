//! The sources that settings name. A new kind of source is one more entry in [`from_settings`].

use std::ops::Range;

use borrowfuzz_generator::{
    Harvest, Index, Profile, Pruning, RandomSource, Seed, Source, Space, SpaceSource,
};

use crate::corpus::Corpus;
use crate::{CampaignError, Settings};

/// What a campaign covers when it is told nothing: a small space, then some random programs.
const FIRST_SPACE: &str = "1,2,2,2,def=2";
const FIRST_RANDOM_PROGRAMS: u64 = 6000;

/// Sources one after another. Only the last may be endless.
pub(crate) struct Chain {
    sources: Vec<Box<dyn Source>>,
    pub(crate) description: String,
    /// Where a campaign ends if it is given neither a limit nor a time.
    pub(crate) default_end: Option<u64>,
}

pub(crate) fn from_settings(settings: &Settings) -> Result<Chain, CampaignError> {
    let seed: Seed = Seed(settings.seed.unwrap_or_default());
    let is_first_run: bool = !settings.has_source();
    let mut parts: Vec<(String, Box<dyn Source>)> = Vec::new();
    if let Some(path) = &settings.corpus {
        let corpus: Corpus = Corpus::read(path)?;
        parts.push((format!("corpus {}", corpus.digest), Box::new(corpus)));
    }
    if let Some(spec) = if is_first_run { Some(FIRST_SPACE.parse()?) } else { settings.space } {
        let pruning: Pruning = if settings.no_prune { Pruning::Off } else { Pruning::On(seed) };
        parts.push((
            format!("space {spec}"),
            Box::new(SpaceSource::new(Space::new(spec)?, pruning)),
        ));
    }
    let before_random: Index =
        parts.iter().filter_map(|(_, source)| source.size()).fold(0, Index::saturating_add);
    if let Some(profile) = settings.random.or(is_first_run.then_some(Profile::All)) {
        parts.push((
            format!("random {profile} with seed {}", seed.0),
            Box::new(RandomSource::new(profile, seed)),
        ));
    }
    let (descriptions, sources): (Vec<String>, Vec<Box<dyn Source>>) = parts.into_iter().unzip();
    let default_end: Option<u64> = (is_first_run && settings.time.is_none())
        .then(|| before_random as u64 + FIRST_RANDOM_PROGRAMS);
    Ok(Chain { sources, description: descriptions.join(", then "), default_end })
}

impl Source for Chain {
    fn size(&self) -> Option<Index> {
        self.sources
            .iter()
            .try_fold(0, |total: Index, source| Some(total.saturating_add(source.size()?)))
    }

    fn harvest(&mut self, range: Range<Index>, enough: usize, harvest: &mut Harvest) -> Index {
        let mut first: Index = 0;
        for source in &mut self.sources {
            let end: Index = first.saturating_add(source.size().unwrap_or(Index::MAX));
            if range.start < end {
                return first
                    + source.harvest(
                        range.start - first..range.end.min(end) - first,
                        enough,
                        harvest,
                    );
            }
            first = end;
        }
        range.end
    }
}
