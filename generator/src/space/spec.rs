use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

use enumset::EnumSet;

use super::extensions::Extension;

/// The parameters of a space, written `i,v,d,w` or `i,v,d,w,def=b` (Definitions 5.1 and 5.2),
/// and then any extensions, such as `+tuples`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SpaceSpec {
    pub(super) literals: usize,
    pub(super) variables: usize,
    pub(super) depth: usize,
    pub(super) width: usize,
    /// Set in a constrained space: the most blocks a program may have, the outermost included.
    pub(super) blocks: Option<usize>,
    pub(super) extensions: EnumSet<Extension>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SpaceError {
    #[error(
        "a space is LITERALS,VARIABLES,DEPTH,WIDTH with an optional def=BLOCKS, \
         such as 1,2,2,2,def=2; this has {0} of the four numbers"
    )]
    TooFewParts(usize),
    #[error("the {parameter} must be a whole number from 1 to {most}, not `{found}`")]
    OutOfRange { parameter: &'static str, most: usize, found: String },
    #[error(
        "`{0}` is not an option of a space, or is given twice; the options are def=BLOCKS, \
         +conditionals, +loops, +tuples and +functions"
    )]
    UnknownOption(String),
    #[error(
        "the space {0} is too large to count: it has 2^128 programs or more, or too many shapes"
    )]
    TooLarge(SpaceSpec),
    #[error("the space has too many states to model check within 4 GB")]
    TooManyStates,
}

fn parameter(text: &str, parameter: &'static str, most: usize) -> Result<usize, SpaceError> {
    let value: Option<usize> = text.parse().ok().filter(|value| (1..=most).contains(value));
    value.ok_or_else(|| SpaceError::OutOfRange { parameter, most, found: text.to_owned() })
}

impl FromStr for SpaceSpec {
    type Err = SpaceError;

    fn from_str(text: &str) -> Result<SpaceSpec, SpaceError> {
        let parts: Vec<&str> = text.split(',').map(str::trim).collect();
        let [literals, variables, depth, width, options @ ..] = parts.as_slice() else {
            return Err(SpaceError::TooFewParts(
                parts.iter().filter(|part| !part.is_empty()).count(),
            ));
        };
        // An extension's statements grow with up to the fourth power of these two.
        let (most_literals, most_variables) = if text.contains('+') { (4, 6) } else { (100, 26) };
        let mut spec: SpaceSpec = SpaceSpec {
            literals: parameter(literals, "number of literals", most_literals)?,
            variables: parameter(variables, "number of variables", most_variables)?,
            depth: parameter(depth, "depth", 32)?,
            width: parameter(width, "width", 100)?,
            blocks: None,
            extensions: EnumSet::empty(),
        };
        for option in options {
            match option.strip_prefix("def=") {
                Some(blocks) if spec.blocks.is_none() => {
                    spec.blocks = Some(parameter(blocks, "number of blocks", 100)?);
                }
                _ if let Some(Ok(extension)) = option.strip_prefix('+').map(str::parse)
                    && spec.extensions.insert(extension) => {}
                _ => return Err(SpaceError::UnknownOption((*option).to_owned())),
            }
        }
        Ok(spec)
    }
}

impl Display for SpaceSpec {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{},{},{},{}", self.literals, self.variables, self.depth, self.width)?;
        self.blocks.iter().try_for_each(|blocks| write!(out, ",def={blocks}"))?;
        self.extensions.iter().try_for_each(|extension| write!(out, ",+{extension}"))
    }
}
