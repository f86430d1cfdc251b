//! The checker arrives at the tree's own bounds, and no damaged proof passes the optimum.

use std::sync::Arc;

use fastrand::Rng;
use pmbound_certificate::{Certificate, INFEASIBLE, proven_bound};
use pmbound_model::{Instance, Job, Limits, Objective, Proof, Status, TreeProof, TreeStep};
use pmbound_runs::RunGraph;
use pmbound_testkit::{Shape, optimum, shop_cases, shop_optimum, small_instances, small_shops};
use pmbound_tree::TreeProver;

/// The proof of a run of some iterations, once the checker has agreed with its bound.
fn checked(instance: &Instance, objective: Objective, iterations: u64) -> Option<(TreeProof, i64)> {
    let mut prover = TreeProver::new(instance, objective)?.with_record();
    prover.tighten(None, 1, &Limits::none().with_iterations(iterations));
    let (proof, bound) = prover.proof()?;
    assert_eq!(proven_bound(instance, objective, &proof), Ok(bound), "{objective} {instance:?}");
    let Proof::Tree(tree) = proof else { panic!("{proof:?}") };
    Some((Arc::unwrap_or_clone(tree), bound))
}

/// Far more iterations than any instance here takes.
const ENOUGH: u64 = 100_000_000;

/// Whether there is a proof. None is needed if each job can have its least cost.
fn assert_proves(instance: &Instance, objective: Objective, optimum: i64) -> bool {
    let proven = checked(instance, objective, ENOUGH).map(|proof| proof.1);
    let least = || RunGraph::new(instance, objective).map_or(0, |runs| runs.constant);
    assert_eq!(proven.unwrap_or_else(least), optimum, "{objective} {instance:?}");
    proven.is_some()
}

/// Weighted tardiness with tight due dates, which prices alone seldom settle.
fn tardy(seed: u64, jobs: usize, machines: usize) -> Instance {
    let mut rng = Rng::with_seed(seed);
    let span = 10 * (jobs / machines) as i64;
    let job = |_| {
        let job = Job::new(rng.i64(1..=20)).with_release(rng.i64(0..=span / 3) * (seed % 2) as i64);
        job.with_due(rng.i64(span / 5..=span * 3 / 5)).with_weight(rng.i64(1..=10))
    };
    Instance::new(machines, (0..jobs).map(job).collect()).unwrap()
}

fn tracks(step: &TreeStep) -> bool {
    matches!(step, TreeStep::Discard { tracked, .. } if !tracked.is_empty())
}

fn splits(step: &TreeStep) -> bool {
    matches!(step, TreeStep::EndsBy { .. } | TreeStep::RunsLike { .. })
}

#[test]
fn small_plain_optima_are_certified() {
    let instances = small_instances(1500, &[Shape::Short, Shape::Ready]);
    let proved = instances.zip(Objective::ALL.iter().cycle()).filter(|(instance, objective)| {
        assert_proves(instance, **objective, optimum(instance, **objective))
    });
    let proved = proved.count();
    assert!(proved > 500, "{proved}");
}

#[test]
fn small_shops_are_certified_optimal_or_infeasible() {
    let (mut proved, mut infeasible) = (0, 0);
    for (index, (shop, objective)) in small_shops(2000).enumerate() {
        let unit = if index % 5 == 0 { 2 } else { 1 };
        let shop = shop.map_times(|date| unit * date, |length| unit * length).unwrap();
        let optimum = shop_optimum(&shop, objective).unwrap_or(INFEASIBLE);
        let is_proved = assert_proves(&shop, objective, optimum);
        proved += usize::from(is_proved);
        infeasible += usize::from(is_proved && optimum == INFEASIBLE);
    }
    assert!(proved > 1000 && infeasible > 200, "{proved} {infeasible}");
}

#[test]
fn the_reference_shops_are_certified() {
    for case in shop_cases().into_iter().filter(|case| !case.instance.jobs().is_empty()) {
        let optimum = case.optimum.unwrap_or(INFEASIBLE);
        assert_proves(&case.instance, case.objective, optimum);
    }
}

#[test]
fn one_machine_is_certified_by_tracking() {
    let proof = |seed| {
        checked(&tardy(seed, 30 + seed as usize % 11, 1), Objective::WeightedTardiness, ENOUGH)
    };
    let tracked = (0..8).filter(|&seed| proof(seed).unwrap().0.steps.iter().any(tracks)).count();
    assert!(tracked >= 2, "{tracked}");
}

#[test]
fn several_machines_are_certified_by_splits_and_so_are_runs_cut_short() {
    let (mut split, mut cut) = (0, 0);
    for seed in 0..24 {
        let (instance, objective) =
            (tardy(seed, 30, 2 + seed as usize / 12), Objective::WeightedTardiness);
        let (tree, best) = checked(&instance, objective, ENOUGH).unwrap();
        if tree.steps.iter().any(splits) {
            split += 1;
            for iterations in (0..8).map(|power| 1000 << power) {
                let Some((tree, bound)) = checked(&instance, objective, iterations) else {
                    continue;
                };
                assert!(bound <= best, "seed {seed}");
                cut += usize::from(bound < best && tree.steps.iter().any(splits));
            }
        }
    }
    assert!(split >= 5 && cut >= 1, "{split} {cut}");
}

