//! Splitting text into cells.

use pmbound_values::{
    Error, MAX_HEADER_ROWS,
    error::{Result, check_room},
    header::{JOBS, SCHEDULE},
    length::parse_length,
    message,
};

use crate::grid::{Grid, Source};

/// How much of each line is looked at to choose the separator.
const SAMPLE_WIDTH: usize = 4096;

/// Every separator. The comma comes late, because it may be a decimal mark.
pub fn sources() -> impl Iterator<Item = Source> {
    [b'\t', b';', b'|', b','].map(Source::Delimited).into_iter().chain([Source::Spaced])
}

/// The start of a text, on which separators are tried.
pub fn sample(text: &str) -> String {
    let lines = text.lines().filter(|line| line.contains(char::is_alphanumeric));
    let cut = |line| str::char_indices(line).nth(SAMPLE_WIDTH).map_or(line, |(at, _)| &line[..at]);
    lines.take(MAX_HEADER_ROWS).map(cut).collect::<Vec<_>>().join("\n")
}

/// The columns of `sacct`, which a rule of dashes marks out, and whose cells may be empty or hold
/// spaces. `None` unless every line keeps to them.
pub fn aligned(text: &str) -> Option<Result<Grid>> {
    let lines = || text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
    let is_rule =
        |line: &str| line.contains("- -") && line.bytes().all(|byte| b"- ".contains(&byte));
    let at = lines().take(MAX_HEADER_ROWS).position(|(line, _)| is_rule(line))?;
    let (header, rule) = (lines().nth(at.checked_sub(1)?)?, lines().nth(at)?.0);
    if !header.0.split_whitespace().any(|field| ["JobID", "JobIDRaw", "JobName"].contains(&field)) {
        return None;
    }
    let gaps: Vec<_> = rule.match_indices("- ").map(|(at, _)| at + 1).collect();
    let mut grid = Grid::new(Source::Delimited(b' '));
    // Lines above the header, such as the command, stay whole.
    for (line, number) in lines().take(at - 1) {
        grid.push(line, false).and_then(|()| grid.end_row(number, comment(line).is_some())).ok()?;
    }
    for (line, number) in [header].into_iter().chain(lines().skip(at + 1)) {
        // Slurm pads by bytes. It lets a long time overflow, which shifts the rest of the line.
        let (mut from, mut shift) = (0, 0);
        for gap in gaps.iter().copied().chain([line.len()]) {
            let gap = (gap + shift).min(line.len());
            let overflow = line.as_bytes()[gap..].iter().take_while(|&&byte| byte != b' ').count();
            let cell = line.get(from..gap + overflow)?;
            if overflow > 0 && parse_length(cell.trim(), None).is_none() {
                return None;
            } else if let Err(error) = grid.push(cell, false) {
                return Some(Err(error));
            }
            (from, shift) = (gap + overflow, shift + overflow);
            if from == line.len() {
                break;
            }
        }
        if let Err(error) = grid.end_row(number, comment(line).is_some()) {
            return Some(Err(error));
        }
    }
    Some(Ok(grid))
}

/// The cells between the separators. If `strict`, a quote that is left open is refused.
pub fn split_at(text: &str, source: Source, strict: bool) -> Result<Grid> {
    let mut grid = Grid::new(source.clone());
    match source {
        Source::Delimited(delimiter) => delimited(text, delimiter, strict, &mut grid)?,
        _ => spaced(text, &mut grid)?,
    }
    Ok(grid)
}

