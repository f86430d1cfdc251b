//! What a stretch of time costs at given prices.

use pmbound_model::TimePrices;

/// Time prices cut to 0…H, with the free time as steps of its own.
pub(crate) struct StepPrices {
    /// Increasing from 0 to H. `prices[k]` and `sums[k]` belong to `dates[k]`.
    pub dates: Vec<i128>,
    /// The price of each unit of time from this date to the next.
    pub prices: Vec<i128>,
    /// The price of all time before this date.
    sums: Vec<i128>,
}

impl StepPrices {
    pub fn new(given: &TimePrices, horizon: i128) -> Option<Self> {
        Self::split(given, [], horizon)
    }

    /// The same prices, with a step that begins at each of `more` too.
    pub fn split(
        given: &TimePrices,
        more: impl IntoIterator<Item = i64>,
        horizon: i128,
    ) -> Option<Self> {
        let mut inner: Vec<_> = given.dates().iter().copied().chain(more).collect();
        inner.sort_unstable();
        inner.dedup();
        let inner = inner.into_iter().map(i128::from);
        let inner = inner.filter(|&date| 0 < date && date < horizon);
        let dates: Vec<_> = [0].into_iter().chain(inner).chain([horizon]).collect();
        let price_at = |&time: &i128| {
            let begun = given.dates().partition_point(|&date| i128::from(date) <= time);
            begun.checked_sub(1).and_then(|step| given.prices().get(step).copied()).unwrap_or(0)
        };
        let prices: Vec<_> = dates.iter().map(price_at).collect();
        let mut sums = vec![0_i128];
        for (k, ends) in dates.windows(2).enumerate() {
            sums.push(sums[k].checked_add(prices[k].checked_mul(ends[1] - ends[0])?)?);
        }
        Some(Self { dates, prices, sums })
    }

    pub fn step_at(&self, time: i128) -> usize {
        self.dates.partition_point(|&date| date <= time) - 1
    }

    /// The price of one machine from `start` to `end`.
    pub fn between(&self, start: i128, end: i128) -> Option<i128> {
        let before = |time: i128| {
            let k = self.step_at(time);
            self.sums[k].checked_add(self.prices[k].checked_mul(time - self.dates[k])?)
        };
        before(end)?.checked_sub(before(start)?)
    }

    /// The price of one machine from `time`, which lies in 0…H, to H. It is at most the last of
    /// the sums, so it cannot overflow.
    pub fn after(&self, time: i128) -> i128 {
        let k = self.step_at(time);
        self.sums[self.sums.len() - 1] - self.sums[k] - self.prices[k] * (time - self.dates[k])
    }
}
