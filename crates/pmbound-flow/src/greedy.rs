//! The starting basis: job after job, by falling w/p, takes the cheapest room that is left.
//!
//! Of the intervals in which it is on time it takes the latest, which leaves the most to the
//! others.

use std::{cmp::Reverse, ops::Range};

use pmbound_model::Job;

use crate::{
    Network,
    basis::{Basis, Full, UNLIMITED},
    rates::Fine,
    tree::{Room, Tree},
};

/// Every job fits: it is kept from an interval only while the others fill all its machines, which
/// is the argument that gives the horizon. A job or an interval that is used up becomes the child
/// of the node that used it up, so the arcs that are neither empty nor full form a tree.
pub(crate) fn greedy(network: &Network) -> Basis {
    let (intervals, jobs) = (network.intervals(), &network.jobs);
    let root = intervals + jobs.len();
    let key = |(index, job): (usize, &Job)| {
        (Reverse(Fine::new(job)), job.due(), job.release(), job.processing(), index)
    };
    let mut order: Vec<_> = jobs.iter().enumerate().map(key).collect();
    order.sort_unstable();
    let mut full = Full::none(network);
    let mut left = network.capacities.clone();
    let mut arcs = Vec::with_capacity(root);
    for (.., job) in order {
        let (node, mut work) = (intervals + job, jobs[job].processing());
        let mut own = (node, root, Room { up: UNLIMITED, down: 0 });
        let Range { start, end } = network.intervals_of(job);
        let anchor = network.rows[job].anchor;
        let late = start + network.dates[start..end].partition_point(|&date| date <= anchor);
        for k in (start..late).rev().chain(late..end) {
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
