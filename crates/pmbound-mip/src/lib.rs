//! Scheduling lower bounds and exact models solved by CBC.
