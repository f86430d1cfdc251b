//! What to branch on. The late cheapest paths of an ascent approximate the linear program's
//! solution; a job that they put at very different dates, or on several classes, is worth a trial.

use crate::{
    graph::Graph,
    network::{Network, Place, Spot},
};

/// The weight of doubt about a job's date beside that about its cost.
const DATE_DOUBT: f64 = 0.01;
/// How much of a job's pseudo-cost one trial replaces, and an untried job's pseudo-cost over the mean.
const PSEUDO_COST_MEMORY: f64 = 0.4;
const OPTIMISM: f64 = 2.0;

/// A question whose two answers part the schedules.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Split {
    pub job: u32,
    pub question: Question,
    /// How far the solution is from either answer, in about units of cost.
    pub doubt: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Question {
    EndsBy(i64),
    RunsOn(u32),
}

/// One answer to a split, with the jobs that it binds.
pub(crate) struct Decision {
    question: Question,
    answer: bool,
    binds: Vec<bool>,
}

impl Decision {
    pub fn new(network: &Network, Split { job, question, .. }: Split, answer: bool) -> Self {
        let binds = |other: u32| match question {
            _ if other == job => true,
            Question::EndsBy(_) if answer => network.goes_before(other, job),
            Question::EndsBy(_) => network.goes_before(job, other),
            Question::RunsOn(_) => false,
        };
        Self { question, answer, binds: (0..network.jobs() as u32).map(binds).collect() }
    }

    #[inline]
    pub fn allows(&self, network: &Network, job: u32, spot: Spot) -> bool {
        !self.binds[job as usize]
            || self.answer
                == match self.question {
                    Question::EndsBy(date) => network.end(job, spot) <= date,
                    Question::RunsOn(class) => spot.class == class,
                }
    }

    /// A bit for each of the decisions that does not allow a run.
    pub fn barred(decisions: &[Self], network: &Network, job: u32, spot: Spot) -> u16 {
        let bars = decisions.iter().rev().map(|decision| !decision.allows(network, job, spot));
        bars.fold(0, |bits, bars| bits << 1 | u16::from(bars))
    }
}

/// Each job's runs in a solution, by class and start, with their shares.
pub(crate) struct Spreads(pub Vec<Vec<(Spot, f64)>>);

impl Spreads {
    pub fn new(network: &Network, graph: &Graph, visits: &[(u32, u32, f32)]) -> Self {
        let mut jobs = vec![Vec::new(); network.jobs()];
        for &(job, vertex, weight) in visits {
            jobs[job as usize].push((graph.spot(vertex as usize), f64::from(weight)));
        }
        for runs in &mut jobs {
            runs.sort_unstable_by_key(|run| run.0.cell);
            runs.dedup_by(|run, kept| {
                kept.1 += if run.0.cell == kept.0.cell { run.1 } else { 0.0 };
                run.0.cell == kept.0.cell
            });
            let total: f64 = runs.iter().map(|run| run.1).sum();
            runs.iter_mut().for_each(|run| run.1 /= total);
        }
        Self(jobs)
    }

    /// The most doubtful question about each job that has one.
    pub fn splits(&self, network: &Network) -> Vec<Split> {
        let splits = self.0.iter().zip(0..).filter_map(|(runs, job)| {
            let both = by_date(network, job, runs).into_iter().chain(by_class(network, job, runs));
            both.max_by(|a, b| a.doubt.total_cmp(&b.doubt))
        });
        splits.collect()
    }
}

/// The date at which the share on each side, times how far the two sides lie apart, is greatest.
fn by_date(network: &Network, job: u32, runs: &[(Spot, f64)]) -> Option<Split> {
    let rate = DATE_DOUBT * network.runs.sizes.weight;
    let mut runs: Vec<_> = runs
        .iter()
        .map(|&(spot, share)| (network.end(job, spot), network.cost(job, spot) as f64, share))
        .collect();
    runs.sort_unstable_by_key(|run| run.0);
    let first = runs.first()?.0;
    let mean_end: f64 = runs.iter().map(|run| (run.0 - first) as f64 * run.2).sum();
    let mean_cost: f64 = runs.iter().map(|run| run.1 * run.2).sum();
    let (mut ends, mut costs, mut best) = (0.0, 0.0, None::<Split>);
    for pair in runs.windows(2) {
        let ((end, cost, share), next) = (pair[0], pair[1].0);
        ends += share * (mean_end - (end - first) as f64);
        costs += share * (mean_cost - cost);
        let doubt = f64::abs(costs) + rate * ends;
        if end < next && best.is_none_or(|best| doubt > best.doubt) {
            best =
                Some(Split { job, question: Question::EndsBy(end + (next - 1 - end) / 2), doubt });
        }
    }
    best
}

