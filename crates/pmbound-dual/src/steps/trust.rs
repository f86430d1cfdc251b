//! How far a round may move the prices, and how many starts it must see to know what that gains.

/// A start this many temperatures above a job's cheapest takes no share until prices have moved
/// a long way.
const LEAST_MARGIN: f64 = 14.0;
/// Within this radius the chosen starts are all that matter, so a round is always kept.
const LEAST_RADIUS: f64 = LEAST_MARGIN / 4.0;
/// What share of its promise a round keeps if it is poor, fair, or as good as exact.
const POOR: f64 = 0.5;
const FAIR: f64 = 0.8;
const EXACT: f64 = 0.97;
/// The margin grows only while it takes in under this share of the starts: beyond that, choosing
/// more often is cheaper.
const MAX_FILL: f64 = 0.3;
const MARGIN_DECAY: f64 = 0.8;

/// The radius of a round and the margin of its starts, both in temperatures.
#[derive(Clone, Debug)]
pub(super) struct TrustRegion {
    pub radius: f64,
    pub margin: f64,
}

impl Default for TrustRegion {
    fn default() -> Self {
        Self { radius: LEAST_MARGIN, margin: LEAST_MARGIN }
    }
}

impl TrustRegion {
    /// Takes in a round that `promised` a gain on the chosen starts, which are the share `fill` of
    /// all. Says whether to keep it.
    pub fn judge(&mut self, promised: f64, gain: f64, moved: f64, fill: f64) -> bool {
        if gain < FAIR * promised && fill < MAX_FILL {
            self.margin *= 2.0;
        } else if gain > EXACT * promised {
            self.margin = (self.margin * MARGIN_DECAY).max(LEAST_MARGIN);
        }
        let keeps = gain >= 0.0 || self.radius <= LEAST_RADIUS;
        if !keeps {
            self.radius = (moved.min(self.radius) / 4.0).max(LEAST_RADIUS);
        } else if gain < POOR * promised {
            self.radius = (moved / 2.0).max(LEAST_RADIUS);
        } else if moved >= EXACT * self.radius {
            self.radius *= 2.0;
        }
        keeps
    }
}
