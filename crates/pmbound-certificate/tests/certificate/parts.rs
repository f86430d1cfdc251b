//! Version 3: proofs by parts, and the textbook rules on problems that are not their own.

use std::sync::Arc;

use fastrand::Rng;
use pmbound_certificate::{Certificate, CertificateError, INFEASIBLE, proven_bound};
use pmbound_model::{
    Feature, Instance, Job, JobPrices, Objective, PartProofs, Proof, RunPrices, TextbookRule::*,
    TimePrices, TreeProof,
};
use pmbound_testkit::{shop_optimum, small_shops};

use crate::tree::track_all;

// People keep certificates: this must check for ever, and is never written again.
const PARTS: &str = include_str!("../fixtures/parts-v3.json");

fn by_parts(parts: Vec<(Vec<usize>, Proof)>) -> Proof {
    Proof::Parts(Arc::new(PartProofs::new(parts).unwrap()))
}

/// Two jobs at time 0, two at time 20, and one that meets no other.
fn two_stretches() -> Instance {
    let jobs = [(0, 3, 1), (0, 2, 4), (20, 1, 1), (20, 1, 1), (40, 5, 2)];
    let jobs = jobs.map(|(r, p, w)| Job::new(p).with_release(r).with_weight(w));
    Instance::new(1, jobs.to_vec()).unwrap()
}

fn check(text: &str) -> Result<i64, CertificateError> {
    Certificate::from_json(text.as_bytes())?.check(&two_stretches())
}

#[test]
fn version_3_is_read_checked_and_written() {
    let objective = Objective::WeightedCompletion;
    assert_eq!(check(PARTS).ok(), shop_optimum(&two_stretches(), objective));
    let proof = by_parts(vec![
        (vec![0, 1], Proof::Textbook(Smith)),
        (vec![2, 3], Proof::Time(TimePrices::new(1, vec![20, 21], vec![1]).unwrap())),
        (vec![4], Proof::Time(TimePrices::free())),
    ]);
    let made = Certificate::strongest(&two_stretches(), objective, &proof).unwrap();
    assert_eq!(made.to_json(), PARTS.trim_end());
}

#[test]
fn malformed_parts_are_refused_with_their_cause() {
    let smith = r#""kind":"textbook","rule":"smith""#;
    for (from, to, is_rejection, cause) in [
        ("[5]", "[2]", true, "list job 2 twice"),
        ("[5]", "[6]", true, "in part 3, it names an unknown job"),
        ("[5]", "[0]", true, "in part 3, it names an unknown job"),
        ("[5]", "[]", true, "a part has no jobs"),
        ("[1,2]", "[1]", true, "claims"),
        ("\"prices\":[1]", "\"prices\":[-1]", true, "in part 2, a price of machine time"),
        (smith, r#""kind":"parts","parts":[]"#, true, "cannot have parts of its own"),
        (smith, r#""kind":"parts","parts":[{}]"#, false, "cannot have parts of its own"),
        (smith, r#""kind":"textbook""#, false, "needs the key `rule`"),
        ("smith", "johnson", false, "unknown rule `johnson`"),
        (
            "\"jobs\":[5]",
            "\"jobs\":[5],\"lower_bound\":9",
            false,
            "a part has no key `lower_bound`",
        ),
        ("\"jobs\":[5],", "", false, "a part needs the key `jobs`"),
        ("\"version\":3", "\"version\":3,\"jobs\":[1]", false, "a certificate has no key `jobs`"),
        ("\"version\":3", "\"version\":2", false, "version 2 has no such kind"),
    ] {
        let error = check(&PARTS.replace(from, to)).unwrap_err();
        assert!(
            error.is_rejection() == is_rejection && error.to_string().contains(cause),
            "{error}"
        );
    }
}

#[test]
fn no_textbook_rule_passes_the_optimum_of_any_problem() {
    for (instance, objective) in small_shops(3000) {
        let optimum = shop_optimum(&instance, objective).unwrap_or(INFEASIBLE);
        for rule in [Smith, ShortestFirst, MooreHodgson] {
            match proven_bound(&instance, objective, &Proof::Textbook(rule)) {
                Ok(bound) => assert!(bound <= optimum, "{rule:?} {objective} {instance:?}"),
                Err(error) => assert!(instance.machines() > 1 && rule != ShortestFirst, "{error}"),
            }
        }
    }
}

/// On one machine the tree proves the part's optimum, so a sum that is too high would show.
fn some_proof(rng: &mut Rng, part: &Instance, objective: Objective) -> Proof {
    let jobs = part.jobs().len();
    let prices = JobPrices::new(1, (0..jobs).map(|_| rng.i128(0..40)).collect()).unwrap();
    match rng.u8(..6) {
        0 => Proof::Textbook(ShortestFirst),
        1 => Proof::Jobs(prices),
        2 => Proof::Runs(RunPrices::new(prices, 1, true).unwrap()),
        _ => {
            let steps = track_all(jobs, 1 << 50);
            Proof::Tree(Arc::new(TreeProof::new(1, part.horizon_for(objective), 1, steps)))
        }
    }
}

#[test]
fn parts_prove_the_sum_of_their_own_bounds_and_never_pass_the_optimum() {
    let (rng, mut reached) = (&mut Rng::with_seed(5), 0);
    for (instance, objective) in small_shops(2500) {
        if instance.has_feature(objective, Feature::Setups) {
            assert!(
                instance.part(objective, &[0]).unwrap_err().to_string().contains("set-up times")
            );
            let error = proven_bound(&instance, objective, &by_parts(Vec::new())).unwrap_err();
            assert!(error.to_string().ends_with("the kind `parts` does not cover set-up times"));
            continue;
        }
        let mut order: Vec<_> = (0..instance.jobs().len()).collect();
        rng.shuffle(&mut order);
        let (mut sum, mut parts) = (0_i64, Vec::new());
        for jobs in order.chunks(rng.usize(1..5)) {
            let part = instance.part(objective, jobs).unwrap();
            let proof = some_proof(rng, &part, objective);
            sum = sum.saturating_add(proven_bound(&part, objective, &proof).unwrap());
            parts.push((jobs.to_vec(), proof));
        }
        let made = Certificate::strongest(&instance, objective, &by_parts(parts)).unwrap();
        let optimum = shop_optimum(&instance, objective).unwrap_or(INFEASIBLE);
        assert!(made.lower_bound() == sum && sum <= optimum, "{instance:?} {made:?}");
        assert_eq!(Certificate::from_json(made.to_json().as_bytes()), Ok(made));
        reached += usize::from(sum == optimum && sum > 0);
    }
    assert!(reached > 200, "{reached}");
}
