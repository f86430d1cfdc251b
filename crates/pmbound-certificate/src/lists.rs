//! Follows a tree of partial list schedules. `docs/proofs.md` has the rules, under the names used
//! here, and proves that they hold together.
//!
//! No state ends after the horizon, and [`Lists::new`] makes sure that nothing overflows up to it.

use pmbound_model::KeptLists;

use crate::{
    CertificateError::{self, InvalidProof, Overflow, TooLarge},
    exact::{Narrow, Wide},
    plain::{Problem, Task},
    steps::StepPrices,
    work::{Meter, require_at_most},
};

/// A set of jobs is one integer.
const MAX_JOBS: usize = u128::BITS as usize;
/// The most dates times jobs in the table of cheapest starts.
const MAX_TABLE: usize = 1 << 25;
/// The most memory for the children of one layer.
const MAX_LAYER_BYTES: usize = 1 << 29;
/// A state is compared with so many of the cheapest kept states, and as many just before its own.
const RIVALS: usize = 32;
/// The last job of a machine that has run none, or has since been idle.
const NO_JOB: u8 = u8::MAX;
/// The rank of a state that the proof does not keep.
const DROPPED: u32 = u32::MAX;
/// When a machine that does not exist falls free.
const NEVER: Narrow = Narrow::MAX;

/// A job whose cost, up to the horizon, is `least` + `weight`·max(0, end − `due`).
struct Job {
    release: Narrow,
    length: Narrow,
    due: Narrow,
    weight: Narrow,
    least: Narrow,
    /// The jobs that go before it by the rule *Order*.
    before: u128,
}

impl Job {
    fn new(task: &Task, horizon: Wide) -> Option<Self> {
        let due = task.due.max(task.release + task.length);
        let is_free = task.weight == 0 || due >= horizon;
        let (due, weight) = if is_free { (horizon, Wide::ZERO) } else { (due, task.weight) };
        let least = task.cost(task.release + task.length, Wide(1))?;
        let [release, length, due, weight, least] =
            [task.release, task.length, due, weight, least].map(Wide::checked_narrow);
        let (release, length, due, weight, least) = (release?, length?, due?, weight?, least?);
        Some(Self { release, length, due, weight, least, before: 0 })
    }

    fn cost(&self, end: Narrow) -> Narrow {
        self.least + self.weight * (end - self.due).max(0)
    }

    /// Whether it can take the earlier of their two places at no more cost.
    fn can_lead(&self, other: &Self) -> bool {
        self.length == other.length
            && self.release <= other.release
            && self.due <= other.due
            && self.weight >= other.weight
    }
}

/// A partial schedule on at most `M` machines.
#[derive(Clone, Copy)]
struct State<const M: usize> {
    left: u128,
    /// When each machine can next start a job, ascending, and the job that ends on it just then.
    free: [Narrow; M],
    ending: [u8; M],
    cost: Narrow,
    starts: Narrow,
    /// Its place among the kept states of its layer.
    rank: u32,
}

impl<const M: usize> State<M> {
    /// With `job` on the first machine, which then goes before those that fall free as it does.
    fn then(&self, index: usize, job: &Job, start: Narrow, rank: u32) -> Self {
        let (mut free, mut ending, end) = (self.free, self.ending, start + job.length);
        (free[0], ending[0]) = (end, index as u8);
        for machine in 1..M {
            if free[machine] < start {
                (free[machine], ending[machine]) = (start, NO_JOB);
            }
            if free[machine] < end {
                free.swap(machine - 1, machine);
                ending.swap(machine - 1, machine);
            }
        }
        let (cost, starts) = (self.cost + job.cost(end), self.starts + start);
        Self { left: self.left ^ 1 << index, free, ending, cost, starts, rank }
    }

