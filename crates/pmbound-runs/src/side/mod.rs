//! Prices for what ties a machine's path to the others beyond its jobs: start-up inequalities, and
//! resources.
//!
//! A path may repeat jobs, so it can stay in one family and avoid the set-ups that every schedule
//! pays for. The start-up inequalities of lot sizing (Pochet and Wolsey) forbid that: within a window
//! of time, a machine starts a job no more often than it has batches of that job's group there. A
//! resource is priced as machine time is in §5.2.
//!
//! There are thousands of these prices, too many for subgradients. So L-BFGS climbs a smooth and
//! coarse [`guide`] to the relaxation, while its temperature falls and the inequalities that its flow
//! breaks are added. Only [`exact`] proves anything.

mod exact;
mod groups;
mod guide;
mod model;
mod network;
mod prices;
mod rents;

use std::{sync::Arc, time::Duration};

use pmbound_dual::{
    ascent::{Lbfgs, Region},
    integer::SCALE,
};
use pmbound_model::{Budget, Proof, RunPrices, div_ceil};

use self::{
    guide::Guide,
    model::Model,
    network::Network,
    prices::{Exact, Layout},
    rents::Rents,
};
use crate::{RunGraph, table::Table};

/// The first temperature, as a share of what a typical job pays for a delay of its length, and the
/// first cell, as a share of that length. Both are halved from level to level.
const FIRST_TEMPERATURE: f64 = 0.25;
const FIRST_CELL: f64 = 0.8;
/// The levels before the first proof, which would prove less than the job prices do, and all levels.
const UNPROVED_LEVELS: u32 = 4;
const LEVELS: u32 = 10;
/// A level has so many rounds. Each lays the guides out anew, and climbs for so many evaluations.
const ROUNDS: u32 = 6;
const EVALUATIONS: u64 = 18;
/// The fewest evaluations in a turn, one of which is spent on taking up the ascent again.
const SHORTEST_TURN: u64 = 5;
/// How far a price may move in a round, in temperatures: at first, and at most. Further away, the
/// guides lack arcs that have become good. A job's price moves in proportion to its length.
const REACH: (f64, f64) = (4.0, 16.0);
/// If less than the first share of a round's gain is still there once the guides are laid out anew,
/// the reach is halved. If more than the second is, it grows by half.
const TRUST: (f64, f64) = (0.3, 0.7);
/// Below this share of what a cell's delay costs, the temperature errs far less than the grid does.
const COLDEST: f64 = 0.08;
/// The first step of a price for each unit of its slope, in temperatures.
const STEP: f64 = 0.3;
/// A cut's steps and reach are only this share, since all cuts of a group pull on the same batches.
const CUT_SHARE: f64 = 0.4;
/// Laying out all guides may take this part of the allowed work, and a proof the second part.
const LAYOUTS_A_RUN: u64 = 25;
const PROOFS_A_RUN: u64 = 16;
/// The most work that is planned for, in microseconds, and the most arcs of one whole network.
const MOST_PLANNED: u64 = 60_000_000;
const MAX_ARCS: usize = 12_000_000;
/// About the nanoseconds for an arc that is laid out, one that is evaluated, and a run in integers.
const LAYOUT_NANOS: u64 = 20;
const ARC_NANOS: u64 = 14;
const EXACT_NANOS: u64 = 12;

enum Phase {
    /// The next class to lay out, and the value so far.
    LayOut(usize, f64),
    /// The evaluations that the round has left.
    Climb(u64),
    /// The prices, the next class, and the value so far.
    Prove(Box<Exact>, usize, i128),
    Done,
}

/// The ascent of job prices together with those of start-up inequalities and resources. It can be
/// stopped and taken up again.
pub struct SideAscent {
    model: Model,
    layout: Layout,
    guides: Vec<Guide>,
    scratch: Network,
    point: Vec<f64>,
    /// The point at which the guides were laid out, and how far from it they are trusted.
    centre: Vec<f64>,
    reach: f64,
    lbfgs: Lbfgs,
    phase: Phase,
    level: u32,
    rounds: u32,
    /// The value at the centre, and what the round has gained on it.
    gain: Option<(f64, f64)>,
    /// In nanoseconds.
    allowed: u64,
    spent: u64,
    /// Whether the proof that the time limit calls for has been begun.
    is_winding_up: bool,
    /// The bound, net of the graph's constant, with the prices that prove it.
    best: Option<(i64, RunPrices)>,
}

impl SideAscent {
    /// Returns whether the side prices are likely to prove more than the job prices can: if there are
    /// resources or costs of set-ups, or if the machines are too few to keep to one group each.
    pub fn suits(graph: &RunGraph) -> bool {
        /// With fewer groups for each machine, the ban on repeating a job cuts off more.
        const GROUPS_A_MACHINE: usize = 2;
        /// With fewer in all, the job prices reach their finest grid and the tree does better.
        const LEAST_GROUPS: usize = 8;
        let groups = groups::groups(graph).into_iter().max().map_or(0, |last| last + 1);
        (0..graph.costs.len()).any(|job| !graph.instance.needs(job).is_empty())
            || (groups > 0 && graph.setup_weight() > 0)
            || groups >= LEAST_GROUPS.max(GROUPS_A_MACHINE * graph.instance.machines())
    }

