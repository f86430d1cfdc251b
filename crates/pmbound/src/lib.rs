//! Lower bounds, proofs and schedules for jobs with release dates on parallel machines.
