//! The keys of pmbound's own JSON for precedences, resources and the costs of machines.

use pmbound_model::Precedence;
use pmbound_values::{
    error::{Result, check_room},
    message,
    node::Pairs,
    number::Number,
};

use super::{JobValues, jobs::Document, name, number};
use crate::shop::{JobFinder, Machine, Shop};

const AFTER: usize = 9;
const NEEDS: usize = 10;
const MACHINE_COSTS: usize = 11;

impl<'a> Document<'a> {
    /// A number from 0. `what` names it in a refusal.
    pub(super) fn cost(&self, value: &str, what: &str) -> Result<Number> {
        Some(number(self.text, value)?)
            .filter(|cost| cost.digits >= 0)
            .ok_or_else(|| self.refuse(value, format!("{what} must not be negative")))
    }

    pub fn resources(&self, value: &'a str, shop: &mut Shop) -> Result<()> {
        for (key, capacity) in self.within(value, Pairs, || "resources".to_owned())? {
            let added = shop.links.add_resource(&key.text(), number(self.text, capacity.raw())?);
            added.map_err(|why| self.refuse(key.raw(), why))?;
        }
        Ok(())
    }

    pub(super) fn job_links(
        &self,
        jobs: &JobValues<'a>,
        names: &[String],
        shop: &mut Shop,
    ) -> Result<()> {
        let owner = |job: usize| message::job(job, names.get(job));
        let refuse = |job, value, why| self.refuse(value, format!("{}: {why}", owner(job)));
        let mut finder = None;
        for (job, value) in jobs.given(AFTER) {
            let finder = finder.get_or_insert_with(|| JobFinder::new(names, jobs.count));
            let is_list = value.starts_with('[');
            for item in if is_list { self.items(value, || owner(job))? } else { vec![value] } {
                let before = finder.predecessor(&name(self.text, item)?);
                let before = before.map_err(|why| refuse(job, item, why))?;
                shop.links.precedences.push(Precedence::new(before, job));
            }
            check_room(shop.links.precedences.len(), 0)?;
        }
        for (job, value) in jobs.given(NEEDS) {
            let needs = self.within(value, Pairs, || format!("{}: `needs`", owner(job)))?;
            for (key, amount) in needs.into_iter().filter(|need| need.1.raw() != "null") {
                let (links, name, amount) =
                    (&mut shop.links, key.text(), number(self.text, amount.raw())?);
                let resource =
                    links.resources.find_exact(&name).ok_or_else(|| links.unknown(&name));
                let added = resource.and_then(|resource| links.add_need(job, resource, amount));
                added.map_err(|why| refuse(job, key.raw(), why))?;
            }
        }
        for (job, value) in jobs.given(MACHINE_COSTS) {
            let what = || format!("{}: its list of machine costs", owner(job));
            let costs = self.items(value, what)?;
            // One list that differs from the others is enough to refuse the file.
            if shop.machine_lists.len() < 3
                && shop.machine_lists.iter().all(|list| list.1 != costs.len())
            {
                shop.machine_lists.push((what(), costs.len()));
            }
            for (machine, cost) in costs.into_iter().enumerate().filter(|cost| cost.1 != "null") {
                let cost = self.cost(cost, "a machine cost")?;
                shop.costs.of_machines.extend((cost.digits > 0).then_some((
                    job,
                    Machine::At(machine),
                    cost,
                )));
            }
            check_room(shop.costs.of_machines.len(), 0)?;
        }
        Ok(())
    }
}
