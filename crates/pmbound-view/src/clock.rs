//! A machine's working time: a clock that stands still in every stop.

use pmbound_model::Stop;

use crate::exact::{Narrow, Wide};

/// Later than any time that matters.
pub const NEVER: Wide = Wide(1 << 100);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Clock {
    /// The merged stops: the working time at which each lies, and its end in real time.
    pub stops: Vec<(Narrow, Narrow)>,
    /// The working times of the stops that block.
    blocks: Vec<Narrow>,
    /// For each of those, the next one after which there is more room than after itself.
    roomier: Vec<usize>,
}

/// The clock of a machine that is never down.
pub static REAL_TIME: Clock = Clock { stops: Vec::new(), blocks: Vec::new(), roomier: Vec::new() };

impl Clock {
    /// Takes the stops sorted by start. Those that overlap or touch merge, and block if a part does.
    pub fn new(given: &[Stop]) -> Self {
        let (stops, blocks, roomier) = (Vec::with_capacity(given.len()), Vec::new(), Vec::new());
        let mut clock = Self { stops, blocks, roomier };
        for stop in given.iter().filter(|stop| stop.end > 0) {
            let (start, end) = (Narrow(stop.start).max(0), Narrow(stop.end));
            let (before, since) = clock.stops.last().copied().unwrap_or_default();
            let work = before + (start - since).max(0);
            match clock.stops.last_mut() {
                Some(last) if start <= since => last.1 = since.max(end),
                _ => clock.stops.push((work, end)),
            }
            if !stop.pause && clock.blocks.last() != Some(&work) {
                clock.blocks.push(work);
            }
        }
        let last = clock.blocks.len().saturating_sub(1);
        clock.roomier = vec![last; clock.blocks.len()];
        for block in (0..last).rev() {
            let mut next = block + 1;
            while clock.room_after(next) <= clock.room_after(block) {
                next = clock.roomier[next];
            }
            clock.roomier[block] = next;
        }
        clock
    }

    fn room_after(&self, block: usize) -> Wide {
        self.blocks.get(block + 1).map_or(NEVER, |&next| (next - self.blocks[block]).wide())
    }

    /// Returns the first working time from `start` on at which no blocking stop is in a job's way.
    pub fn first_fit(&self, start: Wide, length: Wide) -> Wide {
        if !self.blocks(start, start + length) {
            return start;
        }
        let mut block = self.blocks.partition_point(|at| at.wide() <= start);
        while self.room_after(block) < length {
            block = self.roomier[block];
        }
        self.blocks[block].wide()
    }

    /// Returns the last such time up to `start`.
    pub fn last_fit(&self, mut start: Wide, length: Wide) -> Wide {
        while self.blocks(start, start + length) {
            start = self.next_block(start) - length;
        }
        start
    }

    /// Returns the real time at which a job starts if so much work is done: after a stop there.
    #[inline]
    pub fn start_of(&self, work: Wide) -> Wide {
        self.end_of(work + 1) - 1
    }

    /// Returns whether a job can wait through some stop.
    pub fn pauses(&self) -> bool {
        self.blocks.len() < self.stops.len()
    }

    /// Returns W(`time`), the working time from 0 to `time`.
    #[inline]
    pub fn work_by(&self, time: impl Into<Wide>) -> Wide {
        let time = time.into();
        let over = self.stops.partition_point(|stop| stop.1.wide() <= time);
        let (work, since) = self.last_of(over);
        (time - since + work).min(self.stops.get(over).map_or(Wide::MAX, |next| next.0.wide()))
    }

    /// Returns E(`work`), the first time by which so much work is done.
    #[inline]
    pub fn end_of(&self, work: Wide) -> Wide {
        let (before, since) = self.last_of(self.stops.partition_point(|stop| stop.0.wide() < work));
        work - before + since
    }

    #[inline]
    fn last_of(&self, stops: usize) -> (Narrow, Narrow) {
        stops.checked_sub(1).map(|last| self.stops[last]).unwrap_or_default()
    }

    /// Returns whether a blocking stop lies strictly between two working times.
    #[inline]
    pub fn blocks(&self, from: Wide, to: Wide) -> bool {
        self.next_block(from) < to
    }

    /// Returns the first working time after `work` at which a blocking stop lies.
    #[inline]
    pub fn next_block(&self, work: Wide) -> Wide {
        let later = self.blocks.get(self.blocks.partition_point(|at| at.wide() <= work));
        later.map_or(Wide::MAX, |at| at.wide())
    }

    /// Returns the stops that lie after the working time `work`.
    pub fn stops_after(&self, work: Wide) -> &[(Narrow, Narrow)] {
        &self.stops[self.stops.partition_point(|stop| stop.0.wide() <= work)..]
    }

    /// Returns the first working time after `work` at which any stop lies.
    pub fn next_stop(&self, work: Wide) -> Wide {
        self.stops_after(work).first().map_or(NEVER, |stop| stop.0.wide())
    }
}
