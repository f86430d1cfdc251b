//! Runs a built `pmbound` on a file, as a user does, and watches its time and memory from outside.

use std::{
    ffi::OsStr,
    fmt, fs,
    io::{self, Read},
    path::Path,
    process::{Child, Command, ExitStatus, Stdio},
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, bail, ensure};
use pmbound::{Objective, certificate::INFEASIBLE};
use serde::Deserialize;
use xtask::{
    shell,
    table::{megabytes, or_dash, time},
};

use super::case::{Case, Referee};

/// How often the process is looked at, which is the resolution of its time.
const POLL: Duration = Duration::from_millis(2);
/// A process that runs this long past its limit is killed.
const PATIENCE: Duration = Duration::from_secs(60);

/// The seconds that `check` may spend on a plan's gap, which is of no interest here.
const PLAN_CHECK_SECONDS: &str = "0.01";

/// The command has called its input bad, with this message.
#[derive(Debug)]
pub struct Refusal(String);

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "it refused the input: {}", self.0)
    }
}

impl std::error::Error for Refusal {}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Task {
    Solve,
    Auto,
}

#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub binary: &'a Path,
    pub file: &'a Path,
    pub objective: Objective,
    pub task: Task,
    pub limit: Duration,
    pub threads: usize,
    /// The seed of `solve`'s search.
    pub seed: usize,
}

#[derive(Clone)]
pub struct Answer {
    /// It is [`INFEASIBLE`] if no schedule exists.
    pub bound: i64,
    pub cost: Option<i64>,
    /// What the checker found its certificate to prove, if it wrote one.
    pub certified: Option<i64>,
    pub status: String,
    /// The time of the whole process for `solve`, and for `auto` the time that it reports, since
    /// reading can take longer than a limit of milliseconds.
    pub seconds: f64,
    /// The time of the whole process.
    pub wall_seconds: f64,
    pub megabytes: f64,
}

impl Answer {
    pub fn is_proved(&self) -> bool {
        ["optimal", "infeasible"].contains(&self.status.as_str())
    }

    /// Tells the referee of its bound and its cost.
    pub fn submit<Row>(&self, case: &Case<Row>, source: &str, referee: &mut Referee) {
        referee.bound(case, source, self.bound);
        referee.cost(case, source, self.cost.unwrap_or(INFEASIBLE));
        if self.status == "optimal" && self.cost != Some(self.bound) {
            referee.fault(case, &format!("{source} calls a gap optimal: {self}"));
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (took, memory) = (time(self.seconds), megabytes(self.megabytes));
        let (bound, cost, status) = (self.bound, or_dash(self.cost), &self.status);
        write!(f, "bound {bound}, cost {cost}, {status} in {took} and {memory}")
    }
}

/// The keys of `solve --json`, `bound --json` and `check --json` that matter here.
#[derive(Deserialize)]
struct Printed {
    lower_bound: Option<i64>,
    upper_bound: Option<i64>,
    status: Option<String>,
    #[serde(default)]
    bounds: Vec<PrintedMethod>,
}

#[derive(Deserialize)]
struct PrintedMethod {
    status: String,
    seconds: f64,
}

/// A process that has ended.
struct Ended {
    status: ExitStatus,
    stdout: String,
    stderr: String,
    seconds: f64,
    /// The seconds from the signal to the end, if it lived to get one.
    delay: Option<f64>,
    megabytes: f64,
}

impl Call<'_> {
    pub fn run(&self) -> Result<Answer> {
        self.start(None, &[])?.answer()
    }

    /// Runs `solve`, and has `check` judge its plan, and its certificate if one is wanted.
    pub fn run_and_check(&self, certifies: bool) -> Result<Answer> {
        let folder = shell::scratch("answers")?;
        let [plan, proof] = ["plan", "proof"]
            .map(|name| folder.join(format!("{}-{name}.json", std::process::id())));
        let flags = ["--certificate".as_ref(), proof.as_os_str()];
        let ended = self.start(None, if certifies { &flags } else { &[] })?;
        let mut answer = ended.answer()?;
        if let Some(cost) = answer.cost {
            fs::write(&plan, &ended.stdout)?;
            let checked =
                self.check("--schedule", &plan, &["--time-limit", PLAN_CHECK_SECONDS])?.upper_bound;
            ensure!(checked == Some(cost), "its plan costs {}, and not {cost}", or_dash(checked));
        }
        if certifies {
            answer.certified =
                Some(self.check("--certificate", &proof, &[])?.lower_bound.unwrap_or(INFEASIBLE));
        }
        Ok(answer)
    }

