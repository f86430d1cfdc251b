//! The keys of a certificate's file, and which of them each kind of proof has.
//!
//! A kind takes a row in [`Kind::keys`] and [`Kind::version`], an arm in [`Keys::of`] and one in
//! [`Keys::into_proof`]. A key takes a line in the list below. Jobs and machines count from 1 here.

use std::sync::Arc;

use pmbound_model::{
    CutPrices, Error, ExpandedLabels, JobPrices, KeptLists, PartProofs, PoolPrices, PricedCut,
    Proof, RunPrices, SequenceLabel, SidePrices, StartUpCut, TextbookRule, TimePrices, TreeProof,
};
use serde::{Deserialize, Deserializer, Serialize};

use crate::{
    CertificateError::{self, InvalidPrices, InvalidProof, Unreadable},
    numbering::{indices, numbers},
    tree::text::{Step, read_steps, write_steps},
};

/// Declares [`Keys`]: those that say what is proved, then the kind, and then those of the kinds.
macro_rules! declare_keys {
    ({ $($claim:ident: $claim_type:ty,)* } { $($key:ident: $type:ty,)* }) => {
        /// The object of a whole certificate, of one of its parts, or of the proof within a limit.
        #[derive(Default, Deserialize, Serialize)]
        #[serde(deny_unknown_fields, expecting = "a JSON object")]
        pub(crate) struct Keys<P> {
            $(#[serde(skip_serializing_if = "Option::is_none")] $claim: Option<$claim_type>,)*
            kind: Kind,
            $(#[serde(skip_serializing_if = "Option::is_none")] $key: Option<$type>,)*
            /// Only the kinds `runs` and `infeasible` may have this key, and neither needs it.
            #[serde(skip_serializing_if = "Option::is_none")]
            side: Option<Side>,
        }

        impl<P> Keys<P> {
            /// Refuses a key that is missing, or that neither `claim` nor the kind has.
            fn require_keys(&self, owner: &str, claim: &[&str]) -> Result<(), CertificateError> {
                let given = [$((stringify!($claim), self.$claim.is_some())),*];
                require_exactly(|| owner.to_owned(), &given, claim)?;
                let given = [$((stringify!($key), self.$key.is_some())),*];
                let kind = || format!("the kind `{:?}`", self.kind).to_lowercase();
                let is_stray = self.side.is_some() && !matches!(self.kind, Kind::Runs | Kind::Infeasible);
                require_exactly(kind, &[("side", is_stray)], &[])?;
                require_exactly(kind, &given, self.kind.keys())
            }
        }
    };
}

declare_keys! {
    {
        version: u64,
        objective: String,
        fingerprint: String,
        lower_bound: i64,
        jobs: Vec<usize>,
    } {
        scale: i128,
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
        rule: String,
        parts: Vec<P>,
        limit: i64,
        within: Box<P>,
    }
}

pub(crate) type File = Keys<Keys<NoPart>>;

/// Stands where a part would have parts of its own, and refuses to be read.
#[derive(Default, Serialize)]
pub(crate) struct NoPart;

impl<'de> Deserialize<'de> for NoPart {
    fn deserialize<D: Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
        Err(serde::de::Error::custom("a part cannot have parts of its own, or a limit"))
    }
}

fn require_exactly(
    owner: impl Fn() -> String,
    given: &[(&str, bool)],
    needed: &[&str],
) -> Result<(), CertificateError> {
    match given.iter().find(|(key, is_there)| needed.contains(key) != *is_there) {
        Some((key, true)) => Err(Unreadable(format!("{} has no key `{key}`", owner()))),
        Some((key, false)) => Err(Unreadable(format!("{} needs the key `{key}`", owner()))),
        None => Ok(()),
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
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
    Textbook,
    Parts,
    Alone,
    Packing,
    Limit,
}

impl Kind {
    /// The keys that it needs. It may have no others.
    fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Time => &["scale", "dates", "prices"],
            Self::Jobs => &["scale", "prices"],
            Self::Runs | Self::Infeasible => &["scale", "unit", "setups", "prices"],
            Self::Pools => &["scale", "pools"],
            Self::Blocking => &["scale", "dates", "prices", "cuts"],
            Self::Lists => &["scale", "dates", "prices", "threshold", "grid", "states"],
            Self::Sequences => {
                &["scale", "unit", "setups", "prices", "threshold", "machines", "labels"]
            }
            Self::Tree => &["scale", "unit", "horizon", "steps"],
            Self::Textbook => &["rule"],
            Self::Parts => &["parts"],
            Self::Alone => &[],
            Self::Packing => &["scale", "unit", "prices"],
            Self::Limit => &["limit", "within"],
        }
    }

    /// The first version of the format that has it.
    fn version(self) -> u64 {
        match self {
            Self::Time | Self::Jobs => 1,
            Self::Runs | Self::Infeasible | Self::Pools => 2,
            Self::Blocking | Self::Lists | Self::Sequences | Self::Tree => 2,
            Self::Textbook | Self::Parts | Self::Alone | Self::Packing | Self::Limit => 3,
        }
    }

    fn of(proof: &Proof) -> Self {
        match proof {
            Proof::Time(_) => Self::Time,
            Proof::Jobs(_) => Self::Jobs,
            Proof::Runs(_) => Self::Runs,
            Proof::Infeasible(_) => Self::Infeasible,
            Proof::Pools(_) => Self::Pools,
            Proof::Blocking(_) => Self::Blocking,
            Proof::Lists(_) => Self::Lists,
            Proof::Sequences(_) => Self::Sequences,
            Proof::Tree(_) => Self::Tree,
            Proof::Textbook(_) => Self::Textbook,
            Proof::Parts(_) => Self::Parts,
            Proof::Alone => Self::Alone,
            Proof::Packing(..) => Self::Packing,
            Proof::Limit(..) => Self::Limit,
            _ => unreachable!("no certificate is made from an unknown kind of proof"),
        }
    }
}

