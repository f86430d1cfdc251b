//! One class of machines as a [`Network`], and the terms by which the prices reach its arcs.
//!
//! For each cell and family there are four nodes: the machine is *ready* for that family, *enters*
//! its group, *stays* in the group after a run, or *leaves* it. A run pays its job's term. A batch
//! pays for the windows that had closed when it was entered, and earns those that had opened at its
//! last start, so it earns each window that it meets.

use pmbound_model::Calendar;

use super::{
    model::{Cut, Model},
    network::{Arc, NEGLIGIBLE, NO_TERM, Network, SINK},
};
use crate::graph::Placement;

/// A run that costs this many temperatures more than its price is left out.
const MARGIN: f64 = 4.0;
/// An arc is kept for the evaluations if it carries this much of one machine.
const LEAST_FLOW: f64 = 1e-5;
/// The nodes and changes of a family in a cell take about as long to lay out as so many arcs of runs.
const FAMILY_ARCS: f64 = 20.0;

/// A blocking stop is looked for among so many stops after a start. Few jobs pause more often.
const NEAR_STOPS: usize = 16;

/// Working time without a stop in it, which spares most searches of a calendar as the cells go back.
#[derive(Clone, Copy, Default)]
struct Stretch {
    after: Option<i64>,
    /// Real time less working time.
    ahead: i64,
}

impl Stretch {
    /// The real end at a working time that is no later than that of the last call.
    #[inline]
    fn end(&mut self, calendar: &Calendar, work: i64) -> i64 {
        if self.after.is_none_or(|after| work <= after) {
            let end = calendar.end_after_work(work);
            let last_stop = calendar.stops_within(0, end).last();
            *self = Self {
                after: Some(last_stop.map_or(i64::MIN, |stop| calendar.work_by(stop.end))),
                ahead: end - work,
            };
        }
        work + self.ahead
    }
}

/// The runs of one job in consecutive cells, whose terms are consecutive too.
#[derive(Clone)]
struct Strip {
    job: usize,
    column: usize,
    first: usize,
    count: usize,
    term: usize,
    /// A job that is shorter than a cell runs so many times in it.
    times: f64,
    /// For a job that holds resources, where each run starts and ends among their steps.
    positions: Vec<(f32, f32)>,
}

/// The prices that the terms are made of.
pub(super) struct Prices<'a> {
    pub jobs: &'a [f64],
    pub rent_sums: &'a [f64],
    /// This class's cuts, by job, and their prices.
    pub cuts: &'a [Cut],
    pub of_cuts: &'a [f64],
}

/// The slopes of the value by those prices.
pub(super) struct Slopes<'a> {
    pub jobs: &'a mut [f64],
    pub rent_sums: &'a mut [f64],
    pub of_cuts: &'a mut [f64],
}

#[derive(Default)]
pub(super) struct Guide {
    network: Network,
    /// Ascending by job.
    strips: Vec<Strip>,
    /// Each column's group, counted among those that the class has.
    groups: Vec<usize>,
    /// Cell c stands for the working times around (`base` + c)·`unit`.
    base: i64,
    unit: i64,
    cells: usize,
    /// After the term that is 0: for each group and cell, minus the windows that have opened; then
    /// likewise those that have closed; then the strips.
    terms: Vec<f64>,
    /// By term, the flow that pays it. In a group's two rows it is summed up over the cells before.
    usage: Vec<f64>,
}

