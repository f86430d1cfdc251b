//! From a file's exact values to an integer instance: every format ends here.
//!
//! A column of times is a list of integers times one fraction of the time unit. The time scale is
//! the least common multiple of those fractions' denominators, so that nothing is rounded.

use pmbound_model::{Field, Instance, Job, Objective};
use pmbound_values::{
    Error, MAX_DECIMALS, MAX_TIME, MAX_WEIGHT, Settings, TimeUnit, decimal::gcd, error::Result,
    notes::Notes, number::Number,
};

use crate::{
    instant::Instants,
    own_columns::OwnColumn,
    series::{FIELDS, Locate, READY, Series},
    shop::{MachineNames, Scales, Shop, Sort, Weeks, given_cost},
    units::Units,
};

const WEIGHT: usize = 3;
/// A tick is then no shorter than the last printed decimal, so printed times can be read back.
pub const MAX_TIME_SCALE: i128 = 10_i128.pow(MAX_DECIMALS);

/// A file as read, before any scaling.
#[derive(Default)]
pub struct Draft {
    /// [`FIELDS`], then the ready times. Each has a value for every job or machine, or none.
    pub series: [Series; 5],
    pub shop: Shop,
    pub missing: Vec<Field>,
    pub machines: Option<usize>,
    /// Whether a release date before the origin counts as the origin, and is not refused.
    pub takes_past_releases: bool,
    pub names: Vec<String>,
    pub notes: Notes,
    /// For each rule of the file that the instance lacks, the refusal of a plan.
    pub ignored_rules: Vec<Error>,
}

/// An instance with all that its file said about it.
pub struct Loaded {
    pub instance: Instance,
    pub names: Vec<String>,
    pub instants: Instants,
    pub machine_names: MachineNames,
    pub weeks: Option<Weeks>,
    pub ignored_rules: Vec<Error>,
    pub missing: Vec<Field>,
    /// The positions of the jobs that have no due date, where others have one.
    pub undated: Vec<usize>,
    pub notes: Notes,
    pub units: Units,
    pub own_columns: Vec<OwnColumn>,
    /// The objective on whose scale the costs of set-ups and machines are, if there are any.
    pub costs_for: Option<Objective>,
    /// The positions of the jobs of which only a part is left.
    pub begun: Vec<usize>,
    /// The time before which nothing may start. The instance does not heed it yet.
    pub now: Option<i64>,
}

/// The most general objective for jobs that lack these fields.
pub fn default_objective(missing: &[Field], has_earliness: bool) -> Objective {
    match [Field::Weight, Field::Due].map(|field| !missing.contains(&field)) {
        [_, true] if has_earliness => Objective::EarlinessTardiness,
        [false, false] => Objective::Completion,
        [true, false] => Objective::WeightedCompletion,
        [false, true] => Objective::Tardiness,
        [true, true] => Objective::WeightedTardiness,
    }
}

