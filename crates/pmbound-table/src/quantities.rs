//! Lengths from quantities: a fixed part, plus the quantity times the time that one piece takes.

use std::collections::{HashMap, HashSet};

use pmbound_problem::{
    draft::Draft,
    series::{Kind, Series},
    shop::{Label, Labels, MachineTimes, Sort},
};
use pmbound_values::{
    DecimalMark, Error, TimeUnit,
    decimal::gcd,
    error::{Result, check_room, quote},
    header::{JOBS, Role},
    length::parse_length,
    notes::Notes,
    number::Number,
    words::loose_key,
};

use crate::{
    mapping::TableMap,
    table::{Column, Table},
};

/// Where no time names a unit, a time of 1 counts as this many microseconds.
const PLAIN_PLACES: u32 = 6;

/// A time in microseconds, as a fraction.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    numerator: i128,
    denominator: i128,
    /// Whether the file or the options gave it a unit.
    has_unit: bool,
}

/// The time for one piece on one machine, or on each.
type Paces = Vec<(Option<Label>, Pace)>;

/// How fast the machines work.
pub(crate) enum Speeds {
    /// Each machine has one pace for all jobs.
    ByMachine(Paces),
    /// The paces of each product, which this column of the jobs names.
    ByProduct(String, HashMap<String, Paces>),
}

impl Pace {
    fn new(value: Number, kind: Kind, unit: Option<TimeUnit>) -> Self {
        let each = if kind == Kind::Plain {
            unit.map_or(10_i64.pow(PLAIN_PLACES), TimeUnit::microseconds)
        } else {
            1
        };
        Self {
            numerator: i128::from(value.digits) * i128::from(each),
            denominator: 10_i128.pow(value.places),
            has_unit: kind != Kind::Plain || unit.is_some(),
        }
    }

    /// The time for one piece at a rate of so many pieces in the unit.
    fn of_rate(rate: Number, unit: Option<TimeUnit>) -> Self {
        let whole = Self::new(Number::integer(10_i64.pow(rate.places)), Kind::Plain, unit);
        Self { denominator: rate.digits.into(), ..whole }
    }

    fn reduced(self) -> Self {
        let common = gcd(self.numerator, self.denominator);
        Self { numerator: self.numerator / common, denominator: self.denominator / common, ..self }
    }

    fn times(self, quantity: Number) -> Option<Self> {
        let numerator = self.numerator.checked_mul(quantity.digits.into())?;
        let denominator = self.denominator.checked_mul(10_i128.pow(quantity.places))?;
        Some(Self { numerator, denominator, ..self }.reduced())
    }

    fn plus(self, other: Self) -> Option<Self> {
        let own = self.numerator.checked_mul(other.denominator)?;
        let numerator = own.checked_add(other.numerator.checked_mul(self.denominator)?)?;
        Some(
            Self {
                numerator,
                denominator: self.denominator.checked_mul(other.denominator)?,
                ..self
            }
            .reduced(),
        )
    }

    /// The next multiple of `step`.
    fn rounded_up(self, step: Self) -> Option<Self> {
        let (above, below) = (
            self.numerator.checked_mul(step.denominator)?,
            self.denominator.checked_mul(step.numerator)?,
        );
        step.times(Number::integer((above.checked_add(below - 1)? / below).try_into().ok()?))
    }
}

/// A length that a mapping gives under a key: a number, or a text such as `75 min`.
pub(crate) fn given_length(text: &str, key: &str) -> Result<(Number, Kind)> {
    let number = Number::parse(text, DecimalMark::Point).ok().map(|number| (number, Kind::Plain));
    let length = || {
        parse_length(text, Some(DecimalMark::Point))
            .map(|micros| (Number::integer(micros), Kind::Clock))
    };
    number.or_else(length).filter(|(number, _)| number.digits >= 0).ok_or_else(|| {
        Error::new(format!(
            "`{key}` in the ⟦--mapping⟧ is {}, which is no length: write it like \"75 min\"",
            quote(text)
        ))
    })
}

impl Table {
    /// A column's numbers, which must not be negative, with none for an empty cell.
    pub(crate) fn amounts(&self, column: &Column) -> Result<(Vec<Option<Number>>, Series)> {
        let series = self.values_of(column, &mut Notes::default())?;
        let amount = |row| match series.values.get(row).filter(|_| !self.lacks(row, column)) {
            Some(value) if value.digits < 0 => Err(self.refuse(
                row,
                column,
                format!("the {} must not be negative: correct it", column.role),
            )),
            value => Ok(value.copied()),
        };
        Ok(((0..self.len()).map(amount).collect::<Result<_>>()?, series))
    }

