//! Folding one database into another. The result depends neither on the order nor on repeats.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Serialize;

use crate::commit::evict_cases;
use crate::split::apply_splits;
use crate::{CampaignId, Store, StoreError, StoredCampaign};

const MERGE: &str = include_str!("merge.sql");

/// A sharded campaign of which some part is not in the database.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ShardGap {
    pub campaign: CampaignId,
    pub shard_count: u32,
    /// At most the first hundred.
    pub missing: Vec<u32>,
    pub unfinished: Vec<u32>,
}

impl Store {
    /// Adds everything in the database at `other`, and returns the plans of its campaigns.
    pub async fn merge(&mut self, other: &Path) -> Result<Vec<String>, StoreError> {
        let (_folder, copy) = Store::snapshot(other).await?;
        sqlx::query("ATTACH ? AS other")
            .bind(copy.to_string_lossy())
            .execute(&mut self.connection)
            .await?;
        let merged: Result<Vec<String>, StoreError> = self.merge_attached().await;
        sqlx::query("DETACH other").execute(&mut self.connection).await?;
        merged
    }

    async fn merge_attached(&mut self) -> Result<Vec<String>, StoreError> {
        let mut transaction = self.write().await?;
        sqlx::raw_sql(MERGE).execute(&mut *transaction).await?;
        apply_splits(&mut transaction).await?;
        let findings: Vec<String> = sqlx::query_scalar("SELECT id FROM other.findings")
            .fetch_all(&mut *transaction)
            .await?;
        for finding in findings {
            evict_cases(&mut transaction, &finding).await?;
        }
        let plans: Vec<String> = sqlx::query_scalar("SELECT DISTINCT plan FROM other.campaigns")
            .fetch_all(&mut *transaction)
            .await?;
        transaction.commit().await?;
        Ok(plans)
    }

    /// Among the campaigns with these `plans`.
    pub async fn shard_gaps(&mut self, plans: &[String]) -> Result<Vec<ShardGap>, StoreError> {
        let campaigns: Vec<StoredCampaign> = self.campaigns().await?;
        let mut groups: BTreeMap<(&str, u32), Vec<&StoredCampaign>> = BTreeMap::new();
        for campaign in campaigns
            .iter()
            .filter(|campaign| campaign.shard_count > 1 && plans.contains(&campaign.plan))
        {
            groups.entry((&campaign.plan, campaign.shard_count)).or_default().push(campaign);
        }
        let gaps = groups.into_iter().map(|((_, shard_count), shards)| {
            let latest = |index: u32| shards.iter().find(|shard| shard.shard_index == index);
            let mut unfinished: Vec<u32> = shards.iter().map(|shard| shard.shard_index).collect();
            unfinished
                .retain(|index| latest(*index).is_some_and(|shard| !shard.state.is_finished()));
            unfinished.sort_unstable();
            unfinished.dedup();
            let missing: Vec<u32> =
                (0..shard_count).filter(|index| latest(*index).is_none()).take(100).collect();
            ShardGap { campaign: shards[0].id, shard_count, missing, unfinished }
        });
        Ok(gaps.filter(|gap| !gap.missing.is_empty() || !gap.unfinished.is_empty()).collect())
    }
}
