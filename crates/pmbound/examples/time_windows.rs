//! Minimises Σw·T², which is no built-in objective, by branching on time windows.
//! `docs/branch-and-bound.md` walks through it.

use pmbound::{
    Error, Instance, Limits, Schedule, Scheme,
    lagrangian::{CostTable, Method, Multipliers, Solver},
};

/// What a job costs if it ends at `end`.
fn cost(instance: &Instance, job: usize, end: i64) -> i64 {
    let job = instance.jobs()[job];
    job.weight() * (end - job.due()).max(0).pow(2)
}

struct Search<'a> {
    instance: &'a Instance,
    solver: Solver,
    best_cost: i64,
    nodes: u64,
}

impl Search<'_> {
    /// Searches all schedules whose starts `table` allows.
    fn explore(&mut self, table: &CostTable, parent: Option<&Multipliers>) -> Result<(), Error> {
        self.nodes += 1;
        let limits = Limits::none().with_cutoff(self.best_cost);
        let outcome = self.solver.bound_table(table, parent, &limits)?;
        if outcome.bound().value() >= self.best_cost {
            return Ok(());
        }
        // The jobs in order of their mean start in the fractional solution make a good schedule.
        let shares = outcome.fractional_starts();
        let mean = |job: usize| shares[job].iter().map(|&(t, x)| t as f64 * x).sum::<f64>();
        let mut order: Vec<_> = table.jobs().collect();
        order.sort_by(|&a, &b| mean(a).total_cmp(&mean(b)));
        self.offer(&Schedule::from_order(self.instance, order));

        // Drop the starts that cannot beat the best, and split the most scattered job at its mean.
        let table = outcome.table_below(self.best_cost);
        let windows = table.jobs().map(|job| Some((job, table.window(job)?)));
        let Some(windows) = windows.collect::<Option<Vec<_>>>() else { return Ok(()) };
        let scatter = |job: usize| -> f64 {
            shares[job].iter().map(|&(start, share)| share * (start as f64 - mean(job)).abs()).sum()
        };
        let open = windows.into_iter().filter(|(_, window)| window.start() < window.end());
        let Some((job, window)) = open.max_by(|a, b| scatter(a.0).total_cmp(&scatter(b.0))) else {
            // Each job has one start left. If those fit, their order gives a schedule as cheap.
            let mut order: Vec<_> = table.jobs().collect();
            order.sort_by_key(|&job| table.starts(job).next());
            self.offer(&Schedule::from_order(self.instance, order));
            return Ok(());
        };
        let split = (mean(job) as i64).clamp(*window.start(), window.end() - 1);
        for half in [*window.start()..=split, split + 1..=*window.end()] {
            let mut child = table.clone();
            child.keep_starts(job, half)?;
            self.explore(&child, Some(outcome.multipliers()))?;
        }
        Ok(())
    }

    fn offer(&mut self, schedule: &Schedule) {
        let jobs = self.instance.jobs();
        let ends =
            schedule.assignments().iter().map(|a| (a.job, a.start + jobs[a.job].processing()));
        self.best_cost =
            self.best_cost.min(ends.map(|(job, end)| cost(self.instance, job, end)).sum());
    }
}

/// Returns the optimum and the number of nodes.
fn optimise(instance: &Instance) -> Result<(i64, u64), Error> {
    // No cost falls as a job ends later, so some optimal schedule ends by the instance's horizon.
    let root = CostTable::new(instance, instance.horizon(), |job, end| cost(instance, job, end))?;
    let solver = Solver::new(Method::LimitedOccurrences);
    let mut search = Search { instance, solver, best_cost: i64::MAX, nodes: 0 };
    search.explore(&root, None)?;
    Ok((search.best_cost, search.nodes))
}

fn main() -> Result<(), Error> {
    let (optimum, nodes) = optimise(&Scheme::Chu { alpha: 0.5, beta: 0.25 }.generate(40, 3, 1)?)?;
    println!("the least Σw·T² is {optimum}, proved in {nodes} nodes");
    Ok(())
}

#[test]
fn it_finds_the_enumerated_optimum() {
    for seed in 0..300 {
        let scheme = Scheme::Chu { alpha: 0.5, beta: 0.05 };
        let (instance, mut best) =
            (scheme.generate(7, 1 + seed % 3, seed as u64).unwrap(), i64::MAX);
        pmbound_testkit::for_each_schedule(&instance, |ends| {
            best = best.min((0..7).map(|job| cost(&instance, job, ends[job])).sum());
        });
        assert_eq!(optimise(&instance).unwrap().0, best);
    }
}
