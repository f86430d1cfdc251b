//! The revised simplex method for a small linear program to which columns are added.
//!
//! It minimises c·x subject to A·x = b and x ≥ 0, and keeps the inverse of the basis as a dense
//! matrix. Its duals only suggest prices, so rounding errors can cost a proof but never falsify one.

use pmbound_dual::kernel;

use crate::Meter;

/// A reduced cost counts as negative below the negative of this, and a pivot as positive above it.
pub(super) const TOLERANCE: f64 = 1e-8;
const LEAST_PIVOT: f64 = 1e-7;
/// Pricing looks at this many columns at a time, or more if none of them improves.
const PRICED: usize = 400;

pub(super) struct Column<T> {
    pub cost: f64,
    /// The rows with their coefficients.
    pub entries: Vec<(u32, f32)>,
    pub label: T,
}

pub(super) struct Simplex<T> {
    basis: Vec<Column<T>>,
    others: Vec<Column<T>>,
    /// The inverse of the basis, column by column.
    inverse: Vec<f64>,
    values: Vec<f64>,
    pub duals: Vec<f64>,
    /// Where pricing goes on.
    cursor: usize,
}

impl<T> Simplex<T> {
    /// Starts from a basis whose i-th column is the i-th unit vector, for a positive right side.
    pub fn new(basis: Vec<Column<T>>, right_side: Vec<f64>) -> Self {
        let rows = basis.len();
        let mut inverse = vec![0.0; rows * rows];
        inverse.iter_mut().step_by(rows + 1).for_each(|entry| *entry = 1.0);
        let duals = basis.iter().map(|column| column.cost).collect();
        Self { basis, others: Vec::new(), inverse, values: right_side, duals, cursor: 0 }
    }

    pub fn add(&mut self, column: Column<T>) {
        self.others.push(column);
    }

    pub fn reduced_cost(&self, column: &Column<T>) -> f64 {
        let paid = column.entries.iter().map(|&(row, a)| self.duals[row as usize] * f64::from(a));
        column.cost - paid.sum::<f64>()
    }

    pub fn objective(&self) -> f64 {
        self.solution().map(|(column, value)| column.cost * value).sum()
    }

    /// The columns of the basis with their values.
    pub fn solution(&self) -> impl Iterator<Item = (&Column<T>, f64)> {
        self.basis.iter().zip(self.values.iter().copied())
    }

    pub fn columns(&self) -> impl Iterator<Item = &Column<T>> {
        self.basis.iter().chain(&self.others)
    }

    /// If more than `most` columns are outside the basis, drops the worse half of those that may go.
    pub fn prune(&mut self, most: usize, may_go: impl Fn(&T) -> bool) {
        if self.others.len() > most {
            let others = std::mem::take(&mut self.others).into_iter();
            let mut ranked: Vec<_> = others
                .map(|own| {
                    (if may_go(&own.label) { self.reduced_cost(&own) } else { f64::MIN }, own)
                })
                .collect();
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            self.others = ranked.into_iter().take(most / 2).map(|ranked| ranked.1).collect();
        }
    }

    /// Takes one pivot, and returns whether there was one to take.
    pub fn pivot(&mut self, meter: &mut Meter<'_>) -> bool {
        let (mut best, mut least) = (None, -TOLERANCE);
        for looked in 0..self.others.len() {
            if looked >= PRICED && best.is_some() {
                break;
            }
            self.cursor = if self.cursor + 1 < self.others.len() { self.cursor + 1 } else { 0 };
            let column = &self.others[self.cursor];
            let reduced = self.reduced_cost(column);
            meter.add(4 + column.entries.len());
            if reduced < least {
                (best, least) = (Some(self.cursor), reduced);
            }
        }
        let Some(entering) = best else { return false };

        let rows = self.basis.len();
        let mut change = vec![0.0; rows];
        for &(row, a) in &self.others[entering].entries {
            add_multiple(&mut change, f64::from(a), &self.inverse[row as usize * rows..][..rows]);
        }
        let ratio = |&row: &usize| (self.values[row].max(0.0) + TOLERANCE * 1e-3) / change[row];
        let limiting = (0..rows).filter(|&row| change[row] > LEAST_PIVOT);
        let Some(leaving) = limiting.min_by(|a, b| ratio(a).total_cmp(&ratio(b))) else {
            return false;
        };
        let (pivot, length) = (change[leaving], self.values[leaving].max(0.0) / change[leaving]);
        add_multiple(&mut self.values, -length, &change);
        self.values[leaving] = length;
        for (column, dual) in self.inverse.chunks_exact_mut(rows).zip(&mut self.duals) {
            let factor = column[leaving] / pivot;
            if factor.abs() > f64::EPSILON * 1e3 {
                add_multiple(column, -factor, &change);
                *dual += least * factor;
                meter.add(5 + rows / 4);
            }
            column[leaving] = factor;
        }
        meter.add(10 * rows);
        std::mem::swap(&mut self.basis[leaving], &mut self.others[entering]);
        true
    }
}

kernel! {
    fn add_multiple(sum: &mut [f64], factor: f64, other: &[f64]) {
        sum.iter_mut().zip(other).for_each(|(sum, other)| *sum += factor * other);
    }
}
