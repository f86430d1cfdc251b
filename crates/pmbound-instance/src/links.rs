//! The rules that tie machines together: precedences between jobs, and resources that jobs share.

use std::{cmp::Reverse, collections::BinaryHeap};

use crate::{Error, Instance, JobRules, MAX_TIME, MAX_WEIGHT, Rules};

/// One job must have ended when another starts. The set-up of the later job may lie earlier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Deserialize, serde::Serialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct Precedence {
    /// The index of the job that ends first.
    pub before: usize,
    /// The index of the job that waits for it.
    pub after: usize,
}

impl Precedence {
    /// Returns the rule that the job `after` starts only once the job `before` has ended.
    pub const fn new(before: usize, after: usize) -> Self {
        Self { before, after }
    }
}

/// Something that running jobs share, such as a mould or a crew.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Deserialize, serde::Serialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct Resource {
    /// What messages call it.
    pub name: String,
    /// How much of it there is at any time.
    pub capacity: i64,
}

impl Resource {
    /// Returns a resource of which there is `capacity`.
    pub fn new(name: impl Into<String>, capacity: i64) -> Self {
        Self { name: name.into(), capacity }
    }
}

/// A job holds some of a resource from its start to its end: through its pauses, but not during its
/// set-up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Deserialize, serde::Serialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct Need {
    /// The job's index.
    pub job: usize,
    /// The resource, as an index into [`Rules::resources`].
    pub resource: usize,
    /// How much the job holds.
    pub amount: i64,
}

impl Need {
    /// Returns the rule that `job` holds `amount` of `resource` while it runs.
    pub const fn new(job: usize, resource: usize, amount: i64) -> Self {
        Self { job, resource, amount }
    }
}

/// Valid precedences and needs, by job. Each list is empty if the shop has no such rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Links {
    predecessors: Vec<Vec<usize>>,
    successors: Vec<Vec<usize>>,
    /// Only the needs of resources that can run short.
    needs: Vec<Vec<Need>>,
}

impl Links {
    pub const NONE: Self =
        Self { predecessors: Vec::new(), successors: Vec::new(), needs: Vec::new() };

    pub fn new(rules: &Rules, jobs: usize) -> Result<Self, Error> {
        let mut links = Self { needs: scarce_needs(rules, jobs)?, ..Self::NONE };
        if rules.precedences.is_empty() {
            return Ok(links);
        }
        let mut pairs = rules.precedences.clone();
        pairs.sort_unstable();
        pairs.dedup();
        (links.predecessors, links.successors) = (vec![Vec::new(); jobs], vec![Vec::new(); jobs]);
        for Precedence { before, after } in pairs {
            if before.max(after) >= jobs {
                return Err(no_job("a precedence", before.max(after), jobs));
            }
            links.predecessors[after].push(before);
            links.successors[before].push(after);
        }
        let order = links.in_order((0..jobs).collect());
        if order.len() < jobs { Err(Error::Circle(links.circle(&order))) } else { Ok(links) }
    }

    pub fn has_precedences(&self) -> bool {
        !self.predecessors.is_empty()
    }

    pub fn has_needs(&self) -> bool {
        !self.needs.is_empty()
    }

    /// Kahn's algorithm, which always takes the first job of `wished` that waits for no other.
    fn in_order(&self, wished: Vec<usize>) -> Vec<usize> {
        if !self.has_precedences() {
            return wished;
        }
        let mut ranks = vec![None; self.predecessors.len()];
        wished.iter().enumerate().for_each(|(rank, &job)| ranks[job] = Some(rank));
        let listed = |jobs: &Vec<usize>| jobs.iter().filter(|&&job| ranks[job].is_some()).count();
        let mut waiting: Vec<_> = self.predecessors.iter().map(listed).collect();
        let mut free: BinaryHeap<_> =
            (0..wished.len()).filter(|&rank| waiting[wished[rank]] == 0).map(Reverse).collect();
        let mut order = Vec::with_capacity(wished.len());
        while let Some(Reverse(rank)) = free.pop() {
            order.push(wished[rank]);
            for &next in
                self.successors[wished[rank]].iter().filter(|_| ranks[wished[rank]] == Some(rank))
            {
                waiting[next] -= 1;
                free.extend(ranks[next].filter(|_| waiting[next] == 0).map(Reverse));
            }
        }
        order
    }

    /// Each job that is not in `order` waits for another such job, so a walk back must meet itself.
    fn circle(&self, order: &[usize]) -> Vec<usize> {
        let mut is_stuck = vec![true; self.predecessors.len()];
        order.iter().for_each(|&job| is_stuck[job] = false);
        let (mut walk, mut step_of) = (Vec::new(), vec![None; is_stuck.len()]);
        let mut next = is_stuck.iter().position(|&stuck| stuck);
        while let Some(job) = next {
            if let Some(step) = step_of[job].replace(walk.len()) {
                return walk.split_off(step);
            }
            walk.push(job);
            next = self.predecessors[job].iter().copied().find(|&before| is_stuck[before]);
        }
        walk
    }
}

