//! Which column holds what, by `--columns` and the headers.

use pmbound_model::Field;

use super::{
    Column, Other, Table,
    layout::{Reader, mend_by_name},
    lexicon::is_deadline,
};
use crate::{
    Error, MAX_COLUMNS,
    error::{Result, list, quote},
    header::{DEADLINE, Role, is_time, second_choice},
    words::{squash, unit_in},
};

const DUE: Role = Role::Data(Field::Due);

impl Table {
    /// Sorts the headers into those with a role and the others. `at` is the header's row in the
    /// grid, or its column if the table is transposed.
    pub(super) fn assign(&mut self, headers: &[String], at: usize, reader: &Reader) -> Result<()> {
        let (grid, transposed) = (&self.grid, self.transposed);
        let refuse = |index, message| {
            Error::at(
                if transposed { grid.place(index, at) } else { grid.place(at, index) },
                message,
            )
        };
        if headers.len() > MAX_COLUMNS {
            return Err(refuse(
                MAX_COLUMNS,
                format!("there are more than the limit of {MAX_COLUMNS} columns"),
            ));
        }
        check_named(headers, reader)?;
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
                    return Err(refuse(
                        index,
                        format!(
                            "the header {} means the {role}, but --columns puts the {given} here: \
                         leave out --columns, or name columns by header, as in p=HEADER",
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
                    if !matches!(role, Role::Id | Role::MachineTime) && !is_echo(first) =>
                {
                    return Err(refuse(
                        index,
                        format!(
                            "two columns hold the {role}, {} and {}: remove or rename one{}",
                            quote(&first.header),
                            quote(&header),
                            mend_by_name(role, ", or choose with")
                        ),
                    ));
                }
                (Some((role, unit)), None) | (Some((role @ Role::MachineTime, unit)), _) => {
                    let column = Column { role, index, header, unit, unit_column: None };
                    match role {
                        Role::Data(field) if self.options.leaves_out(field) => {
                            self.left_out.push(column)
                        }
                        _ => self.columns.push(column),
                    }
                }
                _ => {
                    self.others.push(Other { index, header, skipped: is_given, filled: Vec::new() })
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
}

fn check_named(headers: &[String], reader: &Reader) -> Result<()> {
    let absent = |name: &str| !headers.iter().any(|header| squash(header) == squash(name));
    if let Some((_, name)) = reader.named.iter().find(|(_, name)| absent(name)) {
        let all =
            list(headers.iter().filter(|header| !header.is_empty()).map(|header| quote(header)));
        return Err(Error::new(format!(
            "--columns names {}, but the headers are {all}",
            quote(name)
        )));
    }
    for (k, &(_, index)) in reader.placed.iter().enumerate() {
        let (position, count) = (index + 1, headers.len());
        if position > count {
            return Err(Error::new(format!(
                "--columns names column {position}, but there are {count}: count from 1"
            )));
        }
        if reader.placed[..k].iter().any(|placed| placed.1 == index) {
            return Err(Error::new(format!("--columns names column {position} twice: keep one")));
        }
    }
    Ok(())
}
