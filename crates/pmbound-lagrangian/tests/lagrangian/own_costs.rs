//! Own costs and restricted starts against the enumeration of every start of every job.

use fastrand::Rng;
use pmbound_lagrangian::{CostTable, Method, Multipliers, Solver, TableOutcome, recheck};
use pmbound_model::{Instance, Job, JobPrices, Limits, Objective, Scheme};
use pmbound_testkit::{reference_cases, shop_optimum, small_shops};

const METHODS: [Method; 2] = [Method::Occurrences, Method::LimitedOccurrences];

/// A small problem, with its costs kept apart from the table that is under test.
#[derive(Clone, Debug)]
struct Case {
    instance: Instance,
    /// Each job's allowed starts with their costs, or `None` if the job is removed.
    starts: Vec<Option<Vec<(i64, i64)>>>,
    table: CostTable,
}

impl Case {
    /// Costs are rising, V-shaped, a step or noise, and may be huge or have holes.
    fn draw(rng: &mut Rng) -> Self {
        let (count, machines) = (rng.usize(0..=5), rng.usize(1..=3));
        let origin = [0, 0, 7, 1_700_000_000][rng.usize(..4)];
        let job = |_| Job::new(rng.i64(1..=4)).with_release(origin + rng.i64(0..4));
        let mut instance = Instance::new(machines, (0..count).map(job).collect()).unwrap();
        if rng.bool() {
            let ready = (0..machines).map(|_| origin + rng.i64(0..7)).collect();
            instance = instance.with_machine_ready(ready).unwrap();
        }
        let (horizon, holes) = (origin + rng.i64(6..=13), rng.u8(..3));
        let unit = [1, 1, 1, 1000, 1 << 40][rng.usize(..5)];
        let first_ready = (0..machines).map(|machine| instance.ready_time(machine)).min().unwrap();
        let own = |job: &Job| {
            let (shape, weight, due) = (rng.u8(..4), rng.i64(0..6), origin + rng.i64(0..9));
            let cost = |start: i64| {
                let late = start + job.processing() - due;
                let cost = [late.max(0).pow(2), late.abs(), i64::from(late > 0), rng.i64(0..20)];
                (rng.u8(..8) >= holes).then_some((start, unit * weight * cost[usize::from(shape)]))
            };
            let starts = job.release().max(first_ready)..=horizon - job.processing();
            Some(starts.filter_map(cost).collect())
        };
        let starts: Vec<Option<Vec<_>>> = instance.jobs().iter().map(own).collect();
        let table = CostTable::new(&instance, horizon, |job, end| {
            let start = end - instance.jobs()[job].processing();
            starts[job].iter().flatten().find(|own| own.0 == start).map(|own| own.1)
        });
        Self { table: table.unwrap(), instance, starts }
    }

    /// Applies one random restriction both to the table and to the lists.
    fn restrict(&mut self, rng: &mut Rng) {
        let Some(job) = rng.choice(self.table.jobs().collect::<Vec<_>>()) else { return };
        let from = self.table.horizon() - rng.i64(0..12);
        let (to, length) = (from + rng.i64(0..8), self.instance.jobs()[job].processing());
        let own = self.starts[job].as_mut().unwrap();
        let done = match rng.u8(..7) {
            0 | 1 => {
                (own.retain(|s| (from..=to).contains(&s.0)), self.table.keep_starts(job, from..=to))
            }
            2 | 3 => (
                own.retain(|s| !(from..to).contains(&s.0)),
                self.table.forbid_starts(job, from..to),
            ),
            4 | 5 => (own.retain(|s| s.0 + length <= to), self.table.set_deadline(job, to)),
            _ => (self.starts[job] = None, self.table.remove_job(job)),
        };
        done.1.unwrap();
    }

    /// Visits the starts and the cost of every schedule.
    fn enumerate(
        &self,
        chosen: &mut Vec<(usize, i64)>,
        job: usize,
        cost: i64,
        visit: &mut impl FnMut(&[(usize, i64)], i64),
    ) {
        let Some(own) = self.starts.get(job) else { return visit(chosen, cost) };
        let Some(own) = own else { return self.enumerate(chosen, job + 1, cost, visit) };
        let end = |job: usize, start: i64| start + self.instance.jobs()[job].processing();
        for &(start, price) in own {
            let has_room = |date: i64| {
                let busy =
                    chosen.iter().filter(|&&(job, start)| (start..end(job, start)).contains(&date));
                let ready =
                    (0..self.instance.machines()).filter(|&k| self.instance.ready_time(k) <= date);
                busy.count() < ready.count()
            };
            if (start..end(job, start)).all(has_room) {
                chosen.push((job, start));
                self.enumerate(chosen, job + 1, cost + price, visit);
                chosen.pop();
            }
        }
    }

