//! Which column holds what, by `--columns` and the headers.

use pmbound_model::Field;
use pmbound_table::{
    mapping::Unused,
    table::{Column, Other},
};
use pmbound_values::{
    Error,
    error::{Result, list, quote},
    header::{DEADLINE, Role, is_length, is_time, repeats, second_choice},
    words::{squash, unit_in},
};

use crate::{
    guess::{Guess, Known},
    layout::{Reader, mend_by_name},
    lexicon::is_deadline,
};

const DUE: Role = Role::Data(Field::Due);

impl Guess<'_> {
    /// Sorts the headers into those with a role and the others.
    pub fn assign(&mut self, headers: &[String], reader: &Reader) -> Result<()> {
        check_named(headers, reader, self.known)?;
        let anchor = reader.vocabulary.anchor;
        let given = |index: usize| match reader.placed.iter().find(|placed| placed.1 == index) {
            Some(&(role, _)) => Some(role),
            None if reader.is_ordered() => Some(reader.order.get(index).copied().flatten()),
            None => reader.given(&headers[index]),
        };
        let open = || (0..headers.len()).filter(|&index| given(index).is_none());
        let role_of = |index: usize| reader.classify(&headers[index]).map(|(role, _)| role);
        let lacks_anchor = reader.reads_jobs()
            && !reader.is_taken(anchor)
            && !open().any(|index| role_of(index) == Some(anchor));
        let has_due =
            open().any(|index| role_of(index) == Some(DUE) && !is_deadline(&headers[index]));

        for (index, header) in headers.iter().enumerate() {
            let known =
                reader.vocabulary.classify(header).filter(|_| reader.given(header).is_none());
            let found = match (given(index), known) {
                (Some(Some(given)), Some((role, _)))
                    if given != role && (given, role) != (DEADLINE, DUE) =>
                {
                    return Err(Error::at(
                        self.header_place(index),
                        format!(
                            "the header {} means the {role}, but ⟦--columns⟧ puts the {given} here: \
                         leave out ⟦--columns⟧, or name columns by header, as in p=HEADER",
                            quote(header)
                        ),
                    ));
                }
                (Some(given), _) => given.map(|role| {
                    let own = reader.vocabulary.classify(header).and_then(|(_, unit)| unit);
                    (role, own.or_else(|| unit_in(header)).filter(|_| is_time(role)))
                }),
                // Beside a due date, a deadline is a hard one.
                (None, _) if has_due && is_deadline(header) => None,
                (None, None) => {
                    second_choice(header).filter(|&(role, _)| role == anchor && lacks_anchor)
                }
                (None, Some(_)) => reader.classify(header),
            };
            let (header, is_given) = (header.clone(), given(index).is_some());
            let first =
                found.and_then(|(role, _)| self.columns.iter().find(|column| column.role == role));
            // Slurm can print one length twice, as `Elapsed` and `ElapsedRaw`.
            let is_echo = |first: &Column| {
                [&first.header, &header].iter().all(|h| squash(h).starts_with("elapsed"))
            };
            match (found, first) {
                (Some((role, _)), Some(first))
                    if role != Role::Id && !repeats(role) && !is_echo(first) =>
                {
                    // The second may hold the time of day of the first.
                    if !reader.reads_jobs() || !is_time(role) || is_length(role) {
                        return Err(self.twins(first, index));
                    }
                    self.others.push(Other::new(index, header, Unused::Unread));
                }
                (Some((role, unit)), first) if first.is_none() || repeats(role) => {
                    self.add(Column::new(role, index, header, unit));
                }
                _ => {
                    self.others.push(Other::new(
                        index,
                        header,
                        if is_given { Unused::Ignore } else { Unused::Unread },
                    ));
                }
            }
        }
        if reader.reads_jobs() && self.column(anchor).is_none() {
            self.take_machine_times()?;
        }
        self.column(anchor)
            .or(self.column(Role::MachineTime))
            .map(drop)
            .ok_or_else(|| reader.no_header(&self.grid))
    }

    fn twins(&self, first: &Column, second: usize) -> Error {
        let (role, remedy) = (first.role, mend_by_name(first.role, ", or choose with"));
        let [first, other] = [&first.header, self.header(second)].map(quote);
        let cause = format!(
            "two columns hold the {role}, {first} and {other}: remove or rename one{remedy}"
        );
        Error::at(self.header_place(second), cause)
    }

    /// Doubts a second column of release or due dates that gave no time of day to the first.
    pub fn doubt_twins(&mut self) {
        let reader = Reader::for_jobs(self.known).fitted(&self.grid);
        let twin = |other: &Other| {
            let (role, _) = reader
                .classify(&other.header)
                .filter(|&(role, _)| is_time(role) && !is_length(role))?;
            let first = self
                .column(role)
                .filter(|first| is_deadline(&first.header) == is_deadline(&other.header))?;
            (!other.is_settled()).then(|| (other.index, self.twins(first, other.index)))
        };
        for (index, refusal) in self.others.iter().filter_map(twin).collect::<Vec<_>>() {
            self.doubt(index, Unused::Undecided, refusal);
        }
    }
}

fn check_named(headers: &[String], reader: &Reader, known: &Known) -> Result<()> {
    let absent = |name: &str| !headers.iter().any(|header| squash(header) == squash(name));
    // A column to skip may stand in a table of rules.
    let is_elsewhere =
        |role: Option<Role>, name| role.is_none() && known.headers.contains(&squash(name));
    if let Some((_, name)) =
        reader.named.iter().find(|&&(role, name)| absent(name) && !is_elsewhere(role, name))
    {
        let all =
            list(headers.iter().filter(|header| !header.is_empty()).map(|header| quote(header)));
        return Err(Error::new(format!(
            "⟦--columns⟧ names {}, but the headers are {all}",
            quote(name)
        )));
    }
    for (k, &(_, index)) in reader.placed.iter().enumerate() {
        let (position, count) = (index + 1, headers.len());
        if position > count {
            return Err(Error::new(format!(
                "⟦--columns⟧ names column {position}, but there are {count}: count from 1"
            )));
        }
        if reader.placed[..k].iter().any(|placed| placed.1 == index) {
            return Err(Error::new(format!("⟦--columns⟧ names column {position} twice: keep one")));
        }
    }
    Ok(())
}
