//! What a column holds by the look of its cells, which is much the same in every language.

use pmbound_grid::{grid::UNCALCULATED, shape::is_value};
use pmbound_problem::shop::{machine_key, machine_number};
use pmbound_table::{serial::compact_date, table::Other};
use pmbound_values::{
    DateOrder, DecimalMark, MAX_CELLS,
    date::{DAY, WrittenDate, parse_clock},
    number::{as_float, parse_count},
    shifts::days,
    words::{is_among, is_null, words},
};

use crate::guess::{Guess, Known};

/// A column shows what it holds within this many cells that are not empty.
pub const SAMPLE: usize = 1000;

pub fn is_date(cell: &str) -> bool {
    let is_real = |date: WrittenDate| {
        cell.contains('/')
            || [DateOrder::DayFirst, DateOrder::MonthFirst]
                .iter()
                .any(|&order| date.resolve(Some(order)).is_ok())
    };
    // The day alone, in case the time has a form that is not read.
    let day = cell.split([' ', 'T']).next().unwrap_or(cell);
    [cell, day].into_iter().filter_map(WrittenDate::split).any(is_real)
        || compact_date(cell).is_some()
}

/// Whether a cell names a day in a form that is not read, as `Tue`, `Mar 3` and `week 12` do.
fn is_worded_day(cell: &str) -> bool {
    const DAYS: &str = "today tomorrow now mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday";
    const NUMBERED: &str = "day week wk cw kw jan feb mar apr may jun jul aug sep oct nov dec january february march april june july august september october november december";
    match &words(cell)[..] {
        [first, ..] if is_among(first, DAYS) => true,
        [first, second, ..] => is_among(first, NUMBERED) && is_value(second),
        _ => false,
    }
}

/// Whether a cell is a time of day, such as `14:30`.
pub fn is_clock(cell: &str) -> bool {
    parse_clock(cell).is_some_and(|time| time <= DAY)
}

/// Whether a cell names days of the week, such as `Mon-Fri`.
pub fn is_weekday(cell: &str) -> bool {
    cell.len() < 30 && days(&cell.to_lowercase()).is_some()
}

/// A cell's number under either decimal mark.
pub fn number_in(cell: &str) -> Option<f64> {
    DecimalMark::ALL.iter().find_map(|&mark| as_float(cell, mark))
}

impl Known {
    /// Whether a cell lists only machines: listed ones by name, or any as in `M2`.
    pub fn names_machines(&self, cell: &str) -> bool {
        let is_machine = |name: &str| {
            let name = name.trim_matches(|c: char| c.is_whitespace() || "[]'\"".contains(c));
            name.contains(char::is_alphabetic)
                && match self.machines.is_empty() {
                    true => machine_number(name).is_some(),
                    false => self.machines.contains_key(&machine_key(name)),
                }
        };
        cell.len() < 2000
            && (is_machine(cell) || cell.split([',', ';', '|', '/', '+', '&']).all(is_machine))
    }
}

impl Guess<'_> {
    /// Notes which records have a value in each column without a role. It visits only the cells that
    /// exist, so that a ragged table takes time linear in its size.
    pub fn find_filled(&mut self) {
        let mut others = std::mem::take(&mut self.others);
        let table = &self.table;
        let (grid, is_ragged) = (&table.grid, !table.grid.has_merges());
        let exists = |record, index| {
            let (row, column) = table.position(record, index);
            column < grid.width(row) || !is_ragged && table.merged_into(record, index).is_some()
        };
        let has_value = |record, index| !is_null(table.text(record, index));
        if table.transposed {
            for other in &mut others {
                let present = (0..table.len()).take_while(|&record| exists(record, other.index));
                other.filled = present
                    .filter(|&record| has_value(record, other.index))
                    .map(|record| record as u32)
                    .collect();
            }
        } else {
            let widest =
                if is_ragged { 0 } else { others.len().min(MAX_CELLS / table.len().max(1)) };
            for record in 0..if others.is_empty() { 0 } else { table.len() } {
                let present = others
                    .iter_mut()
                    .enumerate()
                    .take_while(|(at, other)| *at < widest || exists(record, other.index));
                present
                    .filter(|(_, other)| has_value(record, other.index))
                    .for_each(|(_, other)| other.filled.push(record as u32));
            }
        }
        self.others = others;
    }

    /// Its first cells that are not empty.
    pub fn sample<'a>(&'a self, other: &'a Other) -> impl Iterator<Item = &'a str> {
        other.filled.iter().take(SAMPLE).map(|&job| self.text(job as usize, other.index))
    }

    pub fn is_mostly(&self, other: &Other, test: impl Fn(&str) -> bool) -> bool {
        let (passed, all) =
            (self.sample(other).filter(|cell| test(cell)).count(), other.filled.len().min(SAMPLE));
        all > 0 && passed * 2 >= all
    }

    /// Whether it holds numbers, dates or times, where `Released by` holds people.
    pub fn holds_values(&self, other: &Other) -> bool {
        let is_iso_length = |cell: &str| cell.starts_with("PT") && is_value(&cell[2..]);
        self.is_mostly(other, |cell| {
            is_value(cell)
                || is_worded_day(cell)
                || is_date(cell)
                || is_iso_length(cell)
                || cell.starts_with(UNCALCULATED)
        })
    }

    pub fn is_all(&self, other: &Other, test: impl Fn(&str) -> bool) -> bool {
        other.filled.iter().all(|&job| test(self.text(job as usize, other.index)))
    }

    pub fn holds_clocks(&self, other: &Other) -> bool {
        self.holds(other, is_clock)
    }

    /// Whether it has cells, and each of the first passes the test.
    pub fn holds(&self, other: &Other, test: impl Fn(&str) -> bool) -> bool {
        !other.filled.is_empty() && self.sample(other).all(test)
    }

    /// Whether its records differ, if only in that some have no value.
    pub fn varies(&self, other: &Other) -> bool {
        let first = self.sample(other).next();
        other.filled.len() < self.len() || !self.is_all(other, |cell| Some(cell) == first)
    }

    /// Whether it numbers the rows, as 1, 2, 3 or 101, 102, 103 do.
    pub fn numbers_rows(&self, other: &Other) -> bool {
        let numbers: Option<Vec<_>> = self.sample(other).map(parse_count).collect();
        numbers.is_some_and(|numbers| {
            (other.index == 0 || numbers.len() > 2)
                && numbers.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]))
        })
    }
}