fn no_job(owner: &str, job: usize, jobs: usize) -> Error {
    let number = crate::wording::number(job);
    Error::InvalidInstance(format!("{owner} names job {number}, but there are {jobs} jobs"))
}

fn scarce_needs(rules: &Rules, jobs: usize) -> Result<Vec<Vec<Need>>, Error> {
    for Resource { name, capacity } in &rules.resources {
        if !(0..=MAX_WEIGHT).contains(capacity) {
            return Err(Error::InvalidInstance(format!(
                "the capacity of {name} is {capacity}, but must be from 0 to {MAX_WEIGHT}"
            )));
        }
    }
    let (mut needs, mut wanted) = (rules.needs.clone(), vec![0_i128; rules.resources.len()]);
    needs.sort_unstable();
    for (index, &Need { job, resource, amount }) in needs.iter().enumerate() {
        let refuse = |cause: String| Err(Error::InvalidRule { job, cause });
        if job >= jobs {
            return Err(no_job("a need", job, jobs));
        }
        let Some(Resource { name, capacity }) = rules.resources.get(resource) else {
            return refuse("it needs a resource that is not listed".to_owned());
        };
        if amount < 0 {
            return refuse(format!("it needs {amount} of {name}, which is less than nothing"));
        } else if amount > *capacity {
            return refuse(format!("it needs {amount} of {name}, but there is only {capacity}"));
        } else if needs[..index]
            .last()
            .is_some_and(|last| (last.job, last.resource) == (job, resource))
        {
            return refuse(format!("its need of {name} is given twice"));
        }
        wanted[resource] += i128::from(amount);
    }
    needs.retain(|need| {
        need.amount > 0 && wanted[need.resource] > rules.resources[need.resource].capacity.into()
    });
    let mut by_job = vec![Vec::new(); if needs.is_empty() { 0 } else { jobs }];
    needs.into_iter().for_each(|need| by_job[need.job].push(need));
    Ok(by_job)
}

impl Instance {
    /// Returns the jobs that must have ended when this one starts, ascending.
    #[inline]
    pub fn predecessors(&self, job: usize) -> &[usize] {
        self.shop().links.predecessors.get(job).map_or(&[], Vec::as_slice)
    }

    /// Returns the jobs that wait for this one to end, ascending.
    #[inline]
    pub fn successors(&self, job: usize) -> &[usize] {
        self.shop().links.successors.get(job).map_or(&[], Vec::as_slice)
    }

    /// Returns what the job holds while it runs. A resource that is enough for all jobs at once is
    /// left out.
    #[inline]
    pub fn needs(&self, job: usize) -> &[Need] {
        self.shop().links.needs.get(job).map_or(&[], Vec::as_slice)
    }

    /// Returns whether precedences or resources make one machine's timing depend on another's.
    pub fn is_linked(&self) -> bool {
        self.shop().links.has_precedences() || self.shop().links.has_needs()
    }

    /// Returns these jobs in their order, except that each waits until its predecessors among them
    /// have come.
    ///
    /// # Panics
    /// May panic if an index is no job's.
    pub fn in_precedence_order(&self, jobs: impl IntoIterator<Item = usize>) -> Vec<usize> {
        self.shop().links.in_order(jobs.into_iter().collect())
    }

    /// Returns the same problem with the time windows that its precedences imply. It has the same
    /// schedules, at the same costs.
    ///
    /// A job is released no earlier than each predecessor could end if that ran alone, and must end
    /// by the time at which each successor would have to start if that ran alone.
    #[must_use]
    pub fn tightened(&self) -> Self {
        if !self.shop().links.has_precedences() {
            return self.clone();
        }
        let order = self.in_precedence_order(0..self.jobs().len());
        let machines: Vec<_> = self.machine_classes().iter().map(|class| class[0]).collect();
        let (mut jobs, mut rules) = (self.jobs().to_vec(), self.rules().clone());
        rules.jobs.resize(jobs.len(), JobRules::NONE);
        for &job in &order {
            let (given, release) = (self.jobs()[job].release(), jobs[job].release());
            if release > given {
                rules.jobs[job].arrival.get_or_insert(given);
            }
            let runs = machines.iter().filter_map(|&k| self.unchecked_run(job, k, release));
            let end = runs.map(|run| run.end).min().unwrap_or(0).min(MAX_TIME);
            for &next in self.successors(job) {
                jobs[next] = jobs[next].with_release(jobs[next].release().max(end));
            }
        }
        for &job in order.iter().rev() {
            let own = rules.jobs[job];
            let latest = |deadline| {
                let on =
                    |&k: &usize| Some(self.calendar(k).latest(deadline, self.processing(job, k)?));
                machines.iter().filter_map(on).map(|run| run.start).max()
            };
            let Some(start) = own.fixed.map(|fixed| fixed.1).or_else(|| latest(own.deadline?))
            else {
                continue;
            };
            for &before in self.predecessors(job) {
                let deadline = rules.jobs[before].deadline.get_or_insert(MAX_TIME);
                *deadline = start.clamp(-MAX_TIME, *deadline);
            }
        }
        // Later release dates can take a huge instance past the limit on costs.
        self.rebuilt(jobs, rules).unwrap_or_else(|_| self.clone())
    }
}
