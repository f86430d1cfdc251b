//! What the prices prove on one class, in integers. It is the recursion of `paths.rs`, with rent
//! for resources, and with the batches that earn the start-up inequalities.

use pmbound_dual::{Label, NO_JOB};
use pmbound_model::{Budget, SidePrices, TimePrices};

use crate::{
    RunGraph,
    table::{Table, Window},
};

/// The cells between two looks at the clock.
const CELLS_A_LOOK: usize = 64;

/// A job's runs, with the prices of its windows that hold the cell at hand.
struct Open<'a> {
    window: Window<i128>,
    charge: i128,
    /// Ascending: the cells at which that sum changes, and by how much.
    changes: Vec<(i64, i128)>,
    /// For each resource that it holds, the amount and the [`rent_sums`].
    rents: Vec<(i128, &'a [(i128, i128)])>,
}

/// For each cell, the price of all time before its last start, and before its own time as an end.
fn rent_sums(graph: &RunGraph, table: &Table<i128>, prices: &TimePrices) -> Vec<(i128, i128)> {
    let (dates, mut sums) = (prices.dates(), vec![0]);
    prices.steps().for_each(|(from, to, rate)| {
        sums.push(sums[sums.len() - 1] + rate * i128::from(to - from))
    });
    let before = |time: i64| {
        let step = dates.partition_point(|&date| date <= time).checked_sub(1);
        step.map_or(0, |step| {
            sums[step]
                + prices.prices().get(step).map_or(0, |rate| rate * i128::from(time - dates[step]))
        })
    };
    let last_start =
        |cell: i64| graph.calendar(table.class).start_after_work((cell + 1) * table.unit - 1);
    table
        .cells
        .iter()
        .zip(table.base..)
        .map(|(own, cell)| (before(last_start(cell)), before(own.end)))
        .collect()
}

