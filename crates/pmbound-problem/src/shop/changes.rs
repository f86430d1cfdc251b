//! Set-ups between families: catch-all rows, the sum of several tables, and likely mistakes.

use std::collections::{HashMap, HashSet};

use pmbound_model::{Array2, ForbiddenSetup, Rules};
use pmbound_values::{
    Error, MAX_CELLS,
    error::{Result, list, quote},
    message,
    notes::Notes,
    words::is_among,
};

use super::{
    Measure, MeasureId, Shop,
    families::{Families, is_slip},
};

/// Stands in a pair for every family that has no time of its own there.
pub const ANY_FAMILY: usize = usize::MAX;
/// Stands in a matrix for a change that may not be made. It stays so in a saturating sum.
const NEVER: i64 = i64::MAX;

/// Set-up times, and the two families of each.
pub struct Setups {
    pub times: MeasureId,
    pub pairs: Vec<(usize, usize)>,
    /// For each pair, an index into [`Shop::machine_sets`]. It is empty if all hold on each machine.
    pub machines: Vec<usize>,
    /// The indices of the pairs that are forbidden, in order.
    pub forbidden: Vec<usize>,
}

impl Setups {
    /// Set-ups that hold on each machine, and are all allowed.
    pub fn new(times: MeasureId, pairs: Vec<(usize, usize)>) -> Self {
        Self { times, pairs, machines: Vec::new(), forbidden: Vec::new() }
    }

    fn time(&self, row: usize, values: &[Vec<Option<i64>>]) -> Option<i64> {
        let is_forbidden = self.forbidden.binary_search(&row).is_ok();
        if is_forbidden { Some(NEVER) } else { *values[self.times].get(row)? }
    }
}

/// One kind of change between jobs, such as of the colour, and the time that it takes.
#[derive(Default)]
pub struct Changes {
    pub families: Families,
    pub tables: Vec<Setups>,
    /// Whether the set-ups are a matrix, which should have every family.
    pub has_matrix: bool,
    /// What a machine without a family of its own starts with.
    pub first_family: Option<usize>,
    /// Each job's family.
    pub of_jobs: Vec<Option<usize>>,
    /// Each listed machine's first family.
    pub of_listed: Vec<Option<usize>>,
}

/// All kinds of change as the model has them, with one family for each combination.
pub(super) struct Combined {
    pub names: Vec<String>,
    /// There is no matrix, one for all machines, or one for each.
    pub setups: Vec<Array2<i64>>,
    pub first_family: Option<usize>,
    pub of_jobs: Vec<Option<usize>>,
    pub of_listed: Vec<Option<usize>>,
}

/// Whether a cell in place of a set-up time says that the change may not be made.
pub fn is_forbidden(cell: &str) -> bool {
    const MARKS: &str =
        "x xx xxx \u{d7} \u{2717} \u{2718} \u{221e} inf infinity never no forbidden";
    cell.len() < 10 && is_among(&cell.to_lowercase(), MARKS)
}

impl Combined {
    /// Moves the families and the set-ups into the rules.
    pub fn add_to(&mut self, rules: &mut Rules) {
        rules.families = std::mem::take(&mut self.names);
        let mut matrices = std::mem::take(&mut self.setups);
        for (pair, _) in matrices.iter().take(1).flat_map(|times| times.indexed_iter()) {
            let on = || (0..matrices.len()).filter(|&machine| matrices[machine][pair] == NEVER);
            let ban = |machine| ForbiddenSetup::new(machine, pair.0, pair.1);
            match on().count() == matrices.len() {
                true => rules.forbidden_setups.push(ban(None)),
                false => rules.forbidden_setups.extend(on().map(Some).map(ban)),
            }
        }
        matrices.iter_mut().flatten().filter(|time| **time == NEVER).for_each(|time| *time = 0);
        if matrices.len() > 1 {
            rules.machine_setups = matrices;
        } else {
            rules.setups = matrices.pop();
        }
    }
}

fn check_count(families: usize, matrices: usize) -> Result<()> {
    let most = (MAX_CELLS / matrices).isqrt();
    if families > most {
        let cause = format!("there are {families} families, but with set-ups the limit is {most}");
        return Err(Error::new(cause));
    }
    Ok(())
}

