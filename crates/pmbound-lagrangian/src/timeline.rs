//! Cuts the stretches in which nothing needs to run out of a problem's time.
//!
//! The shortened problem is only a guide to prices, so a wrong cut can weaken a bound but never
//! make it invalid.

use pmbound_model::TimePrices;

use pmbound_dual::{Group, Problem, Task};

/// A stretch of the problem's time that is kept, and where it starts once the rest is cut.
#[derive(Clone, Copy)]
struct Stretch {
    start: i64,
    end: i64,
    short_start: i64,
}

pub(crate) struct Timeline {
    stretches: Vec<Stretch>,
}

impl Timeline {
    /// Keeps the time in which the first-come list schedule works, and after each job twice the
    /// longest job or an eighth of the time since the last cut, whichever is more. That idle time
    /// brings even coarse prices down to 0 before a cut, into which real jobs could escape them.
    pub fn new(problem: &Problem) -> Self {
        let tasks = &problem.tasks;
        let mut starts: Vec<_> = tasks.iter().map(|task| task.release).collect();
        problem.list_schedule(&mut starts);
        let mut order: Vec<_> = (0..tasks.len()).collect();
        order.sort_unstable_by_key(|&job| tasks[job].release);

        let mut stretches = vec![Stretch { start: 0, end: 0, short_start: 0 }];
        let mut longest = 0;
        for job in order {
            let Task { release, processing, .. } = tasks[job];
            let last = stretches[stretches.len() - 1];
            if release > last.end {
                let short_start = last.short_start + last.end - last.start;
                stretches.push(Stretch { start: release, end: release, short_start });
                longest = 0;
            }
            longest = processing.max(longest);
            let open = stretches.last_mut().expect("a stretch");
            let finish = starts[job] + processing;
            let end = finish.saturating_add((2 * longest).max((finish - open.start) / 8));
            open.end = open.end.max(end.min(problem.horizon));
        }
        Self { stretches }
    }

    fn short_date(&self, date: i64) -> i64 {
        let stretch = self.stretches[self.stretches.partition_point(|kept| kept.start <= date) - 1];
        stretch.short_start + date.min(stretch.end) - stretch.start
    }

    pub fn shorten(&self, problem: &Problem) -> Problem {
        let horizon = self.short_date(problem.horizon);
        let task = |task: &Task| Task {
            release: self.short_date(task.release),
            knee: self.short_date(task.knee).min(horizon - task.processing),
            ..*task
        };
        let group = |group: &Group| Group { ready: self.short_date(group.ready), ..*group };
        let (tasks, groups) = (problem.tasks.iter().map(task), problem.groups.iter().map(group));
        Problem { horizon, tasks: tasks.collect(), groups: groups.collect(), ..*problem }
    }

    /// Prices for steps of the shortened time, on the real clock. What was cut is free.
    pub fn time_prices(&self, origin: i64, width: i64, prices: &[i128], scale: i128) -> TimePrices {
        let (mut dates, mut values) = (Vec::new(), Vec::new());
        for stretch in &self.stretches {
            let shift = origin + stretch.start - stretch.short_start;
            let (mut date, end) =
                (stretch.short_start, stretch.short_start + stretch.end - stretch.start);
            while date < end {
                dates.push(date + shift);
                values.push(prices[(date / width) as usize]);
                date = (date / width + 1) * width;
            }
            dates.push(end + shift);
            values.push(0);
        }
        values.pop();
        TimePrices::new(scale, dates, values).expect("steps in order, at prices of at least 0")
    }
}
