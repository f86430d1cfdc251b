//! The pmbound command: lower bounds, proofs and schedules for parallel machines.
