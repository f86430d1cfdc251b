//! Guesses how much an ascent has left to gain.

/// How a trend is read.
#[derive(Clone, Copy)]
pub(super) struct Judgement {
    /// The evaluations of a window, for each multiplier.
    window: f64,
    /// What is left is at most so many times the scatter of a window, plus so many times the rise
    /// over the last two.
    noise: f64,
    rise: f64,
    /// The share of the ascent's precision that may be left unclaimed.
    pub precision_share: f64,
}

impl Judgement {
    pub const BROAD: Self = Self { window: 0.5, noise: 1.0, rise: 1.0, precision_share: 1.0 };
    /// Shorter windows see the end sooner. With smaller factors, one ascent in a hundred stops a
    /// unit below the top.
    pub const CLOSE: Self = Self { window: 0.25, noise: 5.0, rise: 2.0, precision_share: 0.3 };
}

/// Judges from recent values how much is left to gain: as an ascent converges, its values stop
/// rising and stop scattering.
pub(super) struct Trend {
    judgement: Judgement,
    window: u32,
    count: u32,
    sum: f64,
    top: f64,
    /// The best values of the last two windows.
    tops: [f64; 2],
}

impl Trend {
    pub fn new(dimension: usize, judgement: Judgement) -> Self {
        let window = (dimension as f64 * judgement.window).clamp(15.0, 300.0) as u32;
        let top = f64::NEG_INFINITY;
        Self { judgement, window, count: 0, sum: 0.0, top, tops: [top; 2] }
    }

    /// At the end of each window, a generous guess of what is left.
    pub fn record(&mut self, value: f64, confirmed: f64) -> Option<f64> {
        self.sum += value;
        self.top = self.top.max(value);
        self.count += 1;
        if self.count < self.window {
            return None;
        }
        let noise = self.top.max(confirmed) - self.sum / f64::from(self.count);
        let rise = (self.top - self.tops[0]).abs();
        (self.count, self.sum, self.tops) = (0, 0.0, [self.tops[1], self.top]);
        self.top = f64::NEG_INFINITY;
        Some(self.judgement.noise * noise + self.judgement.rise * rise)
    }
}
