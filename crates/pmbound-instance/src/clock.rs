//! The clock behind time limits.
//!
//! The standard library has no clock on `wasm32-unknown-unknown`, where `Instant::now` panics. There
//! the host may lend one, so that the module imports nothing and runs in any host.

#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub(crate) use lent::Stopwatch;
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub use lent::set_clock;
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
pub(crate) use system::Stopwatch;

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
mod system {
    use std::time::{Duration, Instant};

    #[derive(Clone, Copy, Debug)]
    pub(crate) struct Stopwatch(Instant);

    impl Stopwatch {
        pub(crate) fn start() -> Self {
            Self(Instant::now())
        }

        /// Returns the time since the start, which is always known on this target.
        pub(crate) fn elapsed(&self) -> Option<Duration> {
            Some(self.0.elapsed())
        }
    }
}

#[cfg(all(target_family = "wasm", target_os = "unknown"))]
mod lent {
    use std::{sync::OnceLock, time::Duration};

    static CLOCK: OnceLock<fn() -> Duration> = OnceLock::new();

    /// Lends pmbound a clock on `wasm32-unknown-unknown`. Only the first call has an effect.
    ///
    /// `now` returns the time since any fixed moment, such as JavaScript's `performance.now()`.
    /// Without a clock, every elapsed time reads as zero, and a time limit counts as already over,
    /// because it could not be kept otherwise. All other limits work without a clock.
    pub fn set_clock(now: fn() -> Duration) {
        CLOCK.get_or_init(|| now);
    }

    #[derive(Clone, Copy, Debug)]
    pub(crate) struct Stopwatch(Option<Duration>);

    impl Stopwatch {
        pub(crate) fn start() -> Self {
            Self(CLOCK.get().map(|now| now()))
        }

        /// Returns the time since the start, or `None` if there was no clock then.
        pub(crate) fn elapsed(&self) -> Option<Duration> {
            Some(CLOCK.get()?().saturating_sub(self.0?))
        }
    }
}
