//! What `linked` and `gaps` share: they run the built command, and hold each answer to account.

use std::{collections::BTreeMap, path::PathBuf, time::Duration};

use anyhow::Result;
use xtask::{
    runs,
    stats::Sample,
    table::{Table, Targets, cells, megabytes, percent, time},
};

use super::{
    case::{Case, Referee},
    command::{Answer, Call, Task},
};

pub const THREADS: usize = 2;
/// A run whose certificate is checked gets this part of the time limit.
const CERTIFIED_DIVISOR: u32 = 5;

#[derive(clap::Args)]
#[group(id = "runner")]
#[command(next_help_heading = "Options of linked and gaps")]
pub struct Args {
    /// At most this many instances of each set, evenly spaced [default: the part's own sample]
    #[arg(long, value_name = "N")]
    pub sample: Option<usize>,
    /// The instances of each set that are solved once more, in a fifth of the time, for a certificate that is then checked
    #[arg(long, value_name = "N", default_value_t = 1)]
    certificates: usize,
}

/// An instance with the answer of `solve`.
pub struct Run<'a, Row> {
    pub case: &'a Case<Row>,
    pub answer: Answer,
}

impl<Row> Run<'_, Row> {
    pub fn is_proved(&self) -> bool {
        self.answer.is_proved()
    }

    /// It is NaN for a cost of 0, which so counts in no mean, and 100% without a plan.
    pub fn gap(&self) -> f64 {
        match self.answer.cost {
            Some(0) => f64::NAN,
            Some(cost) => pmbound::gap(self.answer.bound, cost),
            None => 1.0,
        }
    }

    /// The share by which the cost is above another. It is NaN unless that is known and above 0.
    pub fn excess_over(&self, other: Option<i64>) -> f64 {
        let own = self.answer.cost.map_or(f64::INFINITY, |cost| cost as f64);
        other.filter(|&other| other > 0).map_or(f64::NAN, |other| own / other as f64 - 1.0)
    }

    /// The share by which the cost is above the best known.
    pub fn excess(&self) -> f64 {
        self.excess_over(self.case.best_known)
    }
}

pub struct Runner<'a> {
    bench: &'a super::Args,
    binary: PathBuf,
    pub referee: Referee,
    pub targets: Targets,
    table: Table,
    /// The new build's answers, by the case's name, the limit and the seed. None is asked for twice.
    answers: BTreeMap<(String, Duration, usize), Option<Answer>>,
    /// For each certificate that was checked, whether it proves the whole bound.
    certified: Vec<bool>,
}

impl<'a> Runner<'a> {
    pub fn new(bench: &'a super::Args) -> Result<Self> {
        let table = Table::new(
            "set | limit | instances | cost 0 | proved | mean gap | worst gap | mean over best known | most time | memory",
        );
        let (binary, answers) = (bench.builds.new_binary()?, BTreeMap::new());
        let (referee, targets) = Default::default();
        Ok(Self { bench, binary, referee, targets, table, answers, certified: Vec::new() })
    }

    /// The cases of one set that `--jobs`, `--filter`, `--limit` and `--sample` leave, which are at
    /// most `sample` if neither that flag nor `--full` is given.
    pub fn chosen<Row>(&self, cases: Vec<Case<Row>>, sample: usize) -> Vec<Case<Row>> {
        let own = if self.bench.selection.full { usize::MAX } else { sample };
        runs::spaced(
            self.bench.picked(cases).unwrap_or_default(),
            self.bench.runner.sample.unwrap_or(own),
        )
    }

