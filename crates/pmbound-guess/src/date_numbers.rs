//! Whether numbers in a column of dates are dates themselves, such as 20260302 or 46083.5.

use pmbound_grid::grid::Source;
use pmbound_model::Field;
use pmbound_table::{
    mapping::Unused,
    serial::{LAST_DAY, compact_date},
    table::Column,
};
use pmbound_values::{
    DateNumbers, DecimalMark, TimeUnit,
    error::{Result, quote},
    header::Role,
    notes::Notes,
    number::{as_float, fits},
    words::is_missing,
};

use crate::{guess::Guess, lexicon, looks::SAMPLE};

/// The years 2000 to 2049, as a spreadsheet shows dates that have lost their format.
const DAY_NUMBERS: std::ops::Range<f64> = 36_526.0..54_789.0;

/// The dates of one plan lie within about three years. Times that merely fall in the range
/// above, such as the seconds of an afternoon, spread further.
const WIDEST_PLAN: f64 = 1100.0;

/// The years 2001 to 2039 in seconds from 1970.
const UNIX_SECONDS: std::ops::Range<f64> = 1e9..2.2e9;

/// The least and the greatest of a column's numbers.
#[derive(Clone, Copy)]
struct Span {
    least: f64,
    most: f64,
    sum: f64,
    whole: bool,
}

impl Span {
    fn within(self, range: std::ops::Range<f64>) -> bool {
        range.contains(&self.least) && range.contains(&self.most)
    }
}

