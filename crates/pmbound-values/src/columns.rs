//! `--columns`, which says what a column holds where its header does not.

use std::str::FromStr;

use pmbound_model::Field;

use crate::{
    error::{Error, Result, quote},
    header::{DEADLINE, JOBS, RULE_KEYS, Role, repeats},
    words::squash,
};

/// `--columns`: which column holds what.
///
/// Either every column in order, as in `id,p,r,-,w`, or some columns by header or by position
/// from 1, as in `p=Dauer,d=Termin,-=Priority` and `r=2,p=4`. `-` or `skip` ignores a column.
/// The rules are `hard-deadline`, `family`, `allowed`, `earliness`, `fixed-machine`, `fixed-start`,
/// `done` and `remaining`. These may stand for several columns: `time` and `cost` on one machine,
/// `after`, `tool`, and `need` of one resource.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns {
    /// Empty if the columns are given by header.
    #[doc(hidden)]
    pub order: Vec<Option<Role>>,
    #[doc(hidden)]
    pub named: Vec<(Option<Role>, String)>,
}

impl FromStr for Columns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let refuse = |why: &str| {
            Error::new(format!(
                "{why}: write ⟦--columns⟧ as an order such as id,p,r,d,w (- skips a column) \
                 or by header or position, such as p=Dauer,d=4"
            ))
        };
        let (mut order, mut named, mut seen) = (Vec::new(), Vec::new(), Vec::new());
        let name_of = |item: &str| squash(item.split('=').next().unwrap_or(item));
        let is_due = |name: String| {
            name != "deadline"
                && JOBS.classify(&name).is_some_and(|(role, _)| role == Role::Data(Field::Due))
        };
        let has_due = text.split(',').map(name_of).any(is_due);
        for item in text.split(',') {
            let (name, header) = item.split_once('=').map_or((item, None), |(a, b)| (a, Some(b)));
            let role = match (name.trim(), JOBS.classify(name).or(RULE_KEYS.classify(name))) {
                ("-" | "_" | "skip", _) => None,
                _ if has_due && squash(name) == "deadline" && !seen.contains(&DEADLINE) => {
                    Some(DEADLINE)
                }

                (_, Some((role, None))) if repeats(role) || !seen.contains(&role) => Some(role),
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
        if !order.is_empty() && !seen.contains(&JOBS.anchor) && !seen.contains(&Role::MachineTime) {
            return Err(refuse("the order lacks p, the processing time"));
        }
        Ok(Self { order, named })
    }
}
