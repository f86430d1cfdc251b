//! The published sets whose files `pmbound-io` does not read. Each becomes the project's JSON.

use anyhow::{Context, Result, bail};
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

/// `makespan-identical` has n and m, and then the lengths.
pub fn makespan_identical(text: &str, jobs: usize, machines: usize) -> Result<Value> {
    let job = |row: &[i64]| json!({"processing": row[0]});
    let jobs: Vec<_> = rows(&numbers(text), 2, jobs, 1)?.into_iter().map(job).collect();
    Ok(json!({"machines": machines, "jobs": jobs}))
}

/// `makespan-unrelated` has n and m, and then each job's time on each machine.
pub fn makespan_unrelated(text: &str, jobs: usize, machines: usize) -> Result<Value> {
    let job = |row: &[i64]| json!({"processing": row});
    let jobs: Vec<_> = rows(&numbers(text), 2, jobs, machines)?.into_iter().map(job).collect();
    Ok(json!({"machines": machines, "jobs": jobs}))
}

/// `makespan-setups` ends its head with each job's pairs of a machine and a time. After `SSD`, each
/// machine has its number and a matrix of the set-ups from one job to another.
pub fn makespan_setups(text: &str, jobs: usize, machines: usize) -> Result<Value> {
    let (head, matrices) = text.split_once("SSD").context("no `SSD`")?;
    let (head, family) = (numbers(head), |job: usize| format!("f{}", job + 1));
    let pairs = rows(&head, head.len().saturating_sub(2 * jobs * machines), jobs, 2 * machines)?;
    let job = |(job, pairs): (usize, &[i64])| json!({"processing": pairs.chunks(2).map(|pair| pair[1]).collect::<Value>(), "family": family(job)});
    let row = |(before, times): (usize, &[i64])| {
        let others = times.iter().enumerate().filter(|&(after, _)| after != before);
        (family(before), others.map(|(after, &time)| (family(after), time)).collect::<Value>())
    };
    let matrix = |block: &[i64]| block[1..].chunks(jobs).enumerate().map(row).collect::<Value>();
    let setups: Value =
        rows(&numbers(matrices), 0, machines, 1 + jobs * jobs)?.into_iter().map(matrix).collect();
    let jobs: Value = pairs.into_iter().enumerate().map(job).collect();
    Ok(json!({"machines": machines, "setups": setups, "jobs": jobs}))
}

/// `task-graphs` has n, and then a line for each task: its number, its length, the number of its
/// predecessors and their numbers. Task 0 and the last are dummies.
pub fn task_graph(text: &str, jobs: usize, machines: usize) -> Result<Value> {
    let job = |line: &str| {
        let [task, length, _, ref before @ ..] = numbers(line)[..] else {
            bail!("a task's line is too short")
        };
        let after: Value =
            before.iter().filter(|&&task| task > 0).map(|task| format!("t{task}")).collect();
        Ok(json!({"id": format!("t{task}"), "processing": length, "after": after}))
    };
    let jobs: Result<Value> = text.lines().skip(2).take(jobs).map(job).collect();
    Ok(json!({"machines": machines, "jobs": jobs?}))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_matrix_has_the_earlier_job_in_its_row() -> Result<()> {
        let found = makespan_setups("2 1 1\n1\n0 8\n0 5\nSSD\nM0\n0 3\n4 0", 2, 1)?;
        let jobs =
            json!([{"processing": [8], "family": "f1"}, {"processing": [5], "family": "f2"}]);
        let setups = json!([{"f1": {"f2": 3}, "f2": {"f1": 4}}]);
        assert_eq!(found, json!({"machines": 1, "setups": setups, "jobs": jobs}));
        Ok(())
    }

    #[test]
    fn a_task_graph_loses_its_dummies() -> Result<()> {
        let found = task_graph("2\n0 0 0\n1 7 1 0\n2 4 1 1\n3 0 1 2", 2, 3)?;
        let jobs = json!([{"id": "t1", "processing": 7, "after": []}, {"id": "t2", "processing": 4, "after": ["t1"]}]);
        assert_eq!(found, json!({"machines": 3, "jobs": jobs}));
        Ok(())
    }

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
