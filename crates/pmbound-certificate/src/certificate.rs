//! A claim with its proof, tied to one instance, and its JSON form.

use pmbound_model::{Instance, Limits, MAX_JOBS, Objective, Proof};
use serde::{Deserialize, de::IgnoredAny};

use crate::{
    CertificateError::{self, ClaimTooHigh, OtherInstance, TooLarge, UnknownVersion, Unreadable},
    LATEST_VERSION,
    check::proven_bound_within,
    coverage,
    file::{Claim, File, version_of},
    fingerprint::fingerprint,
    view::{has_later_rules, has_rules},
    work::require_at_most,
};

/// The version of the format for prices of time or of jobs in the paper's model.
pub const VERSION: u64 = 1;
/// The first version whose fingerprint covers the rules of a shop.
const SHOP_VERSION: u64 = 2;
/// The first version that has the later rules, and the objectives that are no sums.
const LINKED_VERSION: u64 = 3;
/// The longest file that is read.
pub const MAX_FILE_BYTES: usize = 1 << 28;

/// The claim that no schedule of one instance costs less than a bound, with its proof.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    version: u64,
    objective: Objective,
    fingerprint: String,
    lower_bound: i64,
    proof: Proof,
}

impl Certificate {
    /// Returns a certificate for `claimed`, which is checked at once.
    ///
    /// # Errors
    /// Fails wherever [`check`](Self::check) does.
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

    /// Returns a certificate that claims all that `proof` proves.
    ///
    /// # Errors
    /// Fails wherever [`proven_bound`](crate::proven_bound) does.
    pub fn strongest(
        instance: &Instance,
        objective: Objective,
        proof: &Proof,
    ) -> Result<Self, CertificateError> {
        Self::strongest_within(instance, objective, proof, &Limits::none())
    }

    /// Does the same as [`strongest`](Self::strongest), but heeds the time limit and the cancel token
    /// of `limits`.
    ///
    /// # Errors
    /// Fails as `strongest` does, and with [`Stopped`](CertificateError::Stopped) at a limit.
    pub fn strongest_within(
        instance: &Instance,
        objective: Objective,
        proof: &Proof,
        limits: &Limits,
    ) -> Result<Self, CertificateError> {
        coverage::require(coverage::FINGERPRINT, instance, objective)?;
        let lower_bound = proven_bound_within(instance, objective, proof, limits)?;
        Ok(Self {
            version: version_of(proof).max(
                if has_later_rules(instance.rules()) || !objective.is_sum() {
                    LINKED_VERSION
                } else if has_rules(instance) {
                    SHOP_VERSION
                } else {
                    VERSION
                },
            ),
            objective,
            fingerprint: fingerprint(instance),
            lower_bound,
            proof: proof.clone(),
        })
    }

    /// Checks the certificate, and returns the bound that its proof gives under its
    /// [`objective`](Self::objective). That bound is at least the claim.
    ///
    /// # Errors
    /// Fails if the certificate is for another instance or claims too much, and wherever
    /// [`proven_bound`](crate::proven_bound) fails.
    pub fn check(&self, instance: &Instance) -> Result<i64, CertificateError> {
        self.check_within(instance, &Limits::none())
    }

    /// Does the same as [`check`](Self::check), but heeds the time limit and the cancel token of
    /// `limits`. Use it for certificates from strangers, since even an honest record of a long search
    /// takes long to check.
    ///
    /// # Errors
    /// Fails as `check` does, and with [`Stopped`](CertificateError::Stopped) at a limit.
    pub fn check_within(
        &self,
        instance: &Instance,
        limits: &Limits,
    ) -> Result<i64, CertificateError> {
        let budget = limits.start();
        coverage::require(coverage::FINGERPRINT, instance, self.objective)?;
        if self.fingerprint != fingerprint(instance) {
            return Err(OtherInstance);
        }
        let proven =
            proven_bound_within(instance, self.objective, &self.proof, &budget.for_step())?;
        self.claim_within(proven)
    }

    fn claim_within(&self, proven: i64) -> Result<i64, CertificateError> {
        let claimed = self.lower_bound;
        if claimed <= proven { Ok(proven) } else { Err(ClaimTooHigh { claimed, proven }) }
    }

    /// Returns the version of the format.
    pub fn version(&self) -> u64 {
        self.version
    }

    /// Returns the objective that the claim is about.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// Returns the [`fingerprint`] of the instance that the claim is about.
    pub fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    /// Returns the claim. In a certificate that was read, it means nothing before
    /// [`check`](Self::check).
    pub fn lower_bound(&self) -> i64 {
        self.lower_bound
    }

    /// Returns the proof of the claim.
    pub fn proof(&self) -> &Proof {
        &self.proof
    }

    /// Returns the certificate as one line of JSON, without a line end.
    pub fn to_json(&self) -> String {
        let claim = Claim {
            version: self.version,
            objective: self.objective.name().to_owned(),
            fingerprint: self.fingerprint.clone(),
            lower_bound: self.lower_bound,
        };
        let file = File::new(claim, &self.proof);
        serde_json::to_string(&file).expect("strings and integers can be written")
    }

    /// Reads UTF-8 JSON, with or without a byte-order mark. The claim is not checked yet.
    ///
    /// # Errors
    /// Fails if the text is no certificate of a known version, is longer than [`MAX_FILE_BYTES`],
    /// or has prices that break the rules of their kind.
    pub fn from_json(bytes: &[u8]) -> Result<Self, CertificateError> {
        if bytes.len() > MAX_FILE_BYTES {
            return Err(TooLarge(format!("the file has more than {MAX_FILE_BYTES} bytes")));
        }
        if bytes.starts_with(b"\xFF\xFE") || bytes.starts_with(b"\xFE\xFF") {
            return Err(Unreadable("it is in UTF-16; save it as UTF-8".to_owned()));
        }
        let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
        // Another version may have other keys, so the version is read on its own first.
        let Header { version, parts } = parse(bytes)?;
        if !(VERSION..=LATEST_VERSION).contains(&version) {
            return Err(UnknownVersion(version));
        }
        // A part takes far more memory than text, so the parts are counted before they are read.
        require_at_most(parts.len(), MAX_JOBS, "parts")?;
        let (claim, proof) = parse::<File>(bytes)?.into_claim_and_proof()?;
        let Claim { version, objective, fingerprint, lower_bound } = claim;
        let objective = objective.parse().map_err(|error| Unreadable(format!("{error}")))?;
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
    #[serde(default)]
    parts: Vec<IgnoredAny>,
}
