//! Cheap random numbers for the moves.

/// Many small draws from one random word.
#[derive(Clone, Copy)]
pub(crate) struct Bits(pub u64);

impl Bits {
    #[inline]
    pub fn take(&mut self, bits: u32) -> usize {
        self.below(1 << bits)
    }

    /// Uniform below `count`, or 0. The fraction that is left over serves the next draw.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        let product = u128::from(self.0) * count as u128;
        self.0 = product as u64;
        (product >> u64::BITS) as usize
    }

    /// From 1 to `most`, with each doubling about as likely.
    #[inline]
    pub fn log_uniform(&mut self, most: usize) -> usize {
        let least = 1 << self.below(most.ilog2() as usize + 1);
        least + self.below(least.min(most + 1 - least))
    }
}
