//! Runs a method by name.

use pmbound_completion as completion;
use pmbound_flow as flow;
use pmbound_lagrangian::{self as lagrangian, Ascent, Settings, Solver};
use pmbound_model::{Bound, Error, Instance, Limits, Objective, Proof, Schedule};

use crate::{Method, auto::auto};

/// A bound, and what else every caller may want of its evidence. A family's own crate has the rest.
#[derive(Clone, Debug)]
pub struct Outcome {
    bound: Bound,
    proof: Option<Proof>,
    schedule: Option<Schedule>,
}

impl Outcome {
    /// The lower bound, with its status and the time that it took.
    pub fn bound(&self) -> Bound {
        self.bound
    }

    /// What proves at least the bound, if the method [has a proof](Method::has_proof).
    pub fn proof(&self) -> Option<&Proof> {
        self.proof.as_ref()
    }

    /// The best schedule that `t-mip` found.
    pub fn schedule(&self) -> Option<&Schedule> {
        self.schedule.as_ref()
    }

    fn plain(bound: Bound) -> Self {
        Self { bound, proof: None, schedule: None }
    }

    fn proven(bound: Bound, proof: Proof) -> Self {
        Self { bound, proof: Some(proof), schedule: None }
    }
}

/// The parameters of those methods that have one.
#[derive(Clone, Copy, Debug)]
pub struct BoundOptions {
    flow_cap: i64,
    subsets: usize,
    ascent: Ascent,
}

impl Default for BoundOptions {
    fn default() -> Self {
        Self { flow_cap: flow::DEFAULT_CAP, subsets: 2, ascent: Ascent::default() }
    }
}

impl BoundOptions {
    /// The longest interval of `flow-capped`; 15 unless set.
    #[must_use]
    pub fn with_flow_cap(self, flow_cap: i64) -> Self {
        Self { flow_cap, ..self }
    }

    /// The number of subsets of `no-release-subsets`; 2 unless set.
    #[must_use]
    pub fn with_subsets(self, subsets: usize) -> Self {
        Self { subsets, ..self }
    }

    /// The ascent of the paper's three Lagrangian methods.
    #[must_use]
    pub fn with_ascent(self, ascent: Ascent) -> Self {
        Self { ascent, ..self }
    }
}

/// Runs a method with the default options.
///
/// # Errors
/// If the method does not apply to the objective, is not built in, or cannot take an instance of
/// this size. [`Method::Auto`] takes every instance, and gives [`Error::Infeasible`] if it proves
/// that there is no schedule.
pub fn bound(
    instance: &Instance,
    objective: Objective,
    method: Method,
    limits: &Limits,
) -> Result<Outcome, Error> {
    bound_with(instance, objective, method, &BoundOptions::default(), limits)
}

/// Runs a method with the given options.
///
/// # Errors
/// As for [`bound`], and if an option that the method uses is out of range.
pub fn bound_with(
    instance: &Instance,
    objective: Objective,
    method: Method,
    options: &BoundOptions,
    limits: &Limits,
) -> Result<Outcome, Error> {
    let plain = Outcome::plain;
    let of_flow = |flow: flow::Flow| Outcome::proven(flow.bound(), Proof::Time(flow.time_prices()));
    let of_prices =
        |found: lagrangian::Outcome| Outcome::proven(found.bound(), found.proof().clone());
    let climb = |method| {
        let settings = Settings::default().with_ascent(options.ascent);
        Solver::with_settings(method, settings)
            .bound(instance, objective, None, limits)
            .map(of_prices)
    };
    Ok(match method {
        Method::NoRelease => plain(completion::no_release(instance, objective, limits)?.bound()),
        Method::NoReleaseSubsets => plain(
            completion::no_release_k_subsets(instance, objective, options.subsets, limits)?.bound(),
        ),
        Method::Flow => of_flow(flow::flow(instance, objective, limits)?),
        Method::FlowRefined => of_flow(flow::flow_refined(instance, objective, limits)?),
        Method::FlowCapped => {
            of_flow(flow::flow_capped(instance, objective, options.flow_cap, limits)?)
        }
        Method::FlowSharp => of_flow(flow::flow_sharp(instance, objective, limits)?),
        Method::RPlusP => plain(completion::r_plus_p(instance, objective, limits)?.bound()),
        Method::Spt => plain(completion::spt(instance, objective, limits)?.bound()),
        Method::Split => plain(completion::split(instance, objective, limits)?.bound()),
        Method::Resort => plain(completion::resort(instance, objective, limits)?.bound()),
        Method::Combo => plain(completion::combo(instance, objective, limits)?.bound()),
        Method::TLagMach => climb(lagrangian::Method::MachineTime)?,
        Method::TLagOcc => climb(lagrangian::Method::Occurrences)?,
        Method::TLagLtdOcc => climb(lagrangian::Method::LimitedOccurrences)?,
        Method::TLagSteps => of_prices(lagrangian::t_lag_steps(instance, objective, limits)?),
        Method::Auto => {
            let (bound, proof) = auto(instance, objective, limits)?;
            Outcome::proven(bound, proof)
        }
        #[cfg(feature = "mip")]
        Method::HornMip => plain(pmbound_mip::horn_mip(instance, objective, limits)?.bound()),
        #[cfg(feature = "mip")]
        Method::HornLp => plain(pmbound_mip::horn_lp(instance, objective, limits)?.bound()),
        #[cfg(feature = "mip")]
        Method::HornLpRaised => {
            plain(pmbound_mip::horn_lp_raised(instance, objective, limits)?.bound())
        }
        #[cfg(feature = "mip")]
        Method::TLp => plain(pmbound_mip::t_lp(instance, objective, limits)?.bound()),
        #[cfg(feature = "mip")]
        Method::TMip => {
            let found = pmbound_mip::t_mip(instance, objective, limits)?;
            Outcome { schedule: found.schedule().cloned(), ..plain(found.bound()) }
        }
        #[cfg(not(feature = "mip"))]
        Method::HornMip | Method::HornLp | Method::HornLpRaised | Method::TLp | Method::TMip => {
            return Err(Error::NeedsMip(method.name()));
        }
    })
}
