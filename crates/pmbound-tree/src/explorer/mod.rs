//! The work on one branch after another. It comes in short pieces, so a turn can end after any.
//!
//! The root climbs. With one machine it then [tracks](tracking) jobs. With more, or once the graph
//! is too large for that, it tries splits and [takes the best](branching).

mod branching;
mod tracking;

use std::sync::Arc;

use pmbound_model::Budget;

use crate::{
    ascents::{Ascents, NodeDual},
    beam::Beam,
    branch::{Branch, Discard, Record},
    frontier::Frontier,
    graph::Graph,
    growth::Allowance,
    kernel::LANES,
    network::{Network, Place, SETUP},
    prices::{Prices, Value},
    root_ascent::{self, Next, RootAscent},
    rounding::{self, Found},
    split::{Choices, Decision, PseudoCosts, Split, Spreads},
    strong_branching::StrongBranching,
};

/// About the nanoseconds for each arc of a pass in integers, and of making a program.
pub(crate) const PASS_NANOS: u64 = 50;
const PROGRAM_NANOS: u64 = 150;
/// The most arcs that an ascent may run on: about 400 MB. So many set-ups take the room of one.
const MAX_ASCENT_ARCS: usize = 2_000_000;
const SETUPS_AN_ARC: usize = 4;
/// Beams get one part in so many of the work, and each of them one in so many of all work so far,
/// up to the nanoseconds of a turn. Few wide ones find more than many narrow ones.
const BEAM_PARTS: (u64, u64) = (7, 16);
const MAX_BEAM_NANOS: u64 = 100_000_000;
/// A value this far above an integer is still above it once its prices are rounded.
const MARGIN: f64 = 0.1;

/// What comes next for a branch.
enum Task {
    Discard { tracked: Vec<u32>, then: Box<Task> },
    Ascend(Option<RootAscent>, Option<Ascents<[f32; 1]>>),
    Track,
    Choose,
    Branch(StrongBranching),
}

impl Task {
    fn after_discard(self, tracked: Vec<u32>) -> Self {
        Self::Discard { tracked, then: Box::new(self) }
    }
}

/// The branch in hand.
struct Open {
    branch: Branch,
    task: Task,
    /// What its prices prove and each job's runs, as of the last discard.
    pruned: Option<(Value, Vec<Choices>)>,
}

/// The clock ran out or the run was cancelled. The piece of work has changed nothing that counts.
struct Interrupted;
/// The branch's next task, unless it is done with.
type Outcome = Result<Option<Task>, Interrupted>;

/// Costs are net of the jobs' least.
pub(crate) struct Explorer {
    network: Arc<Network>,
    /// The cost to beat.
    pub below: i64,
    /// Whether it has met a graph that is too large to go on with.
    pub is_stuck: bool,
    pub found: Option<Found>,
    pub wishes: Vec<Place>,
    pub frontier: Frontier,
    open: Option<Open>,
    /// The finished nodes of the proof.
    pub records: Vec<Record>,
    pseudo_costs: PseudoCosts,
    /// About the nanoseconds so far.
    pub work: u64,
    /// The part of that which went into beams.
    beam_work: u64,
}

impl Explorer {
    pub fn new(network: Arc<Network>, below: i64) -> Self {
        let (found, wishes, frontier, open, records) = Default::default();
        let pseudo_costs = PseudoCosts::new(network.jobs());
        Self {
            network,
            below,
            is_stuck: false,
            found,
            wishes,
            frontier,
            open,
            records,
            pseudo_costs,
            work: 0,
            beam_work: 0,
        }
    }

    /// Another with no branch, that knows what this one has learnt.
    pub fn fork(&self) -> Self {
        Self {
            pseudo_costs: self.pseudo_costs.clone(),
            ..Self::new(Arc::clone(&self.network), self.below)
        }
    }

    pub fn in_hand(&self) -> Option<&Branch> {
        self.open.as_ref().map(|open| &open.branch)
    }

    pub fn branches(&self) -> impl Iterator<Item = &Branch> {
        self.in_hand().into_iter().chain(self.frontier.iter())
    }

    /// No schedule in its branches costs less.
    pub fn bound(&self) -> i64 {
        self.in_hand()
            .map_or(i64::MAX, |branch| branch.bound)
            .min(self.frontier.bound())
            .min(self.below)
    }

    /// About the nanoseconds of the next piece of work, if it is a long one.
    pub fn next_nanos(&self) -> u64 {
        let is_long =
            |open: &&Open| !matches!(open.task, Task::Ascend(_, Some(_)) | Task::Branch(_));
        let branch = self.open.as_ref().map_or(self.frontier.iter().next(), |open| {
            Some(open).filter(is_long).map(|open| &open.branch)
        });
        branch.map_or(0, |branch| 2 * PASS_NANOS * branch.graph.arcs.len() as u64)
    }

