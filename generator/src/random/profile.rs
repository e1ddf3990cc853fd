use enumset::{EnumSet, EnumSetType};

/// A part of the language that a random program may or may not use.
#[derive(Debug, EnumSetType)]
pub(super) enum Feature {
    Boxes,
    Coercions,
    Tuples,
    Comparisons,
    Branches,
    Loops,
    /// `break`, `continue` and `return`.
    Jumps,
    BlockValues,
    Temporaries,
    /// Immutable, shadowing, deferred and annotated `let`s.
    Bindings,
    Functions,
}

/// A named selection of the language.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString, strum::VariantNames,
)]
#[strum(serialize_all = "kebab-case")]
#[strum(parse_err_ty = String, parse_err_fn = unknown_profile)]
#[non_exhaustive]
pub enum Profile {
    Core,
    Tuples,
    ControlFlow,
    Temporaries,
    Functions,
    All,
}

fn unknown_profile(name: &str) -> String {
    format!("`{name}` is not a profile; use one of {}", Profile::names().join(", "))
}

impl Profile {
    pub fn names() -> &'static [&'static str] {
        <Profile as strum::VariantNames>::VARIANTS
    }

    /// The features that every program may use, and those of which each gets a random selection.
    pub(super) fn features(self) -> (EnumSet<Feature>, EnumSet<Feature>) {
        use Feature::*;
        let core: EnumSet<Feature> = Boxes | Coercions;
        match self {
            Profile::Core => (EnumSet::empty(), core),
            Profile::Tuples => (Tuples.into(), core | Bindings),
            Profile::ControlFlow => {
                (Branches.into(), core | Bindings | Comparisons | Loops | Jumps)
            }
            Profile::Temporaries => {
                (Temporaries | BlockValues, core | Bindings | Tuples | Branches)
            }
            Profile::Functions => (Functions.into(), core | Bindings | Tuples | Branches | Jumps),
            Profile::All => (EnumSet::empty(), EnumSet::all()),
        }
    }
}
