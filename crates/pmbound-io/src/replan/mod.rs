//! Replanning: the present time, what an old schedule has begun, and what leaving it costs.

mod happened;
mod moves;
mod timetable;

use pmbound_model::{Assignment, Instance, Objective, Schedule};
use pmbound_problem::draft::MAX_TIME_SCALE;
use pmbound_values::{
    Error,
    decimal::gcd,
    error::{Result, list, quote},
    message::verbatim,
};

pub use self::moves::Moves;
use self::{happened::Begun, timetable::like_old};
use crate::{
    problem::Problem,
    schedule::{Row, Start},
};

/// A problem that is planned anew from an old schedule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Replan {
    /// The problem to solve. Its notes say what was kept.
    pub problem: Problem,
    /// A feasible schedule of it that is like the old one, if one is at hand.
    pub start: Option<Schedule>,
}

/// What binds a new schedule to an old one. By default nothing does.
#[derive(Clone, Copy, Debug, Default)]
pub struct ReplanOptions<'a> {
    freeze_before: Option<&'a str>,
    move_cost: Option<(&'a str, Objective)>,
}

impl<'a> ReplanOptions<'a> {
    /// `--freeze-before`: the old schedule was followed up to this time, which is a number in the
    /// user's units, or a timestamp.
    #[must_use]
    pub fn with_freeze_before(self, time: impl Into<Option<&'a str>>) -> Self {
        Self { freeze_before: time.into(), ..self }
    }

    /// `--move-cost`: what each job that leaves its machine adds to the cost under this objective,
    /// as a decimal number.
    #[must_use]
    pub fn with_move_cost(self, cost: impl Into<Option<&'a str>>, objective: Objective) -> Self {
        Self { move_cost: cost.into().map(|cost| (cost, objective)), ..self }
    }
}

impl Problem {
    /// Lets no job start before `now`, if there is such a time.
    pub(crate) fn starting_at(mut self, now: Option<i64>) -> Result<Self> {
        if now.is_some() {
            (self.past.now, self.past.unwaited) = (now, Some(self.instance.clone()));
            self.wait_for_now()?;
        }
        Ok(self)
    }

    /// Lets the jobs wait for `--now`, and lays the shifts out as far as they are then needed.
    fn wait_for_now(&mut self) -> Result<()> {
        if let Some(now) = self.past.now {
            let mut ready: Vec<_> = (0..self.instance.rules().machine_family.len())
                .map(|machine| self.instance.ready_time(machine).max(now))
                .collect();
            // A machine's first set-up cannot lie in the past either, unless a fixed job does.
            for (machine, _) in self
                .instance
                .rules()
                .jobs
                .iter()
                .filter_map(|job| job.fixed)
                .filter(|fixed| fixed.1 <= now)
            {
                ready
                    .get_mut(machine)
                    .into_iter()
                    .for_each(|time| *time = self.instance.ready_time(machine));
            }
            let waiting = self.instance.freeze_before(&Schedule::default(), now);
            self.adopt(if ready.is_empty() {
                waiting
            } else {
                waiting.and_then(|all| all.with_machine_ready(ready))
            })?;
        }
        if let Some(weeks) = &mut self.weeks {
            self.instance = weeks.extend(&self.instance, 0)?;
        }
        Ok(())
    }

    /// Takes a changed instance, or words its refusal in the user's terms.
    fn adopt(&mut self, changed: Result<Instance, pmbound_model::Error>) -> Result<()> {
        self.instance = changed.map_err(|error| Error::new(self.explain(&error).markup()))?;
        Ok(())
    }

    /// The time before which no job starts, if the options gave one.
    pub fn now(&self) -> Option<i64> {
        self.past.now
    }

    /// Fixes the jobs that the old schedule in `bytes` starts before `time`, and lets no other
    /// start before then. This is [`Problem::replan`] with only that option.
    ///
    /// # Errors
    /// As for [`Problem::replan`].
    pub fn freeze_before(self, name: &str, bytes: &[u8], time: &str) -> Result<Replan, Error> {
        self.replan(name, bytes, ReplanOptions::default().with_freeze_before(time))
    }

    /// Plans anew from the old schedule in `bytes`. Messages call it `name`.
    ///
    /// The old schedule may lack jobs, hold jobs that are gone, and break rules. Jobs and machines
    /// are matched by name where there are names, and starts by timestamp where there are
    /// timestamps, because positions and the origin move when jobs come and go.
    ///
    /// The jobs that it starts before the time to freeze are fixed, as far as they can have run. A
    /// job that has become longer delays those behind it. One that meets a breakdown goes on after
    /// it or, if the machine is still down, has its rest planned anew on any machine.
    ///
    /// # Errors
    /// If the schedule or an option cannot be read, or a job of length 0 would be frozen. Begun
    /// jobs that break a rule of their own, such as a deadline, are no error: they leave the
    /// problem without a schedule.
    pub fn replan(
        mut self,
        name: &str,
        bytes: &[u8],
        options: ReplanOptions<'_>,
    ) -> Result<Replan, Error> {
        let file = self.file.clone();
        let time = options.freeze_before.map(|time| self.time_to_freeze(time)).transpose()?;
        let rows = self.read_rows(name, bytes, true)?;
        let (rows, gone): (Vec<_>, Vec<_>) = rows.into_iter().partition(|row| row.job.is_ok());
        self.instance = self.past.unwaited.take().unwrap_or(self.instance);
        if let Some(time) = time {
            let starts = rows.iter().map(|row| row.start).filter(|start| start.is_before(time));
            let factor =
                self.fineness(starts.chain([time])).map_err(|error| error.in_file(name))?;
            self.refine(factor).map_err(|error| error.in_file(name))?;
        }
        let cost = options
            .move_cost
            .map(|(cost, objective)| self.scaled_move_cost(cost, objective))
            .transpose()?;

        let (begun, mut old) = self.old_runs(&rows);
        match time.map(|time| time.floor(self.units.time_scale())) {
            Some(time) => {
                self.freeze(name, &begun, &old, time).map_err(|error| error.in_file(name))?
            }
            None => self.carry_on(name, &begun).map_err(|error| error.in_file(name))?,
        }
        if !gone.is_empty() {
            let names =
                list(gone.iter().filter_map(|row| row.job.as_ref().err()).map(|name| quote(name)));
            self.warn(format!(
                "jobs of {} that are gone hold no machine and cause no set-up: {names}",
                verbatim(name)
            ));
        }
        old.retain(|a| self.instance.job_rules(a.job).fixed.is_none());
        let old = Schedule::new(old);
        if let Some((cost, (_, objective))) = cost.zip(options.move_cost) {
            self.charge_moves(&old, cost, objective).map_err(|error| error.in_file(&file))?;
        }
        self.wait_for_now().map_err(|error| error.in_file(&file))?;
        let start = self.start_like(&old);
        self.past.old = Some(old);
        Ok(Replan { problem: self, start })
    }

