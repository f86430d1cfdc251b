//! Random numbers that are the same on every platform.
//!
//! PCG's stream is fixed by its definition, and the mappings from it are ours. IEEE 754 fixes
//! arithmetic and the square root, but not the system's `ln`, `exp` or `cos`, so those are `libm`'s.

use std::f64::consts::TAU;

use rand_core::RngCore;
use rand_pcg::Pcg64;

pub(super) struct Draws(Pcg64);

impl Draws {
    pub(super) fn new(seed: u64) -> Self {
        Self(rand_core::SeedableRng::seed_from_u64(seed))
    }

    /// Uniform on 0…last, with a bias under 2⁻²⁵.
    pub(super) fn up_to(&mut self, last: i64) -> i64 {
        ((u128::from(self.0.next_u64()) * (last as u128 + 1)) >> 64) as i64
    }

    /// Uniform on first…last.
    pub(super) fn between(&mut self, first: i64, last: i64) -> i64 {
        first + self.up_to(last - first)
    }

    pub(super) fn one_of<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.up_to(items.len() as i64 - 1) as usize]
    }

    /// Uniform on [0, 1).
    pub(super) fn fraction(&mut self) -> f64 {
        let bits = f64::MANTISSA_DIGITS;
        (self.0.next_u64() >> (u64::BITS - bits)) as f64 / (1_u64 << bits) as f64
    }

    pub(super) fn exponential(&mut self, mean: f64) -> f64 {
        -mean * libm::log(1.0 - self.fraction())
    }

    /// Its logarithm is normal with the deviation `sigma`, by Box and Muller's transform.
    pub(super) fn log_normal(&mut self, median: f64, sigma: f64) -> f64 {
        let normal = self.exponential(2.0).sqrt() * libm::cos(TAU * self.fraction());
        median * libm::exp(sigma * normal)
    }
}
