//! A place in one machine's calendar that only moves forwards, so that most runs take no search.

use pmbound_model::{Calendar, Run};

use crate::problem::{NEVER, Problem};

/// The stops that are passed one by one before a binary search is quicker.
const NEAR_STOPS: usize = 6;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Clock {
    /// When the last job ended.
    pub time: i64,
    /// The start of the next stop.
    pub up_until: i64,
    /// That stop's index: all before it are over.
    pub stop: u32,
}

impl Clock {
    pub fn at(problem: &Problem, lane: usize, time: i64) -> Self {
        let stops = problem.calendar(lane).stops();
        let stop = stops.partition_point(|stop| stop.end <= time);
        Self { time, up_until: stops.get(stop).map_or(NEVER, |next| next.start), stop: stop as u32 }
    }

    /// The working time from `other` to this clock's time, which is negative if that is later.
    #[inline]
    pub fn work_since(&self, other: &Self, calendar: &Calendar) -> i64 {
        let (from, to) = (self.stop.min(other.stop) as usize, self.stop.max(other.stop) as usize);
        if to - from > NEAR_STOPS {
            return calendar.work_by(self.time) - calendar.work_by(other.time);
        }
        let down: i64 = calendar.stops()[from..to].iter().map(|stop| stop.end - stop.start).sum();
        self.time - other.time + if self.stop > other.stop { -down } else { down }
    }

    /// The clock after so much more working time, or less if that is negative.
    #[inline]
    pub fn moved(mut self, calendar: &Calendar, work: i64) -> Self {
        let stops = calendar.stops();
        self.time += work;
        while self.time > self.up_until {
            let stop = &stops[self.stop as usize];
            (self.time, self.stop) = (self.time + stop.end - stop.start, self.stop + 1);
            self.up_until = stops.get(self.stop as usize).map_or(NEVER, |next| next.start);
        }
        while let Some(stop) =
            stops[..self.stop as usize].last().filter(|stop| self.time <= stop.end)
        {
            (self.time, self.stop) = (self.time - (stop.end - stop.start), self.stop - 1);
            self.up_until = stop.start;
        }
        self
    }

    /// When so much working time has gone by since the clock's time.
    #[inline(never)]
    pub fn after_work(&self, calendar: &Calendar, work: i64) -> i64 {
        let mut end = self.time + work;
        for index in self.stop as usize..self.stop as usize + NEAR_STOPS {
            match calendar.stops().get(index) {
                Some(stop) if stop.start < end => end += stop.end - stop.start.max(self.time),
                _ => return end,
            }
        }
        calendar.end_after_work(calendar.work_by(self.time) + work)
    }

    /// Runs a job as soon as it can from `from`, which is not before the clock's time. Returns its start.
    #[inline]
    pub fn run(&mut self, problem: &Problem, lane: usize, from: i64, length: i64) -> i64 {
        self.time = from + length;
        if self.time <= self.up_until {
            return from;
        }
        let start;
        (start, *self) = past_stops(problem, lane, self.stop as usize, from, length);
        start
    }
}

impl Problem {
    /// When a lane whose last job ended at `clock` is set up for the family `after`.
    #[inline(always)]
    pub fn ready(&self, lane: usize, clock: &Clock, before: u32, after: u32) -> i64 {
        let setup = self.setups.time(lane, before, after);
        if self.setups.need_working_time && clock.time + setup > clock.up_until && setup > 0 {
            return clock.after_work(self.calendar(lane), setup);
        }
        clock.time + setup
    }
}

#[inline(never)]
fn past_stops(
    problem: &Problem,
    lane: usize,
    first: usize,
    from: i64,
    length: i64,
) -> (i64, Clock) {
    let calendar = problem.calendar(lane);
    let (mut start, mut end) = (from, from + length);
    for index in first..first + NEAR_STOPS {
        match calendar.stops().get(index) {
            Some(stop) if stop.end <= start => {}
            Some(stop) if stop.start < end && stop.start > start && stop.pause => {
                end += stop.end - stop.start
            }
            Some(stop) if stop.start < end => (start, end) = (stop.end, stop.end + length),
            next => {
                let up_until = next.map_or(NEVER, |stop| stop.start);
                return (start, Clock { time: end, up_until, stop: index as u32 });
            }
        }
    }
    let Run { start, end } = calendar.earliest(from, length);
    (start, Clock::at(problem, lane, end))
}
