use std::fmt;

use smallvec::SmallVec;
use smol_str::SmolStr;

/// The name of a variable, function, lifetime or label.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(SmolStr);

impl Name {
    pub fn new(text: &str) -> Name {
        Name(SmolStr::new(text))
    }

    /// The name that generated programs give their `index`-th variable: `x`, `y`, `z`, `a`, …
    pub fn canonical(index: usize) -> Name {
        const LETTERS: &str = "xyzabcdefghijklmnopqrstuvw";
        match LETTERS.get(index..=index) {
            Some(letter) => Name::new(letter),
            None => Name::new(&format!("v{index}")),
        }
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Mutability {
    Immutable,
    Mutable,
}

impl Mutability {
    /// `"mut "` or nothing, as it follows `&` or `let`.
    pub fn prefix(self) -> &'static str {
        match self {
            Mutability::Immutable => "",
            Mutability::Mutable => "mut ",
        }
    }
}

/// One step from a place to a place inside or behind it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Projection {
    Deref,
    /// An element of a tuple.
    Field(u32),
}

/// Projections in the order they apply, the one nearest the variable first.
pub type Path = SmallVec<[Projection; 4]>;

/// A variable or something reached from it; the paper's *lval*.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub root: Name,
    pub path: Path,
}

impl Place {
    pub fn variable(root: Name) -> Place {
        Place { root, path: Path::new() }
    }

    /// This place with `path` applied to it.
    pub fn project(&self, path: &[Projection]) -> Place {
        let mut longer: Place = self.clone();
        longer.path.extend_from_slice(path);
        longer
    }

    pub fn deref(&self) -> Place {
        self.project(&[Projection::Deref])
    }

    /// The place that the first `length` projections reach.
    pub fn prefix(&self, length: usize) -> Place {
        Place { root: self.root.clone(), path: Path::from_slice(&self.path[..length]) }
    }

    pub fn starts_with(&self, prefix: &Place) -> bool {
        self.root == prefix.root && self.path.starts_with(&prefix.path)
    }
}

/// FR and Rust spell places alike.
impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_place(&self.root, &self.path, out)
    }
}

fn write_place(root: &Name, path: &[Projection], out: &mut fmt::Formatter<'_>) -> fmt::Result {
    match path {
        [] => out.write_str(root.as_str()),
        [base @ .., Projection::Deref] => {
            out.write_str("*")?;
            write_place(root, base, out)
        }
        [base @ .., Projection::Field(index)] => {
            let (open, close) =
                if base.last() == Some(&Projection::Deref) { ("(", ")") } else { ("", "") };
            out.write_str(open)?;
            write_place(root, base, out)?;
            write!(out, "{close}.{index}")
        }
    }
}
