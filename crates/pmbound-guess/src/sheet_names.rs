//! What a workbook's sheet holds, by its name.

use pmbound_table::mapping::Holds;
use pmbound_values::words::{is_among, words};

/// Parts of a sheet's name, in the order in which they count.
const NAMES: [(Holds, &str); 4] = [
    (Holds::Setups, "setup changeover rustzeit ruestzeit rustmatrix umrust transition reglage"),
    (
        Holds::Downtime,
        "downtime maintenance outage stops stoppage breakdown shutdown holiday unavailab closure blackout \
         breaks stillstand wartung ausfall feiertag",
    ),
    (
        Holds::Shifts,
        "shift calendar schicht kalender workinghours openinghours worktime workingtime availability",
    ),
    (Holds::Machines, "machine maschine resource workcent equipment anlagen"),
];

/// The table of rules that a sheet's name announces.
pub fn kind_of(name: &str) -> Option<Holds> {
    let words = words(name);
    let whole = words.concat();
    let is_of_jobs = words.iter().any(|word| {
        is_among(word, "job jobs order orders time times eligibility eligible allowed")
    });
    let found =
        NAMES.iter().find(|(_, parts)| parts.split_whitespace().any(|part| whole.contains(part)));
    let kind = found.map(|&(kind, _)| kind).or((whole == "lines").then_some(Holds::Machines));
    kind.filter(|&kind| kind != Holds::Machines || !is_of_jobs)
}

/// Whether a sheet of this name may list resources. A sheet `Resources` may list machines too.
pub fn may_list_resources(name: &str) -> bool {
    let all = "resource resources ressourcen tool tools tooling mould moulds mold molds fixtures werkzeuge";
    words(name).last().is_some_and(|word| is_among(word, all))
}

/// Whether a sheet of this name may as well hold settings or a count.
pub fn may_be_settings(name: &str) -> bool {
    words(name).concat() == "setup" || kind_of(name) == Some(Holds::Machines)
}
