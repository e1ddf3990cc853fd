//! Compilers that run as child processes.

use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::Output;

use borrowfuzz_docker::Request;
use tempfile::TempDir;
use tokio::process::Command;

use crate::HarnessError;
use crate::compiler::PROBE_TIMEOUT;
use crate::process::run_to_end;
use crate::runner::Finished;

pub(crate) struct HostRunner {
    executable: PathBuf,
    wants_backtraces: bool,
}

impl HostRunner {
    fn new(executable: PathBuf) -> HostRunner {
        HostRunner { executable, wants_backtraces: false }
    }

    pub(crate) fn with_backtraces(&self) -> HostRunner {
        HostRunner { executable: self.executable.clone(), wants_backtraces: true }
    }

    /// rustup's proxy adds half to the time that rustc takes to start, so it is asked only once.
    pub(crate) async fn on_path() -> HostRunner {
        if is_rustc_a_proxy()
            && let Ok(output) = rustup(&["which", "rustc"]).await
            && output.status.success()
        {
            return HostRunner::named_in(&output);
        }
        HostRunner::new("rustc".into())
    }

    fn named_in(which: &Output) -> HostRunner {
        HostRunner::new(String::from_utf8_lossy(&which.stdout).trim().into())
    }

    pub(crate) fn at(file: &Path) -> HostRunner {
        // A bare file name must not be looked up on PATH.
        HostRunner::new(std::path::absolute(file).unwrap_or_else(|_| file.to_owned()))
    }

    pub(crate) async fn from_rustup(name: &str) -> Result<HostRunner, HarnessError> {
        let output: Output = rustup(&["which", &format!("--toolchain={name}"), "rustc"]).await?;
        if !output.status.success() {
            let output: String = String::from_utf8_lossy(&output.stderr).trim().to_owned();
            return Err(HarnessError::NoSuchToolchain { name: name.to_owned(), output });
        }
        Ok(HostRunner::named_in(&output))
    }

    pub(crate) async fn run(&self, request: &Request<'_>) -> Result<Finished, HarnessError> {
        self.run_into(request, scratch_folder()?.path()).await
    }

    /// Whatever the compiler writes goes to `folder`.
    pub(crate) async fn run_into(
        &self,
        request: &Request<'_>,
        folder: &Path,
    ) -> Result<Finished, HarnessError> {
        let mut command: Command = Command::new(&self.executable);
        command
            .args(request.arguments)
            .env("RUSTC_ICE", "0")
            .env("RUST_BACKTRACE", if self.wants_backtraces { "1" } else { "0" });
        if !request.stdin.is_empty() {
            command.arg("--out-dir").arg(folder);
        }
        match request.unstable {
            true => command.env("RUSTC_BOOTSTRAP", "1"),
            false => command.env_remove("RUSTC_BOOTSTRAP"),
        };
        run_to_end(command, request.stdin, request.deadline).await
    }
}

/// Whether the `rustc` on PATH is the very file that `rustup` is. A wrapper script is not.
fn is_rustc_a_proxy() -> bool {
    let identity = |program: &str| {
        let file: Metadata = which::which(program).ok()?.metadata().ok()?;
        Some((file.dev(), file.ino()))
    };
    identity("rustc").is_some_and(|rustc| identity("rustup") == Some(rustc))
}

/// Runs rustup, which is kept from installing anything.
pub(crate) async fn rustup(arguments: &[&str]) -> Result<Output, HarnessError> {
    let mut command: Command = Command::new("rustup");
    command.args(arguments).env("RUSTUP_AUTO_INSTALL", "0").env("RUST_BACKTRACE", "0");
    tokio::time::timeout(PROBE_TIMEOUT, command.kill_on_drop(true).output())
        .await
        .unwrap_or_else(|late| Err(late.into()))
        .map_err(|source| HarnessError::Spawn { program: "rustup".to_owned(), source })
}

pub(crate) fn scratch_folder() -> Result<TempDir, HarnessError> {
    TempDir::with_prefix("borrowfuzz-").map_err(HarnessError::Scratch)
}
