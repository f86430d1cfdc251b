//! The two random schemes of §6. A seed gives the same instance on every platform.

use rand_core::RngCore;
use rand_pcg::Pcg64;

use crate::{Error, Instance, Job, MAX_JOBS, Objective};

/// The greatest spread, α or β.
const MAX_PARAMETER: f64 = 1000.0;

/// A way to draw instances. In both, p is uniform on 1…100 and w on 1…10.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Scheme {
    /// For the completion objectives: r is uniform on 0…⌊50.5·n·spread / m⌋, and d is 0.
    HaririPotts {
        /// The paper's R: the span of the release dates over the expected load of a machine.
        spread: f64,
    },
    /// For the tardiness objectives: m sets of ⌊n / m⌋ jobs and one set of the rest. With Σp
    /// summed over the job's own set, r is uniform on 0…⌊αΣp⌋ and d − (r + p) on 0…⌊βΣp⌋.
    Chu {
        /// How far the release dates spread.
        alpha: f64,
        /// How much slack the due dates leave.
        beta: f64,
    },
}

impl Scheme {
    /// The paper's settings for an objective: ten spreads, or four α by three β.
    pub fn paper_design(objective: Objective) -> Vec<Self> {
        if objective.uses_due_dates() {
            let betas = |alpha| [0.05, 0.25, 0.5].map(|beta| Self::Chu { alpha, beta });
            [0.0, 0.5, 1.0, 1.5].into_iter().flat_map(betas).collect()
        } else {
            let spreads = [0.2, 0.4, 0.6, 0.8, 1.0, 1.25, 1.5, 1.75, 2.0, 3.0];
            spreads.map(|spread| Self::HaririPotts { spread }).to_vec()
        }
    }

    /// Draws an instance.
    ///
    /// # Errors
    /// If a parameter is not from 0 to 1000, or the instance would not be valid.
    pub fn generate(self, jobs: usize, machines: usize, seed: u64) -> Result<Instance, Error> {
        Instance::new(machines, Vec::new())?;
        if jobs > MAX_JOBS {
            let message = format!("{jobs} jobs were asked for, but the limit is {MAX_JOBS}");
            return Err(Error::InvalidSetting(message));
        }
        let mut draws = Draws::new(seed);
        let mut drawn: Vec<_> = (0..jobs)
            .map(|_| Job::new(1 + draws.up_to(99)).with_weight(1 + draws.up_to(9)))
            .collect();
        match self {
            Self::HaririPotts { spread } => {
                let last = millionths("spread", spread)? * 505 * jobs as i128
                    / (10_000_000 * machines as i128);
                for job in &mut drawn {
                    *job = job.with_release(draws.up_to(last as i64));
                }
            }
            Self::Chu { alpha, beta } => {
                let (alpha, beta) = (millionths("alpha", alpha)?, millionths("beta", beta)?);
                let size = jobs / machines;
                let (sets, rest) = drawn.split_at_mut(size * machines);
                for set in sets.chunks_mut(size.max(1)).chain([rest]) {
                    let work: i128 = set.iter().map(|job| i128::from(job.processing())).sum();
                    for job in set {
                        let release = draws.up_to((alpha * work / 1_000_000) as i64);
                        let slack = draws.up_to((beta * work / 1_000_000) as i64);
                        *job =
                            job.with_release(release).with_due(release + job.processing() + slack);
                    }
                }
            }
        }
        Instance::new(machines, drawn)
    }
}

/// A parameter as an integer, so that no range depends on how a product of floats rounds.
fn millionths(name: &str, value: f64) -> Result<i128, Error> {
    if (0.0..=MAX_PARAMETER).contains(&value) {
        return Ok((value * 1e6).round() as i128);
    }
    Err(Error::InvalidSetting(format!("{name} is {value}, but must be from 0 to {MAX_PARAMETER}")))
}

/// PCG's stream is fixed by its definition. The mapping to a range is ours, so it is fixed too.
struct Draws(Pcg64);

impl Draws {
    fn new(seed: u64) -> Self {
        Self(rand_core::SeedableRng::seed_from_u64(seed))
    }

    /// Uniform on 0…last, with a bias under 2⁻²⁵.
    fn up_to(&mut self, last: i64) -> i64 {
        ((u128::from(self.0.next_u64()) * (last as u128 + 1)) >> 64) as i64
    }
}
