//! The proofs of the lists and of the blocking cuts: the checker confirms exactly the solver's
//! bound, and no change to a proof takes it above the optimum that enumeration finds.

use std::sync::Arc;

use fastrand::Rng;
use pmbound_certificate::{Certificate, CertificateError, proven_bound};
use pmbound_dual::{
    Problem,
    steps::{StepAscent, StepBound},
};
use pmbound_exact::{BlockingBound, ListProof};
use pmbound_model::{
    CutPrices, Instance, Job, JobRules, KeptLists, Limits, Objective, PricedCut, Proof, Rules,
    Scheme, Status, TimePrices,
};
use pmbound_testkit::{Shape, optimum, reference_cases, small_instances};

/// Through the file, as a user would check it.
fn assert_checks(instance: &Instance, objective: Objective, (proof, bound): &(Proof, i64)) {
    let made = Certificate::strongest(instance, objective, proof);
    assert_eq!(made.as_ref().map(Certificate::lower_bound), Ok(*bound), "{objective} {instance:?}");
    let made = made.unwrap();
    assert_eq!(Certificate::from_json(made.to_json().as_bytes()), Ok(made));
}

fn prices(instance: &Instance, objective: Objective, iterations: u64) -> TimePrices {
    let mut steps = StepBound::new(Problem::new(instance, objective), None);
    steps.run(&Limits::none().with_iterations(iterations).start(), |_| false);
    if iterations == 0 { TimePrices::free() } else { steps.proof() }
}

/// Runs the lists in short turns, checks each bound on the way, and returns the last proof.
fn solve(instance: &Instance, objective: Objective, known: i64, rng: &mut Rng) -> (Proof, i64) {
    let prices = prices(instance, objective, [0, 10, 150][rng.usize(..3)]);
    let mut lists = ListProof::new(instance, objective, &prices).unwrap().with_record();
    let mut checked = None;
    loop {
        let bound = lists.tighten(known, &Limits::none().with_iterations(rng.u64(1..3000)));
        let proof = lists.proof().unwrap();
        assert_eq!(proof.1, bound.value());
        if checked.replace(proof.1) != Some(proof.1) {
            assert_checks(instance, objective, &proof);
        }
        if bound.status() == Status::Complete {
            return proof;
        }
    }
}

/// So few values that nearly every rule meets a tie, and many jobs have copies.
fn tied(jobs: usize, rng: &mut Rng) -> Instance {
    let (unit, longest, last) = ([1, 1_000_003][rng.usize(..2)], rng.i64(1..=5), rng.i64(0..=6));
    let count = rng.usize(2..=jobs + 2);
    let draw = |_| {
        let job = Job::new(unit * rng.i64(1..=longest)).with_release(unit * rng.i64(0..=last));
        job.with_due(unit * rng.i64(0..=2 * last + 3 * longest)).with_weight(rng.i64(0..=2))
    };
    let kinds: Vec<_> = (0..count).map(draw).collect();
    let jobs = (0..jobs).map(|job| kinds[job % count]).collect();
    let machines = [1, 1, 2, 2, 3, 5][rng.usize(..6)];
    let ready = (0..machines).map(|_| unit * rng.i64(-3..=3).max(0)).collect();
    Instance::new(machines, jobs).unwrap().with_machine_ready(ready).unwrap()
}

/// One price is changed.
fn repriced(time: &TimePrices, rng: &mut Rng) -> TimePrices {
    let mut prices = time.prices().to_vec();
    if !prices.is_empty() {
        let step = rng.usize(..prices.len());
        prices[step] = rng.i128(0..=2 * prices[step] + time.scale());
    }
    TimePrices::new(time.scale(), time.dates().to_vec(), prices).unwrap()
}

/// The tree without some states, picked at random, and all that descend from them.
fn pruned(tree: &[u8], rng: &mut Rng) -> Vec<u8> {
    let (mut stays, mut parent, mut rest) = (vec![true], 0, Vec::new());
    for &entry in tree {
        if entry == KeptLists::END {
            rest.extend(stays[parent].then_some(entry));
            parent += 1;
        } else {
            stays.push(stays[parent] && rng.usize(..tree.len()) > 2);
            rest.extend(stays[stays.len() - 1].then_some(entry));
        }
    }
    rest
}

/// One job is made a little easier.
fn eased(instance: &Instance, rng: &mut Rng) -> Instance {
    let mut jobs = instance.jobs().to_vec();
    let job = &mut jobs[rng.usize(..instance.jobs().len())];
    *job = [job.with_weight(0), job.with_release(0), job.with_due(job.due() + job.processing())]
        [rng.usize(..3)];
    let eased = Instance::new(instance.machines(), jobs).unwrap();
    if rng.bool() || instance.machine_ready().is_empty() {
        return eased;
    }
    eased.with_machine_ready(instance.machine_ready().to_vec()).unwrap()
}

