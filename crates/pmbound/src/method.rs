//! The methods by name.

use std::{fmt, str::FromStr};

use pmbound_model::{Error, Objective};

/// Declares the enum, its names and the list of all its values in one place.
macro_rules! methods {
    ($($variant:ident $name:literal $summary:literal,)*) => {
        /// A way to compute a lower bound. Sections (§) are the paper's.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Method {
            $(#[doc = concat!("`", $name, "`: ", $summary, ".")] $variant,)*
        }

        impl Method {
            /// Every method, built in or not: the paper's in its order, then the others.
            pub const ALL: &'static [Self] = &[$(Self::$variant,)*];

            /// The name on the command line and in JSON.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// What it does, in a line.
            pub const fn summary(self) -> &'static str {
                match self { $(Self::$variant => $summary,)* }
            }
        }
    };
}

methods! {
    NoRelease "no-release" "all jobs released at the first release date (§2.1)",
    NoReleaseSubsets "no-release-subsets" "likewise, in subsets by release date (§2.2)",
    Flow "flow" "unit pieces of jobs in a minimum-cost flow (§3)",
    FlowRefined "flow-refined" "the flow with n more intervals (§3.1)",
    FlowCapped "flow-capped" "the flow with intervals no longer than a cap (§3.1)",
    RPlusP "r-plus-p" "completion times from r + p (§4.2)",
    Spt "spt" "completion times from the shortest jobs' work (§4.2)",
    Split "split" "completion times from job splitting (§4.3)",
    HornMip "horn-mip" "completion times from Horn's theorem, by integer programs (§4.4)",
    HornLp "horn-lp" "their linear relaxations (§4.4.1)",
    Resort "resort" "Horn's theorem with sorted costs (§4.4.2)",
    Combo "combo" "the better of split and resort at each position (§4.5)",
    TLp "t-lp" "the time-indexed linear program (§5.1)",
    TLagMach "t-lag-mach" "prices of machine time (§5.2)",
    TLagOcc "t-lag-occ" "prices of jobs (§5.3)",
    TLagLtdOcc "t-lag-ltd-occ" "prices of jobs, where no job follows itself (§5.3.1)",
    TMip "t-mip" "the optimum, from the time-indexed integer program (§5)",
    FlowSharp "flow-sharp" "the flow with sharper costs for tardiness",
    TLagSteps "t-lag-steps" "prices of machine time on steps, for any size",
    Auto "auto" "the strongest bound that fits the time limit",
    HornLpRaised "horn-lp-raised" "horn-lp, with no completion time before that of r-plus-p",
}

impl Method {
    /// What `--method all` runs: the paper's bounds that apply and are built in.
    pub fn paper_bounds(objective: Objective) -> Vec<Self> {
        let bounds = Self::ALL.iter().copied().take_while(|&method| method != Self::TMip);
        bounds.filter(|method| method.applies_to(objective) && method.is_built_in()).collect()
    }

    /// Whether the method is defined for the objective. Only `auto` bounds one that is no sum.
    pub const fn applies_to(self, objective: Objective) -> bool {
        if !objective.is_sum() {
            return matches!(self, Self::Auto);
        }
        !(matches!(self, Self::NoRelease | Self::NoReleaseSubsets) && objective.uses_weights())
    }

    /// Whether the method needs CBC, and so the feature `mip`.
    pub const fn needs_mip(self) -> bool {
        matches!(self, Self::HornMip | Self::HornLp | Self::HornLpRaised | Self::TLp | Self::TMip)
    }

    /// Whether this build can run the method.
    pub const fn is_built_in(self) -> bool {
        cfg!(feature = "mip") || !self.needs_mip()
    }

    /// Whether the method's outcome has a proof, which a certificate can hold.
    pub const fn has_proof(self) -> bool {
        matches!(
            self,
            Self::Flow
                | Self::FlowRefined
                | Self::FlowCapped
                | Self::FlowSharp
                | Self::TLagMach
                | Self::TLagOcc
                | Self::TLagLtdOcc
                | Self::TLagSteps
                | Self::Auto
        )
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|method| method.name() == name).ok_or_else(|| {
            Error::unknown_name("method", name, Self::ALL.iter().map(|known| known.name()))
        })
    }
}
