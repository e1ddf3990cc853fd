use std::collections::BTreeSet;

/// The codes that only the borrow checker emits.
const BORROW_CHECK_CODES: [&str; 25] = [
    "E0373", "E0381", "E0382", "E0383", "E0384", "E0499", "E0500", "E0501", "E0502", "E0503",
    "E0505", "E0506", "E0507", "E0508", "E0509", "E0510", "E0515", "E0521", "E0524", "E0594",
    "E0596", "E0597", "E0621", "E0713", "E0716",
];

/// What a compiler made of one program.
#[derive(Clone, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Verdict {
    Accept,
    /// At least one error.
    Reject(Vec<Diagnostic>),
    /// An internal compiler error, or death by a signal.
    Ice(Crash),
    Timeout,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    pub code: Option<String>,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Crash {
    pub message: String,
    /// The names of the queries that were running, the innermost first.
    pub queries: Vec<String>,
}

impl Diagnostic {
    pub fn new(code: Option<&str>, message: &str) -> Diagnostic {
        Diagnostic { code: code.map(str::to_owned), message: message.to_owned() }
    }

    fn is_from_borrow_checker(&self) -> bool {
        match &self.code {
            Some(code) => BORROW_CHECK_CODES.contains(&code.as_str()),
            None => [
                "lifetime may not live long enough",
                "cannot borrow value as",
                "borrow of moved value",
                "cannot move out of value because",
            ]
            .iter()
            .any(|start| self.message.starts_with(start)),
        }
    }
}

impl Verdict {
    /// `accept`, `reject`, `ice` or `timeout`.
    pub fn name(&self) -> &'static str {
        self.into()
    }

    /// Whether the program compiled, or `None` if the compiler never said.
    pub fn accepts(&self) -> Option<bool> {
        match self {
            Verdict::Accept => Some(true),
            Verdict::Reject(_) => Some(false),
            Verdict::Ice(_) | Verdict::Timeout => None,
        }
    }

    fn errors(&self) -> &[Diagnostic] {
        if let Verdict::Reject(errors) = self { errors } else { &[] }
    }

    /// The distinct error codes, sorted.
    pub fn codes(&self) -> Vec<&str> {
        let codes = self.errors().iter().filter_map(|error| error.code.as_deref());
        codes.collect::<BTreeSet<&str>>().into_iter().collect()
    }

    /// The first error, or the crash's message.
    pub fn message(&self) -> Option<&str> {
        match self {
            Verdict::Ice(crash) => Some(&crash.message),
            _ => self.errors().first().map(|error| error.message.as_str()),
        }
    }

    /// Whether nothing but the borrow checker objects.
    pub fn is_well_typed(&self) -> bool {
        self.accepts().is_some() && self.errors().iter().all(Diagnostic::is_from_borrow_checker)
    }

    pub fn reached_borrow_checker(&self) -> bool {
        *self == Verdict::Accept || self.errors().iter().any(Diagnostic::is_from_borrow_checker)
    }
}
