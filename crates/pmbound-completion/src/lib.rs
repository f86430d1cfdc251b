//! Scheduling lower bounds from relaxed release dates and minimal completion times.
