//! Random instances: the two schemes of §6, and seven workloads. A seed gives the same instance on
//! every platform.

mod draws;
mod plant;
mod presses;
mod workloads;

use draws::Draws;

use crate::{Error, Instance, Job, MAX_JOBS, Objective};

/// The greatest spread, α or β.
const MAX_PARAMETER: f64 = 1000.0;

/// A way to draw instances. In the paper's two, p is uniform on 1…100 and w on 1…10. In the
/// others w is 1, 2, 3, 5 or 10 unless stated, and a load is the work that arrives over the work
/// that the machines can do meanwhile.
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
    /// Orders in seconds: p is uniform from 10 minutes to 8 hours, arrivals are Poisson at a load
    /// of 1.6, and d − (r + p) is uniform below 2p.
    Shop,
    /// Orders that all wait at time 0, in milliseconds: p is uniform from 10 minutes to 8 hours,
    /// and d − p is uniform below Σp / 2m.
    Backlog,
    /// Computing jobs in seconds: p is log-normal with a median of 300 and σ = 2, held between a
    /// second and two days. Arrivals are Poisson at a load of 1.2, and d − (r + p) is uniform below p.
    Cluster,
    /// Copies of six products in minutes, each with a p of 15…240 and a w of 1, 2 or 5. They are
    /// released at the starts of days of 480 minutes at a load of 1.3, and due one or two days later.
    Products,
    /// A factory in minutes, with [`Rules`](crate::Rules). Machines have speeds of 0.8 to 1.3, and
    /// 70% of them can make each of six families; a change of family takes 10…60. Nights of 480
    /// pause the work, and each machine is blocked once for 120. A job is 20…240 of work, released
    /// at the start of a day within the first 70% of those needed, and due 480, 960 or 1920 later.
    Plant,
    /// An injection-moulding shop in minutes from a Monday at 06:00, with two shifts on weekdays. A
    /// family is a mould and a colour. A few moulds take most orders, each fits about a third of the
    /// presses, and a change of mould takes 60…120. A job is log-normal work of 45…1800 with a w of
    /// 1, 2 or 3, and is due at the end of a day.
    Presses,
    /// [`Presses`](Self::Presses) as it really runs. Each mould exists once, a set-up needs the
    /// shift, and one order in thirty follows another.
    Moulding,
}

impl Scheme {
    /// Returns the paper's settings for an objective: ten spreads, or four α by three β.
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
    /// Fails if a parameter is not from 0 to 1000, or the instance would not be valid.
    pub fn generate(self, jobs: usize, machines: usize, seed: u64) -> Result<Instance, Error> {
        Instance::new(machines, Vec::new())?;
        if jobs > MAX_JOBS {
            let message = format!("{jobs} jobs were asked for, but the limit is {MAX_JOBS}");
            return Err(Error::InvalidSetting(message));
        }
        let draws = &mut Draws::new(seed);
        let drawn = match self {
            Self::HaririPotts { spread } => hariri_potts(jobs, machines, spread, draws)?,
            Self::Chu { alpha, beta } => chu(jobs, machines, alpha, beta, draws)?,
            Self::Shop => workloads::shop(jobs, machines, draws),
            Self::Backlog => workloads::backlog(jobs, machines, draws),
            Self::Cluster => workloads::cluster(jobs, machines, draws),
            Self::Products => workloads::products(jobs, machines, draws),
            Self::Plant => return plant::plant(jobs, machines, draws),
            Self::Presses => return presses::presses(jobs, machines, false, draws),
            Self::Moulding => return presses::presses(jobs, machines, true, draws),
        };
        Instance::new(machines, drawn)
    }
}

/// The paper's jobs, before they have dates.
fn undated(jobs: usize, draws: &mut Draws) -> Vec<Job> {
    (0..jobs).map(|_| Job::new(draws.between(1, 100)).with_weight(draws.between(1, 10))).collect()
}

fn hariri_potts(
    jobs: usize,
    machines: usize,
    spread: f64,
    draws: &mut Draws,
) -> Result<Vec<Job>, Error> {
    let last = millionths("spread", spread)? * 505 * jobs as i128 / (10_000_000 * machines as i128);
    let drawn = undated(jobs, draws).into_iter();
    Ok(drawn.map(|job| job.with_release(draws.up_to(last as i64))).collect())
}

fn chu(
    jobs: usize,
    machines: usize,
    alpha: f64,
    beta: f64,
    draws: &mut Draws,
) -> Result<Vec<Job>, Error> {
    let (alpha, beta) = (millionths("alpha", alpha)?, millionths("beta", beta)?);
    let (mut drawn, size) = (undated(jobs, draws), jobs / machines);
    let (sets, rest) = drawn.split_at_mut(size * machines);
    for set in sets.chunks_mut(size.max(1)).chain([rest]) {
        let work: i128 = set.iter().map(|job| i128::from(job.processing())).sum();
        for job in set {
            let release = draws.up_to((alpha * work / 1_000_000) as i64);
            let slack = draws.up_to((beta * work / 1_000_000) as i64);
            *job = job.with_release(release).with_due(release + job.processing() + slack);
        }
    }
    Ok(drawn)
}

/// A parameter as an integer, so that no range depends on how a product of floats rounds.
fn millionths(name: &str, value: f64) -> Result<i128, Error> {
    if (0.0..=MAX_PARAMETER).contains(&value) {
        return Ok((value * 1e6).round() as i128);
    }
    Err(Error::InvalidSetting(format!("{name} is {value}, but must be from 0 to {MAX_PARAMETER}")))
}