    /// Each row's time, or its time for one piece. An empty cell or a 0 has none.
    pub(crate) fn paces(&self, column: &Column) -> Result<Vec<Option<Pace>>> {
        let (amounts, series) = self.amounts(column)?;
        let unit = series.unit.or(self.options.time_unit);
        if column.role == Role::Rate && series.unit.is_none() && unit.is_some() {
            let cause =
                "the rate has no unit: say in the ⟦--mapping⟧ what it is `per`, such as \"hour\"";
            return Err(Error::at(self.header_place(column.index), cause));
        }
        let pace = |value: Number| match column.role {
            Role::Rate => Pace::of_rate(value, unit),
            _ => Pace::new(value, series.kind, unit),
        };
        Ok(amounts
            .into_iter()
            .map(|value| value.filter(|value| value.digits > 0).map(pace))
            .collect())
    }

    /// The columns of rates and of times for one piece.
    pub(crate) fn pace_columns(&self) -> Vec<&Column> {
        self.all(Role::Rate).chain(self.all(Role::PieceTime)).collect()
    }

    /// Reads a table of rates, with a column for each machine or a row for each product and machine.
    pub(crate) fn read_rates(&self, map: &TableMap, labels: &mut Labels) -> Result<Speeds> {
        let (columns, is_long) = (self.pace_columns(), self.column(Role::Machine).is_some());
        let key =
            self.column(Role::Key).filter(|_| columns.len() == 1 || columns.len() > 1 && !is_long);
        let key = key.ok_or_else(|| {
            self.lacks_column(
                "`key`, and `rate` or `time per piece` either once or for each machine",
            )
        })?;
        let (mut products, mut seen, mut all) =
            (HashMap::<_, Paces>::new(), HashSet::new(), Vec::new());
        for column in &columns {
            let is_wide = !is_long
                && (columns.len() > 1
                    || column.details.of.is_some()
                    || labels.knows(&column.header));
            let by = || self.header_place(column.index);
            let own = is_wide.then(|| labels.members(column.subject(), true, by)).transpose()?;
            all.extend(own.iter().flatten());
            for (row, pace) in self.paces(column)?.into_iter().enumerate() {
                let product = loose_key(self.filled(row, key)?);
                let machines = match &own {
                    Some(own) => own.iter().copied().map(Some).collect(),
                    None => self.row_machines(row, labels)?,
                };
                if !machines.iter().all(|&machine| seen.insert((product.clone(), machine))) {
                    return Err(self.refuse(
                        row,
                        column,
                        format!(
                            "{} has two rates on one machine: keep one",
                            quote(self.cell(row, key))
                        ),
                    ));
                }
                check_room(seen.len(), 0)?;
                all.extend(machines.iter().flatten().filter(|_| is_long));
                products
                    .entry(product)
                    .or_default()
                    .extend(machines.into_iter().filter_map(|machine| Some((machine, pace?))));
            }
        }
        if labels.listed.is_empty() {
            let mut once = HashSet::new();
            labels.listed = all.into_iter().filter(|&label| once.insert(label)).collect();
        }
        Ok(Speeds::ByProduct(map.by.clone().unwrap_or_default(), products))
    }

    /// Each job's paces, from the one place that gives them.
    fn job_paces(&self, speeds: &[Speeds]) -> Result<Vec<Paces>> {
        match (&self.pace_columns()[..], speeds) {
            ([column], []) => {
                let own = |(job, pace): (usize, Option<Pace>)| {
                    let lacks = || {
                        self.refuse(
                            job,
                            column,
                            format!("the {} must be above 0: fill it in", column.role),
                        )
                    };
                    Ok(vec![(None, pace.ok_or_else(lacks)?)])
                };
                self.paces(column)?.into_iter().enumerate().map(own).collect()
            }
            ([], [Speeds::ByMachine(paces)]) => Ok(vec![paces.clone(); self.len()]),
            ([], [Speeds::ByProduct(by, products)]) => {
                let column = self.looked_up(by)?;
                let paces = |job| {
                    let product = self.filled(job, &column)?;
                    products.get(&loose_key(product)).cloned().ok_or_else(|| {
                        self.refuse(
                            job,
                            &column,
                            format!(
                                "{}: the rates lack {}: add it there",
                                self.owner(job),
                                quote(product)
                            ),
                        )
                    })
                };
                (0..self.len()).map(paces).collect()
            }
            _ => Err(Error::new(
                "a length from a quantity needs one `rate` or `time per piece` in the ⟦--mapping⟧: \
                 among the jobs' columns, among the machines', or in [rates]",
            )),
        }
    }

