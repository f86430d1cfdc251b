//! Dispatching rules and local search for parallel-machine schedules.
