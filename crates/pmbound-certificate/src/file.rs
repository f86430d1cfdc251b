//! The keys of a certificate's file, and which of them each kind of proof has.

use pmbound_model::{Error, JobPrices, PoolPrices, Proof, RunPrices, TimePrices};
use serde::{Deserialize, Serialize};

use crate::CertificateError::{self, InvalidPrices, Unreadable};

#[derive(Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "a JSON object")]
pub(crate) struct File {
    version: u64,
    pub objective: String,
    pub fingerprint: String,
    pub lower_bound: i64,
    kind: Kind,
    scale: i128,
    #[serde(skip_serializing_if = "Option::is_none")]
    dates: Option<Vec<i64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    setups: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    prices: Option<Vec<i128>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pools: Option<Vec<Pool>>,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    #[default]
    Time,
    Jobs,
    Runs,
    Infeasible,
    Pools,
}

/// Machines count from 1.
#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Pool {
    machines: Vec<usize>,
    dates: Vec<i64>,
    prices: Vec<i128>,
}

impl File {
    pub fn new(
        version: u64,
        objective: &str,
        fingerprint: &str,
        lower_bound: i64,
        proof: &Proof,
    ) -> Self {
        let (objective, fingerprint) = (objective.to_owned(), fingerprint.to_owned());
        let file = Self { version, objective, fingerprint, lower_bound, ..Self::default() };
        let priced = |kind, scale, prices: &[i128], file| Self {
            kind,
            scale,
            prices: Some(prices.to_vec()),
            ..file
        };
        let of_runs = |kind, runs: &RunPrices, file| Self {
            unit: Some(runs.unit()),
            setups: Some(runs.setups()),
            ..priced(kind, runs.prices().scale(), runs.prices().prices(), file)
        };
        let pool = |(machines, time): &(Vec<usize>, TimePrices)| Pool {
            machines: machines.iter().map(|machine| machine + 1).collect(),
            dates: time.dates().to_vec(),
            prices: time.prices().to_vec(),
        };
        match proof {
            Proof::Time(time) => Self {
                dates: Some(time.dates().to_vec()),
                ..priced(Kind::Time, time.scale(), time.prices(), file)
            },
            Proof::Jobs(jobs) => priced(Kind::Jobs, jobs.scale(), jobs.prices(), file),
            Proof::Runs(runs) => of_runs(Kind::Runs, runs, file),
            Proof::Infeasible(runs) => of_runs(Kind::Infeasible, runs, file),
            Proof::Pools(all) => Self {
                kind: Kind::Pools,
                scale: all.scale(),
                pools: Some(all.pools().iter().map(pool).collect()),
                ..file
            },
            _ => unreachable!("no certificate is made from an unknown kind of proof"),
        }
    }

    /// Whether its kind is for the rules of a shop.
    pub fn is_wide(&self) -> bool {
        !matches!(self.kind, Kind::Time | Kind::Jobs)
    }

    pub fn into_proof(self) -> Result<Proof, CertificateError> {
        let Self { kind, scale, dates, unit, setups, prices, pools, .. } = self;
        let has_grid = matches!(kind, Kind::Runs | Kind::Infeasible);
        let rules = [
            (dates.is_some() == (kind == Kind::Time), "time prices, and only they, need `dates`"),
            (
                unit.is_some() == has_grid && setups.is_some() == has_grid,
                "`runs` and `infeasible`, and only they, need `unit` and `setups`",
            ),
            (pools.is_some() == (kind == Kind::Pools), "`pools`, and no other kind, needs `pools`"),
            (prices.is_some() || kind == Kind::Pools, "missing field `prices`"),
            (prices.is_none() || kind != Kind::Pools, "the `prices` of pools stand in each pool"),
        ];
        if let Some((_, message)) = rules.iter().find(|rule| !rule.0) {
            return Err(Unreadable((*message).to_owned()));
        }
        let prices = prices.unwrap_or_default();
        let runs = |prices| {
            RunPrices::new(JobPrices::new(scale, prices)?, unit.unwrap_or(1), setups == Some(true))
        };
        let pool = |pool: Pool| {
            let machines = pool.machines.iter().map(|number| number.wrapping_sub(1)).collect();
            Ok((machines, TimePrices::new(scale, pool.dates, pool.prices)?))
        };
        let proof: Result<_, Error> = match kind {
            Kind::Time => {
                TimePrices::new(scale, dates.unwrap_or_default(), prices).map(Proof::Time)
            }
            Kind::Jobs => JobPrices::new(scale, prices).map(Proof::Jobs),
            Kind::Runs => runs(prices).map(Proof::Runs),
            Kind::Infeasible => runs(prices).map(Proof::Infeasible),
            Kind::Pools => pools
                .into_iter()
                .flatten()
                .map(pool)
                .collect::<Result<_, _>>()
                .and_then(PoolPrices::new)
                .map(Proof::Pools),
        };
        proof.map_err(|error| InvalidPrices(error.to_string()))
    }
}
