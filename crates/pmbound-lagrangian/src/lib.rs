//! Scheduling lower bounds from Lagrangian relaxations of the time-indexed model.
