//! What the kernels share: run-time choice of instructions, and a few vector operations.
//!
//! Kernels are plain loops over fixed-size arrays, compiled once for each instruction set. They
//! fuse no multiplication and fix the order of every sum, so all versions give the same bits.

/// Compiles a function for AVX-512, for AVX2 and portably, and picks one when it is first called.
/// The calling crate must depend on `multiversion`.
#[macro_export]
macro_rules! kernel {
    ($function:item) => {
        #[multiversion::multiversion(targets(
            "x86_64+avx512f+avx512vl+avx512dq+avx512bw",
            "x86_64+avx2"
        ))]
        $function
    };
}

/// The `f64` values in the widest vector.
pub const LANES: usize = 8;

/// One vector of values, aligned so that it never straddles two cache lines.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct Lanes(pub [f64; LANES]);

impl Lanes {
    /// Adds `factor` times `other` to each lane.
    #[inline(always)]
    pub fn add(&mut self, factor: f64, other: &Self) {
        self.0 = std::array::from_fn(|lane| self.0[lane] + factor * other.0[lane]);
    }
}

/// Returns each lane's offset in a block: 0, 1, 2 and so on.
pub const fn offsets<const N: usize>() -> [f64; N] {
    let mut offsets = [0.0; N];
    let mut lane = 0;
    while lane < N {
        offsets[lane] = lane as f64;
        lane += 1;
    }
    offsets
}

/// Returns the lesser value in one instruction, where `f64::min` takes three for the sake of NaN.
#[inline(always)]
pub fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// Returns the greater value in one instruction, where `f64::max` takes three for the sake of NaN.
#[inline(always)]
pub fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// Returns the `N` values from an index on.
#[inline(always)]
pub fn block<const N: usize>(values: &[f64], from: usize) -> &[f64; N] {
    values[from..].first_chunk().expect("tables are padded by a block")
}

/// Returns the least of a vector's values.
#[inline(always)]
pub fn least_lane(v: &[f64; LANES]) -> f64 {
    min(min(min(v[0], v[4]), min(v[2], v[6])), min(min(v[1], v[5]), min(v[3], v[7])))
}

/// Returns the inner product.
#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// Sets a buffer to `length` copies of `value`, keeping its allocation.
pub fn refill<T: Clone>(buffer: &mut Vec<T>, length: usize, value: T) {
    buffer.clear();
    buffer.resize(length, value);
}
