//! The columns that tie jobs together, which are predecessors, tools and needs, and the list of
//! resources.

use pmbound_model::Precedence;
use pmbound_problem::{
    draft::Draft,
    shop::{JobFinder, Links},
};
use pmbound_values::{
    DecimalMark, Error,
    error::{Result, check_room, quote},
    header::Role,
    number::{Number, parse_count},
    words::is_null,
};

use crate::table::{Column, Table};

const ONE: Number = Number::integer(1);

/// The names in `a; b`, `["a", "b"]` or `a b`. A name that `is_known` stays whole.
pub fn listed_names<'a>(cell: &'a str, is_known: impl Fn(&str) -> bool) -> Vec<&'a str> {
    if is_known(cell) {
        return vec![cell];
    }
    let items = cell.split([',', ';', '|', '\n']);
    let items =
        items.map(|item| item.trim_matches(|c: char| c.is_whitespace() || "[]{}'\"".contains(c)));
    let split = |item: &'a str| {
        let parts = item.split([' ', '+', '&', '/']).filter(|part| !part.is_empty());
        if !is_known(item) && parts.clone().all(&is_known) { parts.collect() } else { vec![item] }
    };
    items.filter(|item| is_known(item) || !is_null(item)).flat_map(split).collect()
}

/// The resource and the amount in `crew: 2`. A name alone stands for one.
pub fn name_and_amount(item: &str) -> (&str, Number) {
    let split = item.rsplit_once([':', '=']).and_then(|(name, amount)| {
        Some((
            name.trim_matches([' ', '"', '\'']),
            Number::parse(amount.trim(), DecimalMark::Point).ok()?,
        ))
    });
    split.unwrap_or((item, ONE))
}

impl Table {
    /// Reads the list of resources. Without a column of capacities, each exists once.
    pub(crate) fn read_resources(&self, links: &mut Links) -> Result<()> {
        let names = self
            .column(Role::Tool)
            .ok_or_else(|| self.lacks_column("`name`, and perhaps `capacity`"))?;
        let capacities =
            self.column(Role::Capacity).map(|column| self.amounts(column)).transpose()?;
        for row in 0..self.len() {
            self.filled(row, names)?;
            let capacity = capacities.as_ref().and_then(|(amounts, _)| amounts[row]).unwrap_or(ONE);
            let added = links.add_resource(self.label(row, names)?.unwrap_or_default(), capacity);
            added.map_err(|why| self.refuse(row, names, why))?;
        }
        Ok(())
    }

    fn refuse_job(&self, job: usize, column: &Column, why: String) -> Error {
        self.refuse(job, column, format!("{}: {why}", self.owner(job)))
    }

    pub(crate) fn read_links(&self, draft: &mut Draft) -> Result<()> {
        let links = &mut draft.shop.links;
        let mut finder = None;
        for column in self.all(Role::After) {
            let finder = finder.get_or_insert_with(|| JobFinder::new(&draft.names, self.len()));
            self.read_predecessors(column, finder, links)?;
        }
        let listed = links.resources.names.len();
        let is_tools = |column: &&Column| column.role == Role::Tool || column.details.is_tool;
        for column in self.columns.iter().filter(is_tools) {
            let added = self.read_tools(column, listed, links)?;
            if added > 0 {
                let (header, capacity) =
                    (self.title_at(column.index), column.details.capacity.unwrap_or(ONE));
                draft.notes.push(format!(
                    "the capacity of each of the {added} tools in {header} is {capacity}"
                ));
            }
        }
        self.all(Role::Need).try_for_each(|column| self.read_needs(column, links))?;
        if listed > 0
            && !self.is_empty()
            && !self.columns.iter().any(|c| is_tools(&c) || c.role == Role::Need)
        {
            draft.notes.warn(
                "no column says which of the resources a job needs: add ⟦tool=HEADER⟧ or ⟦need=HEADER⟧ to ⟦--columns⟧",
            );
        }
        Ok(())
    }

    fn read_predecessors(
        &self,
        column: &Column,
        finder: &JobFinder,
        links: &mut Links,
    ) -> Result<()> {
        for job in 0..self.len() {
            let Some(cell) = self.label(job, column)? else { continue };
            // Where no job is called 0, that is how a program writes that there is none.
            let is_job = |name: &&str| finder.knows(name) || parse_count(name) != Some(0);
            for name in listed_names(cell, |name| finder.knows(name)).into_iter().filter(is_job) {
                let before =
                    finder.predecessor(name).map_err(|why| self.refuse_job(job, column, why))?;
                links.precedences.push(Precedence::new(before, job));
            }
            check_room(links.precedences.len(), 0)?;
        }
        Ok(())
    }

    /// Reads a column of tools, and returns how many of them are not among the first `listed`
    /// resources. Beside one that is, such a name is a slip, unless the mapping gives a capacity.
    fn read_tools(&self, column: &Column, listed: usize, links: &mut Links) -> Result<usize> {
        let mut uses = Vec::new();
        for job in 0..self.len() {
            let is_known = |name: &str| links.resources.find(name).is_some_and(|at| at < listed);
            let names = listed_names(self.label(job, column)?.unwrap_or_default(), is_known);
            let split = |name| if is_known(name) { (name, ONE) } else { name_and_amount(name) };
            uses.extend(names.into_iter().map(|name| (job, split(name))));
            check_room(uses.len(), 0)?;
        }
        // Mould 7 is not fixture 7, while the columns `Tool 1` and `Tool 2` hold the same tools.
        let kind = column.subject().trim_end_matches(|c: char| !c.is_alphabetic());
        let in_full = |name: &str| {
            parse_count(name).map_or(name.to_owned(), |number| format!("{kind} {number}"))
        };
        let find = |links: &Links, name: &str| {
            links.resources.find(&in_full(name)).or_else(|| links.resources.find(name))
        };
        let is_closed = column.details.capacity.is_none()
            && uses.iter().any(|&(_, (name, _))| find(links, name).is_some_and(|at| at < listed));
        let before = links.resources.names.len();
        for (job, (name, amount)) in uses {
            let resource = match find(links, name) {
                Some(resource) => Ok(resource),
                None if is_closed => Err(links.unknown(name)),
                None => links.add_resource(
                    in_full(name).trim_start(),
                    column.details.capacity.unwrap_or(ONE),
                ),
            };
            let added = resource.and_then(|resource| links.add_need(job, resource, amount));
            added.map_err(|why| self.refuse_job(job, column, why))?;
        }
        Ok(links.resources.names.len() - before)
    }

    fn read_needs(&self, column: &Column, links: &mut Links) -> Result<()> {
        let name = column.subject();
        let resource = match (links.resources.find(name), column.details.capacity) {
            (_, Some(capacity)) => links.add_resource(name, capacity),
            (Some(resource), None) => Ok(resource),
            (None, None) => Err(format!(
                "nothing says how much there is of {}: list it in ⟦--resources⟧, or give the column a `capacity` in a ⟦--mapping⟧",
                quote(name)
            )),
        };
        let resource = resource.map_err(|why| Error::at(self.header_place(column.index), why))?;
        for (job, amount) in self.amounts(column)?.0.into_iter().enumerate() {
            let added = amount.map_or(Ok(()), |amount| links.add_need(job, resource, amount));
            added.map_err(|why| self.refuse_job(job, column, why))?;
        }
        Ok(())
    }
}
