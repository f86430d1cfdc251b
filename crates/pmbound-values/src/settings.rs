//! What the user says about a file that the file does not say itself.

use pmbound_model::{Field, Objective};

use crate::{
    choices::{DateNumbers, DateOrder, DecimalMark, Format, RuleTable, Setting, TimeUnit},
    columns::Columns,
    date::Timestamp,
    error::{Error, Result},
    shifts::Shifts,
    words::squash,
    zone::TimeZone,
};

/// Lets a user give each of these choices by its name.
macro_rules! parse_by_name {
    ($($type:ident),*) => {$(
        impl std::str::FromStr for $type {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self, Error> {
                let known = Self::ALL.iter().map(|known| known.name());
                Self::from_lowercase(&name.trim().to_lowercase())
                    .ok_or_else(|| pmbound_model::Error::unknown_name(Self::KIND, name, known).into())
            }
        }
    )*};
}

parse_by_name!(DateNumbers, DateOrder, DecimalMark, Format, RuleTable, Setting, TimeUnit);

/// The options that the readers heed. `pmbound_io::ReadOptions` describes each.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub format: Option<Format>,
    pub machines: Option<usize>,
    pub columns: Option<Columns>,
    pub index: Option<usize>,
    pub time_unit: Option<TimeUnit>,
    pub origin: Option<Timestamp>,
    pub decimal: Option<DecimalMark>,
    pub date_order: Option<DateOrder>,
    pub dates: Option<DateNumbers>,
    pub round: Option<u32>,
    pub objective: Option<Objective>,
    pub shifts: Shifts,
    pub skipped_sheets: Vec<String>,
    pub time_zone: Option<TimeZone>,
    /// The zone that the values came in, which counts where the user names none.
    pub own_zone: Option<TimeZone>,
    pub now: Option<String>,
    pub setup_weight: Option<String>,
    pub setups_in_working_time: bool,
    pub pause_downtime: bool,
    /// Whether to leave out the fields that the objective does not use.
    pub needed_only: bool,
}

impl Settings {
    /// The zone of the dates and shifts that name none, and of the results.
    pub fn zone(&self) -> Option<TimeZone> {
        self.time_zone.or(self.own_zone)
    }

    /// Whether the user said to leave out the sheet of this name.
    pub fn skips_sheet(&self, name: &str) -> bool {
        self.skipped_sheets.iter().any(|skipped| squash(skipped) == squash(name))
    }

    /// Whether the field can change the answer.
    pub fn needs(&self, field: Field) -> bool {
        self.objective.is_none_or(|objective| match field {
            Field::Due => objective.uses_due_dates(),
            Field::Weight => objective.uses_weights(),
            _ => true,
        })
    }

    pub fn leaves_out(&self, field: Field) -> bool {
        self.needed_only && !self.needs(field)
    }
}
