//! A plan from wished-for places.

use pmbound_model::Assignment;

use crate::{
    lane::{Lane, Slot, behind, head},
    problem::Problem,
    serial,
    timing::Timing,
};

/// Lanes with each job about where it is wished, given one wish for each job. Fixed jobs keep their
/// place, and a job that would delay one goes behind it.
pub(crate) fn from_wishes(problem: &Problem, wishes: &[Assignment]) -> Vec<Lane> {
    let lanes = problem.machines.len();
    let place = |&Assignment { job, machine, start, .. }| {
        let given = problem.instance.job_rules(job).fixed;
        let (machine, start) = given.unwrap_or((machine, start));
        let lane = problem.machines.binary_search(&machine).unwrap_or(machine % lanes);
        let lane = problem.length(job, lane).map_or_else(|| problem.choice(job, 0), |_| lane);
        let slot = Slot::new(problem, job, problem.length(job, lane).unwrap_or(1));
        (lane, Slot { start, ..slot })
    };
    if problem.is_linked {
        let mut places: Vec<_> = wishes.iter().map(place).collect();
        places.sort_unstable_by_key(|place| place.1.job);
        return serial::lanes(problem, &places);
    }
    let (mut free, mut fixed) = (vec![Vec::new(); lanes], vec![Vec::new(); lanes]);
    for (lane, slot) in wishes.iter().map(place) {
        let lists = if problem.is_fixed(slot.job as usize) { &mut fixed } else { &mut free };
        lists[lane].push(slot);
    }
    let mut timing = Timing::default();
    let lane = |(index, (mut free, mut fixed)): (usize, (Vec<Slot>, Vec<Slot>))| {
        free.sort_by_key(|slot| slot.start);
        fixed.sort_by_key(|slot| slot.start);
        let mut lane = Lane::new(index, merge(problem, index, free, &fixed));
        if problem.waits {
            timing.apply(problem, &mut lane);
        } else {
            lane.time(problem, 1, |_| 0);
        }
        lane
    };
    free.into_iter().zip(fixed).enumerate().map(lane).collect()
}

fn merge(problem: &Problem, lane: usize, free: Vec<Slot>, fixed: &[Slot]) -> Vec<Slot> {
    let mut slots = vec![head(problem, lane)];
    let mut fixed = fixed.iter().peekable();
    for wish in free {
        loop {
            let last = &slots[slots.len() - 1];
            let slot = behind(problem, lane, last, wish);
            // Its set-up is left out, as a later job may shorten it.
            let Some(next) = fixed.next_if(|next| next.start < slot.end().max(wish.start)) else {
                slots.push(slot);
                break;
            };
            slots.push(behind(problem, lane, last, *next));
        }
    }
    slots.extend(fixed);
    slots
}
