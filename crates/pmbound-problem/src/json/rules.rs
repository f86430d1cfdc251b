//! The keys of pmbound's own JSON that state the rules of a shop.

use pmbound_values::{
    error::{Result, check_room, quote},
    message,
    node::{List, Pairs},
    number::parse_count,
    words::is_null,
};

use super::{JobValues, Keys, Record, jobs::Document, name, unquoted};
use crate::shop::{Label, Machine, MachineTimes, Setups, Shop, Sort, Stops, is_forbidden};

const PROCESSING: usize = 1;
const DEADLINE: usize = 5;
const FIXED: usize = 6;
const FAMILY: usize = 7;
const EARLINESS: usize = 8;
const DONE: usize = 12;
const REMAINING: usize = 13;

pub(super) fn given(value: Option<&str>) -> Option<&str> {
    value.filter(|&value| value != "null")
}

impl<'a> Document<'a> {
    /// A machine's number, or its name where a list of machines gives names.
    fn machine(&self, value: &str, shop: &mut Shop, owner: impl Fn() -> String) -> Result<Label> {
        let label = name(self.text, value)?;
        if parse_count(&label).is_none() && shop.labels.listed.is_empty() {
            let message = format!(
                "{}: there is no machine {}: give its number, from 1",
                owner(),
                quote(&label)
            );
            return Err(self.refuse(value, message));
        }
        shop.labels.mention(&label, owner)
    }

    fn family(&self, value: Option<&str>, shop: &mut Shop) -> Result<Option<usize>> {
        let Some(name) = given(value).map(|value| name(self.text, value)).transpose()? else {
            return Ok(None);
        };
        let has_table =
            shop.changes.tables.first().is_some_and(|setups| shop.measures[setups.times].apart);
        Ok(Some(if has_table {
            shop.changes.families.loose(&name)
        } else {
            shop.changes.families.exact(&name)
        }))
    }

    /// A value that is true or false. One that is not given is false.
    pub(super) fn truth(&self, value: Option<&str>, owner: impl Fn() -> String) -> Result<bool> {
        match given(value) {
            None | Some("false") => Ok(false),
            Some("true") => Ok(true),
            Some(other) => Err(self.refuse(other, format!("{} must be true or false", owner()))),
        }
    }

    /// Reads one matrix for all machines, or a list with one for each.
    pub fn setups(&self, value: &'a str, shop: &mut Shop) -> Result<()> {
        let is_list = value.starts_with('[');
        let matrices =
            if is_list { self.items(value, || "setups".to_owned())? } else { vec![value] };
        shop.machine_lists
            .extend(is_list.then(|| ("the list of set-ups".to_owned(), matrices.len())));
        let (mut pairs, mut times, mut machines, mut forbidden) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (machine, matrix) in matrices.into_iter().enumerate().filter(|(_, m)| *m != "null") {
            let rows = self.within(matrix, Pairs, || "setups".to_owned())?;
            let befores: Vec<_> =
                rows.iter().map(|(key, _)| shop.changes.families.exact(&key.text())).collect();
            for ((key, row), before) in rows.into_iter().zip(befores) {
                let owner = || format!("the set-ups from {}", quote(&key.text()));
                for (after, time) in self.within(row.raw(), Pairs, owner)? {
                    let is_never = time.is_string() && is_forbidden(&time.text());
                    forbidden.extend(is_never.then_some(pairs.len()));
                    pairs.push((before, shop.changes.families.exact(&after.text())));
                    times.push((!is_never).then(|| time.raw()));
                }
                check_room(times.len(), 0)?;
            }
            if is_list {
                machines.resize(pairs.len(), shop.machine_sets.len());
                shop.machine_sets.push(Some(vec![Machine::At(machine)]));
            }
        }
        if !pairs.is_empty() {
            let times = self.measure(shop, (Sort::Length, "set-up time"), times.into_iter())?;
            shop.changes.tables.push(Setups { times, pairs, machines, forbidden });
        }
        Ok(())
    }

    pub(super) fn first_families(&self, value: &'a str, shop: &mut Shop) -> Result<()> {
        let items = self.items(value, || "machine_family".to_owned())?;
        if items.is_empty() {
            return Err(
                self.refuse(value, "machine_family needs a family or null for each machine")
            );
        }
        shop.machine_family =
            items.into_iter().map(|item| self.family(Some(item), shop)).collect::<Result<_>>()?;
        Ok(())
    }