    /// Works until its branches are closed, for about `nanos`, or until it is interrupted.
    pub fn run(&mut self, nanos: u64, budget: &Budget) {
        let until = self.work.saturating_add(nanos);
        while self.work < until
            && !self.is_stuck
            && self.bound() < self.below
            && budget.interrupted().is_none()
        {
            let mut open = self.open.take().unwrap_or_else(|| {
                let branch = self.frontier.pop();
                let task = if branch.record.answers.is_empty() {
                    Task::Ascend(None, None)
                } else {
                    Task::Choose
                };
                Open { branch, task: task.after_discard(Vec::new()), pruned: None }
            });
            self.open = match self.work_on(&mut open, budget) {
                Ok(Some(task)) => Some(Open { task, ..open }),
                Ok(None) => None,
                Err(Interrupted) => Some(open),
            };
        }
    }

    fn work_on(&mut self, open: &mut Open, budget: &Budget) -> Outcome {
        let Open { branch, task, pruned } = open;
        let take = |task: &mut Task| Ok(Some(std::mem::replace(task, Task::Choose)));
        let enough = (self.below - 1) as f64 + MARGIN;
        if let Task::Discard { tracked, then } = task {
            *pruned = self.discard(branch, tracked, budget)?;
            return if pruned.is_some() { take(then) } else { self.finish(branch.record.clone()) };
        }
        let (value, choices) = pruned.as_ref().expect("each branch begins with a discard");
        let is_pruned = matches!(task, Task::Ascend(_, None) | Task::Track | Task::Choose);
        if matches!(task, Task::Ascend(None, None)) && self.tracks_at_once(&branch.graph) {
            return Ok(Some(Task::Track));
        } else if is_pruned && !matches!(task, Task::Track) && is_too_large(&branch.graph) {
            self.is_stuck = true;
            return take(task);
        } else if is_pruned && self.search(branch, *value, budget) {
            return take(task).map(|task| task.map(|task| task.after_discard(Vec::new())));
        }
        match task {
            Task::Ascend(ascent, ascents) => {
                let Branch { graph, prices, .. } = &*branch;
                let own = ascent.get_or_insert_with(|| {
                    RootAscent::new(NodeDual::new(&self.network, prices, root_ascent::NEARNESS))
                });
                if ascents.is_none() {
                    self.work += PROGRAM_NANOS * graph.arcs.len() as u64;
                    *ascents =
                        Ascents::new((&self.network, graph), (prices, *value), |_, _| 0, budget);
                }
                let ascents = ascents.as_mut().ok_or(Interrupted)?;
                self.work += ascents.step_nanos(std::slice::from_ref(&own.dual));
                let next = own.step(ascents, enough);
                let is_paused = matches!(next, Next::Discard | Next::Finish);
                if matches!(next, Next::Prove) || is_paused && !branch.is_recorded() {
                    // Rounded, later prices could prove less than those that the bound rests on.
                    self.prove(branch, &own.dual, budget)?;
                }
                if is_paused {
                    let (prices, splits) = self.read(branch, &own.dual);
                    if branch.is_recorded() {
                        branch.prices = prices;
                    }
                    branch.splits = splits;
                    own.dual.visits.clear();
                }
                let then = match next {
                    Next::Ascend | Next::Prove => return take(task),
                    Next::Discard => Task::Ascend(ascent.take(), None),
                    Next::Finish if self.network.runs.instance.machines() == 1 => Task::Track,
                    Next::Finish => Task::Choose,
                };
                Ok(Some(then.after_discard(Vec::new())))
            }
            Task::Track => self.track(branch, *value, choices, budget),
            Task::Branch(strong) => {
                self.work += strong.step_nanos();
                if strong.step(enough) {
                    self.split(branch, strong, enough, budget)
                } else {
                    take(task)
                }
            }
            _ => {
                let splits = self.pseudo_costs.choose(branch.splits.clone(), choices, LANES / 2);
                if splits.is_empty() {
                    return self.settle(branch, choices);
                }
                self.work += PROGRAM_NANOS * branch.graph.arcs.len() as u64;
                let strong = StrongBranching::new(
                    (&self.network, &branch.graph),
                    (&branch.prices, *value),
                    splits,
                    self.below,
                    budget,
                );
                Ok(Some(Task::Branch(strong.ok_or(Interrupted)?)))
            }
        }
    }

