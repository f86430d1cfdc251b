//! The branches that wait: lowest bound first while memory lasts, and then depth first.

use std::collections::BinaryHeap;

use crate::branch::Branch;

/// Once the branches by bound hold so many bytes, new ones are finished depth first.
const MAX_BYTES: usize = 200_000_000;

#[derive(Default)]
pub(crate) struct Frontier {
    by_bound: BinaryHeap<Branch>,
    bytes: usize,
    deep: Vec<Branch>,
    /// How many other frontiers share the memory.
    pub rivals: usize,
}

impl Frontier {
    pub fn iter(&self) -> impl Iterator<Item = &Branch> {
        self.deep.iter().rev().chain(&self.by_bound)
    }

    pub fn bound(&self) -> i64 {
        self.deep
            .iter()
            .chain(self.by_bound.peek())
            .map(|branch| branch.bound)
            .min()
            .unwrap_or(i64::MAX)
    }

    pub fn push(&mut self, branch: Branch) {
        if self.bytes * (self.rivals + 1) < MAX_BYTES && self.deep.is_empty() {
            self.give(branch);
        } else {
            self.deep.push(branch);
        }
    }

    /// There must be a branch.
    pub fn pop(&mut self) -> Branch {
        self.deep.pop().unwrap_or_else(|| {
            let branch = self.by_bound.pop().expect("a branch is below the cost to beat");
            self.bytes -= branch.bytes();
            branch
        })
    }

    /// Takes out the branches that another frontier could have.
    pub fn spare(&mut self) -> Vec<Branch> {
        self.bytes = 0;
        std::mem::take(&mut self.by_bound).into_vec()
    }

    /// Takes in such a branch.
    pub fn give(&mut self, branch: Branch) {
        self.bytes += branch.bytes();
        self.by_bound.push(branch);
    }
}
