//! Branch-and-bound as a stage. The better the prices and the schedule, the more arcs its root
//! removes, so it waits for the quick gains of the other stages.

use std::ops::RangeInclusive;

use pmbound_dual::{Problem, steps::StepPrices};
use pmbound_model::{Assignment, Budget, Error, Proof, Status, gap};
use pmbound_portfolio::{Board, Effort, Kind, Lower, Outlook, Stage, Standing, Turn, Work};
use pmbound_tree::TreeProver;

use super::{life::proved, places::on_machines};

/// The numbers of jobs at which the tree is the surest way to the optimum in the paper's model. With
/// fewer the list schedules may be quicker, and with more the table's ascent is.
const TREE_JOBS: RangeInclusive<usize> = 30..=400;
/// Above this gap after ordered batches, the tree adds a percent or two, and a second search gains more.
/// On one machine, tracking jobs closes wider gaps too.
const WIDE_GAP: f64 = 0.05;

/// The tree, with the prices that it starts from.
pub struct TreeStage {
    tree: TreeProver,
    /// Whether its prices are those of the [`Board::grid`], and not of the paper's relaxations.
    is_on_grid: bool,
    is_spent: bool,
}

impl TreeStage {
    /// The tree that starts from the job prices under a shop's rules.
    pub fn on_grid(board: &Board) -> Option<Self> {
        let tree = TreeProver::new(&board.instance, board.objective)?;
        let tree = if board.records { tree.with_record() } else { tree };
        Some(Self { tree, is_on_grid: true, is_spent: false })
    }

    /// The tree that starts from the prices of the table or of the steps.
    pub fn on_table(board: &Board) -> Option<Self> {
        Self::on_grid(board).map(|stage| Self { is_on_grid: false, ..stage })
    }

    /// Whether the run has a tree that need not wait for the table, as it has few enough jobs to
    /// improve the step prices more quickly itself.
    pub fn goes_first(board: &Board) -> bool {
        board.is_alive(Kind::Tree) && board.jobs() <= *TREE_JOBS.end()
    }

    /// Whether the paper's relaxations have prices that are good enough for a root.
    pub(super) fn has_prices(board: &Board) -> bool {
        board.is(Kind::Table, Standing::Done)
            || (Self::goes_first(board) && board.have_steps_settled())
    }

    /// Whether the run has a tree that is the surest way to the optimum.
    pub(super) fn is_favoured(board: &Board) -> bool {
        board.is_alive(Kind::Tree) && TREE_JOBS.contains(&board.jobs()) && !board.leads(Kind::Cuts)
    }

    fn standing(&self, board: &Board) -> Standing {
        let has_prices = match self.is_on_grid {
            true if board.is(Kind::Batches, Standing::Favoured) => false,
            true => {
                board.batch_prices.is_some()
                    || board.grid.as_ref().is_some_and(|grid| grid.is_finest)
            }
            false => {
                Self::has_prices(board)
                    && !board.is_cost_new()
                    && !board.is(Kind::Lists, Standing::Favoured)
            }
        };
        let is_wide =
            |cost| board.instance.machines() > 1 && gap(board.lower().value(), cost) > WIDE_GAP;
        if self.is_spent {
            Standing::Done
        } else if !has_prices && !board.has_begun(Kind::Tree) {
            Standing::Waiting
        } else if board.batch_prices.is_some() && board.known().is_some_and(is_wide) {
            Standing::Settled
        } else if self.is_on_grid || Self::is_favoured(board) {
            Standing::Favoured
        } else {
            Standing::Gaining
        }
    }

    /// The best price of each job above its least cost.
    fn prices(board: &Board, budget: &Budget) -> Result<Option<Vec<f64>>, Error> {
        if let Some(prices) = &board.batch_prices {
            return Ok(Some(prices.clone()));
        } else if let Some(grid) = &board.grid {
            return Ok(Some(grid.rung.prices.clone()));
        }
        let problem = Problem::new(&board.instance, board.objective);
        let steps = board.bound(Kind::Steps).value();
        if let Some(table) = board.job_prices.as_ref().filter(|table| table.value >= steps) {
            return table.prices.to_point(&problem, false).map(Some);
        }
        let paid = |time| StepPrices::from_proof(&problem, time).payments(&problem, budget);
        Ok(board.time_prices.as_ref().map(|time| paid(&time.prices)))
    }
}

impl Stage for TreeStage {
    fn outlook(&self, board: &Board) -> Outlook {
        Outlook {
            least_turn: Work::micros(self.tree.least_work()),
            // In a shop the search needs its time, as the gap seldom closes once it is slow to.
            is_closing: !self.is_on_grid && self.bound() >= board.lower(),
            ..self.standing(board).into()
        }
    }

    fn busy_threads(&self, offered: usize) -> usize {
        self.tree.busy_threads(offered)
    }

    fn take_turn(&mut self, board: &Board, turn: &Turn) -> Result<Effort, Error> {
        if self.tree.wants_prices()
            && let Some(prices) = Self::prices(board, &turn.limits.start())?
        {
            self.tree.reprice(&prices);
        }
        let bound = self.tree.tighten(board.known(), turn.threads, &turn.counted());
        self.is_spent = bound.status() == Status::Complete;
        Effort::counted(bound.iterations()).with_found(board, self.tree.take_schedule())
    }

    fn bound(&self) -> Lower {
        Lower::from_value(self.tree.lower_bound())
    }

    fn proof(&self) -> Option<(Proof, Lower)> {
        proved(self.tree.proof())
    }

    fn places(&mut self, board: &Board, _: &Budget) -> Vec<Assignment> {
        // The search in the paper's model steers by prices instead.
        let runs = if self.is_on_grid { self.tree.wishes() } else { Vec::new() };
        on_machines(&board.instance, runs)
    }
}
