//! The pipeline: programs flow from a source through the compilers and the classifier into the
//! store, a chunk at a time, with a checkpoint after each.

mod corpus;
mod error;
mod feed;
mod grouping;
mod input;
mod pace;
mod panel;
mod pipeline;
mod plan;
mod settings;
mod shard;
mod sources;
mod start;
mod text;

pub use corpus::Corpus;
pub use error::CampaignError;
pub use input::{InputFile, Located};
pub use panel::{Judgement, Panel};
pub use pipeline::{Event, Observer};
pub use settings::{FailOn, Period, Settings};
pub use shard::Shard;
pub use start::{Ending, run};
