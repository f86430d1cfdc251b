//! The mean distances, in percent, that the paper prints in Tables 8 to 11.
//!
//! Its rows for Horn's LP are those of `horn-lp-raised`; `docs/errata.md` has the evidence.

use pmbound::{Method, Method::*, Objective};

/// For 20, 50 and 100 jobs, as far as the paper goes.
type Rows = &'static [(Method, &'static [f64])];

pub fn distances(objective: Objective, method: Method) -> &'static [f64] {
    let rows = [TABLE_8, TABLE_9, TABLE_10, TABLE_11][objective as usize];
    rows.iter().find(|row| row.0 == method).map_or(&[], |row| row.1)
}

const TABLE_8: Rows = &[
    (NoRelease, &[37.4, 38.7, 39.4]),
    (NoReleaseSubsets, &[15.1, 18.5, 19.5]),
    (Flow, &[14.3, 11.7, 10.2]),
    (FlowRefined, &[3.6, 1.8, 0.3]),
    (FlowCapped, &[3.7, 1.9, 0.4]),
    (RPlusP, &[10.4, 13.4, 14.1]),
    (Spt, &[46.1, 44.2, 42.6]),
    (Split, &[18.0, 9.1, 4.3]),
    (HornMip, &[4.3, 2.9, 1.2]),
    (HornLpRaised, &[5.0, 4.2, 3.1]),
    (Resort, &[5.3, 5.4, 5.1]),
    (Combo, &[4.8, 3.7, 1.9]),
    (TLp, &[0.0, 6.0]),
    (TLagMach, &[0.1, 0.0]),
    (TLagOcc, &[0.1, 0.0]),
    (TLagLtdOcc, &[0.0, 0.0]),
];

const TABLE_9: Rows = &[
    (Flow, &[12.5, 9.7, 8.0]),
    (FlowRefined, &[3.4, 1.8, 0.3]),
    (FlowCapped, &[3.6, 1.9, 0.4]),
    (RPlusP, &[28.4, 32.9, 35.1]),
    (Spt, &[62.0, 64.7, 64.1]),
    (Split, &[38.6, 33.4, 30.4]),
    (HornMip, &[25.1, 26.9, 26.9]),
    (HornLpRaised, &[25.7, 28.4, 29.1]),
    (Resort, &[26.1, 29.4, 31.0]),
    (Combo, &[25.6, 27.6, 27.7]),
    (TLp, &[0.0, 0.0]),
    (TLagMach, &[0.0, 0.0]),
    (TLagOcc, &[0.0, 0.0]),
    (TLagLtdOcc, &[0.0, 0.0]),
];

const TABLE_10: Rows = &[
    (NoRelease, &[51.3, 48.2, 40.0]),
    (NoReleaseSubsets, &[50.6, 47.5, 39.2]),
    (Flow, &[58.8, 50.5, 27.7]),
    (FlowRefined, &[48.1, 32.7, 3.5]),
    (FlowCapped, &[48.5, 33.3, 4.6]),
    (RPlusP, &[68.5, 69.3, 64.5]),
    (Spt, &[51.5, 42.4, 29.7]),
    (Split, &[49.7, 39.3, 25.4]),
    (HornMip, &[47.2, 36.8, 20.8]),
    (HornLpRaised, &[47.8, 39.2, 26.7]),
    (Resort, &[49.6, 41.2, 30.2]),
    (Combo, &[48.7, 38.7, 24.9]),
    (TLp, &[1.6, 0.7]),
    (TLagMach, &[4.1, 1.8]),
    (TLagOcc, &[6.2, 5.1]),
    (TLagLtdOcc, &[3.3, 2.5]),
];

const TABLE_11: Rows = &[
    (Flow, &[56.1, 48.2, 24.2]),
    (FlowRefined, &[45.9, 32.4, 2.1]),
    (FlowCapped, &[46.5, 33.2, 3.3]),
    (RPlusP, &[66.2, 69.0, 64.8]),
    (Spt, &[64.5, 65.2, 58.9]),
    (Split, &[64.7, 65.2, 58.9]),
    (HornMip, &[64.5, 65.1, 58.8]),
    (HornLpRaised, &[64.5, 65.1, 58.8]),
    (Resort, &[64.5, 65.1, 58.8]),
    (Combo, &[64.5, 65.1, 58.8]),
    (TLp, &[0.4, 0.2]),
    (TLagMach, &[1.0, 0.6]),
    (TLagOcc, &[1.3, 1.2]),
    (TLagLtdOcc, &[0.4, 0.8]),
];
