//! The prices of the resources, on steps of one machine's working time.

use pmbound_dual::integer::{SCALE, to_integer};
use pmbound_model::{Calendar, TimePrices};

use crate::RunGraph;

/// A step is this part of a typical job, unless all resources would then have more steps than the
/// second number.
const STEPS_A_JOB: f64 = 3.0;
const MAX_STEPS: usize = 40_000;

/// Each price is that of one unit of a resource through one whole step.
pub(super) struct Rents {
    /// The resources that can run short, ascending, with their capacities.
    pub resources: Vec<(usize, f64)>,
    /// For each job, an index into `resources` and an amount.
    pub holdings: Vec<Vec<(usize, f64)>>,
    /// The steps of each resource.
    pub steps: usize,
    origin: i64,
    width: i64,
    clock: Calendar,
}

impl Rents {
    pub fn new(graph: &RunGraph) -> Self {
        let (instance, jobs) = (&graph.instance, graph.costs.len());
        let mut scarce: Vec<_> =
            (0..jobs).flat_map(|job| instance.needs(job)).map(|need| need.resource).collect();
        scarce.sort_unstable();
        scarce.dedup();
        let holding = |job| {
            instance
                .needs(job)
                .iter()
                .map(|need| {
                    (scarce.partition_point(|&own| own < need.resource), need.amount as f64)
                })
                .collect()
        };
        let holdings: Vec<Vec<_>> = (0..jobs).map(holding).collect();
        let resources: Vec<_> = scarce
            .iter()
            .map(|&own| (own, instance.rules().resources[own].capacity as f64))
            .collect();

        // The horizon is far too late, as it lets the jobs run one by one. Prices are needed only
        // until the busiest resource, or the machines, could have done all work twice.
        let clock = graph.calendar(0).clone();
        let mut loads = vec![0.0; resources.len()];
        for (held, length) in holdings.iter().zip(&graph.sizes.lengths) {
            held.iter().for_each(|&(own, amount)| loads[own] += amount * length / resources[own].1);
        }
        let load = loads
            .into_iter()
            .fold(instance.total_processing() as f64 / instance.machines() as f64, f64::max);
        let waits = |(job, cost): (&pmbound_model::Job, &pmbound_model::JobCost)| {
            if cost.earliness > 0 { cost.due.max(job.release()) } else { job.release() }
        };
        let dates = instance
            .jobs()
            .iter()
            .zip(&graph.costs)
            .map(waits)
            .chain(instance.machine_ready().iter().copied());
        let origin =
            clock.work_by(instance.jobs().iter().map(|job| job.release()).min().unwrap_or(0));
        let end = (clock.work_by(dates.max().unwrap_or(0)) + (2.0 * load) as i64 + 1)
            .min(clock.work_by(graph.horizon));
        let (span, most) =
            ((end - origin).max(1), (MAX_STEPS / resources.len().max(1)).max(1) as i64);
        let width = ((graph.sizes.mean_length / STEPS_A_JOB) as i64).max(span / most + 1);
        Self { resources, holdings, steps: (span / width + 1) as usize, origin, width, clock }
    }

    /// The prices of all resources.
    pub fn count(&self) -> usize {
        self.resources.len() * self.steps
    }

    /// Where a real time lies, in steps.
    pub fn position(&self, time: i64) -> f32 {
        ((self.clock.work_by(time) - self.origin) as f64 / self.width as f64)
            .clamp(0.0, self.steps as f64) as f32
    }

    /// For each resource, the price of all time before each step, and two entries for all time.
    pub fn sums(&self, prices: &[f64]) -> Vec<f64> {
        let mut sums = Vec::with_capacity(prices.len() + 2 * self.resources.len());
        for own in prices.chunks(self.steps) {
            let mut sum = 0.0;
            for price in own.iter().chain(&[0.0; 2]) {
                sums.push(sum);
                sum += price;
            }
        }
        sums
    }

    /// The two entries of the [`sums`](Self::sums) between which a position lies, with their weights.
    #[inline]
    pub fn around(&self, resource: usize, position: f32) -> [(usize, f64); 2] {
        let step = position as usize;
        let (at, rest) = (resource * (self.steps + 2) + step, f64::from(position - step as f32));
        [(at, 1.0 - rest), (at + 1, rest)]
    }

    /// Turns the slopes by the sums into those by the prices, and takes off what there is of each resource.
    pub fn slopes(&self, by_sums: &[f64], slopes: &mut [f64]) {
        for ((own, slopes), resource) in
            by_sums.chunks(self.steps + 2).zip(slopes.chunks_mut(self.steps)).zip(&self.resources)
        {
            let mut later = own[self.steps + 1];
            for (slope, next) in slopes.iter_mut().zip(&own[1..]).rev() {
                later += next;
                *slope = later - resource.1;
            }
        }
    }

    /// The prices in integers and in real time, in which the clock's stops are free.
    pub fn exact(&self, prices: &[f64]) -> Vec<(usize, TimePrices)> {
        let of = |(own, resource): (&[f64], &(usize, f64))| {
            let (mut dates, mut rates) = (vec![self.clock.end_after_work(self.origin)], Vec::new());
            for (price, step) in own.iter().zip(1..) {
                let (from, to) = (
                    dates[dates.len() - 1],
                    self.clock.end_after_work(self.origin + step * self.width),
                );
                let rate = to_integer(price / self.width as f64, SCALE);
                let stops = self.clock.stops_within(from, to).iter().filter(|_| rate > 0);
                for (date, rate) in
                    stops.flat_map(|stop| [(stop.start, rate), (stop.end, 0)]).chain([(to, rate)])
                {
                    if date > dates[dates.len() - 1] {
                        dates.push(date);
                        rates.push(rate);
                    }
                }
            }
            Some((resource.0, TimePrices::new(SCALE, dates, rates).ok()?))
                .filter(|own| own.1.prices().iter().any(|&rate| rate > 0))
        };
        prices.chunks(self.steps).zip(&self.resources).filter_map(of).collect()
    }
}
