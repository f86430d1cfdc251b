//! The classical sequencing rules, as proofs that need no data.

/// A sequencing rule that is known to be optimal for a simple problem.
///
/// The checker relaxes the instance to that problem and applies the rule itself, in O(n log n). So
/// each rule proves a valid bound for any instance on which it is accepted, and proves the optimum
/// where the instance is the rule's own problem. `docs/proofs.md` has the relaxations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TextbookRule {
    /// Smith's rule for 1||Σw_jC_j: run the jobs by falling ratio of weight to length.
    Smith,
    /// The rule for P||ΣC_j: give the shortest job to the machine that is free first.
    ShortestFirst,
    /// Moore and Hodgson's rule for 1||ΣU_j: take the jobs by due date, and whenever one would be
    /// late, drop the longest so far.
    MooreHodgson,
}
