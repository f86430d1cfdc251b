//! Precedences and resources as a file gives them, with jobs by their positions in the file.

use std::collections::HashMap;

use pmbound_model::{MAX_WEIGHT, Need, Precedence, Resource, Rules};
use pmbound_values::{
    Error,
    error::{Result, check_room, list, quote},
    number::{Number, parse_count},
};

use super::Families;

/// The rules that tie the machines together.
#[derive(Default)]
pub struct Links {
    pub precedences: Vec<Precedence>,
    /// The resources' names, which are matched as those of families are.
    pub resources: Families,
    capacities: Vec<Number>,
    /// Each need's job, resource and amount.
    needs: Vec<(usize, usize, Number)>,
}

/// Finds a job by its name, or by its number from 1 where the jobs have no names.
pub struct JobFinder<'a> {
    /// A name that several jobs have has no position.
    positions: HashMap<&'a str, Option<usize>>,
    /// The same for names that are numbers, which a spreadsheet may spell as `7` or `7.0`.
    numbers: HashMap<usize, Option<usize>>,
    jobs: usize,
}

impl<'a> JobFinder<'a> {
    pub fn new(names: &'a [String], jobs: usize) -> Self {
        let (mut positions, mut numbers) = (HashMap::new(), HashMap::new());
        for (job, name) in names.iter().enumerate() {
            positions.entry(name.as_str()).and_modify(|old| *old = None).or_insert(Some(job));
            if let Some(number) = parse_count(name) {
                numbers.entry(number).and_modify(|old| *old = None).or_insert(Some(job));
            }
        }
        Self { positions, numbers, jobs }
    }

    fn get(&self, name: &str) -> Option<Option<usize>> {
        if self.positions.is_empty() {
            return parse_count(name)?.checked_sub(1).filter(|&job| job < self.jobs).map(Some);
        }
        self.positions.get(name).or_else(|| self.numbers.get(&parse_count(name)?)).copied()
    }

    pub fn knows(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    /// The position of the job that another must follow, or else why there is none.
    pub fn predecessor(&self, name: &str) -> Result<usize, String> {
        let why = match self.get(name) {
            Some(Some(job)) => return Ok(job),
            Some(None) => "several jobs have that name: rename them",
            None if self.positions.is_empty() => "the jobs have no names: give its number, from 1",
            None => "there is no such job: correct the name, or remove it if that job is done",
        };
        Err(format!("it must follow {}, but {why}", quote(name)))
    }
}

impl Links {
    /// Adds a resource, or says why it cannot be added.
    pub fn add_resource(&mut self, name: &str, capacity: Number) -> Result<usize, String> {
        if capacity.digits < 0 {
            return Err(format!("the capacity of {} must not be negative", quote(name)));
        } else if self.resources.exact(name) < self.capacities.len() {
            return Err(format!("the resource {} stands twice: keep one", quote(name)));
        }
        self.capacities.push(capacity);
        Ok(self.capacities.len() - 1)
    }

    /// Why a job cannot need a resource of this name.
    pub fn unknown(&self, name: &str) -> String {
        let known = list(self.resources.names.iter().map(|name| quote(name)));
        match known.is_empty() {
            true => format!("it needs {}, but no resources are listed: add it", quote(name)),
            false => format!("it needs {}, but the resources are {known}", quote(name)),
        }
    }

    /// Adds a need, or says why the job could never have it.
    pub fn add_need(&mut self, job: usize, resource: usize, amount: Number) -> Result<(), String> {
        let (name, capacity) = (&self.resources.names[resource], self.capacities[resource]);
        if amount.digits < 0 {
            return Err(format!("its need of {} must not be negative", quote(name)));
        } else if amount.fixed() > capacity.fixed() {
            return Err(format!(
                "it needs {amount} of {}, but there is only {capacity}",
                quote(name)
            ));
        }
        self.needs.extend((amount.digits > 0).then_some((job, resource, amount)));
        check_room(self.needs.len(), 0).map_err(|error| error.markup())
    }

    /// Adds the links to the rules. Each resource is counted in the finest decimal that it has.
    pub(super) fn add_to(&self, rules: &mut Rules) -> Result<()> {
        let mut places: Vec<_> = self.capacities.iter().map(|capacity| capacity.places).collect();
        for &(_, resource, amount) in &self.needs {
            places[resource] = places[resource].max(amount.places);
        }
        let whole = |resource: usize, amount: Number| {
            let scaled = amount.digits.checked_mul(10_i64.pow(places[resource] - amount.places));
            scaled.filter(|&scaled| scaled <= MAX_WEIGHT).ok_or_else(|| {
                Error::new(format!(
                    "the capacity of {} is past the limit of {MAX_WEIGHT} once its amounts are whole: count it in a coarser unit",
                    quote(&self.resources.names[resource])
                ))
            })
        };
        for (resource, name) in self.resources.names.iter().enumerate() {
            rules.resources.push(Resource::new(name, whole(resource, self.capacities[resource])?));
        }
        for &(job, resource, amount) in &self.needs {
            rules.needs.push(Need::new(job, resource, whole(resource, amount)?));
        }
        rules.precedences.clone_from(&self.precedences);
        Ok(())
    }
}