#[test]
fn a_run_that_is_cut_while_the_root_climbs_keeps_what_it_has_gained() {
    let (objective, turn) = (Objective::WeightedTardiness, Limits::none().with_iterations(1));
    let mut between_discards = 0;
    for seed in 0..6 {
        // With large costs, single precision can mistake which of two sets of prices is better.
        let heavy = |job: &Job| job.with_weight(job.weight() * [1, 100_000_007][seed as usize % 2]);
        let instance =
            Instance::new(2, tardy(seed, 40, 2).jobs().iter().map(heavy).collect()).unwrap();
        let (mut prover, mut last) =
            (TreeProver::new(&instance, objective).unwrap().with_record(), 0);
        while prover.tighten(None, 1, &turn).status() != Status::Complete {
            let Some((proof, bound)) = prover.proof().filter(|proof| proof.1 > last) else {
                continue;
            };
            assert_eq!(proven_bound(&instance, objective, &proof), Ok(bound), "seed {seed}");
            let Proof::Tree(tree) = proof else { panic!("{proof:?}") };
            if tree.steps.iter().any(splits) {
                break;
            }
            let is_capped =
                |step: &_| matches!(*step, TreeStep::Discard { below, .. } if below == bound);
            between_discards += usize::from(tree.steps.iter().any(is_capped));
            last = bound;
        }
    }
    assert!(between_discards >= 3, "{between_discards}");
}

fn mutate(rng: &mut Rng, tree: &mut TreeProof, machines: usize) {
    let at = rng.usize(..tree.steps.len());
    match (rng.u8(..9), &mut tree.steps[at]) {
        (0, _) => tree.horizon -= rng.i64(1..9),
        (1, _) => tree.unit += 1,
        (2, _) => tree.scale = (tree.scale / 2).max(1),
        (3, step) if splits(step) => {
            // The split goes, and its "yes" half with it.
            tree.steps.remove(at);
            let mut leaves = 1;
            while leaves > 0 {
                let step = tree.steps.remove(at);
                leaves += i32::from(splits(&step)) - i32::from(step == TreeStep::Leaf);
            }
        }
        (4, TreeStep::Discard { prices, .. }) => {
            let job = rng.usize(..prices.len());
            prices[job] += tree.scale * rng.i128(-20..20);
        }
        (5, TreeStep::Discard { prices, tracked, .. }) => {
            *tracked = vec![rng.usize(..prices.len())]
        }
        (_, TreeStep::Discard { below, .. }) => *below += rng.i64(1..20),
        (_, &mut TreeStep::EndsBy { job, date }) => {
            tree.steps[at] = match rng.bool() {
                true => TreeStep::EndsBy { job: job / 2, date: date + rng.i64(-3..=3) },
                false => TreeStep::RunsLike { job, machine: rng.usize(..machines) },
            }
        }
        _ => drop(tree.steps.remove(at)),
    }
}

#[test]
fn no_mutated_proof_passes_the_optimum() {
    let plain = |seed| (tardy(seed, 9, 1 + seed as usize % 3), Objective::WeightedTardiness);
    // So few jobs seldom need a split.
    let needs_split = |case: &(Instance, Objective)| {
        checked(&case.0, case.1, ENOUGH).is_some_and(|proof| proof.0.steps.iter().any(splits))
    };
    let branched = (80..3000).map(plain).filter(needs_split).take(15);
    let cases: Vec<_> = (0..80).map(plain).chain(branched).chain(small_shops(500)).collect();
    let best = |case: &(Instance, Objective)| shop_optimum(&case.0, case.1).unwrap_or(INFEASIBLE);
    let optima: Vec<_> = cases.iter().map(best).collect();
    let (mut rng, mut accepted, mut refused, mut split) = (Rng::with_seed(7), 0, 0, 0);
    for (index, (instance, objective)) in cases.iter().enumerate() {
        let Some((tree, _)) = checked(instance, *objective, ENOUGH) else { continue };
        split += usize::from(tree.steps.iter().any(splits));
        for round in 0..15 {
            let mut tree = tree.clone();
            // With the caps out of the way, only the prices hold the bound down.
            for step in tree.steps.iter_mut().filter(|_| round % 2 == 0) {
                if let TreeStep::Discard { below, .. } = step {
                    *below += 1 + round / 4;
                }
            }
            mutate(&mut rng, &mut tree, instance.machines());
            let is_alike = |other: &usize| cases[*other].0.jobs().len() == instance.jobs().len();
            let other = (index + 1..cases.len()).filter(is_alike).nth(round as usize);
            let own = other.filter(|_| round % 5 == 0).unwrap_or(index);
            match Certificate::strongest(&cases[own].0, cases[own].1, &Proof::Tree(Arc::new(tree)))
            {
                Ok(made) => {
                    assert!(made.lower_bound() <= optima[own], "case {own}: {made:?}");
                    accepted += 1;
                }
                Err(_) => refused += 1,
            }
        }
    }
    assert!(accepted > 1500 && refused > 1500 && split > 10, "{accepted} {refused} {split}");
}
