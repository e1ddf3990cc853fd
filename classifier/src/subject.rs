use borrowfuzz_calculus::{self as calculus, ShapeScope, Untranslatable};
use borrowfuzz_harness::{Forecast, Input};
use borrowfuzz_syntax::{Program, fr, rust};

/// A program, with the Rust that compilers are given and what the references say.
#[derive(Clone, Debug)]
pub struct Subject {
    program: Program,
    rust: String,
    fr_inferred: calculus::Verdict,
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
        let rust: String = rust::print(&calculus::translate(&program)?);
        let fr_inferred: calculus::Verdict = calculus::check(&calculus::infer_copies(&program));
        Ok(Subject { program, rust, fr_inferred })
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    pub fn fr_text(&self) -> Option<String> {
        Some(fr::print(&self.program))
    }

    pub fn rust(&self) -> &str {
        &self.rust
    }

    /// FR's verdict after copy inference, which is the one compared with the compilers'.
    pub fn fr_inferred(&self) -> &calculus::Verdict {
        &self.fr_inferred
    }

    /// The references that are compared with compilers.
    pub fn opinions(&self) -> Vec<Opinion> {
        let (verdict, reason) = (self.fr_inferred.name(), self.fr_inferred.reason());
        vec![Opinion { reference: "fr_inferred", verdict, reason }]
    }

    pub fn input(&self) -> Input<'_> {
        let mut scope: ShapeScope = ShapeScope::default();
        let forecast: Forecast = if self.fr_inferred.is_accept() {
            Forecast::Accept
        } else if self.program.main.terms().all(|term| scope.admit(term)) {
            Forecast::Reject
        } else {
            Forecast::IllTyped
        };
        Input::generated(&self.rust, forecast)
    }
}
