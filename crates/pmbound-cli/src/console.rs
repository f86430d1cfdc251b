//! Results go to standard output, and all else to standard error. Nothing here panics on a closed
//! stream, as `println!` does.

use std::{
    fmt::Display,
    io::{self, Write},
    path::Path,
};

use anyhow::{Context, Result};
use pmbound_io::plain_text;
use pmbound_request::NoSchedule;
use serde::Serialize;

use crate::exit::Exit;

/// Prints a result. Returns whether anyone still reads: a closed pipe is no error.
pub fn print(text: impl AsRef<[u8]>) -> Result<bool> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        written => written.map(|()| true).context("cannot write to standard output"),
    }
}

/// Prints one line on standard error.
pub fn say(kind: &str, message: impl Display) {
    let line = format!("{kind}: {}\n", plain_text(&message.to_string()));
    let _ = io::stderr().write_all(line.as_bytes());
}

/// Prints an error, and gives the exit status for it.
pub fn error(error: &anyhow::Error) -> Exit {
    say("error", format_args!("{error:#}"));
    Exit::BadInput
}

/// Says why there is no schedule, and gives the exit status for that.
pub fn no_schedule(file: &str, why: &NoSchedule) -> Exit {
    say("error", format_args!("{file}: {}", why.message));
    Exit::Negative
}

/// One line of JSON. It never goes through a `Value`, which would round decimals.
pub fn json_line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("a result is plain data") + "\n"
}

/// The line of JSON for a file that gave no result.
pub fn error_line(file: &Path, errors: &[anyhow::Error]) -> String {
    #[derive(Serialize)]
    struct Failure {
        file: String,
        error: String,
    }
    let error = errors.iter().map(|error| format!("{error:#}")).collect::<Vec<_>>().join("; ");
    json_line(&Failure { file: file.display().to_string(), error })
}
