//! Type and borrow checking (section 3.4).

mod access;
mod compatibility;
pub(crate) mod environment;
mod rejection;
pub(crate) mod rules;
pub(crate) mod types;
pub(crate) mod write;

use borrowfuzz_syntax::Program;
use enumset::EnumSet;

pub use rejection::{Rejection, Rule};

use crate::Amendment;
use environment::Lifetime;
use rules::Checker;

#[derive(Clone, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Verdict {
    Accept,
    Reject(Rejection),
    /// FR has no opinion, for the reason given.
    Outside(String),
}

impl Verdict {
    /// `accept`, `reject` or `outside`.
    pub fn name(&self) -> &'static str {
        self.into()
    }

    pub fn reason(&self) -> Option<String> {
        match self {
            Verdict::Accept => None,
            Verdict::Reject(rejection) => Some(format!("{}: {rejection}", rejection.rule())),
            Verdict::Outside(reason) => Some(reason.clone()),
        }
    }

    pub fn is_accept(&self) -> bool {
        matches!(self, Verdict::Accept)
    }
}

/// FR's verdict on the program as written.
pub fn check(program: &Program) -> Verdict {
    check_amended(program, EnumSet::empty())
}

/// The verdict of FR with its rules changed by `amendments`.
pub fn check_amended(program: &Program, amendments: EnumSet<Amendment>) -> Verdict {
    if let Some(reason) = crate::coverage::foreign_construct(program) {
        return Verdict::Outside(reason.to_owned());
    }
    let mut checker: Checker<'_> = Checker::new(amendments);
    let typed = checker.block(&program.main, Lifetime::GLOBAL);
    match typed {
        _ if checker.env.is_exhausted() => {
            Verdict::Outside("borrows too tangled to follow".to_owned())
        }
        Ok(_) => Verdict::Accept,
        Err(rejection) if rejection.is_outside() => {
            Verdict::Outside("a term that FR lacks".to_owned())
        }
        Err(rejection) => Verdict::Reject(rejection),
    }
}
