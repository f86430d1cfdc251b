//! The problem as the search reads it, and a partial schedule that can be extended and taken back.

use pmbound_model::{Assignment, Feature, Instance, JobCost, Objective, Run, Schedule};

pub(super) struct Problem {
    /// With the time windows that its precedences imply.
    pub instance: Instance,
    pub objective: Objective,
    pub costs: Vec<JobCost>,
    /// Each machine's index and class. The machines of a class are neighbours.
    pub machines: Vec<(usize, usize)>,
    /// Whether it matters which job was last on a machine.
    pub has_setups: bool,
    /// The jobs, each after its predecessors.
    pub order: Vec<usize>,
    /// For each job, the set of all jobs that it must follow, and a list of those that no other
    /// one of them follows.
    pub ancestors: Vec<u128>,
    pub parents: Vec<Vec<usize>>,
    /// For each resource that can run short, each job that needs it with its amount.
    pub holders: Vec<Vec<(usize, i64)>>,
    /// For each job, its least cost on any machine that can run it.
    pub least_extras: Vec<i64>,
}

impl Problem {
    pub fn new(instance: &Instance, objective: Objective) -> Self {
        let (instance, count) = (instance.tightened(), instance.jobs().len());
        let classes = instance.machine_classes().into_iter().enumerate();
        let machines: Vec<_> =
            classes.flat_map(|(class, own)| own.into_iter().map(move |k| (k, class))).collect();
        let order = instance.in_precedence_order(0..count);
        let (mut ancestors, mut parents) = (vec![0_u128; count], vec![Vec::new(); count]);
        let mut holders = vec![Vec::new(); instance.rules().resources.len()];
        for &job in &order {
            let before = instance.predecessors(job);
            let further = before.iter().fold(0, |set, &other| set | ancestors[other]);
            parents[job] =
                before.iter().copied().filter(|&other| further >> other & 1 == 0).collect();
            ancestors[job] = before.iter().fold(further, |set, &other| set | 1 << other);
            instance
                .needs(job)
                .iter()
                .for_each(|need| holders[need.resource].push((job, need.amount)));
        }
        let least_extra = |job: usize| {
            let able =
                machines.iter().filter(|own| instance.allowed_processing(job, own.0).is_some());
            able.map(|own| instance.machine_cost(objective, job, own.0)).min().unwrap_or(0)
        };
        let has = |feature| instance.has_feature(objective, feature);
        Self {
            costs: instance.job_costs(objective),
            has_setups: has(Feature::Setups) || has(Feature::ForbiddenSetups),
            least_extras: (0..count).map(least_extra).collect(),
            instance,
            objective,
            machines,
            order,
            ancestors,
            parents,
            holders,
        }
    }

    /// A job's shortest time on any machine.
    #[inline]
    pub fn length(&self, job: usize) -> i64 {
        self.instance.jobs()[job].processing()
    }

    /// What a schedule costs with one more job.
    #[inline]
    pub fn plus(&self, so_far: i64, cost: i64) -> i64 {
        if self.objective.is_sum() { so_far.saturating_add(cost) } else { so_far.max(cost) }
    }

    /// Whether the job could cost less by ending later than this.
    #[inline]
    pub fn is_early(&self, job: usize, end: i64) -> bool {
        self.costs[job].earliness > 0 && end < self.costs[job].due
    }
}

/// The end of one machine's sequence.
#[derive(Clone, Copy)]
pub(super) struct Tail {
    pub free: i64,
    pub job: Option<u8>,
}

impl Tail {
    pub fn last(&self) -> Option<usize> {
        self.job.map(usize::from)
    }
}

/// A job's run on the machine at this place in the problem's list.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub job: usize,
    pub place: usize,
    pub run: Run,
}

/// What a step has overwritten.
pub(super) struct Undo {
    job: usize,
    tail: Tail,
    last: (i64, usize),
    cost: i64,
}

pub(super) struct State {
    /// The set of the jobs that are not placed yet.
    pub left: u128,
    pub tails: Vec<Tail>,
    /// By job; it means something only for those that are placed.
    pub steps: Vec<Step>,
    /// The last start, and one more than its job. Jobs that start together come by their indices.
    pub last: (i64, usize),
    pub cost: i64,
    pub sum_of_starts: i128,
}

impl State {
    pub fn new(problem: &Problem) -> Self {
        let count = problem.costs.len();
        let tail =
            |own: &(usize, usize)| Tail { free: problem.instance.ready_time(own.0), job: None };
        Self {
            left: (0..count).fold(0, |set, job| set | 1 << job),
            tails: problem.machines.iter().map(tail).collect(),
            steps: vec![Step { job: 0, place: 0, run: Run { start: 0, end: 0 } }; count],
            last: (0, 0),
            cost: 0,
            sum_of_starts: 0,
        }
    }

    #[inline]
    pub fn is_left(&self, job: usize) -> bool {
        self.left >> job & 1 == 1
    }

    pub fn apply(&mut self, problem: &Problem, step: &Step) -> Undo {
        let (Step { job, place, run }, Problem { instance, objective, .. }) = (*step, problem);
        let (machine, tail) = (problem.machines[place].0, self.tails[place]);
        let undo = Undo { job, tail, last: self.last, cost: self.cost };
        let setup =
            instance.setup_weight(*objective) * instance.setup_before(machine, tail.last(), job);
        let extra = setup + instance.machine_cost(*objective, job, machine);
        self.cost = problem.plus(self.cost, problem.costs[job].at(run.end) + extra);
        (self.tails[place], self.steps[job]) =
            (Tail { free: run.end, job: Some(job as u8) }, *step);
        (self.left, self.last) = (self.left ^ 1 << job, (run.start, job + 1));
        self.sum_of_starts += i128::from(run.start);
        undo
    }

    pub fn revert(&mut self, Undo { job, tail, last, cost }: Undo) {
        self.tails[self.steps[job].place] = tail;
        self.sum_of_starts -= i128::from(self.steps[job].run.start);
        (self.left, self.last, self.cost) = (self.left | 1 << job, last, cost);
    }

    /// The schedule, once no job is left.
    pub fn schedule(&self, problem: &Problem) -> Schedule {
        let place =
            |step: &Step| Assignment::new(step.job, problem.machines[step.place].0, step.run.start);
        Schedule::new(self.steps.iter().map(place).collect())
    }
}
