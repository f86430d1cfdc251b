//! Weekly shifts as downtime, written out for as long as a schedule can last.
//!
//! Past the last stop a machine would seem to work on for ever. So the stops reach past the end of
//! every schedule without needless idling, of which one is optimal. Those schedules, and so the
//! optimum, are then the same as under shifts without end.

use std::collections::{BTreeMap, HashMap};

use pmbound_model::{Array2, Downtime, Instance, MAX_STOPS, MAX_TIME, Rules, Stop};
use pmbound_values::{
    Error, TimeUnit, TimeZone, Timestamp,
    error::Result,
    notes::Notes,
    number::Number,
    shifts::{Pattern, WEEK},
};

use super::{Label, Measure, MeasureId, Shop, Sort};
use crate::series::{Kind, Series};

/// 1 January 1970 was three days after a Monday.
const EPOCH_IN_WEEK: i64 = 3 * TimeUnit::Days.microseconds();

/// The shifts of one machine, or of all that have none of their own.
pub struct Weekly {
    machine: Option<Label>,
    /// The week's length, then the start and the end of each gap between shifts.
    times: MeasureId,
    pause: bool,
    /// The zone whose clock changes the hours follow, with the origin in it.
    zone: Option<(TimeZone, Timestamp)>,
}

/// The gaps between spans that repeat each week, in order.
fn gaps(mut spans: Vec<(i64, i64)>) -> Vec<(i64, i64)> {
    let within =
        |(start, end): (i64, i64)| (start.rem_euclid(WEEK), start.rem_euclid(WEEK) + end - start);
    spans.iter_mut().for_each(|span| *span = within(*span));
    spans.sort_unstable();
    let mut covered = spans.iter().map(|span| span.1 - WEEK).max().unwrap_or(0);
    let mut gaps = Vec::new();
    for (start, end) in spans {
        gaps.extend((start > covered).then_some((covered, start)));
        covered = covered.max(end);
    }
    gaps
}

impl Shop {
    /// Turns the shifts into times from the origin.
    pub fn place_shifts(
        &mut self,
        origin: Option<Timestamp>,
        zone: Option<TimeZone>,
        notes: &mut Notes,
    ) -> Result<()> {
        let mut by_machine: BTreeMap<_, Vec<Pattern>> = BTreeMap::new();
        for pattern in std::mem::take(&mut self.shifts).0 {
            let Some(name) = &pattern.machine else {
                by_machine.entry(None).or_default().push(pattern);
                continue;
            };
            for label in self.labels.members(name, false, || "the shifts".to_owned())? {
                by_machine.entry(Some(label)).or_default().push(pattern.clone());
            }
        }
        // The general breaks hold for each machine, and the general hours for one that has only breaks.
        let general = by_machine.get(&None).cloned().unwrap_or_default();
        for (_, own) in by_machine.iter_mut().filter(|(machine, _)| machine.is_some()) {
            let has_hours = own.iter().any(|pattern| !pattern.is_break);
            own.extend(general.iter().filter(|pattern| pattern.is_break || !has_hours).cloned());
        }
        if by_machine.len() > 1 && general.iter().all(|pattern| pattern.is_break) {
            by_machine.remove(&None);
        }
        let said =
            |patterns: &[Pattern], blocking| patterns.iter().any(|p| p.blocking == Some(blocking));
        let blocks_by_default = by_machine.get(&None).is_some_and(|patterns| said(patterns, true));
        for (machine, patterns) in by_machine {
            let origin = origin.ok_or_else(|| {
                Error::new(
                    "shifts need to know when time 0 is: add ⟦--origin⟧ and ⟦--time-unit⟧, \
                     such as ⟦--origin 2026-03-02T06:00⟧ ⟦--time-unit minutes⟧",
                )
            })?;
            let zone = zone.filter(|_| patterns.iter().all(|pattern| pattern.offset.is_none()));
            if zone.is_none()
                && patterns.iter().any(|pattern| pattern.offset.is_some() != origin.zoned)
            {
                return Err(Error::new(match origin.zoned {
                    true => {
                        "the dates have a time zone, so the shifts need one: give ⟦--time-zone NAME⟧, and no offset from UTC in any of them"
                    }
                    false => "the shifts have a time zone, but the dates have none: leave it out",
                }));
            }
            if said(&patterns, true) && said(&patterns, false) {
                return Err(Error::new(
                    "one machine's shifts either pause or block: keep one word",
                ));
            }
            let pause = said(&patterns, false) || !(said(&patterns, true) || blocks_by_default);
            let spans = |is_break: bool| -> Vec<_> {
                let spans =
                    patterns.iter().filter(|p| p.is_break == is_break).flat_map(|pattern| {
                        let wall = pattern
                            .offset
                            .map_or(origin.wall_micros(), |ahead| origin.micros + ahead);
                        let phase = wall + EPOCH_IN_WEEK;
                        pattern.spans.iter().map(move |&(start, end)| (start - phase, end - phase))
                    });
                spans.collect()
            };
            let (mut work, breaks) = (spans(false), spans(true));
            if !work.is_empty() && !breaks.is_empty() {
                work = gaps([gaps(work), breaks].concat());
            }
            if work.is_empty() {
                return Err(Error::new("the shifts have only breaks: add the working hours"));
            }
            let times = gaps(work).into_iter().flat_map(|(start, end)| [start, end]);
            let mut add = |micros: Vec<i64>| {
                let values = micros.into_iter().map(Number::integer).collect();
                let series = Series { values, kind: Kind::Clock, ..Series::default() };
                let place = "the shifts".to_owned();
                self.add(Measure { series, sort: Sort::Length, name: "shift", place, apart: true })
            };
            let times = add([WEEK].into_iter().chain(times).collect());
            // The instance's clock must be fine enough for the hours to move by a clock change.
            zone.map(|zone| add(vec![zone.clock().step_of_changes(origin.micros)]));
            self.weekly.push(Weekly {
                machine,
                times,
                pause,
                zone: zone.map(|zone| (zone, origin)),
            });
        }
        if self.weekly.iter().any(|weekly| weekly.pause) {
            notes.push(
                "a job pauses between shifts: to forbid that, add the word `blocking` to them"
                    .to_owned(),
            );
        }
        Ok(())
    }
}

