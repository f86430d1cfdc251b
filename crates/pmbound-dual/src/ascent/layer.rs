//! Moves prices of time by whole stretches, beside the steps of the ascent with momentum.
//!
//! Over a long stretch the subgradient's noise cancels, and what is left says that the whole
//! stretch is too cheap or too dear. Single prices would take very many steps to drift there.

use crate::vector::dot;

/// A broken line with a knot every `span` prices.
pub(crate) struct Layer {
    span: usize,
    /// The weight of the newest subgradient in the mean.
    blend: f64,
    /// The subgradient for each knot, its running mean, and that of its square over all knots.
    slopes: Vec<f64>,
    mean: Vec<f64>,
    power: f64,
}

impl Layer {
    pub fn new(prices: usize, span: usize, blend: f64) -> Self {
        let knots = vec![0.0; prices / span + 2];
        Self { span, blend, slopes: knots.clone(), mean: knots, power: 0.0 }
    }

    /// Free time stays free and has no say. Prices may end below 0, for the caller to lift.
    pub fn advance(&mut self, prices: &mut [f64], subgradient: &[f64], step: f64, freshness: f64) {
        let rate = 1.0 / self.span as f64;
        self.slopes.fill(0.0);
        let stretches = prices.chunks(self.span).zip(subgradient.chunks(self.span));
        for (knot, (prices, slopes)) in stretches.enumerate() {
            let (mut all, mut moment) = (0.0, 0.0);
            for ((&price, &slope), offset) in prices.iter().zip(slopes).zip(0..) {
                let slope = if price > 0.0 || slope > 0.0 { slope } else { 0.0 };
                all += slope;
                moment += slope * f64::from(offset);
            }
            self.slopes[knot] += all - moment * rate;
            self.slopes[knot + 1] += moment * rate;
        }
        let power = dot(&self.slopes, &self.slopes) / self.slopes.len() as f64;
        self.power += freshness * (power - self.power);
        self.mean
            .iter_mut()
            .zip(&self.slopes)
            .for_each(|(mean, slope)| *mean += self.blend * (slope - *mean));

        let length = step / (self.power + 1e-18).sqrt();
        for (prices, ends) in prices.chunks_mut(self.span).zip(self.mean.windows(2)) {
            for (price, offset) in prices.iter_mut().zip(0..) {
                let change = length * (ends[0] + (ends[1] - ends[0]) * rate * f64::from(offset));
                *price += if *price > 0.0 { change } else { 0.0 };
            }
        }
    }
}