    /// Returns the ascent from these job prices, planned for about `allowed` microseconds.
    pub fn new(graph: Arc<RunGraph>, prices: &[f64], allowed: u64) -> Self {
        let (groups, rents) = (groups::groups(&graph), Rents::new(&graph));
        let mut point = prices.to_vec();
        point.resize(prices.len() + rents.count(), 0.0);
        let (guides, cuts) = graph.classes.iter().map(|_| Default::default()).unzip();
        let mut ascent = Self {
            model: Model { groups, rents, unit: i64::MAX, temperature: 1.0, graph },
            layout: Layout { cuts },
            guides,
            scratch: Network::default(),
            centre: Vec::new(),
            point,
            reach: REACH.0,
            lbfgs: Lbfgs::default(),
            phase: Phase::Done,
            level: 0,
            rounds: 0,
            gain: None,
            allowed: 1000 * allowed.min(MOST_PLANNED),
            spent: 0,
            is_winding_up: false,
            best: None,
        };
        ascent.begin_level();
        ascent
    }

    /// The bound so far with its proof, once there is one.
    pub fn proof(&self) -> Option<(Proof, i64)> {
        self.best.as_ref().map(|best| (Proof::Runs(best.1.clone()), self.bound()))
    }

    /// The bound so far: no schedule costs less than this.
    pub fn bound(&self) -> i64 {
        self.best.as_ref().map_or(0, |best| self.model.graph.constant + best.0)
    }

    /// Whether it has yet to make its first proof.
    pub fn is_new(&self) -> bool {
        self.level <= UNPROVED_LEVELS && !self.is_done()
    }

    /// Whether there is no more to gain.
    pub fn is_done(&self) -> bool {
        matches!(self.phase, Phase::Done)
    }

    /// The work so far, in about microseconds.
    pub fn work(&self) -> u64 {
        self.spent / 1000
    }

    /// Does one piece of work, of about `work` microseconds where it can choose. Of the budget,
    /// only time and cancellation count.
    pub fn advance(&mut self, work: u64, budget: &Budget) {
        // A proof is what counts, so the last moments before a time limit go to one.
        let reserve = Duration::from_nanos(2 * self.allowed / PROOFS_A_RUN);
        let is_late = budget.remaining().is_some_and(|left| left < reserve) && self.level > 0;
        if is_late
            && matches!(self.phase, Phase::LayOut(..) | Phase::Climb(..))
            && !self.is_winding_up
        {
            self.is_winding_up = true;
            self.begin_proof();
        }
        match std::mem::replace(&mut self.phase, Phase::Done) {
            Phase::LayOut(class, value) => self.lay_out(class, value),
            Phase::Climb(left) => self.climb(left, work, budget),
            Phase::Prove(exact, class, value) => self.prove(exact, class, value, budget),
            Phase::Done => {}
        }
    }

    /// The least unit, from `least` on by doubling, at which one pass over all runs takes at most
    /// `nanos`, given the nanoseconds for one.
    fn affordable_unit(&self, least: i64, nanos: u64, each: u64) -> i64 {
        let sizes: Vec<_> = (0..self.guides.len())
            .map(|class| guide::extent(&self.model, class, &self.point))
            .collect();
        let (all, most) =
            (sizes.iter().sum::<f64>(), sizes.iter().fold(0.0_f64, |most, &own| most.max(own)));
        let needed = (all * each as f64 / nanos as f64).max(most / MAX_ARCS as f64);
        least.max(needed.ceil() as i64)
    }

    fn begin_level(&mut self) {
        let (sizes, halving) = (&self.model.graph.sizes, 0.5_f64.powi(self.level as i32));
        let (length, weight) = (sizes.mean_length, sizes.weight);
        self.model.temperature = FIRST_TEMPERATURE * halving * weight * length;
        let wished = ((FIRST_CELL * halving * length) as i64).max(1);
        let unit = self.affordable_unit(wished, self.allowed / LAYOUTS_A_RUN, LAYOUT_NANOS);
        self.model.temperature =
            self.model.temperature.max(if unit > 1 { COLDEST * weight * unit as f64 } else { 0.0 });
        (self.model.unit, self.rounds, self.gain) = (unit, 0, None);
        self.lbfgs.clear();
        let is_useful = self.level < LEVELS && (unit as f64) <= length;
        self.phase = if is_useful { Phase::LayOut(0, 0.0) } else { Phase::Done };
    }

