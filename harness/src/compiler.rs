use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use borrowfuzz_docker::{ImageState, Pins, Request};
use tokio::sync::Semaphore;

use crate::host::HostRunner;
use crate::runner::{Exit, Finished, Runner};
use crate::spec::Toolchain;
use crate::{BorrowChecker, CompilerSpec, Edition, HarnessError, Release};

/// The least time that a compiler is given to show that it works at all.
pub(crate) const PROBE_TIMEOUT: Duration = Duration::from_secs(20);

const VERSION_LINES: [&str; 6] =
    ["rustc ", "binary: ", "commit-", "host: ", "release: ", "LLVM version: "];

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Compiler processes at once, over all compilers.
    pub jobs: NonZeroUsize,
    /// Programs per process.
    pub batch_size: NonZeroUsize,
    /// How long one program may take before it counts as a hang.
    pub timeout: Duration,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            jobs: std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN),
            batch_size: const { NonZeroUsize::new(4000).unwrap() },
            timeout: Duration::from_secs(10),
        }
    }
}

/// Exactly which compiler gave a verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pin {
    /// As the user wrote it.
    pub name: String,
    /// The output of `rustc -vV`.
    pub verbose_version: String,
    pub release: Release,
    pub edition: Edition,
    /// The borrow checker that was seen to run.
    pub borrow_checker: BorrowChecker,
    /// The ID of the container image, if there is one.
    pub image: Option<String>,
}

/// Starts compilers that share one set of [`Limits`].
pub struct Harness {
    limits: Limits,
    slots: Arc<Semaphore>,
}

/// A compiler that has been found and seen to work.
pub struct Compiler {
    pub(crate) pin: Pin,
    pub(crate) limits: Limits,
    /// The time it takes on a trivial program, as a measure of its speed.
    pub(crate) startup: Duration,
    /// The `-Z` flag that selects its borrow checker.
    pub(crate) mode_flag: Option<&'static str>,
    /// Set if it takes the flag that spares it asking the terminal for its width at every error.
    pub(crate) width_flag: Option<&'static str>,
    warnings: Mutex<Vec<String>>,
    pub(crate) runner: Runner,
    slots: Arc<Semaphore>,
}

impl Harness {
    pub fn new(limits: Limits) -> Harness {
        Harness {
            limits,
            slots: Arc::new(Semaphore::new(limits.jobs.get().min(Semaphore::MAX_PERMITS))),
        }
    }

    pub async fn start(&self, spec: &CompilerSpec) -> Result<Compiler, HarnessError> {
        let (mut image, mut warning): (Option<String>, Option<String>) = (None, None);
        let runner: Runner = match &spec.toolchain {
            Toolchain::Host => Runner::Host(HostRunner::on_path().await),
            Toolchain::Path(file) => Runner::Host(HostRunner::at(file)),
            Toolchain::Rustup(name) => Runner::Host(HostRunner::from_rustup(name).await?),
            Toolchain::Docker(name) => {
                let (pinned, pool, state) = Pins::of_user()?.open(name).await?;
                warning = (state == ImageState::TagMoved).then(|| {
                    format!(
                        "the tag {} has moved since docker:{name} was pinned. The pinned image is used; \
                         `borrowfuzz toolchain add {}` pins the new one",
                        pinned.tag, pinned.origin
                    )
                });
                image = Some(pinned.image);
                Runner::Container(pool)
            }
        };
        let name: String = spec.to_string();
        let (verbose_version, release) = version(&runner, &name).await?;
        let pin: Pin = Pin {
            name,
            verbose_version,
            release,
            edition: spec.edition,
            borrow_checker: BorrowChecker::Nll,
            image,
        };
        let mut compiler: Compiler = Compiler {
            pin,
            limits: self.limits,
            startup: Duration::ZERO,
            mode_flag: None,
            width_flag: None,
            warnings: Mutex::new(warning.into_iter().collect()),
            runner,
            slots: Arc::clone(&self.slots),
        };
        compiler.probe(spec.borrow_checker).await?;
        Ok(compiler)
    }
}

async fn version(runner: &Runner, name: &str) -> Result<(String, Release), HarnessError> {
    let arguments: [String; 1] = ["-vV".to_owned()];
    let request: Request<'_> =
        Request { arguments: &arguments, unstable: false, stdin: "", deadline: PROBE_TIMEOUT };
    let finished: Finished = runner.run(&request).await?;
    // A wrapper may print more, such as the time, which is no part of the version.
    let is_version = |line: &&str| VERSION_LINES.iter().any(|start| line.starts_with(start));
    let version: String =
        finished.output.lines().filter(is_version).collect::<Vec<&str>>().join("\n");
    match Release::from_verbose_version(&version) {
        Some(release) if finished.exit == Exit::Code(0) => Ok((version, release)),
        _ => Err(HarnessError::Broken {
            name: name.to_owned(),
            symptom: format!("`-vV` gave no version ({})", finished.symptom()),
        }),
    }
}

impl Compiler {
    pub fn pin(&self) -> &Pin {
        &self.pin
    }

    /// What the user should know since the last call, though it does not spoil any verdict.
    pub fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut self.warnings.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub(crate) fn warn(&self, warning: String) {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).push(warning);
    }

    /// Fails if the compiler has been replaced since it was started, as by `rustup update`.
    /// An image cannot be.
    pub(crate) async fn verify_pin(&self) -> Result<(), HarnessError> {
        if self.pin.image.is_some() {
            return Ok(());
        }
        match version(&self.runner, &self.pin.name).await? {
            (now, _) if now == self.pin.verbose_version => Ok(()),
            (_, release) => Err(self
                .broken(format!("it was replaced, by a build of {release}, while it was in use"))),
        }
    }

    /// Checks `source`, with one line for each error.
    pub(crate) async fn compile(
        &self,
        source: &str,
        deadline: Duration,
    ) -> Result<Finished, HarnessError> {
        let mut arguments: Vec<String> =
            ["-", "--crate-name=programs", "--error-format=short"].map(str::to_owned).into();
        arguments.extend(self.invocation().flags);
        arguments.extend(self.width_flag.map(str::to_owned));
        self.run(&arguments, source, deadline).await
    }

    pub(crate) async fn run(
        &self,
        arguments: &[String],
        source: &str,
        deadline: Duration,
    ) -> Result<Finished, HarnessError> {
        let _slot = self.slots.acquire().await;
        self.runner
            .run(&Request {
                arguments,
                unstable: self.mode_flag.is_some(),
                stdin: source,
                deadline,
            })
            .await
    }

    pub(crate) fn broken(&self, symptom: String) -> HarnessError {
        HarnessError::Broken { name: self.pin.name.clone(), symptom }
    }
}