    /// Works out the jobs' lengths, if the mapping gives them by quantities.
    pub(crate) fn read_quantities(
        &self,
        map: &TableMap,
        speeds: &[Speeds],
        draft: &mut Draft,
    ) -> Result<()> {
        let (quantity, general) = (self.column(Role::Quantity), self.column(JOBS.anchor));
        if quantity.is_none() && speeds.is_empty() && self.pace_columns().is_empty() {
            return match (self.lengths(), map.time.as_ref().or(map.round_up.as_ref())) {
                (None, _) => Err(self.lacks_column("`processing`, or `quantity` with a rate")),
                (_, Some(_)) => Err(Error::new(
                    "`fixed_time` and `round_up` in the ⟦--mapping⟧ are for lengths from a `quantity`",
                )),
                _ => Ok(()),
            };
        } else if !draft.shop.machine_times.is_empty() || quantity.is_none() && general.is_some() {
            return Err(Error::new(
                "the ⟦--mapping⟧ gives the jobs both times and rates: keep one, or mark the column that the rates divide as `quantity`",
            ));
        }
        let shop = &mut draft.shop;
        check_room(self.len().saturating_mul(shop.labels.listed.len()), 0)?;
        let paces = self.job_paces(speeds)?;
        let mut quantities = quantity.map(|column| self.amounts(column)).transpose()?;
        quantities.iter_mut().try_for_each(|(amounts, _)| self.keep_pieces_left(amounts, shop))?;
        let fixed = general.map(|column| self.paces(column)).transpose()?.unwrap_or_default();
        let given = |text: &Option<String>, key| {
            let length = text.as_ref().map(|text| given_length(text, key)).transpose()?;
            Ok::<_, Error>(
                length
                    .filter(|(value, _)| value.digits > 0)
                    .map(|(value, kind)| Pace::new(value, kind, self.options.time_unit)),
            )
        };
        let (added, step) = (given(&map.time, "fixed_time")?, given(&map.round_up, "round_up")?);
        let all = paces
            .iter()
            .flatten()
            .map(|(_, pace)| pace)
            .chain(fixed.iter().chain([&added, &step]).flatten());
        let has_unit = all.clone().any(|pace| pace.has_unit);
        if has_unit && !all.clone().all(|pace| pace.has_unit) {
            return Err(Error::new(
                "only some parts of the lengths have a unit: give each its `unit` or `per` in the ⟦--mapping⟧",
            ));
        }
        let blamed = self
            .lengths()
            .or(self.columns.first())
            .ok_or_else(|| self.lacks_column("`name` or `quantity`"))?;
        let length = |job: usize, pace: Pace| {
            let pieces = quantities
                .as_ref()
                .and_then(|(amounts, _)| amounts[job])
                .unwrap_or(Number::integer(1));
            let mut parts = [fixed.get(job).copied().flatten(), added].into_iter().flatten();
            let sum = pace.times(pieces).and_then(|work| parts.try_fold(work, Pace::plus));
            let sum = sum.and_then(|sum| step.map_or(Some(sum), |step| sum.rounded_up(step)));
            let micros = sum
                .filter(|sum| sum.denominator == 1)
                .and_then(|sum| i64::try_from(sum.numerator).ok());
            let micros = micros.ok_or_else(|| {
                self.refuse(job, blamed, "the length is too fine or too long to be held: add `round_up` to [jobs] in the ⟦--mapping⟧, such as \"1 min\"")
            })?;
            Ok::<_, Error>(Number::reduced(micros, if has_unit { 0 } else { PLAIN_PLACES }))
        };
        let series = |values| Series {
            values,
            kind: if has_unit { Kind::Clock } else { Kind::Plain },
            ..Series::default()
        };
        let (mut generals, mut values, mut cells) = (Vec::new(), Vec::new(), Vec::new());
        for (job, paces) in paces.iter().enumerate() {
            if paces.is_empty() {
                return Err(self.no_machine(job));
            }
            generals.push(
                paces
                    .iter()
                    .find(|pace| pace.0.is_none())
                    .map(|pace| length(job, pace.1))
                    .transpose()?,
            );
            for (label, pace) in paces.iter().filter_map(|&(machine, pace)| Some((machine?, pace)))
            {
                values.push(length(job, pace)?);
                cells.push((job as u32, label as u32));
            }
        }
        if !cells.is_empty() {
            shop.only_machine_times = generals.iter().map(Option::is_none).collect();
            let times =
                shop.add(self.measure(blamed, series(values), Sort::Length, "processing time"));
            shop.machine_times.push(MachineTimes { times, cells, by_position: false });
        }
        draft.series[1] = series(Vec::new());
        draft.series[1].fill(generals);
        Ok(())
    }
}
