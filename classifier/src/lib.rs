//! From verdicts to findings. A disagreement is put in a bucket only by an experiment that
//! removes it; everything else is reported as unexplained.

mod against_fr;
mod against_model;
mod classify;
mod crash;
mod defects;
mod finding;
mod gaps;
mod grouping;
mod old_rules;
mod reduce;
mod split;
mod subject;
mod unstable;

pub use against_fr::FrAgreement;
pub use classify::{Classification, classify};
pub use finding::{Finding, FindingId, Kind};
pub use reduce::{Reduction, Symptom, demonstrations};
pub use subject::{Opinion, Subject};
