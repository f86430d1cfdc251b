//! An instance with all that its file said about it.

use std::borrow::Cow;

use pmbound_model::{Field, Instance, Objective};
use pmbound_problem::{
    draft::{Loaded, default_objective},
    instant::Instants,
    own_columns::OwnColumn,
    shop::{MachineNames, Weeks},
    units::Units,
};
use pmbound_values::{
    Error, Settings,
    error::Result,
    header::letter,
    notes::{Note, Notes, Unread, summary},
};

use crate::past::Past;

/// What a file of jobs holds. `Problem::from(instance)` is one with every field, and no names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub(crate) file: String,
    pub(crate) instance: Instance,
    /// One for each job of the file, or empty.
    pub(crate) names: Vec<String>,
    pub(crate) instants: Instants,
    pub(crate) machine_names: MachineNames,
    /// The weekly shifts, whose stops the instance holds for as long as it needs them.
    pub(crate) weeks: Option<Weeks>,
    pub(crate) ignored_rules: Vec<Error>,
    pub(crate) missing: Vec<Field>,
    /// The positions of the jobs that have no due date, where others have one.
    pub(crate) undated: Vec<usize>,
    notes: Notes,
    /// The text of each note.
    note_texts: Vec<String>,
    pub(crate) units: Units,
    pub(crate) own_columns: Vec<OwnColumn>,
    /// The decimal mark and date order that the user gave, which hold for schedules too.
    pub(crate) locale: Settings,
    /// The objective on whose scale the costs of set-ups and machines are, if there are any.
    pub(crate) costs_for: Option<Objective>,
    pub(crate) past: Past,
}

impl From<Instance> for Problem {
    fn from(instance: Instance) -> Self {
        Self {
            file: String::new(),
            undated: (0..instance.jobs().len())
                .filter(|&job| instance.due(job).is_none())
                .collect(),
            instance,
            names: Vec::new(),
            instants: Instants::default(),
            machine_names: MachineNames::default(),
            weeks: None,
            ignored_rules: Vec::new(),
            missing: Vec::new(),
            notes: Notes::default(),
            note_texts: Vec::new(),
            units: Units::default(),
            own_columns: Vec::new(),
            locale: Settings::default(),
            costs_for: None,
            past: Past::default(),
        }
    }
}

impl Problem {
    pub(crate) fn new(file: &str, loaded: Loaded, locale: Settings) -> Self {
        Self {
            file: file.to_owned(),
            instance: loaded.instance,
            names: loaded.names,
            instants: loaded.instants,
            machine_names: loaded.machine_names,
            weeks: loaded.weeks,
            ignored_rules: loaded.ignored_rules,
            missing: loaded.missing,
            undated: loaded.undated,
            note_texts: loaded.notes.said.iter().map(Note::to_string).collect(),
            notes: loaded.notes,
            units: loaded.units,
            own_columns: loaded.own_columns,
            costs_for: loaded.costs_for,
            past: Past::new(loaded.begun),
            locale,
        }
    }

    /// Adds a warning, which each front end shows.
    pub(crate) fn warn(&mut self, markup: String) {
        self.notes.warn(markup);
        self.note_texts.extend(self.notes.said.last().map(Note::to_string));
    }

    /// The name under which the file was read.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The jobs in the file's order, scaled to integers. Those of length 0 are not in it:
    /// [`Units`] adds their cost, and [`Problem::runs`] their places.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The instance alone.
    pub fn into_instance(self) -> Instance {
        self.instance
    }

    /// The way back from the instance's integers.
    pub fn units(&self) -> &Units {
        &self.units
    }

    /// The number of jobs in the file, those of length 0 and those that are done included.
    pub fn job_count(&self) -> usize {
        self.instance.jobs().len() + self.instants.count()
    }

    /// The names of the instance's jobs, if the file gave any.
    pub fn names(&self) -> Option<&[String]> {
        let names =
            if self.instants.count() == 0 { &self.names } else { &self.instants.other_names };
        (!self.names.is_empty()).then_some(names)
    }

    /// What to call the instance's job with this index: its name, or its number in the file.
    pub fn job_name(&self, job: usize) -> Cow<'_, str> {
        self.name_at(self.instants.position(job))
    }

    /// What to call the job at this position in the file, from 0.
    pub fn name_at(&self, position: usize) -> Cow<'_, str> {
        self.names
            .get(position)
            .map_or_else(|| (position as u128 + 1).to_string().into(), Cow::from)
    }

    /// The name of the machine with this index, if the file gave one.
    pub fn machine_name(&self, machine: usize) -> Option<&str> {
        self.machine_names.names.get(machine).map(String::as_str)
    }

    /// Checks that the instance has every rule of the file. Call it before making or judging a
    /// plan. A lower bound needs no such check, because a further rule can only raise the optimum.
    ///
    /// # Errors
    /// Names a column, such as one of predecessors, that a plan would ignore.
    pub fn require_every_rule(&self) -> Result<(), Error> {
        self.ignored_rules.first().map_or(Ok(()), |rule| Err(rule.clone().in_file(&self.file)))
    }

    /// What was assumed or ignored: one line each, without the file's name, for standard error.
    pub fn notes(&self) -> &[String] {
        &self.note_texts
    }

    /// The same notes, each with how much it matters and with typed references.
    pub fn remarks(&self) -> &[Note] {
        &self.notes.said
    }

    /// The sheets, columns and rows of the input that are not used.
    pub fn unread(&self) -> &[Unread] {
        &self.notes.unread
    }

    /// What is unread, in words for beside a status: `leaving out 2 columns: Mould, AllocCPUS`.
    pub fn left_out(&self) -> Option<String> {
        summary(self.unread().iter()).map(|all| format!("leaving out {all}"))
    }

    /// Whether the file gave this field.
    pub fn has(&self, field: Field) -> bool {
        !self.missing.contains(&field)
    }

    /// The most general objective that the file's fields allow.
    pub fn default_objective(&self) -> Objective {
        let earliness = self.instance.rules().jobs.iter().any(|job| job.earliness_weight > 0);
        default_objective(&self.missing, earliness)
    }

    /// Checks that the file has what the objective needs.
    ///
    /// # Errors
    /// Names the missing field. Where set-ups or machines cost something and times or weights have
    /// decimals, those costs are on the scale of the objective that the file was read for, and an
    /// objective with another scale is refused too.
    pub fn require(&self, objective: Objective) -> Result<(), Error> {
        let needs = [
            (Field::Due, "due", objective.uses_due_dates()),
            (
                Field::Weight,
                "weight",
                objective.uses_weights() && objective != Objective::EarlinessTardiness,
            ),
        ];
        match needs.into_iter().find(|&(field, _, needed)| needed && !self.has(field)) {
            None => self.require_cost_scale(objective),
            Some((field, key, _)) => Err(Error::new(format!(
                "the objective {objective} needs a {field}, and the file has none: add a column or key \
                 `{key}`, name its column with ⟦--columns {}=HEADER⟧, or give ⟦--objective {}⟧",
                letter(field),
                self.default_objective()
            ))
            .in_file(&self.file)),
        }
    }

    fn require_cost_scale(&self, objective: Objective) -> Result<()> {
        let differs =
            |&read: &Objective| self.units.cost_scale(read) != self.units.cost_scale(objective);
        self.costs_for.filter(|_| objective.is_sum()).filter(differs).map_or(Ok(()), |read| {
            Err(Error::new(format!(
                "the costs of set-ups and machines were read for the objective {read}: read the file with ⟦--objective {objective}⟧"
            )).in_file(&self.file))
        })
    }
}