    pub fn downtime(&self, value: &'a str, shop: &mut Shop) -> Result<()> {
        let keys = Keys { known: ["start", "end", "machine", "pause"], open: false };
        let stops = self.within(value, List(Record(&keys, &[0, 1])), || "downtime".to_owned())?;
        let mut rows = Vec::new();
        for (&[start, end, machine, pause], number) in stops.iter().zip(1..) {
            let owner = || format!("downtime {number}");
            let is_empty = |time: &&str| is_null(unquoted(time));
            if let Some(time) = [start, end].into_iter().flatten().find(is_empty) {
                return Err(self.refuse(time, format!("{}: it needs a start and an end", owner())));
            }
            let pause = self.truth(pause, || format!("{}: `pause`", owner()))?
                || given(pause).is_none() && shop.stops_pause;
            rows.push((
                given(machine).map(|value| self.machine(value, shop, owner)).transpose()?,
                pause,
            ));
        }
        let starts = self.measure(
            shop,
            (Sort::Date, "start of downtime"),
            stops.iter().map(|stop| stop[0]),
        )?;
        let ends =
            self.measure(shop, (Sort::Date, "end of downtime"), stops.iter().map(|stop| stop[1]))?;
        shop.stops.push(Stops { starts, ends, rows });
        Ok(())
    }

    pub(super) fn job_rules(
        &self,
        jobs: &JobValues<'a>,
        names: &[String],
        shop: &mut Shop,
    ) -> Result<()> {
        let owner = |job: usize| message::job(job, names.get(job));
        let column = |key: usize| jobs.column(key).map(given);
        let has = |key| jobs.given(key).next().is_some();
        if has(DEADLINE) {
            shop.deadlines =
                Some(self.measure(shop, (Sort::Date, "deadline"), column(DEADLINE))?);
        }
        if has(EARLINESS) {
            shop.earliness =
                Some(self.measure(shop, (Sort::Weight, "earliness weight"), column(EARLINESS))?);
        }
        if has(DONE) {
            let done = |(job, value)| self.truth(value, || format!("{}: `done`", owner(job)));
            shop.done = column(DONE).enumerate().map(done).collect::<Result<_>>()?;
        }
        if has(REMAINING) {
            shop.remaining =
                Some(self.measure(shop, (Sort::Length, "time left"), column(REMAINING))?);
        }
        if has(FAMILY) {
            shop.changes.of_jobs =
                column(FAMILY).map(|value| self.family(value, shop)).collect::<Result<_>>()?;
        }
        if has(FIXED) {
            let (keys, mut starts) =
                (Keys { known: ["machine", "start"], open: false }, Vec::new());
            for (job, value) in column(FIXED).enumerate() {
                let owner = || format!("{}: `fixed`", owner(job));
                let place = value.map(|value| self.within(value, Record(&keys, &[0, 1]), owner));
                let [machine, start] = place.transpose()?.unwrap_or_default();
                if let Some(start) = start.filter(|start| is_null(unquoted(start))) {
                    return Err(self.refuse(start, format!("{} needs a start", owner())));
                }
                let machine = machine.map(|value| self.machine(value, shop, owner)).transpose()?;
                shop.fixed_machines.push(machine);
                starts.push(start);
            }
            shop.fixed_starts =
                Some(self.measure(shop, (Sort::Date, "fixed start"), starts.into_iter())?);
        }

        let (mut cells, mut times) = (Vec::new(), Vec::new());
        for (job, list) in jobs.given(PROCESSING).filter(|own| own.1.starts_with('[')) {
            let items = self.items(list, || owner(job))?;
            shop.add_list(job, items.len(), jobs.count, &mut cells);
            times.extend(items.into_iter().map(Some));
            check_room(times.len(), 0)?;
        }
        if !shop.lists.is_empty() {
            let times = self.measure(shop, (Sort::Length, "processing time"), times.into_iter())?;
            shop.machine_times.push(MachineTimes { times, cells, by_position: true });
        }
        Ok(())
    }
}
