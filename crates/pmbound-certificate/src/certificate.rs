//! A claim with its proof, tied to one instance, and its JSON form.

use pmbound_model::{Instance, JobPrices, Objective, Proof, RunPrices, TimePrices};
use serde::{Deserialize, Serialize};

use crate::{
    CertificateError::{
        self, ClaimTooHigh, InvalidPrices, OtherInstance, UnknownVersion, Unreadable,
    },
    fingerprint::{fingerprint, has_rules},
    proven_bound,
};

/// The version of the format for the paper's model.
pub const VERSION: u64 = 1;
/// The version for the rules of a shop, which a checker of version 1 refuses.
pub const LATEST_VERSION: u64 = 2;

/// The claim that no schedule of one instance costs less than a bound, with prices to prove it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    version: u64,
    objective: Objective,
    fingerprint: String,
    lower_bound: i64,
    proof: Proof,
}

impl Certificate {
    /// A certificate for `claimed`, which is checked at once.
    ///
    /// # Errors
    /// As for [`check`](Self::check).
    pub fn new(
        instance: &Instance,
        objective: Objective,
        claimed: i64,
        proof: &Proof,
    ) -> Result<Self, CertificateError> {
        let strongest = Self::strongest(instance, objective, proof)?;
        let proven = strongest.lower_bound;
        let certificate = Self { lower_bound: claimed, ..strongest };
        certificate.claim_within(proven).map(|_| certificate)
    }

    /// A certificate that claims all that `proof` proves.
    ///
    /// # Errors
    /// As for [`proven_bound`].
    pub fn strongest(
        instance: &Instance,
        objective: Objective,
        proof: &Proof,
    ) -> Result<Self, CertificateError> {
        let lower_bound = proven_bound(instance, objective, proof)?;
        let is_wide = has_rules(instance) || matches!(proof, Proof::Runs(_) | Proof::Infeasible(_));
        Ok(Self {
            version: if is_wide { LATEST_VERSION } else { VERSION },
            objective,
            fingerprint: fingerprint(instance),
            lower_bound,
            proof: proof.clone(),
        })
    }

    /// The bound that the prices prove under [`objective`](Self::objective): at least the claim.
    ///
    /// # Errors
    /// If the certificate is another instance's or claims too much, and as for [`proven_bound`].
    pub fn check(&self, instance: &Instance) -> Result<i64, CertificateError> {
        if self.fingerprint != fingerprint(instance) {
            return Err(OtherInstance);
        }
        self.claim_within(proven_bound(instance, self.objective, &self.proof)?)
    }

    fn claim_within(&self, proven: i64) -> Result<i64, CertificateError> {
        let claimed = self.lower_bound;
        if claimed <= proven { Ok(proven) } else { Err(ClaimTooHigh { claimed, proven }) }
    }

    /// The version of the format.
    pub fn version(&self) -> u64 {
        self.version
    }

    /// The objective that the claim is about.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// The [`fingerprint`] of the instance that the claim is about.
    pub fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    /// The claim. In a certificate that was read, it means nothing before [`check`](Self::check).
    pub fn lower_bound(&self) -> i64 {
        self.lower_bound
    }

    /// The prices.
    pub fn proof(&self) -> &Proof {
        &self.proof
    }

    /// One line of JSON, without a line end.
    pub fn to_json(&self) -> String {
        let (kind, time, runs, jobs) = match &self.proof {
            Proof::Time(time) => (Kind::Time, Some(time), None, None),
            Proof::Jobs(jobs) => (Kind::Jobs, None, None, Some(jobs)),
            Proof::Runs(runs) => (Kind::Runs, None, Some(runs), Some(runs.prices())),
            Proof::Infeasible(runs) => (Kind::Infeasible, None, Some(runs), Some(runs.prices())),
            _ => unreachable!("no certificate is made from an unknown kind of proof"),
        };
        let (scale, prices) = (time.map(|time| (time.scale(), time.prices())))
            .or(jobs.map(|jobs| (jobs.scale(), jobs.prices())))
            .expect("each kind has prices");
        let file = File {
            version: self.version,
            objective: self.objective.name().to_owned(),
            fingerprint: self.fingerprint.clone(),
            lower_bound: self.lower_bound,
            kind,
            scale,
            dates: time.map(|time| time.dates().to_vec()),
            unit: runs.map(RunPrices::unit),
            setups: runs.map(RunPrices::setups),
            prices: prices.to_vec(),
        };
        serde_json::to_string(&file).expect("strings and integers can be written")
    }

    /// Reads UTF-8 JSON, with or without a byte-order mark. The claim is not checked yet.
    ///
    /// # Errors
    /// If the text is no certificate of a known version, or its prices break the rules of their kind.
    pub fn from_json(bytes: &[u8]) -> Result<Self, CertificateError> {
        if bytes.starts_with(b"\xFF\xFE") || bytes.starts_with(b"\xFE\xFF") {
            return Err(Unreadable("it is in UTF-16; save it as UTF-8".to_owned()));
        }
        let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
        // Another version may have other keys, so the version is read on its own first.
        let Header { version } = parse(bytes)?;
        if !(VERSION..=LATEST_VERSION).contains(&version) {
            return Err(UnknownVersion(version));
        }
        let File {
            objective,
            fingerprint,
            lower_bound,
            kind,
            scale,
            dates,
            unit,
            setups,
            prices,
            ..
        } = parse(bytes)?;
        let objective = objective.parse().map_err(|error| Unreadable(format!("{error}")))?;
        let runs =
            |prices, unit, setups| RunPrices::new(JobPrices::new(scale, prices)?, unit, setups);
        let refuse = |message: &str| Err(Unreadable(message.to_owned()));
        let proof = match (kind, dates, unit, setups) {
            (Kind::Runs | Kind::Infeasible, ..) if version == VERSION => {
                return refuse("version 1 has no such kind");
            }
            (Kind::Time, Some(dates), None, None) => {
                TimePrices::new(scale, dates, prices).map(Proof::Time)
            }
            (Kind::Jobs, None, None, None) => JobPrices::new(scale, prices).map(Proof::Jobs),
            (Kind::Runs, None, Some(unit), Some(setups)) => {
                runs(prices, unit, setups).map(Proof::Runs)
            }
            (Kind::Infeasible, None, Some(unit), Some(setups)) => {
                runs(prices, unit, setups).map(Proof::Infeasible)
            }
            (Kind::Time, None, ..) | (Kind::Jobs | Kind::Runs | Kind::Infeasible, Some(_), ..) => {
                return refuse("time prices, and only they, need `dates`");
            }
            _ => return refuse("`runs` and `infeasible`, and only they, need `unit` and `setups`"),
        };
        let proof = proof.map_err(|error| InvalidPrices(error.to_string()))?;
        Ok(Self { version, objective, fingerprint, lower_bound, proof })
    }
}

fn parse<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<T, CertificateError> {
    serde_json::from_slice(bytes).map_err(|error| Unreadable(error.to_string()))
}

#[derive(Deserialize)]
#[serde(expecting = "a JSON object")]
struct Header {
    version: u64,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "a JSON object")]
struct File {
    version: u64,
    objective: String,
    fingerprint: String,
    lower_bound: i64,
    kind: Kind,
    scale: i128,
    #[serde(skip_serializing_if = "Option::is_none")]
    dates: Option<Vec<i64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    setups: Option<bool>,
    prices: Vec<i128>,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Time,
    Jobs,
    Runs,
    Infeasible,
}