#[test]
fn lists_prove_the_optimum_and_no_change_proves_more() {
    let (mut rng, mut followed, mut missed) = (Rng::with_seed(1), 0, 0);
    let ties: Vec<_> = (0..900).map(|_| tied(7, &mut rng)).collect();
    let corners = small_instances(900, &[Shape::Short, Shape::Ready, Shape::Long]);
    for (index, instance) in corners.chain(ties).enumerate() {
        let objective = Objective::ALL[index / 3 % 4];
        let best = optimum(&instance, objective);
        let known = best + [0, 1, best / 2 + 100][rng.usize(..3)];
        let (proof, bound) = solve(&instance, objective, known, &mut rng);
        assert_eq!(bound, best);
        let Proof::Lists(kept) = &proof else { continue };
        let prove = |threshold, prices: &TimePrices, tree: &[u8]| {
            let kept =
                KeptLists::new(threshold, prices.clone(), kept.grid().to_vec(), tree.to_vec());
            proven_bound(&instance, objective, &Proof::Lists(Arc::new(kept.unwrap())))
        };
        let (fewer, other) = (pruned(kept.tree(), &mut rng), repriced(kept.prices(), &mut rng));
        for tree in [kept.tree(), &fewer, &[KeptLists::END]] {
            for prices in [kept.prices(), &other] {
                let refusal = prove(best + 1, prices, tree);
                assert!(matches!(refusal, Err(CertificateError::InvalidProof(_))), "{instance:?}");
            }
        }
        followed += 1;
        missed += usize::from(prove(best, kept.prices(), &fewer).is_err());
        let eased = eased(&instance, &mut rng);
        if let Ok(bound) = proven_bound(&eased, objective, &proof) {
            assert!(bound <= optimum(&eased, objective), "{eased:?}");
        }
    }
    assert!(followed > 400 && missed > 100, "{followed} {missed}");
}

#[test]
fn lists_prove_the_reference_cases() {
    let mut rng = Rng::with_seed(2);
    for case in reference_cases() {
        if let Some(best) = case.optimum {
            assert_eq!(solve(&case.instance, case.objective, best + 1, &mut rng).1, best);
        }
    }
}

/// Sets with more states than are compared, many ties, and every size of state.
#[test]
fn larger_lists_check_to_their_bound() {
    let mut rng = Rng::with_seed(3);
    let mut instances: Vec<_> = (0..40).map(|_| tied(13, &mut rng)).collect();
    for (jobs, machines) in [(14, 1), (12, 2), (11, 3), (10, 5), (12, 9)] {
        instances.push(Scheme::Backlog.generate(jobs, machines, 1).unwrap());
    }
    let copies = (0..24).map(|job| Job::new(2 + job % 3).with_weight(1 + job % 2));
    instances.push(Instance::new(17, copies.collect()).unwrap());
    for (index, instance) in instances.iter().enumerate() {
        let objective = Objective::ALL[index % 4];
        let order = pmbound_model::Schedule::from_order(instance, 0..instance.jobs().len());
        solve(instance, objective, order.cost(instance, objective).unwrap(), &mut rng);
    }
}

/// Such rules change how the solver and the checker each see a job, and the instance's horizon.
#[test]
fn lists_hold_under_rules_that_leave_the_problem_plain() {
    let mut rng = Rng::with_seed(4);
    for index in 0..400 {
        let mut rules = Rules::default();
        rules.jobs = vec![JobRules::default(); 7];
        for job in &mut rules.jobs {
            (job.undated, job.earliness_weight) = (rng.u8(..4) == 0, rng.i64(0..2));
        }
        let instance = tied(7, &mut rng).with_rules(rules).unwrap();
        let objective = [Objective::WeightedTardiness, Objective::WeightedFlowTime][index % 2];
        let (plain, seen) = instance.relaxation(objective);
        let best = optimum(&plain, seen);
        assert_eq!(solve(&instance, objective, best + 1, &mut rng).1, best);
    }
}

#[test]
fn a_pass_without_a_record_has_no_proof() {
    let (instance, objective) = (Scheme::Backlog.generate(8, 2, 1).unwrap(), Objective::Completion);
    let mut lists = ListProof::new(&instance, objective, &TimePrices::free()).unwrap();
    assert_checks(&instance, objective, &lists.proof().unwrap());
    lists.tighten(optimum(&instance, objective), &Limits::none());
    assert_eq!(lists.proof(), None);
}

