//! A small certificate cannot ask for much work, and a caller can stop any check.

use std::{sync::Arc, time::Duration};

use pmbound_certificate::{Certificate, CertificateError, proven_bound};
use pmbound_model::{
    CancelToken, Downtime, ExpandedLabels, Instance, Job, JobPrices, Limits, Objective::Completion,
    PartProofs, PoolPrices, Proof, Rules, RunPrices, Status, Stop, TimePrices, TreeProof, TreeStep,
};
use pmbound_testkit::paper_example;

fn refusal(instance: &Instance, proof: &Proof) -> String {
    let error = proven_bound(instance, Completion, proof).unwrap_err();
    assert!(matches!(error, CertificateError::TooLarge(_)), "{error}");
    error.to_string()
}

/// Branches before any discard, so that each leaf begins again from the root.
fn bushy_tree(jobs: usize, leaves: usize, horizon: i64) -> Proof {
    let discard = TreeStep::Discard { below: 1 << 30, prices: vec![0; jobs], tracked: Vec::new() };
    let branch = [TreeStep::EndsBy { job: 0, date: horizon }, discard, TreeStep::Leaf];
    let mut steps: Vec<_> = branch.iter().cycle().take(3 * leaves).cloned().collect();
    steps.remove(steps.len() - 3);
    Proof::Tree(Arc::new(TreeProof::new(1, horizon, 1, steps)))
}

fn same_prices(jobs: usize, price: i128) -> RunPrices {
    RunPrices::new(JobPrices::new(1, vec![price; jobs]).unwrap(), 1, false).unwrap()
}

#[test]
fn a_tree_with_an_inflated_horizon_is_checked_up_to_the_true_one() {
    let prove = |horizon| proven_bound(&paper_example(), Completion, &bushy_tree(5, 400, horizon));
    for horizon in [8_000_000, i64::MAX] {
        assert_eq!(prove(horizon).unwrap(), prove(17).unwrap());
    }
}

#[test]
fn a_tree_may_not_go_through_a_large_root_again_and_again() {
    // The discards close their branches at once, but each has to look at the whole root.
    let instance = Instance::new(1, vec![Job::new(100); 100]).unwrap();
    let Proof::Tree(tree) = bushy_tree(100, 400, 10_000) else { unreachable!() };
    let mut tree = TreeProof::clone(&tree);
    for step in &mut tree.steps {
        if let TreeStep::Discard { below, .. } = step {
            *below = 1;
        }
    }
    assert!(refusal(&instance, &Proof::Tree(Arc::new(tree))).contains("from the whole graph"));
}

#[test]
fn job_prices_may_not_reach_far_beyond_the_horizon() {
    let (instance, prices) =
        (Instance::new(1, vec![Job::new(1); 60]).unwrap(), same_prices(60, 4_000_000));
    let labels = ExpandedLabels::new(1, prices.clone(), vec![0], Vec::new());
    for proof in [Proof::Runs(prices), Proof::Sequences(Arc::new(labels))] {
        assert!(refusal(&instance, &proof).contains("far beyond the horizon"));
    }
}

#[test]
fn all_parts_share_one_allowance() {
    let instance = Instance::new(1, vec![Job::new(1); 2000]).unwrap();
    // The first part is cheap, and the second is just within the allowance on its own.
    let parts = vec![
        (vec![0], Proof::Runs(same_prices(1, 200_000))),
        ((1..1000).collect(), Proof::Runs(same_prices(999, 34_400))),
    ];
    let message = refusal(&instance, &Proof::Parts(Arc::new(PartProofs::new(parts).unwrap())));
    assert!(
        message.contains("in part 2") && message.contains("far beyond the horizon"),
        "{message}"
    );
}

#[test]
fn prices_of_time_may_not_lead_every_job_through_stops_beyond_the_horizon() {
    let mut rules = Rules::default();
    let night = |day: i64| Downtime::new(None, Stop::pausing(1440 * day + 960, 1440 * (day + 1)));
    rules.downtime = (0..20_000).map(night).collect();
    let instance = Instance::new(1, vec![Job::new(1); 2000]).unwrap().with_rules(rules).unwrap();
    let prices = TimePrices::new(1, vec![0, 1 << 40], vec![1 << 40]).unwrap();
    let proof = Proof::Pools(PoolPrices::new(vec![(vec![0], prices)]).unwrap());
    assert!(refusal(&instance, &proof).contains("far beyond the horizon"));
}

#[test]
fn a_time_limit_or_a_cancellation_stops_a_check_without_a_verdict() {
    let made = Certificate::strongest(&paper_example(), Completion, &bushy_tree(5, 3, 17)).unwrap();
    let token = CancelToken::new();
    let cancellable = Limits::none().with_cancel(token.clone());
    assert_eq!(made.check_within(&paper_example(), &cancellable), Ok(made.lower_bound()));
    token.cancel();
    let no_time = Limits::none().with_time(Duration::ZERO);
    for (limits, status) in [(cancellable, Status::Cancelled), (no_time, Status::TimeLimit)] {
        let error = made.check_within(&paper_example(), &limits).unwrap_err();
        assert!(error == CertificateError::Stopped(status) && !error.is_rejection());
    }
}
