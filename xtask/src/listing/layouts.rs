//! The published sets whose files `pmbound-io` does not read. Each becomes the project's JSON.

use anyhow::{Context, Result};
use serde_json::{Map, Value, json};

/// The whole numbers of a text, in order.
fn numbers(text: &str) -> Vec<i64> {
    let words = text.split(|letter: char| !letter.is_ascii_digit() && letter != '-');
    words.filter_map(|word| word.parse().ok()).collect()
}

/// `count` rows of `width` numbers each, after the first `skip` numbers.
fn rows(numbers: &[i64], skip: usize, count: usize, width: usize) -> Result<Vec<&[i64]>> {
    let block = numbers.get(skip..skip + count * width).context("the file is too short")?;
    Ok(block.chunks(width).collect())
}

/// `unrelated-wc` has n and m, and then each job's weight and its time on each machine.
pub fn unrelated(text: &str, jobs: usize, machines: usize) -> Result<Value> {
    let job = |row: &[i64]| json!({"weight": row[0], "processing": row[1..]});
    let jobs: Vec<_> = rows(&numbers(text), 2, jobs, machines + 1)?.into_iter().map(job).collect();
    Ok(json!({"machines": machines, "jobs": jobs}))
}

/// `common-due-date` has the number of instances, and for each of them n and then each job's time
/// and its weights for earliness and tardiness. `index` counts from 1.
pub fn common_due_date(text: &str, jobs: usize, index: usize, due: i64) -> Result<Value> {
    let skip = 2 + (3 * jobs + 1) * index.checked_sub(1).context("an index counts from 1")?;
    let job = |row: &[i64]| json!({"processing": row[0], "earliness_weight": row[1], "weight": row[2], "due": due});
    let jobs: Vec<_> = rows(&numbers(text), skip, jobs, 3)?.into_iter().map(job).collect();
    Ok(json!({"machines": 1, "jobs": jobs}))
}

/// `capacity-tardiness` has n and the number of periods, each period's start, end and capacity, and
/// each job's number, time and due date. Machine k is down while the capacity is below k.
pub fn capacity(text: &str, jobs: usize, machines: usize) -> Result<Value> {
    let numbers = numbers(text);
    let count = usize::try_from(rows(&numbers, 0, 1, 2)?[0][1])?;
    let periods = rows(&numbers, 2, count, 3)?;
    let mut downtime = Vec::new();
    for machine in 1..=machines as i64 {
        let down: Vec<_> = periods.iter().filter(|period| period[2] < machine).collect();
        for run in down.chunk_by(|before, after| before[1] == after[0]) {
            let (start, end) = (run[0][0], run[run.len() - 1][1]);
            downtime.push(json!({"machine": machine, "start": start, "end": end}));
        }
    }
    let job = |row: &[i64]| json!({"processing": row[1], "due": row[2]});
    let jobs: Vec<_> = rows(&numbers, 2 + 3 * count, jobs, 3)?.into_iter().map(job).collect();
    Ok(json!({"machines": machines, "downtime": downtime, "jobs": jobs}))
}

/// `setups` has all times, all weights and all due dates, and then for each pair of jobs their
/// numbers from 0 and the set-up between them. Job −1 is the machine's first state.
pub fn setups(text: &str, jobs: usize) -> Result<Value> {
    let numbers = numbers(text.split_once("Process Times:").context("no `Process Times:`")?.1);
    let columns = rows(&numbers, 0, 3, jobs)?;
    let family = |job: i64| format!("f{}", job + 1);
    let mut table = Map::new();
    for row in numbers[3 * jobs..].chunks_exact(3) {
        table.entry(family(row[0])).or_insert(json!({}))[family(row[1])] = json!(row[2]);
    }
    let job = |job: usize| {
        let [time, weight, due] = [0, 1, 2].map(|column| columns[column][job]);
        json!({"processing": time, "weight": weight, "due": due, "family": family(job as i64)})
    };
    let jobs: Vec<_> = (0..jobs).map(job).collect();
    Ok(json!({"machines": 1, "machine_family": [family(-1)], "setups": table, "jobs": jobs}))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn periods_that_touch_become_one_stop() -> Result<()> {
        let found = capacity("NOP: 1\nNINT: 3\n0 4 1\n4 6 0\n6 9 2\n1 5 7", 1, 2)?;
        let downtime = [(1, 4, 6), (2, 0, 6)]
            .map(|(machine, start, end)| json!({"machine": machine, "start": start, "end": end}));
        let jobs = [json!({"processing": 5, "due": 7})];
        assert_eq!(found, json!({"machines": 2, "downtime": downtime, "jobs": jobs}));
        assert!(capacity("1 3\n0 4 1", 1, 2).is_err());
        Ok(())
    }
}
