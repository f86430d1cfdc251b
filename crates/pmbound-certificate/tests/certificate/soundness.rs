//! No prices prove too much, and the checker's value is the one that the definitions give.

use fastrand::Rng;
use pmbound_certificate::{CertificateError, proven_bound};
use pmbound_model::{Instance, Job, JobPrices, Objective, Proof, TimePrices, div_ceil};
use pmbound_testkit::{Shape, optimum, small_instances};

const SHORT: &[Shape] = &[Shape::Short, Shape::Ready];
const ALL: &[Shape] = &[Shape::Short, Shape::Ready, Shape::Long];

fn cases(count: u64, shapes: &[Shape]) -> impl Iterator<Item = (Instance, Objective)> + '_ {
    let objectives = (0..).map(|index| Objective::ALL[index / shapes.len() % 4]);
    small_instances(count, shapes).zip(objectives)
}

fn first_release(instance: &Instance) -> i64 {
    instance.jobs_for(Objective::Completion).iter().map(Job::release).min().unwrap_or(0)
}

/// Whether job prices are either quick to check or refused.
fn is_quick(instance: &Instance) -> bool {
    !(1000..=1 << 25).contains(&(instance.horizon() - first_release(instance)))
}

/// Up to eight steps, which may reach past both ends of the horizon.
fn random_dates(instance: &Instance, rng: &mut Rng) -> Vec<i64> {
    let (first, last) = (first_release(instance) - 3, instance.horizon() + 3);
    let mut dates: Vec<_> = (0..7).map(|_| rng.i64(first..=last)).chain([first, last]).collect();
    dates.sort_unstable();
    dates.dedup();
    dates
}

fn time_proof(scale: i128, dates: &[i64], prices: &[i128]) -> Proof {
    Proof::Time(TimePrices::new(scale, dates.to_vec(), prices.to_vec()).unwrap())
}

fn job_proof(scale: i128, prices: &[i128]) -> Proof {
    Proof::Jobs(JobPrices::new(scale, prices.to_vec()).unwrap())
}

fn heaviest(instance: &Instance, objective: Objective) -> i128 {
    instance.jobs_for(objective).iter().map(Job::weight).max().unwrap_or(0).max(1).into()
}

/// Each job's least cost, times `scale`.
fn least_costs(instance: &Instance, objective: Objective, scale: i128) -> Vec<i128> {
    instance.jobs_for(objective).iter().map(|job| scale * i128::from(job.least_cost())).collect()
}

/// §5.2 by trying every start and adding up every unit of time.
fn plain_time_value(instance: &Instance, objective: Objective, prices: &TimePrices) -> i128 {
    let horizon = instance.horizon();
    let rent = |from: i64, to: i64| -> i128 {
        let overlap = |start: i64, end: i64| i128::from((end.min(to) - start.max(from)).max(0));
        prices.steps().map(|(start, end, price)| overlap(start, end) * price).sum()
    };
    let cheapest = |job: &Job| {
        let ends = job.release() + job.processing()..=horizon;
        let own = |end| prices.scale() * i128::from(job.cost_at(end));
        ends.map(|end| own(end) + rent(end - job.processing(), end)).min().unwrap()
    };
    let offered = (0..instance.machines()).map(|k| rent(instance.ready_time(k), horizon));
    instance.jobs_for(objective).iter().map(cheapest).sum::<i128>() - offered.sum::<i128>()
}

/// §5.3.1 with a state for every date and every job that ran last.
fn plain_job_value(instance: &Instance, objective: Objective, prices: &JobPrices) -> i128 {
    let (jobs, first) = (instance.jobs_for(objective), first_release(instance));
    let dates = if jobs.is_empty() { 0 } else { (instance.horizon() - first) as usize };
    let mut cheapest = vec![vec![0; jobs.len() + 1]; dates + 1];
    for date in (0..dates).rev() {
        cheapest[date] = cheapest[date + 1].clone();
        for (index, job) in jobs.iter().enumerate() {
            let end = date + job.processing() as usize;
            if first + date as i64 >= job.release() && end <= dates {
                let cost = prices.scale() * i128::from(job.cost_at(first + end as i64));
                let path = cost - prices.prices()[index] + cheapest[end][index];
                for last in (0..=jobs.len()).filter(|&last| last != index) {
                    cheapest[date][last] = path.min(cheapest[date][last]);
                }
            }
        }
    }
    let from = |k| ((instance.ready_time(k) - first).max(0) as usize).min(dates);
    let paths = (0..instance.machines()).map(|k| cheapest[from(k)][jobs.len()]);
    prices.prices().iter().copied().chain(paths).sum()
}