fn delimited(text: &str, delimiter: u8, strict: bool, grid: &mut Grid) -> Result<()> {
    // Checked first, because the `csv` crate would hold a whole record however long it is.
    let count = |text: &str| text.bytes().filter(|&byte| byte == delimiter).count();
    check_room(count(text), 0)?;
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter);
    let mut reader = builder.from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    while reader.read_record(&mut record).map_err(Error::new)? {
        // A record's position is before the line ends that the reader skips to reach it.
        let (byte, line) = record.position().map_or((0, 1), |at| (at.byte(), at.line()));
        let skipped = text.as_bytes()[byte as usize..].iter().take_while(|b| b"\r\n".contains(b));
        let line = line as usize + skipped.filter(|&&byte| byte == b'\n').count();
        // A stray quote would swallow the jobs after it.
        if strict && record.as_slice().contains('\n') {
            let is_row = |line: &str| count(line) + 1 >= record.len().max(2);
            if record.iter().any(|cell| cell.lines().skip(1).any(is_row)) {
                let message = "a quoted cell runs on over the next rows: close or remove its quote";
                return Err(Error::at(message::line(line), message));
            }
        }
        for cell in &record {
            // After `, ` the `csv` crate leaves the quotes on.
            let quoted =
                cell.strip_prefix(" \"").and_then(|cell| cell.trim_end().strip_suffix('"'));
            grid.push(quoted.unwrap_or(cell), false)?;
        }
        // `#12` before other cells is a job's name.
        let comment = comment(&record[0]).is_some_and(|rest| {
            rest.starts_with([' ', '#']) || record.iter().skip(1).all(str::is_empty)
        });
        grid.end_row(line, comment)?;
    }
    Ok(())
}

fn spaced(text: &str, grid: &mut Grid) -> Result<()> {
    for (line, number) in text.lines().zip(1..) {
        let comment = comment(line);
        let mut rest = comment.map_or(line, |rest| rest.trim_start_matches('#'));
        let may_be_header = grid.len() < MAX_HEADER_ROWS && line.len() < SAMPLE_WIDTH;
        // Nearly every line is plain, and splits several times as fast byte by byte.
        if !may_be_header && rest.bytes().all(|byte| matches!(byte, b'\t' | b' ' | b'$'..=b'~')) {
            std::mem::take(&mut rest)
                .split_ascii_whitespace()
                .try_for_each(|word| grid.push(word, false))?;
        }
        while let Some((mut word, mut after)) = next_word(rest) {
            while let Some((next, later)) = next_word(after).filter(|_| may_be_header) {
                let joined = rest[..rest.len() - later.len()].trim_start();
                if !continues_header(word, next, joined) {
                    break;
                }
                (word, after) = (joined, later);
            }
            grid.push(word, false)?;
            rest = after;
        }
        grid.end_row(number, comment.is_some())?;
    }
    Ok(())
}

/// What follows the `#` of a comment. A spreadsheet's error is none: its row is a job, and wrong.
fn comment(text: &str) -> Option<&str> {
    let errors = ["N/A", "NV", "DIV/0", "NAME?"];
    let is_error = |rest: &str| {
        let after = rest.trim_start_matches(|c: char| c.is_ascii_uppercase());
        errors.iter().any(|error| rest.starts_with(error))
            || after.len() < rest.len() && after.starts_with('!')
    };
    let text = text.trim_start();
    // The fence of a Markdown block is an empty comment.
    text.strip_prefix('#').filter(|rest| !is_error(rest)).or(text.starts_with("```").then_some(""))
}

/// Whether two words are one header, as `due date` is and `p d` is not.
fn continues_header(word: &str, next: &str, joined: &str) -> bool {
    let known = |text: &str| JOBS.classify(text).or_else(|| SCHEDULE.classify(text)).is_some();
    let own_column =
        known(next) && !next.starts_with(['(', '[']) && !word.eq_ignore_ascii_case("job");
    next.len() > 1 && next.contains(char::is_alphabetic) && !own_column && known(joined)
}

/// The next word or quoted text, and what follows it. A `#` starts a comment.
fn next_word(text: &str) -> Option<(&str, &str)> {
    let text =
        Some(text.trim_start()).filter(|text| !text.is_empty() && comment(text).is_none())?;
    let quoted = text.strip_prefix('"').and_then(|rest| rest.split_once('"'));
    quoted.or_else(|| Some(text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()))))
}
