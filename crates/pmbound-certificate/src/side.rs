//! The prices of resources and of start-up inequalities that go with the kind `runs`.
//! `docs/certificates.md` has the proof.

use std::collections::BTreeMap;

use pmbound_model::{SidePrices, StartUpCut};

use crate::{
    CertificateError::{self, InvalidPrices, Overflow},
    classes::{Classes, Source},
    clock::NEVER,
    exact::Wide,
    steps::StepPrices,
    view::View,
};

/// The greatest price of a cut, so that all of them add up.
const MAX_PRICE: i128 = 1 << 90;

#[derive(Default)]
pub(crate) struct Side {
    rents: Vec<StepPrices>,
    /// For each job, an index into `rents` and an amount. Empty if no resource has a price.
    holdings: Vec<Vec<(usize, Wide)>>,
    /// The price of all that there is of the resources.
    pub supply: Wide,
    group_of: BTreeMap<Option<usize>, usize>,
    /// The cuts of each source, by its first machine.
    cuts: BTreeMap<usize, Vec<StartUpCut>>,
}

/// Amounts that count from some cell on.
#[derive(Clone, Default)]
pub(crate) struct Staircase(Vec<(Wide, Wide)>);

impl Staircase {
    fn add(&mut self, cell: i64, amount: Wide) {
        self.0.push((cell.into(), amount));
    }

    fn sum_up(&mut self) {
        self.0.sort_unstable();
        (1..self.0.len()).for_each(|step| self.0[step].1 = self.0[step].1 + self.0[step - 1].1);
    }

    #[inline]
    pub fn at(&self, cell: Wide) -> Wide {
        let steps = self.0.partition_point(|step| step.0 <= cell);
        self.0[..steps].last().map_or(Wide::ZERO, |step| step.1)
    }
}

/// What the cuts of one machine charge and pay back, by the cell in which a run starts.
pub(crate) struct StartUps {
    /// By job: the prices of its windows that hold the cell.
    pub charges: BTreeMap<usize, Staircase>,
    /// By group: the prices of the windows that have opened, and of those that have closed.
    pub opened: Vec<Staircase>,
    pub closed: Vec<Staircase>,
}

impl Side {
    pub fn new(
        view: &View,
        given: Option<&SidePrices>,
        classes: &Classes,
        sources: &[Source],
    ) -> Result<Self, CertificateError> {
        let mut side = Self::default();
        let Some(given) = given else { return Ok(side) };
        side.price_resources(view, given)?;
        let refuse = |cause: &str| Err(InvalidPrices(cause.to_owned()));
        for (group, jobs) in given.groups.iter().enumerate() {
            for &job in jobs {
                let Some(job) = view.jobs.get(job) else {
                    return refuse("a group has an unknown job");
                };
                if side.group_of.insert(job.family, group).is_some_and(|other| other != group) {
                    return refuse("a family is in two groups");
                }
            }
        }
        let first_of: BTreeMap<_, _> = sources
            .iter()
            .map(|source| (classes.key(view, source.machine), source.machine))
            .collect();
        for cut in &given.cuts {
            let group = view.jobs.get(cut.job).and_then(|job| side.group_of.get(&job.family));
            let source = (cut.machine < view.machines())
                .then(|| first_of.get(&classes.key(view, cut.machine)));
            let Some(&source) = source.flatten().filter(|_| group == Some(&cut.group)) else {
                return refuse(
                    "a start-up inequality has an unknown machine, or a job that is not in its group",
                );
            };
            if !(0..=MAX_PRICE).contains(&cut.price) || cut.cells.0 >= cut.cells.1 {
                return refuse(
                    "a start-up inequality has an empty window, or a price out of range",
                );
            }
            side.cuts.entry(source).or_default().push(*cut);
        }
        Ok(side)
    }

    fn price_resources(&mut self, view: &View, given: &SidePrices) -> Result<(), CertificateError> {
        let ((resources, needs), mut rent_of) = (view.resources(), BTreeMap::new());
        for (resource, prices) in &given.resources {
            let Some(own) = resources
                .get(*resource)
                .filter(|_| rent_of.insert(*resource, self.rents.len()).is_none())
            else {
                return Err(InvalidPrices("a resource is unknown, or priced twice".to_owned()));
            };
            let rent = StepPrices::new(prices, NEVER).ok_or(Overflow)?;
            let all = rent.after(Wide::ZERO).checked_mul(own.capacity);
            self.supply = all.and_then(|all| all.checked_add(self.supply)).ok_or(Overflow)?;
            self.rents.push(rent);
        }
        self.holdings.resize(if rent_of.is_empty() { 0 } else { view.jobs.len() }, Vec::new());
        for need in needs {
            if let Some(&rent) = rent_of.get(&need.resource) {
                self.holdings[need.job].push((rent, need.amount.into()));
            }
        }
        Ok(())
    }

    pub fn has_rent(&self, job: usize) -> bool {
        self.holdings.get(job).is_some_and(|held| !held.is_empty())
    }

    /// Returns what a job pays for its resources between two real times. That is at most the supply.
    pub fn rent(&self, job: usize, start: Wide, end: Wide) -> Wide {
        let of = |&(rent, amount): &(usize, Wide)| {
            (self.rents[rent].after(start) - self.rents[rent].after(end.max(start))) * amount
        };
        self.holdings[job].iter().map(of).sum()
    }

    /// Returns a family's group, counted from 1. The families that are in none form group 0.
    pub fn group(&self, family: Option<usize>) -> usize {
        self.group_of.get(&family).map_or(0, |group| group + 1)
    }

    pub fn has_groups(&self) -> bool {
        !self.group_of.is_empty()
    }

    pub fn start_ups(&self, source: &Source) -> StartUps {
        let groups = self.group_of.values().max().map_or(1, |last| last + 2);
        let (mut opened, mut closed) =
            (vec![Staircase::default(); groups], vec![Staircase::default(); groups]);
        let mut charges = BTreeMap::<usize, Staircase>::new();
        for cut in self.cuts.get(&source.machine).into_iter().flatten() {
            let (price, own) = (Wide(cut.price), charges.entry(cut.job).or_default());
            own.add(cut.cells.0, price);
            own.add(cut.cells.1, -price);
            opened[cut.group + 1].add(cut.cells.0, price);
            closed[cut.group + 1].add(cut.cells.1, price);
        }
        charges.values_mut().chain(&mut opened).chain(&mut closed).for_each(Staircase::sum_up);
        StartUps { charges, opened, closed }
    }
}
