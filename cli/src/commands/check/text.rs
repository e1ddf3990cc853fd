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
    ];
    rows.extend(record.compilers.iter().map(|each| {
        let detail: String =
            format!("{} {}", each.codes.join(" "), each.message.as_deref().unwrap_or(""));
        row![format!("{} ({})", each.name, each.release), each.verdict, detail.trim()]
    }));
    table(out, rows, [])?;

    let marked: Option<&Reference> =
        [&record.fr_inferred, &record.fr].into_iter().find(|said| !said.marks.is_empty());
    if let Some(said) = marked {
        let annotations: Vec<Annotation<'_>> =
            said.marks.iter().map(|(span, label)| (*span, label.as_str())).collect();
        writeln!(out, "{}", located.snippet(&annotations))?;
    }
    writeln!(out, "  compiled as: {}", record.rust)?;
    for finding in &record.findings {
        writeln!(
            out,
            "  finding {} ({}, {}): {}",
            finding.id, finding.kind, finding.bucket, finding.title
        )?;
        finding.experiment.iter().try_for_each(|experiment| writeln!(out, "    {experiment}"))?;
    }
    writeln!(out)
}
