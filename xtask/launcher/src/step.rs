//! Runs one step of `verify`, and keeps what the summary says of it.

use std::{
    fmt,
    io::{self, BufRead, BufReader},
    process::{Command, Stdio},
    time::Instant,
};

pub struct Step {
    name: &'static str,
    pub passed: bool,
    seconds: f64,
    /// The count of its tests, or else the last line that it printed.
    detail: String,
    failed_tests: Vec<String>,
}

impl Step {
    /// The command's output is passed on as it comes.
    pub fn run(name: &'static str, command: &mut Command) -> Self {
        eprintln!("\n=== {name}");
        let (started, mut lines) = (Instant::now(), Vec::new());
        let mut run = || -> io::Result<bool> {
            let mut child = command.stdout(Stdio::piped()).spawn()?;
            for line in BufReader::new(child.stdout.take().expect("it is piped")).split(b'\n') {
                let line = String::from_utf8_lossy(&line?).into_owned();
                println!("{line}");
                lines.push(line);
            }
            Ok(child.wait()?.success())
        };
        let passed = run().inspect_err(|error| eprintln!("error: {error}")).unwrap_or(false);
        Self::of(name, passed, started.elapsed().as_secs_f64(), &lines)
    }

    fn of(name: &'static str, passed: bool, seconds: f64, lines: &[String]) -> Self {
        let results: Vec<_> =
            lines.iter().filter(|line| line.starts_with("test result:")).collect();
        let count = |word: &str| -> usize {
            let of =
                |line: &&String| line.split_once(word)?.0.rsplit(' ').next()?.parse::<usize>().ok();
            results.iter().filter_map(of).sum()
        };
        let detail = match (results.is_empty(), passed) {
            (false, _) => format!("{} passed, {} failed", count(" passed;"), count(" failed;")),
            (true, true) => lines.last().cloned().unwrap_or_default(),
            (true, false) => "see above".to_owned(),
        };
        let failed = |line: &String| {
            Some(line.strip_prefix("---- ")?.strip_suffix(" stdout ----")?.to_owned())
        };
        Self {
            name,
            passed,
            seconds,
            detail,
            failed_tests: lines.iter().filter_map(failed).collect(),
        }
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, seconds, detail, .. } = self;
        let verdict = if self.passed { "ok" } else { "FAILED" };
        write!(f, "{}", format!("{verdict:6} {name:32} {seconds:4.0} s  {detail}").trim_end())?;
        self.failed_tests.iter().try_for_each(|test| write!(f, "\n         {test}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_summary_adds_up_the_test_programs_and_names_what_failed() {
        let lines = [
            "test result: ok. 12 passed; 0 failed; 0 ignored; finished in 0.1s",
            "---- flow::sharp stdout ----",
            "test result: FAILED. 30 passed; 1 failed; 0 ignored; finished in 2.0s",
        ];
        let summary = Step::of("tests", false, 2.1, &lines.map(str::to_owned)).to_string();
        let words = summary.split_whitespace().collect::<Vec<_>>().join(" ");
        assert_eq!(words, "FAILED tests 2 s 42 passed, 1 failed flow::sharp");
    }
}
