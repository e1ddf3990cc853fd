//! One program alone, with what the compiler prints as a person would see it.

use borrowfuzz_docker::Request;

use crate::runner::{Finished, Runner};
use crate::{Compiler, HarnessError};

/// How to run a compiler as the harness does, but for the source and the format of errors.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Invocation {
    pub flags: Vec<String>,
    /// The `-Z` flag among them that selects the borrow checker. A stable compiler takes it only
    /// under `RUSTC_BOOTSTRAP=1`.
    pub mode_flag: Option<&'static str>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Transcript {
    /// Such as `exit status 1`.
    pub ending: String,
    pub output: String,
}

impl From<Finished> for Transcript {
    fn from(finished: Finished) -> Transcript {
        Transcript { ending: finished.exit.to_string(), output: finished.output }
    }
}

impl Compiler {
    /// It checks a library. Lints are capped, since some deny by default.
    pub fn invocation(&self) -> Invocation {
        let fixed = ["--crate-type=lib", "--emit=metadata", "--cap-lints=allow"]
            .into_iter()
            .chain(self.mode_flag);
        Invocation {
            flags: fixed
                .map(str::to_owned)
                .chain([format!("--edition={}", self.pin.edition)])
                .collect(),
            mode_flag: self.mode_flag,
        }
    }

    /// A compiler on the host prints a backtrace if it crashes.
    pub async fn transcript(&self, source: &str) -> Result<Transcript, HarnessError> {
        let arguments: Vec<String> = ["-", "--crate-name=programs"]
            .map(str::to_owned)
            .into_iter()
            .chain(self.invocation().flags)
            .collect();
        let finished: Finished = match &self.runner {
            Runner::Host(runner) => {
                let request: Request<'_> = Request {
                    arguments: &arguments,
                    unstable: self.mode_flag.is_some(),
                    stdin: source,
                    deadline: self.limits.timeout,
                };
                runner.with_backtraces().run(&request).await?
            }
            Runner::Container(_) => self.run(&arguments, source, self.limits.timeout).await?,
        };
        Ok(finished.into())
    }
}
