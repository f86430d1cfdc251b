//! The columns of a table of jobs that state the rules of a shop.
//!
//! A column is taken only if its header leaves no doubt. One that merely seems to hold a rule is
//! left for `rules`, which stops a plan from ignoring it.

use pmbound_model::{Field, Objective};
use pmbound_table::{
    setups::no_family_column,
    table::{Column, Other},
};
use pmbound_values::{
    error::Result,
    header::{DEADLINE, EARLINESS, FIXED_START, Role, second_choice},
    number::parse_count,
    words::{flag, is_among, squash, stem},
};

use crate::{guess::Guess, lexicon, looks::is_date, rule_headers::rule_of};

impl Guess<'_> {
    /// The one open column that passes the test.
    pub fn sole_other(&self, test: impl Fn(&Other) -> bool) -> Option<usize> {
        let mut found = (0..self.others.len())
            .filter(|&at| !self.others[at].is_settled() && test(&self.others[at]));
        found.next().filter(|_| found.next().is_none())
    }

    /// Gives a role to the one open column that passes the test, unless another has it.
    pub fn take(&mut self, role: Role, test: impl Fn(&Self, &Other) -> bool) -> Result<()> {
        let Some(at) =
            self.sole_other(|other| test(self, other)).filter(|_| self.column(role).is_none())
        else {
            return Ok(());
        };
        if squash(&self.others[at].header) != squash(&role.to_string()) {
            let name = self.title(&self.others[at]);
            self.said.guess(format!("{name} is taken as the {role}"));
        }
        self.promote(at, role).map(drop)
    }

    /// Whether some column holds due dates, even if the objective does without them.
    pub fn has_due_dates(&self) -> bool {
        let is_due = |other: &Other| {
            second_choice(&other.header).is_some_and(|(role, _)| role == Role::Data(Field::Due))
        };
        self.due_column().is_some() || self.others.iter().any(is_due)
    }

    pub fn take_rule_columns(&mut self) -> Result<()> {
        self.take_machine_times()?;
        let has_due = self.has_due_dates();
        let is = |role, other: &Other| {
            !other.filled.is_empty() && rule_of(&other.header, has_due) == Some(role)
        };
        for role in [DEADLINE, FIXED_START] {
            self.take(role, |table, other| is(role, other) && table.holds_values(other))?;
        }
        if has_due && self.options.objective.is_none_or(|o| o == Objective::EarlinessTardiness) {
            self.take(EARLINESS, |table, other| is(EARLINESS, other) && table.holds_values(other))?;
        }
        let names_machines = |table: &Self, other: &Other| {
            !table.sample(other).any(|cell| is_date(cell) || flag(cell).is_some() && cell.len() > 1)
        };
        self.take(Role::FixedMachine, |t, other| {
            is(Role::FixedMachine, other) && names_machines(t, other)
        })?;
        self.take_fixed_rows()?;
        self.take(Role::Allowed, |t, other| is(Role::Allowed, other) && names_machines(t, other))?;
        // A plain `Machine` may be where a job ran last time, and `Machines` a count.
        self.take(Role::Allowed, |table, other| {
            let is_several = |cell: &str| cell.contains([',', ';', '|', '/']) && !is_date(cell);
            let header = squash(&other.header);
            is_among(&header, "machine machines maschine maschinen resource resources")
                && (table.sample(other).any(is_several)
                    || header.ends_with(['s', 'n'])
                        && table.sample(other).any(|cell| parse_count(cell).is_none()))
        })?;
        self.refuse_choices()?;
        self.take_families()
    }

    /// Takes `Start` and `Machine` for the rows that a column such as `Frozen` marks, and `Machine`
    /// where it is filled just beside the fixed starts.
    fn take_fixed_rows(&mut self) -> Result<()> {
        let is_named = |other: &Other, names| is_among(&stem(&other.header).concat(), names);
        let is_machine = |other: &Other| {
            is_named(other, "machine maschine resource assignedmachine plannedmachine")
        };
        let is_start = |other: &Other| {
            is_named(other, "start starttime startdate plannedstart scheduledstart")
        };
        let is_bare = |other: &Other| {
            rule_of(&other.header, false) == Some(Role::Frozen) && !other.filled.is_empty()
        };
        self.take(FIXED_START, |table, other| is_bare(other) && table.sample(other).all(is_date))?;
        let has = |role, test: &dyn Fn(&Other) -> bool| {
            self.column(role).is_some() || self.sole_other(test).is_some()
        };
        if has(FIXED_START, &is_start) && has(Role::FixedMachine, &is_machine) {
            self.take(Role::Frozen, |table, other| {
                is_bare(other) && table.is_all(other, |cell| flag(cell).is_some())
            })?;
        }
        if self.column(Role::Frozen).is_some() {
            self.take(FIXED_START, |_, other| is_start(other))?;
            return self.take(Role::FixedMachine, |_, other| is_machine(other));
        }
        self.take(Role::FixedMachine, |table, other| {
            let is_fixed =
                |start: &Column| other.filled.iter().all(|&job| !table.lacks(job as usize, start));
            is_machine(other)
                && !other.filled.is_empty()
                && table.column(FIXED_START).is_some_and(is_fixed)
        })
    }

    /// With set-ups, takes the column that is headed as the family, or else holds the families.
    fn take_families(&mut self) -> Result<()> {
        let known = self.known;
        if !known.has_setups {
            return Ok(());
        }
        let is_known = |cell: &str| known.families.find(cell).is_some();
        let is_headed = |other: &Other| lexicon::FAMILY.fits(&other.header);
        let holds_all =
            |table: &Self, other: &Other| !other.filled.is_empty() && table.is_all(other, is_known);
        self.take(Role::Family, |table, other| is_headed(other) && holds_all(table, other))?;
        self.take(Role::Family, |table, other| {
            is_headed(other) && table.sample(other).any(is_known)
        })?;
        // Numbers could be anything, such as quantities.
        let is_worded = |table: &Self, other: &Other| {
            table.sample(other).any(|cell| is_known(cell) && parse_count(cell).is_none())
        };
        self.take(Role::Family, |table, other| holds_all(table, other) && is_worded(table, other))?;
        self.take(Role::Family, is_worded)?;
        self.take(Role::Family, |_, other| known.has_catch_all && is_headed(other))?;
        // Without such a column, reading takes the jobs' names if the set-ups list them all.
        let has_family = self.others.iter().any(|other| !other.is_settled() && is_headed(other));
        match self.column(Role::Family) {
            None if has_family && !self.is_empty() => Err(no_family_column(&known.families)),
            _ => Ok(()),
        }
    }
}
