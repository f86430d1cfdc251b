//! All prices of the side ascent as one point, with the smooth value and the proof that go with it.

use pmbound_dual::integer::{SCALE, to_integer};
use pmbound_model::{RunPrices, SidePrices, StartUpCut, TimePrices};

use super::{
    guide::{Guide, Prices, Slopes},
    model::{Cut, Model},
};

/// An inequality is added if the flow breaks it by this share of a job.
const LEAST_BREACH: f64 = 0.02;

/// Which cuts the point has. Its prices are those of the jobs, of the resources, and then of each
/// class's cuts.
pub(super) struct Layout {
    /// By class, and within a class by job.
    pub cuts: Vec<Vec<Cut>>,
}

/// Prices in integers, for a grid of one unit.
pub(super) struct Exact {
    pub unit: i64,
    /// Net of the least costs.
    pub jobs: Vec<i128>,
    pub side: SidePrices,
}

impl Layout {
    /// Where the prices of a class's cuts begin.
    fn offset(&self, model: &Model, class: usize) -> usize {
        model.shared() + self.cuts[..class].iter().map(Vec::len).sum::<usize>()
    }

    pub fn prices<'a>(
        &'a self,
        model: &Model,
        class: usize,
        point: &'a [f64],
        rent_sums: &'a [f64],
    ) -> Prices<'a> {
        let cuts = &self.cuts[class];
        Prices {
            jobs: &point[..model.jobs()],
            rent_sums,
            cuts,
            of_cuts: &point[self.offset(model, class)..][..cuts.len()],
        }
    }

    /// Returns the smooth value, net of the least costs, and fills in its gradient.
    pub fn evaluate(
        &self,
        model: &Model,
        guides: &mut [Guide],
        point: &[f64],
        gradient: &mut [f64],
    ) -> f64 {
        let rent_sums = &model.rent_sums(point);
        let (mut by_sums, mut value) = (vec![0.0; rent_sums.len()], model.constant(point));
        let (of_jobs, rest) = gradient.split_at_mut(model.jobs());
        let (of_rents, mut rest) = rest.split_at_mut(model.rents.count());
        of_jobs.fill(1.0);
        for (class, guide) in guides.iter_mut().enumerate() {
            let of_cuts =
                rest.split_off_mut(..self.cuts[class].len()).expect("each cut has a price");
            let slopes = Slopes { jobs: of_jobs, rent_sums: &mut by_sums, of_cuts };
            value += guide.evaluate(
                model,
                model.machines(class),
                &self.prices(model, class, point, rent_sums),
                slopes,
            );
        }
        model.rents.slopes(&by_sums, of_rents);
        value
    }

    /// Drops the cuts that have no price, and adds those that the guides' last flow breaks. Returns
    /// each new coordinate's old index, if it had one.
    pub fn separate(
        &mut self,
        model: &Model,
        guides: &[Guide],
        point: &[f64],
    ) -> Vec<Option<usize>> {
        let (mut origins, mut at) = (Vec::from_iter((0..model.shared()).map(Some)), model.shared());
        for (class, (cuts, guide)) in self.cuts.iter_mut().zip(guides).enumerate() {
            let priced = cuts.iter().zip(at..).filter(|own| point[own.1] > 0.0);
            let mut all: Vec<_> = priced.map(|(&cut, index)| (cut, Some(index))).collect();
            all.extend(
                guide
                    .broken_cuts(LEAST_BREACH / model.machines(class))
                    .into_iter()
                    .map(|cut| (cut, None)),
            );
            all.sort_by_key(|own| own.0);
            all.dedup_by_key(|own| own.0);
            at += cuts.len();
            *cuts = all.iter().map(|own| own.0).collect();
            origins.extend(all.iter().map(|own| own.1));
        }
        origins
    }

    pub fn exact(&self, model: &Model, point: &[f64], unit: i64) -> Exact {
        let (graph, mut side) = (&*model.graph, SidePrices::default());
        let jobs = graph.integer_prices(unit, &point[..model.jobs()]);
        side.resources = model.rents.exact(&point[model.jobs()..model.shared()]);
        let cuts = self
            .cuts
            .iter()
            .zip(&graph.classes)
            .flat_map(|(cuts, class)| cuts.iter().map(|cut| (cut, class.machines[0])));
        for ((cut, machine), &price) in cuts.zip(&point[model.shared()..]) {
            let (cells, price) = (
                (cut.window.0.div_euclid(unit), cut.window.1.div_euclid(unit)),
                to_integer(price, SCALE),
            );
            if price > 0 && cells.0 < cells.1 && jobs[cut.job] > 0 {
                side.cuts.push(StartUpCut::new(
                    cut.job,
                    model.groups[graph.family_of[cut.job]],
                    machine,
                    cells,
                    price,
                ));
            }
        }
        if !side.cuts.is_empty() {
            side.groups = vec![Vec::new(); model.groups.iter().max().map_or(0, |last| last + 1)];
            for (family, &group) in model.groups.iter().enumerate() {
                side.groups[group].extend(graph.family_of.iter().position(|&own| own == family));
            }
        }
        Exact { unit, jobs, side }
    }
}

impl Exact {
    /// The value without the machines' paths, or `None` if it overflows.
    pub fn constant(&self, model: &Model) -> Option<i128> {
        let rent = |total: i128, (resource, prices): &(usize, TimePrices)| {
            let step = |sum: i128, (from, to, rate): (i64, i64, i128)| {
                sum.checked_add(rate.checked_mul((to - from).into())?)
            };
            let capacity = model.graph.instance.rules().resources[*resource].capacity;
            total.checked_sub(prices.steps().try_fold(0, step)?.checked_mul(capacity.into())?)
        };
        // With so much room left, no path's sum of rents can overflow.
        self.side
            .resources
            .iter()
            .try_fold(self.jobs.iter().sum(), rent)
            .filter(|total| total.abs() < 1 << 100)
    }

    pub fn into_prices(self, model: &Model) -> RunPrices {
        model.graph.run_prices(&self.jobs, self.unit).with_side_prices(self.side)
    }
}
