//! The configuration LP by column generation (Gilmore and Gomory, 1961).
//!
//! A column is a pattern: the jobs of one machine. The program covers each kind's demand with as few
//! extra machines as it can. If it needs any, its duals are prices that refute the limit. The
//! knapsacks are solved at a blend of the duals and the best prices so far (Wentges, 1997), because
//! the duals alone jump about.

use fastrand::Rng;

use super::{
    bins::{Bins, Earnings, Order, Pattern},
    knapsack::Knapsack,
    simplex::{Column, Simplex, TOLERANCE},
};
use crate::Meter;

/// The share of the best prices in the blend.
const SMOOTHING: f64 = 0.8;
/// A job that is left out costs this, which is more than the extra machine that could take it.
const LEFT_OUT: f64 = 2.0;
/// Each row is loosened at random by up to this, so that no pivots tie.
const LOOSENING: f64 = 1e-6;
/// So many columns a row are kept outside the basis, and so many come from one round of knapsacks.
const POOL_A_ROW: usize = 12;
const NEW_COLUMNS: usize = 30;
/// It gives up after so many pivots a row, as rounding errors may have taken over.
const MAX_PIVOTS_A_ROW: usize = 1500;

/// What one step has shown.
pub(super) enum Finding {
    Nothing,
    /// Prices that refute the order, and whether better ones are unlikely to prove much more.
    Refuted(Earnings, bool),
    /// The jobs fit if patterns may be taken in fractions.
    Fits,
    /// It can tell neither.
    Stuck,
}

pub(super) struct Columns {
    pub order: Order,
    simplex: Simplex<Option<Pattern>>,
    /// Each kind's row, if it is in demand, and then each class's.
    rows: Vec<Option<u32>>,
    /// The best prices at these capacities, and their ratio.
    pub centre: Vec<f64>,
    centre_ratio: f64,
    smoothing: f64,
    pivots: usize,
}

