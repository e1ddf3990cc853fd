use std::io;
use std::path::PathBuf;

use crate::CampaignId;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StoreError {
    #[error("there is no database at `{0}`; `borrowfuzz run` makes one")]
    Missing(PathBuf),
    #[error("cannot open the database `{path}`")]
    Unreadable {
        path: PathBuf,
        #[source]
        source: io::Error,
    },
    #[error("`{0}` is not a borrowfuzz database; it was left as it is")]
    Foreign(PathBuf),
    #[error(
        "`{path}` has format version {found}, from a newer borrowfuzz; this one reads up to \
         version {supported}. It was left as it is"
    )]
    TooNew { path: PathBuf, found: u32, supported: u32 },
    #[error("the database is damaged: {0}")]
    Damaged(String),
    #[error("the disk is full. Everything up to the last checkpoint is stored")]
    DiskFull,
    #[error("the database has no campaign yet")]
    NoCampaigns,
    #[error("the database has no campaign {0}")]
    NoSuchCampaign(CampaignId),
    #[error("no finding has an ID that starts with `{0}`; `borrowfuzz list` shows them all")]
    NoSuchFinding(String),
    #[error("several findings have an ID that starts with `{0}`; give more of it")]
    AmbiguousFinding(String),
    /// The text says what is wrong with a request to triage or split.
    #[error("{0}")]
    Refused(String),
    #[error("the database cannot be written")]
    ReadOnly,
    #[error("cannot write `{path}`")]
    Unwritable {
        path: PathBuf,
        #[source]
        source: io::Error,
    },
    #[error("another process is running campaign {0}")]
    Contended(CampaignId),
    #[error("the database failed: {0}")]
    Sqlite(String),
}

impl StoreError {
    /// Whether the user named the wrong thing, as opposed to the machine failing.
    pub fn is_bad_input(&self) -> bool {
        !matches!(
            self,
            StoreError::DiskFull
                | StoreError::Contended(_)
                | StoreError::Sqlite(_)
                | StoreError::ReadOnly
                | StoreError::Unwritable { .. }
        )
    }
}

const SQLITE_BUSY: u32 = 5;
const SQLITE_READONLY: u32 = 8;
const SQLITE_CORRUPT: u32 = 11;
const SQLITE_FULL: u32 = 13;
const SQLITE_CANTOPEN: u32 = 14;
const SQLITE_NOTADB: u32 = 26;

fn result_code(error: &sqlx::Error) -> Option<u32> {
    error.as_database_error()?.code()?.parse().ok().map(|extended: u32| extended & 0xff)
}

pub(crate) fn is_busy(error: &sqlx::Error) -> bool {
    result_code(error) == Some(SQLITE_BUSY)
}

pub(crate) fn is_read_only(error: &sqlx::Error) -> bool {
    matches!(result_code(error), Some(SQLITE_READONLY | SQLITE_CANTOPEN))
}

impl From<sqlx::Error> for StoreError {
    fn from(error: sqlx::Error) -> StoreError {
        let message: String =
            error.as_database_error().map_or(error.to_string(), |it| it.message().to_owned());
        match result_code(&error) {
            Some(SQLITE_FULL) => StoreError::DiskFull,
            Some(SQLITE_READONLY) => StoreError::ReadOnly,
            Some(SQLITE_CORRUPT | SQLITE_NOTADB) => StoreError::Damaged(message),
            _ => StoreError::Sqlite(message),
        }
    }
}
