//! Reads job tables and writes results for parallel-machine scheduling.