impl Guess<'_> {
    /// Says which columns hold dates as numbers, and doubts those that might.
    pub fn settle_date_numbers(&mut self) {
        for field in [Field::Release, Field::Due, Field::Deadline, Field::FixedStart] {
            let Some(at) = self.columns.iter().position(|column| column.role == Role::Data(field))
            else {
                continue;
            };
            let (column, mut notes) = (&self.columns[at], Notes::default());
            let has_comma = (0..self.len().min(SAMPLE)).any(|job| {
                !fits(self.cell(job, column), DecimalMark::Point)
                    && fits(self.cell(job, column), DecimalMark::Comma)
            });
            let mark = self.options.decimal.unwrap_or(if has_comma {
                DecimalMark::Comma
            } else {
                DecimalMark::Point
            });
            let index = column.index;
            match self.date_numbers(column, field, mark, &mut notes) {
                Ok(dates) => self.columns[at].details.dates = dates,
                Err(refusal) => {
                    self.demote(|_, column| column.index == index);
                    self.doubt(index, Unused::Undecided, refusal);
                }
            }
            self.said.append(notes);
        }
    }

    fn given_cells<'a>(
        &'a self,
        column: &'a Column,
        field: Field,
    ) -> impl Iterator<Item = &'a str> {
        (0..self.len())
            .map(move |job| self.cell(job, column))
            .filter(move |cell| !is_missing(cell, field))
    }

    /// `None` unless the field has cells and all are numbers.
    fn span(&self, field: Field, mark: DecimalMark) -> Option<Span> {
        let mut span =
            Span { least: f64::INFINITY, most: f64::NEG_INFINITY, sum: 0.0, whole: true };
        let column = self.column(Role::Data(field))?;
        // A few zeros among dates stand for none.
        let zeros = self.given_cells(column, field).filter(|&cell| cell == "0").count();
        let is_unset = |cell: &str| cell == "0" && zeros * 2 < self.len() || cell == LAST_DAY;
        for cell in self.given_cells(column, field).filter(|cell| !is_unset(cell)) {
            let number = cell
                .parse::<u32>()
                .map(f64::from)
                .ok()
                .or_else(|| as_float(cell, mark).or(as_float(cell, DecimalMark::Point)))?;
            let (least, most) = (span.least.min(number), span.most.max(number));
            span = Span {
                least,
                most,
                sum: span.sum + number,
                whole: span.whole && number.fract() == 0.0,
            };
        }
        Some(span).filter(|span| span.least <= span.most)
    }

    /// What the numbers in a column of release or due dates mean, if they are dates.
    fn date_numbers(
        &self,
        column: &Column,
        field: Field,
        mark: DecimalMark,
        notes: &mut Notes,
    ) -> Result<Option<DateNumbers>> {
        if self.options.dates.is_some() || column.unit.is_some() {
            return Ok(None);
        }
        // A date with a slip in it must not turn the others back into numbers.
        let cells = || {
            self.given_cells(column, field).filter(|cell| !cell.bytes().all(|byte| byte == b'0'))
        };
        let first_is_long = cells().next().is_some_and(|cell| cell.len() >= 7);
        let are_most_dates = || {
            let (mut dates, mut others) = (0, 0);
            for cell in cells() {
                *if compact_date(cell).is_some() { &mut dates } else { &mut others } += 1;
                if 2 * others >= self.len() {
                    break;
                }
            }
            dates > others
        };
        if first_is_long && are_most_dates() {
            notes.guess(format!(
                "{} is read as dates, YYYYMMDD: if it holds plain times, give ⟦--dates numbers⟧",
                quote(&column.header)
            ));
            return Ok(Some(DateNumbers::Compact));
        }
        let could_be_date = |cell: &str| {
            let number = as_float(cell, mark).or(as_float(cell, DecimalMark::Point));
            number.is_some_and(|number| {
                DAY_NUMBERS.contains(&number) || number >= UNIX_SECONDS.start || cell == LAST_DAY
            })
        };
        let span =
            cells().next().filter(|cell| could_be_date(cell)).and_then(|_| self.span(field, mark));
        let Some(span) = span else { return Ok(None) };
        let lengths = self.column(Role::Data(Field::Processing));
        let unit = self.options.time_unit.or(lengths.and_then(|column| column.unit));
        let (what, flag) = if span.within(DAY_NUMBERS) {
            if !self.are_day_numbers(column, field, span, unit, mark) {
                notes.guess(format!("the {field} is read as a number: if it is a spreadsheet's date, give ⟦--dates excel⟧"));
                return Ok(None);
            }
            ("a spreadsheet's day numbers", DateNumbers::Excel)
        } else if span.within(UNIX_SECONDS)
            && unit.is_some_and(|unit| unit.microseconds() > 1_000_000)
        {
            ("seconds from 1970", DateNumbers::Unix)
        } else if span.within(UNIX_SECONDS.start * 1e3..UNIX_SECONDS.end * 1e3)
            && unit
                .map_or(self.grid.source == Source::Records, |unit| unit != TimeUnit::Milliseconds)
        {
            ("milliseconds from 1970", DateNumbers::UnixMilliseconds)
        } else {
            return Ok(None);
        };
        let message = format!(
            "these look like dates, as {what}: give ⟦--dates {flag}⟧, or ⟦--dates numbers⟧ if they are plain times"
        );
        Err(self.refuse(0, column, message))
    }

    /// Whether numbers in the range of day numbers are likely to be such, and would then mislead.
    fn are_day_numbers(
        &self,
        column: &Column,
        field: Field,
        span: Span,
        unit: Option<TimeUnit>,
        mark: DecimalMark,
    ) -> bool {
        let [release, lengths, due] =
            [Field::Release, Field::Processing, Field::Due].map(|field| self.span(field, mark));
        let is_headed = lexicon::DATE.fits(&column.header);
        let is_fine =
            unit.is_some_and(|unit| unit.microseconds() <= 1_000_000) && span.whole && !is_headed;
        let both =
            [release, due].iter().all(|span| span.is_some_and(|span| span.within(DAY_NUMBERS)));
        // Lateness in days is the same from any origin.
        let is_harmless = both
            && unit == Some(TimeUnit::Days)
            && self.options.origin.is_none()
            && self.options.needs(Field::Due);
        let fits_the_rest = match field {
            Field::Release => both || due.is_none(),
            // As plain times, no job could ever be late.
            _ => {
                both || release.map_or(0.0, |r| r.most) + lengths.map_or(0.0, |p| p.sum)
                    < span.least
            }
        };
        // Under a header that says so, short jobs are proof enough.
        let are_short = lengths.is_none_or(|p| p.most < WIDEST_PLAN && p.sum < span.least);
        (span.most - span.least <= WIDEST_PLAN && fits_the_rest || is_headed && are_short)
            && !is_fine
            && !is_harmless
            && self.options.needs(field)
    }
}
