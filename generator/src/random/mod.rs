//! Random Rust programs that are well typed by construction. They have few variables and much
//! aliasing, so that whether they borrow check is a close call.
//!
//! Every choice is drawn from an [`Unstructured`], and running out of bytes picks the simplest.

mod expressions;
mod functions;
mod places;
mod profile;
mod statements;
mod types;

use std::ops::Range;

use arbitrary::Unstructured;
use borrowfuzz_syntax::{Block, Name, Program, Type};
use enumset::EnumSet;

pub use profile::Profile;

use crate::{Candidate, Harvest, Index, Seed, Source, Specimen};
use functions::Callable;
use places::Variable;
use profile::Feature;

/// Enough for the largest program that the budgets allow.
const WORDS_PER_PROGRAM: Index = 96;

/// How many statements a function has at most, nested ones included.
const STATEMENT_BUDGET: usize = 9;

/// The endless sequence of a profile's programs.
pub struct RandomSource {
    profile: Profile,
    seed: Seed,
}

impl RandomSource {
    pub fn new(profile: Profile, seed: Seed) -> RandomSource {
        RandomSource { profile, seed }
    }

    pub fn get(&self, index: Index) -> Program {
        let words = (0..WORDS_PER_PROGRAM)
            .map(|word| self.seed.draw(index.wrapping_mul(WORDS_PER_PROGRAM).wrapping_add(word)));
        let bytes: Vec<u8> = words.flat_map(u64::to_le_bytes).collect();
        Builder::new(Unstructured::new(&bytes), self.profile).program()
    }
}

impl Source for RandomSource {
    fn size(&self) -> Option<Index> {
        None
    }

    fn harvest(&mut self, range: Range<Index>, enough: usize, harvest: &mut Harvest) -> Index {
        harvest.take_each(range, enough, |index| {
            Candidate::new(index, Specimen::Rust(self.get(index)))
        })
    }
}

struct EnclosingLoop {
    label: Option<Name>,
    /// What a `break` must give.
    ty: Type,
}

struct Builder<'a> {
    entropy: Unstructured<'a>,
    features: EnumSet<Feature>,
    /// Many calls take all their arguments from one variable, which is where two-phase borrows show.
    crowds_arguments: bool,
    callables: Vec<Callable>,
    /// The rest is about the function under way.
    variables: Vec<Variable>,
    names_used: usize,
    lifetimes: Vec<Name>,
    result: Type,
    loops: Vec<EnclosingLoop>,
    statements_left: usize,
}

impl<'a> Builder<'a> {
    /// Leaving features out of each program lets the others interact more (swarm testing).
    fn new(entropy: Unstructured<'a>, profile: Profile) -> Builder<'a> {
        let (features, optional) = profile.features();
        let mut builder: Builder<'a> = Builder {
            entropy,
            features,
            crowds_arguments: profile == Profile::Functions,
            callables: Vec::new(),
            variables: Vec::new(),
            names_used: 0,
            lifetimes: Vec::new(),
            result: Type::UNIT,
            loops: Vec::new(),
            statements_left: 0,
        };
        for feature in optional {
            if builder.chance(55) {
                builder.features.insert(feature);
            }
        }
        builder
    }

    fn program(mut self) -> Program {
        let mut program: Program = Program::new(Block::default());
        if self.has(Feature::Functions) && self.chance(65) {
            program.functions.push(self.helper());
        }
        if self.has(Feature::Functions) && (program.functions.is_empty() || self.chance(45)) {
            program.functions.push(self.function(STATEMENT_BUDGET - 3));
        } else {
            self.begin_function(Vec::new(), Type::UNIT, STATEMENT_BUDGET);
            program.main = self.body();
        }
        program
    }

    fn has(&self, feature: Feature) -> bool {
        self.features.contains(feature)
    }

    /// `weight` if the feature is in play, else 0.
    fn weight(&self, feature: Feature, weight: u32) -> u32 {
        if self.has(feature) { weight } else { 0 }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.entropy.int_in_range(0..=bound.saturating_sub(1)).unwrap_or(0)
    }

    /// Never, once the bytes have run out.
    fn chance(&mut self, percent: usize) -> bool {
        self.below(256) >= 256 - percent * 256 / 100
    }

    fn chance_with(&mut self, feature: Feature, percent: usize) -> bool {
        self.has(feature) && self.chance(percent)
    }

    fn pick<T>(&mut self, mut options: Vec<T>) -> Option<T> {
        (!options.is_empty()).then(|| options.swap_remove(self.below(options.len())))
    }

    /// One of `options` by weight, or the first if all weigh nothing.
    fn weighted<T: Copy>(&mut self, options: &[(u32, T)]) -> T {
        let total: u32 = options.iter().map(|(weight, _)| weight).sum();
        let mut draw: u32 = self.below(256) as u32 * total / 256;
        for (weight, option) in options {
            if draw < *weight {
                return *option;
            }
            draw -= weight;
        }
        options[0].1
    }
}