    fn lay_out(&mut self, class: usize, value: f64) {
        let (model, rent_sums) = (&self.model, self.model.rent_sums(&self.point));
        let prices = self.layout.prices(model, class, &self.point, &rent_sums);
        let Some((own, looked)) =
            self.guides[class].lay_out(model, class, &prices, &mut self.scratch, 4 * MAX_ARCS)
        else {
            return;
        };
        self.spent += LAYOUT_NANOS * looked as u64;
        let value = value + model.machines(class) * own;
        if class + 1 < self.guides.len() {
            self.phase = Phase::LayOut(class + 1, value);
            return;
        }
        let value = value + model.constant(&self.point);
        if let Some((before, gained)) = self.gain.replace((value, 0.0)) {
            let real = (value - before) / gained;
            self.reach = (self.reach
                * if real > TRUST.1 {
                    1.5
                } else if real < TRUST.0 {
                    0.5
                } else {
                    1.0
                })
            .min(REACH.1);
        }
        self.layout.evaluate(model, &mut self.guides, &self.point, &mut self.point.clone());
        if !model.groups.is_empty() {
            let origins = self.layout.separate(model, &self.guides, &self.point);
            self.point =
                origins.iter().map(|origin| origin.map_or(0.0, |at| self.point[at])).collect();
            self.lbfgs.remap(&origins);
        }
        self.centre.clone_from(&self.point);
        self.phase = Phase::Climb(EVALUATIONS);
    }

    fn climb(&mut self, left: u64, work: u64, budget: &Budget) {
        let Self { model, layout, guides, point, centre, lbfgs, .. } = self;
        let each =
            ARC_NANOS * (guides.iter().map(Guide::size).sum::<usize>() + 4 * point.len()) as u64;
        let (count, mut done) =
            ((work.saturating_mul(1000) / each).max(SHORTEST_TURN).min(left) + 1, 0);
        let (reach, shared) = (self.reach * model.temperature, model.shared());
        let sizes = &model.graph.sizes;
        let reach_of = |index: usize| match sizes.lengths.get(index) {
            Some(length) => reach * length / sizes.mean_length,
            None => {
                if index < shared {
                    reach
                } else {
                    CUT_SHARE * reach
                }
            }
        };
        let low: Vec<_> = centre
            .iter()
            .enumerate()
            .map(|(index, own)| (own - reach_of(index)).max(0.0))
            .collect();
        let mut high: Vec<_> =
            centre.iter().enumerate().map(|(index, own)| own + reach_of(index)).collect();
        (0..model.jobs())
            .for_each(|job| high[job] = model.graph.capped(job, 1, high[job]).max(low[job]));
        let precondition = |slopes: &mut [f64], _: &[f64]| {
            slopes.iter_mut().for_each(|slope| *slope *= STEP * model.temperature);
            slopes[shared..].iter_mut().for_each(|slope| *slope *= CUT_SHARE);
        };
        let values = lbfgs.ascend(
            point,
            &Region { low: &low, high: &high, precondition: &precondition },
            |point, gradient| {
                (done < count && budget.interrupted().is_none()).then_some(())?;
                done += 1;
                Some(layout.evaluate(model, guides, point, gradient))
            },
        );
        self.spent += done * each;
        self.gain = self
            .gain
            .map(|gain| (gain.0, gain.1 + values.map_or(0.0, |(first, last)| last - first)));
        if left >= count || budget.interrupted().is_some() {
            self.phase = Phase::Climb(left - done.saturating_sub(1).min(left - 1));
        } else if self.rounds + 1 < ROUNDS {
            (self.rounds, self.phase) = (self.rounds + 1, Phase::LayOut(0, 0.0));
        } else if self.level < UNPROVED_LEVELS {
            self.level += 1;
            self.begin_level();
        } else {
            self.begin_proof();
        }
    }

    fn begin_proof(&mut self) {
        let unit = self.affordable_unit(1, self.allowed / PROOFS_A_RUN, EXACT_NANOS / 2);
        let exact = self.layout.exact(&self.model, &self.point, unit);
        self.phase = exact
            .constant(&self.model)
            .map_or(Phase::Done, |value| Phase::Prove(Box::new(exact), 0, value));
    }

    fn prove(&mut self, exact: Box<Exact>, class: usize, value: i128, budget: &Budget) {
        let (graph, mut table) = (&*self.model.graph, Table::default());
        if table.lay_out(graph, class, exact.unit, &exact.jobs, 0.0).is_none() {
            return;
        }
        let groups = if exact.side.cuts.is_empty() { &[][..] } else { &self.model.groups };
        let Some((path, looked)) = exact::cheapest_path(graph, &table, &exact.side, groups, budget)
        else {
            self.phase = Phase::Prove(exact, class, value);
            return;
        };
        self.spent += EXACT_NANOS * looked;
        let value =
            value.saturating_add(path.saturating_mul(graph.classes[class].machines.len() as i128));
        if class + 1 < self.guides.len() {
            self.phase = Phase::Prove(exact, class + 1, value);
            return;
        }
        let bound =
            div_ceil(value.max(0), SCALE).min((i64::MAX - 1 - graph.constant).into()) as i64;
        if self.best.as_ref().is_none_or(|best| bound > best.0) {
            self.best = Some((bound, exact.into_prices(&self.model)));
        }
        self.level += 1;
        self.begin_level();
    }
}