    fn optimum(&self) -> Option<i64> {
        let mut best = None::<i64>;
        self.enumerate(&mut Vec::new(), 0, 0, &mut |_, cost| {
            best = Some(best.map_or(cost, |b| b.min(cost)))
        });
        best
    }
}

/// Roots and three warm descendants of each, under both methods. Every fourth stops early.
fn for_each_node(roots: u64, mut check: impl FnMut(&Case, Method, &TableOutcome, bool)) {
    let mut solvers = METHODS.map(Solver::new);
    for seed in 0..roots {
        let (rng, which) = (&mut Rng::with_seed(seed), seed as usize % 2);
        let (mut case, mut parent) = (Case::draw(rng), None);
        for _ in 0..4 {
            let is_cut = rng.u8(..4) == 0;
            let limits =
                if is_cut { Limits::none().with_iterations(rng.u64(..9)) } else { Limits::none() };
            let outcome =
                solvers[which].bound_table(&case.table, parent.as_ref(), &limits).unwrap();
            check(&case, METHODS[which], &outcome, is_cut);
            parent = Some(outcome.multipliers().clone());
            case.restrict(rng);
        }
    }
}

fn proved(outcome: &TableOutcome) -> Option<i64> {
    (!outcome.is_infeasible()).then(|| outcome.bound().value())
}

#[test]
fn bounds_stay_under_the_optimum_are_mostly_tight_and_recheck() {
    // For feasible nodes and for those that only the machines' capacity makes infeasible.
    let (mut seen, mut tight) = ([0; 2], [0; 2]);
    for_each_node(1500, |case, method, outcome, is_cut| {
        let (best, value) = (case.optimum(), proved(outcome));
        assert!(best.is_none_or(|best| value.is_some_and(|value| value <= best)), "{case:?}");
        assert_eq!(recheck(&case.table, method, outcome.prices()), Ok(value), "{case:?}");
        if case.starts.iter().flatten().any(Vec::is_empty) {
            assert_eq!(outcome.bound().value(), i64::MAX);
        } else if !is_cut {
            let is_near = value.zip(best).is_some_and(|(value, best)| best - value <= best / 1000);
            seen[usize::from(best.is_none())] += 1;
            tight[usize::from(best.is_none())] += usize::from(is_near || value == best);
        }
    });
    assert!(
        (0..2).all(|kind| seen[kind] > 100 && 10 * tight[kind] > 9 * seen[kind]),
        "{tight:?} of {seen:?}"
    );
}

#[test]
fn fixing_keeps_every_start_of_every_cheaper_schedule() {
    let (mut before, mut after) = (0, 0);
    for_each_node(700, |case, _, outcome, _| {
        let Some(best) = case.optimum() else { return };
        let tables = [best + 1, best + 1 + best / 3].map(|cost| (cost, outcome.table_below(cost)));
        case.enumerate(&mut Vec::new(), 0, 0, &mut |starts, cost| {
            for &(job, start) in starts {
                assert!(outcome.bound_with_start(job, start).unwrap() <= cost, "{case:?}");
                for (_, table) in tables.iter().filter(|below| cost < below.0) {
                    assert_eq!(table.cost(job, start), case.table.cost(job, start), "{case:?}");
                }
            }
        });
        for job in case.table.jobs() {
            for start in case.table.starts(job) {
                let is_kept = tables[0].1.cost(job, start).is_some();
                assert_eq!(is_kept, outcome.bound_with_start(job, start).unwrap() <= best);
                assert!(outcome.reduced_cost(job, start).unwrap() >= 0.0);
                (before, after) = (before + 1, after + usize::from(is_kept));
            }
        }
    });
    assert!(3 * after < 2 * before, "fixing leaves {after} of {before} starts");
}

#[test]
fn any_prices_recheck_to_a_valid_bound() {
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::draw(rng);
        let prices =
            JobPrices::new(3, case.starts.iter().map(|_| rng.i128(-20..90)).collect()).unwrap();
        let [plain, limited] = METHODS
            .map(|method| recheck(&case.table, method, &prices).unwrap().unwrap_or(i64::MAX));
        assert!(plain <= limited && limited <= case.optimum().unwrap_or(i64::MAX), "{case:?}");
    }
}

