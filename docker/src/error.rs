use std::io;
use std::path::PathBuf;

use crate::{Origin, ToolchainName};

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ContainerError {
    #[error(
        "no container engine answers ({0}). Install and start Docker or Podman, or name one in \
         BORROWFUZZ_ENGINE. The compilers host, path:FILE and rustup:NAME work without one"
    )]
    NoEngine(String),
    #[error("`{command}` failed: {output}")]
    Command { command: String, output: String },
    #[error(
        "no toolchain `{0}` is pinned. `borrowfuzz toolchain list` shows those that are, and \
         `borrowfuzz toolchain add debian:1.63` pins docker:debian-1.63"
    )]
    NotPinned(ToolchainName),
    #[error(
        "the image pinned as `{name}` is gone; `borrowfuzz toolchain add {origin}` pins it anew"
    )]
    ImageGone { name: ToolchainName, origin: Origin },
    #[error("`{engine}` could not start a container: {output}")]
    Start { engine: String, output: String },
    #[error("the image has no working `rustc` on its PATH: {0}")]
    NoRustc(String),
    #[error("there is nowhere to keep pins; set BORROWFUZZ_HOME or HOME")]
    NoHome,
    #[error("cannot use `{path}`")]
    File {
        path: PathBuf,
        #[source]
        source: io::Error,
    },
}
