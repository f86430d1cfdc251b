//! Replanning: the jobs that an old schedule has begun stay as they are, and all others wait.

use pmbound_model::{Assignment, Schedule};
use pmbound_problem::draft::MAX_TIME_SCALE;
use pmbound_values::{
    Error,
    decimal::gcd,
    error::{Result, list, quote},
    message::verbatim,
};

use crate::{
    problem::Problem,
    schedule::{Row, Start},
};

/// A problem that is frozen up to a time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Replan {
    /// The problem to solve. Its notes say what was kept.
    pub problem: Problem,
    /// A feasible schedule of it that is like the old one, if one is at hand.
    pub start: Option<Schedule>,
}

impl Problem {
    /// Fixes the jobs that the old schedule in `bytes` starts before `time`, and lets no other
    /// start before then. `time` is a number in the user's units, or a timestamp.
    ///
    /// The old schedule may lack jobs, hold jobs that are gone, and break rules from `time` on. Jobs
    /// and machines are matched by name where there are names, and starts by timestamp where there
    /// are timestamps, because positions and the origin move when jobs come and go.
    ///
    /// # Errors
    /// If the schedule or the time cannot be read, or a job has length 0. Begun jobs that break a
    /// rule are no error: they leave the problem without a schedule.
    pub fn freeze_before(mut self, name: &str, bytes: &[u8], time: &str) -> Result<Replan, Error> {
        let file = self.file.clone();
        if let Some(&(position, _)) = self.instants.jobs.first() {
            let job = self.job_markup(position);
            let cause = "a job of length 0 cannot go with ⟦--freeze-before⟧: give it a length, or remove it";
            return Err(Error::new(format!("{job}: {cause}")).in_file(file));
        }
        let time =
            self.parse_time(time).map_err(|why| Error::new(format!("⟦--freeze-before⟧: {why}")))?;
        let rows = self.read_rows(name, bytes, true)?;
        let (kept, gone): (Vec<_>, Vec<_>) = rows.into_iter().partition(|row| row.job.is_ok());
        let has_begun = |row: &&Row| row.start.is_before(time);
        let starts = kept.iter().filter(has_begun).map(|row| row.start);
        self.refine(starts.chain([time])).map_err(|error| error.in_file(name))?;

        let scale = self.units.time_scale();
        let place = |row: &Row| {
            Some(Assignment::new(*row.job.as_ref().ok()?, row.machine, row.start.floor(scale)))
        };
        let (old, at) = (Schedule::new(kept.iter().filter_map(place).collect()), time.floor(scale));
        let frozen = self.instance.freeze_before(&old, at.max(0));
        self.instance =
            frozen.map_err(|error| Error::new(self.explain(&error).markup()).in_file(name))?;
        if let Some(weeks) = &mut self.weeks {
            self.instance = weeks.extend(&self.instance, 0).map_err(|error| error.in_file(file))?;
        }

        let mut is_old = vec![false; self.instance.jobs().len()];
        let mut order = old.assignments().to_vec();
        order.sort_by_key(|a| a.start);
        order.retain(|a| !std::mem::replace(&mut is_old[a.job], true));
        let new: Vec<_> = (0..is_old.len()).filter(|&job| !is_old[job]).collect();
        let old_name = verbatim(name);
        self.warn(format!(
            "frozen before {}: jobs that {old_name} has begun: {}, planned anew: {}, new: {}",
            self.units.describe_time(at),
            kept.iter().filter(has_begun).count(),
            order.iter().filter(|a| a.start >= at).count(),
            new.len()
        ));
        if !gone.is_empty() {
            let names =
                list(gone.iter().filter_map(|row| row.job.as_ref().err()).map(|name| quote(name)));
            self.warn(format!(
                "jobs of {old_name} that are gone hold no machine and cause no set-up: {names}"
            ));
        }
        let in_order =
            || Schedule::from_order(&self.instance, order.iter().map(|a| a.job).chain(new));
        let is_feasible = |schedule: &Schedule| self.can_start_from(schedule);
        let start = Some(old).filter(is_feasible).or_else(|| Some(in_order()).filter(is_feasible));
        Ok(Replan { problem: self, start })
    }

    /// Whether a schedule is feasible, and ends while the instance holds the weekly shifts.
    pub fn can_start_from(&self, schedule: &Schedule) -> bool {
        let reach = self.weeks.as_ref().map_or(i64::MAX, |weeks| weeks.reach);
        let is_within = |&a: &Assignment| self.instance.end(a).is_some_and(|end| end <= reach);
        schedule.violations(&self.instance).is_empty()
            && schedule.assignments().iter().all(is_within)
    }

    /// Makes the instance's clock fine enough for these times.
    fn refine(&mut self, times: impl Iterator<Item = Start>) -> Result<()> {
        let old = i128::from(self.units.time_scale());
        let mut scale = old;
        for denominator in times.map(Start::denominator) {
            scale = (scale / gcd(scale, denominator)).saturating_mul(denominator);
            if scale > MAX_TIME_SCALE {
                return Err(Error::new(format!(
                    "the starts and ⟦--freeze-before⟧ are finer than the limit of 1/{MAX_TIME_SCALE} of the unit: round them"
                )));
            }
        }
        let factor = (scale / old) as i64;
        if factor > 1 {
            let finer = |time: i64| time.saturating_mul(factor);
            self.instance = self
                .instance
                .map_times(finer, finer)
                .map_err(|error| Error::new(self.explain(&error).markup()))?;
            self.weeks.iter_mut().for_each(|weeks| weeks.refine(factor));
            self.units = self.units.with_time_scale(scale as i64);
        }
        Ok(())
    }
}
