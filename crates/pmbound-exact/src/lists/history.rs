//! The tree of the states that a pass has expanded: the way back to a schedule, and its proof.

use pmbound_model::KeptLists;

use super::state::NO_JOB;

/// For each state, where its parent is and the job that it adds. The root comes first.
#[derive(Default)]
pub(super) struct History(pub Vec<(u32, u8)>);

impl History {
    /// The list of jobs that ends with this step.
    pub fn order(&self, last: (u32, u8)) -> Vec<usize> {
        let steps = std::iter::successors(Some(last), |step| self.0.get(step.0 as usize).copied());
        let mut order: Vec<_> =
            steps.take_while(|step| step.1 != NO_JOB).map(|step| step.1.into()).collect();
        order.reverse();
        order
    }

    /// The tree breadth first, as [`KeptLists::tree`] has it.
    pub fn breadth_first(&self) -> Vec<u8> {
        // The root is nobody's child, so 0 ends a chain of siblings.
        let mut links = vec![(0_u32, 0_u32); self.0.len()];
        for (state, &(parent, _)) in self.0.iter().enumerate().skip(1) {
            links[state].1 = std::mem::replace(&mut links[parent as usize].0, state as u32);
        }
        let mut tree = Vec::with_capacity(2 * self.0.len());
        let mut first_children: std::collections::VecDeque<_> =
            links.first().map(|root| root.0).into_iter().collect();
        while let Some(mut child) = first_children.pop_front() {
            while child != 0 {
                let (first_child, sibling) = links[child as usize];
                tree.push(self.0[child as usize].1);
                first_children.push_back(first_child);
                child = sibling;
            }
            tree.push(KeptLists::END);
        }
        tree
    }
}
