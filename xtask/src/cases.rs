//! The instances in `data/`, with their independently computed values.

use std::{collections::BTreeMap, fs};

use anyhow::{Context, Result};
use pmbound::{Instance, Method, Objective};
use pmbound_io::ReadOptions;
use serde::Deserialize;

use crate::shell;

pub struct Case {
    pub name: String,
    pub instance: Instance,
    pub objective: Objective,
    /// The time-indexed LP's value, rounded up.
    pub lp: i64,
    pub bounds: BTreeMap<Method, i64>,
    pub optimum: Option<i64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Line {
    name: String,
    objective: String,
    /// Without it, the name is that of an example.
    instance: Option<serde_json::Value>,
    t_lp_value: f64,
    #[serde(default)]
    bounds: BTreeMap<String, i64>,
    optimum: Option<i64>,
}

/// `data/NAME.json`.
pub fn example(name: &str) -> Result<Instance> {
    let path = shell::root().join(format!("data/{name}.json"));
    Ok(pmbound_io::read_path(path, &ReadOptions::new())?.into_instance())
}

pub fn from_json(name: &str, json: &str) -> Result<Instance> {
    let options = ReadOptions::new().with_format(pmbound_io::Format::Json);
    Ok(pmbound_io::read_bytes(name, json.as_bytes(), &options)?.into_instance())
}

pub fn examples() -> Result<Vec<Case>> {
    read("data/expected.jsonl")
}

pub fn reference() -> Result<Vec<Case>> {
    read("data/reference/cases.jsonl")
}

fn read(file: &str) -> Result<Vec<Case>> {
    let text = fs::read_to_string(shell::root().join(file)).context(file.to_owned())?;
    let located = |(index, line)| parse(line).with_context(|| format!("{file}:{}", index + 1));
    text.lines().enumerate().map(located).collect()
}

fn parse(line: &str) -> Result<Case> {
    let line: Line = serde_json::from_str(line)?;
    let bounds = line.bounds.iter().map(|(method, &value)| Ok((method.parse()?, value)));
    Ok(Case {
        instance: match &line.instance {
            Some(json) => from_json(&line.name, &json.to_string())?,
            None => example(&line.name)?,
        },
        objective: line.objective.parse()?,
        lp: (line.t_lp_value - 1e-6).ceil() as i64,
        bounds: bounds.collect::<Result<_>>()?,
        optimum: line.optimum,
        name: line.name,
    })
}

/// Whether the method relaxes the time-indexed LP, and so can never be above it.
pub fn is_under_lp(method: Method) -> bool {
    use Method::*;
    matches!(
        method,
        Flow | FlowRefined | FlowCapped | FlowSharp | TLp | TLagMach | TLagOcc | TLagSteps
    )
}

/// Whether a value falls short of the rounded LP by no more than 1, or a millionth of it.
pub fn is_near_lp(value: i64, lp: i64) -> bool {
    lp - value <= (lp / 1_000_000).max(1)
}
