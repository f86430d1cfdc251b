//! The keys of a certificate's file, and which of them each kind of proof has.
//!
//! A kind takes a row in [`Kind::keys`], an arm in [`File::of`] and one in [`File::into_proof`]. A key
//! takes a line in the list below. Jobs and machines count from 1 here.

use std::sync::Arc;

use pmbound_model::{
    CutPrices, Error, ExpandedLabels, JobPrices, KeptLists, PoolPrices, PricedCut, Proof,
    RunPrices, SequenceLabel, TimePrices, TreeProof,
};
use serde::{Deserialize, Serialize};

use crate::{
    CertificateError::{self, InvalidPrices, Unreadable},
    numbering::{indices, numbers},
    tree::text::{Step, read_steps, write_steps},
};

/// Declares [`File`] with the keys that only some kinds have.
macro_rules! file_with {
    ($($key:ident: $type:ty,)*) => {
        #[derive(Default, Deserialize, Serialize)]
        #[serde(deny_unknown_fields, expecting = "a JSON object")]
        pub(crate) struct File {
            version: u64,
            pub objective: String,
            pub fingerprint: String,
            pub lower_bound: i64,
            kind: Kind,
            scale: i128,
            $(#[serde(skip_serializing_if = "Option::is_none")] $key: Option<$type>,)*
        }

        impl File {
            /// Each of those keys, and whether it is there.
            fn keys(&self) -> Vec<(&'static str, bool)> {
                vec![$((stringify!($key), self.$key.is_some())),*]
            }
        }
    };
}

file_with! {
    dates: Vec<i64>,
    unit: i64,
    setups: bool,
    prices: Vec<i128>,
    pools: Vec<Pool>,
    cuts: Vec<Cut>,
    threshold: i64,
    grid: Vec<i64>,
    states: String,
    machines: Vec<usize>,
    labels: Vec<Label>,
    horizon: i64,
    steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    #[default]
    Time,
    Jobs,
    Runs,
    Infeasible,
    Pools,
    Blocking,
    Lists,
    Sequences,
    Tree,
}

impl Kind {
    /// The keys that it needs. It may have no others.
    fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Time => &["dates", "prices"],
            Self::Jobs => &["prices"],
            Self::Runs | Self::Infeasible => &["unit", "setups", "prices"],
            Self::Pools => &["pools"],
            Self::Blocking => &["dates", "prices", "cuts"],
            Self::Lists => &["dates", "prices", "threshold", "grid", "states"],
            Self::Sequences => &["unit", "setups", "prices", "threshold", "machines", "labels"],
            Self::Tree => &["unit", "horizon", "steps"],
        }
    }
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Pool {
    machines: Vec<usize>,
    dates: Vec<i64>,
    prices: Vec<i128>,
}

/// The job, the window's two dates, and the price.
type Cut = (usize, i64, i64, i128);
/// The fields of a [`SequenceLabel`] in order, with 0 for no last job.
type Label = (u32, u64, u8, i64, i64, i64, i64);

impl File {
    pub fn new(
        version: u64,
        objective: &str,
        fingerprint: &str,
        lower_bound: i64,
        proof: &Proof,
    ) -> Self {
        let (objective, fingerprint) = (objective.to_owned(), fingerprint.to_owned());
        Self { version, objective, fingerprint, lower_bound, ..Self::of(proof) }
    }

    fn of(proof: &Proof) -> Self {
        let of_prices = |kind, scale, prices: &[i128]| Self {
            kind,
            scale,
            prices: Some(prices.to_vec()),
            ..Self::default()
        };
        let of_time = |kind, time: &TimePrices| Self {
            dates: Some(time.dates().to_vec()),
            ..of_prices(kind, time.scale(), time.prices())
        };
        let of_runs = |kind, runs: &RunPrices| Self {
            unit: Some(runs.unit()),
            setups: Some(runs.setups()),
            ..of_prices(kind, runs.prices().scale(), runs.prices().prices())
        };
        let pool = |(machines, time): &(Vec<usize>, TimePrices)| Pool {
            machines: numbers(machines),
            dates: time.dates().to_vec(),
            prices: time.prices().to_vec(),
        };
        let cut =
            |cut: &PricedCut| (cut.job.wrapping_add(1), cut.window.0, cut.window.1, cut.price);
        let label = |own: &SequenceLabel| {
            let last = own.last.map_or(0, |job| job.saturating_add(1));
            (own.place.wrapping_add(1), own.placed, last, own.free, own.cost, own.reach, own.saving)
        };
        match proof {
            Proof::Time(time) => of_time(Kind::Time, time),
            Proof::Jobs(jobs) => of_prices(Kind::Jobs, jobs.scale(), jobs.prices()),
            Proof::Runs(runs) => of_runs(Kind::Runs, runs),
            Proof::Infeasible(runs) => of_runs(Kind::Infeasible, runs),
            Proof::Pools(all) => Self {
                kind: Kind::Pools,
                scale: all.scale(),
                pools: Some(all.pools().iter().map(pool).collect()),
                ..Self::default()
            },
            Proof::Blocking(all) => Self {
                cuts: Some(all.cuts().iter().map(cut).collect()),
                ..of_time(Kind::Blocking, all.time())
            },
            Proof::Lists(lists) => Self {
                threshold: Some(lists.threshold()),
                grid: Some(lists.grid().to_vec()),
                states: Some(write_tree(lists.tree())),
                ..of_time(Kind::Lists, lists.prices())
            },
            Proof::Sequences(all) => Self {
                threshold: Some(all.threshold()),
                machines: Some(numbers(all.machines())),
                labels: Some(all.labels().iter().map(label).collect()),
                ..of_runs(Kind::Sequences, all.prices())
            },
            Proof::Tree(tree) => Self {
                kind: Kind::Tree,
                scale: tree.scale,
                unit: Some(tree.unit),
                horizon: Some(tree.horizon),
                steps: Some(write_steps(&tree.steps)),
                ..Self::default()
            },
            _ => unreachable!("no certificate is made from an unknown kind of proof"),
        }
    }

