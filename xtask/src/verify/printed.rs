//! The values that the paper prints for its example, beside ours. `docs/errata.md` has the reasons.

use anyhow::Result;
use pmbound::{
    Limits, Method,
    Objective::{Completion, WeightedCompletion},
    completion, flow,
};

use crate::{
    cases, runs,
    table::{Table, cells},
};

pub fn list<T: ToString>(values: impl IntoIterator<Item = T>) -> String {
    values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(" ")
}

/// Prints the table, and returns the rows where ours is neither as printed nor as corrected.
pub fn check(mip: bool) -> Result<Vec<String>> {
    let (example, none) = (&cases::example("paper-example")?, &Limits::none());
    let value = |method, objective| -> Result<String> {
        Ok(runs::bound(example, objective, method, None)?.value().to_string())
    };
    let of = |method| value(method, Completion);
    let gamma = completion::no_release_subsets(example, Completion, none)?;
    let flow = flow::flow(example, Completion, none)?;
    let spt = completion::spt(example, Completion, none)?;
    let resort = completion::resort(example, Completion, none)?;
    let split = completion::split(example, Completion, none)?;
    let combo = completion::combo(example, Completion, none)?;
    let ends = example.jobs().iter().map(|job| job.release() + job.processing());

    // The place, what it is, as printed, as corrected if that is wrong, and ours.
    let mut rows = vec![
        ("§2.1", "no-release", "27", None, of(Method::NoRelease)?),
        ("Table 2", "Γ", "27 26 28 29 27", None, list(gamma.gamma().iter().map(|pair| pair.1))),
        ("§2.2", "no-release-subsets", "29", None, of(Method::NoReleaseSubsets)?),
        ("§3.2", "cost of the flow", "23.333", None, format!("{:.3}", flow.cost())),
        ("§3.2", "flow, ΣC", "38", Some("30"), of(Method::Flow)?),
        ("§3.2", "flow, ΣwC", "38", Some("65"), value(Method::Flow, WeightedCompletion)?),
        ("Table 4", "r + p", "6 5 6 5 9", None, list(ends)),
        ("Table 4", "λ of spt", "1 3 5 7 11", Some("1 2 4 6 9"), list(spt.times())),
        ("§4.2", "r-plus-p", "30", Some("31"), of(Method::RPlusP)?),
        ("§4.2", "spt", "29", Some("22"), of(Method::Spt)?),
        ("§4.3", "split", "29", None, of(Method::Split)?),
        ("Table 6", "θ", "6 7 7.5 7 6", None, list(completion::resort_thetas(example, 4)?)),
        ("§4.4.2", "resort", "34", Some("33"), of(Method::Resort)?),
        ("Table 7", "λ of resort", "5 5 6 7 10", None, list(resort.times())),
        ("Table 7", "λ of split", "3 5 5 7 9", None, list(split.times())),
        ("Table 7", "λ of combo", "5 5 6 7 10", None, list(combo.times())),
    ];
    if mip {
        rows.push(("Table 5", "sum of horn-mip's λ", "34", None, of(Method::HornMip)?));
    }

    let mut table = Table::new("place | value | printed | ours | note");
    let mut faults = Vec::new();
    for (place, what, printed, corrected, ours) in rows {
        let right = corrected.unwrap_or(printed);
        let mut note = if corrected.is_some() { "erratum" } else { "" };
        if ours != right {
            note = "MISMATCH";
            faults.push(format!("{place}, {what}\n    - right: {right}\n    + ours: {ours}"));
        }
        table.row(cells![place, what, printed, ours, note]);
    }
    println!("## The paper's example\n\n{table}\nEach erratum is explained in docs/errata.md.\n");
    Ok(faults)
}
