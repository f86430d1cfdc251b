//! The sets of `quick`. To add one, add a line to [`SETS`].
//!
//! An instance that no run proves takes about four times its set's limit and another second.

use pmbound::{
    Objective::{
        Completion, LateJobs, Makespan, MaxTardiness, Tardiness, WeightedCompletion as WC,
        WeightedFlowTime, WeightedLateJobs, WeightedTardiness as WT,
    },
    Scheme::{self, Backlog, Cluster, Moulding, Plant, Presses, Products, Shop},
};

use crate::{
    extremes::Extreme::{Calendar, Deadlines, Frozen, Ready, Unlike, Walls},
    source::Source::{self, Drawn, Edge, Finer, LogNormal, Published},
};

pub struct Set {
    pub name: &'static str,
    /// The limit of `solve`. Sets that are there for their proofs get longer.
    pub seconds: u64,
    pub sources: &'static [Source],
}

const fn set(name: &'static str, seconds: u64, sources: &'static [Source]) -> Set {
    Set { name, seconds, sources }
}

const fn hariri(spread: f64) -> Scheme {
    Scheme::HaririPotts { spread }
}

const fn chu(alpha: f64, beta: f64) -> Scheme {
    Scheme::Chu { alpha, beta }
}

#[rustfmt::skip]
pub const SETS: &[Set] = &[
    set("hariri-potts", 1, &[Drawn(hariri(0.2), WC, 50, 2), Drawn(hariri(0.6), WC, 100, 5), Drawn(hariri(1.5), Completion, 100, 10)]),
    set("chu", 1, &[Drawn(chu(0.0, 0.25), WT, 100, 3), Drawn(chu(0.5, 0.05), Tardiness, 50, 2), Drawn(chu(1.0, 0.05), WT, 100, 10)]),
    set("chu-large", 1, &[Drawn(chu(0.5, 0.5), WT, 10_000, 10), Drawn(chu(0.5, 0.25), WT, 100_000, 3)]),
    set("small", 1, &[Drawn(Shop, WT, 20, 2), Drawn(Backlog, WT, 20, 4), Finer(Cluster, WC, 20, 1), Finer(Products, WT, 16, 3)]),
    set("shop", 1, &[Drawn(Shop, WT, 100, 5), Drawn(Shop, WC, 1000, 20), Drawn(Shop, WT, 10_000, 3)]),
    set("backlog", 1, &[Drawn(Backlog, WT, 100, 1), Drawn(Backlog, WT, 1000, 10)]),
    set("products", 1, &[Drawn(Products, WT, 100, 5), Finer(Products, WT, 1000, 3), Drawn(Products, WT, 10_000, 50)]),
    set("cluster", 1, &[Drawn(Cluster, WT, 300, 3), Drawn(Cluster, WT, 3000, 10)]),
    set("objectives", 1, &[Drawn(Shop, WeightedLateJobs, 100, 3), Drawn(Products, LateJobs, 300, 5), Drawn(Cluster, WeightedFlowTime, 100, 2)]),
    set("plant-small", 1, &[Drawn(Plant, WT, 20, 2), Drawn(Plant, WC, 20, 4), Drawn(Plant, WT, 30, 2)]),
    set("plant", 1, &[Drawn(Plant, WT, 100, 3), Drawn(Plant, WT, 300, 4), Drawn(Plant, WT, 1000, 10)]),
    set("presses", 1, &[Drawn(Presses, WT, 300, 10), Drawn(Presses, WT, 1000, 25)]),
    set("moulding", 1, &[Drawn(Moulding, WT, 60, 4), Drawn(Moulding, WT, 300, 10)]),
    set("makespan", 1, &[LogNormal(2000, 16), Drawn(Shop, Makespan, 100, 5), Drawn(Plant, MaxTardiness, 100, 3)]),
    set("stops", 1, &[Edge(Calendar, 500, 10), Edge(Walls, 200, 5)]),
    set("unlike", 1, &[Edge(Unlike, 500, 20), Edge(Ready, 300, 10)]),
    set("planted", 1, &[Edge(Deadlines, 40, 4), Edge(Deadlines, 200, 5), Edge(Frozen, 1000, 10)]),
    set("orlib-single", 1, &[Published("orlib-single", 40, 1), Published("orlib-single", 100, 3)]),
    set("orlib-parallel", 2, &[Published("orlib-parallel", 40, 1), Published("orlib-parallel", 100, 3)]),
    set("tanaka-wt", 2, &[Published("tanaka-wt", 150, 2), Published("tanaka-wt", 250, 1)]),
    set("tanaka-araki", 1, &[Published("tanaka-araki", 20, 3)]),
    set("kramer", 1, &[Published("kramer", 50, 1), Published("kramer", 100, 3)]),
    set("kramer-large", 1, &[Published("kramer-large", 150, 1), Published("kramer-large", 200, 1)]),
    set("geiger", 1, &[Published("geiger", 100, 2), Published("geiger", 1000, 1)]),
    set("unrelated-wc", 1, &[Published("unrelated-wc", 40, 1), Published("unrelated-wc", 100, 2)]),
    set("common-due-date", 1, &[Published("common-due-date", 50, 2), Published("common-due-date", 200, 1)]),
    set("capacity-tardiness", 1, &[Published("capacity-tardiness", 120, 1), Published("capacity-tardiness", 500, 1)]),
    set("setups", 1, &[Published("setups", 60, 3)]),
    set("makespan-identical", 1, &[Published("makespan-identical", 125, 2), Published("makespan-identical", 600, 1)]),
    set("makespan-unrelated", 1, &[Published("makespan-unrelated", 200, 2), Published("makespan-unrelated", 1000, 1)]),
    set("makespan-setups", 1, &[Published("makespan-setups", 12, 1), Published("makespan-setups", 50, 1)]),
    set("task-graphs", 1, &[Published("task-graphs", 50, 1), Published("task-graphs", 100, 1)]),
];
