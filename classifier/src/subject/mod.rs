//! One program, and what the references say of it.

mod forecast;

use std::sync::OnceLock;

use borrowfuzz_calculus::{self as calculus, Untranslatable};
use borrowfuzz_generator::Rewrite;
use borrowfuzz_harness::Pin;
use borrowfuzz_model::{self as model, Checker, Execution, Fuel, Language, Model};
use borrowfuzz_syntax::{Construct, Program, fr, rust};
use enumset::EnumSet;

use crate::against_model::{checker_of, language_of};

/// Rewriting everywhere takes quadratic time and space.
const MAX_REWRITTEN_TERMS: usize = 1000;

/// A program, with the Rust that compilers are given and what the references say.
#[derive(Clone, Debug)]
pub struct Subject {
    origin: Origin,
    rust: String,
    /// The tree of `rust`, or the construct that keeps it from having one. A translation's is let
    /// go, since thousands wait for each compiler run and few are looked at again.
    tree: OnceLock<Result<Program, String>>,
    constructs: EnumSet<Construct>,
    fr_inferred: calculus::Verdict,
    nll: model::Verdict,
    /// Worked out along with `nll` if that accepts, as it is then nearly sure to be asked for.
    execution: Option<Execution>,
    pub(crate) is_pruned_sample: bool,
    /// Forms of it that must get the same verdict.
    rewritten: Vec<(Rewrite, Subject)>,
}

#[derive(Clone, Debug)]
enum Origin {
    /// The FR program that was translated.
    Fr(Program),
    Generator,
    File,
}

/// What one reference says about a program, as text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Opinion {
    pub reference: &'static str,
    pub verdict: &'static str,
    pub reason: Option<String>,
}

impl Subject {
    pub fn from_fr(program: Program) -> Result<Subject, Untranslatable> {
        let tree: Program = calculus::translate(&program)?;
        Ok(Subject {
            tree: OnceLock::new(),
            ..Subject::new(Origin::Fr(program), rust::print(&tree), Ok(tree))
        })
    }

    /// A generated Rust program. FR is not asked about it.
    pub fn from_rust(tree: Program) -> Subject {
        Subject::new(Origin::Generator, rust::print(&tree), Ok(tree))
    }

    /// A Rust file, which is compiled as it stands, with its tree or the construct that it has none for.
    pub fn from_rust_file(text: &str, tree: Result<Program, String>) -> Subject {
        Subject::new(Origin::File, text.to_owned(), tree)
    }

    /// The same, for text that has not been parsed, and may not be Rust at all.
    pub fn from_rust_text(text: &str) -> Subject {
        let tree = rust::parse(text).map_err(|error| format!("text that does not parse: {error}"));
        Subject::from_rust_file(text, tree.and_then(|tree| tree.map_err(|it| it.construct)))
    }

    /// The Rust in `text`, in place of this subject's. If that is only laid out differently, FR still
    /// judges what this was translated from.
    pub fn with_source(&self, text: &str) -> Subject {
        let new: Subject = Subject::from_rust_text(text);
        match self.is_translated() && new.tree().map(rust::print) == self.tree().map(rust::print) {
            true => Subject {
                origin: self.origin.clone(),
                fr_inferred: self.fr_inferred.clone(),
                ..new
            },
            false => new,
        }
    }

    /// Marks a program that pruning takes to be ill typed.
    pub fn as_pruned_sample(self) -> Subject {
        Subject { is_pruned_sample: true, ..self }
    }

    /// Adds a form of the program that is compiled too.
    pub fn add_rewritten(&mut self, rewrite: Rewrite, form: Program) {
        self.rewritten.push((rewrite, Subject::from_rust(form)));
    }

    /// Adds each of `rewrites` at each place where it applies, if the program is well typed.
    pub fn rewrite_everywhere(&mut self, rewrites: &[Rewrite]) {
        let Some(tree) = self
            .tree()
            .filter(|tree| tree.term_count() <= MAX_REWRITTEN_TERMS && self.is_well_typed())
            .cloned()
        else {
            return;
        };
        for rewrite in rewrites {
            rewrite
                .everywhere(&tree)
                .into_iter()
                .for_each(|form| self.add_rewritten(*rewrite, form));
        }
    }

    pub fn rewritten(&self) -> &[(Rewrite, Subject)] {
        &self.rewritten
    }

    fn new(origin: Origin, rust: String, tree: Result<Program, String>) -> Subject {
        let fr_inferred: calculus::Verdict = calculus::Verdict::Outside(match &tree {
            Ok(_) => "FR is not asked about random Rust".to_owned(),
            Err(construct) => format!("FR does not cover {construct}"),
        });
        let mut subject: Subject = Subject {
            origin,
            rust,
            constructs: tree.as_ref().map(Program::constructs).unwrap_or_default(),
            tree: tree.into(),
            fr_inferred,
            nll: model::Verdict::Accept,
            execution: None,
            is_pruned_sample: false,
            rewritten: Vec::new(),
        };
        if let Some(program) = subject.fr_program() {
            subject.fr_inferred = calculus::check(&calculus::infer_copies(program));
        }
        match subject.model(Language::default()) {
            Ok(model) => {
                subject.nll = model.check(Checker::Nll);
                subject.execution =
                    (subject.nll == model::Verdict::Accept).then(|| model.execute(subject.fuel()));
            }
            Err(verdict) => subject.nll = verdict,
        }
        subject
    }

