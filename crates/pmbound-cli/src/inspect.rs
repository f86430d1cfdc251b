//! `pmbound inspect`.

use std::path::PathBuf;

use anyhow::Result;
use pmbound_io::Inspection;
use pmbound_request::InspectRequest;
use serde::Serialize;

use crate::{console, exit::Exit, front::Terminal, input};

#[derive(clap::Args)]
pub struct Args {
    /// The jobs; - is standard input
    file: PathBuf,
    /// Write how the file is read as a mapping, for you to edit and give to --mapping
    #[arg(long, value_name = "OUT.toml")]
    write_mapping: Option<PathBuf>,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: input::Input,
}

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    inspection: &'a Inspection,
    heading: Option<&'a str>,
    mapping: String,
}

pub fn run(args: &Args) -> Result<Exit> {
    let front = Terminal::default();
    let request = InspectRequest {
        jobs: input::source(&args.file, &front),
        reading: &args.input.reading([&args.file], &front)?,
        write_mapping: args.write_mapping.as_deref(),
    };
    let found = request.run()?;
    console::print(if args.json {
        let (inspection, heading) = (&found.inspection, found.heading.as_deref());
        console::json_line(&Json { inspection, heading, mapping: inspection.mapping_toml() })
    } else {
        found.text(ToString::to_string, ToString::to_string)
    })?;
    Ok(Exit::Done)
}
