//! The shapes of the schemes beyond the paper's, against their distributions' own figures.

use std::collections::BTreeSet;

use pmbound_model::{Job, Scheme};

const SCHEMES: [Scheme; 4] = [Scheme::Shop, Scheme::Backlog, Scheme::Cluster, Scheme::Products];
const MACHINES: usize = 8;

fn many(scheme: Scheme) -> Vec<Job> {
    scheme.generate(100_000, MACHINES, 1).unwrap().jobs().to_vec()
}

fn mean(jobs: &[Job], figure: impl Fn(&Job) -> f64) -> f64 {
    jobs.iter().map(figure).sum::<f64>() / jobs.len() as f64
}

fn values(jobs: &[Job], field: impl Fn(&Job) -> i64) -> Vec<i64> {
    jobs.iter().map(field).collect::<BTreeSet<_>>().into_iter().collect()
}

fn slack(job: &Job) -> i64 {
    job.due() - job.release() - job.processing()
}

fn work_of_a_machine(jobs: &[Job]) -> f64 {
    jobs.iter().map(Job::processing).sum::<i64>() as f64 / MACHINES as f64
}

#[track_caller]
fn assert_near(value: f64, expected: f64) {
    assert!((value / expected - 1.0).abs() < 0.02, "{value} is not near {expected}");
}

#[track_caller]
fn assert_poisson(jobs: &[Job], load: f64, most_slack: i64) {
    assert!(jobs[0].release() == 0 && jobs.is_sorted_by_key(Job::release));
    let (count, span) = (jobs.len() as f64, jobs[jobs.len() - 1].release() as f64);
    assert_near(work_of_a_machine(jobs) / span, load);
    // An exponential interval exceeds its mean with the probability 1 / e.
    let intervals = jobs.windows(2).map(|pair| (pair[1].release() - pair[0].release()) as f64);
    assert_near(intervals.filter(|&one| one > span / count).count() as f64 / count, 0.368);
    assert!(jobs.iter().all(|job| (0..most_slack * job.processing()).contains(&slack(job))));
    let share = |job: &Job| (slack(job) as f64 + 0.5) / (most_slack * job.processing()) as f64;
    assert_near(mean(jobs, share), 0.5);
    assert_eq!(values(jobs, Job::weight), [1, 2, 3, 5, 10]);
}

#[test]
fn a_shop_gets_orders_faster_than_it_does_them() {
    let jobs = many(Scheme::Shop);
    assert!(jobs.iter().all(|job| (600..=28_800).contains(&job.processing())));
    assert_near(mean(&jobs, |job| job.processing() as f64), 14_700.0);
    assert_poisson(&jobs, 1.6, 2);
}

#[test]
fn a_cluster_has_log_normal_lengths() {
    let jobs = many(Scheme::Cluster);
    let lengths = values(&jobs, Job::processing);
    assert_eq!((lengths[0], lengths[lengths.len() - 1]), (1, 172_800));
    // The median, and one deviation to each side of it: 300 / e² and 300 e².
    for (length, share) in [(41, 0.160), (300, 0.5), (2217, 0.841)] {
        assert_near(mean(&jobs, |job| f64::from(job.processing() < length)), share);
    }
    assert_poisson(&jobs, 1.2, 1);
}

#[test]
fn a_backlog_waits_now_and_is_due_within_half_the_makespan() {
    let jobs = many(Scheme::Backlog);
    assert_eq!(values(&jobs, Job::release), [0]);
    assert_eq!(values(&jobs, Job::weight), [1, 2, 3, 5, 10]);
    assert!(jobs.iter().all(|job| (600_000..=28_800_000).contains(&job.processing())));
    assert_near(mean(&jobs, |job| job.processing() as f64), 14_700_000.0);
    let half = work_of_a_machine(&jobs) / 2.0;
    assert!(jobs.iter().all(|job| (0.0..half).contains(&(slack(job) as f64))));
    assert_near(mean(&jobs, |job| slack(job) as f64), half / 2.0);
}

#[test]
fn six_products_come_in_daily_batches() {
    let jobs = many(Scheme::Products);
    let products: BTreeSet<_> = jobs.iter().map(|job| (job.processing(), job.weight())).collect();
    assert_eq!(products.len(), 6);
    assert!(products.iter().all(|(p, w)| (15..=240).contains(p) && [1, 2, 5].contains(w)));
    let days = (work_of_a_machine(&jobs) / 480.0 / 1.3).round() as i64;
    assert_eq!(values(&jobs, Job::release), (0..days).map(|day| 480 * day).collect::<Vec<_>>());
    assert_eq!(values(&jobs, |job| job.due() - job.release()), [480, 960]);
}

#[test]
fn the_smallest_sizes_are_drawn_and_no_machines_is_an_error() {
    for scheme in SCHEMES {
        for (jobs, machines) in [(0, 1), (1, 1), (2, 1_000_000)] {
            assert_eq!(scheme.generate(jobs, machines, 0).unwrap().jobs().len(), jobs);
        }
        assert!(scheme.generate(5, 0, 0).is_err());
        assert_ne!(scheme.generate(5, 1, 0), scheme.generate(5, 1, 1));
    }
}

#[test]
fn a_seed_gives_the_same_jobs_on_every_platform() {
    let sums = SCHEMES.map(|scheme| {
        let jobs = many(scheme);
        [Job::release, Job::processing, Job::due, Job::weight]
            .map(|field| jobs.iter().map(field).sum::<i64>())
    });
    // A snapshot, taken on x86-64 Linux.
    let pinned = [
        [5714516930996, 1464284714, 5717448403836, 421504],
        [0, 1464284850453, 4573571806760739, 420877],
        [1065472012796, 203519971, 1065778463490, 420144],
        [54650159520, 11380784, 54722217600, 282714],
    ];
    assert_eq!(sums, pinned);
}
