//! From verdicts to findings. A disagreement is put in a bucket only by an experiment that
//! removes it; everything else is reported as unexplained.

mod classify;
mod crash;
mod finding;
mod gaps;
mod split;
mod subject;

pub use classify::{Classification, FrAgreement, classify};
pub use finding::{Finding, FindingId, Kind};
pub use subject::{Opinion, Subject};
