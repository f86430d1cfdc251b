//! `--columns`, which says what a column holds where its header does not.

use std::str::FromStr;

use crate::{
    Error,
    error::quote,
    header::{JOBS, Role},
    words::squash,
};

/// `--columns`: which column holds what.
///
/// Either every column in order, as in `id,p,r,-,w`, or some columns by header or by position
/// from 1, as in `p=Dauer,d=Termin,-=Priority` and `r=2,p=4`. `-` or `skip` ignores a column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns {
    /// Empty if the columns are given by header.
    pub(crate) order: Vec<Option<Role>>,
    pub(crate) named: Vec<(Option<Role>, String)>,
}

impl FromStr for Columns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let refuse = |why: &str| {
            Error::new(format!(
                "{why}: write --columns as an order such as id,p,r,d,w (- skips a column) \
                 or by header or position, such as p=Dauer,d=4"
            ))
        };
        let (mut order, mut named, mut seen) = (Vec::new(), Vec::new(), Vec::new());
        for item in text.split(',') {
            let (name, header) = item.split_once('=').map_or((item, None), |(a, b)| (a, Some(b)));
            let role = match (name.trim(), JOBS.classify(name)) {
                ("-" | "_" | "skip", _) => None,
                (_, Some((role, None))) if !seen.contains(&role) => Some(role),
                (_, Some((role, None))) => return Err(refuse(&format!("the {role} stands twice"))),
                _ => return Err(refuse(&format!("{} is no field", quote(name)))),
            };
            seen.extend(role);
            match header.map(str::trim) {
                Some(header) if squash(header).is_empty() => {
                    return Err(refuse("a header is empty"));
                }
                Some(header) => named.push((role, header.to_owned())),
                None => order.push(role),
            }
        }
        if !order.is_empty() && !named.is_empty() {
            return Err(refuse("an order is mixed with headers"));
        }
        if !order.is_empty() && !seen.contains(&JOBS.anchor) {
            return Err(refuse("the order lacks p, the processing time"));
        }
        Ok(Self { order, named })
    }
}
