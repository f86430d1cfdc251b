//! How far a new schedule strays from the old one: what that costs, how to avoid it, and its figures.

use pmbound_model::{Array2, Assignment, Budget, Limits, Objective, Schedule};
use pmbound_problem::{
    draft::MAX_TIME_SCALE,
    shop::{given_cost, scaled_cost},
};
use pmbound_values::{Decimal, Error, MAX_CELLS, decimal::Round, error::Result};
use serde::Serialize;

use super::timetable::{like_old, retime};
use crate::problem::Problem;

/// The most jobs that the return to the old order places, over all its tries. That is about a second.
const MOST_PLACED: usize = 5_000_000;
/// A job tries so many places on its old machine: where it stands in time, and behind the next jobs there.
const PLACES_TRIED: usize = 3;
/// The mean of the shifts is only a guide, so it has few decimals.
const MEAN_PLACES: u32 = 1;

/// How a schedule differs from the old one, in the user's units. It serialises as the JSON `moves`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Moves {
    /// The number of the old schedule's jobs that were planned anew.
    pub jobs: usize,
    /// How many of them are on another machine.
    pub moved: usize,
    /// The part of the schedule's cost that is for those moves.
    pub cost: Decimal,
    /// How many of them start at another time.
    pub shifted: usize,
    /// How much earlier or later those start on average.
    pub mean_shift: Decimal,
    /// The most that one of them starts earlier or later.
    pub max_shift: Decimal,
}

impl std::fmt::Display for Moves {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { jobs, moved, cost, shifted, mean_shift, max_shift } = self;
        write!(f, "{moved} of {jobs} to another machine")?;
        if *cost != 0.into() {
            write!(f, ", for {cost} of the cost")?;
        }
        write!(f, "; {shifted} to another time")?;
        if *shifted > 0 {
            write!(f, ", by {mean_shift} on average and {max_shift} at most")?;
        }
        Ok(())
    }
}

/// A schedule that is brought nearer to the old one, step by step, at no more cost.
struct Return<'a> {
    problem: &'a Problem,
    objective: Objective,
    /// Each job's place in the old schedule.
    old: Vec<Option<Assignment>>,
    /// The jobs in the order of their starts.
    runs: Vec<Assignment>,
    cost: i64,
    placed: usize,
    budget: Budget,
}

impl Return<'_> {
    fn is_over(&self) -> bool {
        self.placed > MOST_PLACED || self.budget.interrupted().is_some()
    }

    fn take_if_no_dearer(&mut self, schedule: &Schedule) -> bool {
        let cost = schedule.cost(&self.problem.instance, self.objective).ok();
        let Some(cost) =
            cost.filter(|&cost| cost <= self.cost && self.problem.can_start_from(schedule))
        else {
            return false;
        };
        (self.cost, self.runs) = (cost, schedule.assignments().to_vec());
        self.runs.sort_by_key(|a| a.start);
        true
    }

    /// Tries the runs as `change` leaves them.
    fn attempt(&mut self, change: impl FnOnce(&mut [Assignment])) -> bool {
        if self.is_over() {
            return false;
        }
        let mut wished = self.runs.clone();
        change(&mut wished);
        // Only earliness makes waiting pay.
        if !self.objective.counts_earliness() {
            wished.iter_mut().for_each(|a| a.start = 0);
        }
        self.placed += wished.len();
        self.take_if_no_dearer(&retime(&self.problem.instance, &wished))
    }

    /// Tries to give the job at this place its old machine, and then its old order with the next
    /// old job on its machine. Each success leaves fewer jobs moved, or fewer pairs reversed.
    fn mend(&mut self, at: usize) -> bool {
        let a = self.runs[at];
        let Some(old) = self.old[a.job] else { return false };
        let instance = &self.problem.instance;
        let can_return =
            old.machine < instance.machines() && instance.processing(a.job, old.machine).is_some();
        if a.machine != old.machine && can_return {
            let later =
                (at + 1..self.runs.len()).filter(|&next| self.runs[next].machine == old.machine);
            for place in [at].into_iter().chain(later).take(PLACES_TRIED).collect::<Vec<_>>() {
                let is_taken = self.attempt(|runs| {
                    runs[at].machine = old.machine;
                    runs[at..=place].rotate_left(1);
                });
                if is_taken {
                    return true;
                }
            }
        }
        let next = (at + 1..self.runs.len()).find_map(|next| {
            Some((
                next,
                self.old[self.runs[next].job].filter(|_| self.runs[next].machine == a.machine)?,
            ))
        });
        let Some((next, _)) = next.filter(|(_, other)| other.start < old.start) else {
            return false;
        };
        let is_swapped = |runs: &[Assignment], other: usize| {
            runs.iter()
                .find(|run| [a.job, other].contains(&run.job))
                .is_some_and(|run| run.job == other)
        };
        let other = self.runs[next].job;
        // A precedence may put the two back as they were.
        self.attempt(|runs| {
            (runs[at].job, runs[next].job) = (other, a.job);
            runs[next].start = a.start;
        }) && is_swapped(&self.runs, other)
    }
}

