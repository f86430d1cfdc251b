//! Checks proofs of scheduling lower bounds in integer arithmetic.
