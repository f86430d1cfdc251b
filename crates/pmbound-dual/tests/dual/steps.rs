//! Prices on steps against their definitions and against the time-indexed LP.

use fastrand::Rng;
use pmbound_dual::{
    Problem, Task,
    steps::{BlockingCut, BlockingCuts, StepBound, StepPrices},
};
use pmbound_model::{Instance, Limits, Objective, Scheme, TimePrices};
use pmbound_testkit::reference_cases;

fn bound(instance: &Instance, objective: Objective, evaluations: u64) -> i64 {
    let mut steps = StepBound::new(Problem::new(instance, objective), None);
    steps.run(&Limits::none().with_iterations(evaluations).start(), |_| false);
    steps.value()
}

#[test]
fn the_ascent_comes_close_to_the_lp_and_never_passes_it() {
    for case in reference_cases().iter().filter(|case| case.instance.jobs().len() <= 50) {
        let value = bound(&case.instance, case.objective, 3000) as f64;
        let range = 0.99 * case.t_lp_value..=(case.t_lp_value + 1e-3).ceil();
        assert!(range.contains(&value) || case.t_lp_value < 1.0, "{} {value} {range:?}", case.name);
    }
}

#[test]
fn the_same_evaluations_prove_as_much_in_any_unit_and_shape() {
    let objective = Objective::WeightedTardiness;
    for scheme in [Scheme::Shop, Scheme::Cluster, Scheme::Products] {
        let instance = scheme.generate(80, 2, 1).unwrap();
        let fine = instance.map_times(|date| date * 100_003, |length| length * 100_003).unwrap();
        let ratio = bound(&fine, objective, 1500) as f64 / bound(&instance, objective, 1500) as f64;
        assert!((0.99..1.01).contains(&(ratio / 100_003.0)), "{scheme:?} {ratio}");
    }
}

#[test]
fn a_sample_of_many_jobs_gives_nearly_the_prices_of_all() {
    let instance = Scheme::Chu { alpha: 0.5, beta: 0.5 }.generate(20_000, 10, 1).unwrap();
    let [sampled, whole] =
        [150, 350].map(|limit| bound(&instance, Objective::WeightedTardiness, limit));
    assert!(sampled as f64 > 0.95 * whole as f64, "{sampled} {whole}");
}

/// What a start pays, from the definition of a cut.
fn plain_price(
    prices: &[i128],
    cuts: &[BlockingCut<i128>],
    (job, task): (usize, &Task),
    start: i64,
) -> i128 {
    let end = start + task.processing;
    let pays = |cut: &&BlockingCut<i128>| {
        let (begin, until) = cut.window;
        (start < begin && end > until) || (cut.job == job && end > begin && start < until)
    };
    i128::from(task.cost(start))
        + prices[start as usize..end as usize].iter().sum::<i128>()
        + cuts.iter().filter(pays).map(|cut| cut.price).sum::<i128>()
}

#[test]
fn a_scan_with_cuts_finds_the_cheapest_of_all_starts() {
    let mut rng = Rng::with_seed(1);
    for seed in 0..300 {
        let instance = Scheme::Chu { alpha: 0.5, beta: 0.25 }.generate(8, 2, seed).unwrap();
        let problem = Problem::new(&instance, Objective::WeightedTardiness);
        let mut dates: Vec<_> =
            (0..rng.usize(2..60)).map(|_| rng.i64(0..problem.horizon)).collect();
        dates.extend([0, problem.horizon]);
        dates.sort_unstable();
        dates.dedup();
        // Neighbours differ, so that no two steps merge.
        let values: Vec<_> =
            (1..dates.len()).map(|step| 2 * rng.i128(0..6) + step as i128 % 2).collect();
        let each_unit = dates
            .windows(2)
            .zip(&values)
            .flat_map(|(ends, &price)| (ends[0]..ends[1]).map(move |_| price));
        let units: Vec<_> = each_unit.collect();
        let on_clock = dates.iter().map(|date| problem.origin + date).collect();
        let prices =
            StepPrices::exact(&problem, &TimePrices::new(1, on_clock, values).unwrap()).unwrap();

        let draw = |_| {
            let window = (dates[rng.usize(..dates.len())], dates[rng.usize(..dates.len())]);
            BlockingCut { job: rng.usize(..8), window, price: rng.i128(0..200) }
        };
        let mut list: Vec<_> = (0..80).map(draw).collect();
        list.retain(|cut| cut.window.0 < cut.window.1);
        // A window that is too short for its job goes to a ninth job, which is not scanned.
        let is_short = |cut: &&mut BlockingCut<i128>| {
            cut.window.1 - cut.window.0 < problem.tasks[cut.job].processing
        };
        list.iter_mut().filter(is_short).for_each(|cut| cut.job = 8);
        let cuts = BlockingCuts::new(list.clone(), &prices, 9);
        assert_eq!(cuts.total(), list.iter().map(|cut| cut.price).sum());
        for (job, task) in problem.tasks.iter().enumerate() {
            let (last, mut least) = (problem.last_start(task), i128::MAX);
            let plain = |start: i64| plain_price(&units, &list, (job, task), start);
            cuts.scan(&prices, (job, task, last), |point| {
                assert_eq!(point.priced, plain(point.start));
                least = least.min(point.priced);
                least
            });
            assert_eq!(Some(least), (task.release..=last).map(plain).min());
        }
    }
}

/// Steps of all widths, from much narrower than a job to much wider, with runs of equal prices.
#[test]
fn the_shortcut_over_wide_steps_pays_what_a_full_scan_pays() {
    let (mut rng, none) = (Rng::with_seed(2), Limits::none().start());
    for seed in 0..150 {
        let instance = Scheme::Chu { alpha: 0.5, beta: 0.5 }.generate(300, 1, seed).unwrap();
        let unit = [1, 1_000_003][seed as usize % 2];
        let instance = instance.map_times(|date| date * unit, |length| length * unit).unwrap();
        let problem = Problem::new(&instance, Objective::ALL[rng.usize(..4)]);
        let (mut dates, mut values) = (vec![problem.origin], Vec::new());
        let (narrow, noise) = (rng.u8(..25), [1, 40, 2000][rng.usize(..3)]);
        while dates[values.len()] < problem.origin + problem.horizon {
            let width = if rng.u8(..) < narrow { rng.i64(1..60) } else { rng.i64(90..400) };
            let left = (problem.origin + problem.horizon - dates[values.len()]) / unit;
            dates.push(dates[values.len()] + width * unit);
            values.push(i128::from(left.pow(2) / 100_000) + rng.i128(..).rem_euclid(noise));
        }
        let prices =
            StepPrices::exact(&problem, &TimePrices::new(3, dates, values).unwrap()).unwrap();
        let scanned =
            problem.tasks.iter().map(|task| prices.cheapest(task, problem.last_start(task)).priced);
        assert_eq!(prices.payments(&problem, &none), scanned.collect::<Vec<_>>(), "seed {seed}");
    }
}