/// Returns the cheapest path of a table that is laid out and the runs and changes looked at, or `None`
/// if the budget is interrupted.
/// `groups` has the group of each of the graph's families, or is empty.
pub(super) fn cheapest_path(
    graph: &RunGraph,
    table: &Table<i128>,
    side: &SidePrices,
    groups: &[usize],
    budget: &Budget,
) -> Option<(i128, u64)> {
    let (class, count, cells) = (table.class, table.columns, table.count);
    let group = |family| {
        groups.get(graph.families.partition_point(|own| own < family)).copied().unwrap_or(0)
    };
    let group_of: Vec<_> = graph.columns[class].families.iter().map(group).collect();
    let held = |resource| {
        table
            .windows
            .iter()
            .flat_map(|own| graph.instance.needs(own.job as usize))
            .any(|need| need.resource == resource)
    };
    let rents: Vec<_> = side
        .resources
        .iter()
        .filter(|own| held(own.0))
        .map(|own| (own.0, rent_sums(graph, table, &own.1)))
        .collect();

    let (mut changes, mut events) = (vec![Vec::new(); graph.costs.len()], Vec::new());
    // By group, the prices of the windows that have opened and closed by the cell at hand.
    let mut passed = vec![[0; 2]; side.groups.len().max(groups.len()).max(1)];
    for cut in side.cuts.iter().filter(|cut| cut.machine == graph.classes[class].machines[0]) {
        changes[cut.job].extend([(cut.cells.0, cut.price), (cut.cells.1, -cut.price)]);
        events.extend([
            (cut.cells.0, cut.group, 0, cut.price),
            (cut.cells.1, cut.group, 1, cut.price),
        ]);
        passed[cut.group].iter_mut().for_each(|sum| *sum += cut.price);
    }
    events.sort_unstable();
    let open = |&window: &Window<i128>| {
        let mut changes = std::mem::take(&mut changes[window.job as usize]);
        changes.sort_unstable();
        let rent = |need: &pmbound_model::Need| {
            rents
                .iter()
                .find(|own| own.0 == need.resource)
                .map(|own| (need.amount.into(), &own.1[..]))
        };
        Open {
            window,
            charge: 0,
            changes,
            rents: graph.instance.needs(window.job as usize).iter().filter_map(rent).collect(),
        }
    };
    let mut waiting: Vec<_> = table.windows.iter().map(open).collect();
    waiting.sort_unstable_by_key(|own| own.window.last);
    // For each column, those of its own group, and the others with the quickest change first.
    let split = |before: usize| {
        let (kin, mut others): (Vec<_>, Vec<_>) =
            (0..count).partition(|&column| group_of[column] == group_of[before]);
        others.sort_by_key(|&column| table.gaps[before * count + column].time);
        (kin, others)
    };
    let nexts: Vec<_> = (0..count).map(split).collect();

    let (mut starts, mut stays) =
        (vec![Label::idle(0); cells * count], vec![Label::idle(0); cells * count]);
    let (mut enters, mut leaves, mut best_entry) =
        (vec![0; cells * count], vec![0; cells * count], vec![0; cells]);
    let (mut open, mut looked) = (Vec::<Open>::new(), 0);
    for cell in (0..cells - 1).rev() {
        (cell % CELLS_A_LOOK != 0 || budget.interrupted().is_none()).then_some(())?;
        let (here, number) = (cell * count, table.base + cell as i64);
        while let Some((_, group, end, price)) = events.pop_if(|event| event.0 > number) {
            passed[group][end] -= price;
        }
        open.extend(std::iter::from_fn(|| waiting.pop_if(|own| own.window.last >= cell)));
        open.retain(|own| own.window.first <= cell);
        looked += open.len() + 6 * count;
        starts.copy_within(here + count..here + 2 * count, here);
        for Open { window, charge, changes, rents } in &mut open {
            while let Some(change) = changes.pop_if(|change| change.0 > number) {
                *charge -= change.1;
            }
            let rent = |(amount, sums): &(i128, &[(i128, i128)])| {
                amount * (sums[cell + window.span].1 - sums[cell].0).max(0)
            };
            let net = table.net(window, cell).map(|net| net + rents.iter().map(rent).sum::<i128>());
            if let Some(net) = net.filter(|&net| net < 0) {
                let end = (cell + window.span) * count + window.column;
                let then = stays[end]
                    .after(window.job)
                    .min(leaves[end] - passed[group_of[window.column]][0]);
                starts[here + window.column].offer(net + *charge + then, window.job);
            }
        }
        for (slot, &group) in (here..).zip(&group_of) {
            enters[slot] = enters[slot + count].min(starts[slot].best + passed[group][1]);
        }
        best_entry[cell] = enters[here..here + count].iter().copied().fold(0, i128::min);
        let is_clear = graph.work_after(class, table.cells[cell].end, table.longest_gap)
            == number * table.unit + table.longest_gap;
        for (before, (kin, others)) in nexts.iter().enumerate() {
            let next = |column: usize| {
                let gap = table.gaps[before * count + column];
                if is_clear {
                    ((cell + gap.cells).min(cells - 1), gap.cost)
                } else {
                    table.next_cell(graph, before, cell, column)
                }
            };
            for &column in kin {
                let ((at, cost), stay) = (next(column), &mut stays[here + before]);
                let own = starts[at * count + column];
                let job = if column == before { own.job } else { NO_JOB };
                stay.merge(&Label {
                    best: own.best + cost,
                    other: own.after(job).max(own.best) + cost,
                    job,
                });
            }
            for &column in others {
                let ((at, cost), leave) = (next(column), &mut leaves[here + before]);
                // No later entry is cheaper than the best one here.
                if best_entry[at] >= *leave {
                    break;
                }
                looked += 1;
                *leave = (enters[at * count + column] + cost).min(*leave);
            }
        }
    }
    let first = |column: usize| {
        let (cell, cost) = table.first_cell(graph, column);
        enters[cell * count + column] + cost
    };
    Some(((0..count).map(first).fold(0, i128::min), looked as u64))
}
