//! Drawing choices from the bytes.

use super::{Builder, Feature};

impl Builder<'_> {
    pub(super) fn has(&self, feature: Feature) -> bool {
        self.features.contains(feature)
    }

    /// `weight` if the feature is in play, else 0.
    pub(super) fn weight(&self, feature: Feature, weight: u32) -> u32 {
        if self.has(feature) { weight } else { 0 }
    }

    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.entropy.int_in_range(0..=bound.saturating_sub(1)).unwrap_or(0)
    }

    /// Never, once the bytes have run out.
    pub(crate) fn chance(&mut self, percent: usize) -> bool {
        self.below(256) >= 256 - percent * 256 / 100
    }

    pub(super) fn chance_with(&mut self, feature: Feature, percent: usize) -> bool {
        self.has(feature) && self.chance(percent)
    }

    pub(crate) fn pick<T>(&mut self, mut options: Vec<T>) -> Option<T> {
        (!options.is_empty()).then(|| options.swap_remove(self.below(options.len())))
    }

    /// One of `options` by weight, or the first if all weigh nothing.
    pub(crate) fn weighted<T: Copy>(&mut self, options: &[(u32, T)]) -> T {
        let total: u32 = options.iter().map(|(weight, _)| weight).sum();
        let mut draw: u32 = self.below(256) as u32 * total / 256;
        for (weight, option) in options {
            if draw < *weight {
                return *option;
            }
            draw -= weight;
        }
        options[0].1
    }
}

/// `weight` if `condition` holds, else 0.
pub(super) fn when(condition: bool, weight: u32) -> u32 {
    if condition { weight } else { 0 }
}
