//! Seeded instances at the edges of the model, all within its limits, for weighted tardiness.

use anyhow::Result;
use fastrand::Rng;
use pmbound::Instance;
use serde_json::{Map, Value, json};
use xtask::cases;

const FAMILIES: usize = 6;
const WEIGHTS: [i64; 5] = [1, 2, 3, 5, 10];
/// Times are in minutes.
const DAY: i64 = 1440;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Extreme {
    /// Ten years of nights, nearly all after the last job, and one service for each machine.
    Calendar,
    /// Blocking stops so close that most jobs must wait until all of them are over.
    Walls,
    /// Each machine has times of its own.
    Unlike,
    /// Each machine has a ready time and a first family.
    Ready,
    /// Built around a plan in which no machine idles. Each deadline is half an hour after the job's
    /// end in that plan.
    Deadlines,
    /// Built around a plan with set-ups, half of whose jobs are fixed.
    Frozen,
}

impl Extreme {
    /// The instance, and the cost of the plan that it was built around, if it was.
    pub fn generate(
        self,
        jobs: usize,
        machines: usize,
        seed: u64,
    ) -> Result<(Instance, Option<i64>)> {
        let rng = &mut Rng::with_seed(seed);
        let (json, cost) = match self {
            Self::Calendar => (calendar(jobs, machines, rng), None),
            Self::Walls => (walls(jobs, machines, rng), None),
            Self::Unlike => (unlike(jobs, machines, rng), None),
            Self::Ready => (ready(jobs, machines, rng), None),
            Self::Deadlines => planted(jobs, machines, false, rng),
            Self::Frozen => planted(jobs, machines, true, rng),
        };
        Ok((cases::from_json(&format!("{self:?}"), &json.to_string())?, cost))
    }
}

struct Order {
    processing: i64,
    release: i64,
    due: i64,
    weight: i64,
}

impl Order {
    fn draw(release: i64, rng: &mut Rng) -> Self {
        let processing = rng.i64(20..=240);
        let due = release + processing + rng.i64(0..=480);
        Self { processing, release, due, weight: WEIGHTS[rng.usize(..WEIGHTS.len())] }
    }

    fn json(&self) -> Value {
        let Self { processing, release, due, weight } = self;
        json!({"processing": processing, "release": release, "due": due, "weight": weight})
    }
}

/// The time over which jobs of 130 minutes on average arrive at a load of 1.2.
fn span(jobs: usize, machines: usize) -> i64 {
    (jobs as f64 * 130.0 / machines as f64 / 1.2) as i64 + 1
}

/// Jobs that arrive over the [`span`], each with what `add` gives it.
fn arrivals(
    jobs: usize,
    machines: usize,
    rng: &mut Rng,
    add: impl Fn(&Order, &mut Value, &mut Rng),
) -> Value {
    let job = |_| {
        let order = Order::draw(rng.i64(0..span(jobs, machines)), rng);
        let mut job = order.json();
        add(&order, &mut job, rng);
        job
    };
    json!({"machines": machines, "jobs": (0..jobs).map(job).collect::<Value>()})
}

fn family(index: usize) -> String {
    format!("f{index}")
}

type Setups = [[i64; FAMILIES]; FAMILIES];

fn draw_setups(rng: &mut Rng) -> Setups {
    std::array::from_fn(|from| {
        std::array::from_fn(|to| if from == to { 0 } else { rng.i64(10..=60) })
    })
}

fn setups_json(setups: &Setups) -> Value {
    let row = |from: usize| {
        let others = (0..FAMILIES).filter(|&to| to != from);
        Value::Object(others.map(|to| (family(to), json!(setups[from][to]))).collect())
    };
    (0..FAMILIES).map(|from| (family(from), row(from))).collect::<Map<_, _>>().into()
}

fn calendar(jobs: usize, machines: usize, rng: &mut Rng) -> Value {
    let mut instance = arrivals(jobs, machines, rng, |_, _, _| ());
    let night = |day: i64| json!({"start": DAY * day + 960, "end": DAY * (day + 1), "pause": true});
    let service = |machine: usize| {
        let start = rng.i64(0..span(jobs, machines));
        json!({"machine": machine, "start": start, "end": start + 60})
    };
    instance["downtime"] = (0..3650).map(night).chain((1..=machines).map(service)).collect();
    instance
}

fn walls(jobs: usize, machines: usize, rng: &mut Rng) -> Value {
    let mut instance = arrivals(jobs, machines, rng, |_, _, _| ());
    let wall = |index: i64| json!({"start": 100 * index + 90, "end": 100 * index + 100});
    instance["downtime"] = (0..10_000).map(wall).collect();
    instance
}

fn unlike(jobs: usize, machines: usize, rng: &mut Rng) -> Value {
    arrivals(jobs, machines, rng, |order, job, rng| {
        let time = |_| (order.processing as f64 * (0.7 + 0.7 * rng.f64())) as i64;
        job["processing"] = (0..machines).map(time).collect();
    })
}

fn ready(jobs: usize, machines: usize, rng: &mut Rng) -> Value {
    let mut instance = arrivals(jobs, machines, rng, |_, job, rng| {
        job["family"] = family(rng.usize(..FAMILIES)).into();
    });
    instance["setups"] = setups_json(&draw_setups(rng));
    instance["machine_ready"] = (0..machines).map(|_| rng.i64(0..200)).collect();
    instance["machine_family"] = (0..machines).map(|_| family(rng.usize(..FAMILIES))).collect();
    instance
}

/// Puts each job on the machine that is free first, and then draws its dates around that plan.
fn planted(count: usize, machines: usize, is_frozen: bool, rng: &mut Rng) -> (Value, Option<i64>) {
    let setups = if is_frozen { draw_setups(rng) } else { Setups::default() };
    let (mut free, mut last) = (vec![0; machines], vec![None::<usize>; machines]);
    let (mut jobs, mut cost) = (Vec::new(), 0);
    for _ in 0..count {
        let machine = (0..machines).min_by_key(|&machine| free[machine]).expect("there is one");
        let own = rng.usize(..FAMILIES);
        let start = free[machine] + last[machine].map_or(0, |before| setups[before][own]);
        let order = Order::draw((start - rng.i64(0..=1000)).max(0), rng);
        let (end, mut job) = (start + order.processing, order.json());
        (free[machine], last[machine]) = (end, Some(own));
        cost += order.weight * (end - order.due).max(0);
        if is_frozen {
            job["family"] = family(own).into();
            if rng.bool() {
                job["fixed"] = json!({"machine": machine + 1, "start": start});
            }
        } else {
            job["deadline"] = json!(end + 30);
        }
        jobs.push(job);
    }
    rng.shuffle(&mut jobs);
    let mut instance = json!({"machines": machines, "jobs": jobs});
    if is_frozen {
        instance["setups"] = setups_json(&setups);
    }
    (instance, Some(cost))
}

#[cfg(test)]
mod tests {
    use pmbound::Objective::WeightedTardiness;

    use super::*;

    #[test]
    fn the_optimum_is_at_most_the_cost_of_the_planted_plan() -> Result<()> {
        for (kind, seed) in [Extreme::Deadlines, Extreme::Frozen].into_iter().cycle().zip(0..20) {
            let (instance, cost) = kind.generate(6, 2, seed)?;
            let optimum = pmbound_testkit::shop_optimum(&instance, WeightedTardiness);
            assert!(optimum.is_some() && optimum <= cost, "{kind:?} with the seed {seed}");
        }
        Ok(())
    }
}