impl Draft {
    pub fn finish(mut self, options: &Settings, locate: Locate) -> Result<Loaded> {
        let mut notes = std::mem::take(&mut self.notes);
        self.add_options(options)?;
        self.place_in_zone(options, &mut notes);
        let time_unit = self.time_unit(options, locate, &mut notes)?;
        let origin = self.shift_to_origin(options, time_unit, locate, &mut notes)?;
        if self.takes_past_releases {
            self.series[0]
                .values
                .iter_mut()
                .filter(|date| date.digits < 0)
                .for_each(|date| *date = Number::integer(0));
        }
        self.shop.place_shifts(origin, options.zone(), &mut notes)?;
        self.notes = notes;
        self.note_blanks(locate);
        self.shop.undated.clone_from(&self.series[2].blanks);
        self.round(options.round, time_unit);
        let fractions: [_; 5] = std::array::from_fn(|index| {
            self.series[index].fraction(time_unit.filter(|_| index != WEIGHT))
        });
        let measured: Vec<_> = (self.shop.measures.iter())
            .map(|m| {
                (
                    m.sort == Sort::Weight,
                    m.series.fraction(time_unit.filter(|_| m.sort != Sort::Weight)),
                )
            })
            .collect();
        let (mut time_scale, mut weight_scale) = (1, 1);
        let own =
            fractions.iter().enumerate().map(|(index, &fraction)| (index == WEIGHT, fraction));
        for (is_weight, fraction) in own.chain(measured.iter().copied()) {
            let scale = if is_weight { &mut weight_scale } else { &mut time_scale };
            *scale = *scale / gcd(*scale, fraction.denominator) * fraction.denominator;
            if time_scale > MAX_TIME_SCALE {
                return Err(Error::new(format!(
                    "the times are finer than the limit of 1/{MAX_TIME_SCALE} of the unit: \
                     round them with ⟦--round PLACES⟧, or give a shorter ⟦--time-unit⟧"
                )));
            }
        }
        let cost_scales =
            self.fit_costs(Scales { time: time_scale, weight: weight_scale }, options)?;
        let Scales { time: time_scale, weight: weight_scale } = cost_scales.0;
        let mut columns: [Vec<i64>; 5] = Default::default();
        for (index, column) in columns.iter_mut().enumerate() {
            let scale = if index == WEIGHT { weight_scale } else { time_scale };
            let series = std::mem::take(&mut self.series[index]);
            *column = series.scaled(index, fractions[index], scale, locate)?;
        }
        let mut values = Vec::new();
        for (measure, (is_weight, fraction)) in self.shop.measures.iter_mut().zip(measured) {
            let scale = if is_weight { weight_scale } else { time_scale };
            values.push(std::mem::take(&mut measure.series).optional(fraction, scale).ok_or_else(|| {
                let message = format!(
                    "some {} is past the limit of {} once all are whole: use a coarser unit, or ⟦--round PLACES⟧",
                    measure.name,
                    MAX_TIME
                );
                Error::at(measure.place.clone(), message)
            })?);
        }
        let [release, mut processing, due, weight, ready] = columns;
        processing.resize(processing.len().max(self.shop.only_machine_times.len()), 0);
        if processing.is_empty() {
            self.notes.warn("there are no jobs");
        }
        let job = |(job, &length): (usize, &i64)| {
            let or = |column: &[i64], default| column.get(job).copied().unwrap_or(default);
            let dated = Job::new(length).with_release(or(&release, 0)).with_due(or(&due, 0));
            dated.with_weight(or(&weight, weight_scale as i64))
        };
        let jobs = processing.iter().enumerate().map(job).collect();
        let machines = self.machines(options, ready.len())?;
        self.shop.fit_list(machines, &mut self.notes);
        for changes in self.shop.all_changes() {
            let checked = changes.check(&self.shop, &values, &self.names, &mut self.notes)?;
            self.ignored_rules.extend(checked);
        }
        let built = self.shop.build(
            &values,
            (jobs, &self.names),
            (machines, ready),
            cost_scales,
            &mut self.notes,
        )?;
        let instants = built.instants;
        self.notes.extend(instants.note(|job| locate(1, job)));
        let earliness = self.shop.earliness.map_or(&[][..], |measure| &values[measure]);
        let has_earliness = earliness.iter().flatten().any(|&weight| weight > 0);
        if options.objective == Some(Objective::EarlinessTardiness) && !has_earliness {
            self.notes.warn("no job has an earliness weight, so ending early costs nothing");
        }
        let (time_scale, weight_scale) = (time_scale as i64, weight_scale as i64);
        let fixed_costs = instants.costs()?;
        let units = Units {
            time_scale,
            weight_scale,
            time_unit,
            origin,
            zone: options.zone().filter(|_| origin.is_some()),
            fixed_costs,
        };
        // A job that ends just before a pause could end after it by starting any instant later.
        if has_earliness
            && options.objective.is_none_or(|o| o == Objective::EarlinessTardiness)
            && built.instance.rules().downtime.iter().any(|down| down.stop.pause)
        {
            self.notes.warn(format!(
                "starts are multiples of {}, as the file's times are: where earliness meets pauses, \
                 a finer start could cost less",
                units.time(1)
            ));
        }
        Ok(Loaded {
            instance: built.instance,
            names: self.names,
            own_columns: Vec::new(),
            instants,
            machine_names: built.machine_names,
            weeks: built.weeks,
            ignored_rules: self.ignored_rules,
            missing: self.missing,
            costs_for: (!self.shop.costs.is_empty()).then_some(cost_scales.1),
            begun: built.begun,
            now: self.shop.now.and_then(|now| values[now][0]).map(|now| now.max(0)),
            undated: self.shop.undated,
            notes: self.notes,
            units,
        })
    }

    /// Adds the rules that the options give. They override the file's.
    fn add_options(&mut self, options: &Settings) -> Result<()> {
        self.shop.setups_in_working_time |= options.setups_in_working_time;
        if let Some(text) = &options.setup_weight {
            let weight =
                given_cost(text).map_err(|why| Error::at("⟦--setup-weight⟧".to_owned(), why))?;
            self.shop.costs.setup_weight = Some(weight);
        }
        self.add_now(options)
    }

