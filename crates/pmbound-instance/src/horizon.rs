//! How late a schedule worth looking at can end.

use crate::{Calendar, Feature, Instance, Job, Objective};

impl Instance {
    /// Returns a time by which every schedule without needless idling ends. In the paper's model it
    /// is the last release date or ready time plus Σp. With rules, it is when one machine alone
    /// would have done all the work, counted as in [`horizon_for`](Self::horizon_for).
    pub fn latest_end(&self) -> i64 {
        self.unbounded_latest_end() as i64
    }

    pub(crate) fn unbounded_latest_end(&self) -> i128 {
        if !self.shop().features.is_empty() {
            return self.shop_end(true, 1);
        }
        let dates = self.jobs().iter().map(Job::release).chain(self.machine_ready().to_vec());
        let work: i128 = self.jobs().iter().map(|job| i128::from(job.processing())).sum();
        i128::from(dates.max().unwrap_or(0)) + work
    }

    /// Returns a time by which some optimal schedule ends, whatever the objective: the greatest
    /// [`horizon_for`](Self::horizon_for).
    pub fn horizon(&self) -> i64 {
        self.horizon_for(Objective::EarlinessTardiness)
    }

    /// Returns a time by which some optimal schedule ends, if there is a schedule. In the paper's
    /// model it is H = max r + ⌊(Σp − max p) / m⌋ + max p.
    ///
    /// Take an optimal schedule with the least sum of starts. From max r, or from its ready time
    /// if that is later, every machine is busy until the last job starts, or a job could move
    /// earlier. With ready times, the first two terms thus become the least value, over k, of the
    /// time at which the k earliest machines would have done Σp − max p of work.
    ///
    /// With rules, let T be the last release date, ready time, fixed start, or due date of a job
    /// that pays for earliness. Let q be a job's longest time plus its longest set-up, and e the
    /// least number of machines that can run a job. Take an optimal schedule with the least sum of
    /// ends. A job that starts after T would cost no more and break no rule by starting sooner,
    /// down to T. So from T on, a machine idles only where its next job does not fit before a
    /// blocking stop, for less than max p each time. Nor would the job that ends last end sooner
    /// behind all jobs of another machine, and one of its e machines holds at most 1/e of the other
    /// jobs' q. So it ends by the time at which the slowest calendar has done
    /// ⌊(Σq − max q) / e⌋ + max q of work from T, with those losses.
    ///
    /// Where that move can break a rule or add to the cost, e is 1. With precedences or resources a
    /// job can also wait for another machine, so only the time in which all machines work counts.
    pub fn horizon_for(&self, objective: Objective) -> i64 {
        // Both formulas rest on moving a job earlier, or to the end of another machine, at no more
        // cost. A new feature must say which of them it keeps true, or bring its own.
        let only_changes_costs = |feature| match feature {
            Feature::LateJobs | Feature::Arrivals => true,
            Feature::MachineTimes
            | Feature::Eligibility
            | Feature::Deadlines
            | Feature::FixedJobs
            | Feature::Downtime
            | Feature::Pauses
            | Feature::Setups
            | Feature::MachineSetups
            | Feature::WorkingSetups
            | Feature::Earliness
            | Feature::ForbiddenSetups
            | Feature::SetupCosts
            | Feature::MachineCosts
            | Feature::Precedences
            | Feature::Resources => false,
        };
        let pins_jobs = |feature| {
            matches!(
                feature,
                Feature::ForbiddenSetups
                    | Feature::SetupCosts
                    | Feature::MachineCosts
                    | Feature::Precedences
                    | Feature::Resources
            )
        };
        if self.features(objective).all(only_changes_costs) {
            return self.plain_horizon();
        }
        let rows = self.rules().processing.iter().flat_map(|times| times.rows());
        let choices = rows.map(|row| row.iter().flatten().count()).min();
        let earliness = objective.counts_earliness();
        let choices = if self.features(objective).any(pins_jobs) { Some(1) } else { choices };
        self.shop_end(earliness, choices.unwrap_or(self.machines())) as i64
    }

    fn plain_horizon(&self) -> i64 {
        let last_release = self.jobs().iter().map(Job::release).max().unwrap_or(0);
        let longest = self.jobs().iter().map(Job::processing).max().unwrap_or(0);
        let others = self.total_processing() - longest;
        if self.machine_ready().is_empty() {
            return last_release + others / self.machines() as i64 + longest;
        }
        let mut ready = self.machine_ready().to_vec();
        ready.sort_unstable();
        let mut total = i128::from(others);
        let ends = ready.iter().zip(1..).map(|(&time, count)| {
            total += i128::from(time.max(last_release));
            (total / count) as i64
        });
        ends.min().unwrap_or(0) + longest
    }

    /// The formula of `horizon_for`, with e = `machines`.
    fn shop_end(&self, earliness: bool, machines: usize) -> i128 {
        let mut last_date = self.machine_ready().iter().copied().max().unwrap_or(0);
        let (mut total, mut most, mut longest) = (0_i128, 0, 1);
        for (index, job) in self.jobs().iter().enumerate() {
            let rules = self.job_rules(index);
            let waits = self.due(index).filter(|_| earliness && rules.earliness_weight > 0);
            let dates = waits.into_iter().chain(rules.fixed.map(|fixed| fixed.1));
            last_date = dates.fold(last_date.max(job.release()), i64::max);
            let row = self.rules().processing.iter().flat_map(|times| times.row(index));
            let length = row.flatten().copied().fold(job.processing(), i64::max);
            let work = i128::from(length + self.longest_setup(index));
            (total, most, longest) = (total + work, most.max(work), longest.max(length));
        }
        let work = (total - most) / machines as i128 + most;
        if self.is_linked() && self.shop().calendars().len() > 1 {
            let mut stops: Vec<_> = self.rules().downtime.iter().map(|down| down.stop).collect();
            stops.sort_unstable();
            return Calendar::merging(&stops, &[]).done_by(last_date, work, longest);
        }
        let ends = self.shop().calendars().iter().map(|c| c.done_by(last_date, work, longest));
        ends.max().unwrap_or(0)
    }
}
