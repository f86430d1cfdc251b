//! Groups of families, such as the colours of one mould, between which the set-ups are long.

use crate::RunGraph;

/// Two families are in one group if a change between them takes under this share of a typical one.
const NEAR: f64 = 0.4;

/// Returns the group of each of the graph's families. It is empty where start-up inequalities would
/// cut nothing off: if set-ups do not count, or if no group has two jobs.
pub(super) fn groups(graph: &RunGraph) -> Vec<usize> {
    let (families, instance) = (&graph.families, &graph.instance);
    if !graph.counts_setups() {
        return Vec::new();
    }
    let apart = |a: usize, b: usize| {
        instance.setup(families[a], families[b]) + instance.setup(families[b], families[a])
    };
    let pairs = || (0..families.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let mut times: Vec<_> = pairs().map(|(a, b)| apart(a, b)).filter(|&time| time > 0).collect();
    let middle = times.len() / 2;
    let typical =
        if times.is_empty() { return Vec::new() } else { *times.select_nth_unstable(middle).1 };

    // Each family joins the first group whose members are all near it, so that no chain of short
    // set-ups can merge everything.
    let mut members: Vec<Vec<usize>> = Vec::new();
    let join = |family: usize| {
        let is_near = |&other: &usize| (apart(family, other) as f64) < NEAR * typical as f64;
        let group = members.iter().position(|own| own.iter().all(is_near)).unwrap_or(members.len());
        members.resize(members.len().max(group + 1), Vec::new());
        members[group].push(family);
        group
    };
    let groups: Vec<_> = (0..families.len()).map(join).collect();
    let has_batches = members.len() > 1 && families.len() < graph.costs.len();
    if has_batches { groups } else { Vec::new() }
}
