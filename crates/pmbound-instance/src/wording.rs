//! How a message names jobs, machines and times, so that a caller can use the names of its own users.

/// The most jobs that a message names.
const MAX_NAMED: usize = 12;

pub(crate) struct Wording<'a> {
    job: &'a dyn Fn(usize) -> String,
    /// If this is given, `job` returns whole phrases too. Otherwise it returns bare names.
    machine: Option<&'a dyn Fn(usize) -> String>,
    pub time: &'a dyn Fn(i64) -> String,
    /// Without these, a resource goes by its number.
    pub resources: &'a [crate::Resource],
}

/// Returns the number by which messages call an index.
pub(crate) fn number(index: usize) -> String {
    (index as u128 + 1).to_string()
}

impl<'a> Wording<'a> {
    /// Counts jobs and machines from 1, and writes times as they are.
    pub const NUMBERS: Wording<'static> =
        Wording { job: &number, machine: None, time: &|time| time.to_string(), resources: &[] };

    pub fn of_names(job: &'a dyn Fn(usize) -> String, time: &'a dyn Fn(i64) -> String) -> Self {
        Self { job, machine: None, time, resources: &[] }
    }

    pub fn of_phrases(
        job: &'a dyn Fn(usize) -> String,
        machine: &'a dyn Fn(usize) -> String,
        time: &'a dyn Fn(i64) -> String,
    ) -> Self {
        Self { job, machine: Some(machine), time, resources: &[] }
    }

    pub fn job(&self, index: usize) -> String {
        self.after("job", (self.job)(index))
    }

    /// Names the first few jobs, and says how many more there are.
    pub fn jobs(&self, jobs: &[usize]) -> String {
        let named: Vec<_> = jobs.iter().take(MAX_NAMED).map(|&job| (self.job)(job)).collect();
        let list = self.after("jobs", named.join(", "));
        match jobs.len() - named.len() {
            0 => list,
            more => format!("{list} and {more} more"),
        }
    }

    fn after(&self, noun: &str, names: String) -> String {
        if self.machine.is_some() { names } else { format!("{noun} {names}") }
    }

    pub fn resource(&self, index: usize) -> String {
        let name = self.resources.get(index).map(|resource| resource.name.clone());
        name.unwrap_or_else(|| format!("resource {}", number(index)))
    }

    pub fn machine(&self, index: usize) -> String {
        self.machine.map_or_else(|| format!("machine {}", number(index)), |phrase| phrase(index))
    }
}

/// Gives a type `describe` and `describe_with`, from its own `worded(&self, &Wording) -> String`.
macro_rules! describable {
    ($type:ty) => {
        impl $type {
            /// Returns the message in the caller's terms. `name` gives the name of the job with an
            /// index, and `time` writes a point in time.
            pub fn describe(
                &self,
                name: impl Fn(usize) -> String,
                time: impl Fn(i64) -> String,
            ) -> String {
                self.worded(&Wording::of_names(&name, &time))
            }

            /// Returns the message with whole phrases of the caller's own. `job` and `machine` turn
            /// an index into words such as "job saw" or "machine 2 (Mill)", and `time` writes a point
            /// in time. A job or a machine that the instance does not have keeps its number.
            pub fn describe_with(
                &self,
                job: impl Fn(usize) -> String,
                machine: impl Fn(usize) -> String,
                time: impl Fn(i64) -> String,
            ) -> String {
                self.worded(&Wording::of_phrases(&job, &machine, &time))
            }

            /// Returns the message as [`describe_with`](Self::describe_with) does, and calls the
            /// resources of `instance` by their names.
            pub fn describe_in(
                &self,
                instance: &crate::Instance,
                job: impl Fn(usize) -> String,
                machine: impl Fn(usize) -> String,
                time: impl Fn(i64) -> String,
            ) -> String {
                let mut words = Wording::of_phrases(&job, &machine, &time);
                words.resources = &instance.rules().resources;
                self.worded(&words)
            }
        }
    };
}
pub(crate) use describable;
