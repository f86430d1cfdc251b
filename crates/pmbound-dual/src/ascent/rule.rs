//! What every step rule does.

/// A rule for the next point.
pub trait StepRule: Sync {
    /// Moves `point`, at which the function has this value and subgradient.
    fn step(&mut self, point: &mut [f64], value: f64, subgradient: &[f64]);

    /// Returns the mean of the recent points, from a rule that circles the top. It evens out the
    /// noise, which costs most where many jobs are free to start at any of many dates.
    fn centre(&self) -> Option<&[f64]> {
        None
    }

    /// Says whether steps have become too short to matter, for a rule whose values never settle.
    fn is_spent(&self) -> bool {
        false
    }

    /// Lengthens the next steps, because the top may be further away than the rule has learnt.
    fn lengthen(&mut self, _factor: f64) {}
}

impl<R: StepRule + ?Sized> StepRule for &mut R {
    fn step(&mut self, point: &mut [f64], value: f64, subgradient: &[f64]) {
        (**self).step(point, value, subgradient);
    }

    fn centre(&self) -> Option<&[f64]> {
        (**self).centre()
    }

    fn is_spent(&self) -> bool {
        (**self).is_spent()
    }

    fn lengthen(&mut self, factor: f64) {
        (**self).lengthen(factor);
    }
}