    /// `weight` is that of the jobs that both leave.
    fn dominates(&self, other: &Self, weight: Wide) -> bool {
        match (0..M).map(|machine| self.free[machine] - other.free[machine]).max() {
            Some(lag) if lag > 0 => weight * lag < (other.cost - self.cost).wide(),
            _ => (self.cost, self.starts) <= (other.cost, other.starts),
        }
    }

    fn by_cost(&self) -> (Narrow, Narrow, &[Narrow; M]) {
        (self.cost, self.starts, &self.free)
    }
}

struct Lists<'a> {
    problem: &'a Problem,
    jobs: Vec<Job>,
    /// The ready times of the machines that can be of use.
    ready: Vec<Narrow>,
    horizon: Narrow,
    threshold: Narrow,
    scale: Wide,
    steps: StepPrices,
    grid: StepPrices,
    /// G: for each date of the grid and each job, the least that it pays from then on, if it fits.
    cheapest: Vec<Wide>,
}

/// In the table, a job that can no longer end by the horizon.
const TOO_LATE: Wide = Wide::MAX;

/// Succeeds if no schedule costs less than the proof's threshold.
pub(crate) fn follow(
    problem: &Problem,
    proof: &KeptLists,
    meter: &Meter,
) -> Result<(), CertificateError> {
    let (jobs, dates) = (problem.tasks.len(), proof.grid().len() + proof.prices().dates().len());
    require_at_most(jobs, MAX_JOBS, "jobs in a proof of the kind `lists`")?;
    require_at_most(Wide::from(dates) * jobs, MAX_TABLE, "dates times jobs")?;
    require_at_most(proof.tree().len().div_ceil(2), KeptLists::MAX_STATES, "states")?;
    let lists = Lists::new(problem, proof).ok_or(Overflow)?;
    match lists.ready.len() {
        ..=2 => lists.follow::<2>(proof.tree(), meter),
        3..=4 => lists.follow::<4>(proof.tree(), meter),
        5..=8 => lists.follow::<8>(proof.tree(), meter),
        9..=16 => lists.follow::<16>(proof.tree(), meter),
        _ => lists.follow::<MAX_JOBS>(proof.tree(), meter),
    }
}

impl<'a> Lists<'a> {
    fn new(problem: &'a Problem, proof: &KeptLists) -> Option<Self> {
        let (tasks, horizon, scale) =
            (&problem.tasks, problem.horizon, Wide(proof.prices().scale()));
        let steps = StepPrices::new(proof.prices(), horizon)?;
        let grid = StepPrices::split(proof.prices(), proof.grid().iter().copied(), horizon)?;
        // Any cost fits in 64 bits, and with the price of all time for each job, in 128.
        let worst = tasks
            .iter()
            .try_fold(Wide::ZERO, |sum, task| sum.checked_add(task.cost(horizon, Wide(1))?));
        worst?.max(horizon).checked_narrow()?;
        let rents = steps.after(Wide::ZERO).checked_mul(tasks.len() + 1)?;
        scale.checked_mul(Narrow::MAX)?.checked_add(rents)?;

        let mut jobs: Vec<_> =
            tasks.iter().map(|task| Job::new(task, horizon)).collect::<Option<_>>()?;
        let mut cheapest = vec![TOO_LATE; grid.dates.len() * jobs.len()];
        for (b, task) in tasks.iter().enumerate() {
            let goes_first =
                |&a: &usize| jobs[a].can_lead(&jobs[b]) && (a < b || !jobs[b].can_lead(&jobs[a]));
            jobs[b].before = (0..jobs.len()).filter(goes_first).map(|a| 1 << a).sum();
            problem.slide(task, &grid, scale, |_, row, paid| {
                let entry = &mut cheapest[row * tasks.len() + b];
                *entry = paid.min(*entry);
                Some(Wide::MAX)
            })?;
        }
        for index in (jobs.len()..cheapest.len()).rev() {
            cheapest[index - jobs.len()] = cheapest[index - jobs.len()].min(cheapest[index]);
        }
        let usable = problem.machines.iter().filter(|group| group.0 <= horizon);
        let each = usable.flat_map(|group| std::iter::repeat_n(group.0.narrow(), group.1));
        let (ready, threshold) =
            (each.take(jobs.len()).collect(), Narrow(proof.threshold()).max(0));
        Some(Self {
            problem,
            jobs,
            ready,
            horizon: horizon.narrow(),
            threshold,
            scale,
            steps,
            grid,
            cheapest,
        })
    }