    /// What `check` says of a file, which is removed if it passes.
    fn check(&self, flag: &str, subject: &Path, flags: &[&str]) -> Result<Printed> {
        let mut command = Command::new(self.binary);
        command.arg("check").arg(self.file).arg(flag).arg(subject).args(flags);
        command.args(["--json", "--objective", self.objective.name()]);
        let verdict =
            shell::pipe(&mut command, "").with_context(|| format!("check {flag} has failed"))?;
        fs::remove_file(subject)?;
        serde_json::from_str(&verdict).context("the verdict of check cannot be read")
    }

    /// Sends Ctrl-C after some time. Returns the seconds from then to the end of the process, unless
    /// it ended first, and its answer, unless it was still reading and so had none.
    pub fn interrupt(&self, after: Duration) -> Result<(Option<f64>, Option<Answer>)> {
        let ended = self.start(Some(after), &[])?;
        let had_nothing = ended.delay.is_some() && was_interrupted(ended.status);
        Ok((ended.delay, (!had_nothing).then(|| ended.answer()).transpose()?))
    }

    fn start(&self, signal_after: Option<Duration>, flags: &[&OsStr]) -> Result<Ended> {
        let mut command = Command::new(self.binary);
        match self.task {
            Task::Solve => command.args(["solve", "--seed", &self.seed.to_string()]),
            Task::Auto => command.args(["bound", "--method", "auto"]),
        };
        command.arg(self.file).args(["--json", "--objective", self.objective.name()]);
        command.args(["--time-limit", &self.limit.as_secs_f64().to_string()]);
        command.args(["--threads", &self.threads.to_string()]).args(flags);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let started = Instant::now();
        let mut child =
            command.spawn().with_context(|| format!("cannot start {}", self.binary.display()))?;
        let (stdout, stderr) = (drain(child.stdout.take()), drain(child.stderr.take()));
        let (mut signalled, mut megabytes) = (None, f64::NAN);
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break status;
            }
            megabytes = shell::peak_megabytes(child.id()).unwrap_or(megabytes);
            if signalled.is_none() && signal_after.is_some_and(|after| started.elapsed() >= after) {
                signalled = Some(Instant::now());
                send_interrupt(&child)?;
            }
            if started.elapsed() > self.limit + PATIENCE {
                child.kill()?;
                child.wait()?;
                bail!("it still ran {} s past its limit, and was killed", PATIENCE.as_secs());
            }
            thread::sleep(POLL);
        };
        let seconds = started.elapsed().as_secs_f64();
        let delay = signalled.map(|signalled| signalled.elapsed().as_secs_f64());
        let [stdout, stderr] = [stdout, stderr].map(|text| text.join().expect("reading panicked"));
        Ok(Ended { status, stdout: stdout?, stderr: stderr?, seconds, delay, megabytes })
    }
}

impl Ended {
    fn answer(&self) -> Result<Answer> {
        ensure!(self.status.code() != Some(2), Refusal(self.stderr.trim().to_owned()));
        // Status 1 comes with an answer that has no schedule.
        let has_answer = matches!(self.status.code(), Some(0 | 1)) && !self.stdout.is_empty();
        ensure!(has_answer, "it ended with {}: {}", self.status, self.stderr.trim());
        let Printed { lower_bound, upper_bound, status, mut bounds } =
            serde_json::from_str(&self.stdout).context("its answer cannot be read")?;
        let method = bounds.pop();
        Ok(Answer {
            bound: lower_bound.unwrap_or(INFEASIBLE),
            cost: upper_bound,
            certified: None,
            seconds: method.as_ref().map_or(self.seconds, |method| method.seconds),
            wall_seconds: self.seconds,
            status: status.or(method.map(|method| method.status)).context("it gave no status")?,
            megabytes: self.megabytes,
        })
    }
}

/// Reads a pipe on another thread, so that the process never waits for room in it.
fn drain(pipe: Option<impl Read + Send + 'static>) -> thread::JoinHandle<io::Result<String>> {
    thread::spawn(|| io::read_to_string(pipe.expect("it is piped")))
}

/// The child has not been waited for, so its id cannot have passed to another process.
#[cfg(unix)]
fn send_interrupt(child: &Child) -> Result<()> {
    use rustix::process::{Pid, Signal, kill_process};
    Ok(kill_process(Pid::from_child(child), Signal::INT)?)
}

#[cfg(not(unix))]
fn send_interrupt(_: &Child) -> Result<()> {
    bail!("Ctrl-C can be sent only on Unix")
}

/// Whether Ctrl-C ended the process before it had anything to print.
fn was_interrupted(status: ExitStatus) -> bool {
    #[cfg(unix)]
    if std::os::unix::process::ExitStatusExt::signal(&status)
        == Some(rustix::process::Signal::INT.as_raw())
    {
        return true;
    }
    status.code() == Some(130)
}
