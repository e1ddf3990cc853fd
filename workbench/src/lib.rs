//! What is done with one finding: reducing it, bisecting it, checking it again, and drafting an
//! upstream issue. Nothing here sends anything anywhere.

mod bisect;
mod draft;
mod error;
mod evidence;
mod markdown;
mod recheck;
mod reproduction;
mod shell;
mod target;
mod ui_test;

pub use bisect::{Bisection, Flip, Step};
pub use draft::Draft;
pub use error::WorkbenchError;
pub use recheck::{Rechecked, recheck};
pub use reproduction::Reproduction;
pub use target::Target;