    fn follow<const M: usize>(&self, tree: &[u8], meter: &Meter) -> Result<(), CertificateError> {
        let free = std::array::from_fn(|machine| self.ready.get(machine).map_or(NEVER, |&at| at));
        let left = (0..self.jobs.len()).map(|job| 1 << job).sum();
        let mut layer = vec![State::<M> {
            left,
            free,
            ending: [NO_JOB; M],
            cost: Narrow::ZERO,
            starts: Narrow::ZERO,
            rank: 0,
        }];
        let mut families = tree.split_inclusive(|&entry| entry == KeptLists::END);
        while !layer.is_empty() {
            let (mut next, mut kept) = (Vec::new(), 0_u32);
            for state in &layer {
                let Some([children @ .., KeptLists::END]) = families.next() else {
                    return Err(InvalidProof("`states` ends before its tree does".to_owned()));
                };
                let mut others = state.left;
                for index in children.iter().map(|&index| usize::from(index)) {
                    let is_left = index < MAX_JOBS && others >> index & 1 == 1;
                    let Some(start) = is_left.then(|| self.start(state, index)).flatten() else {
                        return Err(InvalidProof(format!(
                            "a state adds job {}, which is not left or would end after the horizon",
                            index + 1
                        )));
                    };
                    next.push(state.then(index, &self.jobs[index], start, kept));
                    (others, kept) = (others ^ 1 << index, kept + 1);
                }
                if state.left == 0 && state.cost < self.threshold {
                    return Err(self.open_case(state));
                }
                self.push_open(state, others, &mut next);
                meter.count(self.jobs.len())?;
                if size_of_val(&next[..]) > MAX_LAYER_BYTES {
                    return Err(TooLarge(format!(
                        "a layer takes more than {MAX_LAYER_BYTES} bytes"
                    )));
                }
            }
            layer = next;
            self.require_dominated(&mut layer)?;
            layer.retain(|state| state.rank != DROPPED);
            layer.shrink_to_fit();
            layer.sort_unstable_by_key(|state| state.rank);
        }
        match families.next() {
            Some(_) => Err(InvalidProof("`states` goes on after its tree has ended".to_owned())),
            None => Ok(()),
        }
    }

    /// When a job starts if it comes next, unless it would end after the horizon.
    fn start<const M: usize>(&self, state: &State<M>, index: usize) -> Option<Narrow> {
        let (job, horizon) = (&self.jobs[index], self.horizon);
        Some(state.free[0].max(job.release)).filter(|&start| start <= horizon - job.length)
    }

