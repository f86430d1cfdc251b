//! All that touches CBC, and what its statuses and limits really mean (from the source of 2.10).
//!
//! - `Cbc_solve` hands a model without integers straight to Clp and ignores every parameter, and
//!   the time limit of a search does not cover its first LP. Clp's limit on pivots does hold, so
//!   every LP is solved in slices, and a search starts from the solved LP.
//! - Without a hint, Clp takes over SIGINT while it solves from scratch. The parameter `scaling`
//!   leaves a hint, which every copy of the solver inherits.
//! - A search that runs out of time can call its model infeasible, so a late proof is not believed.

use std::{
    ffi::CString,
    fmt::Display,
    time::{Duration, Instant},
};

use coin_cbc::raw::{self, Model, SecondaryStatus};
use pmbound_model::{Error, Status};

use crate::{
    Program,
    worker::{Reached, Stop, Worker},
};

/// What is taken off the bound of CBC's search before it is rounded up. The search also keeps
/// every node whose bound is within this of a better integer value.
pub const TOLERANCE: f64 = 0.1;

/// The pivots in one slice of an LP. Each slice starts by forgetting its pricing weights.
const SLICE_PIVOTS: u32 = 2000;
/// An LP that needs more slices is going round in circles.
const MAX_SLICES: u32 = 20_000;
/// A search runs in rounds, so that one which the caller has left ends without being told.
const FIRST_ROUND_NODES: u32 = 1000;
const ROUND_GROWTH: u32 = 4;
const MAX_ROUNDS: u32 = 64;

/// How a slice of an LP ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slice {
    Optimal,
    Infeasible,
    Unfinished,
}

/// What a search for values under some `below` found.
pub(crate) struct Found {
    /// No solution has a lower value. At most `below`.
    pub(crate) bound: i64,
    /// The columns that are at least 1 in the best solution.
    pub(crate) chosen: Option<Vec<usize>>,
    /// `Complete`, `TimeLimit`, or `IterationLimit` at the end of a round.
    status: Status,
}

impl Found {
    /// Whether the search is over, or needs another round.
    pub(crate) fn is_final(&self) -> Result<bool, Stop> {
        match self.status {
            Status::TimeLimit => Err(Stop::Limit(Status::TimeLimit)),
            status => Ok(status == Status::Complete),
        }
    }
}

/// A program loaded into CBC, as an LP until it is searched.
pub(crate) struct Solver {
    model: Model,
    integers: Vec<usize>,
    slices: u32,
}

impl Solver {
    /// The program must have a column.
    pub(crate) fn load(program: &Program) -> Self {
        let sides: Vec<_> = program.rows.iter().map(|row| row.1).collect();
        let upper: Vec<_> = program.columns.iter().map(|c| c.upper.min(f64::MAX)).collect();
        let costs: Vec<_> = program.columns.iter().map(|column| column.cost).collect();
        let mut model = Model::new();
        model.set_log_level(0);
        model.load_problem(
            costs.len(),
            sides.len(),
            &program.starts,
            &program.entry_rows,
            &program.entry_values,
            None,
            Some(&upper),
            Some(&costs),
            Some(&sides),
            Some(&sides),
        );
        let integers = (0..costs.len()).filter(|&k| program.columns[k].integer).collect();
        let mut solver = Self { model, integers, slices: 0 };
        solver.set("log", 0);
        solver.set("slog", 0);
        solver.set("scaling", "geometric");
        solver.set("maxIterations", SLICE_PIVOTS);
        // Parameters form a command line, which is read only if there is an integer. This pair
        // ends the line before it solves anything; `search` overwrites its second half.
        solver.set("minimize", "-quit");
        solver.model.set_integer(0);
        solver.model.solve();
        solver.model.set_continuous(0);
        solver
    }

    fn set(&mut self, name: &str, value: impl Display) {
        let text = |text: String| CString::new(text).expect("no parameter holds a NUL");
        self.model.set_parameter(&text(name.to_owned()), &text(value.to_string()));
    }

    /// Changes a right-hand side. The next slice starts from the current basis.
    pub(crate) fn set_row(&mut self, row: usize, value: f64) {
        self.model.set_row_lower(row, value);
        self.model.set_row_upper(row, value);
        self.slices = 0;
    }

    /// Changes a column's upper bound. The next slice starts from the current basis.
    pub(crate) fn set_upper(&mut self, column: usize, value: f64) {
        self.model.set_col_upper(column, value);
        self.slices = 0;
    }