fn cut(instance: &Instance, objective: Objective, micros: u64) -> (Proof, i64) {
    let problem = Problem::new(instance, objective);
    let mut cuts = BlockingBound::new(problem.clone(), StepAscent::new(&problem));
    let bound = cuts.tighten(&Limits::none().with_iterations(micros)).value();
    let proof = cuts.proof().unwrap();
    assert_eq!(proof.1, bound);
    assert_checks(instance, objective, &proof);
    proof
}

#[test]
fn cuts_check_to_their_bound() {
    let corners = small_instances(300, &[Shape::Short, Shape::Ready, Shape::Long]);
    for (index, instance) in corners.filter(|instance| !instance.jobs().is_empty()).enumerate() {
        cut(&instance, Objective::ALL[index % 4], 2000);
    }
    let cluster = Scheme::Cluster.generate(100, 2, 1).unwrap();
    assert!(matches!(cut(&cluster, Objective::WeightedTardiness, 100_000).0, Proof::Blocking(_)));
}

/// V by its definition in `docs/proofs.md`, with every start tried.
fn every_start(instance: &Instance, proof: &CutPrices) -> i64 {
    let (horizon, scale) = (instance.horizon(), proof.time().scale());
    let rent = |from: i64, to: i64| -> i128 {
        let overlap = |begin: i64, end: i64| i128::from((to.min(end) - from.max(begin)).max(0));
        proof.time().steps().map(|(begin, end, price)| price * overlap(begin, end)).sum()
    };
    let mut value = 0;
    for (index, job) in instance.jobs_for(Objective::WeightedTardiness).iter().enumerate() {
        let paid = |start: i64| {
            let end = start + job.processing();
            let pays = |&&PricedCut { job, window: (a, b), .. }: &&PricedCut| {
                (start < a && end > b) || (job == index && start < b && end > a)
            };
            let cuts: i128 = proof.cuts().iter().filter(pays).map(|cut| cut.price).sum();
            scale * i128::from(job.cost_at(end)) + rent(start, end) + cuts
        };
        value += (job.release()..=horizon - job.processing()).map(paid).min().unwrap();
    }
    for &ready in instance.machine_ready().iter().filter(|&&ready| ready <= horizon) {
        value -= rent(ready, horizon) + proof.cuts().iter().map(|cut| cut.price).sum::<i128>();
    }
    pmbound_model::div_ceil(value.max(0), scale) as i64
}

/// Small numbers, so that windows often touch the ends of jobs exactly.
#[test]
fn no_change_to_a_cut_proves_more_than_the_optimum() {
    let (mut rng, objective) = (Rng::with_seed(5), Objective::WeightedTardiness);
    let (mut held, mut refused) = (0, 0);
    for index in 0..300 {
        let machines = 1 + index % 2;
        let draw = |job: usize| {
            let length = if job <= machines { rng.i64(6..40) } else { rng.i64(1..4) };
            let release = 3 + rng.i64(0..if job <= machines { 8 } else { 50 });
            let job = Job::new(length).with_release(release).with_weight(rng.i64(0..9));
            job.with_due(release + length + rng.i64(0..3))
        };
        let jobs = (0..7).map(draw).collect();
        let ready = (0..machines).map(|_| rng.i64(1..9)).collect();
        let instance = Instance::new(machines, jobs).unwrap().with_machine_ready(ready).unwrap();
        let (Proof::Blocking(proof), _) = cut(&instance, objective, 4000) else { continue };
        let best = optimum(&instance, objective);
        for _ in 0..12 {
            let (mut time, mut cuts) = (proof.time().clone(), proof.cuts().to_vec());
            let cut = &mut cuts[rng.usize(..proof.cuts().len())];
            match rng.u8(..5) {
                0 => cut.job = rng.usize(..7),
                1 => cut.window.0 += rng.i64(-3..9),
                2 => cut.window.1 += rng.i64(-9..3),
                3 => cut.price *= rng.i128(0..5),
                _ => time = repriced(&time, &mut rng),
            }
            let is_valid = cut.window.1 - cut.window.0 >= instance.jobs()[cut.job].processing();
            let changed = Arc::new(CutPrices::new(time, cuts).unwrap());
            match proven_bound(&instance, objective, &Proof::Blocking(Arc::clone(&changed))) {
                Ok(bound) => {
                    assert!(is_valid && bound <= best, "{instance:?} {changed:?}");
                    assert_eq!(bound, every_start(&instance, &changed));
                    held += 1;
                }
                Err(error) => {
                    assert!(!is_valid && error.to_string().contains("shorter than its job"));
                    refused += 1;
                }
            }
        }
    }
    assert!(held > 500 && refused > 50, "{held} {refused}");
}
