//! Moving some cases of a finding to one of their own.

use sha2::{Digest, Sha256};
use sqlx::SqliteConnection;

use crate::findings::by_prefix;
use crate::triage::add_event;
use crate::{FindingRow, Store, StoreError, TriageEvent};

impl Store {
    /// Moves the cases with these `numbers`, which count from 1 as `show` does, and returns the new
    /// finding's ID.
    pub async fn split(
        &mut self,
        prefix: &str,
        numbers: &[u32],
        title: Option<&str>,
    ) -> Result<String, StoreError> {
        let mut transaction = self.write().await?;
        let parent: FindingRow = by_prefix(&mut transaction, prefix).await?;
        let moved: Vec<String> = chosen_cases(&mut transaction, &parent.id, numbers).await?;
        let id: String =
            format!("{:.12x}", Sha256::digest(format!("{}\n{}", parent.id, moved.join("\0"))));
        sqlx::query(
            "INSERT INTO findings (id, kind, bucket, signature, title, parent_id)
             SELECT ?, kind, bucket, signature, coalesce(?, title), coalesce(parent_id, id) FROM findings WHERE id = ?",
        )
        .bind(&id)
        .bind(title)
        .bind(&parent.id)
        .execute(&mut *transaction)
        .await?;
        for rust in &moved {
            let rule = sqlx::query("INSERT INTO splits VALUES (?, ?, ?, ?)")
                .bind(&parent.id)
                .bind(rust.len() as i64)
                .bind(rust)
                .bind(&id);
            rule.execute(&mut *transaction).await?;
        }
        apply_splits(&mut transaction).await?;
        for (finding, note) in
            [(&id, format!("Split from {}.", parent.id)), (&parent.id, format!("Split off {id}."))]
        {
            add_event(
                &mut transaction,
                finding,
                &TriageEvent { note: Some(note), ..TriageEvent::default() },
            )
            .await?;
        }
        transaction.commit().await?;
        Ok(id)
    }
}

/// Their programs, sorted.
async fn chosen_cases(
    connection: &mut SqliteConnection,
    finding: &str,
    numbers: &[u32],
) -> Result<Vec<String>, StoreError> {
    let kept: u32 = sqlx::query_scalar("SELECT count(*) FROM cases WHERE finding_id = ?")
        .bind(finding)
        .fetch_one(&mut *connection)
        .await?;
    let mut chosen: Vec<String> = Vec::new();
    for number in numbers {
        if !(1..=kept).contains(number) {
            return Err(StoreError::Refused(format!(
                "finding {finding} has no case {number}; its cases are 1 to {kept}"
            )));
        }
        let case = sqlx::query_scalar(
            "SELECT rust FROM cases WHERE finding_id = ? ORDER BY size, rust LIMIT 1 OFFSET ?",
        );
        chosen.push(case.bind(finding).bind(number - 1).fetch_one(&mut *connection).await?);
    }
    chosen.sort_unstable();
    chosen.dedup();
    match (1..kept as usize).contains(&chosen.len()) {
        true => Ok(chosen),
        false => Err(StoreError::Refused(format!(
            "a split has to move some of the cases of {finding}, and leave some"
        ))),
    }
}

/// Sends each case that has ever been split off to where it went, however it has come back.
pub(crate) async fn apply_splits(connection: &mut SqliteConnection) -> Result<(), sqlx::Error> {
    const ARE_MISPLACED: &str = "SELECT EXISTS (SELECT * FROM splits s CROSS JOIN cases c ON (c.finding_id, c.size, c.rust) = (s.from_id, s.size, s.rust))";
    while sqlx::query_scalar(ARE_MISPLACED).fetch_one(&mut *connection).await? {
        sqlx::raw_sql(include_str!("split.sql")).execute(&mut *connection).await?;
    }
    Ok(())
}
