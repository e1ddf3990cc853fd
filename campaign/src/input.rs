//! Programs from files.

use std::path::Path;

use borrowfuzz_classifier::Subject;
use borrowfuzz_generator::Specimen;
use borrowfuzz_syntax::{Annotation, Span, SyntaxError, fr, render_snippet, rust};

use crate::{CampaignError, text};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    Fr,
    Rust,
}

impl Dialect {
    pub(crate) fn of_extension(path: &Path) -> Option<Dialect> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "fr" => Some(Dialect::Fr),
            "rs" => Some(Dialect::Rust),
            _ => None,
        }
    }

    /// Text that is neither is taken for the one in which it reads further.
    fn of_text(text: &str) -> Dialect {
        let reach = |error: SyntaxError| error.span().range().start;
        match (fr::parse(text).map_err(reach), rust::parse(text).map_err(reach)) {
            (Err(_), Ok(_)) => Dialect::Rust,
            (Err(as_fr), Err(as_rust))
                if as_rust > as_fr && !text.trim_start().starts_with('{') =>
            {
                Dialect::Rust
            }
            _ => Dialect::Fr,
        }
    }
}

/// A file that holds one program, or one on each line.
pub struct InputFile {
    name: String,
    text: String,
    dialect: Option<Dialect>,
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
        let file: InputFile = InputFile::unchecked(path, per_line)?;
        file.programs().try_for_each(|program| {
            program.parse().map(drop).map_err(|error| program.syntax_error(&error))
        })?;
        Ok(file)
    }

    /// An FR file may hold one program, or one on each line as `generate` writes them.
    pub(crate) fn read_for_corpus(path: &Path) -> Result<InputFile, CampaignError> {
        let mut file: InputFile = InputFile::unchecked(path, true)?;
        let is_list: bool = file.dialect != Some(Dialect::Rust)
            && file.programs().next().is_some_and(|first| fr::parse(first.text).is_ok());
        file.per_line = is_list;
        Ok(file)
    }

    fn unchecked(path: &Path, per_line: bool) -> Result<InputFile, CampaignError> {
        let file: InputFile = InputFile {
            name: text::display_name(path),
            text: text::read(path)?,
            dialect: Dialect::of_extension(path),
            per_line,
        };
        if file.text.trim().is_empty()
            || (per_line && file.dialect != Some(Dialect::Rust) && file.programs().next().is_none())
        {
            return Err(CampaignError::BadFile(format!(
                "`{}` is empty: it holds no program",
                file.name
            )));
        }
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

    pub fn text(&self) -> &str {
        self.text
    }

    /// The line and column, from 1, at which `span` starts.
    pub fn position(&self, span: Span) -> (usize, usize) {
        let before: &str = self.text.get(..span.range().start).unwrap_or_default();
        (
            self.line + before.matches('\n').count(),
            1 + before.chars().rev().take_while(|c| *c != '\n').count(),
        )
    }

    fn dialect(&self) -> Dialect {
        self.file.dialect.unwrap_or_else(|| Dialect::of_text(self.text))
    }

    fn parse(&self) -> Result<Specimen, SyntaxError> {
        match self.dialect() {
            Dialect::Fr => fr::parse(self.text).map(Specimen::Fr),
            Dialect::Rust => {
                let tree = rust::parse(self.text)?
                    .map_err(|it| format!("{} (line {})", it.construct, self.position(it.span).0));
                Ok(Specimen::RustFile(self.text.to_owned(), tree))
            }
        }
    }

    /// For a corpus, where Rust that does not parse is left for the compilers to judge.
    pub(crate) fn specimen(&self) -> Result<Specimen, CampaignError> {
        self.parse().or_else(|error| match self.dialect() {
            Dialect::Rust if !error.is_past_limit() => Ok(Specimen::RustFile(
                self.text.to_owned(),
                Err(format!("text that does not parse: {error}")),
            )),
            _ => Err(self.syntax_error(&error)),
        })
    }

    pub fn subject(&self) -> Result<Subject, CampaignError> {
        subject_of(self.specimen()?).map_err(|error| self.error(&error.to_string(), error.0))
    }

    /// The program's text with `annotations` underlined.
    pub fn snippet(&self, annotations: &[Annotation<'_>]) -> String {
        render_snippet(&self.file.name, self.text, self.line, annotations)
    }

    fn syntax_error(&self, error: &SyntaxError) -> CampaignError {
        self.error(&error.to_string(), error.span())
    }

    fn error(&self, message: &str, span: Span) -> CampaignError {
        CampaignError::BadFile(format!("{message}\n{}", self.snippet(&[(span, "")])))
    }
}

pub(crate) fn subject_of(
    specimen: Specimen,
) -> Result<Subject, borrowfuzz_calculus::Untranslatable> {
    Ok(match specimen {
        Specimen::Fr(program) => Subject::from_fr(program)?,
        Specimen::Rust(tree) => Subject::from_rust(tree),
        Specimen::RustFile(text, tree) => Subject::from_rust_file(&text, tree),
    })
}
