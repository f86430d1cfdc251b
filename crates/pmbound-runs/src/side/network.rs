//! A network without circles, through which one machine flows along all paths at once.
//!
//! A path's share is in proportion to exp(−cost / temperature), which makes the value smooth. An arc
//! may end between two nodes, and then leads to each with some chance. So a coarse grid of time
//! rounds no length down or up on average.

/// The node that ends every path, and the term that is always 0.
pub(super) const SINK: u32 = 0;
pub(super) const NO_TERM: u32 = 0;
/// An arc that costs this many temperatures more than its node's best is left out at once.
pub(super) const NEGLIGIBLE: f64 = 14.0;

#[derive(Clone, Copy)]
pub(super) struct Arc {
    /// Both come before the arc's own node.
    pub to: [u32; 2],
    /// The chance of going to the second.
    pub chance: f32,
    /// The arc costs this and two terms, which depend on the prices.
    pub cost: f32,
    pub terms: [u32; 2],
}

/// The last node is the source.
#[derive(Default)]
pub(super) struct Network {
    pub arcs: Vec<Arc>,
    /// Where each node's arcs end.
    ends: Vec<u32>,
    /// Each node's value, and each arc's share of its node's flow.
    values: Vec<f64>,
    shares: Vec<f32>,
    flows: Vec<f32>,
    costs: Vec<f64>,
}

/// Returns 2^x for x ≤ 0, to six digits, and the same bits on every platform.
#[inline(always)]
fn exp2(x: f32) -> f32 {
    const ROUNDER: f32 = 12_582_912.0;
    let shifted = x.max(-100.0) + ROUNDER;
    let rest = x.max(-100.0) - (shifted - ROUNDER);
    let power = 1.0
        + rest
            * (std::f32::consts::LN_2
                + rest
                    * (0.240_222_2
                        + rest * (0.055_507_13 + rest * (0.009_671_54 + rest * 0.001_326_47))));
    f32::from_bits(power.to_bits().wrapping_add(shifted.to_bits() << 23))
}

impl Network {
    /// Leaves only the sink.
    pub fn clear(&mut self) {
        self.arcs.clear();
        self.shares.clear();
        (self.ends, self.values) = (vec![0], vec![0.0]);
    }

    #[inline(always)]
    pub fn cost(&self, arc: &Arc, terms: &[f64]) -> f64 {
        let (first, second) = (self.values[arc.to[0] as usize], self.values[arc.to[1] as usize]);
        f64::from(arc.cost)
            + terms[arc.terms[0] as usize]
            + terms[arc.terms[1] as usize]
            + first
            + f64::from(arc.chance) * (second - first)
    }

    /// Adds a node with those of the `arcs` that matter at these terms, and returns it.
    #[inline]
    pub fn add(&mut self, arcs: &[Arc], terms: &[f64], temperature: f64) -> u32 {
        let mut costs = std::mem::take(&mut self.costs);
        costs.clear();
        costs.extend(arcs.iter().map(|arc| self.cost(arc, terms)));
        let limit = costs.iter().fold(f64::INFINITY, |least, &cost| least.min(cost))
            + NEGLIGIBLE * temperature;
        let first = self.arcs.len();
        self.arcs.extend(arcs.iter().zip(&costs).filter(|own| *own.1 <= limit).map(|own| own.0));
        costs.retain(|&cost| cost <= limit);
        self.shares.resize(self.arcs.len(), 0.0);
        self.values.push(soft_least(&costs, &mut self.shares[first..], temperature));
        self.ends.push(self.arcs.len() as u32);
        self.costs = costs;
        self.ends.len() as u32 - 1
    }

    #[inline]
    pub fn value_of(&self, node: u32) -> f64 {
        self.values[node as usize]
    }

    /// The value of the source, as of the last [`add`](Self::add) or [`weigh`](Self::weigh).
    pub fn value(&self) -> f64 {
        self.values[self.values.len() - 1]
    }

