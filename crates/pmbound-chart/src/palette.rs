//! The colours of the families.

use pmbound_explain::{Explanation, Placed};

/// Light enough for dark labels, and none is the red of lateness or the violet of set-ups.
pub const COLOURS: [&str; 12] = [
    "#a9cdf0", "#b7e0a5", "#fbe08a", "#d9c7ee", "#9fe0d8", "#f7c9a0", "#f5c6dd", "#d4d98f",
    "#c9b8a4", "#8fb3d9", "#86c7a3", "#dfe3e8",
];

/// Tints for families that are named after colours, as in a paint shop.
const NAMED: [(&str, &str); 12] = [
    ("white", "#fff"),
    ("black", "#9aa5b1"),
    ("grey", "#d5dae0"),
    ("gray", "#d5dae0"),
    ("red", "#f5a9a0"),
    ("blue", "#a9cdf0"),
    ("green", "#b7e0a5"),
    ("yellow", "#fbe08a"),
    ("orange", "#f7c08a"),
    ("pink", "#f5c6dd"),
    ("purple", "#d9c7ee"),
    ("brown", "#c9b8a4"),
];

/// The families that a schedule's jobs have, in order. Past the twelfth, the colours repeat.
pub struct Palette<'a> {
    plan: &'a Explanation<'a>,
    families: Vec<usize>,
    colours: Vec<&'static str>,
}

impl<'a> Palette<'a> {
    pub fn new(plan: &'a Explanation<'a>) -> Self {
        let jobs = plan.problem.instance().rules().jobs.iter();
        let mut families: Vec<_> = jobs.filter_map(|job| job.family).collect();
        families.sort_unstable();
        families.dedup();
        let names = &plan.problem.instance().rules().families;
        let tint = |&family: &usize| {
            Some(NAMED.iter().find(|named| names[family].eq_ignore_ascii_case(named.0))?.1)
        };
        let tints: Option<Vec<_>> = families.iter().map(tint).collect();
        Self { plan, colours: tints.unwrap_or_else(|| COLOURS.into()), families }
    }

    pub fn is_empty(&self) -> bool {
        self.families.is_empty()
    }

    /// The job's colour, which is white if it has no family.
    pub fn colour(&self, job: &Placed) -> &'static str {
        let family =
            job.run.index.and_then(|job| self.plan.problem.instance().job_rules(job).family);
        let rank = family.and_then(|family| self.families.binary_search(&family).ok());
        rank.map_or("#fff", |rank| self.colours[rank % self.colours.len()])
    }

    /// Each family's name and colour, unless some share a colour.
    pub fn keys(&self) -> Option<Vec<(&'a str, &'static str)>> {
        let names = &self.plan.problem.instance().rules().families;
        let keys = self
            .families
            .iter()
            .map(|&family| names[family].as_str())
            .zip(self.colours.iter().copied());
        (self.families.len() <= COLOURS.len()).then(|| keys.collect())
    }

    /// What a legend says in place of the keys.
    pub fn caption(&self) -> String {
        format!(
            "colour by family ({} families share {} colours)",
            self.families.len(),
            COLOURS.len()
        )
    }
}