impl Guide {
    /// Builds the whole network at these prices in `scratch`, and keeps the part that carries flow.
    /// Returns its value and the arcs looked at, or `None` if it would have more than `most`.
    pub fn lay_out(
        &mut self,
        model: &Model,
        class: usize,
        prices: &Prices,
        scratch: &mut Network,
        most: usize,
    ) -> Option<(f64, usize)> {
        let (graph, unit) = (&*model.graph, model.unit);
        let columns = &graph.columns[class];
        let group = |family: &Option<usize>| model.group(*family);
        let mut known: Vec<_> = columns.families.iter().map(group).collect();
        known.sort_unstable();
        known.dedup();
        self.groups = columns
            .families
            .iter()
            .map(|family| known.partition_point(|&own| own < group(family)))
            .collect();

        let ranges = graph.classes[class]
            .placements
            .iter()
            .filter_map(|own| Some((own, starts_of(model, class, own, prices.jobs)?)));
        let nearest = |time: i64| (time + unit / 2) / unit;
        let ranges: Vec<_> =
            ranges.map(|(own, (first, last))| (own, (nearest(first), nearest(last)))).collect();
        (self.unit, self.base) = (unit, ranges.iter().map(|own| own.1.0).min().unwrap_or(0));
        self.cells = ranges.iter().map(|own| (own.1.1 - self.base) as usize + 1).max().unwrap_or(0);
        let runs: usize = ranges.iter().map(|own| (own.1.1 - own.1.0) as usize + 1).sum();
        let looked = self
            .cells
            .saturating_mul(columns.count() * FAMILY_ARCS as usize)
            .saturating_add(2 * runs);
        (looked <= most).then_some(())?;

        let mut term = 1 + 2 * known.len() * (self.cells + 1);
        self.strips.clear();
        for (own, (first, last)) in &ranges {
            let (job, count) = (own.job as usize, (last - first) as usize + 1);
            let position = |cell: i64| {
                let (calendar, start) = (graph.calendar(class), start_in(own, cell, unit));
                (
                    model.rents.position(calendar.start_after_work(start)),
                    model.rents.position(calendar.end_after_work(start + own.length)),
                )
            };
            let positions = (*first..=*last)
                .take_while(|_| !model.rents.holdings[job].is_empty())
                .map(position)
                .collect();
            let (column, times) =
                (graph.column(class, own.job), (unit as f64 / own.length as f64).max(1.0));
            self.strips.push(Strip {
                job,
                column,
                first: (first - self.base) as usize,
                count,
                term,
                times,
                positions,
            });
            term += count;
        }
        self.terms.resize(term, 0.0);
        self.fill_terms(model, prices);
        let placements: Vec<_> = ranges.into_iter().map(|own| own.0).collect();
        self.connect(model, class, &placements, scratch);
        pmbound_dual::vector::refill(&mut self.usage, self.terms.len(), 0.0);
        scratch.flow(&mut self.usage);
        self.network = scratch.thinned((LEAST_FLOW / model.machines(class)) as f32);
        self.trim();
        Some((scratch.value(), looked))
    }

    /// The first term of a group's row of windows that have opened, or else closed.
    fn row(&self, group: usize, closed: bool) -> usize {
        1 + (2 * group + usize::from(closed)) * (self.cells + 1)
    }

    fn rows_end(&self) -> usize {
        self.row(self.groups.iter().max().map_or(0, |last| last + 1), false)
    }

    /// The first cell whose time is at least `time`.
    fn cell_from(&self, time: i64) -> usize {
        ((time + self.unit - 1).div_euclid(self.unit) - self.base).clamp(0, self.cells as i64)
            as usize
    }