#[test]
fn fractional_shares_lie_on_allowed_starts_and_add_up_to_one() {
    for_each_node(300, |case, _, outcome, _| {
        for (job, shares) in outcome.fractional_starts().iter().enumerate() {
            let is_there = !outcome.is_infeasible() && case.starts[job].is_some();
            let total: f64 = shares.iter().map(|share| share.1).sum();
            assert!((total - f64::from(is_there)).abs() < 1e-9, "{case:?}");
            assert!(shares.iter().all(|&(start, _)| case.table.cost(job, start).is_some()));
        }
    });
}

#[test]
fn a_table_of_a_built_in_objective_reaches_the_lp_and_its_fractional_solution_is_near_it() {
    let mut solver = Solver::new(Method::Occurrences);
    for case in reference_cases().iter().filter(|case| case.instance.jobs().len() == 20) {
        let (instance, horizon) = (&case.instance, case.instance.horizon());
        let table = CostTable::for_objective(instance, case.objective, horizon).unwrap();
        let outcome = solver.bound_table(&table, None, &Limits::none()).unwrap();
        assert!(
            (case.t_lp() - 1..=case.t_lp()).contains(&outcome.bound().value()),
            "{}",
            case.name
        );

        let (mut cost, mut load) = (0.0, vec![0.0; horizon as usize]);
        for (job, shares) in outcome.fractional_starts().iter().enumerate() {
            for &(start, share) in shares {
                cost += share * table.cost(job, start).unwrap() as f64;
                let run = &mut load[start as usize..][..instance.jobs()[job].processing() as usize];
                run.iter_mut().for_each(|load| *load += share);
            }
        }
        let overload: f64 =
            load.iter().map(|load| (load - instance.machines() as f64).max(0.0)).sum();
        assert!(overload < 0.02 * instance.total_processing() as f64, "{}: {overload}", case.name);
        assert!(
            (cost - case.t_lp_value).abs() < 0.02 * case.t_lp_value + 5.0,
            "{}: {cost}",
            case.name
        );
    }
}

#[test]
fn deadlines_earliness_and_late_jobs_are_bounded_and_other_rules_are_refused() {
    let (mut solver, mut taken) = (Solver::new(Method::LimitedOccurrences), 0);
    for (instance, objective) in small_shops(3000) {
        let Ok(table) =
            CostTable::for_objective(&instance, objective, instance.horizon_for(objective))
        else {
            continue;
        };
        let value = solver.bound_table(&table, None, &Limits::none()).unwrap().bound().value();
        assert!(
            value <= shop_optimum(&instance, objective).unwrap_or(i64::MAX),
            "{objective} {instance:?}"
        );
        taken += usize::from(!instance.is_plain(objective));
    }
    assert!(taken > 30, "only {taken} tables have rules");
    let plant = Scheme::Plant.generate(8, 2, 1).unwrap();
    let refusal = CostTable::new(&plant, 100, |_, end| end).unwrap_err().to_string();
    assert!(refusal.starts_with("a cost table does not cover"), "{refusal}");
}

/// Jobs of all three block sizes, whose windows end inside blocks.
#[test]
fn the_vector_kernels_agree_with_the_recheck_on_long_rows() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let instance = Scheme::Chu { alpha: 0.5, beta: 0.25 }.generate(14, 3, seed).unwrap();
        let instance = instance.with_machine_ready(vec![rng.i64(0..90), 7, 41]).unwrap();
        let jobs = instance.jobs_for(Objective::WeightedTardiness);
        let mut table = CostTable::new(&instance, instance.horizon() + 100, |job, end| {
            (rng.u8(..10) > 0).then(|| jobs[job].weight() * (end - jobs[job].due()).pow(2) / 50)
        })
        .unwrap();
        table.keep_starts(rng.usize(..14), rng.i64(100..150)..rng.i64(200..300)).unwrap();
        let method = METHODS[seed as usize % 2];
        let mut solver = Solver::new(method);
        let start = Multipliers::for_jobs((0..14).map(|_| 300.0 * rng.f64()).collect());
        let [cold, warm] = [None, Some(&start)]
            .map(|start| solver.bound_table(&table, start, &Limits::none()).unwrap());
        assert_eq!(recheck(&table, method, cold.prices()), Ok(proved(&cold)));
        // Two ascents that steer by wrong floats would not meet at the top.
        assert!((cold.bound().value() - warm.bound().value()).abs() <= 1, "seed {seed}");
    }
}