    fn finish(&mut self, record: Record) -> Outcome {
        self.records.push(record);
        Ok(None)
    }

    fn price(
        &mut self,
        graph: &mut Graph,
        prices: &Prices,
        decisions: &[(Split, bool)],
        budget: &Budget,
    ) -> Result<Value, Interrupted> {
        let network = &*self.network;
        self.work += PASS_NANOS * graph.arcs.len() as u64;
        let decisions: Vec<_> = decisions
            .iter()
            .map(|&(split, answer)| Decision::new(network, split, answer))
            .collect();
        let allowed =
            |job, spot| decisions.iter().all(|decision| decision.allows(network, job, spot));
        graph.price(network, prices, allowed, budget).ok_or(Interrupted)
    }

    /// Raises the bound to what an ascent has reached, and leaves the arcs as they are.
    fn prove(
        &mut self,
        branch: &mut Branch,
        dual: &NodeDual,
        budget: &Budget,
    ) -> Result<(), Interrupted> {
        let prices = Prices::new(&self.network, &dual.best, branch.prices.scale);
        let bound = self.price(Arc::make_mut(&mut branch.graph), &prices, &[], budget)?.bound();
        if bound >= branch.bound {
            (branch.bound, branch.prices) = (bound, prices);
        }
        Ok(())
    }

    /// Prunes under the branch's prices and decisions. `None` if that closes it.
    fn discard(
        &mut self,
        branch: &mut Branch,
        tracked: &[u32],
        budget: &Budget,
    ) -> Result<Option<(Value, Vec<Choices>)>, Interrupted> {
        let graph = Arc::make_mut(&mut branch.graph);
        let value = self.price(graph, &branch.prices, &branch.decisions, budget)?;
        let mut choices = None;
        if value.bound().max(branch.bound) < self.below {
            let allowance = Allowance { arcs: usize::MAX, budget };
            let left = graph.within(
                &self.network,
                (&branch.prices, value.room(self.below)),
                &[],
                allowance,
            );
            *graph = left.map_err(|_| Interrupted)?;
            self.work += PASS_NANOS * graph.arcs.len() as u64;
            choices = Choices::of(&self.network, graph);
        }
        branch.bound = branch.bound.max(value.bound());
        branch.decisions.clear();
        branch.record.discards.push(Discard {
            prices: branch.prices.clone(),
            below: self.below,
            tracked: tracked.to_vec(),
        });
        Ok(choices.map(|choices| (value, choices)))
    }

    /// Looks for a cheaper schedule in a branch if a beam is due, and says whether it found one.
    fn search(&mut self, branch: &Branch, value: Value, budget: &Budget) -> bool {
        if BEAM_PARTS.0 * self.beam_work >= self.work {
            return false;
        }
        let (network, below) = (Arc::clone(&self.network), self.below);
        let mut beam = Beam::new(&network, &branch.graph, &branch.prices, value.room(below));
        let found = beam.search(MAX_BEAM_NANOS.min(self.work / BEAM_PARTS.1), budget);
        (self.work, self.beam_work) = (self.work + beam.work, self.beam_work + beam.work);
        self.keep(found.and_then(|places| rounding::fit(&network, &places).ok()));
        self.below < below
    }

    fn keep(&mut self, found: Option<Found>) {
        if let Some(found) = found.filter(|found| found.0 < self.below) {
            (self.below, self.found) = (found.0, Some(found));
        }
    }

    /// An ascent's prices, and the splits that its solution suggests. Tries that as a schedule too.
    fn read(&mut self, branch: &Branch, dual: &NodeDual) -> (Prices, Vec<Split>) {
        let network = Arc::clone(&self.network);
        let spreads = Spreads::new(&network, &branch.graph, &dual.visits);
        if let Some([likeliest, mean]) = rounding::wishes(&spreads) {
            self.keep(rounding::list(&network, &likeliest));
            self.keep(rounding::list(&network, &mean));
            if rounding::cost(&network, &likeliest) < self.below {
                self.keep(rounding::fit(&network, &likeliest).ok());
            }
            self.wishes = mean;
        }
        (Prices::new(&network, &dual.best, branch.prices.scale), spreads.splits(&network))
    }
}

fn is_too_large(graph: &Graph) -> bool {
    let room = |job| if job == SETUP { 1 } else { SETUPS_AN_ARC };
    graph.arcs.len() > MAX_ASCENT_ARCS
        && graph.arcs.iter().map(|arc| room(arc.job)).sum::<usize>()
            > SETUPS_AN_ARC * MAX_ASCENT_ARCS
}