/// Weekly stops in the instance's integers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Weeks {
    week: i64,
    /// The stops in one week of each pattern.
    patterns: Vec<Vec<Stop>>,
    /// For each pattern, the zone on whose wall clock it is, with the origin in it.
    zones: Vec<Option<(TimeZone, Timestamp)>>,
    /// The patterns of machines, or of each machine.
    uses: Vec<(Option<usize>, usize)>,
    /// How many of the instance's stops are not weekly. They come first.
    pub given: usize,
    /// Up to then, the instance has every stop.
    pub reach: i64,
}

impl Weeks {
    /// `None` without shifts. `index` gives each label's machine.
    pub fn new(
        shop: &Shop,
        values: &[Vec<Option<i64>>],
        index: &[usize],
        machines: usize,
        given: usize,
    ) -> Option<Self> {
        let week = values[shop.weekly.first()?.times][0]?;
        let stops = |weekly: &Weekly| {
            let make = if weekly.pause { Stop::pausing } else { Stop::blocking };
            let stop =
                |ends: &[Option<i64>]| Some(make(ends[0]?, ends[1]?)).filter(|s| s.start < s.end);
            values[weekly.times][1..].chunks(2).filter_map(stop).collect()
        };
        let of: HashMap<_, _> = shop
            .weekly
            .iter()
            .zip(0..)
            .map(|(w, at)| (w.machine.map(|label| index[label]), at))
            .collect();
        let own = |k| Some((Some(k), *of.get(&Some(k)).or(of.get(&None))?));
        let uses = match of.keys().all(Option::is_none) {
            true => vec![(None, 0)],
            false => (0..machines).filter_map(own).collect(),
        };
        Some(Self {
            week,
            patterns: shop.weekly.iter().map(stops).collect(),
            zones: shop.weekly.iter().map(|weekly| weekly.zone).collect(),
            uses,
            given,
            reach: 0,
        })
    }

    /// The longest job that a pattern has room for, if it blocks.
    fn room(&self, pattern: usize) -> Option<i64> {
        let stops = &self.patterns[pattern];
        let around =
            stops.first().filter(|stop| !stop.pause)?.start + self.week - stops.last()?.end;
        Some(stops.windows(2).map(|pair| pair[1].start - pair[0].end).fold(around, i64::max))
    }

    /// Takes from each job the machines whose shifts are all too short for it, as it would wait
    /// there until the stops ran out. The error is a job that has no machine left.
    pub fn bar_long_jobs(
        &self,
        lengths: &[i64],
        times: &mut Option<Array2<Option<i64>>>,
    ) -> Result<(), usize> {
        let rooms: Vec<_> = (0..self.patterns.len()).map(|pattern| self.room(pattern)).collect();
        let Some(times) = times else {
            let room = rooms[0].unwrap_or(MAX_TIME);
            return lengths.iter().position(|&length| length > room).map_or(Ok(()), Err);
        };
        for (job, mut row) in times.rows_mut().into_iter().enumerate() {
            let could_run = row.iter().any(Option::is_some);
            for &(machine, pattern) in &self.uses {
                for k in machine.map_or(0..row.len(), |k| k..k + 1) {
                    row[k] = row[k].filter(|&time| rooms[pattern].is_none_or(|room| time <= room));
                }
            }
            if could_run && row.iter().all(Option::is_none) {
                return Err(job);
            }
        }
        Ok(())
    }

