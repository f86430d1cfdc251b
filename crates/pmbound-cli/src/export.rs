//! `pmbound export`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use pmbound::{Instance, Limits, Method, Objective, flow};

use crate::{
    choice::one_of,
    console,
    exit::Exit,
    front::{Hosted, Terminal},
    input,
};

const MODELS: [Method; 4] = [Method::Flow, Method::FlowRefined, Method::TLp, Method::TMip];

#[derive(clap::Args)]
pub struct Args {
    /// The jobs; - is standard input
    file: PathBuf,
    /// Whose model: a flow's network is printed as DOT, a program as MPS
    #[arg(long, value_name = "NAME", value_parser = one_of::<Method>(MODELS.into_iter().map(Method::name)))]
    method: Method,
    #[command(flatten)]
    input: input::Input,
}

pub fn run(args: &Args) -> Result<Exit> {
    let front = Terminal::default();
    let reading = args.input.reading([&args.file], &front)?;
    let (problem, objective) = reading.read(input::source(&args.file, &front), &Hosted(&front))?;
    let covered = problem.instance().require_plain(args.method.name(), objective);
    covered.with_context(|| problem.file().to_owned())?;
    console::say("note", problem.heading(objective));
    if problem.job_count() > problem.instance().jobs().len() {
        let cost = problem.units().cost(objective, 0);
        console::say(
            "note",
            format_args!(
                "the model lacks the jobs of length 0, which add {cost} to every cost, and numbers the others from 1"
            ),
        );
    }
    let unit = problem.units().cost_step(objective);
    if unit != 1.into() {
        console::say(
            "note",
            format_args!("the model is in whole numbers: its cost of 1 is the file's {unit}"),
        );
    }
    // Only the network is wanted, not its optimal flow.
    let (instance, limits) = (problem.instance(), Limits::none().with_iterations(0));
    console::print(match args.method {
        Method::Flow => flow::flow(instance, objective, &limits)?.network().to_dot().into_bytes(),
        Method::FlowRefined => {
            flow::flow_refined(instance, objective, &limits)?.network().to_dot().into_bytes()
        }
        method => mps(instance, objective, method)?,
    })?;
    Ok(Exit::Done)
}

#[cfg(feature = "mip")]
fn mps(instance: &Instance, objective: Objective, method: Method) -> Result<Vec<u8>> {
    let program = pmbound::mip::time_indexed_program(instance, objective)?;
    let program = if method == Method::TLp { program.relaxed() } else { program };
    let mut text = Vec::new();
    program.write_mps(&mut text)?;
    Ok(text)
}

#[cfg(not(feature = "mip"))]
fn mps(_: &Instance, _: Objective, method: Method) -> Result<Vec<u8>> {
    Err(pmbound::Error::NeedsMip(method.name()).into())
}
