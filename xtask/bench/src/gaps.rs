//! The gaps of `solve` on shops of real size, how steady its cost is, and how it fares at the edges.

use std::time::Duration;

use anyhow::Result;
use clap::ValueEnum;
use pmbound::{
    Objective::WeightedTardiness,
    Scheme::{self, Cluster, Moulding, Plant, Presses},
};
use xtask::{
    stats::{self, Sample},
    table::{Table, cells, or_dash, percent, time},
};

use super::{
    case::Case,
    extremes::Extreme::{Deadlines, Frozen, Walls},
    runner::{Run, Runner},
    selection::name_of,
    source::{
        self,
        Source::{self, Edge},
    },
};

/// Some seeds draw tight shops and some slack ones. A small plant often has no late job, so it takes
/// all of these, and the larger sets the first few.
const SEEDS: [u64; 6] = [1, 2, 3, 4, 5, 6];
/// The seeds of the search that `spread` compares.
const SEARCH_SEEDS: usize = 5;
/// How many times the limit the old build and `setups` get, and the long run of `moulding`.
const LONGER: u32 = 6;
const LONGEST: u32 = 12;
/// `deadlines` gets this part of the limit.
const SHORTER: u32 = 5;
/// The published optima of `setups` that the target is about are those from this number on.
const FIRST_SETUPS: usize = 41;

const fn drawn(scheme: Scheme, jobs: usize, machines: usize) -> Source {
    Source::Drawn(scheme, WeightedTardiness, jobs, machines)
}

const PLANTS: [Source; 2] = [drawn(Plant, 300, 8), drawn(Plant, 1000, 10)];
const PRESSES: [Source; 2] = [drawn(Presses, 300, 10), drawn(Presses, 1000, 25)];
const CLUSTERS: [Source; 4] = [
    drawn(Cluster, 300, 3),
    drawn(Cluster, 1000, 10),
    drawn(Cluster, 3000, 20),
    drawn(Cluster, 10_000, 50),
];

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Set {
    PlantSmall,
    Plant,
    Presses,
    /// The cost on the plants and presses beside the old build's in six times the limit
    Old,
    /// The cost on the plants and presses with five seeds of the search
    Spread,
    Moulding,
    Setups,
    CapacityTardiness,
    Cluster,
    Extremes,
}

struct Gaps<'a> {
    bench: &'a super::Args,
    runner: Runner<'a>,
    limit: Duration,
    /// Costs beside the ones that they are compared with.
    costs: Table,
    /// For each run, whether its bound is at least what the jobs cost alone.
    floors: Vec<bool>,
}

pub fn run(bench: &super::Args) -> Result<()> {
    let sets = bench.selection.sets::<Set>()?;
    let published = sets.iter().filter(|set| matches!(set, Set::Setups | Set::CapacityTardiness));
    bench.selection.note_left_out(published.map(|&set| name_of(set)))?;
    let costs = Table::new("instance | cost | compared with | its cost | difference");
    let (runner, limit) = (Runner::new(bench)?, bench.time_or(10));
    let mut gaps = Gaps { bench, runner, limit, costs, floors: Vec::new() };
    for set in sets {
        match set {
            Set::PlantSmall => gaps.mean_gap(set, &[drawn(Plant, 100, 4)], &SEEDS, 10.0),
            Set::Plant => gaps.mean_gap(set, &PLANTS, &SEEDS[..3], 20.0),
            Set::Presses => gaps.mean_gap(set, &PRESSES, &SEEDS[..3], 45.0),
            Set::Cluster => gaps.mean_gap(set, &CLUSTERS, &SEEDS[..2], 8.0),
            Set::Old => gaps.old(),
            Set::Spread => gaps.spread(),
            Set::Moulding => gaps.moulding(),
            Set::Setups => gaps.setups(),
            Set::CapacityTardiness => gaps.capacity(),
            Set::Extremes => gaps.extremes(),
        }?;
    }
    gaps.runner.targets.all("no bound below the sum of the jobs' own least costs", gaps.floors);
    gaps.runner.finish(&[gaps.costs])
}

