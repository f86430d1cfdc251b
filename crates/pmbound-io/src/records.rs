//! Tables that a program holds in memory, such as data frames.

use std::rc::Rc;

use pmbound_grid::{grid::Grid, records::Cell};
use pmbound_guess::{guess::Known, jobs::would_take_names};
use pmbound_values::{Error, error::Result, words::squash};

use crate::{options::ReadOptions, problem::Problem, read::read_needed, tables::Tables};

/// Reads a table that is already in memory, such as a data frame, by the rules for any table.
/// Messages call it `name`.
///
/// # Errors
/// As for [`read_path`](crate::read_path).
pub fn read_records<'a, R: IntoIterator<Item = Cell<'a>>>(
    name: &str,
    headers: &[&str],
    rows: impl IntoIterator<Item = R> + Clone,
    options: &ReadOptions,
) -> Result<Problem, Error> {
    let grid = Rc::new(Grid::from_records(headers, rows).map_err(|error| error.in_file(name))?);
    read_needed(name, options, |options| Tables::new(options, None).read_grid(Rc::clone(&grid)))
}

/// Whether a table of jobs with these headers has no names, and a further column `name`, such as a
/// frame's index, would give it some.
pub fn lacks_names(headers: &[&str], options: &ReadOptions) -> bool {
    let Some(map) = options.mapping.as_ref().and_then(|mapping| mapping.jobs()) else {
        return would_take_names(
            headers,
            &Known { settings: options.settings.clone(), ..Known::default() },
        );
    };
    let is_name = |header: &str| squash(header) == "name";
    map.headers().any(is_name) && !headers.iter().copied().any(is_name)
}