    /// Solves each case, checks some certificates, and adds a line to the table.
    pub fn set<'c, Row>(
        &mut self,
        name: &str,
        cases: &'c [Case<Row>],
        limit: Duration,
    ) -> Vec<Run<'c, Row>> {
        let runs: Vec<_> = cases.iter().filter_map(|case| self.solve(case, limit, 0)).collect();
        // From the end, as each set starts with its easiest.
        for case in runs::spaced(cases.iter().rev().collect(), self.bench.runner.certificates) {
            self.certify(case, limit / CERTIFIED_DIVISOR);
        }
        let gaps = Sample::of(&runs, Run::gap);
        if !runs.is_empty() {
            self.table.row(cells![
                name,
                time(limit.as_secs_f64()),
                runs.len(),
                runs.iter().filter(|run| run.answer.cost == Some(0)).count(),
                runs.iter().filter(|run| run.is_proved()).count(),
                percent(gaps.mean()),
                percent(gaps.max()),
                percent(Sample::of(&runs, Run::excess).mean()),
                time(Sample::of(&runs, |run| run.answer.seconds).max()),
                megabytes(Sample::of(&runs, |run| run.answer.megabytes).max()),
            ]);
        }
        runs
    }

    /// The new build's answer, whose plan `check` has passed. A run that fails is a fault.
    pub fn solve<'c, Row>(
        &mut self,
        case: &'c Case<Row>,
        limit: Duration,
        seed: usize,
    ) -> Option<Run<'c, Row>> {
        let key = (case.name.clone(), limit, seed);
        if !self.answers.contains_key(&key) {
            let (binary, source) = (self.binary.clone(), format!("solve with the seed {seed}"));
            let answer =
                self.ask(case, (&binary, &source), (limit, seed), |call| call.run_and_check(false));
            self.answers.insert(key.clone(), answer);
        }
        Some(Run { case, answer: self.answers[&key].clone()? })
    }

    /// Another build's answer.
    pub fn solve_by<Row>(
        &mut self,
        binary: &std::path::Path,
        case: &Case<Row>,
        limit: Duration,
    ) -> Option<Answer> {
        self.ask(case, (binary, "the old build"), (limit, 0), |call| call.run())
    }

    fn certify<Row>(&mut self, case: &Case<Row>, limit: Duration) {
        let binary = self.binary.clone();
        let answer = self.ask(case, (&binary, "solve --certificate"), (limit, 0), |call| {
            call.run_and_check(true)
        });
        if let Some(Answer { bound, certified: Some(certified), .. }) = answer {
            self.referee.bound(case, "the checker", certified);
            self.certified.push(certified >= bound);
            // Only the search over precedences and resources may leave its bound without a proof.
            if certified < bound && !case.instance.is_linked() {
                self.referee.fault(case, &format!("the certificate proves {certified} of {bound}"));
            }
        }
    }

    fn ask<Row>(
        &mut self,
        case: &Case<Row>,
        (binary, source): (&std::path::Path, &str),
        (limit, seed): (Duration, usize),
        run: impl FnOnce(&Call) -> Result<Answer>,
    ) -> Option<Answer> {
        let (objective, task, threads) = (case.objective, Task::Solve, THREADS);
        let answer = self.bench.builds.with_file(case, |file| {
            run(&Call { binary, file, objective, task, limit, threads, seed })
        });
        let answer = answer.flatten().map_err(|error| error.context(source.to_owned()));
        let answer = self.referee.unless_failed(case, answer)?;
        eprintln!("{}: {source}: {answer}", case.name);
        answer.submit(case, source, &mut self.referee);
        Some(answer)
    }

    /// Prints the sets, any further tables and the targets, and fails if there was a fault.
    pub fn finish(mut self, tables: &[Table]) -> Result<()> {
        anyhow::ensure!(
            !self.answers.is_empty(),
            "no instance is left to run; loosen the flags that choose them"
        );
        for table in [&self.table].into_iter().chain(tables).filter(|table| !table.is_empty()) {
            println!("{table}");
        }
        let whole = self.certified.iter().filter(|&&is_whole| is_whole).count();
        println!(
            "`solve` has {THREADS} threads. Times are those of the whole process, and an instance of cost 0 is in no\n\
             mean. `check` has passed each plan and {} certificates, of which {whole} prove the whole bound.\n",
            self.certified.len()
        );
        let memory = Sample::of(self.answers.values().flatten(), |answer| answer.megabytes).max();
        self.targets.add("under 1 GB", memory, megabytes, |size| size < 1000.0);
        self.targets.print();
        self.referee.finish()
    }
}
