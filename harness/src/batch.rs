//! Compiling many programs in one process without changing any one's verdict.
//!
//! An error on a program's line rejects that program. Silence proves nothing, since old compilers
//! stop after type errors, so the others are compiled again until a run exits cleanly. A run that
//! crashes or hangs is split until the program behind it is alone.

use std::fmt::Write;
use std::time::Duration;

use futures_util::future::try_join_all;

use crate::diagnostics::{self, Report};
use crate::runner::Finished;
use crate::{Compiler, Crash, Diagnostic, HarnessError, Verdict};

/// A hang costs a deadline at each level, so a failed batch is cut into many parts at once.
const SPLIT_WAYS: usize = 8;

/// Starts the names that programs get in a batch, by which none may refer to another.
const ITEM_PREFIX: &str = "_bf";

/// Some compilers before this one stop at type errors, and slow down on many in one crate.
const RECOVERS_SINCE: u32 = 85;
const OLD_ILL_TYPED_BATCH: usize = 125;

/// The verdict expected for a program. Programs alike are batched together, so that few are
/// compiled twice. A wrong forecast only costs time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Forecast {
    Accept,
    Reject,
    IllTyped,
}

/// A crate to compile.
#[derive(Clone, Copy, Debug)]
pub struct Input<'a> {
    source: &'a str,
    /// `None` for a crate that has to be compiled alone.
    forecast: Option<Forecast>,
}

