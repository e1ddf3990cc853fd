//! Sets of small numbers, many to one allocation, since the checkers make thousands a second.

use std::ops::Range;

const WORD: usize = u64::BITS as usize;

/// A set, as a row of a [`BitMatrix`].
pub(crate) trait Bits {
    fn has(&self, bit: usize) -> bool;
    /// Returns whether the bit is new.
    fn add(&mut self, bit: usize) -> bool;
    fn set_all(&mut self, bits: Range<usize>, value: bool);
    /// Returns whether anything is new.
    fn union(&mut self, other: &Self) -> bool;
    fn members(&self) -> impl Iterator<Item = usize>;
}

impl Bits for [u64] {
    fn has(&self, bit: usize) -> bool {
        self[bit / WORD] >> (bit % WORD) & 1 == 1
    }

    fn add(&mut self, bit: usize) -> bool {
        let is_new: bool = !self.has(bit);
        self[bit / WORD] |= 1 << (bit % WORD);
        is_new
    }

    fn set_all(&mut self, bits: Range<usize>, value: bool) {
        for bit in bits {
            self[bit / WORD] =
                self[bit / WORD] & !(1 << (bit % WORD)) | u64::from(value) << (bit % WORD);
        }
    }

    fn union(&mut self, other: &[u64]) -> bool {
        let mut gained: u64 = 0;
        for (word, theirs) in self.iter_mut().zip(other) {
            gained |= theirs & !*word;
            *word |= theirs;
        }
        gained != 0
    }

    fn members(&self) -> impl Iterator<Item = usize> {
        self.iter().enumerate().flat_map(|(index, word)| {
            let remaining =
                std::iter::successors(Some(*word), |rest| Some(rest & rest.wrapping_sub(1)));
            remaining
                .take_while(|rest| *rest != 0)
                .map(move |rest| index * WORD + rest.trailing_zeros() as usize)
        })
    }
}

pub(crate) type BitSet = smallvec::SmallVec<[u64; 4]>;

pub(crate) fn empty_set(capacity: usize) -> BitSet {
    smallvec::smallvec![0; capacity.div_ceil(WORD)]
}

#[derive(Clone)]
pub(crate) struct BitMatrix {
    words: Vec<u64>,
    width: usize,
}

impl BitMatrix {
    pub(crate) fn new(rows: usize, columns: usize) -> BitMatrix {
        let width: usize = columns.div_ceil(WORD);
        BitMatrix { words: vec![0; rows * width], width }
    }

    pub(crate) fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.width..][..self.width]
    }

    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.words[row * self.width..][..self.width]
    }
}
