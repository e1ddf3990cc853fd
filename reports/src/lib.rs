//! The SQLite store of campaigns and findings. `docs/database.md` describes its schema.

mod campaigns;
mod commit;
mod error;
mod findings;
mod merge;
mod progress;
mod schema;
mod store;
mod summary;

pub use campaigns::{CampaignId, CampaignState, NewCampaign, StoredCampaign};
pub use error::StoreError;
pub use findings::{CaseRecord, FindingDetail, FindingFilter, FindingRow, Sighting, VerdictRecord};
pub use merge::ShardGap;
pub use progress::{Progress, Retention};
pub use store::Store;
pub use summary::{CompilerSummary, FrSummary, Summary};
