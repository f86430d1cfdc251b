//! A first plan for late jobs, after Moore and Hodgson (1968), whose rule is optimal on one plain
//! machine without weights or release dates.
//!
//! Jobs come by due date, each to the machine where it ends first. While it is late there, the job
//! with the least weight for its time leaves, of those that hold it up. All that left run last.

use pmbound_model::{Assignment, Budget};

use crate::{
    lane::{Lane, Slot, behind, head},
    problem::{NEVER, Problem},
};

/// The most jobs that are looked at for one to leave, which keeps the work linear.
const REACH: usize = 1024;

/// It is `None` if the budget is interrupted first.
pub(crate) fn wishes(problem: &Problem, budget: &Budget) -> Option<Vec<Assignment>> {
    let lane = |index| Lane::new(index, vec![head(problem, index)]);
    let mut lanes: Vec<_> = (0..problem.machines.len()).map(lane).collect();
    let mut order: Vec<_> = (0..problem.jobs()).collect();
    order.sort_by_key(|&job| problem.tasks[job].due.min(problem.tasks[job].deadline));
    let mut wishes = Vec::new();
    for job in order {
        budget.interrupted().is_none().then_some(())?;
        let option = |lane: &Lane| {
            let slot = Slot::new(problem, job, problem.length(job, lane.index)?);
            Some((lane.index, behind(problem, lane.index, lane.last(), slot)))
        };
        let Some((index, slot)) = lanes.iter().filter_map(option).min_by_key(|found| found.1.end())
        else {
            continue;
        };
        let lane = &mut lanes[index];
        lane.slots.push(slot);
        while lane.last().job == slot.job
            && let Some(position) = leaver(problem, lane)
        {
            let left = lane.slots.remove(position).job as usize;
            wishes.push(Assignment::new(left, problem.machines[index], NEVER));
            lane.time(problem, position, |_| 0);
        }
    }
    for lane in &lanes {
        let wish = |slot: &Slot| {
            Assignment::new(slot.job as usize, problem.machines[lane.index], slot.start)
        };
        wishes.extend(lane.slots[1..].iter().map(wish));
    }
    Some(wishes)
}

/// The slot to give up, if the lane's last job is late or has nothing to lose.
fn leaver(problem: &Problem, lane: &Lane) -> Option<usize> {
    let (count, task) = (lane.slots.len(), lane.last().task(problem));
    if count == 1 || (task.deadline == NEVER && task.penalty == 0.0) {
        return (count > 1).then_some(count - 1);
    } else if lane.last().end()
        <= if task.penalty > 0.0 { task.due.min(task.deadline) } else { task.deadline }
    {
        return None;
    }
    let recent = count.saturating_sub(REACH).max(1)..count;
    let unhindered = |&position: &usize| {
        lane.slots[position].start == lane.slots[position].task(problem).release
    };
    let first = recent.clone().rfind(unhindered).unwrap_or(recent.start);
    let worth = |&position: &usize| {
        lane.slots[position].task(problem).penalty / lane.slots[position].length as f64
    };
    let free =
        (first..count).filter(|&position| lane.slots[position].task(problem).deadline == NEVER);
    free.min_by(|a, b| worth(a).total_cmp(&worth(b)))
}
