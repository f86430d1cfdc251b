//! The lines above a table: titles, comments, and the counts of jobs and machines.

use std::rc::Rc;

use pmbound_grid::{
    grid::Grid,
    shape::{Count, count_named, is_value},
};
use pmbound_values::{
    Error,
    error::{Result, wrong_count},
    number::parse_count,
};

use crate::table::Table;

fn filled(grid: &Grid, row: usize) -> Vec<&str> {
    grid.filled(row).take(64).collect()
}

/// The counts in a line such as `machines: 2` or `n = 8, m = 2`, which must hold nothing else.
fn labelled_counts(cells: &[&str]) -> Vec<(Count, usize)> {
    let words = cells.iter().flat_map(|cell| cell.split([' ', '\t', '=', ':', ',', ';', '#']));
    let (mut counts, mut label) = (Vec::new(), String::new());
    for word in words.filter(|word| !word.is_empty()) {
        if !is_value(word) {
            label.push_str(word);
            continue;
        }
        counts.extend(count_named(&label).zip(parse_count(word)));
        label.clear();
    }
    if label.is_empty() { counts } else { Vec::new() }
}

impl Table {
    /// Checks the count of jobs in these rows, and takes the count of machines.
    pub fn read_preamble(&mut self, rows: impl Iterator<Item = usize>) -> Result<()> {
        let grid = &Rc::clone(&self.grid);
        let mut comments = Vec::new();
        let (mut counts, mut bare, mut titles) = (Vec::new(), Vec::new(), Vec::new());
        for row in rows {
            let cells = filled(grid, row);
            if grid.is_comment(row)
                || !cells.iter().all(|cell| is_value(cell) && !cell.contains(' '))
            {
                let found = labelled_counts(&cells);
                if found.is_empty() {
                    if grid.is_comment(row) { &mut comments } else { &mut titles }.push(row);
                }
                counts.extend(found.into_iter().map(|(count, value)| (count, value, row)));
                continue;
            }
            let above = row.checked_sub(1).map(|above| filled(grid, above)).unwrap_or_default();
            let labels: Vec<_> = match above.len() {
                _ if cells.len() == 1 => vec![count_named(&above.concat())],
                _ => above
                    .iter()
                    .flat_map(|c| c.split_whitespace())
                    .filter(|&w| w != "#")
                    .map(count_named)
                    .collect(),
            };
            if labels.len() == cells.len() && labels.iter().any(Option::is_some) {
                titles.retain(|&title| title + 1 != row);
                comments.retain(|&comment| comment + 1 != row);
                for (count, cell) in
                    labels.into_iter().zip(cells).filter_map(|(l, c)| Some((l?, c)))
                {
                    let message = "a count must be a whole number: correct it";
                    let value =
                        parse_count(cell).ok_or_else(|| Error::at(grid.row_place(row), message))?;
                    counts.push((count, value, row));
                }
            } else if cells
                .iter()
                .all(|cell| !cell.trim_start_matches('-').contains(['-', '/', ':']))
            {
                bare.extend(cells.into_iter().map(|cell| (parse_count(cell), row)));
            } else {
                titles.push(row);
            }
        }
        match bare[..] {
            [] => {}
            [(Some(jobs), row)] => counts.push((Count::Jobs, jobs, row)),
            [(Some(jobs), row), (Some(machines), other)] => {
                counts.extend([(Count::Jobs, jobs, row), (Count::Machines, machines, other)]);
                self.notes.guess(format!(
                    "{jobs} and {machines} are taken as the counts of jobs and machines"
                ));
            }
            [(_, row), ..] => {
                let message = "these numbers are neither a job nor the counts `n` or `n m`: \
                               complete the row, or name them in a comment above it, as in `# n m`";
                return Err(Error::at(grid.row_place(row), message));
            }
        }
        let stated = grid.counts.iter().map(|&(count, value)| (count, value, String::new()));
        for (count, value, place) in
            counts.into_iter().map(|(c, v, row)| (c, v, grid.row_place(row))).chain(stated)
        {
            let refuse = |message| Err(Error::at(place, message));
            if count == Count::Jobs && value != self.len() + self.unused_records.len() {
                return refuse(wrong_count(value, self.records.len()));
            }
            if count == Count::Machines && *self.machines.get_or_insert(value) != value {
                return refuse("there are two different counts of machines: keep one".to_owned());
            }
        }
        let note = self.leave_rows("skipped above the table", &titles);
        self.notes.extend(note);
        self.leave_rows("skipped as comments", &comments);
        Ok(())
    }
}
