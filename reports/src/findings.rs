//! Reading findings back.

use borrowfuzz_classifier::Kind;
use serde::{Serialize, Serializer};
use sqlx::SqliteConnection;

use crate::{CampaignId, Store, StoreError};

#[derive(Clone, Debug, Serialize, sqlx::FromRow)]
#[non_exhaustive]
pub struct FindingRow {
    pub id: String,
    pub kind: String,
    pub bucket: String,
    pub state: String,
    /// Programs that fell in it, over the campaigns asked about.
    pub count: i64,
    /// The smallest case, as Rust.
    pub example: String,
    pub title: String,
}

impl FindingRow {
    pub fn is_known_gap(&self) -> bool {
        self.kind.parse() == Ok(Kind::Explained)
    }
}

/// Every field that is set must match.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FindingFilter {
    pub kind: Option<Kind>,
    pub bucket: Option<String>,
    /// Only what these campaigns saw, and counted over them alone.
    pub campaigns: Option<Vec<CampaignId>>,
    /// Only what one of `campaigns` was the first to see. One that was killed or failed has told
    /// nobody, so what it saw is still new to the next.
    pub only_new: bool,
}

/// One campaign's meeting with a finding.
#[derive(Clone, Debug, Serialize, sqlx::FromRow)]
#[non_exhaustive]
pub struct Sighting {
    pub campaign: CampaignId,
    pub started_at: String,
    pub count: i64,
    #[sqlx(skip)]
    pub compilers: Vec<String>,
}

/// The verdict of a reference or of a compiler on a stored case.
#[derive(Clone, Debug, Serialize, sqlx::FromRow)]
#[non_exhaustive]
pub struct VerdictRecord {
    pub name: String,
    pub release: Option<String>,
    pub image: Option<String>,
    pub verdict: String,
    #[serde(serialize_with = "as_words")]
    pub codes: String,
    pub message: Option<String>,
}

fn as_words<S: Serializer>(text: &str, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(text.split_whitespace())
}

#[derive(Clone, Debug, Serialize, sqlx::FromRow)]
#[non_exhaustive]
pub struct CaseRecord {
    #[serde(skip)]
    id: i64,
    pub rust: String,
    pub fr: Option<String>,
    /// The Rust with its coercions written out, if it has any.
    pub elaborated: Option<String>,
    pub experiment: Option<String>,
    #[sqlx(skip)]
    pub references: Vec<VerdictRecord>,
    #[sqlx(skip)]
    pub compilers: Vec<VerdictRecord>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FindingDetail {
    #[serde(flatten)]
    pub finding: FindingRow,
    pub first_seen: Option<Sighting>,
    pub last_seen: Option<Sighting>,
    pub cases_kept: i64,
    /// The smallest first.
    pub cases: Vec<CaseRecord>,
}

impl Store {
    /// The worst kind first, and within a kind the most frequent.
    pub async fn findings(
        &mut self,
        filter: &FindingFilter,
    ) -> Result<Vec<FindingRow>, StoreError> {
        Ok(select(&mut self.connection, filter, "").await?)
    }

