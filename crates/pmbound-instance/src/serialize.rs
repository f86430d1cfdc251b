//! Support for `serde` in the types that have an invariant to keep. The others derive it.
//!
//! Whatever is read goes through the same constructors as in code, and an unknown key is an error,
//! so data with a rule from a later release is refused rather than read without it.

use std::{borrow::Cow, time::Duration};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error as _};

use crate::{Assignment, Bound, Error, Instance, Job, Objective, Rules, Schedule, Status};

#[derive(Deserialize, Serialize)]
#[serde(rename = "Instance", deny_unknown_fields)]
struct InstanceData<'a> {
    machines: usize,
    jobs: Cow<'a, [Job]>,
    #[serde(default)]
    machine_ready: Cow<'a, [i64]>,
    #[serde(default)]
    rules: Cow<'a, Rules>,
}

impl InstanceData<'_> {
    fn validated(self) -> Result<Instance, Error> {
        let (mut instance, mut rules) =
            (Instance::new(self.machines, self.jobs.into_owned())?, self.rules.into_owned());
        if !self.machine_ready.is_empty() {
            instance = instance.with_machine_ready(self.machine_ready.into_owned())?;
        }
        // A list of no rows cannot say how many columns it has.
        if let Some(times) = rules.processing.as_mut().filter(|times| times.nrows() == 0) {
            *times = ndarray::Array2::default((0, self.machines));
        }
        if let Some(costs) = rules.machine_costs.as_mut().filter(|costs| costs.nrows() == 0) {
            *costs = ndarray::Array2::default((0, self.machines));
        }
        instance.with_rules(rules)
    }
}

impl Serialize for Instance {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let data = InstanceData {
            machines: self.machines(),
            jobs: self.jobs().into(),
            machine_ready: self.machine_ready().into(),
            rules: Cow::Borrowed(self.rules()),
        };
        data.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Instance {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        InstanceData::deserialize(deserializer)?.validated().map_err(D::Error::custom)
    }
}

impl Serialize for Schedule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.assignments().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Schedule {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::<Assignment>::deserialize(deserializer).map(Self::new)
    }
}

impl Serialize for Objective {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Objective {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
    }
}

#[derive(Deserialize, Serialize)]
#[serde(rename = "Bound", deny_unknown_fields)]
struct BoundData {
    value: i64,
    status: Status,
    iterations: u64,
    elapsed: Duration,
}

impl Serialize for Bound {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { value, status, iterations, elapsed } = *self;
        BoundData { value, status, iterations, elapsed }.serialize(serializer)
    }
}

/// A bound that was read is only as true as its source. A certificate can be checked.
impl<'de> Deserialize<'de> for Bound {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let BoundData { value, status, iterations, elapsed } =
            BoundData::deserialize(deserializer)?;
        if value < 0 {
            return Err(D::Error::custom(format!("the bound is {value}, but cannot be negative")));
        }
        Ok(Self { value, status, iterations, elapsed })
    }
}

/// An optional matrix as a list of rows.
pub(crate) mod rows {
    use ndarray::Array2;
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error as _};

    pub fn serialize<T: Clone + Serialize, S: Serializer>(
        matrix: &Option<Array2<T>>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let rows = |matrix: &Array2<T>| Vec::from_iter(matrix.outer_iter().map(|row| row.to_vec()));
        matrix.as_ref().map(rows).serialize(serializer)
    }

    pub fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Option<Array2<T>>, D::Error> {
        let Some(rows) = Option::<Vec<Vec<T>>>::deserialize(deserializer)? else { return Ok(None) };
        let shape = (rows.len(), rows.first().map_or(0, Vec::len));
        if let Some(row) = rows.iter().position(|row| row.len() != shape.1) {
            let message = format!("row {} of a matrix is not as long as the first", row + 1);
            return Err(D::Error::custom(message));
        }
        let entries = rows.into_iter().flatten().collect();
        Array2::from_shape_vec(shape, entries).map(Some).map_err(D::Error::custom)
    }
}

/// A list of matrices, each as a list of rows.
pub(crate) mod matrices {
    use ndarray::Array2;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    #[derive(Deserialize, Serialize)]
    #[serde(transparent)]
    struct Matrix(#[serde(with = "super::rows")] Option<Array2<i64>>);

    pub fn serialize<S: Serializer>(all: &[Array2<i64>], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(all.iter().map(|matrix| Matrix(Some(matrix.clone()))))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Vec<Array2<i64>>, D::Error> {
        let all = Vec::<Matrix>::deserialize(deserializer)?;
        Ok(all.into_iter().map(|matrix| matrix.0.unwrap_or_default()).collect())
    }
}
