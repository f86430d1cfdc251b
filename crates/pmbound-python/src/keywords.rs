//! Python's keywords as typed requests. Each struct is taken from a dict that has all of its keys,
//! and whose numbers Python has checked. An error names the keyword.

use std::{
    fmt::Display,
    num::NonZero,
    path::PathBuf,
    str::FromStr,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, anyhow, ensure};
use pmbound::{BoundOptions, Method, Objective};
use pmbound_io::{MAX_DECIMALS, ReadOptions, RuleTable, Shifts};
use pmbound_request::{
    ASCENTS, BoundRequest, CheckRequest, Cutoff, Destination, GenerateRequest, Handouts,
    MethodChoice, Reading, SchemeName, SolveRequest, Source, Subject,
};
use pyo3::FromPyObject;

use crate::file::Given;

/// A name that is more alike than this, by Jaro's measure, is suggested. The command line's parser
/// draws the line at the same place.
const SIMILAR: f64 = 0.7;

/// The jobs, and the keywords that say how to read them.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Input {
    jobs: Given,
    objective: Option<String>,
    machines: Option<usize>,
    format: Option<String>,
    columns: Option<String>,
    index: Option<usize>,
    time_unit: Option<String>,
    origin: Option<String>,
    now: Option<String>,
    time_zone: Option<String>,
    /// The name of the zone that the caller's timestamps are in.
    own_zone: Option<String>,
    decimal: Option<String>,
    date_order: Option<String>,
    dates: Option<String>,
    round: Option<usize>,
    shifts: Option<Vec<String>>,
    downtime: Vec<Given>,
    setups: Vec<Given>,
    machine_list: Vec<Given>,
    rates: Vec<Given>,
    resources: Vec<Given>,
    setup_weight: Option<String>,
    setups_in_working_time: Option<bool>,
    pause_downtime: Option<bool>,
    skip_sheets: Option<Vec<String>>,
    /// There is at most one.
    mapping: Vec<Given>,
    strict: Option<bool>,
}

/// What every request starts from.
pub struct Loaded<'a> {
    pub jobs: Source<'a>,
    pub reading: Reading,
    started: Instant,
}

impl Input {
    /// Checks the keywords, and loads the tables of rules for a call that began at `started`.
    pub fn load(&self, started: Instant) -> Result<Loaded<'_>> {
        let names = Objective::EVERY.iter().map(|objective| objective.name());
        let objective = self.objective.as_deref().map(|name| choice("objective", name, names));
        let mut reading = Reading::new(self.options()?, objective.transpose()?);
        for (kind, tables) in [
            (RuleTable::Downtime, &self.downtime),
            (RuleTable::Setups, &self.setups),
            (RuleTable::Machines, &self.machine_list),
            (RuleTable::Rates, &self.rates),
            (RuleTable::Resources, &self.resources),
        ] {
            for table in tables {
                reading = reading.with_table(kind, table.source())?;
            }
        }
        for mapping in &self.mapping {
            reading = reading.with_mapping(mapping.source())?;
        }
        Ok(Loaded { jobs: self.jobs.source(), reading, started })
    }

    fn options(&self) -> Result<ReadOptions> {
        ensure!(
            self.round.is_none_or(|places| places <= MAX_DECIMALS as usize),
            "round: give at most {MAX_DECIMALS} decimals"
        );
        let options = ReadOptions::new()
            .with_machines(self.machines)
            .with_index(self.index)
            .with_strict(self.strict == Some(true))
            .with_round(self.round.map(|places| places as u32))
            .with_format(parsed("format", self.format.as_deref())?)
            .with_columns(parsed("columns", self.columns.as_deref())?)
            .with_time_unit(parsed("time_unit", self.time_unit.as_deref())?)
            .with_origin(parsed("origin", self.origin.as_deref())?)
            .with_now(self.now.as_deref())
            .with_time_zone(parsed("time_zone", self.time_zone.as_deref())?)
            .with_own_zone(self.own_zone.as_deref().and_then(|name| name.parse().ok()))
            .with_setup_weight(self.setup_weight.as_deref())
            .with_setups_in_working_time(self.setups_in_working_time == Some(true))
            .with_pause_downtime(self.pause_downtime == Some(true))
            .with_decimal(parsed("decimal", self.decimal.as_deref())?)
            .with_date_order(parsed("date_order", self.date_order.as_deref())?)
            .with_dates(parsed("dates", self.dates.as_deref())?)
            .with_skipped_sheets(self.skip_sheets.iter().flatten().cloned());
        self.shifts.iter().flatten().try_fold(options, |options, line| {
            Ok(options.with_shifts(line.parse::<Shifts>().context("shifts")?))
        })
    }
}

/// The keyword `certificate` of `solve` and `bound`.
#[derive(FromPyObject)]
enum Certificate {
    Wanted(bool),
    File(PathBuf),
}

impl Certificate {
    fn destination(&self) -> Option<Destination<'_>> {
        match self {
            Self::Wanted(is_wanted) => is_wanted.then_some(Destination::Returned),
            Self::File(path) => Some(Destination::File(path)),
        }
    }
}

/// The keywords of `solve`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Solve {
    time_limit: Option<f64>,
    gap: Option<f64>,
    iterations: Option<u64>,
    seed: Option<u64>,
    threads: Option<NonZero<usize>>,
    start: Option<Given>,
    freeze_before: Option<String>,
    move_cost: Option<String>,
    certificate: Certificate,
    gantt: Option<PathBuf>,
    pub unfolded: bool,
    report: Option<PathBuf>,
    xlsx: Option<PathBuf>,
}

