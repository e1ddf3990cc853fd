//! How a program is offered to a compiler: alone, or in a batch with others of its likely verdict.

use borrowfuzz_harness::{Forecast, Input, Pin};
use borrowfuzz_model::{self as model, Language};
use borrowfuzz_syntax::Program;

use super::{Origin, Subject};
use crate::against_model::checker_of;
use crate::old_rules;

/// The old rules that outlast this minor version decide too few programs to be worth a forecast.
const LAST_COMMON_CHANGE: u32 = 89;

impl Subject {
    /// Whether a file is as plain as generated source: no attribute, no comment, and `main` not
    /// ahead of other functions.
    fn is_batchable(&self) -> bool {
        let main_is_last =
            |tree: &Program| tree.functions.is_empty() || !self.rust.starts_with("fn main()");
        self.tree().is_some_and(main_is_last) && !self.rust.contains(['#', '/'])
    }

    pub fn input(&self) -> Input<'_> {
        self.input_with(forecast(&self.nll))
    }

    /// [`Subject::input`] with a forecast for one compiler. An old one differs from today's model in
    /// every batch, and would have to compile them all again.
    pub fn input_for(&self, pin: &Pin) -> Input<'_> {
        if !pin.release.is_before(LAST_COMMON_CHANGE)
            || !self.is_well_typed()
            || self.is_translated()
        {
            self.input()
        } else if old_rules::is_too_new(self.constructs, pin) {
            self.input_with(Forecast::IllTyped)
        } else {
            let language: Language = old_rules::language_as_released(pin);
            self.input_with(forecast(&self.model_verdict(language, checker_of(pin))))
        }
    }

    fn input_with(&self, forecast: Forecast) -> Input<'_> {
        match self.origin {
            Origin::File if !self.is_batchable() => Input::whole_crate(&self.rust),
            _ => Input::generated(&self.rust, forecast),
        }
    }
}

fn forecast(verdict: &model::Verdict) -> Forecast {
    match verdict {
        model::Verdict::Accept => Forecast::Accept,
        model::Verdict::Reject(why) if !why.is_type_error => Forecast::Reject,
        _ => Forecast::IllTyped,
    }
}