impl<'a> Input<'a> {
    /// Source that means the same inside a module: one line of items, with `main` last.
    pub fn generated(source: &'a str, forecast: Forecast) -> Input<'a> {
        let source: &str = source.trim_end();
        let can_share: bool = !source.contains('\n') && !source.contains(ITEM_PREFIX);
        Input { source, forecast: can_share.then_some(forecast) }
    }

    /// Any Rust at all. It gets a process to itself.
    pub fn whole_crate(source: &'a str) -> Input<'a> {
        Input { source, forecast: None }
    }
}

/// Verdicts by position in the list of inputs.
type Judged = Vec<(usize, Verdict)>;

impl Compiler {
    /// The verdict on each input, in order.
    pub async fn judge(&self, inputs: &[Input<'_>]) -> Result<Vec<Verdict>, HarnessError> {
        let batches = self.plan(inputs).into_iter().map(|batch| self.judge_batch(inputs, batch));
        let mut judged: Judged = try_join_all(batches).await?.into_iter().flatten().collect();
        self.verify_pin().await?;
        judged.sort_unstable_by_key(|(position, _)| *position);
        Ok(judged.into_iter().map(|(_, verdict)| verdict).collect())
    }

    fn plan(&self, inputs: &[Input<'_>]) -> Vec<Vec<usize>> {
        let is_old: bool = self.pin.release.is_before(RECOVERS_SINCE);
        let class = |position: &usize| match inputs[*position].forecast {
            Some(Forecast::IllTyped) if !is_old => Some(Forecast::Reject),
            forecast => forecast,
        };
        let mut positions: Vec<usize> = (0..inputs.len()).collect();
        positions.sort_by_key(class);
        let batches =
            positions.chunk_by(|left, right| class(left) == class(right)).flat_map(|group| {
                let batch_size: usize = self.limits.batch_size.get();
                let most: usize = match class(&group[0]) {
                    None => 1,
                    Some(Forecast::IllTyped) => batch_size.min(OLD_ILL_TYPED_BATCH),
                    Some(_) => batch_size,
                };
                split(group, group.len().div_ceil(most))
            });
        batches.collect()
    }

    async fn judge_batch(
        &self,
        inputs: &[Input<'_>],
        batch: Vec<usize>,
    ) -> Result<Judged, HarnessError> {
        let mut judged: Judged = Vec::with_capacity(batch.len());
        let mut pending: Vec<Vec<usize>> = vec![batch];
        let mut crash: Option<Crash> = None;
        while let Some(batch) = pending.pop() {
            if let [position] = batch[..] {
                judged.push((position, self.judge_alone(inputs[position].source).await?));
                continue;
            }
            let source: String = combine(batch.iter().map(|&position| inputs[position].source));
            match diagnostics::read(&self.compile(&source, self.patience(&source)).await?) {
                Report::Clean => {
                    judged.extend(batch.into_iter().map(|position| (position, Verdict::Accept)))
                }
                Report::Errors(errors) if let Some(by_line) = attribute(&errors, batch.len()) => {
                    let (silent, rejected): (Vec<_>, Vec<_>) =
                        batch.into_iter().zip(by_line).partition(|(_, errors)| errors.is_empty());
                    judged.extend(
                        rejected
                            .into_iter()
                            .map(|(position, errors)| (position, Verdict::Reject(errors))),
                    );
                    let silent: Vec<usize> =
                        silent.into_iter().map(|(position, _)| position).collect();
                    pending.extend(Some(silent).filter(|silent| !silent.is_empty()));
                }
                failure => {
                    if let Report::Crashed(first) = failure {
                        crash.get_or_insert(first);
                    }
                    pending.extend(split(&batch, SPLIT_WAYS));
                }
            }
        }
        if let Some(crash) =
            crash.filter(|_| !judged.iter().any(|(_, verdict)| matches!(verdict, Verdict::Ice(_))))
        {
            self.warn(format!(
                "`{}` crashed on a batch, but on none of its programs alone: {}",
                self.pin.name, crash.message
            ));
        }
        Ok(judged)
    }

    /// How long a batch may take before it is split. Only a lone program is ever called hung, so
    /// this can be short.
    fn patience(&self, source: &str) -> Duration {
        let kilobytes: u32 = (source.len() / 1000) as u32;
        (self.startup * 40).max(Duration::from_secs(2)).min(self.limits.timeout)
            + self.startup * kilobytes
    }

    /// A signal or a stall may be the machine's doing, so it has to happen twice, with a healthy
    /// run of the compiler in between.
    async fn judge_alone(&self, source: &str) -> Result<Verdict, HarnessError> {
        let mut is_second_try: bool = false;
        loop {
            let finished: Finished = self.compile(source, self.limits.timeout).await?;
            match diagnostics::read(&finished) {
                Report::Clean => return Ok(Verdict::Accept),
                Report::Errors(errors) => {
                    let errors: Vec<Diagnostic> =
                        errors.into_iter().map(|(_, error)| error).collect();
                    return Ok(Verdict::Reject(errors));
                }
                Report::Crashed(crash) if is_second_try || !crash.queries.is_empty() => {
                    return Ok(Verdict::Ice(crash));
                }
                Report::TimedOut if is_second_try => return Ok(Verdict::Timeout),
                Report::Unintelligible if is_second_try => {
                    return Err(self.broken(finished.symptom()));
                }
                _ => {}
            }
            self.check_health().await?;
            is_second_try = true;
        }
    }
}

fn split(batch: &[usize], parts: usize) -> impl Iterator<Item = Vec<usize>> {
    batch.chunks(batch.len().div_ceil(parts)).map(<[usize]>::to_vec)
}

/// One crate with each source on its own line.
fn combine<'a>(sources: impl Iterator<Item = &'a str>) -> String {
    let mut combined: String = String::new();
    for (index, source) in sources.enumerate() {
        // A function is cheaper than a module. Writing to a string cannot fail.
        let _: std::fmt::Result =
            match source.strip_prefix("fn main()").filter(|body| !body.contains("main")) {
                Some(body) => writeln!(combined, "fn {ITEM_PREFIX}{index}(){body}"),
                None => {
                    // An empty `main` costs time and cannot matter, unless something names it.
                    let items: &str = source
                        .strip_suffix("fn main() { }")
                        .filter(|items| !items.contains("main") && items.ends_with("} "))
                        .unwrap_or(source);
                    writeln!(combined, "mod {ITEM_PREFIX}{index} {{ {items} }}")
                }
            };
    }
    combined
}

/// The errors of each of `lines` lines, or `None` if some error belongs to none of them.
fn attribute(errors: &[(Option<usize>, Diagnostic)], lines: usize) -> Option<Vec<Vec<Diagnostic>>> {
    let mut by_line: Vec<Vec<Diagnostic>> = vec![Vec::new(); lines];
    for (line, error) in errors {
        by_line.get_mut((*line)?.checked_sub(1)?)?.push(error.clone());
    }
    Some(by_line)
}