    /// The program that FR judges, with its spans in the text that it was read from.
    pub fn fr_program(&self) -> Option<&Program> {
        match &self.origin {
            Origin::Fr(program) => Some(program),
            Origin::File => self.tree(),
            Origin::Generator => None,
        }
    }

    pub fn tree(&self) -> Option<&Program> {
        self.tree_or_obstacle().as_ref().ok()
    }

    fn tree_or_obstacle(&self) -> &Result<Program, String> {
        self.tree.get_or_init(|| match &self.origin {
            Origin::Fr(program) => calculus::translate(program).map_err(|error| error.to_string()),
            Origin::Generator | Origin::File => unreachable!("only a translation lets its tree go"),
        })
    }

    /// What the Rust uses. It is empty if there is no tree.
    pub fn constructs(&self) -> EnumSet<Construct> {
        self.constructs
    }

    /// Whether FR may be set against the compilers. Rust that the model cannot type may look like
    /// FR and mean something else, as `fn main() { 1 }` does.
    pub(crate) fn means_the_same_in_fr(&self) -> bool {
        self.is_translated() || self.is_well_typed()
    }

    /// As far as the model can tell.
    pub(crate) fn is_well_typed(&self) -> bool {
        self.nll == model::Verdict::Accept
            || self.nll.rejection().is_some_and(|why| !why.is_type_error)
    }

    /// What the model of the borrow checker and edition that `pin` runs says.
    pub fn intended_verdict(&self, pin: &Pin) -> model::Verdict {
        self.model_verdict(language_of(pin), checker_of(pin))
    }

    /// Whether the Rust is a translation, which adds uses to the ends of blocks.
    pub(crate) fn is_translated(&self) -> bool {
        matches!(self.origin, Origin::Fr(_))
    }

    pub fn fr_text(&self) -> Option<String> {
        self.fr_program().filter(|_| self.is_translated()).map(fr::print)
    }

    pub fn rust(&self) -> &str {
        &self.rust
    }

    /// The Rust with its coercions written out, if it has any.
    pub fn elaborated(&self) -> Option<String> {
        let tree: &Program = self.tree()?;
        Some(rust::print(&model::elaborate(tree)?))
            .filter(|elaborated| *elaborated != rust::print(tree))
    }

    /// FR's verdict after copy inference, which is the one compared with the compilers'.
    pub fn fr_inferred(&self) -> &calculus::Verdict {
        &self.fr_inferred
    }

    fn model(&self, language: Language) -> Result<Model, model::Verdict> {
        Model::new(
            self.tree_or_obstacle()
                .as_ref()
                .map_err(|construct| model::Verdict::Outside(construct.clone()))?,
            language,
        )
    }

    pub fn model_verdict(&self, language: Language, checker: Checker) -> model::Verdict {
        match (language == Language::default(), checker) {
            (true, Checker::Nll) => self.nll.clone(),
            _ => self.model(language).map_or_else(|verdict| verdict, |model| model.check(checker)),
        }
    }

    /// `None` if the program is ill typed or outside the model.
    pub fn execution(&self, language: Language) -> Option<Execution> {
        let known: Option<Execution> =
            self.execution.clone().filter(|_| language == Language::default());
        known.or_else(|| Some(self.model(language).ok()?.execute(self.fuel())))
    }

    fn fuel(&self) -> Fuel {
        if matches!(self.origin, Origin::File) { Fuel::AMPLE } else { Fuel::BRIEF }
    }

    /// What each reference says, as it is stored with a case.
    pub fn opinions(&self) -> Vec<Opinion> {
        let mut opinions: Vec<Opinion> = vec![Opinion {
            reference: "fr_inferred",
            verdict: self.fr_inferred.name(),
            reason: self.fr_inferred.reason(),
        }];
        for (reference, checker) in [("nll", Checker::Nll), ("polonius", Checker::Polonius)] {
            let verdict: model::Verdict = self.model_verdict(Language::default(), checker);
            opinions.push(Opinion { reference, verdict: verdict.name(), reason: verdict.reason() });
        }
        let (verdict, reason) = match self.execution(Language::default()) {
            Some(Execution::Fault(fault)) => ("fault", Some(fault.to_string())),
            Some(other) => (other.name(), None),
            None => ("outside", None),
        };
        opinions.push(Opinion { reference: "execution", verdict, reason });
        opinions
    }
}
