use std::fmt::{self, Display, Formatter};
use std::ops::Range;
use std::str::FromStr;

use borrowfuzz_generator::Index;

/// A source is cut into this many stripes for each shard, which evens out their work.
const STRIPES_PER_SHARD: Index = 1024;

/// One of several disjoint parts of a campaign, written `I/N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub(crate) index: u32,
    pub(crate) count: u32,
}

impl Shard {
    pub(crate) const WHOLE: Shard = Shard { index: 0, count: 1 };
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        let numbers: Option<(u32, u32)> = text.split_once('/').and_then(|(index, count)| {
            Some((index.trim().parse().ok()?, count.trim().parse().ok()?))
        });
        match numbers {
            Some((index, count)) if index < count => Ok(Shard { index, count }),
            _ => {
                Err(format!("`{text}` is not a shard; write I/N with I from 0 to N-1, such as 0/4"))
            }
        }
    }
}

impl Display for Shard {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.index, self.count)
    }
}

/// The positions that belong to a shard: every `count`-th stripe, up to `end`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stripes {
    shard: Shard,
    length: Index,
    pub(crate) end: Index,
}

impl Stripes {
    /// `end` is `None` for a source that never runs out.
    pub(crate) fn new(shard: Shard, end: Option<Index>, grain: Index) -> Stripes {
        let length: Index = match end {
            _ if shard.count == 1 => i64::MAX as Index,
            Some(end) => (end / (Index::from(shard.count) * STRIPES_PER_SHARD))
                .max(1)
                .next_multiple_of(grain),
            None => grain,
        };
        Stripes { shard, length, end: end.unwrap_or(i64::MAX as Index) }
    }

    /// The shard's next run of positions from `position` on. It is empty when there is none.
    pub(crate) fn next(&self, position: Index) -> Range<Index> {
        let (index, count): (Index, Index) = (self.shard.index.into(), self.shard.count.into());
        let current: Index = position / self.length;
        let owned: Index = current + (index + count - current % count) % count;
        position.max(owned * self.length).min(self.end)..((owned + 1) * self.length).min(self.end)
    }

    /// How many positions the shard has.
    pub(crate) fn total(&self) -> Index {
        let round: Index = self.length * Index::from(self.shard.count);
        let last: Index =
            (self.end % round).saturating_sub(self.length * Index::from(self.shard.index));
        self.end / round * self.length + last.min(self.length)
    }
}