    /// Goes on with the simplex method for a while.
    pub(crate) fn slice(&mut self) -> Result<Slice, Stop> {
        self.model.solve();
        self.slices += 1;
        if self.model.is_proven_optimal() {
            Ok(Slice::Optimal)
        } else if self.model.is_proven_infeasible() {
            Ok(Slice::Infeasible)
        } else if self.model.is_abandoned() || self.slices >= MAX_SLICES {
            Err(failure("CBC gave up on a linear program"))
        } else {
            Ok(Slice::Unfinished)
        }
    }

    /// Solves a feasible LP to its end, unless `proceed` says to stop before a slice.
    pub(crate) fn relax(
        &mut self,
        mut proceed: impl FnMut() -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        loop {
            proceed()?;
            match self.slice()? {
                Slice::Unfinished => {}
                Slice::Optimal => return Ok(()),
                Slice::Infeasible => return Err(wrongly_infeasible()),
            }
        }
    }

    /// The reduced costs after a slice. They guide a proof, and prove nothing themselves.
    pub(crate) fn reduced_costs(&self) -> &[f64] {
        self.model.reduced_cost()
    }

    /// The columns' values after a slice.
    pub(crate) fn values(&self) -> &[f64] {
        self.model.col_solution()
    }

    /// Searches, from the solved LP, for the best solution under `below`. Values must be integers.
    pub(crate) fn search(
        mut self,
        below: i64,
        round: u32,
        worker: &Worker<impl Reached>,
    ) -> Result<Found, Stop> {
        worker.proceed()?;
        if round >= MAX_ROUNDS {
            return Err(failure("CBC gave up on a search"));
        }
        for &column in &self.integers {
            self.model.set_integer(column);
        }
        self.set("minimize", "-minimize");
        self.set("maxIterations", i32::MAX);
        // CBC's preprocessing has no time limit, and drops the solved basis.
        self.set("preprocess", "off");
        self.set("cutoff", below as f64 - 1.0 + TOLERANCE);
        self.set("increment", 1.0 - TOLERANCE);
        // Horn's programs are small and their nodes cheap, and the caller brings a good solution.
        self.set("cuts", "off");
        self.set("heuristics", "off");
        let nodes = FIRST_ROUND_NODES.saturating_mul(ROUND_GROWTH.saturating_pow(round));
        self.set("maxNodes", nodes.min(i32::MAX as u32));
        // CBC looks at the clock only now and then. Its result is lost unless it is back in time.
        let time = worker.budget.remaining().map(|left| left - (left / 5).min(margin(left)));
        if let Some(time) = time {
            self.set("timeMode", "elapsed");
            self.set("seconds", time.as_secs_f64().min(1e8));
        }
        let started = Instant::now();
        self.model.solve();
        self.outcome(below, time.is_some_and(|time| started.elapsed() >= time))
    }

    fn outcome(&self, below: i64, late: bool) -> Result<Found, Stop> {
        let model = &self.model;
        let round_up = |value: f64| ((value - TOLERANCE).ceil() as i64).min(below);
        // This is the value of a solution, or huge. It bounds nothing until the search is over.
        let incumbent = model.obj_value();
        let chosen = (incumbent < below as f64).then(|| {
            let values = model.col_solution();
            self.integers.iter().copied().filter(|&column| values[column] > 0.5).collect()
        });
        let proof = model.is_proven_optimal() || model.is_proven_infeasible();
        let (bound, status) = match (model.status(), model.secondary_status()) {
            (raw::Status::Finished, _) if late => (0, Status::TimeLimit),
            (raw::Status::Finished, _) if proof => (round_up(incumbent), Status::Complete),
            (raw::Status::Stopped, reason) => {
                // Until the root is done, the best possible value is only the incumbent's.
                let open = model.best_possible_value();
                let bound = if open < incumbent.min(below as f64) { round_up(open) } else { 0 };
                match reason {
                    SecondaryStatus::StoppedOnNodes => (bound, Status::IterationLimit),
                    _ if late => (bound, Status::TimeLimit),
                    // CBC also stops "on time" when it gives up on an LP, and may lose that node.
                    _ => (0, Status::IterationLimit),
                }
            }
            other => return Err(failure(format!("CBC's search ended with the status {other:?}"))),
        };
        Ok(Found { bound, chosen, status })
    }
}

fn margin(left: Duration) -> Duration {
    Duration::from_millis(200) + left / 50
}

fn failure(message: impl Into<String>) -> Stop {
    Stop::Failed(Error::Solver(message.into()))
}

pub(crate) fn wrongly_infeasible() -> Stop {
    failure("CBC calls a feasible linear program infeasible")
}