impl Gaps<'_> {
    fn generated(&self, sources: &[Source], seeds: &[u64]) -> Result<Vec<Case<()>>> {
        let sources =
            Vec::from_iter(sources.iter().copied().filter(|own| self.bench.keeps_size(own.jobs())));
        let cases = source::generated(&sources, self.bench.selection.seeds_or(seeds))?;
        Ok(self.runner.chosen(cases, usize::MAX))
    }

    fn set<'c>(&mut self, name: &str, cases: &'c [Case<()>], limit: Duration) -> Vec<Run<'c, ()>> {
        let runs = self.runner.set(name, cases, limit);
        let is_above =
            |run: &Run<()>| run.answer.bound >= run.case.instance.least_cost(run.case.objective);
        self.floors.extend(runs.iter().map(is_above));
        runs
    }

    /// Adds a target that a share is at most so many percent.
    fn at_most(&mut self, target: &str, share: f64, most: f64) {
        self.runner.targets.add(&format!("{target} at most {most}%"), share, percent, |share| {
            100.0 * share <= most
        });
    }

    /// Shows a cost beside another, and returns the share by which it is above that.
    fn compare(&mut self, run: &Run<()>, other: &str, cost: Option<i64>) -> f64 {
        let excess = run.excess_over(cost);
        self.costs.row(cells![
            run.case.name,
            or_dash(run.answer.cost),
            other,
            or_dash(cost),
            percent(excess)
        ]);
        excess
    }

    fn mean_gap(&mut self, set: Set, sources: &[Source], seeds: &[u64], most: f64) -> Result<()> {
        let (name, cases) = (name_of(set), self.generated(sources, seeds)?);
        let gap = Sample::of(&self.set(&name, &cases, self.limit), Run::gap).mean();
        self.at_most(&format!("{name}: mean gap"), gap, most);
        Ok(())
    }

    fn old(&mut self) -> Result<()> {
        if !self.bench.builds.names_old() && !self.bench.selection.names_sets() {
            println!("Without `--against` or `--old`, the set old is left out.\n");
            return Ok(());
        }
        let (binary, longer) = (self.bench.builds.old_binary()?, self.limit * LONGER);
        let (other, mut met) =
            (format!("the old build in {}", time(longer.as_secs_f64())), Vec::new());
        for case in &self.generated(&[PLANTS, PRESSES].concat(), &SEEDS[..1])? {
            let Some(run) = self.runner.solve(case, self.limit, 0) else { continue };
            let Some(old) = self.runner.solve_by(&binary, case, longer) else { continue };
            self.compare(&run, &other, old.cost);
            met.push(run.answer.cost.unwrap_or(i64::MAX) <= old.cost.unwrap_or(i64::MAX));
        }
        self.runner.targets.all(&format!("old: cost no more than that of {other}"), met);
        Ok(())
    }

    fn spread(&mut self) -> Result<()> {
        let mut spreads = Vec::new();
        for case in &self.generated(&[PLANTS, PRESSES].concat(), &SEEDS[..1])? {
            let mut runs: Vec<_> = (0..SEARCH_SEEDS)
                .filter_map(|seed| self.runner.solve(case, self.limit, seed))
                .collect();
            runs.sort_by_key(|run| run.answer.cost.unwrap_or(i64::MAX));
            if let [best, .., worst] = &runs[..] {
                spreads.push(self.compare(worst, "the best of five seeds", best.answer.cost));
            }
        }
        self.at_most(
            "spread: the worst of five seeds over the best, on any instance,",
            Sample::of(spreads, |own| own).max(),
            3.0,
        );
        Ok(())
    }

    fn moulding(&mut self) -> Result<()> {
        let (cases, longest) =
            (self.generated(&[drawn(Moulding, 300, 10)], &SEEDS[..1])?, self.limit * LONGEST);
        let (other, mut excesses) =
            (format!("our own in {}", time(longest.as_secs_f64())), Vec::new());
        for run in self.set("moulding", &cases, self.limit) {
            if let Some(long) = self.runner.solve(run.case, longest, 0) {
                excesses.push(self.compare(&run, &other, long.answer.cost));
            }
        }
        self.at_most(
            &format!("moulding: cost over {other}"),
            Sample::of(excesses, |own| own).max(),
            5.0,
        );
        Ok(())
    }

    fn setups(&mut self) -> Result<()> {
        let number = |file: &str| {
            file.split(|letter: char| !letter.is_ascii_digit()).find_map(|word| word.parse().ok())
        };
        let cases = source::published("setups", &self.bench.selection, |line| {
            number(&line.file) >= Some(FIRST_SETUPS)
        })?;
        let cases = self.runner.chosen(cases, 5);
        let proved = stats::share(&self.set("setups", &cases, self.limit * LONGER), Run::is_proved);
        self.runner.targets.add(
            "setups: 80% of numbers 41 to 120 proved",
            proved,
            percent,
            |share| share >= 0.8,
        );
        Ok(())
    }

    fn capacity(&mut self) -> Result<()> {
        let name = name_of(Set::CapacityTardiness);
        let cases =
            self.runner.chosen(source::published(&name, &self.bench.selection, |_| true)?, 10);
        let excess = Sample::of(&self.set(&name, &cases, self.limit), Run::excess).mean();
        self.at_most(&format!("{name}: mean cost over the best known"), excess, 0.5);
        Ok(())
    }

    fn extremes(&mut self) -> Result<()> {
        let (seeds, shorter) = (&SEEDS[..1], self.limit / SHORTER);
        let cases = self.generated(&[Edge(Deadlines, 200, 5), Edge(Deadlines, 1000, 10)], seeds)?;
        let has_plan =
            self.set("deadlines", &cases, shorter).into_iter().map(|run| run.answer.cost.is_some());
        self.runner
            .targets
            .all(&format!("deadlines: a plan in {}", time(shorter.as_secs_f64())), has_plan);

        let cases = self.generated(&[Edge(Frozen, 20_000, 20)], seeds)?;
        let excess = Sample::of(&self.set("frozen", &cases, self.limit), Run::excess).max();
        self.at_most("frozen: cost over the plan that it was built around", excess, 10.0);

        let cases = self.generated(&[Edge(Walls, 1000, 10)], seeds)?;
        let gap = Sample::of(&self.set("walls", &cases, self.limit), Run::gap).max();
        self.at_most("walls: gap", gap, 1.0);

        let cases =
            self.generated(&[drawn(Plant, 10_000, 200), drawn(Plant, 100_000, 20)], seeds)?;
        let runs = self.set("plant-huge", &cases, self.limit);
        let is_bounded = runs.iter().map(|run| run.answer.bound > 0 || run.answer.cost == Some(0));
        self.runner.targets.all("plant-huge: a bound above 0, or a plan of cost 0", is_bounded);
        Ok(())
    }
}
