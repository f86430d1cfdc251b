//! When one machine is down, and what that does to a job.
//!
//! *Working time* is a clock that stands still in every stop. A job takes p of it, and must lie
//! between two blocking stops. Each question is a few binary searches: O(log stops).

/// The machine is down from `start` up to `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Deserialize, serde::Serialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct Stop {
    /// The first moment at which the machine is down. A job may end exactly then.
    pub start: i64,
    /// The first moment at which the machine is up again.
    pub end: i64,
    /// Whether a running job waits through the stop. If not, no job may reach into it.
    pub pause: bool,
}

impl Stop {
    /// Returns a stop that no job may reach into.
    pub const fn blocking(start: i64, end: i64) -> Self {
        Self { start, end, pause: false }
    }

    /// Returns a stop through which a running job waits.
    pub const fn pausing(start: i64, end: i64) -> Self {
        Self { start, end, pause: true }
    }
}

/// A job's place in time. It is longer than its processing time by the pauses within it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Run {
    /// When the job starts.
    pub start: i64,
    /// When the job ends.
    pub end: i64,
}

/// One machine's stops, merged. The default has none.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Calendar {
    stops: Vec<Stop>,
    /// The working time at which each stop lies, increasing.
    work: Vec<i64>,
    /// The working time at which each blocking stop lies.
    blocks: Vec<i64>,
    /// A tree of maxima. Leaf b is the working time from block b − 1 to block b, and the first and
    /// last of those stretches have no end.
    room: Vec<i64>,
}

impl Calendar {
    pub(crate) const ALWAYS_UP: Self =
        Self { stops: Vec::new(), work: Vec::new(), blocks: Vec::new(), room: Vec::new() };

    /// Merges two sorted lists of stops. Stops that overlap or touch become one, because a job that
    /// waits in one would reach the other, and the whole blocks if a part does. Time before 0 is
    /// left out.
    pub(crate) fn merging(mut first: &[Stop], second: &[Stop]) -> Self {
        let mut stops: Vec<Stop> = Vec::with_capacity(first.len() + second.len());
        let mut add = |&Stop { start, end, pause }: &Stop| match stops.last_mut() {
            _ if end <= 0 => {}
            Some(last) if start <= last.end => {
                (last.end, last.pause) = (last.end.max(end), last.pause && pause);
            }
            _ => stops.push(Stop { start: start.max(0), end, pause }),
        };
        for stop in second {
            let (before, after) = first.split_at(first.partition_point(|other| other < stop));
            before.iter().chain([stop]).for_each(&mut add);
            first = after;
        }
        first.iter().for_each(add);
        let (mut work, mut blocks, mut down) = (Vec::with_capacity(stops.len()), Vec::new(), 0);
        for stop in &stops {
            work.push(stop.start - down);
            if !stop.pause {
                blocks.push(stop.start - down);
            }
            down += stop.end - stop.start;
        }
        let leaves = (blocks.len() + 1).next_power_of_two();
        let mut room = vec![i64::MAX; if blocks.is_empty() { 0 } else { 2 * leaves }];
        for (index, pair) in blocks.windows(2).enumerate() {
            room[leaves + index + 1] = pair[1] - pair[0];
        }
        for node in (1..room.len() / 2).rev() {
            room[node] = room[2 * node].max(room[2 * node + 1]);
        }
        Self { stops, work, blocks, room }
    }

    /// Returns the stops in order of time. No two touch.
    #[inline]
    pub fn stops(&self) -> &[Stop] {
        &self.stops
    }

    /// Returns the stops that share some time with `start..end`.
    pub fn stops_within(&self, start: i64, end: i64) -> &[Stop] {
        let later = &self.stops[self.stops.partition_point(|stop| stop.end <= start)..];
        &later[..later.partition_point(|stop| stop.start < end)]
    }

    /// Returns the working time from 0 to `time`.
    #[inline]
    pub fn work_by(&self, time: i64) -> i64 {
        match self.stops.partition_point(|stop| stop.start < time).checked_sub(1) {
            Some(last) => self.work[last] + (time - self.stops[last].end).max(0),
            None => time,
        }
    }

    /// Returns the time at which a job starts if `work` of working time has gone by: after a stop
    /// there.
    #[inline]
    pub fn start_after_work(&self, work: i64) -> i64 {
        self.time_at(work, self.work.partition_point(|&at| at <= work))
    }

    /// Returns the first time by which `work` of working time has gone by: before a stop there.
    #[inline]
    pub fn end_after_work(&self, work: i64) -> i64 {
        self.time_at(work, self.work.partition_point(|&at| at < work))
    }

    #[inline]
    fn time_at(&self, work: i64, stops_passed: usize) -> i64 {
        match stops_passed.checked_sub(1) {
            Some(last) => self.stops[last].end.saturating_add(work - self.work[last]),
            None => work,
        }
    }

    /// Returns when a job of this `length` ends if it starts at `start`, or `None` if it cannot
    /// start then.
    #[inline]
    pub fn end(&self, start: i64, length: i64) -> Option<i64> {
        let run = self.earliest(start, length);
        (run.start == start).then_some(run.end)
    }

    /// Returns the first run of this `length` that starts at `from` or later. No other such run
    /// ends sooner.
    #[inline]
    pub fn earliest(&self, from: i64, length: i64) -> Run {
        let mut work = self.work_by(from);
        let next = self.blocks.partition_point(|&at| at <= work);
        if self.blocks.get(next).is_some_and(|&at| work.saturating_add(length) > at) {
            work = self.blocks[self.stretch_with_room(next, length, true) - 1];
        }
        self.run_from(work, length)
    }

    /// Returns the last run of this `length` that ends by `by`. It may start before 0.
    #[inline]
    pub fn latest(&self, by: i64, length: i64) -> Run {
        let mut work = self.work_by(by);
        let passed = self.blocks.partition_point(|&at| at < work);
        if passed > 0 && work - length < self.blocks[passed - 1] {
            work = self.blocks[self.stretch_with_room(passed, length, false)];
        }
        self.run_from(work.saturating_sub(length), length)
    }

    #[inline]
    fn run_from(&self, work: i64, length: i64) -> Run {
        let end = self.end_after_work(work.saturating_add(length));
        Run { start: self.start_after_work(work), end }
    }

    /// The nearest stretch after, or before, `stretch` with room for `length`.
    fn stretch_with_room(&self, stretch: usize, length: i64, after: bool) -> usize {
        let (leaves, far) = (self.room.len() / 2, usize::from(after));
        let mut node = leaves + stretch;
        while node % 2 == far || self.room[node ^ 1] < length {
            node /= 2;
        }
        node ^= 1;
        while node < leaves {
            node = 2 * node + 1 - far;
            node ^= usize::from(self.room[node] < length);
        }
        node - leaves
    }

    /// A time by which `work` is done, from `from` on and without idling, in jobs of at most
    /// `longest`. Before each blocking stop, less than one job's length goes unused.
    pub(crate) fn done_by(&self, from: i64, mut work: i128, longest: i64) -> i128 {
        let mut at = self.work_by(from);
        for &block in &self.blocks[self.blocks.partition_point(|&block| block <= at)..] {
            if work <= (block - at).into() {
                break;
            }
            work -= i128::from((block - at - (longest - 1)).max(0));
            at = block;
        }
        let total = i128::from(at) + work;
        let within = total.min((i64::MAX / 2).into());
        (i128::from(self.end_after_work(within as i64)) + total - within).max(from.into())
    }
}