impl Problem {
    /// `--move-cost` in the instance's integers. The clock is made finer if that makes it whole.
    pub(super) fn scaled_move_cost(&mut self, text: &str, objective: Objective) -> Result<i64> {
        let refuse = |why: String| Error::new(format!("⟦--move-cost⟧: {why}"));
        let cost = given_cost(text).map_err(refuse)?;
        if !objective.is_sum() {
            if cost.digits > 0 {
                self.warn(format!(
                    "⟦--move-cost⟧ only breaks ties, as the objective {objective} is no sum"
                ));
            }
            return Ok(0);
        }
        self.require(objective)?;
        let (scaled, factor) = scaled_cost(cost, self.units.cost_scale(objective), 1);
        let can_refine = self.instants.jobs.is_empty()
            && !objective.counts_late_jobs()
            && factor * i128::from(self.units.time_scale()) <= MAX_TIME_SCALE;
        if factor > 1 && !can_refine {
            return Err(refuse(format!(
                "give a multiple of {}, as costs are counted in those",
                self.units.cost_step(objective)
            )));
        }
        self.refine(factor as i64)?;
        Ok(scaled.try_into().unwrap_or(i64::MAX))
    }

    /// Adds `cost` to each job of `old` on every machine but its own.
    pub(super) fn charge_moves(
        &mut self,
        old: &Schedule,
        cost: i64,
        objective: Objective,
    ) -> Result<()> {
        let shape = (self.instance.jobs().len(), self.instance.machines());
        if cost == 0 {
            return Ok(());
        } else if shape.0.saturating_mul(shape.1) > MAX_CELLS {
            return Err(Error::new(format!(
                "with ⟦--move-cost⟧, the jobs times the machines are past the limit of {MAX_CELLS} cells"
            )));
        }
        let mut rules = self.instance.rules().clone();
        let costs = rules.machine_costs.get_or_insert_with(|| Array2::zeros(shape));
        for a in old.assignments() {
            for machine in (0..shape.1).filter(|&machine| machine != a.machine) {
                costs[[a.job, machine]] = costs[[a.job, machine]].saturating_add(cost);
            }
        }
        (self.costs_for, self.past.move_cost) = (Some(objective), cost);
        self.adopt(self.instance.clone().with_rules(rules))
    }

    /// Returns a schedule that costs no more than this feasible one, and has the old schedule's
    /// machines and order where trying one job or one pair at a time finds that to cost nothing.
    /// Unless the problem came from [`Problem::replan`], it is the same schedule.
    pub fn nearest_to_old(
        &self,
        objective: Objective,
        schedule: &Schedule,
        limits: &Limits,
    ) -> Schedule {
        let (Some(old), Ok(cost)) = (&self.past.old, schedule.cost(&self.instance, objective))
        else {
            return schedule.clone();
        };
        let mut places = vec![None; self.instance.jobs().len()];
        old.assignments().iter().for_each(|&a| places[a.job] = Some(a));
        let mut runs = schedule.assignments().to_vec();
        runs.sort_by_key(|a| a.start);
        let budget = limits.start();
        let mut back =
            Return { problem: self, objective, old: places, runs, cost, placed: 0, budget };
        let mut has_changed = !back.take_if_no_dearer(&like_old(&self.instance, old));
        while has_changed && !back.is_over() {
            has_changed = false;
            for at in 0..back.runs.len() {
                has_changed |= !back.is_over() && back.mend(at);
            }
        }
        Schedule::new(back.runs)
    }

    /// How a feasible schedule differs from the old one, if the problem came from [`Problem::replan`].
    pub fn moves(&self, objective: Objective, schedule: &Schedule) -> Option<Moves> {
        let old = self.past.old.as_ref()?.assignments();
        let pairs =
            || old.iter().filter_map(|old| Some((old, schedule.assignments().get(old.job)?)));
        let moved = pairs().filter(|(old, new)| old.machine != new.machine).count();
        let shifts = || {
            pairs()
                .map(|(old, new)| new.start.saturating_sub(old.start).saturating_abs())
                .filter(|&shift| shift > 0)
        };
        let (shifted, total) = (shifts().count(), shifts().fold(0, i64::saturating_add));
        let ticks = i128::from(self.units.time_scale()) * shifted.max(1) as i128;
        let cost = self.past.move_cost.saturating_mul(moved as i64);
        Some(Moves {
            jobs: old.len(),
            moved,
            cost: Decimal::ratio(
                cost,
                self.units.cost_scale(objective),
                pmbound_values::MAX_DECIMALS,
                Round::Up,
            ),
            shifted,
            mean_shift: Decimal::rounded(total, ticks, MEAN_PLACES, Round::Up),
            max_shift: self.units.time(shifts().max().unwrap_or(0)),
        })
    }
}
