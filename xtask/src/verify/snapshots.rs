//! The paper's worked example, laid out like its tables and figures. Jobs count from 1.

use anyhow::Result;
use insta::assert_snapshot;
use pmbound::{
    Assignment, Instance, Limits, Method, Objective, Objective::Completion, Schedule, completion,
    flow,
};

use super::printed::list;
use crate::{
    cases, runs,
    table::{Table, cells},
};

fn example() -> Instance {
    cases::example("paper-example").unwrap()
}

fn labelled<T: ToString>(label: impl ToString, values: impl IntoIterator<Item = T>) -> Vec<String> {
    let values = values.into_iter().map(|value| value.to_string());
    [label.to_string()].into_iter().chain(values).collect()
}

/// A table with a column for each of the example's five jobs or positions.
fn five(corner: &str, rows: impl IntoIterator<Item = Vec<String>>) -> Table {
    let mut table = Table::new(&format!("{corner} | 1 | 2 | 3 | 4 | 5"));
    rows.into_iter().for_each(|row| table.row(row));
    table
}

/// The job that each machine runs in each unit of time.
fn chart(runs: &[Assignment], length: impl Fn(usize) -> i64) -> Table {
    let end = runs.iter().map(|run| run.start + length(run.job)).max().unwrap();
    let mut table = Table::new(&labelled("from time", 0..end).join("|"));
    for machine in 0..2 {
        let mut row = vec![String::new(); end as usize];
        for run in runs.iter().filter(|run| run.machine == machine) {
            for time in run.start..run.start + length(run.job) {
                row[time as usize] += &(run.job + 1).to_string();
            }
        }
        table.row(labelled(format!("machine {}", machine + 1), row));
    }
    table
}

fn subset_charts(found: &completion::NoRelease) -> String {
    let example = example();
    let show = |subset: &completion::Subset| {
        let chart = chart(subset.schedule.assignments(), |job| example.jobs()[job].processing());
        format!("released at {}: ΣC = {}\n{chart}\n", subset.release, subset.total_completion)
    };
    found.subsets().iter().map(show).collect()
}

#[test]
fn figures_1_and_2_and_table_2() -> Result<()> {
    let whole = completion::no_release(&example(), Completion, &Limits::none())?;
    assert_snapshot!("figure_1", subset_charts(&whole));
    let cut = completion::no_release_subsets(&example(), Completion, &Limits::none())?;
    assert_snapshot!("figure_2", subset_charts(&cut));
    let mut table = Table::new(&labelled("t", cut.gamma().iter().map(|pair| pair.0)).join("|"));
    table.row(labelled("Γ(t)", cut.gamma().iter().map(|pair| pair.1)));
    assert_snapshot!("table_2", table);
    Ok(())
}

#[test]
fn table_3() -> Result<()> {
    let flow = flow::flow(&example(), Completion, &Limits::none())?;
    let row = |job| labelled(format!("job {}", job + 1), (0..5).map(|k| flow.units(job, k)));
    let (table, network) = (five("interval", (0..5).map(row)), flow.network());
    let (dates, cost, constant) = (list(network.dates()), flow.cost(), network.constant());
    let sum = format!("cost {cost:.3} + {constant} gives {}", flow.bound().value());
    assert_snapshot!("table_3", format!("dates {dates}\n{table}{sum}"));
    Ok(())
}

#[test]
fn tables_4_and_7_and_figure_5() -> Result<()> {
    let (example, none) = (&example(), &Limits::none());
    let split = completion::split(example, Completion, none)?;
    let simple = [
        labelled("λ r+p", completion::r_plus_p(example, Completion, none)?.times()),
        labelled("λ spt", completion::spt(example, Completion, none)?.times()),
    ];
    assert_snapshot!("table_4", five("position", simple));
    let combined = [
        labelled("λ resort", completion::resort(example, Completion, none)?.times()),
        labelled("λ split", split.times()),
        labelled("λ combo", completion::combo(example, Completion, none)?.times()),
    ];
    assert_snapshot!("table_7", five("position", combined));
    assert_snapshot!("figure_5", chart(&split.units().collect::<Vec<_>>(), |_| 1));
    Ok(())
}

#[cfg(feature = "mip")]
#[test]
fn table_5() -> Result<()> {
    let horn = pmbound::mip::horn_mip(&example(), Completion, &Limits::none())?;
    let subsets = horn.subsets().iter().map(|jobs| list(jobs.iter().map(|job| job + 1)));
    let rows = [labelled("λ mip", horn.times()), labelled("subset", subsets)];
    assert_snapshot!("table_5", five("position", rows));
    Ok(())
}

#[test]
fn table_6() -> Result<()> {
    let example = &example();
    let matrices = [
        ("r(k, j)", completion::horn_matrix(example)?),
        ("r′(k, j)", completion::horn_matrix_sorted(example)?),
    ];
    let [plain, sorted] = matrices.map(|(name, matrix)| {
        five(name, (0..5).map(|k| labelled(format!("k = {}", k + 1), matrix.row(k))))
    });
    let thetas = five("j", [labelled("θ", completion::resort_thetas(example, 4)?)]);
    assert_snapshot!("table_6", format!("{plain}\n{sorted}\n{thetas}"));
    Ok(())
}

/// CBC's methods have snapshots of their own, so that the others are the same in every build.
#[test]
fn every_method_by_every_objective() -> Result<()> {
    for (name, cbc) in ["paper", "tardy"].into_iter().flat_map(|name| [(name, false), (name, true)])
    {
        if cbc && !cfg!(feature = "mip") {
            continue;
        }
        let instance = cases::example(&format!("{name}-example"))?;
        let mut table = Table::new(&labelled("method", Objective::ALL).join("|"));
        for &method in Method::ALL.iter().filter(|method| method.needs_mip() == cbc) {
            let mut row = cells![method];
            for &objective in Objective::ALL {
                row.push(match method.applies_to(objective) {
                    true => runs::bound(&instance, objective, method, None)?.value().to_string(),
                    false => "–".to_owned(),
                });
            }
            table.row(row);
        }
        assert_snapshot!(format!("{name}_methods{}", if cbc { "_cbc" } else { "" }), table);
    }
    Ok(())
}

#[test]
fn the_examples_optima_are_those_of_enumeration() -> Result<()> {
    fn least(case: &cases::Case, order: &mut [usize], fixed: usize) -> i64 {
        let each = (fixed..order.len()).map(|next| {
            order.swap(fixed, next);
            let cost = least(case, order, fixed + 1);
            order.swap(fixed, next);
            cost
        });
        each.min().unwrap_or_else(|| {
            let schedule = Schedule::from_order(&case.instance, order.iter().copied());
            schedule.cost(&case.instance, case.objective).unwrap()
        })
    }
    for case in cases::examples()? {
        let mut order: Vec<_> = (0..case.instance.jobs().len()).collect();
        assert_eq!(Some(least(&case, &mut order, 0)), case.optimum, "{}", case.name);
    }
    Ok(())
}