    /// Adds the nodes, from the last cell to the first. Each strip has its placement.
    fn connect(
        &self,
        model: &Model,
        class: usize,
        placements: &[&Placement],
        network: &mut Network,
    ) {
        let (graph, unit, count) = (&*model.graph, self.unit, self.groups.len());
        let (calendar, columns) = (graph.calendar(class), &graph.columns[class]);
        let [mut ready, mut enters, mut stays, mut leaves] =
            [(); 4].map(|()| vec![SINK; (self.cells + 2) * count]);
        // An arc to a working time, in one column of a layer of nodes. `lag` is in cells.
        let towards = |layer: &[u32],
                       cell: usize,
                       (whole, chance): (usize, f32),
                       column: usize,
                       cost: f64,
                       terms| {
            let at = (cell + whole).min(self.cells) * count + column;
            Arc {
                to: [layer[at], layer[if chance > 0.0 { at + count } else { at }]],
                chance,
                cost: cost as f32,
                terms,
            }
        };
        let lag =
            |time: i64| ((time.max(0) / unit) as usize, (time.max(0) % unit) as f32 / unit as f32);
        let gaps_after = |before| {
            (0..count)
                .filter_map(|column| Some((column, columns.gap(before, column)?)))
                .collect::<Vec<_>>()
        };
        let mut gaps: Vec<Vec<_>> = columns
            .families
            .iter()
            .map(|&before| {
                gaps_after(before)
                    .into_iter()
                    .map(|(column, gap)| (column, gap, lag(gap.time)))
                    .collect()
            })
            .collect();
        for (own, &group) in gaps.iter_mut().zip(&self.groups) {
            own.sort_by_key(|next| (self.groups[next.0] != group, next.1.time));
        }
        let mut best_entries = vec![0.0; self.cells + 1];
        let longest = gaps.iter().flatten().map(|own| own.1.time).max().unwrap_or(0);
        let mut by_column = vec![Vec::new(); count];
        for (strip, &own) in self.strips.iter().zip(placements) {
            by_column[strip.column].push((
                strip,
                own,
                lag(own.length.max(unit)),
                Stretch::default(),
            ));
        }
        let (stop, has_groups) =
            (towards(&ready, self.cells, (0, 0.0), 0, 0.0, [NO_TERM; 2]), !model.groups.is_empty());
        let (mut arcs, mut others) = (Vec::new(), Vec::new());
        network.clear();
        for cell in (0..self.cells).rev() {
            let (here, time) = (cell * count, (self.base + cell as i64) * unit);
            let later = calendar
                .stops_within(calendar.start_after_work(time), i64::MAX)
                .iter()
                .take(NEAR_STOPS);
            let block = later
                .filter(|stop| !stop.pause)
                .map(|stop| calendar.work_by(stop.start))
                .find(|&block| block - time > unit / 2);
            for (column, strips) in by_column.iter_mut().enumerate() {
                arcs.clear();
                arcs.push(towards(&ready, cell, (1, 0.0), column, 0.0, [NO_TERM; 2]));
                let opened = (self.row(self.groups[column], false) + cell) as u32;
                for (strip, own, length, stretch) in strips
                    .iter_mut()
                    .filter(|own| (own.0.first..own.0.first + own.0.count).contains(&cell))
                {
                    let start = start_in(own, self.base + cell as i64, unit);
                    if block.is_some_and(|block| start + own.length > block) {
                        continue;
                    }
                    let (length, end) = (*length, stretch.end(calendar, start + own.length));
                    let cost = strip.times
                        * (graph.cost(own.job, end) + graph.machine_cost(strip.job, class)) as f64;
                    let term = (strip.term + cell - strip.first) as u32;
                    arcs.push(towards(&stays, cell, length, column, cost, [term, NO_TERM]));
                    arcs.extend(
                        has_groups
                            .then(|| towards(&leaves, cell, length, column, cost, [term, opened])),
                    );
                }
                ready[here + column] = if arcs.len() == 1 {
                    arcs[0].to[0]
                } else {
                    network.add(&arcs, &self.terms, model.temperature)
                };
                let closed = (self.row(self.groups[column], true) + cell) as u32;
                enters[here + column] = match ready[here + column] {
                    node if node == SINK || !has_groups => node,
                    _ => network.add(
                        &[towards(&ready, cell, (0, 0.0), column, 0.0, [closed, NO_TERM])],
                        &self.terms,
                        model.temperature,
                    ),
                };
            }
            best_entries[cell] = enters[here..here + count]
                .iter()
                .map(|&node| network.value_of(node))
                .fold(0.0, f64::min);
            let end = calendar.end_after_work(time);
            let is_clear = graph.work_after(class, end, longest) == time + longest;
            for (before, gaps) in gaps.iter().enumerate() {
                arcs.clear();
                others.clear();
                others.push(stop);
                let mut least = 0.0_f64;
                for &(column, gap, clear) in gaps {
                    let lag = if is_clear {
                        clear
                    } else {
                        lag(graph.work_after(class, end, gap.time) - time)
                    };
                    if self.groups[column] == self.groups[before] {
                        arcs.push(towards(
                            &ready,
                            cell,
                            lag,
                            column,
                            gap.cost as f64,
                            [NO_TERM; 2],
                        ));
                        continue;
                    } else if best_entries[(cell + lag.0).min(self.cells)]
                        > least + NEGLIGIBLE * model.temperature
                    {
                        break;
                    }
                    others.push(towards(&enters, cell, lag, column, gap.cost as f64, [NO_TERM; 2]));
                    least = least.min(network.cost(&others[others.len() - 1], &self.terms));
                }
                arcs.extend(
                    (arcs.is_empty() || arcs.iter().all(|arc| arc.cost > 0.0)).then_some(stop),
                );
                stays[here + before] = match &arcs[..] {
                    [only] if only.chance == 0.0 && only.cost == 0.0 => only.to[0],
                    _ => network.add(&arcs, &self.terms, model.temperature),
                };
                leaves[here + before] = if has_groups {
                    network.add(&others, &self.terms, model.temperature)
                } else {
                    SINK
                };
            }
        }
        let machine = graph.classes[class].machines[0];
        let (from, family) =
            (graph.instance.ready_time(machine), graph.instance.machine_family(machine));
        let first = |(column, gap): (usize, crate::gaps::Gap)| {
            towards(
                &enters,
                0,
                lag(graph.work_after(class, from, gap.time) - self.base * unit),
                column,
                gap.cost as f64,
                [NO_TERM; 2],
            )
        };
        let arcs: Vec<_> = gaps_after(family).into_iter().map(first).chain([stop]).collect();
        network.add(&arcs, &self.terms, model.temperature);
    }