    /// Chooses the objective on whose scale the costs of set-ups and machines are counted, and
    /// returns it with scales that make them whole.
    fn fit_costs(&mut self, scales: Scales, options: &Settings) -> Result<(Scales, Objective)> {
        let costs = &self.shop.costs;
        if costs.is_empty() {
            return Ok((scales, Objective::WeightedTardiness));
        } else if costs.setup_weight.is_some_and(|w| w.digits > 0) && !self.shop.has_setups() {
            self.notes.warn("there are no set-ups, so their weight adds nothing");
        }
        // Weights of 1 are the way to count a fraction that the unweighted objective cannot.
        let counts_jobs = options.objective.is_some_and(Objective::counts_late_jobs);
        let unweighted = if counts_jobs { Objective::LateJobs } else { Objective::Tardiness };
        if costs.fitting(scales, unweighted).is_none() {
            self.missing.retain(|&field| field != Field::Weight);
        }
        let earliness = self.shop.earliness.map(|at| &self.shop.measures[at].series.values);
        let has_earliness = earliness.into_iter().flatten().any(|weight| weight.digits > 0);
        let objective = match options.objective {
            Some(objective) if objective.is_sum() => objective,
            Some(objective) => {
                self.notes.warn(format!(
                    "the costs of set-ups and machines are left out, as the objective {objective} is no sum"
                ));
                Objective::WeightedTardiness
            }
            None => default_objective(&self.missing, has_earliness),
        };
        let is_within = |s: &Scales| s.time <= MAX_TIME_SCALE && s.weight <= MAX_WEIGHT.into();
        match costs.fitting(scales, objective) {
            Some(scales) if is_within(&scales) => Ok((scales, objective)),
            Some(_) => Err(Error::new(
                "the costs of set-ups and machines are too fine to be held: give them fewer decimals",
            )),
            None => Err(Error::new(format!(
                "the objective {objective} counts in whole steps, but a step of set-up time or a machine costs a fraction of one: \
                 give ⟦--objective weighted-{objective}⟧, which is the same where each weight is 1"
            ))),
        }
    }

    fn note_blanks(&mut self, locate: Locate) {
        for (index, outcome) in [(0, "can start at once"), (2, "is never late")] {
            let blanks = &self.series[index].blanks;
            if let Some(&first) = blanks.first() {
                let (field, count, place) = (FIELDS[index], blanks.len(), locate(index, first));
                self.notes.push(format!(
                    "a job without a {field} {outcome}: {count} in all, the first at {place}"
                ));
            }
        }
    }

    /// Applies `--round`, and says which numbers are not as they were written.
    fn round(&mut self, places: Option<u32>, unit: Option<TimeUnit>) {
        /// Weights have no unit to round to, so they lose only what cannot be held.
        const WEIGHT_PLACES: u32 = 6;
        let measures = self.shop.measures.iter().map(|measure| &measure.series);
        let residues: usize =
            self.series.iter().chain(measures).map(|series| series.mended.residues).sum();
        if residues > 0 {
            self.notes.push(format!(
                "floating-point residue is dropped, as from 2.3000000000000007 to 2.3 (numbers changed: {residues})"
            ));
        }
        let Some(places) = places else { return };
        let mut changed: usize =
            [0, 1, 2, READY].map(|at| self.series[at].round(places, unit)).iter().sum();
        for measure in &mut self.shop.measures {
            match measure.sort {
                Sort::Weight if measure.series.mended.rounded == 0 => {}
                Sort::Weight => _ = measure.series.round(WEIGHT_PLACES, None),
                _ => changed += measure.series.round(places, unit),
            }
        }
        self.notes.warn(format!(
"times are rounded to {places} decimals ({changed} changed), and the results hold for the rounded times"
        ));
        if self.series[WEIGHT].mended.rounded > 0 {
            self.series[WEIGHT].round(WEIGHT_PLACES, None);
            self.notes.push(format!("weights are rounded to {WEIGHT_PLACES} decimals"));
        }
    }

    fn machines(&mut self, options: &Settings, ready: usize) -> Result<usize> {
        match (options.machines, self.machines) {
            (Some(given), _) if ready > 0 && given != ready => Err(Error::new(format!(
                "⟦--machines⟧ is {given}, but machine_ready has {ready} times: \
                 leave out ⟦--machines⟧, or list a time for each machine"
            ))),
            (Some(given), Some(stated)) if given != stated => {
                self.notes.warn(format!("⟦--machines {given}⟧ overrides the file's {stated}"));
                Ok(given)
            }
            (Some(machines), _) | (None, Some(machines)) => Ok(machines),
            (None, None) if ready > 0 => Ok(ready),
            (None, None) => self.shop.implied_machines().ok_or_else(|| {
                Error::new("the file does not give the number of machines: add ⟦--machines M⟧")
            }),
        }
    }
}
