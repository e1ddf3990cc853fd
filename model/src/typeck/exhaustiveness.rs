//! Whether some pattern matches every value.

use borrowfuzz_syntax::Span;

use super::tree::{Matcher, Test, Tested, pass_test};
use crate::Verdict;

/// The search can take exponential time.
const MAX_ROWS_VISITED: usize = 20_000;

pub(super) fn require_exhaustive<'m>(
    matchers: impl IntoIterator<Item = &'m Matcher>,
    code: &'static str,
    at: Span,
) -> Result<(), Verdict> {
    let rows = matchers
        .into_iter()
        .flat_map(|matcher| &matcher.alternatives)
        .map(|each| each.tests.clone());
    match covers(rows.collect(), &mut { MAX_ROWS_VISITED }) {
        Some(true) => Ok(()),
        Some(false) => {
            Err(Verdict::type_error(code, "some value matches no pattern".to_owned(), at))
        }
        None => Err(Verdict::outside("patterns this intricate")),
    }
}

/// Splits the values by the first test, and asks the same of the rows that each part leaves.
fn covers(rows: Vec<Vec<Test>>, budget: &mut usize) -> Option<bool> {
    *budget = budget.checked_sub(rows.len())?;
    if rows.is_empty() || rows.iter().any(Vec::is_empty) {
        return Some(!rows.is_empty());
    }
    let test: &Test = &rows[0][0];
    let values: std::ops::Range<i64> = match test.subject {
        // The hardest integer to match is one that no pattern names.
        Tested::Integer => i64::MIN..i64::MIN + 1,
        Tested::Bool => 0..2,
        Tested::Enum { variants } => 0..variants.into(),
    };
    for value in values {
        let mut remaining: Vec<Vec<Test>> = rows.clone();
        remaining.retain_mut(|row| pass_test(row, &test.path).is_none_or(|wanted| wanted == value));
        if !covers(remaining, budget)? {
            return Some(false);
        }
    }
    Some(true)
}