/// Doubt about the class counts like a delay by the job's own length.
fn by_class(network: &Network, job: u32, runs: &[(Spot, f64)]) -> Option<Split> {
    let shares = runs
        .chunk_by(|a, b| a.0.class == b.0.class)
        .map(|runs| (runs[0].0.class, runs.iter().map(|run| run.1).sum::<f64>()));
    let (class, share) = shares.max_by(|a, b| a.1.total_cmp(&b.1))?;
    let doubt = share
        * (1.0 - share)
        * network.runs.sizes.weight
        * network.runs.sizes.lengths[job as usize];
    runs.iter().any(|run| run.0.class != class).then_some(Split {
        job,
        question: Question::RunsOn(class),
        doubt,
    })
}

/// The runs that a job has left.
#[derive(Clone, Copy)]
pub(crate) struct Choices {
    /// One of them.
    pub spot: Spot,
    ends: (i64, i64),
    has_classes: bool,
    pub arcs: usize,
}

impl Choices {
    /// Each job's, unless one has no run.
    pub fn of(network: &Network, graph: &Graph) -> Option<Vec<Self>> {
        let mut jobs = vec![None; network.jobs()];
        for Place { job, spot } in graph.runs() {
            let end = network.end(job, spot);
            let own = jobs[job as usize].get_or_insert(Self {
                spot,
                ends: (end, end),
                has_classes: false,
                arcs: 0,
            });
            own.ends = (own.ends.0.min(end), own.ends.1.max(end));
            own.has_classes |= own.spot.class != spot.class;
            own.arcs += 1;
        }
        jobs.into_iter().collect()
    }

    fn is_open(&self, question: Question) -> bool {
        match question {
            Question::EndsBy(date) => (self.ends.0..self.ends.1).contains(&date),
            Question::RunsOn(_) => self.has_classes,
        }
    }

    /// A question that leaves out some runs with either answer.
    fn halve(&self, job: u32) -> Option<Split> {
        let questions = [
            Question::RunsOn(self.spot.class),
            Question::EndsBy(self.ends.0 + (self.ends.1 - self.ends.0) / 2),
        ];
        Some(Split {
            job,
            question: questions.into_iter().find(|&question| self.is_open(question))?,
            doubt: 0.0,
        })
    }
}

/// What trials of each job have gained for their doubt: its pseudo-cost.
#[derive(Clone)]
pub(crate) struct PseudoCosts(Vec<Option<f64>>);

impl PseudoCosts {
    pub fn new(jobs: usize) -> Self {
        Self(vec![None; jobs])
    }

    pub fn note(&mut self, split: Split, gain: f64) {
        if split.doubt > 0.0 {
            let (pseudo_cost, own) = (&mut self.0[split.job as usize], gain / split.doubt);
            *pseudo_cost =
                Some(pseudo_cost.map_or(own, |old| old + PSEUDO_COST_MEMORY * (own - old)));
        }
    }

    /// The most promising `count` of the splits that are still open, made up from any others.
    /// Empty only if each job has one run left.
    pub fn choose(&self, mut splits: Vec<Split>, choices: &[Choices], count: usize) -> Vec<Split> {
        let known = || self.0.iter().flatten();
        let untried = known()
            .next()
            .map_or(1.0, |_| OPTIMISM * known().sum::<f64>() / known().count() as f64);
        let promise = |split: &Split| split.doubt * self.0[split.job as usize].unwrap_or(untried);
        splits.retain(|split| choices[split.job as usize].is_open(split.question));
        splits.sort_by(|a, b| promise(b).total_cmp(&promise(a)));
        if splits.len() < count {
            let mut others: Vec<_> =
                choices.iter().zip(0..).filter_map(|(own, job)| own.halve(job)).collect();
            others.retain(|other| splits.iter().all(|split| split.job != other.job));
            others.sort_by_key(|split| std::cmp::Reverse(choices[split.job as usize].arcs));
            splits.extend(others);
        }
        splits.truncate(count);
        splits
    }
}
