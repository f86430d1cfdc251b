//! Jobs shaped like those of shops and clusters. [`Scheme`](super::Scheme) defines each figure.

use super::draws::Draws;
use crate::Job;

pub(super) const WEIGHTS: [i64; 5] = [1, 2, 3, 5, 10];

pub(super) fn shop(jobs: usize, machines: usize, draws: &mut Draws) -> Vec<Job> {
    let lengths: Vec<_> = (0..jobs).map(|_| draws.between(600, 28_800)).collect();
    Arrivals { load: 1.6, slack: 2.0 }.jobs(&lengths, machines, draws)
}

pub(super) fn cluster(jobs: usize, machines: usize, draws: &mut Draws) -> Vec<Job> {
    let length = |_| (draws.log_normal(300.0, 2.0) as i64).clamp(1, 172_800);
    let lengths: Vec<_> = (0..jobs).map(length).collect();
    Arrivals { load: 1.2, slack: 1.0 }.jobs(&lengths, machines, draws)
}

pub(super) fn backlog(jobs: usize, machines: usize, draws: &mut Draws) -> Vec<Job> {
    let lengths: Vec<_> = (0..jobs).map(|_| draws.between(600_000, 28_800_000)).collect();
    let most_slack = lengths.iter().sum::<i64>() as f64 / machines as f64 / 2.0;
    lengths.iter().map(|&length| with_slack(0, length, most_slack, draws)).collect()
}

pub(super) fn products(jobs: usize, machines: usize, draws: &mut Draws) -> Vec<Job> {
    const PRODUCTS: usize = 6;
    const DAY: i64 = 480;
    const LOAD: f64 = 1.3;
    let products = [(); PRODUCTS]
        .map(|()| Job::new(draws.between(15, 240)).with_weight(draws.one_of(&[1, 2, 5])));
    let orders: Vec<_> = (0..jobs).map(|_| draws.one_of(&products)).collect();
    let work: i64 = orders.iter().map(Job::processing).sum();
    let days = ((work as f64 / machines as f64 / DAY as f64 / LOAD).round() as i64).max(1);
    let dated = |order: Job| {
        let day = draws.up_to(days - 1);
        order.with_release(DAY * day).with_due(DAY * (day + draws.between(1, 2)))
    };
    orders.into_iter().map(dated).collect()
}

/// A Poisson stream of jobs.
struct Arrivals {
    /// The work that arrives, over the work that the machines can do meanwhile.
    load: f64,
    /// The most that a job may wait and be on time, in multiples of its length.
    slack: f64,
}

impl Arrivals {
    fn jobs(&self, lengths: &[i64], machines: usize, draws: &mut Draws) -> Vec<Job> {
        let mean_length = lengths.iter().sum::<i64>() as f64 / lengths.len() as f64;
        let mean_interval = mean_length / (self.load * machines as f64);
        let mut clock = 0.0;
        let job = |&length: &i64| {
            let release = clock as i64;
            clock += draws.exponential(mean_interval);
            with_slack(release, length, self.slack * length as f64, draws)
        };
        lengths.iter().map(job).collect()
    }
}

/// A job with a drawn weight, whose slack d − (r + p) is uniform below `most_slack`.
fn with_slack(release: i64, length: i64, most_slack: f64, draws: &mut Draws) -> Job {
    let due = release + length + (draws.fraction() * most_slack) as i64;
    Job::new(length).with_release(release).with_due(due).with_weight(draws.one_of(&WEIGHTS))
}
