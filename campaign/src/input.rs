//! Programs from files.

use std::path::Path;

use borrowfuzz_classifier::Subject;
use borrowfuzz_syntax::{Annotation, Span, fr, render_snippet};

use crate::{CampaignError, text};

/// A file that holds one program, or one on each line.
pub struct InputFile {
    name: String,
    text: String,
    per_line: bool,
}

/// The text of one program, and where it is.
#[derive(Clone, Copy)]
pub struct Located<'a> {
    file: &'a InputFile,
    line: usize,
    text: &'a str,
}

impl InputFile {
    /// Reads `path`, where `-` is standard input, and fails unless all its programs parse.
    pub fn read(path: &Path, per_line: bool) -> Result<InputFile, CampaignError> {
        let file: InputFile =
            InputFile { name: text::display_name(path), text: text::read(path)?, per_line };
        if file.text.trim().is_empty() || file.programs().next().is_none() {
            return Err(CampaignError::BadFile(format!(
                "`{}` is empty: it holds no program",
                file.name
            )));
        }
        file.programs().try_for_each(|program| program.subject().map(drop))?;
        Ok(file)
    }

    pub fn programs(&self) -> impl Iterator<Item = Located<'_>> {
        let is_program =
            |line: &str| !line.trim().is_empty() && !line.trim_start().starts_with("//");
        self.text
            .split(|c: char| self.per_line && c == '\n')
            .enumerate()
            .filter(move |(_, text)| !self.per_line || is_program(text))
            .map(|(index, text)| Located { file: self, line: index + 1, text })
    }
}

impl Located<'_> {
    /// `FILE:LINE`
    pub fn origin(&self) -> String {
        format!("{}:{}", self.file.name, self.line)
    }

    pub fn subject(&self) -> Result<Subject, CampaignError> {
        let program =
            fr::parse(self.text).map_err(|error| self.error(&error.to_string(), error.span()))?;
        Subject::from_fr(program).map_err(|error| self.error(&error.to_string(), error.0))
    }

    /// The program's text with `annotations` underlined.
    pub fn snippet(&self, annotations: &[Annotation<'_>]) -> String {
        render_snippet(&self.file.name, self.text, self.line, annotations)
    }

    fn error(&self, message: &str, span: Span) -> CampaignError {
        CampaignError::BadFile(format!("{message}\n{}", self.snippet(&[(span, "")])))
    }
}