impl Changes {
    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.tables.iter().flat_map(|setups| setups.pairs.iter().copied())
    }

    pub fn has_catch_all(&self) -> bool {
        self.pairs().any(|(before, after)| before == ANY_FAMILY || after == ANY_FAMILY)
    }

    fn name(&self, family: usize) -> String {
        quote(self.families.names.get(family).map_or("*", String::as_str))
    }

    fn clash(&self, measure: &Measure, (before, after): (usize, usize), remedy: &str) -> Error {
        let (before, after) = (self.name(before), self.name(after));
        let cause = format!("there are two set-up times from {before} to {after}: {remedy}");
        Error::at(measure.place.clone(), cause)
    }

    /// One matrix for all machines, or one for each if some pair names a machine. A machine's own
    /// time replaces the general one. `index` gives each label's machine.
    fn matrices(
        &self,
        Shop { measures, machine_sets, .. }: &Shop,
        values: &[Vec<Option<i64>>],
        (index, machines): (&[usize], usize),
    ) -> Result<Vec<Array2<i64>>> {
        let any = self.families.names.len();
        let differ = self
            .tables
            .iter()
            .flat_map(|setups| &setups.machines)
            .any(|&set| machine_sets[set].is_some());
        let count = if differ { machines } else { 0 };
        check_count(any, count.max(1))?;
        let mut general = Array2::from_elem((any + 1, any + 1), None);
        let mut own = vec![general.clone(); count];
        for setups in &self.tables {
            for (row, &(before, after)) in setups.pairs.iter().enumerate() {
                let Some(time) = setups.time(row, values) else { continue };
                let clashes = |given: &mut Array2<Option<i64>>| {
                    *given[[before.min(any), after.min(any)]].get_or_insert(time) != time
                };
                let is_twice =
                    match setups.machines.get(row).and_then(|&set| machine_sets[set].as_ref()) {
                        Some(set) => {
                            set.iter().any(|machine| clashes(&mut own[machine.index(index)]))
                        }
                        None => clashes(&mut general),
                    };
                if is_twice {
                    return Err(self.clash(&measures[setups.times], (before, after), "keep one"));
                }
            }
        }
        for given in &mut own {
            given.zip_mut_with(&general, |own, &general| *own = own.or(general));
        }
        own.extend((!differ).then_some(general));
        own.into_iter().map(|given| self.matrix(&given, measures)).collect()
    }

    /// The time of each change. A pair's own time comes first, then a row that names one of its
    /// families, then the row that names neither. Those rows do not hold within one family.
    fn matrix(&self, given: &Array2<Option<i64>>, measures: &[Measure]) -> Result<Array2<i64>> {
        let any = self.families.names.len();
        let mut times = Array2::zeros((any, any));
        for ((before, after), time) in times.indexed_iter_mut() {
            *time = match (given[[before, after]], given[[before, any]], given[[any, after]]) {
                (Some(own), ..) => own,
                _ if before == after => 0,
                (_, Some(one), Some(other)) if one != other => {
                    let measure = &measures[self.tables[0].times];
                    return Err(self.clash(measure, (before, after), "list that pair itself"));
                }
                (_, one, other) => one.or(other).or(given[[any, any]]).unwrap_or(0),
            };
        }
        Ok(times)
    }

    /// A family that the set-ups lack needs none. In a table, that is refused where it looks like a
    /// mistake: the table is a matrix, or has a name very like it. Returns the refusal of a plan,
    /// if the table seems to hold a rule that is not read.
    pub fn check(
        &self,
        shop: &Shop,
        values: &[Vec<Option<i64>>],
        jobs: &[String],
        notes: &mut Notes,
    ) -> Result<Option<Error>> {
        let Some(first) = self.tables.first() else { return Ok(None) };
        let (names, measure) = (&self.families.names, &shop.measures[first.times]);
        check_count(names.len(), 1)?;
        if self.of_jobs.iter().all(Option::is_none) {
            notes.warn("no job has a family, so there are no set-ups");
        }
        if self.has_catch_all() {
            return Ok(None);
        }
        let mut is_listed = vec![false; names.len()];
        self.pairs()
            .for_each(|(before, after)| (is_listed[before], is_listed[after]) = (true, true));
        let (mut is_used, mut stray) = (vec![false; names.len()], Vec::new());
        let of_jobs = self.of_jobs.iter().zip(0..).map(|(family, job)| (family, Some(job)));
        let of_machines =
            self.of_listed.iter().chain(&shop.machine_family).chain([&self.first_family]);
        for (&family, job) in of_jobs.chain(of_machines.map(|family| (family, None))) {
            let Some(family) = family else { continue };
            if std::mem::replace(&mut is_used[family], true) || is_listed[family] {
                continue;
            }
            let is_alike =
                |&other: &usize| is_listed[other] && is_slip(&names[family], &names[other]);
            let alike =
                (0..names.len()).filter(|_| measure.apart && stray.len() < 100).find(is_alike);
            if self.has_matrix && job.is_some() || alike.is_some() {
                let owner =
                    job.map_or("a machine".to_owned(), |job| message::job(job, jobs.get(job)));
                let guess =
                    alike.map(|other| format!(" to {}", self.name(other))).unwrap_or_default();
                return Err(Error::new(format!(
                    "{owner}: the set-ups lack its family {}: correct it{guess}, or list it there, with 0 if it needs none",
                    self.name(family)
                )));
            }
            stray.push(self.name(family));
        }
        if !stray.is_empty() {
            notes.guess(format!(
                "families that the set-ups lack need none: {}",
                list(stray.into_iter())
            ));
        }
        let doubt = measure.apart.then(|| self.unknown_catch_all(&is_used, values, notes));
        Ok(doubt.flatten().map(|cause| Error::at(measure.place.clone(), cause)))
    }

    /// A word for "all others" shows in any language as a name that no job has, while some change
    /// between the jobs' families has no time. It stands on one side only, or only beside itself.
    fn unknown_catch_all(
        &self,
        is_used: &[bool],
        values: &[Vec<Option<i64>>],
        notes: &mut Notes,
    ) -> Option<String> {
        let of_jobs: HashSet<_> = self.of_jobs.iter().flatten().collect();
        let is_needed =
            |(a, b): &(usize, usize)| a != b && of_jobs.contains(a) && of_jobs.contains(b);
        if self.pairs().filter(is_needed).count() >= of_jobs.len() * of_jobs.len().saturating_sub(1)
        {
            return None;
        }
        // For each family, whether a time leads from it, to it, and from it to itself.
        let mut sides = vec![[false; 3]; is_used.len()];
        let timed =
            self.tables.iter().flat_map(|setups| setups.pairs.iter().zip(&values[setups.times]));
        for (&(before, after), _) in timed.filter(|(_, time)| time.is_some_and(|time| time > 0)) {
            if before == after {
                sides[before][2] = true;
            } else {
                (sides[before][0], sides[after][1]) = (true, true);
            }
        }
        let unused = || (0..is_used.len()).filter(|&family| !is_used[family]);
        let doubt = |family| {
            let name = self.name(family);
            format!("no job has the family {name}: if it stands for all others, write `*`")
        };
        if let Some(family) = unused().find(|&family| sides[family] == [false, false, true]) {
            notes.warn(doubt(family));
            return Some(format!("{}, and otherwise remove its row", doubt(family)));
        }
        let one_sided = unused().find(|&family| sides[family][0] != sides[family][1]);
        one_sided
            .filter(|_| !self.has_matrix)
            .into_iter()
            .for_each(|family| notes.guess(doubt(family)));
        None
    }
}

