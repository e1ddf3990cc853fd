//! Choosing which random programs are worth a compiler's time. The model runs over twenty times as
//! fast as rustc, so it can afford to look at many for each one that it keeps.

mod evolution;
mod source;

use borrowfuzz_model::{Checker, Language, Model, Rejection, Verdict};
use borrowfuzz_syntax::Program;
use enumset::EnumSet;

pub use source::RandomSource;

use crate::random::{Builder, Feature, Original, Strategy};
use crate::{Index, Profile, Rewrite, Seed};
use evolution::{DISPUTES, FAULTS};

/// The programs of a batch share their features and their strategy.
const BATCH: usize = 32;

/// Enough for the largest program that the budgets allow.
const WORDS_PER_DRAW: usize = 160;

/// The errors in which no loan takes part. They are common, and seldom a close call.
const SIMPLE_ERRORS: [&str; 8] =
    ["E0381", "E0382", "E0384", "E0507", "E0508", "E0509", "E0594", "E0596"];
const SIMPLE_REDRAWS: usize = 2;

const NEAR_MISS_ATTEMPTS: usize = 8;
const MAX_STACKED_MUTATIONS: usize = 3;

/// A program, with a rewritten form of it if one is to be compiled too.
type Chosen = (Program, Option<(Rewrite, Program)>);

/// A well-typed program, with what the model makes of it.
struct Judged {
    program: Program,
    model: Model,
    rejection: Option<Box<Rejection>>,
}

impl Judged {
    fn new(mut program: Program) -> Option<Judged> {
        program.number_terms();
        let model: Model = Model::new(&program, Language::default()).ok()?;
        let rejection: Option<Box<Rejection>> =
            if let Verdict::Reject(why) = model.check(Checker::Nll) { Some(why) } else { None };
        Some(Judged { program, model, rejection })
    }

    /// The position of the term at fault.
    fn culprit(&self) -> Option<usize> {
        self.rejection
            .as_ref()
            .map(|why| why.access.range())
            .filter(|span| !span.is_empty())
            .map(|span| span.start)
    }
}

/// The making of one batch. It depends on nothing but the seed and the batch's number.
struct Search<'a> {
    seed: Seed,
    draws: Index,
    bytes: [u8; 8 * WORDS_PER_DRAW],
    profile: Profile,
    features: EnumSet<Feature>,
    /// The program to start from, in place of fresh ones.
    ancestor: Option<&'a Program>,
}

fn batch(profile: Profile, seed: Seed, number: Index, ancestor: Option<&Program>) -> Vec<Chosen> {
    let mut search: Search<'_> = Search {
        seed: Seed(seed.draw(number)),
        draws: 0,
        bytes: [0; 8 * WORDS_PER_DRAW],
        profile,
        features: EnumSet::empty(),
        ancestor,
    };
    let mut chosen: Vec<Chosen> = Vec::with_capacity(BATCH + 1);
    let strategy: Strategy = search.builder().weighted(profile.strategies());
    let evolved: Vec<Program> = match strategy {
        Strategy::Faults => search.evolve(FAULTS),
        Strategy::Disputes => search.evolve(DISPUTES),
        _ => Vec::new(),
    };
    search.features = search.swarm();
    chosen.extend(evolved.into_iter().map(|program| (program, None)));
    while chosen.len() < BATCH {
        match strategy {
            Strategy::Plain | Strategy::Faults | Strategy::Disputes => {
                chosen.push((search.close_call(), None))
            }
            Strategy::NearMisses => {
                chosen.extend(search.near_miss().into_iter().map(|program| (program, None)))
            }
            Strategy::Rewrites => chosen.push(search.with_rewrite()),
        }
    }
    chosen.truncate(BATCH);
    chosen
}

impl Search<'_> {
    /// A builder with bytes of its own.
    fn builder(&mut self) -> Builder<'_> {
        for word in self.bytes.chunks_exact_mut(8) {
            word.copy_from_slice(&self.seed.draw(self.draws).to_le_bytes());
            self.draws += 1;
        }
        Builder::new(&self.bytes, self.features)
    }

    fn swarm(&mut self) -> EnumSet<Feature> {
        let profile: Profile = self.profile;
        self.builder().swarm(profile)
    }

    fn fresh(&mut self) -> Program {
        let Some(ancestor) = self.ancestor else { return self.builder().program() };
        let mut wanted: usize = 1 + self.builder().below(MAX_STACKED_MUTATIONS);
        let mut program: Program = ancestor.clone();
        for _ in 0..NEAR_MISS_ATTEMPTS * wanted {
            let mutant: Option<Judged> =
                Original::new(&program).and_then(|original| self.mutant(&original, None));
            if let Some(mutant) = mutant {
                (program, wanted) = (mutant.program, wanted - 1);
            }
            if wanted == 0 {
                break;
            }
        }
        program
    }

    fn mutant(&mut self, original: &Original<'_>, near: Option<usize>) -> Option<Judged> {
        Judged::new(self.builder().mutant(original, near)?)
    }

    /// A fresh program, drawn again if it has several errors or only a simple one.
    fn close_call(&mut self) -> Program {
        let is_close = |why: &Rejection| {
            why.count == 1 && !why.codes.iter().any(|code| SIMPLE_ERRORS.contains(code))
        };
        let mut judged = (0..SIMPLE_REDRAWS).filter_map(|_| Judged::new(self.fresh()));
        match judged.find(|each| each.rejection.as_deref().is_none_or(is_close)) {
            Some(close) => close.program,
            None => self.fresh(),
        }
    }

    /// A program and, if one is found, a mutant of it that has the other verdict.
    fn near_miss(&mut self) -> Vec<Program> {
        let program: Program = self.close_call();
        let Some(first) = Judged::new(program.clone()) else { return vec![program] };
        let other: Option<Judged> = Original::new(&first.program).and_then(|original| {
            let mut mutants =
                (0..NEAR_MISS_ATTEMPTS).filter_map(|_| self.mutant(&original, first.culprit()));
            mutants.find(|mutant| mutant.rejection.is_some() != first.rejection.is_some())
        });
        [first].into_iter().chain(other).map(|each| each.program).collect()
    }

    fn with_rewrite(&mut self) -> Chosen {
        let program: Program = self.close_call();
        let mut choices: Builder<'_> = self.builder();
        let rewritten: Option<(Rewrite, Program)> = (0..NEAR_MISS_ATTEMPTS).find_map(|_| {
            let rewrite: Rewrite = choices.pick(Rewrite::ALL.to_vec())?;
            let (first, count) = (choices.below(256), rewrite.sites(&program));
            Some((
                rewrite,
                (0..count).find_map(|offset| rewrite.at(&program, (first + offset) % count))?,
            ))
        });
        (program, rewritten)
    }
}
