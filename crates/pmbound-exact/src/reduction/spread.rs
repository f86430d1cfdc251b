//! Where the cheapest paths of an ascent put each job, with late evaluations counting most. This
//! approximates the linear program's solution: it shows what to branch on, and suggests schedules.

use std::ops::RangeInclusive;

use pmbound_dual::ascent::JobSizes;

use super::chains::{Chains, Place};

/// The weight of doubt about a job's date beside that about its cost: it only breaks ties.
const DATE_DOUBT: f64 = 1e-3;
/// The weight of doubt about its class, in the cost of delaying a typical job by its length.
const CLASS_DOUBT: f64 = 1.0;
/// A job whose likeliest class has more than this share is split by date.
const DECIDED_SHARE: f64 = 0.9;

/// Turns a branch's solution into schedules. Each call returns the least cost that it found, and
/// should keep a schedule that costs less than `below`.
pub(crate) trait Rounding {
    /// Any attempt will do.
    fn round(&mut self, spreads: &Spreads, below: i64) -> i64;

    /// Each job has one run left. If those make a schedule, it must find one that is no dearer.
    fn settle(&mut self, places: &[Place], below: i64) -> i64;
}

/// What one half of a split asks of a job.
#[derive(Clone)]
pub(super) enum Demand {
    Dates(RangeInclusive<u32>),
    Class(u32),
    OtherClass(u32),
}

impl Demand {
    pub fn allows(&self, place: Place) -> bool {
        match self {
            Self::Dates(dates) => dates.contains(&place.date),
            Self::Class(class) => place.class == *class,
            Self::OtherClass(class) => place.class != *class,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Spread {
    pub date: Moments,
    cost: Moments,
    /// The run with most of the weight, if one has, by Boyer and Moore's vote; and its lead.
    pub leader: Place,
    lead: f64,
}

pub(crate) struct Spreads {
    pub jobs: Vec<Spread>,
    /// The weight of each job on each class.
    shares: Vec<f64>,
    classes: usize,
    evaluations: f64,
}

/// The runs that a job has left: one of them, its last date, and whether it has several classes.
#[derive(Clone, Copy)]
struct Choices {
    first: Place,
    last_date: u32,
    has_classes: bool,
}

impl Spreads {
    pub(super) fn new(jobs: usize, classes: usize) -> Self {
        let shares = vec![0.0; jobs * classes];
        Self { jobs: vec![Spread::default(); jobs], shares, classes, evaluations: 1.0 }
    }

    pub(super) fn next_evaluation(&mut self) {
        self.evaluations += 1.0;
    }

    pub(super) fn add(&mut self, place: Place, cost: i64, machines: f64) {
        let weight = machines * self.evaluations * self.evaluations;
        let spread = &mut self.jobs[place.job as usize];
        spread.date.add(place.date.into(), weight);
        spread.cost.add(cost as f64, weight);
        spread.lead += if spread.leader == place { weight } else { -weight };
        if spread.lead < 0.0 {
            (spread.leader, spread.lead) = (place, -spread.lead);
        }
        self.shares[place.job as usize * self.classes + place.class as usize] += weight;
    }

    /// The job's likeliest class, and its share.
    pub fn class(&self, job: usize) -> (u32, f64) {
        let shares = &self.shares[job * self.classes..][..self.classes];
        let top = shares
            .iter()
            .zip(0..)
            .fold((0.0, 0), |top, (&s, k)| if s > top.0 { (s, k) } else { top });
        (top.1, if top.0 > 0.0 { top.0 / shares.iter().sum::<f64>() } else { 1.0 })
    }

    /// The job that is least decided, with two demands on it that each leave out some of its runs
    /// and together none. Or else each job's only run.
    pub(super) fn split(
        &self,
        chains: &Chains,
        sizes: &JobSizes,
    ) -> Result<(u32, [Demand; 2]), Vec<Place>> {
        let mut choices: Vec<Option<Choices>> = vec![None; self.jobs.len()];
        let mut keeps_top = vec![false; self.jobs.len()];
        let tops: Vec<_> = (0..self.jobs.len()).map(|job| self.class(job)).collect();
        for place in chains.places() {
            let job = place.job as usize;
            let own = choices[job].get_or_insert(Choices {
                first: place,
                last_date: 0,
                has_classes: false,
            });
            own.first.date = own.first.date.min(place.date);
            own.last_date = own.last_date.max(place.date);
            own.has_classes |= own.first.class != place.class;
            keeps_top[job] |= place.class == tops[job].0;
        }
        // Pruning leaves each job a run.
        let choices: Vec<_> = choices.into_iter().flatten().collect();
        // A job that is on time wherever it starts can move about without lifting the bound.
        let doubt = |job: usize| {
            let (spread, share) =
                (&self.jobs[job], if choices[job].has_classes { tops[job].1 } else { 1.0 });
            let class = (share * (1.0 - share)).max(0.0).sqrt() * sizes.weight * sizes.lengths[job];
            spread.cost.deviation() + DATE_DOUBT * spread.date.deviation() + CLASS_DOUBT * class
        };
        let has_dates = |job: usize| choices[job].first.date < choices[job].last_date;
        let open = (0..choices.len()).filter(|&job| has_dates(job) || choices[job].has_classes);
        let Some(job) = open.max_by(|&a, &b| doubt(a).total_cmp(&doubt(b))) else {
            return Err(choices.iter().map(|own| own.first).collect());
        };
        let Choices { first, last_date, has_classes } = choices[job];
        if has_classes && (tops[job].1 < DECIDED_SHARE || !has_dates(job)) {
            let class = if keeps_top[job] { tops[job].0 } else { first.class };
            return Ok((first.job, [Demand::Class(class), Demand::OtherClass(class)]));
        }
        let date = (self.jobs[job].date.mean() as u32).clamp(first.date, last_date - 1);
        Ok((first.job, [Demand::Dates(0..=date), Demand::Dates(date + 1..=u32::MAX)]))
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Moments([f64; 3]);

impl Moments {
    fn add(&mut self, value: f64, weight: f64) {
        let [total, sum, squares] = self.0;
        self.0 = [total + weight, sum + weight * value, squares + weight * value * value];
    }

    pub fn mean(&self) -> f64 {
        self.0[1] / self.0[0].max(1.0)
    }

    fn deviation(&self) -> f64 {
        (self.0[2] / self.0[0].max(1.0) - self.mean() * self.mean()).max(0.0).sqrt()
    }
}