    /// Whether a job could fit the shifts of one machine and not those of another.
    pub fn differ_in_room(&self) -> bool {
        self.uses[0].0.is_some() && (0..self.patterns.len()).any(|at| self.room(at).is_some())
    }

    /// The instance with stops enough for its schedules, and for any job that starts by `start`.
    pub fn extend(&mut self, instance: &Instance, start: i64) -> Result<Instance> {
        let mut rules = instance.rules().clone();
        rules.downtime.truncate(self.given);
        let base = instance.clone().with_rules(rules.clone())?;
        let down = |stops: &Vec<Stop>| stops.iter().map(|stop| stop.end - stop.start).sum::<i64>();
        let work = self.week - self.patterns.iter().map(down).max().unwrap_or(0);
        if work <= 0 {
            return Err(Error::new(
                "the shifts are shorter than ⟦--round⟧ keeps: give more places",
            ));
        }
        // A job finds a start within a week of its set-up, and then does `work` in each week. Where
        // jobs wait for each other, one of them is always that far, so the spans add up.
        let span = |job: usize| {
            let row = rules.processing.iter().flat_map(|times| times.row(job));
            let longest = row.flatten().copied().fold(base.jobs()[job].processing(), i64::max);
            let setup = base.longest_setup(job);
            let waiting = if rules.setups_in_working_time { setup / work + 1 } else { 0 };
            i128::from(setup) + i128::from(waiting + longest / work + 2) * i128::from(self.week)
        };
        let spans = || (0..base.jobs().len()).map(span);
        let last_stop = rules.downtime.iter().map(|down| down.stop.end).max().unwrap_or(0);
        let least = i128::from(start) + spans().max().unwrap_or(0);
        let enough =
            least.max(i128::from(base.latest_end().max(last_stop)) + spans().sum::<i128>());
        let mut wanted = least.max(base.latest_end().into());
        loop {
            let extended = base.clone().with_rules(self.written_out(rules.clone(), wanted)?)?;
            if extended.latest_end() <= self.reach || i128::from(self.reach) >= enough {
                return Ok(extended);
            }
            wanted = enough.min((2 * self.reach).into());
        }
    }

    /// The rules with all stops up to `wanted` or later.
    fn written_out(&mut self, mut rules: Rules, wanted: i128) -> Result<Rules> {
        let weeks = wanted / i128::from(self.week) + 1;
        let each: usize = self.uses.iter().map(|&(_, pattern)| self.patterns[pattern].len()).sum();
        if (weeks + 2) * each.max(1) as i128 > MAX_STOPS as i128
            || (weeks + 2) * i128::from(self.week) > MAX_TIME.into()
        {
            return Err(Error::new(format!(
                "the shifts would run for {weeks} weeks, past the limit of {MAX_STOPS} stops or of time: \
                 correct the latest dates, or the unit"
            )));
        }
        for &(machine, pattern) in &self.uses {
            let elapsed = self.elapsed(pattern);
            for week in 0..=weeks as i64 {
                let stops = self.patterns[pattern].iter().map(|&(mut stop)| {
                    [stop.start, stop.end] =
                        [stop.start, stop.end].map(|time| elapsed(time + week * self.week));
                    Downtime::new(machine, stop)
                });
                rules.downtime.extend(stops.filter(|down| down.stop.start < down.stop.end));
            }
        }
        self.reach = weeks as i64 * self.week;
        Ok(rules)
    }

    /// A function from the time that a pattern's wall clock has gone on since the origin to the time
    /// that has passed.
    fn elapsed(&self, pattern: usize) -> impl Fn(i64) -> i64 + use<> {
        let zone = self.zones[pattern].map(|(zone, origin)| (zone.clock(), origin));
        let (week, in_week) = (i128::from(self.week), i128::from(WEEK));
        move |time| {
            let Some((clock, origin)) = &zone else { return time };
            let wall = i128::from(origin.wall_micros()) + i128::from(time) * in_week / week;
            let Ok(wall) = i64::try_from(wall) else { return time };
            let gained = (clock.to_utc(wall).0 - wall) + (origin.wall_micros() - origin.micros);
            time + (i128::from(gained) * week / in_week) as i64
        }
    }

    /// The same on a clock that is `factor` times as fine. The caller has checked the range.
    pub fn refine(&mut self, factor: i64) {
        (self.week, self.reach) = (self.week * factor, self.reach * factor);
        for stop in self.patterns.iter_mut().flatten() {
            (stop.start, stop.end) = (stop.start * factor, stop.end * factor);
        }
    }
}
