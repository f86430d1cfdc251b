//! One job and what it costs.

/// A job's release date, processing time, due date and weight.
/// [`Instance::new`](crate::Instance::new) checks their ranges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize, serde::Serialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct Job {
    #[cfg_attr(feature = "serde", serde(default))]
    release: i64,
    processing: i64,
    #[cfg_attr(feature = "serde", serde(default))]
    due: i64,
    #[cfg_attr(feature = "serde", serde(default = "default_weight"))]
    weight: i64,
}

const fn default_weight() -> i64 {
    1
}

impl Job {
    /// Returns a job of the given length, released at 0, due at 0, of weight 1.
    pub const fn new(processing: i64) -> Self {
        Self { release: 0, processing, due: 0, weight: default_weight() }
    }

    pub(crate) const fn with_processing(self, processing: i64) -> Self {
        Self { processing, ..self }
    }

    /// Sets the earliest start.
    #[must_use]
    pub const fn with_release(self, release: i64) -> Self {
        Self { release, ..self }
    }

    /// Sets the due date, which may be negative.
    #[must_use]
    pub const fn with_due(self, due: i64) -> Self {
        Self { due, ..self }
    }

    /// Sets the weight, which may be 0.
    #[must_use]
    pub const fn with_weight(self, weight: i64) -> Self {
        Self { weight, ..self }
    }

    /// Returns the earliest start, r.
    #[inline]
    pub const fn release(&self) -> i64 {
        self.release
    }

    /// Returns the processing time, p.
    #[inline]
    pub const fn processing(&self) -> i64 {
        self.processing
    }

    /// Returns the due date, d.
    #[inline]
    pub const fn due(&self) -> i64 {
        self.due
    }

    /// Returns the weight, w.
    #[inline]
    pub const fn weight(&self) -> i64 {
        self.weight
    }

    /// Returns the weighted tardiness w·max(0, C − d) when the job ends at `completion`.
    ///
    /// For a job from [`Instance::jobs_for`](crate::Instance::jobs_for) this is its cost under
    /// that objective. It cannot overflow up to [`Instance::latest_end`](crate::Instance::latest_end).
    #[inline]
    pub fn cost_at(&self, completion: i64) -> i64 {
        self.weight * (completion - self.due).max(0)
    }

    /// Returns the cost when the job starts at its release date.
    #[inline]
    pub fn least_cost(&self) -> i64 {
        self.cost_at(self.release + self.processing)
    }
}