    fn time_to_freeze(&self, time: &str) -> Result<Start> {
        if let Some(&(position, _)) = self.instants.jobs.first() {
            let job = self.job_markup(position);
            let cause = "a job of length 0 cannot go with ⟦--freeze-before⟧: give it a length, or remove it";
            return Err(Error::new(format!("{job}: {cause}")).in_file(&self.file));
        }
        self.parse_time(time).map_err(|why| Error::new(format!("⟦--freeze-before⟧: {why}")))
    }

    /// The old rows in the order of their starts: all of them with what the file says of their
    /// jobs, and the first row of each job of the instance.
    fn old_runs(&self, rows: &[Row]) -> (Vec<(Assignment, Begun)>, Vec<Assignment>) {
        let run = |row: &Row| {
            let position = *row.job.as_ref().ok()?;
            let at =
                |job| Assignment::new(job, row.machine, row.start.floor(self.units.time_scale()));
            if let Some(done) = self.instants.done_at(position) {
                return Some((at(position), Begun::Done(done.family)));
            }
            let is_partly_done = self.past.partly_done.binary_search(&position).is_ok();
            Some((
                at(self.instants.find(position).err()?),
                if is_partly_done { Begun::Partly } else { Begun::Unknown },
            ))
        };
        let mut runs: Vec<_> = rows.iter().filter_map(run).collect();
        runs.sort_by_key(|(a, _)| a.start);
        let mut is_seen = vec![false; self.instance.jobs().len()];
        let open =
            runs.iter().filter(|(_, begun)| !matches!(begun, Begun::Done(_))).map(|&(a, _)| a);
        let first = open.filter(|a| !std::mem::replace(&mut is_seen[a.job], true)).collect();
        (runs, first)
    }

    /// The old schedule as near as the rules now allow, or else a list schedule in its order.
    fn start_like(&self, old: &Schedule) -> Option<Schedule> {
        let is_feasible = |schedule: &Schedule| self.can_start_from(schedule);
        let near = like_old(&self.instance, old);
        let listed = Some(&near).filter(|near| !is_feasible(near)).map(Schedule::order);
        listed.map_or(Some(near), |order| {
            Some(Schedule::from_order(&self.instance, order)).filter(is_feasible)
        })
    }

    /// Whether a schedule is feasible, and ends while the instance holds the weekly shifts.
    pub fn can_start_from(&self, schedule: &Schedule) -> bool {
        let reach = self.weeks.as_ref().map_or(i64::MAX, |weeks| weeks.reach);
        let is_within = |&a: &Assignment| self.instance.end(a).is_some_and(|end| end <= reach);
        schedule.violations(&self.instance).is_empty()
            && schedule.assignments().iter().all(is_within)
    }

    /// How many times as fine the instance's clock must be for these times.
    fn fineness(&self, times: impl Iterator<Item = Start>) -> Result<i64> {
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
        Ok((scale / old) as i64)
    }

    /// Makes the instance's clock so many times as fine. There must be no job of length 0.
    fn refine(&mut self, factor: i64) -> Result<()> {
        if factor == 1 {
            return Ok(());
        }
        let finer = |time: i64| time.saturating_mul(factor);
        let mut rules = self.instance.rules().clone();
        // A count of late jobs keeps its scale, and every other cost takes that of the clock.
        if !self.costs_for.is_some_and(Objective::counts_late_jobs) {
            rules.machine_costs.iter_mut().for_each(|costs| costs.mapv_inplace(finer));
        } else if rules.setup_weight % factor == 0 {
            rules.setup_weight /= factor;
        } else {
            return Err(Error::new(
                "the starts and ⟦--freeze-before⟧ are too fine for what a step of set-up time would cost: round them to the jobs' own decimals",
            ));
        }
        self.adopt(
            self.instance.clone().with_rules(rules).and_then(|all| all.map_times(finer, finer)),
        )?;
        self.weeks.iter_mut().for_each(|weeks| weeks.refine(factor));
        (self.past.now, self.past.move_cost) =
            (self.past.now.map(finer), finer(self.past.move_cost));
        self.units = self.units.with_time_scale(finer(self.units.time_scale()));
        Ok(())
    }
}
