//! The choices on which a verdict depends.

use enumset::{EnumSet, EnumSetType};

/// How a borrow checker decides where a loan is live.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Checker {
    /// A relation between two regions holds everywhere.
    Nll,
    /// Polonius Alpha: a loan follows relations only at the points where they arise.
    Polonius,
    /// The original Polonius: relations last for as long as both regions are live.
    PoloniusLegacy,
}

/// Something that rustc once did and does no more.
#[derive(Debug, EnumSetType)]
#[non_exhaustive]
pub enum OldRule {
    /// Overwriting a box counts as a write to everything behind the references in it.
    DeepBoxWrite,
    /// Overwriting a box does not end the old value's liveness.
    ReplacedBoxStaysLive,
    /// A `let` does not extend temporaries in the branches of an `if`.
    NoExtensionThroughIf,
    /// `let _ = …` does not need the value's references to be valid.
    WildcardIsNoUse,
}

/// The default is today's Rust in edition 2021, which borrow checks as the earlier editions do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Language {
    /// In edition 2024 the temporaries of a block's last expression end before its variables.
    pub is_edition_2024: bool,
    pub old_rules: EnumSet<OldRule>,
}
