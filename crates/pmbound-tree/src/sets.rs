//! Sets of jobs as the bits of an integer.

/// The jobs of a set, ascending.
#[inline]
pub fn members(set: impl Into<u128>) -> impl Iterator<Item = usize> {
    let set = set.into();
    let (mut low, mut high) = (set as u64, (set >> 64) as u64);
    std::iter::from_fn(move || {
        let (bits, offset) = if low != 0 { (&mut low, 0) } else { (&mut high, 64) };
        let job = (*bits != 0).then(|| offset + bits.trailing_zeros() as usize);
        *bits &= bits.wrapping_sub(1);
        job
    })
}