impl Solve {
    pub fn request<'a>(&'a self, input: &'a Loaded<'_>) -> Result<SolveRequest<'a>> {
        Ok(SolveRequest {
            jobs: input.jobs,
            reading: &input.reading,
            started: input.started,
            time_limit: time_limit(self.time_limit)?,
            gap: named("gap", pmbound_request::share(self.gap.unwrap_or(0.0)))?,
            iterations: self.iterations,
            seed: self.seed.unwrap_or(0),
            threads: self.threads,
            start: self.start.as_ref().map(Given::source),
            freeze_before: self.freeze_before.as_deref(),
            move_cost: self.move_cost.as_deref(),
            certificate: self.certificate.destination(),
            handouts: Handouts {
                gantt: self.gantt.as_deref(),
                unfolded: self.unfolded,
                report: self.report.as_deref(),
                xlsx: self.xlsx.as_deref(),
            },
        })
    }
}

/// The keywords of `bound`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Bound {
    method: Vec<String>,
    time_limit: Option<f64>,
    iterations: Option<u64>,
    cutoff: Option<String>,
    certificate: Certificate,
    flow_cap: Option<i64>,
    subsets: Option<usize>,
    ascent: Option<String>,
}

impl Bound {
    pub fn methods(&self) -> Result<Vec<MethodChoice>> {
        let names = || Method::ALL.iter().map(|method| method.name()).chain(["all"]);
        ensure!(!self.method.is_empty(), "method: name at least one");
        self.method.iter().map(|name| choice("method", name, names())).collect()
    }

    pub fn request<'a>(
        &'a self,
        input: &'a Loaded<'_>,
        methods: &'a [MethodChoice],
    ) -> Result<BoundRequest<'a>> {
        let mut options = BoundOptions::default();
        options = self.flow_cap.into_iter().fold(options, BoundOptions::with_flow_cap);
        options = self.subsets.into_iter().fold(options, BoundOptions::with_subsets);
        if let Some(name) = &self.ascent {
            let found = ASCENTS.into_iter().find(|known| known.0 == name);
            let names = ASCENTS.into_iter().map(|known| known.0);
            options = options.with_ascent(found.ok_or_else(|| unknown("ascent", name, names))?.1);
        }
        Ok(BoundRequest {
            jobs: input.jobs,
            reading: &input.reading,
            started: input.started,
            methods,
            options,
            time_limit: time_limit(self.time_limit)?,
            iterations: self.iterations,
            cutoff: cutoff(self.cutoff.as_deref())?,
            certificate: self.certificate.destination(),
        })
    }
}

/// The keywords of `check`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Check {
    subject: Given,
    pub is_certificate: bool,
    time_limit: Option<f64>,
    start: Option<Given>,
    freeze_before: Option<String>,
    move_cost: Option<String>,
}

impl Check {
    pub fn request<'a>(&'a self, input: &'a Loaded<'_>) -> Result<CheckRequest<'a>> {
        let subject = if self.is_certificate { Subject::Certificate } else { Subject::Schedule };
        Ok(CheckRequest {
            jobs: input.jobs,
            reading: &input.reading,
            started: input.started,
            subject: subject(self.subject.source()),
            time_limit: time_limit(self.time_limit)?,
            start: self.start.as_ref().map(Given::source),
            freeze_before: self.freeze_before.as_deref(),
            move_cost: self.move_cost.as_deref(),
        })
    }
}

/// The keywords of `generate`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Generate {
    scheme: String,
    jobs: usize,
    machines: usize,
    spread: Option<f64>,
    alpha: Option<f64>,
    beta: Option<f64>,
    seed: Option<u64>,
}

impl Generate {
    pub fn request(&self) -> Result<GenerateRequest> {
        let &Self { jobs, machines, spread, alpha, beta, seed, .. } = self;
        let scheme = choice("scheme", &self.scheme, SchemeName::ALL.iter().map(|s| s.name))?;
        Ok(GenerateRequest { scheme, jobs, machines, spread, alpha, beta, seed: seed.unwrap_or(0) })
    }
}

/// The keyword `time_limit`.
pub fn time_limit(seconds: Option<f64>) -> Result<Option<Duration>> {
    named("time_limit", seconds.map(pmbound_request::duration).transpose())
}

/// The keyword `cutoff`, which crosses as an exact decimal.
pub fn cutoff(decimal: Option<&str>) -> Result<Option<Cutoff>> {
    named("cutoff", decimal.map(str::parse).transpose())
}

fn named<T>(keyword: &str, result: Result<T, impl Display>) -> Result<T> {
    result.map_err(|cause| anyhow!("{keyword}: {cause}"))
}

/// A keyword whose value the reader understands.
fn parsed<T>(keyword: &'static str, text: Option<&str>) -> Result<Option<T>>
where
    T: FromStr<Err = pmbound_io::Error>,
{
    text.map(str::parse).transpose().context(keyword)
}

/// A keyword that takes one of a list of names.
fn choice<T: FromStr>(
    keyword: &str,
    name: &str,
    names: impl Iterator<Item = &'static str>,
) -> Result<T> {
    name.parse().map_err(|_| unknown(keyword, name, names))
}

fn unknown(keyword: &str, name: &str, names: impl Iterator<Item = &'static str>) -> anyhow::Error {
    let names: Vec<_> = names.collect();
    let likeness = names.iter().map(|known| (strsim::jaro(name, known), known));
    let nearest = likeness.filter(|near| near.0 > SIMILAR).max_by(|a, b| a.0.total_cmp(&b.0));
    let tip = nearest.map(|(_, near)| format!("; a similar value exists: {near}"));
    anyhow!("{keyword}: {name:?} is none of {}{}", names.join(", "), tip.unwrap_or_default())
}
