//! Findings that come back after they were marked fixed, in a campaign or in a recheck.

use borrowfuzz_harness::{Pin, Release, Verdict};
use sqlx::SqliteConnection;

use crate::campaigns::intern_compiler;
use crate::triage::history;
use crate::{CaseRecord, FindingRow, Store, StoreError, TriageState};

/// Seeing it again on a compiler that had it before is no news. It has to be a newer one than
/// those, or one that should have the fix.
pub(crate) async fn is_regression(
    connection: &mut SqliteConnection,
    finding: &FindingRow,
) -> Result<bool, sqlx::Error> {
    if finding.state.parse() != Ok(TriageState::Fixed) {
        return Ok(false);
    }
    let Some(fix) =
        history(connection, &finding.id).await?.into_iter().rfind(|event| event.state.is_some())
    else {
        return Ok(false);
    };
    let seen: Vec<(String, String, String)> = sqlx::query_as(
        "SELECT started_at, uid, version FROM sighting_compilers
         JOIN campaigns ON campaigns.id = campaign_id JOIN compilers ON compilers.id = compiler_id WHERE finding_id = ?2
         UNION ALL SELECT at, version, version FROM rechecks JOIN compilers ON id = compiler_id WHERE finding_id = ?1 AND shows
         ORDER BY 1, 2",
    )
    .bind(&finding.id)
    .bind(finding.split_from.as_ref().unwrap_or(&finding.id))
    .fetch_all(connection)
    .await?;
    let blamed = seen
        .chunk_by(|left, right| (&left.0, &left.1) == (&right.0, &right.1))
        .filter_map(|occasion| {
            let releases =
                occasion.iter().filter_map(|(.., version)| Release::from_verbose_version(version));
            Some((
                &occasion[0].0,
                if finding.blames_older_compiler() { releases.min() } else { releases.max() }?,
            ))
        });
    let (before, since): (Vec<_>, Vec<_>) = blamed.partition(|(at, _)| **at <= fix.at);
    let newest_before: Option<&Release> = before.iter().map(|(_, release)| release).max();
    Ok(since.iter().any(|(_, release)| {
        fix.fixed_in.map_or(Some(release) > newest_before, |minor| !release.is_before(minor))
    }))
}

impl Store {
    /// Records whether a compiler still `shows` a finding, with its verdict on each of some cases.
    pub async fn record_recheck(
        &mut self,
        finding: &str,
        pin: &Pin,
        shows: bool,
        verdicts: &[(&CaseRecord, &Verdict)],
    ) -> Result<(), StoreError> {
        let mut transaction = self.write().await?;
        let compiler: i64 = intern_compiler(&mut transaction, pin).await?;
        sqlx::query(
            "INSERT OR REPLACE INTO rechecks VALUES (?, strftime('%Y-%m-%dT%H:%M:%fZ'), ?, ?)",
        )
        .bind(finding)
        .bind(compiler)
        .bind(shows)
        .execute(&mut *transaction)
        .await?;
        for (case, verdict) in verdicts {
            // A campaign may have evicted the case meanwhile.
            sqlx::query("INSERT OR REPLACE INTO verdicts SELECT id, ?, ?, ?, ? FROM cases WHERE id = ? AND rust = ?")
                .bind(compiler)
                .bind(verdict.name())
                .bind(verdict.codes().join(" "))
                .bind(verdict.message())
                .bind(case.id)
                .bind(&case.rust)
                .execute(&mut *transaction)
                .await?;
        }
        Ok(transaction.commit().await?)
    }
}
