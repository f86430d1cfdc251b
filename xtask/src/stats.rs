//! Summaries of samples. That of an empty sample is NaN, which a table shows as a dash.

/// Figures in ascending order.
pub struct Sample(Vec<f64>);

impl Sample {
    /// A figure for each item. NaN leaves the item out.
    pub fn of<T>(items: impl IntoIterator<Item = T>, figure: impl FnMut(T) -> f64) -> Self {
        let mut values: Vec<_> = items.into_iter().map(figure).filter(|v| !v.is_nan()).collect();
        values.sort_by(f64::total_cmp);
        Self(values)
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn sum(&self) -> f64 {
        self.0.iter().sum()
    }

    pub fn mean(&self) -> f64 {
        self.sum() / self.0.len() as f64
    }

    /// About two standard errors of the mean. For two figures it is the distance between them.
    pub fn noise(&self) -> f64 {
        let (mean, count) = (self.mean(), self.0.len() as f64);
        let squares = Self::of(&self.0, |value| (value - mean).powi(2)).sum();
        2.0 * (squares / (count - 1.0) / count).sqrt()
    }

    pub fn geometric_mean(&self) -> f64 {
        Self::of(&self.0, |value| value.ln()).mean().exp()
    }

    pub fn median(&self) -> f64 {
        match self.0.len() {
            0 => f64::NAN,
            count => (self.0[(count - 1) / 2] + self.0[count / 2]) / 2.0,
        }
    }

    pub fn min(&self) -> f64 {
        self.0.first().copied().unwrap_or(f64::NAN)
    }

    pub fn max(&self) -> f64 {
        self.0.last().copied().unwrap_or(f64::NAN)
    }
}

/// The share of the items that pass a test.
pub fn share<T>(items: impl IntoIterator<Item = T>, mut test: impl FnMut(T) -> bool) -> f64 {
    Sample::of(items, |item| f64::from(test(item))).mean()
}

/// How far `value` is below `reference`, as a share of it; NaN for a reference of 0.
pub fn distance(value: i64, reference: i64) -> f64 {
    if reference == 0 { f64::NAN } else { (reference - value) as f64 / reference as f64 }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn summaries_leave_out_nan() {
        let sample = Sample::of([8.0, f64::NAN, 1.0, 4.0, 2.0], |value| value);
        assert_eq!((sample.count(), sample.mean(), sample.median()), (4, 3.75, 3.0));
        assert_eq!((sample.min(), sample.max()), (1.0, 8.0));
        assert_relative_eq!(sample.geometric_mean(), 8f64.sqrt(), max_relative = 1e-12);
        assert_relative_eq!(Sample::of([3.0, 7.0], |value| value).noise(), 4.0);
        let empty = Sample::of([0], |reference| distance(0, reference));
        assert!([empty.mean(), empty.median(), empty.max()].iter().all(|value| value.is_nan()));
    }
}
