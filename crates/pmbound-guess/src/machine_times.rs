//! The columns that give each job's time on one machine, or mark where it may run.

use pmbound_problem::shop::{machine_key, machine_number};
use pmbound_table::{mapping::Unused, table::Other};
use pmbound_values::{
    Error,
    error::Result,
    header::{JOBS, Role},
    number::all_digits,
    words::{flag, is_among, is_null, stem, words},
};

use crate::{guess::Guess, rule_headers::machine_of};

/// Whether a header names one machine, as `M2` and `time on machine 2` do.
fn names_a_machine(header: &str) -> bool {
    let is_label = |word: &str| is_among(word, "m machine maschine p processing duration time");
    words(header).windows(2).any(|pair| is_label(&pair[0]) && all_digits(&pair[1]))
}

impl Guess<'_> {
    /// Takes the columns that are headed by machines. One alone must say that it holds times, as
    /// `m2` is an area, and beside a general time `m2` and `m3` still are.
    pub fn take_machine_times(&mut self) -> Result<()> {
        let known = self.known;
        let has_general = self.column(JOBS.anchor).is_some();
        let found: Vec<_> = (self.others.iter().enumerate())
            .filter(|(_, other)| !other.is_settled())
            .filter_map(|(at, other)| Some((at, machine_of(&other.header, known)?)))
            .collect();
        // Beside a general time, `Time on hold` and `Time on site` need not be machines.
        let is_known = |label: &str| {
            machine_number(label).is_some() || known.machines.contains_key(&machine_key(label))
        };
        let (found, unsure): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|(_, (label, _))| !has_general || is_known(label));
        let timed: Vec<_> = unsure
            .iter()
            .map(|&(at, _)| &self.others[at])
            .filter(|other| self.holds_values(other))
            .collect();
        if let [first, _, ..] = timed[..] {
            return Err(self.refuse_machine_time(first));
        }
        let is_volume = |label: &str| is_among(label, "M2 M3") && known.machines.is_empty();
        let is_clear = found.iter().any(|(_, (_, is_timed))| *is_timed)
            || found.len() > 1
                && !(has_general && found.iter().all(|(_, (label, _))| is_volume(label)))
            || !has_general && !known.machines.is_empty();
        for (at, _) in found.into_iter().rev().filter(|_| is_clear) {
            self.promote(at, Role::MachineTime)?;
        }
        Ok(())
    }

    /// A job may be shorter on another machine, so not even a bound can ignore such a column.
    pub fn doubt_machine_times(&mut self) {
        let headers =
            self.columns.iter().map(|c| &c.header).chain(self.others.iter().map(|o| &o.header));
        // One `m2` is an area.
        let several = headers.filter(|header| names_a_machine(header)).count() > 1;
        let is_times = |other: &&Other| {
            !other.is_settled()
                && names_a_machine(&other.header)
                && self.holds_values(other)
                && (several
                    || words(&other.header)
                        .iter()
                        .any(|word| is_among(word, "time duration processing")))
        };
        let doubts: Vec<_> = self
            .others
            .iter()
            .filter(is_times)
            .map(|other| (other.index, self.refuse_machine_time(other)))
            .collect();
        doubts
            .into_iter()
            .for_each(|(index, refusal)| self.doubt(index, Unused::Undecided, refusal));
    }

    pub fn refuse_machine_time(&self, other: &Other) -> Error {
        let (name, key, advice) =
            (self.title(other), self.key_at(other.index), self.skip_advice(other.index));
        let read = format!("read it by adding ⟦time={key}⟧ to ⟦--columns⟧");
        self.refuse_other(
            other,
            format!("{name} seems to hold the times on one machine: {read}, or {advice}"),
        )
    }

    /// Says which machine each column is about, and tells marks from times.
    pub fn name_machine_columns(&mut self) {
        let is_mark = |cell: &str| is_null(cell) || flag(cell).is_some();
        let are_marks = self.column(JOBS.anchor).is_some()
            && self.column(Role::Allowed).is_none()
            && self
                .all(Role::MachineTime)
                .all(|column| (0..self.len()).all(|job| is_mark(self.cell(job, column))));
        for column in
            self.table.columns.iter_mut().filter(|column| column.role == Role::MachineTime)
        {
            let name = machine_of(&column.header, self.known).map(|(name, _)| name);
            let written = || column.unit.map(|_| stem(&column.header).join(" "));
            column.details.of = name.or_else(written).filter(|name| *name != column.header);
            if are_marks {
                (column.role, column.unit) = (Role::MachineMark, None);
            }
        }
    }
}
