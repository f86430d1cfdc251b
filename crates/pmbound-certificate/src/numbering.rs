//! A file counts jobs and machines from 1, and a proof from 0.

pub(crate) fn numbers(indices: &[usize]) -> Vec<usize> {
    indices.iter().map(|index| index.wrapping_add(1)).collect()
}

/// The number 0 becomes an index that nothing has.
pub(crate) fn indices(numbers: &[usize]) -> Vec<usize> {
    numbers.iter().map(|number| number.wrapping_sub(1)).collect()
}
