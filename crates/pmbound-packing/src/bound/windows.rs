//! Finds jobs that need more time than lies between their first release and their last deadline.
//!
//! Each job is priced at its least weighted length, so a machine earns at most its weight for each
//! unit of working time. A sweep over the deadlines, with a tree over the releases, finds the most
//! overloaded window in O(n log n). This is overload checking with Vilím's Θ-tree, on a clock that
//! counts the machines' weighted working time.

use pmbound_model::{Feature, Instance, Objective};

use crate::{Meter, machines::Machines, meter::last_passing};

/// Where the releases or the deadlines, times the classes of machines, would be more than this,
/// neighbouring dates are merged.
const MAX_LOOKUPS: usize = 2_000_000;
/// It stands for a part of the tree that has no job yet.
const EMPTY: i128 = i128::MIN / 2;

/// A job with a deadline, and the time in which it must run.
#[derive(Clone, Copy)]
struct Window {
    job: usize,
    release: i64,
    deadline: i64,
}

/// Prices that refute a limit.
pub(super) struct Overload {
    pub prices: Vec<i128>,
    /// The jobs would still not fit if their last deadline were this much later.
    pub margin: i64,
}

/// The windows that a limit leaves, in the order of their deadlines.
fn windows(instance: &Instance, objective: Objective, limit: i64) -> Vec<Window> {
    let limited = instance
        .has_feature(objective, Feature::Precedences)
        .then(|| instance.limited_to(objective, limit).ok())
        .flatten()
        .map(|limited| limited.tightened());
    let seen = limited.as_ref().unwrap_or(instance);
    let window = |job: usize| {
        let cost = instance.job_cost(objective, job);
        let latest = (cost.tardiness > 0).then(|| cost.due + limit);
        let deadline = seen.job_rules(job).deadline.into_iter().chain(latest).min()?;
        Some(Window { job, release: seen.jobs()[job].release(), deadline })
    };
    let mut windows: Vec<_> = (0..instance.jobs().len()).filter_map(window).collect();
    windows.sort_unstable_by_key(|window| window.deadline);
    windows
}

/// Returns the most overloaded window under the limit, if there is one. `prices` are the jobs' least
/// weighted lengths.
pub(super) fn overload(
    machines: &Machines,
    (objective, limit): (Objective, i64),
    (weights, prices): (&[i64], &[i128]),
    meter: &mut Meter<'_>,
) -> Option<Overload> {
    let windows = windows(&machines.instance, objective, limit);
    let linked = machines.instance.has_feature(objective, Feature::Precedences);
    meter.add(
        30 * machines.jobs()
            + if linked { 200 * machines.jobs() + 3 * machines.scan_nanos() } else { 0 },
    );
    if meter.is_interrupted() {
        return None;
    }
    let classes = machines.classes.len();
    let stride = (windows.len() * classes).div_ceil(MAX_LOOKUPS).max(1);
    let clock = |time| machines.weighted_work_by(weights, time);
    let mut releases: Vec<_> = windows.iter().map(|window| window.release).collect();
    releases.sort_unstable();
    releases = releases.into_iter().step_by(stride).collect();
    releases.dedup();
    let opening: Vec<_> = releases.iter().map(|&release| clock(release)).collect();
    let mut tree = Envelopes::new(releases.len());
    meter.add(10 * releases.len() * classes);

    // The most overloaded window so far: by how much, its first leaf, and its jobs by deadline.
    let (mut worst, mut unchecked) = (None::<(i128, usize, usize)>, 0);
    for (index, window) in windows.iter().enumerate() {
        let leaf = releases.partition_point(|&release| release <= window.release) - 1;
        tree.add(leaf, opening[leaf], prices[window.job]);
        meter.add(10 + 12 * tree.leaves.ilog2() as usize);
        unchecked += 1;
        let next = windows.get(index + 1);
        if next.is_some_and(|next| next.deadline == window.deadline || unchecked < stride) {
            continue;
        }
        let excess = tree.nodes[1].envelope - clock(window.deadline);
        if excess > worst.map_or(0, |worst| worst.0) {
            worst = Some((excess, tree.critical_leaf(), index + 1));
        }
        unchecked = 0;
        meter.add(10 * classes);
        if meter.is_interrupted() {
            return None;
        }
    }

    let (excess, leaf, count) = worst?;
    let mut chosen = vec![0; prices.len()];
    for window in windows[..count].iter().filter(|window| window.release >= releases[leaf]) {
        chosen[window.job] = prices[window.job];
    }
    let deadline = windows[count - 1].deadline;
    let needed = clock(deadline) + excess;
    let last_short = last_passing(deadline, i64::MAX / 2, |time| clock(time) < needed);
    Some(Overload { prices: chosen, margin: last_short - deadline })
}

#[derive(Clone, Copy)]
struct Node {
    /// The prices of the jobs below this node.
    sum: i128,
    /// The most, over its leaves, of the clock at the leaf's release plus the prices from there on.
    envelope: i128,
}

/// A complete binary tree with a leaf for each release, whose root is node 1.
struct Envelopes {
    nodes: Vec<Node>,
    leaves: usize,
}

impl Envelopes {
    fn new(leaves: usize) -> Self {
        let leaves = leaves.next_power_of_two();
        Self { nodes: vec![Node { sum: 0, envelope: EMPTY }; 2 * leaves], leaves }
    }

    fn add(&mut self, leaf: usize, opening: i128, price: i128) {
        let mut node = self.leaves + leaf;
        let sum = self.nodes[node].sum + price;
        self.nodes[node] = Node { sum, envelope: opening + sum };
        while node > 1 {
            node /= 2;
            let (left, right) = (self.nodes[2 * node], self.nodes[2 * node + 1]);
            let envelope = right.envelope.max(left.envelope + right.sum);
            self.nodes[node] = Node { sum: left.sum + right.sum, envelope };
        }
    }

    /// The leaf that gives the root its envelope.
    fn critical_leaf(&self) -> usize {
        let mut node = 1;
        while node < self.leaves {
            let is_right = self.nodes[2 * node + 1].envelope == self.nodes[node].envelope;
            node = 2 * node + usize::from(is_right);
        }
        node - self.leaves
    }
}
