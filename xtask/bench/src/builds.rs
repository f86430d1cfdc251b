//! The builds of the `pmbound` command that a benchmark runs, and the files that it gives them.

use std::{
    env::consts::EXE_SUFFIX,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, bail};
use xtask::shell;

use super::case::Case;

#[derive(clap::Args)]
#[command(
    next_help_heading = "The builds of quick and gaps; linked, limits and threads run only the new one"
)]
pub struct Builds {
    /// The old build is this commit's. It is built once, and kept in target/xtask/builds
    #[arg(long, value_name = "COMMIT", conflicts_with = "old")]
    against: Option<String>,
    /// The old build is this command, built already
    #[arg(long, value_name = "BINARY")]
    old: Option<PathBuf>,
    /// The new build is this command [default: a release build of the working tree]
    #[arg(long, value_name = "BINARY")]
    new: Option<PathBuf>,
    /// Keep the instances of quick, limits, linked and gaps in this folder, as JSON
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
}

impl Builds {
    pub fn names_old(&self) -> bool {
        self.against.is_some() || self.old.is_some()
    }

    pub fn old_binary(&self) -> Result<PathBuf> {
        match (&self.against, &self.old) {
            (Some(commit), _) => build_commit(commit),
            (None, Some(binary)) => existing(binary),
            (None, None) => bail!("name the old build, with --against COMMIT or --old BINARY"),
        }
    }

    pub fn new_binary(&self) -> Result<PathBuf> {
        match &self.new {
            Some(binary) => existing(binary),
            None => build(shell::root(), &shell::target(), &binary_named("working-tree")?),
        }
    }

    /// Writes a case as JSON, and lends the file to `work`.
    pub fn with_file<Row, T>(&self, case: &Case<Row>, work: impl FnOnce(&Path) -> T) -> Result<T> {
        let name = case.name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "-");
        let file = match &self.keep {
            Some(folder) => fs::create_dir_all(folder).map(|()| folder.join(name + ".json"))?,
            None => shell::scratch("instances")?.join(format!("{}.json", std::process::id())),
        };
        fs::write(&file, pmbound_io::instance_json(&case.instance))
            .with_context(|| format!("cannot write {}", file.display()))?;
        let result = work(&file);
        if self.keep.is_none() {
            fs::remove_file(&file)?;
        }
        Ok(result)
    }
}

fn existing(binary: &Path) -> Result<PathBuf> {
    fs::canonicalize(binary).with_context(|| format!("cannot find {}", binary.display()))
}

fn binary_named(name: &str) -> Result<PathBuf> {
    Ok(shell::scratch("builds")?.join(format!("pmbound-{name}{EXE_SUFFIX}")))
}

/// All commits share a target folder, so that their dependencies are compiled once.
fn build_commit(commit: &str) -> Result<PathBuf> {
    let git = || {
        let mut git = Command::new("git");
        git.current_dir(shell::root());
        git
    };
    let name = format!("{commit}^{{commit}}");
    let hash = shell::pipe(git().args(["rev-parse", "--verify", "--end-of-options", &name]), "")
        .with_context(|| format!("there is no commit {commit}"))?;
    let (hash, folder) = (hash.trim(), shell::scratch("builds")?);
    let binary = binary_named(hash)?;
    if binary.exists() {
        return Ok(binary);
    }
    fs::remove_dir_all(shell::scratch("builds/source")?)?;
    let (archive, source) = (folder.join("source.tar"), shell::scratch("builds/source")?);
    shell::run(git().arg("archive").arg("--output").arg(&archive).arg(hash))?;
    // With -m the files are dated now, so that cargo cannot take another commit's build for fresh.
    shell::run(Command::new("tar").arg("-xmf").arg(&archive).arg("-C").arg(&source))?;
    fs::remove_file(archive)?;
    build(&source, &folder.join("target"), &binary)
}

/// The command is copied, so that a later build does not replace it in the middle of a benchmark.
fn build(source: &Path, target: &Path, binary: &Path) -> Result<PathBuf> {
    let mut cargo = shell::cargo("build --release --package pmbound-cli");
    shell::run(cargo.current_dir(source).env("CARGO_TARGET_DIR", target))?;
    let partial = binary.with_extension("partial");
    fs::copy(target.join(format!("release/pmbound{EXE_SUFFIX}")), &partial)?;
    fs::rename(partial, binary)?;
    Ok(binary.to_owned())
}