/// Returns the first version of the format that has the kind of a proof which the checker accepted.
pub(crate) fn version_of(proof: &Proof) -> u64 {
    match proof {
        Proof::Runs(runs) | Proof::Infeasible(runs) if runs.side_prices().is_some() => SIDE_VERSION,
        _ => Kind::of(proof).version(),
    }
}

/// The first version that has the key `side`.
const SIDE_VERSION: u64 = 3;

const RULES: [(TextbookRule, &str); 3] = [
    (TextbookRule::Smith, "smith"),
    (TextbookRule::ShortestFirst, "shortest-first"),
    (TextbookRule::MooreHodgson, "moore-hodgson"),
];

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Pool {
    machines: Vec<usize>,
    dates: Vec<i64>,
    prices: Vec<i128>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Side {
    /// Each resource with its dates and prices.
    resources: Vec<(usize, Vec<i64>, Vec<i128>)>,
    groups: Vec<Vec<usize>>,
    /// The job, the group, the machine, the window's two cells, and the price.
    startups: Vec<(usize, usize, usize, i64, i64, i128)>,
}

impl Side {
    fn of(side: &SidePrices) -> Self {
        let number = |index: usize| index.wrapping_add(1);
        let resource = |(index, time): &(usize, TimePrices)| {
            (number(*index), time.dates().to_vec(), time.prices().to_vec())
        };
        let cut = |cut: &StartUpCut| {
            (
                number(cut.job),
                number(cut.group),
                number(cut.machine),
                cut.cells.0,
                cut.cells.1,
                cut.price,
            )
        };
        Self {
            resources: side.resources.iter().map(resource).collect(),
            groups: side.groups.iter().map(|jobs| numbers(jobs)).collect(),
            startups: side.cuts.iter().map(cut).collect(),
        }
    }

    fn into_prices(self, scale: i128) -> Result<SidePrices, Error> {
        let (index, mut side) = (|number: usize| number.wrapping_sub(1), SidePrices::default());
        for (resource, dates, prices) in self.resources {
            side.resources.push((index(resource), TimePrices::new(scale, dates, prices)?));
        }
        side.groups = self.groups.iter().map(|jobs| indices(jobs)).collect();
        for (job, group, machine, first, end, price) in self.startups {
            side.cuts.push(StartUpCut::new(
                index(job),
                index(group),
                index(machine),
                (first, end),
                price,
            ));
        }
        Ok(side)
    }
}

/// The job, the window's two dates, and the price.
type Cut = (usize, i64, i64, i128);
/// The fields of a [`SequenceLabel`] in order, with 0 for no last job.
type Label = (u32, u64, u8, i64, i64, i64, i64);

/// What a file says before its proof.
pub(crate) struct Claim {
    pub version: u64,
    pub objective: String,
    pub fingerprint: String,
    pub lower_bound: i64,
}

impl File {
    pub fn new(claim: Claim, proof: &Proof) -> Self {
        let part = |(jobs, proof): &(Vec<usize>, Proof)| Keys {
            jobs: Some(numbers(jobs)),
            ..Keys::of(proof)
        };
        Self {
            version: Some(claim.version),
            objective: Some(claim.objective),
            fingerprint: Some(claim.fingerprint),
            lower_bound: Some(claim.lower_bound),
            parts: match proof {
                Proof::Parts(all) => Some(all.parts().iter().map(part).collect()),
                _ => None,
            },
            within: match proof {
                Proof::Limit(_, inner) => Some(Box::new(Keys::of(inner))),
                _ => None,
            },
            ..Self::of(proof)
        }
    }

    pub fn into_claim_and_proof(mut self) -> Result<(Claim, Proof), CertificateError> {
        if let Some(version) = self.version.filter(|&version| version < self.kind.version()) {
            return Err(Unreadable(format!("version {version} has no such kind")));
        }
        self.require_keys(
            "a certificate",
            &["version", "objective", "fingerprint", "lower_bound"],
        )?;
        let claim = Claim {
            version: self.version.unwrap_or_default(),
            objective: self.objective.take().unwrap_or_default(),
            fingerprint: self.fingerprint.take().unwrap_or_default(),
            lower_bound: self.lower_bound.unwrap_or_default(),
        };
        let tree_prices = &mut 0;
        if let Some((limit, within)) = self.limit.zip(self.within.take()) {
            within.require_keys("the proof within a limit", &[])?;
            return Ok((claim, Proof::Limit(limit, Arc::new(within.into_proof(tree_prices)?))));
        }
        let Some(parts) = self.parts.take() else {
            return Ok((claim, self.into_proof(tree_prices)?));
        };
        let mut read = |mut part: Keys<NoPart>| {
            part.require_keys("a part", &["jobs"])?;
            Ok((indices(&part.jobs.take().unwrap_or_default()), part.into_proof(tree_prices)?))
        };
        let numbered = |(index, part)| read(part).map_err(|e: CertificateError| e.in_part(index));
        let parts = parts.into_iter().enumerate().map(numbered).collect::<Result<_, _>>()?;
        let parts = PartProofs::new(parts).map_err(|error| InvalidProof(error.to_string()))?;
        Ok((claim, Proof::Parts(Arc::new(parts))))
    }
}

impl<P: Default> Keys<P> {
    /// Fills in the kind and its keys, but for the proofs that it holds.
    fn of(proof: &Proof) -> Self {
        let bare = || Self { kind: Kind::of(proof), ..Self::default() };
        let scaled = |scale| Self { scale: Some(scale), ..bare() };
        let of_prices =
            |scale, prices: &[i128]| Self { prices: Some(prices.to_vec()), ..scaled(scale) };
        let of_time = |time: &TimePrices| Self {
            dates: Some(time.dates().to_vec()),
            ..of_prices(time.scale(), time.prices())
        };
        let of_runs = |runs: &RunPrices| Self {
            unit: Some(runs.unit()),
            setups: Some(runs.setups()),
            side: runs.side_prices().map(Side::of),
            ..of_prices(runs.prices().scale(), runs.prices().prices())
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
            Proof::Time(time) => of_time(time),
            Proof::Jobs(jobs) => of_prices(jobs.scale(), jobs.prices()),
            Proof::Runs(runs) | Proof::Infeasible(runs) => of_runs(runs),
            Proof::Pools(all) => {
                Self { pools: Some(all.pools().iter().map(pool).collect()), ..scaled(all.scale()) }
            }
            Proof::Blocking(all) => {
                Self { cuts: Some(all.cuts().iter().map(cut).collect()), ..of_time(all.time()) }
            }
            Proof::Lists(lists) => Self {
                threshold: Some(lists.threshold()),
                grid: Some(lists.grid().to_vec()),
                states: Some(write_tree(lists.tree())),
                ..of_time(lists.prices())
            },
            Proof::Sequences(all) => Self {
                threshold: Some(all.threshold()),
                machines: Some(numbers(all.machines())),
                labels: Some(all.labels().iter().map(label).collect()),
                ..of_runs(all.prices())
            },
            Proof::Tree(tree) => Self {
                unit: Some(tree.unit),
                horizon: Some(tree.horizon),
                steps: Some(write_steps(&tree.steps)),
                ..scaled(tree.scale)
            },
            Proof::Textbook(rule) => {
                let name = RULES.iter().find(|known| known.0 == *rule);
                Self { rule: name.map(|known| known.1.to_owned()), ..bare() }
            }
            Proof::Packing(jobs, unit) => {
                Self { unit: Some(*unit), ..of_prices(jobs.scale(), jobs.prices()) }
            }
            Proof::Limit(limit, _) => Self { limit: Some(*limit), ..bare() },
            _ => bare(),
        }
    }

    /// Reads any kind but `parts` and `limit`. `tree_prices` counts the prices in all trees of the file.
    fn into_proof(self, tree_prices: &mut usize) -> Result<Proof, CertificateError> {
        let (kind, scale) = (self.kind, self.scale.unwrap_or(1));
        if let Some(name) = &self.rule {
            let known = RULES.iter().find(|known| known.1 == name);
            let unknown = || Error::unknown_name("rule", name, RULES.iter().map(|known| known.1));
            return Ok(Proof::Textbook(known.ok_or_else(|| Unreadable(unknown().to_string()))?.0));
        }
        // Only the keys that the kind does not read can be missing.
        let (dates, prices) = (self.dates.unwrap_or_default(), self.prices.unwrap_or_default());
        let (threshold, tree) =
            (self.threshold.unwrap_or(0), read_tree(&self.states.unwrap_or_default())?);
        let steps = read_steps(self.steps.unwrap_or_default(), tree_prices)?;
        let time = |prices| TimePrices::new(scale, dates, prices);
        let runs = |prices| {
            let (unit, setups) = (self.unit.unwrap_or(1), self.setups == Some(true));
            let side = self.side.map(|side| side.into_prices(scale)).transpose()?;
            RunPrices::new(JobPrices::new(scale, prices)?, unit, setups)
                .map(|runs| runs.with_side_prices(side.unwrap_or_default()))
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
                Kind::Alone => Proof::Alone,
                Kind::Packing => {
                    Proof::Packing(JobPrices::new(scale, prices)?, self.unit.unwrap_or(0))
                }
                Kind::Textbook | Kind::Parts | Kind::Limit => {
                    return Err(Error::InvalidSetting(
                        "a part cannot have parts of its own, or a limit".to_owned(),
                    ));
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
            _ => text.extend([job.saturating_add(1) / 16, job.saturating_add(1) % 16].map(digit)),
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
