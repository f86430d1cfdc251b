//! The figures of a set for both builds, their noise, and whether the new build is worse.

use pmbound::certificate::INFEASIBLE;
use xtask::{
    stats::{self, Sample},
    table::{Table, cells, megabytes, percent, time},
};

use crate::command::{Answer, Task};

/// The runs of both builds on one instance.
pub struct Trial {
    /// The least cost that is known, or if none is, the best bound.
    pub reference: i64,
    /// The time limit, in seconds.
    pub limit: f64,
    /// The old build's repeats, which are none if it refuses the instance, and the new one's.
    pub builds: [Vec<Answer>; 2],
}

impl Trial {
    pub fn answers(&self) -> impl Iterator<Item = &Answer> {
        self.builds.iter().flatten()
    }

    /// A distance from 0, or from "no schedule exists", is no share of anything.
    fn counts_in_means(&self) -> bool {
        self.reference != 0 && self.reference != INFEASIBLE
    }

    fn below(&self, value: i64) -> f64 {
        if self.counts_in_means() { stats::distance(value, self.reference) } else { f64::NAN }
    }
}

/// A column of the table.
struct Measure {
    name: &'static str,
    only_solve: bool,
    /// The figure of one run. NaN in any run leaves the instance out, for both builds.
    figure: fn(&Trial, &Answer) -> f64,
    /// The figure of a set, from those of its instances.
    summary: fn(&Sample) -> f64,
    show: fn(f64) -> String,
    more_is_better: bool,
    /// Two repeats can agree by chance, so a loss must also exceed this amount...
    margin: f64,
    /// ...and this share of the old figure, on top of the noise.
    relative_margin: f64,
}

const BOUND: Measure = Measure {
    name: "bound below",
    only_solve: false,
    figure: |trial, answer| trial.below(answer.bound),
    summary: Sample::mean,
    show: percent,
    more_is_better: false,
    margin: 0.0002,
    relative_margin: 0.02,
};

const PROVED: Measure = Measure {
    name: "proved",
    only_solve: true,
    figure: |_, answer| f64::from(answer.is_proved()),
    summary: Sample::sum,
    show: |count| format!("{}", (10.0 * count).round() / 10.0),
    more_is_better: true,
    margin: 0.0,
    relative_margin: 0.0,
};

const MEASURES: [Measure; 7] = [
    BOUND,
    Measure {
        name: "cost above",
        only_solve: true,
        figure: |trial, answer| answer.cost.map_or(f64::NAN, |cost| -trial.below(cost)),
        ..BOUND
    },
    Measure { name: "plans", figure: |_, answer| f64::from(answer.cost.is_some()), ..PROVED },
    PROVED,
    Measure {
        name: "time to proof",
        only_solve: true,
        // Of the instances that some run proves. A run that does not counts with its whole time.
        figure: |trial, answer| {
            let counts = trial.counts_in_means() && trial.answers().any(Answer::is_proved);
            if counts { answer.seconds } else { f64::NAN }
        },
        show: time,
        margin: 0.01,
        relative_margin: 0.15,
        ..BOUND
    },
    Measure {
        name: "overshoot",
        figure: |trial, answer| (answer.seconds - trial.limit).max(0.0),
        summary: Sample::max,
        show: time,
        margin: 0.03,
        relative_margin: 0.15,
        ..BOUND
    },
    Measure {
        name: "memory",
        figure: |_, answer| answer.megabytes,
        summary: Sample::max,
        show: megabytes,
        margin: 10.0,
        relative_margin: 0.15,
        ..BOUND
    },
];

struct Comparison {
    old: f64,
    new: f64,
    /// How far the repeats of the noisier build are apart.
    noise: f64,
    is_worse: bool,
}

