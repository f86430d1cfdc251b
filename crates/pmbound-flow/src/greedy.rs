//! The starting basis: job after job, by falling w/p, takes the earliest room that is left.

use crate::{
    Network,
    basis::{Basis, Full, UNLIMITED},
    tree::{Room, Tree},
};

/// Every job fits: it is kept from an interval only while the others fill all its machines, which
/// is the argument that gives the horizon. A job or an interval that is used up becomes the child of
/// the node that used it up, so the arcs that are neither empty nor full form a tree.
pub(crate) fn greedy(network: &Network) -> Basis {
    let (intervals, jobs) = (network.intervals(), &network.jobs);
    let root = intervals + jobs.len();
    let mut order: Vec<_> = (0..jobs.len()).collect();
    order.sort_unstable_by_key(|&j| {
        let job = &jobs[j];
        (
            std::cmp::Reverse(network.fine[j]),
            job.due(),
            job.release(),
            job.processing(),
            job.weight(),
        )
    });
    let mut full = Full::none(network);
    let mut left = network.capacities.clone();
    let mut arcs = Vec::with_capacity(root);
    for job in order {
        let (node, mut work) = (intervals + job, jobs[job].processing());
        let mut own = (node, root, Room { up: UNLIMITED, down: 0 });
        for k in network.intervals_of(job) {
            if left[k] == 0 {
                continue;
            }
            let length = network.length(k);
            let units = work.min(length).min(left[k]);
            work -= units;
            left[k] -= units;
            if left[k] == 0 {
                full.intervals[k] = true;
                arcs.push((k, node, Room { up: units, down: length - units }));
            } else if units == length {
                full.set(job, k, true);
            } else {
                own = (node, k, Room { up: length - units, down: units });
                break;
            }
        }
        debug_assert_eq!(work, 0, "every job fits by the horizon");
        arcs.push(own);
    }
    for (k, &up) in left.iter().enumerate().filter(|(_, up)| **up > 0) {
        arcs.push((k, root, Room { up, down: network.capacities[k] - up }));
    }
    Basis { tree: Tree::new(&arcs), full }
}
