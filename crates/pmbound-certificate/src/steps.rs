//! What a stretch of time costs at given prices.

use pmbound_model::TimePrices;

use crate::exact::Wide;

/// Time prices cut to 0…H, with the free time as steps of its own.
pub(crate) struct StepPrices {
    /// Increasing from 0 to H. `prices[k]` and `sums[k]` belong to `dates[k]`.
    pub dates: Vec<Wide>,
    /// The price of each unit of time from this date to the next.
    pub prices: Vec<Wide>,
    /// The price of all time before this date.
    sums: Vec<Wide>,
}

impl StepPrices {
    pub fn new(given: &TimePrices, horizon: Wide) -> Option<Self> {
        Self::split(given, [], horizon)
    }

    /// The same prices, with a step that begins at each of `more` too.
    pub fn split(
        given: &TimePrices,
        more: impl IntoIterator<Item = i64>,
        horizon: Wide,
    ) -> Option<Self> {
        let mut inner: Vec<_> = given.dates().iter().copied().chain(more).collect();
        inner.sort_unstable();
        inner.dedup();
        let inner = inner.into_iter().map(Wide::from);
        let inner = inner.filter(|&date| date > 0 && date < horizon);
        let dates: Vec<_> = [Wide::ZERO].into_iter().chain(inner).chain([horizon]).collect();
        let price_at = |&time: &Wide| {
            let begun = given.dates().partition_point(|&date| Wide::from(date) <= time);
            Wide(
                begun
                    .checked_sub(1)
                    .and_then(|step| given.prices().get(step).copied())
                    .unwrap_or(0),
            )
        };
        let prices: Vec<_> = dates.iter().map(price_at).collect();
        let mut sums = vec![Wide::ZERO];
        for (k, ends) in dates.windows(2).enumerate() {
            sums.push(sums[k].checked_add(prices[k].checked_mul(ends[1] - ends[0])?)?);
        }
        Some(Self { dates, prices, sums })
    }

    pub fn step_at(&self, time: Wide) -> usize {
        self.dates.partition_point(|&date| date <= time) - 1
    }

    /// The price of one machine from `start` to `end`.
    pub fn between(&self, start: Wide, end: Wide) -> Option<Wide> {
        let before = |time: Wide| {
            let k = self.step_at(time);
            self.sums[k].checked_add(self.prices[k].checked_mul(time - self.dates[k])?)
        };
        before(end)?.checked_sub(before(start)?)
    }

    /// The price of one machine from `time`, which lies in 0…H, to H. It is at most the last of
    /// the sums, so it cannot overflow.
    pub fn after(&self, time: Wide) -> Wide {
        let k = self.step_at(time);
        self.sums[self.sums.len() - 1] - self.sums[k] - self.prices[k] * (time - self.dates[k])
    }
}