    /// Works out every node's value anew.
    pub fn weigh(&mut self, terms: &[f64], temperature: f64) {
        let mut costs = std::mem::take(&mut self.costs);
        for node in 1..self.ends.len() {
            let range = self.ends[node - 1] as usize..self.ends[node] as usize;
            self.values[node] = if let [only] = &self.arcs[range.clone()] {
                self.cost(only, terms)
            } else {
                costs.clear();
                costs.extend(self.arcs[range.clone()].iter().map(|arc| self.cost(arc, terms)));
                soft_least(&costs, &mut self.shares[range], temperature)
            };
        }
        self.costs = costs;
    }

    /// Sends one unit from the source, and adds to each term's `usage` the flow that pays it.
    pub fn flow(&mut self, usage: &mut [f64]) {
        /// Less flow is dropped, before it becomes so small that arithmetic is slow.
        const TRICKLE: f32 = 1e-12;
        pmbound_dual::vector::refill(&mut self.flows, self.ends.len(), 0.0);
        self.flows[self.ends.len() - 1] = 1.0;
        for node in (1..self.ends.len()).rev() {
            let (range, all) =
                (self.ends[node - 1] as usize..self.ends[node] as usize, self.flows[node]);
            if all < TRICKLE {
                continue;
            }
            for (arc, share) in self.arcs[range.clone()].iter().zip(&self.shares[range]) {
                let flow = all * share;
                self.flows[arc.to[0] as usize] += flow - flow * arc.chance;
                self.flows[arc.to[1] as usize] += flow * arc.chance;
                arc.terms.iter().for_each(|&term| usage[term as usize] += f64::from(flow));
            }
        }
    }

    /// Returns the network of the arcs that carried at least this much in the last [`flow`](Self::flow),
    /// and of the best arc of each node that those lead to.
    pub fn thinned(&self, least: f32) -> Self {
        let (mut numbers, mut kept) = (vec![0_u32; self.ends.len()], Vec::new());
        numbers[self.ends.len() - 1] = 1;
        for node in (1..self.ends.len()).rev() {
            if numbers[node] == 0 {
                continue;
            }
            let range = self.ends[node - 1] as usize..self.ends[node] as usize;
            let best =
                self.shares[range.clone()].iter().fold(0.0_f32, |best, &share| best.max(share));
            for index in range.filter(|&index| {
                self.shares[index] >= best || self.shares[index] * self.flows[node] >= least
            }) {
                self.arcs[index].to.iter().for_each(|&next| numbers[next as usize] = 1);
                kept.push((node, index));
            }
        }
        let mut thin = Self::default();
        thin.clear();
        numbers[SINK as usize] = SINK;
        kept.reverse();
        for own in kept.chunk_by(|a, b| a.0 == b.0) {
            let renumbered = |&(_, index): &(usize, usize)| Arc {
                to: self.arcs[index].to.map(|next| numbers[next as usize]),
                ..self.arcs[index]
            };
            thin.arcs.extend(own.iter().map(renumbered));
            numbers[own[0].0] = thin.ends.len() as u32;
            thin.ends.push(thin.arcs.len() as u32);
        }
        (thin.values, thin.shares) = (vec![0.0; thin.ends.len()], vec![1.0; thin.arcs.len()]);
        thin
    }
}

/// Returns −T·ln Σ exp(−cost / T), and writes each cost's share of that sum.
#[inline(always)]
fn soft_least(costs: &[f64], shares: &mut [f32], temperature: f64) -> f64 {
    let least =
        costs.iter().fold(f64::INFINITY, |least, &cost| pmbound_dual::vector::min(least, cost));
    let rate = std::f64::consts::LOG2_E / temperature;
    let mut total = 0.0;
    for (share, cost) in shares.iter_mut().zip(costs) {
        *share = exp2(((least - cost) * rate) as f32);
        total += *share;
    }
    let inverse = 1.0 / total;
    shares.iter_mut().for_each(|share| *share *= inverse);
    least - temperature * f64::from(libm::logf(total))
}
