//! What release 89b0b1e added to `pmbound-mip`.

use pmbound::mip::{HornBound, horn_lp_raised};
use pmbound_model::{Error, Instance, Limits, Objective};

function!(horn_lp_raised(instance: &Instance, objective: Objective, limits: &Limits) -> Result<HornBound, Error>);
