//! Building a program and running it, under limits.

use std::time::Duration;

use borrowfuzz_docker::Request;
use tempfile::TempDir;
use tokio::process::Command;

use crate::host::scratch_folder;
use crate::process::run_to_end;
use crate::runner::{Exit, Finished, Runner};
use crate::{Compiler, HarnessError, Transcript};

const BUILD_TIMEOUT: Duration = Duration::from_secs(60);
const RUN_TIMEOUT: Duration = Duration::from_secs(5);

/// No core file, 5 s of processor time, 1 GiB of address space, and no file written.
const LIMITED: &str = "ulimit -c 0; ulimit -t 5; ulimit -v 1048576; ulimit -f 0; exec ./main";

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Trial {
    /// A container has no linker.
    NotPossible,
    NotBuilt(Transcript),
    /// It ended with status 0, or was still running when its time was up.
    Quiet(Transcript),
    Crashed(Transcript),
}

impl Compiler {
    /// Builds `source` without optimisation and runs it on the host. It must be trusted not to do harm.
    pub async fn trial(&self, source: &str) -> Result<Trial, HarnessError> {
        let Runner::Host(runner) = &self.runner else { return Ok(Trial::NotPossible) };
        let fixed =
            ["-", "--crate-name=main", "--cap-lints=allow"].into_iter().chain(self.mode_flag);
        let arguments: Vec<String> =
            fixed.map(str::to_owned).chain([format!("--edition={}", self.pin.edition)]).collect();
        let folder: TempDir = scratch_folder()?;
        let request: Request<'_> = Request {
            arguments: &arguments,
            unstable: self.mode_flag.is_some(),
            stdin: source,
            deadline: BUILD_TIMEOUT,
        };
        let built: Finished = runner.run_into(&request, folder.path()).await?;
        if built.exit != Exit::Code(0) {
            return Ok(Trial::NotBuilt(built.into()));
        }
        let mut command: Command = Command::new("/bin/sh");
        command.args(["-c", LIMITED]).current_dir(folder.path()).env_clear();
        let ran: Finished = run_to_end(command, "", RUN_TIMEOUT).await?;
        const CPU_LIMIT: [Exit; 2] = [Exit::Signal(24), Exit::Signal(9)];
        let is_quiet: bool =
            matches!(ran.exit, Exit::Code(0) | Exit::TimedOut) || CPU_LIMIT.contains(&ran.exit);
        Ok(if is_quiet { Trial::Quiet(ran.into()) } else { Trial::Crashed(ran.into()) })
    }
}
