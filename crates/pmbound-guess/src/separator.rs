//! Choosing the separator of a text: the one under which its header makes most sense.

use pmbound_grid::{
    grid::{Grid, Source},
    shape::is_value,
    split::{aligned, sample, sources, split_at},
};
use pmbound_table::{mapping::TableMap, open::best_header_row};
use pmbound_values::{Format, error::Result, header::SCHEDULE};

use crate::{guess::Known, layout::Reader};

/// Splits a table of jobs.
pub fn split_jobs(text: &str, known: &Known) -> Result<Grid> {
    split_by_headers(text, known.settings.format, &Reader::for_jobs(known))
}

/// Splits the table of a schedule.
pub fn split_schedule(text: &str, known: &Known) -> Result<Grid> {
    split_by_headers(text, None, &Reader::new(&SCHEDULE, known))
}

/// Splits a table at its mapping's separator, or else at the one that shows most of its headers.
pub fn split_mapped(text: &str, map: &TableMap) -> Result<Grid> {
    let sample = sample(text);
    let found = |source: &Source| {
        let grid = split_at(&sample, source.clone(), false).ok();
        grid.and_then(|grid| best_header_row(&grid, map)).map_or(0, |(_, found)| found)
    };
    let best = || {
        sources()
            .collect::<Vec<_>>()
            .into_iter()
            .rev()
            .max_by_key(found)
            .filter(|best| found(best) > 1)
    };
    match map.separator.clone() {
        Some(source) => split_at(text, source, true),
        None => aligned(text).unwrap_or_else(|| {
            best().map_or_else(|| split_evenly(text), |best| split_at(text, best, true))
        }),
    }
}

fn split_by_headers(text: &str, format: Option<Format>, reader: &Reader) -> Result<Grid> {
    if let Some(grid) = aligned(text).filter(|_| matches!(format, None | Some(Format::Columns))) {
        return grid;
    }
    let allowed = sources().filter(|source| match format {
        Some(Format::Tsv) => *source == Source::Delimited(b'\t'),
        Some(Format::Columns) => *source == Source::Spaced,
        Some(Format::Csv) => *source != Source::Spaced,
        _ => true,
    });
    let sample = sample(text);
    let (mut best, mut is_delimited) = ((None, Source::Spaced), false);
    for source in allowed {
        let Ok(grid) = split_at(&sample, source.clone(), false) else { continue };
        let (score, rows) =
            (reader.score(&grid), || (0..grid.len()).filter(|&row| !grid.is_comment(row)));
        let is_even =
            rows().all(|row| Some(grid.width(row)) == rows().next().map(|first| grid.width(first)));
        // One word of a longer header can pass for a header of its own, but then fits no row, or
        // only some by chance.
        if source == Source::Spaced && is_delimited && !(score.0 && is_even) {
            continue;
        }
        is_delimited |= rows().count() > 1
            && is_even
            && reader.order.is_empty()
            && rows()
                .next()
                .is_some_and(|first| grid.width(first) > 1 && !grid.cells(first).any(is_value));
        let score = Some(score);
        if score > best.0 {
            best = (score, source);
        }
    }
    split_at(text, best.1, true)
}

/// Splits a table of unknown headers, at the first separator that gives most rows one width.
pub fn split_evenly(text: &str) -> Result<Grid> {
    let sample = sample(text);
    let mut best = (0, Source::Delimited(b'\t'));
    for source in sources() {
        let Ok(grid) = split_at(&sample, source.clone(), false) else { continue };
        let Some(last) = (0..grid.len()).rfind(|&row| !grid.is_comment(row)) else { continue };
        let even = (0..grid.len())
            .filter(|&row| grid.width(row) > 1 && grid.width(row) >= grid.width(last))
            .count();
        // Spaces stand within dates and names too, so they must part every row.
        if even > best.0 && (source != Source::Spaced || best.0 == 0 && even == grid.len()) {
            best = (even, source);
        }
    }
    split_at(text, best.1, true)
}
