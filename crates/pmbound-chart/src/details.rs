//! What pointing at a job shows.

use pmbound_explain::{Explanation, Placed, time_label};
use pmbound_io::plain_text;

/// A longer list of predecessors is cut short.
const MOST_NAMES: usize = 12;

/// The facts about the jobs of one schedule.
pub struct Details<'a> {
    plan: &'a Explanation<'a>,
    /// By position in the file, why the job is late.
    reasons: Vec<Option<String>>,
    /// For each of the instance's jobs, its resources, also those that never run short.
    tools: Vec<Vec<String>>,
}

impl<'a> Details<'a> {
    pub fn new(plan: &'a Explanation<'a>) -> Self {
        let instance = plan.problem.instance();
        let (rules, mut tools) = (instance.rules(), vec![Vec::new(); instance.jobs().len()]);
        for need in rules.needs.iter().filter(|need| need.amount > 0) {
            let name = &rules.resources[need.resource].name;
            tools[need.job].push(if need.amount == 1 {
                name.clone()
            } else {
                format!("{} of {name}", need.amount)
            });
        }
        let reasons = plan.late_by_position().into_iter().map(|late| Some(late?.why)).collect();
        Self { plan, reasons, tools }
    }

    /// The job's name, its times and its rules, as plain text with a line for each.
    pub fn of(&self, job: &Placed) -> String {
        let (plan, problem, run) = (self.plan, self.plan.problem, &job.run);
        let (instance, label) = (problem.instance(), |time| time_label(problem.units(), time));
        let rules = run.index.map(|index| *instance.job_rules(index)).unwrap_or_default();
        let tools = run.index.map_or(&[][..], |index| &self.tools[index]);
        let before = run.index.map_or(&[][..], |index| instance.predecessors(index));
        let mut names: Vec<_> =
            before.iter().take(MOST_NAMES).map(|&job| problem.job_name(job)).collect();
        if before.len() > MOST_NAMES {
            names.push(format!("and {} more", before.len() - MOST_NAMES).into());
        }
        let name = problem.name_at(run.position);
        let facts = [
            Some(format!("job {name}: {} to {}", label(run.start), label(run.end))),
            plan.family(job)
                .map(|family| format!("family {}", family.trim_start_matches("family "))),
            (job.setup > 0).then(|| format!("set-up {}", plan.length(job.setup))),
            (!tools.is_empty()).then(|| format!("needs {}", tools.join(", "))),
            (!names.is_empty()).then(|| format!("after {}", names.join(", "))),
            Some(format!("released {}", label(rules.arrival.unwrap_or(run.job.release())))),
            job.due.map(|due| format!("due {}", label(due))),
            rules.deadline.map(|deadline| format!("deadline {}", label(deadline))),
            rules.fixed.map(|_| "fixed".to_owned()),
            self.reasons[run.position]
                .as_ref()
                .map(|why| format!("late by {}: {why}", plan.length(job.late_by()))),
        ];
        facts.iter().flatten().map(|fact| plain_text(fact)).collect::<Vec<_>>().join("\n")
    }
}
