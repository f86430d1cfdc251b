//! Guessing the tables beside the jobs: machines, set-ups, downtime, shifts and resources.

mod downtime;
mod headers;
mod machines;
mod resources;
mod setups;
mod shifts;
mod suspects;

use std::rc::Rc;

use pmbound_grid::grid::Grid;
use pmbound_table::mapping::Holds;
use pmbound_values::error::Result;

pub(crate) use self::resources::lists_resources;
use crate::guess::{Guessed, Known};

/// The mapping of a table of rules, or `None` if the grid has no such layout.
pub fn guess_rules(holds: Holds, grid: &Rc<Grid>, known: &Known) -> Result<Option<Guessed>> {
    match holds {
        Holds::Machines => machines::guess_machines(grid, known),
        Holds::Setups => setups::guess_setups(grid, known),
        Holds::Downtime => downtime::guess_downtime(grid, known),
        Holds::Shifts => shifts::guess_shifts(grid, known),
        Holds::Resources => resources::guess_resources(grid, known),
        Holds::Rates | Holds::Jobs => Ok(None),
    }
}

/// What a table of this kind needs, for a message.
pub fn needed_layout(holds: Holds) -> &'static str {
    match holds {
        Holds::Machines => "a column `machine`, and perhaps `ready` and `family`",
        Holds::Setups => {
            "a matrix of times (not of costs) with the families above and to the left, or the columns `from`, `to` and `time`"
        }
        Holds::Downtime => "the columns `start` and `end`, and perhaps `machine` and `pause`",
        Holds::Shifts => {
            "the columns `days`, `start` and `end`, or the name Downtime if it lists stops"
        }
        Holds::Resources => "the columns `resource` and `capacity`",
        Holds::Rates | Holds::Jobs => "a ⟦--mapping⟧ that describes it",
    }
}

/// The name that a sheet should have, if it is laid out as downtime or set-ups.
pub fn looks_like_rules(grid: &Grid) -> Option<&'static str> {
    let stops = || downtime::looks_like_stops(grid).then_some("Downtime");
    setups::looks_like_setups(grid).then_some("Setups").or_else(stops)
}
