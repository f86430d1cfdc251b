//! `pmbound-chart` as release 89b0b1e has it.

use pmbound::Solution;
use pmbound_chart::{gantt, report};
use pmbound_io::Problem;
use pmbound::{Objective, Schedule};

function!(gantt(problem: &Problem, objective: Objective, schedule: &Schedule) -> String);
function!(report(problem: &Problem, objective: Objective, solution: &Solution,
    chart: &str) -> String);