    /// Adds the children for `jobs` that neither a rule nor the prices dispose of.
    fn push_open<const M: usize>(&self, state: &State<M>, jobs: u128, next: &mut Vec<State<M>>) {
        let ceiling = self.scale * (self.threshold - 1);
        let Some(bound) = self.bound(state).filter(|_| jobs != 0) else { return };
        let (row, supply) = (self.row(state.free[0]), self.steps.after(state.free[0].into()));
        let (mut first_end, mut last_release) = (NEVER, Narrow::ZERO);
        for job in members(state.left).map(|index| &self.jobs[index]) {
            first_end = first_end.min(state.free[0].max(job.release) + job.length);
            last_release = last_release.max(job.release);
        }
        for index in members(jobs).filter(|&index| self.jobs[index].before & state.left == 0) {
            let Some(start) = self.start(state, index).filter(|&start| start < first_end) else {
                continue;
            };
            let (job, end) = (&self.jobs[index], start + self.jobs[index].length);
            let mut previous = state.free.iter().zip(state.ending);
            let swaps = |(&free, last): (&Narrow, u8)| {
                free == start
                    && last != NO_JOB
                    && swap_gains(&self.jobs[usize::from(last)], job, start)
            };
            // The parent's bound with this job in its place: quick, and no higher than the child's.
            let quick = || {
                bound - row[index]
                    + self.scale * job.cost(end)
                    + (supply - self.steps.after(end.into()))
            };
            let gives_way = |other: &Job| {
                other.length < job.length
                    && other.weight >= job.weight
                    && other.due <= job.due.max(end)
            };
            if previous.any(swaps)
                || quick() > ceiling
                || (self.ready.len() == 1
                    && start >= last_release
                    && members(state.left).any(|other| gives_way(&self.jobs[other])))
            {
                continue;
            }
            let child = state.then(index, job, start, DROPPED);
            if child.cost < self.threshold && self.bound(&child).is_some_and(|own| own <= ceiling) {
                next.push(child);
            }
        }
    }

    fn row(&self, date: Narrow) -> &[Wide] {
        &self.cheapest[self.grid.step_at(date.into()) * self.jobs.len()..]
    }

    /// At most S times the cost of any completion by the horizon; `None` if there is none.
    fn bound<const M: usize>(&self, state: &State<M>) -> Option<Wide> {
        let (row, free) = (self.row(state.free[0]), &state.free[..self.ready.len()]);
        let supply: Wide = free.iter().map(|&free| self.steps.after(free.into())).sum();
        let own = self.scale * state.cost - supply;
        members(state.left).try_fold(own, |sum, job| (row[job] != TOO_LATE).then(|| sum + row[job]))
    }

    /// Makes sure that a kept state dominates each of the others.
    fn require_dominated<const M: usize>(
        &self,
        layer: &mut [State<M>],
    ) -> Result<(), CertificateError> {
        layer.sort_unstable_by_key(|state| state.left);
        let mut kept = Vec::new();
        for set in layer.chunk_by_mut(|a, b| a.left == b.left) {
            let weight = members(set[0].left).map(|job| self.problem.tasks[job].weight).sum();
            set.sort_unstable_by(|a, b| {
                (&a.free, a.cost, a.starts, a.rank).cmp(&(&b.free, b.cost, b.starts, b.rank))
            });
            kept.clear();
            kept.extend(set.iter().filter(|state| state.rank != DROPPED).copied());
            kept.sort_unstable_by(|a: &State<M>, b| a.by_cost().cmp(&b.by_cost()));
            // What dominates the best of those with the same free times dominates them all.
            let best = set.chunk_by(|a, b| a.free == b.free).map(|same| &same[0]);
            for state in best.filter(|state| state.rank == DROPPED) {
                let before = &kept[..kept.partition_point(|own| own.by_cost() < state.by_cost())];
                let mut rivals = before.iter().take(RIVALS).chain(before.iter().rev().take(RIVALS));
                if !rivals.any(|rival| rival.dominates(state, weight)) {
                    return Err(self.open_case(state));
                }
            }
        }
        Ok(())
    }

    fn open_case<const M: usize>(&self, state: &State<M>) -> CertificateError {
        let (placed, cost) = (self.jobs.len() - state.left.count_ones() as usize, state.cost);
        InvalidProof(format!(
            "nothing rules out a list of {placed} jobs that costs {cost} and may end below {}",
            self.threshold
        ))
    }
}

/// Whether `second`, which starts at `date` as `first` ends, is better run before it.
fn swap_gains(first: &Job, second: &Job, date: Narrow) -> bool {
    let (start, end) = (date - first.length, date + second.length);
    second.release <= start
        && (second.cost(start + second.length) + first.cost(end), second.length)
            < (first.cost(date) + second.cost(end), first.length)
}

/// The jobs of a set.
pub(crate) fn members(mut set: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let job = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        job
    })
}