impl Columns {
    pub fn new<'a>(
        order: Order,
        centre: Vec<f64>,
        patterns: impl Iterator<Item = &'a Pattern>,
        rng: &mut Rng,
        meter: &mut Meter<'_>,
    ) -> Self {
        let (mut rows, mut basis, mut right_side, mut others) = (vec![], vec![], vec![], vec![]);
        // A kind may be left out or covered twice. A class may have spare machines or extra ones.
        let kinds = order.demands.iter().map(|&demand| (demand, -LOOSENING, LEFT_OUT, 0.0));
        let classes = order.counts.iter().map(|&count| (count, LOOSENING, 0.0, 1.0));
        for (amount, loosening, cost_below, cost_above) in kinds.chain(classes) {
            let row = (amount > 0).then_some(basis.len() as u32);
            rows.push(row);
            if let Some(row) = row {
                basis.push(Column { cost: cost_below, entries: vec![(row, 1.0)], label: None });
                others.push(Column { cost: cost_above, entries: vec![(row, -1.0)], label: None });
                right_side.push(amount as f64 + loosening * (1.0 + rng.f64()) / 2.0);
            }
        }
        let mut patterns: Vec<_> = patterns.filter_map(|pattern| pattern.within(&order)).collect();
        meter.add(basis.len() * basis.len() + 400 * patterns.len());
        patterns.sort_unstable();
        patterns.dedup();
        rng.shuffle(&mut patterns);
        let simplex = Simplex::new(basis, right_side);
        let mut columns = Self {
            order,
            simplex,
            rows,
            centre,
            centre_ratio: 0.0,
            smoothing: SMOOTHING,
            pivots: 0,
        };
        others.extend(patterns.into_iter().map(|pattern| columns.column(pattern)));
        others.into_iter().for_each(|column| columns.simplex.add(column));
        columns
    }

    fn column(&self, pattern: Pattern) -> Column<Option<Pattern>> {
        let own = ((self.order.demands.len() + pattern.class) as u32, 1);
        let entry =
            |&(index, copies): &(u32, u32)| Some((self.rows[index as usize]?, copies as f32));
        let entries = pattern.filling.iter().chain([&own]).filter_map(entry).collect();
        Column { cost: 0.0, entries, label: Some(pattern) }
    }

    /// Goes on with capacities that are no smaller, for which all patterns stay valid.
    pub fn enlarge(&mut self, order: Order) {
        (self.order, self.centre_ratio, self.smoothing) = (order, 0.0, SMOOTHING);
    }

    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.simplex.columns().filter_map(|column| column.label.as_ref())
    }

    /// The patterns of the basis with their values.
    pub fn solution(&self) -> impl Iterator<Item = (&Pattern, f64)> {
        self.simplex.solution().filter_map(|(column, value)| Some((column.label.as_ref()?, value)))
    }

    /// Takes a pivot, or else looks for new columns.
    pub fn step(&mut self, bins: &Bins, knapsack: &mut Knapsack, meter: &mut Meter<'_>) -> Finding {
        let (extra, rows) = (self.simplex.objective(), self.simplex.duals.len());
        self.pivots += 1;
        if extra < TOLERANCE {
            return Finding::Fits;
        } else if self.pivots > MAX_PIVOTS_A_ROW * rows {
            return Finding::Stuck;
        } else if self.simplex.pivot(meter) {
            return Finding::Nothing;
        }
        self.simplex.prune(POOL_A_ROW * rows, Option::is_some);

        let (blend, mut found) = (self.blend(), Vec::new());
        let wanted = NEW_COLUMNS.div_ceil(self.order.counts.len());
        let (prices, mut listed) = (bins.rounded(&self.order, &blend), 0);
        let earnings = bins.earnings((&self.order, prices), knapsack, meter, |class, knapsack| {
            let paid =
                |row: usize| self.rows[row].map_or(0.0, |row| self.simplex.duals[row as usize]);
            let rent = paid(self.order.demands.len() + class);
            let others = (wanted > 1).then(|| knapsack.others()).into_iter().flatten();
            let mut own = Vec::new();
            for filling in others.chain([knapsack.filling.clone()]) {
                let earned = filling.iter().map(|&(kind, n)| paid(kind as usize) * f64::from(n));
                let gain = rent + earned.sum::<f64>();
                listed += 1;
                own.extend((gain > 2.0 * TOLERANCE).then_some((gain, filling)));
            }
            own.sort_by(|a, b| b.0.total_cmp(&a.0));
            found.extend(own.into_iter().take(wanted).map(|own| Pattern::new(class, own.1)));
        });
        meter.add(listed * (100 + rows));
        let Some(earnings) = earnings else { return Finding::Nothing };
        if earnings.ratio() > self.centre_ratio {
            (self.centre, self.centre_ratio) = (blend, earnings.ratio());
        }

        let is_solved = found.is_empty() && self.smoothing == 0.0;
        self.smoothing = if found.is_empty() { (self.smoothing - 0.3).max(0.0) } else { SMOOTHING };
        found.into_iter().for_each(|pattern| self.simplex.add(self.column(pattern)));
        if earnings.refutes() {
            let shown = (earnings.asked - earnings.earned) as f64 / earnings.most.max(1) as f64;
            Finding::Refuted(earnings, is_solved || 2.0 * shown > extra)
        } else if is_solved {
            Finding::Stuck
        } else {
            Finding::Nothing
        }
    }

    /// The duals blended with the centre, each scaled so that all jobs' prices add up to 1.
    fn blend(&self) -> Vec<f64> {
        let dual =
            |row: &Option<u32>| row.map_or(0.0, |row| self.simplex.duals[row as usize].max(0.0));
        let duals: Vec<_> = self.rows[..self.centre.len()].iter().map(dual).collect();
        let total = |prices: &[f64]| {
            let each = prices.iter().zip(&self.order.demands).map(|(price, &n)| price * n as f64);
            each.sum::<f64>().max(f64::EPSILON)
        };
        let share = if self.centre_ratio == 0.0 { 1.0 } else { self.smoothing };
        let (old, new) = (share / total(&self.centre), (1.0 - share) / total(&duals));
        self.centre.iter().zip(&duals).map(|(centre, dual)| old * centre + new * dual).collect()
    }
}
