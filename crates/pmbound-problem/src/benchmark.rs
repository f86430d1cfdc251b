//! Two published layouts that have no headers: the OR-Library's, and Kramer et al.'s.

use pmbound_model::Field;
use pmbound_values::{
    DecimalMark, Error, MAX_JOBS, Settings,
    error::{Result, quote, too_many_jobs, wrong_count},
    number::{Number, fits, parse_integer},
    text::place_of,
};

use crate::draft::{Draft, Loaded};

const ORLIB_INSTANCES: usize = 125;

fn integer(text: &str, word: &str) -> Result<i64> {
    parse_integer(word).ok_or_else(|| {
        let message = "is not a whole number within the limits: correct it, or check ⟦--format⟧";
        Error::at(place_of(text, word), format!("{} {message}", quote(word)))
    })
}

/// The lines that are neither blank nor comments.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// 125 instances, each n processing times, n weights and n due dates. On m machines the
/// literature divides each due date by m and rounds down.
pub fn orlib(text: &str, options: &Settings, mut draft: Draft) -> Result<Loaded> {
    let index = options.index.filter(|index| (1..=ORLIB_INSTANCES).contains(index));
    let index = index.ok_or_else(|| {
        Error::new(format!("choose an instance with ⟦--index⟧, from 1 to {ORLIB_INSTANCES}"))
    })?;
    let words = || lines(text).flat_map(str::split_whitespace);
    // A stray word anywhere would shift every number after it.
    let count = words().try_fold(0, |count, word| integer(text, word).map(|_| count + 1))?;
    let jobs = count / (3 * ORLIB_INSTANCES);
    if jobs == 0 || count != jobs * 3 * ORLIB_INSTANCES {
        return Err(Error::new(format!(
            "there are {count} numbers, but an OR-Library file has {ORLIB_INSTANCES} instances \
             of 3n numbers each: use the whole file, or check ⟦--format⟧"
        )));
    }
    let chosen: Vec<_> = words().skip((index - 1) * 3 * jobs).take(3 * jobs).collect();
    let divisor = i64::try_from(options.machines.unwrap_or(1).max(1)).unwrap_or(i64::MAX);
    let layout = [(1, 1), (3, 1), (2, divisor)];
    for (block, (series, divisor)) in chosen.chunks(jobs).zip(layout) {
        let value = |word: &&str| Ok(Number::integer(integer(text, word)?.div_euclid(divisor)));
        draft.series[series].values = block.iter().map(value).collect::<Result<_>>()?;
    }
    if divisor > 1 {
        draft.notes.push(format!("due dates are divided by {divisor} and rounded down"));
    }
    draft.missing = vec![Field::Release];
    draft.finish(options, &|series, job| {
        let block = layout.iter().position(|&(known, _)| known == series).unwrap_or(0);
        place_of(text, chosen[block * jobs + job])
    })
}

/// `n m alpha`, then a line `p r w` for each job. Alpha only tells how the dates were drawn.
pub fn kramer(text: &str, options: &Settings, mut draft: Draft) -> Result<Loaded> {
    let three = |line, what: &str| {
        let mut words = str::split_whitespace(line);
        match [words.next(), words.next(), words.next(), words.next()] {
            [Some(a), Some(b), Some(c), None] => Ok([a, b, c]),
            _ => Err(Error::at(
                place_of(text, line),
                format!(
                    "expected the three numbers `{what}`: correct the line, or check ⟦--format⟧"
                ),
            )),
        }
    };
    let mut lines = lines(text);
    let first = lines.next().ok_or_else(|| Error::new("the line `n m alpha` is missing"))?;
    let [jobs, machines, alpha] = three(first, "n m alpha")?;
    let stated = integer(text, jobs)?;
    if stated > MAX_JOBS as i64 {
        return Err(too_many_jobs());
    }
    if !DecimalMark::ALL.iter().any(|&mark| fits(alpha, mark)) {
        integer(text, alpha)?;
    }
    draft.machines = Some(usize::try_from(integer(text, machines)?).unwrap_or(0));
    let mut rows = Vec::new();
    for line in lines {
        if rows.len() == MAX_JOBS {
            return Err(too_many_jobs());
        }
        for (word, series) in three(line, "p r w")?.into_iter().zip([1, 0, 3]) {
            draft.series[series].values.push(Number::integer(integer(text, word)?));
        }
        rows.push(line);
    }
    if rows.len() as i64 != stated {
        return Err(Error::at(place_of(text, jobs), wrong_count(stated, rows.len())));
    }
    draft.missing = vec![Field::Due];
    draft.finish(options, &|series, job| {
        let word = rows[job].split_whitespace().nth([1, 0, 0, 2][series]);
        place_of(text, word.unwrap_or(rows[job]))
    })
}
