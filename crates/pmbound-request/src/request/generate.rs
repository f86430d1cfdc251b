//! The request for a random instance.

use std::{fmt, str::FromStr};

use anyhow::{Result, ensure};
use pmbound::{Error, Instance, Scheme};

/// A way to draw jobs, as users choose it.
#[derive(Clone, Copy, Debug)]
pub struct SchemeName {
    /// The name that users give.
    pub name: &'static str,
    /// What the jobs are like, in a line.
    pub summary: &'static str,
    /// The scheme with its parameters at their defaults.
    scheme: Scheme,
}

impl SchemeName {
    /// Every scheme.
    pub const ALL: &'static [Self] = &[
        Self {
            name: "hariri-potts",
            summary: "For the completion objectives; every due date is 0",
            scheme: Scheme::HaririPotts { spread: 1.0 },
        },
        Self {
            name: "chu",
            summary: "For the tardiness objectives",
            scheme: Scheme::Chu { alpha: 0.5, beta: 0.25 },
        },
        Self {
            name: "shop",
            summary: "Orders of up to 8 hours, in seconds, that arrive faster than they are done",
            scheme: Scheme::Shop,
        },
        Self {
            name: "backlog",
            summary: "Orders that all wait now, in milliseconds",
            scheme: Scheme::Backlog,
        },
        Self {
            name: "cluster",
            summary: "Run times from a second to two days, most of them short",
            scheme: Scheme::Cluster,
        },
        Self {
            name: "products",
            summary: "Copies of six products in daily batches, in minutes",
            scheme: Scheme::Products,
        },
        Self {
            name: "plant",
            summary: "Unlike machines with set-ups, nights and maintenance, in minutes",
            scheme: Scheme::Plant,
        },
        Self {
            name: "presses",
            summary: "Orders on unlike presses in two shifts, with changes of mould and colour, in minutes",
            scheme: Scheme::Presses,
        },
        Self {
            name: "moulding",
            summary: "As presses, but each mould exists once, and some orders follow others",
            scheme: Scheme::Moulding,
        },
    ];
}

impl FromStr for SchemeName {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().copied().find(|known| known.name == name);
        found.ok_or_else(|| Error::unknown_name("scheme", name, Self::ALL.iter().map(|s| s.name)))
    }
}

/// The refusal of a parameter that the chosen scheme does not have.
#[derive(Clone, Copy, Debug)]
pub struct StrayParameter {
    /// The parameter's name.
    pub parameter: &'static str,
    /// The name of the scheme that has it.
    pub scheme: &'static str,
}

impl fmt::Display for StrayParameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--{} applies only to --scheme {}", self.parameter, self.scheme)
    }
}

impl std::error::Error for StrayParameter {}

/// Asks for a random instance. A parameter that is `None` has its scheme's default.
#[derive(Clone, Copy, Debug)]
pub struct GenerateRequest {
    /// How to draw the jobs.
    pub scheme: SchemeName,
    /// The number of jobs.
    pub jobs: usize,
    /// The number of machines.
    pub machines: usize,
    /// For `hariri-potts`, the span of the release dates over a machine's load.
    pub spread: Option<f64>,
    /// For `chu`, how far the release dates spread.
    pub alpha: Option<f64>,
    /// For `chu`, how much slack the due dates leave.
    pub beta: Option<f64>,
    /// The seed, which gives the same instance on every platform.
    pub seed: u64,
}

impl GenerateRequest {
    /// Draws the instance.
    ///
    /// # Errors
    /// If a parameter is another scheme's, or is out of range.
    pub fn run(&self) -> Result<Instance> {
        for (parameter, value, owner) in [
            ("spread", self.spread, "hariri-potts"),
            ("alpha", self.alpha, "chu"),
            ("beta", self.beta, "chu"),
        ] {
            ensure!(
                value.is_none() || self.scheme.name == owner,
                StrayParameter { parameter, scheme: owner }
            );
        }
        let scheme = match self.scheme.scheme {
            Scheme::HaririPotts { spread } => {
                Scheme::HaririPotts { spread: self.spread.unwrap_or(spread) }
            }
            Scheme::Chu { alpha, beta } => {
                Scheme::Chu { alpha: self.alpha.unwrap_or(alpha), beta: self.beta.unwrap_or(beta) }
            }
            without_parameters => without_parameters,
        };
        Ok(scheme.generate(self.jobs, self.machines, self.seed)?)
    }
}