    /// Whether version 1 lacks its kind.
    pub fn is_wide(&self) -> bool {
        !matches!(self.kind, Kind::Time | Kind::Jobs)
    }

    pub fn into_proof(self) -> Result<Proof, CertificateError> {
        let Self { kind, scale, .. } = self;
        if let Some((key, is_there)) =
            self.keys().into_iter().find(|(key, is_there)| kind.keys().contains(key) != *is_there)
        {
            let kind = format!("{kind:?}").to_lowercase();
            let verb = if is_there { "has no" } else { "needs the" };
            return Err(Unreadable(format!("the kind `{kind}` {verb} key `{key}`")));
        }
        // From here on, only the keys that the kind does not read can be missing.
        let (dates, prices) = (self.dates.unwrap_or_default(), self.prices.unwrap_or_default());
        let (threshold, tree) =
            (self.threshold.unwrap_or(0), read_tree(&self.states.unwrap_or_default())?);
        let steps = read_steps(self.steps.unwrap_or_default())?;
        let time = |prices| TimePrices::new(scale, dates, prices);
        let runs = |prices| {
            let (unit, setups) = (self.unit.unwrap_or(1), self.setups == Some(true));
            RunPrices::new(JobPrices::new(scale, prices)?, unit, setups)
        };
        let pool = |pool: Pool| {
            Ok((indices(&pool.machines), TimePrices::new(scale, pool.dates, pool.prices)?))
        };
        let cut = |cut: Cut| PricedCut::new(cut.0.wrapping_sub(1), (cut.1, cut.2), cut.3);
        let proof = || -> Result<_, Error> {
            Ok(match kind {
                Kind::Time => Proof::Time(time(prices)?),
                Kind::Jobs => Proof::Jobs(JobPrices::new(scale, prices)?),
                Kind::Runs => Proof::Runs(runs(prices)?),
                Kind::Infeasible => Proof::Infeasible(runs(prices)?),
                Kind::Pools => {
                    let pools = self.pools.into_iter().flatten().map(pool);
                    Proof::Pools(PoolPrices::new(pools.collect::<Result<_, Error>>()?)?)
                }
                Kind::Blocking => {
                    let cuts = self.cuts.into_iter().flatten().map(cut).collect();
                    Proof::Blocking(Arc::new(CutPrices::new(time(prices)?, cuts)?))
                }
                Kind::Lists => {
                    let grid = self.grid.unwrap_or_default();
                    Proof::Lists(Arc::new(KeptLists::new(threshold, time(prices)?, grid, tree)?))
                }
                Kind::Sequences => {
                    let machines = indices(&self.machines.unwrap_or_default());
                    let labels = self.labels.into_iter().flatten().map(read_label).collect();
                    let all = ExpandedLabels::new(threshold, runs(prices)?, machines, labels);
                    Proof::Sequences(Arc::new(all))
                }
                Kind::Tree => {
                    let (unit, horizon) = (self.unit.unwrap_or(1), self.horizon.unwrap_or(0));
                    Proof::Tree(Arc::new(TreeProof::new(unit, horizon, scale, steps)))
                }
            })
        };
        proof().map_err(|error| InvalidPrices(error.to_string()))
    }
}

fn read_label((place, placed, last, free, cost, reach, saving): Label) -> SequenceLabel {
    let mut label = SequenceLabel::default();
    (label.place, label.placed, label.last) = (place.wrapping_sub(1), placed, last.checked_sub(1));
    (label.free, label.cost, label.reach, label.saving) = (free, cost, reach, saving);
    label
}

/// Each job is two hexadecimal digits, and a full stop closes a state's children.
fn write_tree(tree: &[u8]) -> String {
    let mut text = String::with_capacity(tree.len() * 3 / 2);
    let digit = |value: u8| char::from(b"0123456789abcdef"[usize::from(value)]);
    for &job in tree {
        match job {
            KeptLists::END => text.push('.'),
            _ => text.extend([digit((job + 1) / 16), digit((job + 1) % 16)]),
        }
    }
    text
}

fn read_tree(text: &str) -> Result<Vec<u8>, CertificateError> {
    let (mut tree, mut letters) = (Vec::new(), text.chars());
    while let Some(first) = letters.next() {
        let mut job = || {
            let number = 16 * first.to_digit(16)? + letters.next()?.to_digit(16)?;
            (number as u8).checked_sub(1)
        };
        let entry = if first == '.' { Some(KeptLists::END) } else { job() };
        tree.push(entry.ok_or_else(|| {
            Unreadable("`states` may hold only full stops and jobs from 01 to ff".to_owned())
        })?);
    }
    Ok(tree)
}
