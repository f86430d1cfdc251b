//! The columns of tools, needs, machine costs and progress.
//!
//! None is taken unasked: it takes a list of resources, `--columns` or `--now`.

use pmbound_table::{
    links::{listed_names, name_and_amount},
    mapping::Unused,
    table::Other,
};
use pmbound_values::{
    error::Result,
    header::Role,
    number::parse_count,
    words::{flag, is_among, squash, stem, words},
};

use crate::{guess::Guess, layout::Reader};

const TOOL_WORDS: &str =
    "tool tools mould moulds mold molds die dies fixture fixtures needs werkzeug form";
const NEED_WORDS: &str = "need needs needed required requires amount of";
const COST_WORDS: &str = "cost costs price kosten on";

impl Guess<'_> {
    /// With `--now`, takes the columns that say how far each job has come.
    pub fn take_progress(&mut self) -> Result<()> {
        if self.options.now.is_none() {
            return Ok(());
        }
        let is_headed = |other: &Other, names| is_among(&stem(&other.header).concat(), names);
        self.take(Role::Done, |guess, other| {
            is_headed(other, "done isdone finished completed")
                && guess.is_all(other, |cell| flag(cell).is_some())
        })?;
        self.take(Role::Remaining, |_, other| {
            is_headed(
                other,
                "remaining remainingtime remainingduration remainingwork timeleft workleft",
            )
        })
    }

    /// The listed resource that a header names, as `Crew` and `Crew needed` do.
    fn resource_of(&self, header: &str) -> Option<String> {
        let resources = &self.known.resources;
        let rest: Vec<_> =
            words(header).into_iter().filter(|word| !is_among(word, NEED_WORDS)).collect();
        let found = resources.find(header).or_else(|| {
            resources.names.iter().position(|name| !rest.is_empty() && words(name) == rest)
        });
        found.map(|at| resources.names[at].clone())
    }

    /// Takes each column that a listed resource heads.
    pub fn take_needs(&mut self) -> Result<()> {
        if self.known.resources.names.is_empty() {
            return Ok(());
        }
        for at in (0..self.others.len()).rev() {
            let other = &self.others[at];
            if !other.is_settled() && self.resource_of(&other.header).is_some() {
                self.promote(at, Role::Need)?;
            }
        }
        for at in 0..self.columns.len() {
            let column = &self.columns[at];
            if column.role == Role::Need {
                self.columns[at].details.of =
                    self.resource_of(&column.header).filter(|name| *name != column.header);
            }
        }
        Ok(())
    }

    /// Takes the columns that name listed resources. A family may be a tool as well.
    pub fn take_tools(&mut self) -> Result<()> {
        let known = self.known;
        let named = Reader::for_jobs(known).named;
        let is_given = |role, header: &str| {
            named.iter().any(|&(own, name)| own == Some(role) && squash(name) == squash(header))
        };
        for column in &mut self.table.columns {
            if is_given(Role::Family, &column.header) && is_given(Role::Tool, &column.header) {
                (column.role, column.details.is_tool) = (Role::Family, true);
            }
        }
        if known.resources.names.is_empty() {
            return Ok(());
        }
        let is_known = |name: &str| known.resources.find(name).is_some();
        // Numbers could be anything, such as quantities.
        let names_tool = |header: &str, cell: &str| {
            let is_headed = || words(header).iter().any(|word| is_among(word, TOOL_WORDS));
            listed_names(cell, is_known).into_iter().map(|item| name_and_amount(item).0).any(
                |name| match parse_count(name) {
                    Some(number) => {
                        is_known(&format!("{header} {number}")) || is_known(name) && is_headed()
                    }
                    None => is_known(name),
                },
            )
        };
        let mut taken = Vec::new();
        for at in (0..self.others.len()).rev() {
            let other = &self.others[at];
            if other.unused == Unused::Unread
                && self.sample(other).any(|cell| names_tool(&other.header, cell))
            {
                taken.push(self.promote(at, Role::Tool)?.index);
            }
        }
        if let Some(at) = self
            .columns
            .iter()
            .position(|column| column.role == Role::Family && !column.details.is_tool)
        {
            let column = &self.columns[at];
            if self.cells_of(column).any(|cell| names_tool(&column.header, cell)) {
                taken.push(column.index);
                self.columns[at].details.is_tool = true;
            }
        }
        for index in taken {
            let note = format!(
                "{} is taken to name the resources that each job holds",
                self.title_at(index)
            );
            // A `Previous mould` names one too, and is no rule.
            let is_plain = words(self.header(index)).iter().all(|word| is_among(word, TOOL_WORDS));
            if is_plain { self.said.push(note) } else { self.said.guess(note) }
        }
        Ok(())
    }

    /// Finds the machine in a header such as `Cost on Mill`.
    pub fn name_cost_columns(&mut self) {
        for column in
            self.table.columns.iter_mut().filter(|column| column.role == Role::MachineCost)
        {
            let parts = column.header.split([' ', '_', '.', ':']).filter(|part| !part.is_empty());
            let rest: Vec<_> =
                parts.filter(|part| !is_among(&part.to_lowercase(), COST_WORDS)).collect();
            column.details.of =
                Some(rest.join(" ")).filter(|name| *name != column.header && !name.is_empty());
        }
    }
}