impl Measure {
    fn compare(&self, trials: &[&Trial]) -> Comparison {
        let is_refused = |trial: &Trial| trial.builds[0].is_empty();
        let is_new = trials.iter().all(|trial| is_refused(trial));
        let is_known = |trial: &Trial| {
            is_refused(trial) == is_new
                && trial.answers().all(|answer| !(self.figure)(trial, answer).is_nan())
        };
        let of = |build: usize, over_repeats: fn(&Sample) -> f64| {
            (self.summary)(&Sample::of(trials.iter().filter(|trial| is_known(trial)), |trial| {
                over_repeats(&Sample::of(&trial.builds[build], |run| (self.figure)(trial, run)))
            }))
        };
        let (old, new) = (if is_new { f64::NAN } else { of(0, Sample::mean) }, of(1, Sample::mean));
        let noise = of(0, Sample::noise).max(of(1, Sample::noise));
        let loss = if self.more_is_better { old - new } else { new - old };
        let is_worse = loss > noise + self.margin + self.relative_margin * old.abs();
        Comparison { old, new, noise, is_worse }
    }

    fn cell(&self, &Comparison { old, new, noise, is_worse }: &Comparison) -> String {
        if new.is_nan() {
            return (self.show)(new);
        }
        let old = if old.is_nan() { "–".to_owned() } else { (self.show)(old) };
        let noise = if noise > 0.0 { format!(" ± {}", (self.show)(noise)) } else { String::new() };
        let mark = if is_worse { " !" } else { "" };
        format!("{old} → {}{noise}{mark}", (self.show)(new))
    }
}

/// A line for each set, and a description of each figure that is worse.
pub fn table(task: Task, trials: &[(&str, Trial)]) -> (Table, Vec<String>) {
    let measures = || MEASURES.iter().filter(|measure| task == Task::Solve || !measure.only_solve);
    let names: Vec<_> = measures().map(|measure| measure.name).collect();
    let mut table = Table::new(&format!("set | instances | cost 0 | {}", names.join("|")));
    let mut losses = Vec::new();
    for set in trials.chunk_by(|a, b| a.0 == b.0) {
        let (name, trials) = (set[0].0, set.iter().map(|pair| &pair.1).collect::<Vec<_>>());
        let free = trials.iter().filter(|trial| trial.reference == 0).count();
        let mut row = cells![name, trials.len(), free];
        for measure in measures() {
            let comparison = measure.compare(&trials);
            let cell = measure.cell(&comparison);
            if comparison.is_worse {
                losses.push(format!("{name}: {} {cell}", measure.name));
            }
            row.push(cell);
        }
        table.row(row);
    }
    (table, losses)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two repeats of each build, with these bounds and a schedule that costs `cost`.
    fn trial(cost: i64, bounds: [[i64; 2]; 2]) -> (&'static str, Trial) {
        let answer = |bound| {
            let status = if bound == cost { "optimal" } else { "time-limit" }.to_owned();
            Answer {
                bound,
                cost: Some(cost),
                certified: None,
                status,
                seconds: 1.0,
                wall_seconds: 1.0,
                megabytes: 9.0,
            }
        };
        let builds = bounds.map(|bounds| bounds.map(answer).to_vec());
        ("a", Trial { reference: cost, limit: 1.0, builds })
    }

    #[test]
    fn a_loss_is_marked_only_beyond_the_noise() {
        let losses = |bounds| table(Task::Solve, &[trial(100, bounds)]).1;
        assert_eq!(losses([[90, 92], [86, 86]]), ["a: bound below 9.00% → 14.0% ± 2.00% !"]);
        assert_eq!(losses([[86, 96], [86, 86]]), [""; 0]);
        assert_eq!(losses([[86, 86], [90, 92]]), [""; 0]);
        assert_eq!(losses([[100, 100], [99, 99]])[1], "a: proved 1 → 0 !");
    }

    #[test]
    fn a_set_that_the_old_build_refuses_is_shown_for_the_new_one_alone() {
        let mut refused = trial(100, [[90; 2], [100; 2]]).1;
        refused.builds[0].clear();
        assert_eq!(PROVED.cell(&PROVED.compare(&[&refused])), "– → 1");
        assert_eq!(BOUND.cell(&BOUND.compare(&[&refused])), "– → 0%");
    }

    #[test]
    fn an_instance_that_costs_0_is_in_no_mean() {
        let (free, dear) = (trial(0, [[0; 2]; 2]).1, trial(100, [[90; 2], [80; 2]]).1);
        let Comparison { old, new, .. } = BOUND.compare(&[&free, &dear]);
        assert_eq!((old, new), (0.1, 0.2));
    }
}
