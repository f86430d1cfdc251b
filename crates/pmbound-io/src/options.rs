//! What the user can say about a file that the file does not say itself.

use std::sync::Arc;

use pmbound_model::Objective;
#[cfg(feature = "table")]
use pmbound_table::mapping::Mapping;
use pmbound_values::{
    Columns, DateNumbers, DateOrder, DecimalMark, Format, MAX_DECIMALS, RuleTable, Settings,
    Shifts, TimeUnit, TimeZone, Timestamp,
};

/// How to read a file. Every setter takes a value or an `Option`; `None` leaves it to the file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReadOptions {
    pub(crate) settings: Settings,
    /// Files of rules, each with its name.
    pub(crate) tables: Vec<(RuleTable, String, Arc<[u8]>)>,
    #[cfg(feature = "table")]
    pub(crate) mapping: Option<Mapping>,
    pub(crate) strict: bool,
    pub(crate) keeps_columns: bool,
}

impl ReadOptions {
    /// Leaves everything to the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// `--format`. Only [`Format::Orlib`] and [`Format::Kramer`] are never detected.
    #[must_use]
    pub fn with_format(mut self, format: impl Into<Option<Format>>) -> Self {
        self.settings.format = format.into();
        self
    }

    /// `--machines`, which overrides the file's count.
    #[must_use]
    pub fn with_machines(mut self, machines: impl Into<Option<usize>>) -> Self {
        self.settings.machines = machines.into();
        self
    }

    /// `--columns`.
    #[must_use]
    pub fn with_columns(mut self, columns: impl Into<Option<Columns>>) -> Self {
        self.settings.columns = columns.into();
        self
    }

    /// `--index`: the instance of an OR-Library file, or the sheet of a workbook, from 1.
    #[must_use]
    pub fn with_index(mut self, index: impl Into<Option<usize>>) -> Self {
        self.settings.index = index.into();
        self
    }

    /// `--time-unit`: the unit of plain numbers and of the results.
    #[must_use]
    pub fn with_time_unit(mut self, unit: impl Into<Option<TimeUnit>>) -> Self {
        self.settings.time_unit = unit.into();
        self
    }

    /// `--origin`: the moment that is time 0. It is the earliest release date unless set.
    #[must_use]
    pub fn with_origin(mut self, origin: impl Into<Option<Timestamp>>) -> Self {
        self.settings.origin = origin.into();
        self
    }

    /// `--time-zone`: the zone of the dates and the shifts that name none, and of the results.
    #[must_use]
    pub fn with_time_zone(mut self, zone: impl Into<Option<TimeZone>>) -> Self {
        self.settings.time_zone = zone.into();
        self
    }

    /// The zone that a frame's values came in, which counts unless an option or a mapping names one.
    #[doc(hidden)]
    #[must_use]
    pub fn with_own_zone(mut self, zone: Option<TimeZone>) -> Self {
        self.settings.own_zone = zone;
        self
    }

    /// `--now`: no job starts before this time unless it is fixed, and one that is released earlier
    /// is simply there. It is written as the file's dates are, and does not move time 0.
    #[must_use]
    pub fn with_now<'a>(mut self, time: impl Into<Option<&'a str>>) -> Self {
        self.settings.now = time.into().map(String::from);
        self
    }

    /// `--setup-weight`: what each unit of set-up time costs, as a decimal number.
    #[must_use]
    pub fn with_setup_weight<'a>(mut self, weight: impl Into<Option<&'a str>>) -> Self {
        self.settings.setup_weight = weight.into().map(String::from);
        self
    }

    /// `--setups-in-working-time`: a set-up advances only while its machine is up.
    #[must_use]
    pub fn with_setups_in_working_time(mut self, is_so: bool) -> Self {
        self.settings.setups_in_working_time = is_so;
        self
    }

    /// `--pause-downtime`: a job waits through each stop whose own row does not say otherwise.
    #[must_use]
    pub fn with_pause_downtime(mut self, pauses: bool) -> Self {
        self.settings.pause_downtime = pauses;
        self
    }

    /// `--decimal`, for a table whose numbers do not show it.
    #[must_use]
    pub fn with_decimal(mut self, mark: impl Into<Option<DecimalMark>>) -> Self {
        self.settings.decimal = mark.into();
        self
    }

    /// `--date-order`, for a table whose dates do not show it.
    #[must_use]
    pub fn with_date_order(mut self, order: impl Into<Option<DateOrder>>) -> Self {
        self.settings.date_order = order.into();
        self
    }

    /// `--dates`, for release and due dates that are written as numbers.
    #[must_use]
    pub fn with_dates(mut self, dates: impl Into<Option<DateNumbers>>) -> Self {
        self.settings.dates = dates.into();
        self
    }

    /// `--round`: rounds every time to this many decimals of the time unit, up to
    /// [`MAX_DECIMALS`]. Results then hold for the rounded times.
    #[must_use]
    pub fn with_round(mut self, places: impl Into<Option<u32>>) -> Self {
        self.settings.round = places.into().map(|places| places.min(MAX_DECIMALS));
        self
    }

    /// `--objective`. Due dates and weights that it does not use then need not be readable.
    #[must_use]
    pub fn with_objective(mut self, objective: impl Into<Option<Objective>>) -> Self {
        self.settings.objective = objective.into();
        self
    }

    /// `--shifts`, which add to any that were given before.
    #[must_use]
    pub fn with_shifts(mut self, shifts: impl Into<Option<Shifts>>) -> Self {
        self.settings.shifts = shifts.into().into_iter().fold(self.settings.shifts, Shifts::and);
        self
    }

    /// Adds a table of rules from a file's content, in any format that jobs come in. Messages call
    /// it `name`. It adds to a workbook's own downtime, and replaces its sheet of any other kind.
    #[must_use]
    pub fn with_table(mut self, kind: RuleTable, name: &str, bytes: impl Into<Arc<[u8]>>) -> Self {
        self.tables.push((kind, name.to_owned(), bytes.into()));
        self
    }

    /// `--skip-sheets`: the names of a workbook's sheets that hold no rules for these jobs.
    #[must_use]
    pub fn with_skipped_sheets(mut self, names: impl IntoIterator<Item = String>) -> Self {
        self.settings.skipped_sheets = names.into_iter().collect();
        self
    }

    /// `--mapping`: says what each sheet and column means, so that nothing is guessed. The other
    /// options override its settings.
    #[cfg(feature = "table")]
    #[must_use]
    pub fn with_mapping(self, mapping: impl Into<Option<Mapping>>) -> Self {
        Self { mapping: mapping.into(), ..self }
    }

    /// Keeps the columns of a table of jobs for [`Problem::own_columns`](crate::Problem::own_columns).
    #[must_use]
    pub fn with_own_columns(self, keeps_columns: bool) -> Self {
        Self { keeps_columns, ..self }
    }

    /// The decimal mark and the date order, which hold for schedules too.
    pub(crate) fn locale(&self) -> Settings {
        #[cfg(feature = "table")]
        let completed = self.mapping.as_ref().map(|mapping| mapping.complete(&self.settings));
        #[cfg(not(feature = "table"))]
        let completed = None;
        let Settings { decimal, date_order, .. } = *completed.as_ref().unwrap_or(&self.settings);
        Settings { decimal, date_order, ..Settings::default() }
    }

    /// `--strict`: refuses a file if anything in it is guessed, or is unread without the user
    /// having said to ignore it.
    #[must_use]
    pub fn with_strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }
}
