//! How a method says which problems it is sound for, so that it refuses every other.

use std::fmt;

use crate::{Error, Feature, Instance, Objective};

/// The objectives and [`Feature`]s for which a method, a pruning rule or a kind of proof is sound.
///
/// List a feature if the code handles it, or if the code stays valid by leaving it out, as a lower
/// bound may. Whatever is not listed is refused by name. There is deliberately no way to say
/// "everything", so a new objective or rule is refused until someone has thought about it.
///
/// ```
/// use pmbound_instance::{Coverage, Feature, Instance, Job, JobRules, Objective, Rules};
///
/// const MY_BOUND: Coverage = Coverage::plain("my bound").with_features([Feature::Deadlines]);
///
/// let mut rules = Rules::default();
/// rules.jobs = vec![JobRules::NONE.with_deadline(9)];
/// let instance = Instance::new(1, vec![Job::new(4)])?.with_rules(rules)?;
/// assert!(MY_BOUND.covers(&instance, Objective::Tardiness));
///
/// let refusal = MY_BOUND.require(&instance, Objective::LateJobs).unwrap_err();
/// assert!(refusal.to_string().starts_with("my bound does not cover late jobs"));
/// # Ok::<(), pmbound_instance::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Coverage {
    name: &'static str,
    /// One bit for each objective.
    objectives: u64,
    /// One bit for each feature.
    features: u64,
}

// The lists are arrays, not slices, so that `Objective::EVERY` cannot be passed for one.
impl Coverage {
    /// Covers exactly these objectives and features. Error messages call the method `name`.
    pub const fn new<const O: usize, const F: usize>(
        name: &'static str,
        objectives: [Objective; O],
        features: [Feature; F],
    ) -> Self {
        Self { name, objectives: 0, features: 0 }
            .with_objectives(objectives)
            .with_features(features)
    }

    /// Covers the paper's model, P|r_j|Σw_jT_j with machine ready times, and no feature.
    ///
    /// Its objectives are those that [`Instance::jobs_for`] turns into weighted tardiness:
    /// completion time, tardiness and flow time, each with or without weights, and
    /// earliness-tardiness, whose earliness weights are a feature of their own.
    pub const fn plain(name: &'static str) -> Self {
        let objectives = [
            Objective::Completion,
            Objective::WeightedCompletion,
            Objective::Tardiness,
            Objective::WeightedTardiness,
            Objective::EarlinessTardiness,
            Objective::FlowTime,
            Objective::WeightedFlowTime,
        ];
        Self::new(name, objectives, [])
    }

    /// Covers these objectives too.
    #[must_use]
    pub const fn with_objectives<const N: usize>(mut self, objectives: [Objective; N]) -> Self {
        let mut index = 0;
        while index < N {
            self.objectives |= 1 << objectives[index] as u32;
            index += 1;
        }
        self
    }

    /// Covers these features too.
    #[must_use]
    pub const fn with_features<const N: usize>(mut self, features: [Feature; N]) -> Self {
        let mut index = 0;
        while index < N {
            self.features |= 1 << features[index] as u32;
            index += 1;
        }
        self
    }

    /// Covers the two objectives that count late jobs too, with their [`Feature::LateJobs`].
    #[must_use]
    pub const fn with_late_jobs(self) -> Self {
        self.with_objectives([Objective::LateJobs, Objective::WeightedLateJobs])
            .with_features([Feature::LateJobs])
    }

    /// Returns the same coverage under another name, for methods that share their code.
    #[must_use]
    pub const fn named(self, name: &'static str) -> Self {
        Self { name, ..self }
    }

    /// Returns what error messages call the method.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// Returns whether the objective is listed, whatever the instance.
    pub const fn covers_objective(&self, objective: Objective) -> bool {
        self.objectives >> objective as u32 & 1 == 1
    }

    /// Returns whether the feature is listed.
    pub const fn covers_feature(&self, feature: Feature) -> bool {
        self.features >> feature as u32 & 1 == 1
    }

    /// Returns whether the objective and all features of the problem are listed. It takes O(1).
    pub fn covers(&self, instance: &Instance, objective: Objective) -> bool {
        self.covers_objective(objective) && self.first_unlisted(instance, objective).is_none()
    }

    /// Refuses a problem that is not [covered](Self::covers). A method calls this first.
    ///
    /// # Errors
    /// Returns [`Error::Unsupported`] with the first feature that is not listed, or else
    /// [`Error::NotApplicable`] if the objective is not listed.
    pub fn require(&self, instance: &Instance, objective: Objective) -> Result<(), Error> {
        let method = self.name;
        match self.first_unlisted(instance, objective) {
            Some(feature) => Err(Error::Unsupported { method, feature }),
            None if self.covers_objective(objective) => Ok(()),
            None => Err(Error::NotApplicable { method, objective }),
        }
    }

    fn first_unlisted(&self, instance: &Instance, objective: Objective) -> Option<Feature> {
        instance.features(objective).find(|&feature| !self.covers_feature(feature))
    }
}

impl fmt::Debug for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Coverage").field("name", &self.name).finish_non_exhaustive()
    }
}

impl Instance {
    /// Returns whether the problem is in the paper's model: the weighted tardiness of
    /// [`jobs_for`](Self::jobs_for) on identical machines. It takes O(1).
    pub fn is_plain(&self, objective: Objective) -> bool {
        Coverage::plain("").covers(self, objective)
    }

    /// Refuses a problem outside the paper's model, on behalf of the given `method`.
    ///
    /// # Errors
    /// Returns the error of [`Coverage::require`], unless the problem [`is_plain`](Self::is_plain).
    pub fn require_plain(&self, method: &'static str, objective: Objective) -> Result<(), Error> {
        Coverage::plain(method).require(self, objective)
    }
}
