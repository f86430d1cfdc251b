//! A column of the user's own, kept for the results.

/// One column of a table of jobs, as the user wrote it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OwnColumn {
    /// Its header, or its place if it has none.
    pub header: String,
    /// The text of its cell for each job, in the file's order.
    pub cells: Vec<String>,
    /// For each of those, whether it is a number, which then has a point before its decimals.
    pub numbers: Vec<bool>,
    /// Whether it says what a job is, as a customer or a quantity does, and gives no time or rule.
    pub is_label: bool,
}

impl OwnColumn {
    #[doc(hidden)]
    pub fn new(header: String, cells: Vec<String>, numbers: Vec<bool>, is_label: bool) -> Self {
        Self { header, cells, numbers, is_label }
    }
}