    /// Cuts each strip down to the runs that the network still has.
    fn trim(&mut self) {
        let mut numbers = vec![NO_TERM; self.terms.len()];
        self.network.arcs.iter().for_each(|arc| numbers[arc.terms[0] as usize] = arc.terms[0]);
        let mut term = self.rows_end();
        for strip in &mut self.strips {
            let own = &mut numbers[strip.term..][..strip.count];
            let first = own.iter().position(|&number| number != NO_TERM).unwrap_or(0);
            let end = own.iter().rposition(|&number| number != NO_TERM).map_or(0, |last| last + 1);
            own[first..end].iter_mut().zip(term as u32..).for_each(|(number, new)| *number = new);
            if !strip.positions.is_empty() {
                strip.positions = strip.positions[first..end].to_vec();
            }
            (strip.first, strip.count, strip.term) = (strip.first + first, end - first, term);
            term += strip.count;
        }
        self.network.arcs.iter_mut().for_each(|arc| arc.terms[0] = numbers[arc.terms[0] as usize]);
        self.terms.truncate(term);
        self.terms.shrink_to_fit();
        self.usage = Vec::new();
    }

    /// The strip of a cut's job, if the class has one, and the cut's cells.
    fn locate(&self, cut: &Cut) -> Option<(&Strip, usize, usize)> {
        let strip =
            &self.strips[self.strips.binary_search_by_key(&cut.job, |strip| strip.job).ok()?];
        Some((strip, self.cell_from(cut.window.0), self.cell_from(cut.window.1)))
    }

    fn fill_terms(&mut self, model: &Model, prices: &Prices) {
        let (mut terms, rows_end) = (std::mem::take(&mut self.terms), self.rows_end());
        terms[..rows_end].fill(0.0);
        for strip in &self.strips {
            let own = &mut terms[strip.term..][..strip.count];
            own.fill(-strip.times * prices.jobs[strip.job]);
            for &(resource, amount) in &model.rents.holdings[strip.job] {
                let before = |position| {
                    model
                        .rents
                        .around(resource, position)
                        .iter()
                        .map(|&(at, share)| share * prices.rent_sums[at])
                        .sum::<f64>()
                };
                for (term, &(start, end)) in own.iter_mut().zip(&strip.positions) {
                    *term += strip.times * amount * (before(end) - before(start));
                }
            }
        }
        for (cut, &price) in prices.cuts.iter().zip(prices.of_cuts).filter(|own| *own.1 > 0.0) {
            let Some((strip, from, to)) = self.locate(cut) else { continue };
            terms[strip.within(from, to)].iter_mut().for_each(|term| *term += strip.times * price);
            terms[self.row(self.groups[strip.column], false) + from] -= price;
            terms[self.row(self.groups[strip.column], true) + to] += price;
        }
        for row in terms[1..rows_end].chunks_mut(self.cells + 1) {
            (1..row.len()).for_each(|cell| row[cell] += row[cell - 1]);
        }
        self.terms = terms;
    }

    /// The arcs and terms that an evaluation goes through.
    pub fn size(&self) -> usize {
        self.network.arcs.len() + self.terms.len() / 4
    }

    /// Returns the value of all the class's `machines`, and adds its slopes.
    pub fn evaluate(
        &mut self,
        model: &Model,
        machines: f64,
        prices: &Prices,
        slopes: Slopes,
    ) -> f64 {
        self.fill_terms(model, prices);
        self.network.weigh(&self.terms, model.temperature);
        pmbound_dual::vector::refill(&mut self.usage, self.terms.len(), 0.0);
        self.network.flow(&mut self.usage);
        let rows_end = self.rows_end();
        for row in self.usage[1..rows_end].chunks_mut(self.cells + 1) {
            row.iter_mut().fold(0.0, |before, own| before + std::mem::replace(own, before));
        }
        for strip in &self.strips {
            let (own, times) = (&self.usage[strip.term..][..strip.count], machines * strip.times);
            slopes.jobs[strip.job] -= times * own.iter().sum::<f64>();
            for &(resource, amount) in &model.rents.holdings[strip.job] {
                for (flow, &(start, end)) in own.iter().zip(&strip.positions) {
                    for (position, sign) in [(end, times), (start, -times)] {
                        for (at, share) in model.rents.around(resource, position) {
                            slopes.rent_sums[at] += sign * amount * flow * share;
                        }
                    }
                }
            }
        }
        for (cut, slope) in prices.cuts.iter().zip(slopes.of_cuts) {
            *slope = self.locate(cut).map_or(0.0, |(strip, from, to)| {
                let (left, entered) = self.batches(strip);
                machines
                    * (strip.times * self.usage[strip.within(from, to)].iter().sum::<f64>()
                        - (entered[to] - left[from]))
            });
        }
        machines * self.network.value()
    }

