//! What `check` says about one program, for people.

use std::io::{self, Write};

use borrowfuzz_campaign::Located;
use borrowfuzz_syntax::Annotation;

use super::record::{Execution, Record, Reference};
use crate::output::{Out, row, table};

pub(super) fn write(out: &mut Out, located: &Located<'_>, record: &Record) -> io::Result<()> {
    writeln!(out, "{}", record.source)?;
    let reference = |name: &str, said: &Reference| {
        row![name, said.verdict, said.reason.as_deref().unwrap_or("")]
    };
    let execution = |name: &str, ran: &Execution| {
        row![name, ran.outcome, ran.value.as_deref().or(ran.reason.as_deref()).unwrap_or("")]
    };
    let mut rows: Vec<Vec<String>> = vec![
        reference("FR as written", &record.fr),
        reference("FR, copies inferred", &record.fr_inferred),
        execution("FR run", &record.fr_run),
        reference("NLL model", &record.nll),
        reference("Polonius model", &record.polonius),
        execution("execution", &record.execution),
    ];
    rows.extend(record.compilers.iter().map(|each| {
        let detail: String =
            format!("{} {}", each.codes.join(" "), each.message.as_deref().unwrap_or(""));
        row![format!("{} ({})", each.name, each.release), each.verdict, detail.trim()]
    }));
    table(out, rows, [])?;

    let fr: &Reference =
        if record.fr_inferred.access.is_some() { &record.fr_inferred } else { &record.fr };
    let failed_rule: String = format!("{} fails here", fr.rule.as_deref().unwrap_or_default());
    let marks = [
        (&record.nll.access, "NLL forbids this"),
        (&fr.access, failed_rule.as_str()),
        (&record.nll.loan, "the loan"),
        (&record.nll.later_use, "the later use"),
    ];
    let annotations: Vec<Annotation<'_>> =
        marks.into_iter().filter_map(|(mark, label)| Some((mark.as_ref()?.span, label))).collect();
    if !annotations.is_empty() {
        writeln!(out, "{}", located.snippet(&annotations))?;
    }
    if record.rust != located.text() {
        writeln!(out, "  compiled as: {}", record.rust)?;
    }
    record
        .elaborated
        .iter()
        .try_for_each(|elaborated| writeln!(out, "  written out: {elaborated}"))?;
    for finding in &record.findings {
        writeln!(
            out,
            "  finding {} ({}, {}): {}",
            finding.id, finding.kind, finding.bucket, finding.title
        )?;
        finding.experiment.iter().try_for_each(|experiment| writeln!(out, "    {experiment}"))?;
    }
    for (title, steps) in
        record.explanation.iter().flat_map(|it| [("typing", &it.typing), ("running", &it.run)])
    {
        writeln!(out, "\n  FR as written, {title}:")?;
        table(
            out,
            steps
                .iter()
                .map(|step| row![format!("  {}", abridged(&step.term)), step.after])
                .collect(),
            [],
        )?;
    }
    writeln!(out)
}

/// A term whose parts have had rows of their own needs only to be recognised.
fn abridged(term: &str) -> String {
    const WIDTH: usize = 44;
    if term.chars().count() > WIDTH { format!("{term:.WIDTH$}…") } else { term.to_owned() }
}
