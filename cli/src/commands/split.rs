use std::io::Write;

use borrowfuzz_reports::{FindingDetail, Store};
use clap::Args;

use crate::Common;
use crate::output::{Out, json_line};

/// Move some cases of a finding to a new one, because they have another cause
#[derive(Args)]
pub(crate) struct Split {
    /// The finding's ID, or enough of its start
    id: String,
    /// The cases to move, as `show --all` numbers them
    #[arg(required = true, value_name = "CASE")]
    cases: Vec<u32>,
    /// What to call the new finding [default: the same]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
}

impl Split {
    pub(crate) async fn execute(self, common: &Common, out: &mut Out) -> anyhow::Result<()> {
        let mut store: Store = Store::open(common.database()).await?;
        let id: String = store.split(&self.id, &self.cases, self.title.as_deref()).await?;
        let detail: FindingDetail = store.finding(&id, 0).await?;
        store.close().await?;
        match common.json {
            true => json_line(out, &detail.finding)?,
            false => writeln!(out, "The new finding is {id}.")?,
        }
        Ok(())
    }
}