#[test]
fn the_checker_agrees_with_the_plain_definitions() {
    let (mut rng, mut positive) = (Rng::with_seed(1), 0);
    for (instance, objective) in cases(4000, SHORT) {
        let scale = rng.i128(1..=8);
        let most = scale * heaviest(&instance, objective) * rng.i128(1..4);
        let dates = random_dates(&instance, &mut rng);
        let prices = dates[1..].iter().map(|_| rng.i128(0..=most) * rng.i128(0..2)).collect();
        let time = TimePrices::new(scale, dates, prices).unwrap();
        let least = least_costs(&instance, objective, scale);
        let prices = least.iter().map(|cost| cost + rng.i128(-most..=8 * most)).collect();
        let jobs = JobPrices::new(scale, prices).unwrap();
        for (plain, proof) in [
            (plain_time_value(&instance, objective, &time), Proof::Time(time)),
            (plain_job_value(&instance, objective, &jobs), Proof::Jobs(jobs)),
        ] {
            let expected = div_ceil(plain, scale).max(0) as i64;
            assert_eq!(proven_bound(&instance, objective, &proof), Ok(expected), "{instance:?}");
            positive += u32::from(expected > 0);
        }
    }
    assert!(positive > 3000, "{positive}");
}

#[test]
fn extreme_prices_are_refused_or_prove_no_more_than_the_optimum() {
    let (mut rng, mut accepted, mut overflows) = (Rng::with_seed(2), 0, 0);
    for (instance, objective) in cases(3000, ALL) {
        let best = optimum(&instance, objective);
        let mut extreme = || i128::MAX >> rng.choice([0, 1, 2, 40, 64, 100, 120, 126]).unwrap();
        let scale = extreme();
        let steps: Vec<_> = (0..10).map(|_| extreme() - 1).collect();
        let mut rewards: Vec<_> = instance.jobs().iter().map(|_| extreme()).collect();
        rewards.iter_mut().filter(|_| rng.u8(..4) == 0).for_each(|price| *price = !*price);
        let dates = [vec![i64::MIN], random_dates(&instance, &mut rng), vec![i64::MAX]].concat();
        let mut proofs = vec![time_proof(scale, &dates, &steps[..dates.len() - 1])];
        proofs.extend(is_quick(&instance).then(|| job_proof(scale, &rewards)));
        for proof in proofs {
            match proven_bound(&instance, objective, &proof) {
                Ok(bound) => {
                    assert!(bound <= best, "{instance:?} {proof:?}");
                    accepted += 1;
                }
                Err(CertificateError::Overflow) => overflows += 1,
                Err(error) => assert!(matches!(error, CertificateError::TooLarge(_)), "{error}"),
            }
        }
    }
    assert!(accepted > 500 && overflows > 500, "{accepted} {overflows}");
}

/// The highest bound that random changes to runs of neighbouring prices reach.
fn climb(mut prices: Vec<i128>, step: i128, rng: &mut Rng, bound: impl Fn(&[i128]) -> i64) -> i64 {
    let mut best = bound(&prices);
    for _ in 0..if prices.is_empty() { 0 } else { 200 } {
        let mut changed = prices.clone();
        let (a, b) = (rng.usize(..prices.len()), rng.usize(..prices.len()));
        let change = rng.i128(-step..=step) >> rng.u32(..8);
        changed[a.min(b)..=a].iter_mut().for_each(|price| *price = (*price + change).max(0));
        let value = bound(&changed);
        if value >= best {
            (best, prices) = (value, changed);
        }
    }
    best
}

#[test]
fn climbing_reaches_the_optimum_but_never_passes_it() {
    const SCALE: i128 = 64;
    let (mut rng, mut reached) = (Rng::with_seed(3), [0, 0]);
    for (instance, objective) in cases(1500, ALL) {
        let best = optimum(&instance, objective);
        let prove = |proof| proven_bound(&instance, objective, &proof).unwrap();
        let step = 4 * SCALE * heaviest(&instance, objective);
        let dates = random_dates(&instance, &mut rng);
        let by_time = |prices: &[i128]| prove(time_proof(SCALE, &dates, prices));
        let mut bounds = vec![climb(vec![0; dates.len() - 1], step, &mut rng, by_time)];
        if instance.horizon() - first_release(&instance) < 300 {
            let least = least_costs(&instance, objective, SCALE);
            bounds.push(climb(least, 8 * step, &mut rng, |prices| prove(job_proof(SCALE, prices))));
        }
        for (kind, bound) in bounds.into_iter().enumerate() {
            assert!((instance.least_cost(objective)..=best).contains(&bound), "{instance:?}");
            reached[kind] += u32::from(bound == best && best > instance.least_cost(objective));
        }
    }
    assert!(reached.iter().all(|&count| count >= 10), "{reached:?}");
}
