//! Job prices under any rules, as a stage.

use std::sync::Arc;

use pmbound_model::{Assignment, Budget, Error, Feature, Limits, Proof, Schedule};
use pmbound_portfolio::{Board, Effort, Grid, Kind, Lower, Outlook, Stage, Standing, Turn};
use pmbound_runs::{Relaxation, RunGraph};

use super::{batches::BatchStage, places::on_machines};
use crate::sequences::MAX_JOBS;

/// The ascent of `pmbound-runs`. Each time that it ends on a grid, it posts that grid's prices.
pub struct RunStage {
    state: State,
    bound: Lower,
}

enum State {
    New,
    Climbing(Box<Climb>),
    /// There are too many jobs times classes of machines.
    TooLarge,
}

struct Climb {
    graph: Arc<RunGraph>,
    relaxation: Relaxation,
    cost_unit: i64,
    /// The number of grids that were behind at the last post.
    posted: Option<u32>,
}

impl RunStage {
    /// The stage, which builds its graph in its first turn.
    pub fn new(board: &Board) -> Option<Self> {
        let stage = Self { state: State::New, bound: Lower::ZERO };
        RunGraph::COVERAGE.covers(&board.instance, board.objective).then_some(stage)
    }

    /// The stage with its graph built, so that it has a bound before its first turn.
    pub fn set_up_now(board: &Board) -> Option<Self> {
        let mut stage = Self::new(board)?;
        stage.set_up(board, &Limits::none().start());
        Some(stage)
    }

    /// Leaves the stage new if the budget is interrupted.
    fn set_up(&mut self, board: &Board, budget: &Budget) {
        let (instance, objective) = (&board.instance, board.objective);
        let Some(graph) = RunGraph::new_within(instance, objective, budget).map(Arc::new) else {
            if budget.interrupted().is_none() {
                self.state = State::TooLarge;
            }
            return;
        };
        let relaxation = Relaxation::new_within(Arc::clone(&graph), objective, budget);
        // No proof says that costs are multiples of a unit.
        let has_unit = !board.records
            && !objective.counts_late_jobs()
            && !instance.has_feature(objective, Feature::MachineCosts);
        let cost_unit = if has_unit { relaxation.finest() } else { 1 };
        self.bound = Lower::Cost(graph.constant);
        self.state =
            State::Climbing(Box::new(Climb { graph, relaxation, cost_unit, posted: None }));
    }

    fn climb(&self) -> Option<&Climb> {
        if let State::Climbing(climb) = &self.state { Some(climb) } else { None }
    }
}

impl Stage for RunStage {
    fn outlook(&self, board: &Board) -> Outlook {
        let has_tree = board.outlook(Kind::Tree).is_some_and(|tree| tree.standing.is_ready());
        // With more jobs than the exact methods can close, only the better prices are worth their time.
        let is_outdone = board.jobs() > MAX_JOBS
            && (board.is(Kind::Side, Standing::Favoured) || board.leads(Kind::Side));
        let standing = match &self.state {
            State::TooLarge => Standing::Done,
            State::Climbing(climb) if climb.relaxation.is_done() && climb.posted.is_some() => {
                Standing::Done
            }
            State::Climbing(_) if board.jobs() > MAX_JOBS && BatchStage::has_taken_over(board) => {
                Standing::Waiting
            }
            State::Climbing(_) if has_tree || is_outdone => Standing::Settled,
            State::New | State::Climbing(_) => Standing::Gaining,
        };
        Outlook { is_pricing: standing.is_ready() && board.grid.is_none(), ..standing.into() }
    }

    fn take_turn(&mut self, board: &Board, turn: &Turn) -> Result<Effort, Error> {
        let budget = turn.counted().start();
        if matches!(self.state, State::New) {
            self.set_up(board, &budget);
        }
        let State::Climbing(climb) = &mut self.state else {
            return Ok(Effort { stopped: budget.interrupted(), ..Effort::default() });
        };
        let Climb { graph, relaxation, cost_unit, .. } = &mut **climb;
        let (began, grids, mut stopped) = (relaxation.work(), relaxation.rungs(), None);
        // The turn also ends with the first prices and with a grid, for which other stages may be waiting.
        let had_prices = relaxation.prices().is_some();
        while !relaxation.is_done()
            && (relaxation.rungs(), relaxation.prices().is_some()) == (grids, had_prices)
            && stopped.is_none()
        {
            let done = relaxation.work() - began;
            if budget.check(done, self.bound.value()).is_some() {
                stopped = budget.interrupted();
                break;
            }
            let left = budget.limits().iterations().unwrap_or(u64::MAX) - done;
            stopped = relaxation.advance(board.known(), left, &budget);
            let net = (relaxation.bound() - graph.constant).min(graph.ceiling() - 1);
            // Prices can pass every cost because of forbidden set-ups, and yet not show that in a
            // certificate. The sequences can, so a run that keeps a record waits for them.
            let is_unproved = board.records
                && board.is_alive(Kind::Sequences)
                && board.instance.has_feature(board.objective, Feature::ForbiddenSetups)
                && relaxation.proof_bound() < i64::MAX;
            self.bound = match relaxation.is_infeasible() && !is_unproved {
                true => Lower::NoSchedule,
                false => Grid::lower(graph, *cost_unit, net),
            };
            budget.report(relaxation.work() - began, self.bound.value(), None);
        }
        let effort = Effort { stopped, ..Effort::counted(relaxation.work() - began) };
        effort.with_found(board, graph.costs.is_empty().then(Schedule::default))
    }

    fn post(&mut self, board: &mut Board) {
        let State::Climbing(climb) = &mut self.state else { return };
        let Climb { graph, relaxation, cost_unit, posted } = &mut **climb;
        if let Some(prices) = relaxation.prices().filter(|_| board.first_prices.is_none()) {
            board.first_prices = Some((Arc::clone(graph), prices.to_vec()));
        }
        let has_prices = relaxation.rungs() > 0 || relaxation.is_done();
        if has_prices && posted.replace(relaxation.rungs()) != Some(relaxation.rungs()) {
            board.grid = Some(Grid {
                graph: Arc::clone(graph),
                rung: relaxation.climbed().clone(),
                is_finest: relaxation.has_reached_finest(),
                cost_unit: *cost_unit,
            });
        }
    }

    fn bound(&self) -> Lower {
        self.bound
    }

    fn proof(&self) -> Option<(Proof, Lower)> {
        let relaxation = &self.climb()?.relaxation;
        Some((relaxation.proof(), Lower::from_value(relaxation.proof_bound())))
    }

    fn places(&mut self, board: &Board, budget: &Budget) -> Vec<Assignment> {
        let State::Climbing(climb) = &mut self.state else { return Vec::new() };
        let (classes, mut runs) = (&climb.graph.classes, Vec::new());
        let take = |job, class: usize, start| runs.push((job, &classes[class].machines[..], start));
        climb.relaxation.paths(budget, take);
        on_machines(&board.instance, runs)
    }
}
