//! A claim with its proof, tied to one instance, and its JSON form.

use pmbound_model::{Instance, Objective, Proof};
use serde::Deserialize;

use crate::{
    CertificateError::{self, ClaimTooHigh, OtherInstance, TooLarge, UnknownVersion, Unreadable},
    file::File,
    fingerprint::{fingerprint, has_rules},
    proven_bound,
};

/// The version of the format for the paper's model.
pub const VERSION: u64 = 1;
/// The version for the rules of a shop, cuts and searches, which a checker of version 1 refuses.
pub const LATEST_VERSION: u64 = 2;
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
        let is_wide = has_rules(instance) || !matches!(proof, Proof::Time(_) | Proof::Jobs(_));
        Ok(Self {
            version: if is_wide { LATEST_VERSION } else { VERSION },
            objective,
            fingerprint: fingerprint(instance),
            lower_bound,
            proof: proof.clone(),
        })
    }

    /// The bound that the proof gives under [`objective`](Self::objective): at least the claim.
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

    /// The proof.
    pub fn proof(&self) -> &Proof {
        &self.proof
    }

    /// One line of JSON, without a line end.
    pub fn to_json(&self) -> String {
        let file = File::new(
            self.version,
            self.objective.name(),
            &self.fingerprint,
            self.lower_bound,
            &self.proof,
        );
        serde_json::to_string(&file).expect("strings and integers can be written")
    }

    /// Reads UTF-8 JSON, with or without a byte-order mark. The claim is not checked yet.
    ///
    /// # Errors
    /// If the text is no certificate of a known version, is longer than [`MAX_FILE_BYTES`], or has
    /// prices that break the rules of their kind.
    pub fn from_json(bytes: &[u8]) -> Result<Self, CertificateError> {
        if bytes.len() > MAX_FILE_BYTES {
            return Err(TooLarge(format!("the file has more than {MAX_FILE_BYTES} bytes")));
        }
        if bytes.starts_with(b"\xFF\xFE") || bytes.starts_with(b"\xFE\xFF") {
            return Err(Unreadable("it is in UTF-16; save it as UTF-8".to_owned()));
        }
        let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
        // Another version may have other keys, so the version is read on its own first.
        let Header { version } = parse(bytes)?;
        if !(VERSION..=LATEST_VERSION).contains(&version) {
            return Err(UnknownVersion(version));
        }
        let file: File = parse(bytes)?;
        if version == VERSION && file.is_wide() {
            return Err(Unreadable(format!("version {VERSION} has no such kind")));
        }
        let objective = file.objective.parse().map_err(|error| Unreadable(format!("{error}")))?;
        let (fingerprint, lower_bound) = (file.fingerprint.clone(), file.lower_bound);
        Ok(Self { version, objective, fingerprint, lower_bound, proof: file.into_proof()? })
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