impl Shop {
    pub(super) fn combined(
        &self,
        values: &[Vec<Option<i64>>],
        machines: (&[usize], usize),
    ) -> Result<Combined> {
        let timed = self.all_changes().filter(|changes| !changes.tables.is_empty());
        let matrices = timed.map(|changes| changes.matrices(self, values, machines));
        let mut matrices = matrices.collect::<Result<Vec<_>>>()?;
        if self.added_changes.is_empty() {
            return Ok(Combined {
                names: self.changes.families.names.clone(),
                setups: matrices.pop().unwrap_or_default(),
                first_family: self.changes.first_family,
                of_jobs: self.changes.of_jobs.clone(),
                of_listed: self.changes.of_listed.clone(),
            });
        }
        let (mut tuples, mut indices) = (Vec::<Vec<Option<usize>>>::new(), HashMap::new());
        let mut family = |part: &dyn Fn(&Changes) -> Option<usize>| {
            let tuple: Vec<_> = self.all_changes().map(part).collect();
            tuple.iter().any(Option::is_some).then(|| {
                *indices.entry(tuple).or_insert_with_key(|tuple| {
                    tuples.push(tuple.clone());
                    tuples.len() - 1
                })
            })
        };
        let of_jobs = (0..self.changes.of_jobs.len())
            .map(|job| family(&|changes| *changes.of_jobs.get(job)?))
            .collect();
        let of_listed = (0..self.labels.listed.len())
            .map(|row| family(&|c| c.of_listed.get(row).copied().flatten().or(c.first_family)))
            .collect();
        let first_family = family(&|changes| changes.first_family);
        let count = matrices.iter().map(Vec::len).max().unwrap_or(1);
        check_count(tuples.len(), count)?;
        let time =
            |machine: usize, (before, after): (usize, usize)| {
                let own = matrices.iter().map(|each| each.get(machine).unwrap_or(&each[0]));
                let parts = own.zip(&tuples[before]).zip(&tuples[after]);
                let times = parts.filter_map(|((times, &a), &b)| Some(times[[a?, b?]]));
                // A negative part must not hide in the sum, as the model refuses it.
                times.fold(0, |sum: i64, time| {
                    if sum.min(time) < 0 { sum.min(time) } else { sum.saturating_add(time) }
                })
            };
        let matrix = |machine| Array2::from_shape_fn([tuples.len(); 2], |pair| time(machine, pair));
        let name = |tuple: &Vec<Option<usize>>| {
            let parts = self.all_changes().zip(tuple);
            let names =
                parts.map(|(changes, part)| part.map_or("-", |f| &changes.families.names[f]));
            names.map(|name| name.replace(" / ", "/")).collect::<Vec<_>>().join(" / ")
        };
        Ok(Combined {
            names: tuples.iter().map(name).collect(),
            setups: (0..count).map(matrix).collect(),
            first_family,
            of_jobs,
            of_listed,
        })
    }
}
