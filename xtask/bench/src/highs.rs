//! `t-lag-occ`, run to its own stop, beside HiGHS on the LP whose value it reaches.

use anyhow::{Result, ensure};
use pmbound::{Instance, Method, Objective};
use xtask::{
    cases, design, runs,
    stats::{self, Sample},
    table::{Table, Targets, cells, megabytes, percent, ratio, time},
};

use super::{Args, child, peers::Python};

const SETS: [&str; 2] = ["reference", "fresh"];

struct Run {
    set: &'static str,
    value: i64,
    lp: i64,
    highs: f64,
    occ: f64,
    ltd: f64,
    megabytes: f64,
}

pub fn run(args: &Args) -> Result<()> {
    let mut all = Vec::new();
    for case in cases::reference()?.into_iter().filter(|case| case.instance.jobs().len() == 100) {
        all.push((SETS[0], case.name, case.instance, case.objective));
    }
    for draw in design::spread(Objective::ALL, 100, 5) {
        all.push((SETS[1], draw.to_string(), draw.instance()?, draw.objective));
    }
    let all = args.pick.from(all, |(set, name, ..)| format!("{set} {name}"))?;
    let python = Python::set_up()?;
    let mut runs = Vec::new();
    for (set, name, instance, objective) in &all {
        eprint!("{set} {name}: ");
        let run = compare(&python, set, instance, *objective)?;
        match &run {
            None => eprintln!("left out, as its LP is 0"),
            Some(Run { value, lp, highs, occ, ltd, .. }) => {
                let [speed, highs, occ, ltd] =
                    [ratio(highs / occ), time(*highs), time(*occ), time(*ltd)];
                eprintln!("LP {lp} in {highs}, ours {value} in {occ} ({speed}), ltd in {ltd}");
            }
        }
        runs.extend(run);
    }

    let mut table = Table::new(
        "100 jobs | cases | HiGHS | t-lag-occ | speed-up | least | equal to LP | ltd / occ | memory",
    );
    let mut targets = Targets::default();
    for set in SETS {
        let of =
            |figure: fn(&Run) -> f64| Sample::of(runs.iter().filter(|run| run.set == set), figure);
        let speed = of(|run| run.highs / run.occ);
        table.row(cells![
            set,
            speed.count(),
            time(of(|run| run.highs).geometric_mean()),
            time(of(|run| run.occ).geometric_mean()),
            ratio(speed.geometric_mean()),
            ratio(speed.min()),
            percent(of(|run| f64::from(run.value == run.lp)).mean()),
            ratio(of(|run| run.ltd / run.occ).geometric_mean()),
            megabytes(of(|run| run.megabytes).max()),
        ]);
        let target = format!("{set}: at least 800 times as fast");
        targets.add(&target, speed.geometric_mean(), ratio, |speed| speed >= 800.0);
    }
    println!("{table}\nTimes and ratios are geometric means; ours is the median of three runs.");
    println!(
        "Memory is the most of any process. Left out for an LP of 0: {}.\n",
        all.len() - runs.len()
    );
    let slow = Sample::of(runs.iter().filter(|run| run.highs > 1.0), |run| run.highs / run.occ);
    let target = "at least 20 times on each that takes HiGHS over 1 s";
    targets.add(target, slow.min(), ratio, |speed| speed >= 20.0);
    let ltd = Sample::of(&runs, |run| run.ltd / run.occ).geometric_mean();
    targets.add("t-lag-ltd-occ takes at most 3 times as long", ltd, ratio, |ltd| ltd <= 3.0);
    let memory = Sample::of(&runs, |run| run.megabytes).max();
    targets.add("under 50 MB", memory, megabytes, |size| size < 50.0);
    let equal = stats::share(&runs, |run| run.value == run.lp);
    targets.add("equal to the LP on at least 97%", equal, percent, |share| share >= 0.97);
    let near = runs.iter().map(|run| cases::is_near_lp(run.value, run.lp));
    targets.all("within max(1, LP / 10⁶) of it", near);
    targets.print();
    ensure!(runs.iter().all(|run| run.value <= run.lp), "t-lag-occ is above HiGHS's value");
    Ok(())
}

/// `None` if the LP's value is 0.
fn compare(
    python: &Python,
    set: &'static str,
    instance: &Instance,
    objective: Objective,
) -> Result<Option<Run>> {
    if runs::short_search(instance, objective)?.1 == 0 {
        return Ok(None);
    }
    let highs = python.ask("highs_lp.py", &[], instance, objective)?;
    let ours = |method| runs::timed(3, || runs::bound(instance, objective, method, None));
    let (bound, occ) = ours(Method::TLagOcc)?;
    // An interior point is optimal to a relative 1e-8. Where that leaves it open how the LP's value
    // rounds, either integer is right.
    let least = (highs.value - 1e-6 - 1e-8 * highs.value.abs()).ceil() as i64;
    let lp = bound.value().clamp(least, highs.value.ceil() as i64);
    if lp <= 0 && bound.value() == 0 {
        return Ok(None);
    }
    Ok(Some(Run {
        set,
        value: bound.value(),
        lp,
        highs: highs.seconds,
        occ: occ.median(),
        ltd: ours(Method::TLagLtdOcc)?.1.median(),
        megabytes: child::measure(instance, objective, Method::TLagOcc, None)?.megabytes(),
    }))
}
