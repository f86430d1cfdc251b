//! Scheduling lower bounds from minimum-cost flows.