    /// For a strip's group, the batches that were left before each cell, and those that were entered.
    fn batches(&self, strip: &Strip) -> (&[f64], &[f64]) {
        self.usage[self.row(self.groups[strip.column], false)..][..2 * (self.cells + 1)]
            .split_at(self.cells + 1)
    }

    /// For each job, the window in which the last evaluation's flow breaks its inequality the most,
    /// if that is by `least` or more.
    pub fn broken_cuts(&self, least: f64) -> Vec<Cut> {
        let time = |cell: usize| (self.base + cell as i64) * self.unit - self.unit / 2;
        let worst = |strip: &Strip| {
            let (left, entered) = self.batches(strip);
            let (mut runs, mut from, mut worst) = (0.0, (f64::INFINITY, 0), (least, None));
            for (cell, flow) in (strip.first..).zip(&self.usage[strip.term..][..strip.count]) {
                if runs - left[cell] < from.0 {
                    from = (runs - left[cell], cell);
                }
                runs += strip.times * flow;
                if runs - entered[cell + 1] - from.0 > worst.0 {
                    worst = (runs - entered[cell + 1] - from.0, Some((from.1, cell + 1)));
                }
            }
            worst.1.map(|(from, to)| Cut { job: strip.job, window: (time(from), time(to)) })
        };
        self.strips.iter().filter_map(worst).collect()
    }
}

impl Strip {
    /// The terms of its runs in the cells `from..to`.
    fn within(&self, from: usize, to: usize) -> std::ops::Range<usize> {
        let term = |cell: usize| self.term + cell.saturating_sub(self.first).min(self.count);
        term(from)..term(to)
    }
}

/// The start that stands for a cell: its own time, as far as the job's rules allow.
fn start_in(placement: &Placement, cell: i64, unit: i64) -> i64 {
    (cell * unit).clamp(placement.first, placement.last)
}

/// About the arcs that a class's whole network has at these job prices, times the length of a cell.
pub(super) fn extent(model: &Model, class: usize, prices: &[f64]) -> f64 {
    let (mut from, mut to, mut runs) = (i64::MAX, 0, 0.0);
    for (first, last) in model.graph.classes[class]
        .placements
        .iter()
        .filter_map(|own| starts_of(model, class, own, prices))
    {
        (from, to, runs) = (from.min(first), to.max(last), runs + (last - first + 1) as f64);
    }
    2.0 * runs + FAMILY_ARCS * model.graph.columns[class].count() as f64 * (to - from).max(0) as f64
}

/// The first and the last start at which a job costs little more than its price, if there are any.
fn starts_of(
    model: &Model,
    class: usize,
    placement: &Placement,
    prices: &[f64],
) -> Option<(i64, i64)> {
    let (graph, job) = (&*model.graph, placement.job as usize);
    let (cost, calendar) = (graph.costs[job], graph.calendar(class));
    // A job whose price may not rise is in no path beyond where it now earns.
    let margin = graph.capped(job, 1, prices[job] + MARGIN * model.temperature);
    let allowance = margin + (graph.least[job] - graph.machine_cost(job, class)) as f64;
    (allowance > 0.0).then_some(())?;
    let reach = |rate: i64| (allowance / rate as f64).min(2e18) as i64;
    let last_end = (cost.due
        + if allowance > cost.penalty as f64 { reach(cost.tardiness) } else { 0 })
    .min(graph.horizon);
    let first =
        placement.first.max(calendar.work_by(cost.due - reach(cost.earliness)) - placement.length);
    let last = placement.last.min(calendar.work_by(last_end) - placement.length);
    (first <= last).then_some((first, last))
}
