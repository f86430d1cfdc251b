//! Working hours by date, as downtime between them and a deadline at their end.

use std::collections::HashMap;

use pmbound_model::{Downtime, MAX_STOPS, Stop};
use pmbound_values::{Error, error::Result};

use super::machines::MachineNames;

/// Adds the stops between the `sessions`, each of which is given as the stop that it would be.
/// Returns the end of the last one, by which every job must have ended.
///
/// A machine works in its own sessions, or else in those that name no machine.
pub(super) fn close_between(
    sessions: &[Downtime],
    names: &MachineNames,
    machines: usize,
    downtime: &mut Vec<Downtime>,
) -> Result<Option<i64>> {
    let Some(last) = sessions.iter().map(|session| session.stop.end).max() else { return Ok(None) };
    let mut by_machine: HashMap<_, Vec<Stop>> = HashMap::new();
    sessions.iter().for_each(|s| by_machine.entry(s.machine).or_default().push(s.stop));
    by_machine.values_mut().for_each(|own| own.sort_by_key(|session| session.start));
    let owners: Vec<_> = match by_machine.keys().all(Option::is_none) {
        true => vec![None],
        false => (0..machines).map(Some).collect(),
    };
    for machine in owners {
        let own = by_machine.get(&machine).or(by_machine.get(&None)).ok_or_else(|| {
            let machine = names.markup(machine.unwrap_or(0));
            Error::new(format!("{machine} has no working hours: give it some, or remove it"))
        })?;
        let mut covered = 0;
        for session in own {
            let make = if session.pause { Stop::pausing } else { Stop::blocking };
            let gap = (session.start > covered).then(|| make(covered, session.start));
            downtime.extend(gap.map(|stop| Downtime::new(machine, stop)));
            covered = covered.max(session.end);
        }
        downtime.extend(
            (covered < last).then(|| Downtime::new(machine, Stop::blocking(covered, last))),
        );
        if downtime.len() > MAX_STOPS {
            return Err(Error::new(format!(
                "the working hours make more than the limit of {MAX_STOPS} stops"
            )));
        }
    }
    Ok(Some(last))
}