    /// The finding whose ID starts with `prefix`, with up to `most_cases` of its cases.
    pub async fn finding(
        &mut self,
        prefix: &str,
        most_cases: u32,
    ) -> Result<FindingDetail, StoreError> {
        let mut snapshot = self.read().await?;
        let mut matches: Vec<FindingRow> =
            select(&mut snapshot, &FindingFilter::default(), &prefix.to_ascii_lowercase()).await?;
        let finding: FindingRow =
            matches.pop().ok_or_else(|| StoreError::NoSuchFinding(prefix.to_owned()))?;
        if !matches.is_empty() {
            return Err(StoreError::AmbiguousFinding(prefix.to_owned()));
        }
        let sightings: Vec<Sighting> = sightings(&mut snapshot, &finding.id).await?;
        let kept =
            sqlx::query_scalar("SELECT count(*) FROM cases WHERE finding_id = ?").bind(&finding.id);
        Ok(FindingDetail {
            first_seen: sightings.first().cloned(),
            last_seen: sightings.last().cloned(),
            cases_kept: kept.fetch_one(&mut *snapshot).await?,
            cases: cases(&mut snapshot, &finding.id, most_cases).await?,
            finding,
        })
    }
}

/// Campaigns as a JSON array, which is how SQLite takes a list as one parameter.
pub(crate) fn json_list(campaigns: &[CampaignId]) -> String {
    let ids: Vec<String> = campaigns.iter().map(CampaignId::to_string).collect();
    format!("[{}]", ids.join(","))
}

pub(crate) async fn select(
    connection: &mut SqliteConnection,
    filter: &FindingFilter,
    id_prefix: &str,
) -> Result<Vec<FindingRow>, sqlx::Error> {
    let mut rows: Vec<FindingRow> = sqlx::query_as(
        "SELECT f.id, f.kind, f.bucket, f.state, f.title, sum(s.count) AS count,
             coalesce((SELECT rust FROM cases WHERE finding_id = f.id ORDER BY size, rust LIMIT 1), '') AS example
         FROM findings f JOIN sightings s ON s.finding_id = f.id
         WHERE (?1 IS NULL OR f.kind = ?1) AND (?2 IS NULL OR f.bucket = ?2) AND instr(f.id, ?3) = 1
             AND (?4 IS NULL OR s.campaign_id IN (SELECT value FROM json_each(?4)))
         GROUP BY f.id
         HAVING NOT ?5 OR (
             SELECT campaign_id FROM sightings JOIN campaigns c ON c.id = campaign_id
             WHERE finding_id = f.id
                 AND (c.state NOT IN ('running', 'failed') OR c.id IN (SELECT value FROM json_each(?4)))
             ORDER BY c.started_at, c.uid LIMIT 1
         ) IN (SELECT value FROM json_each(?4))
         ORDER BY count DESC, f.id",
    )
    .bind(filter.kind.map(|kind| kind.to_string()))
    .bind(&filter.bucket)
    .bind(id_prefix)
    .bind(filter.campaigns.as_deref().map(json_list))
    .bind(filter.only_new)
    .fetch_all(connection)
    .await?;
    rows.sort_by_key(|row| row.kind.parse::<Kind>().ok());
    Ok(rows)
}

/// The first sighting and the last.
async fn sightings(
    connection: &mut SqliteConnection,
    finding: &str,
) -> Result<Vec<Sighting>, sqlx::Error> {
    let mut sightings: Vec<Sighting> = sqlx::query_as(
        "SELECT campaign_id AS campaign, started_at, count FROM sightings JOIN campaigns ON id = campaign_id
         WHERE finding_id = ? ORDER BY started_at, uid",
    )
    .bind(finding)
    .fetch_all(&mut *connection)
    .await?;
    if sightings.len() > 2 {
        sightings.drain(1..sightings.len() - 1);
    }
    for sighting in &mut sightings {
        sighting.compilers = sqlx::query_scalar(
            "SELECT name || ' (' || release || ')' FROM sighting_compilers JOIN compilers ON id = compiler_id
             WHERE finding_id = ? AND campaign_id = ? ORDER BY 1",
        )
        .bind(finding)
        .bind(sighting.campaign)
        .fetch_all(&mut *connection)
        .await?;
    }
    Ok(sightings)
}

async fn cases(
    connection: &mut SqliteConnection,
    finding: &str,
    most: u32,
) -> Result<Vec<CaseRecord>, sqlx::Error> {
    let mut cases: Vec<CaseRecord> =
        sqlx::query_as("SELECT * FROM cases WHERE finding_id = ? ORDER BY size, rust LIMIT ?")
            .bind(finding)
            .bind(most)
            .fetch_all(&mut *connection)
            .await?;
    for case in &mut cases {
        case.references = sqlx::query_as(
            "SELECT reference AS name, NULL AS release, NULL AS image, verdict, '' AS codes, reason AS message
             FROM reference_verdicts WHERE case_id = ? ORDER BY reference",
        )
        .bind(case.id)
        .fetch_all(&mut *connection)
        .await?;
        case.compilers = sqlx::query_as(
            "SELECT name, release, nullif(image, '') AS image, verdict, codes, message
             FROM verdicts JOIN compilers ON id = compiler_id WHERE case_id = ? ORDER BY name, version, image",
        )
        .bind(case.id)
        .fetch_all(&mut *connection)
        .await?;
    }
    Ok(cases)
}
