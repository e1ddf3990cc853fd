use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::Span;

/// Text that is not a program, and where it stops being one.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct SyntaxError {
    message: String,
    span: Span,
}

impl SyntaxError {
    pub(crate) fn new(message: impl Into<String>, span: Span) -> SyntaxError {
        SyntaxError { message: message.into(), span }
    }

    pub fn span(&self) -> Span {
        self.span
    }
}

/// A stretch of source to underline, and what to write beside it.
pub type Annotation<'a> = (Span, &'a str);

/// Shows `source` with `annotations` underlined, the way rustc does. The first is the main one.
/// `source` starts on line `first_line` of the file called `path`.
pub fn render_snippet(
    path: &str,
    source: &str,
    first_line: usize,
    annotations: &[Annotation<'_>],
) -> String {
    let marks = annotations.iter().enumerate().map(|(index, (span, label))| {
        let kind: AnnotationKind =
            if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        kind.span(span.range()).label(Some(*label).filter(|label| !label.is_empty()))
    });
    let snippet = Snippet::source(source).path(path).line_start(first_line).annotations(marks);
    Renderer::plain().render(&[Group::with_level(Level::ERROR).element(snippet)])
}
