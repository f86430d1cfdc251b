//! `verify`: the instances in `data/`, the paper's printed values, the manual, and every test.
//!
//! Most of its time is compiling. So every call of cargo names the same profile, packages and
//! features, and each crate is built once. Only the last step turns CBC off, which builds again the
//! few crates that stand above it.

use std::{
    env::consts::EXE_SUFFIX,
    ffi::OsString,
    fs,
    path::Path,
    process::{Command, ExitCode, Stdio},
};

use xtask_launcher::{cargo, root, target};

use crate::{USAGE, step::Step};

const HELP: &str = "\
Check the instances in data/, then run all tests, doctests and snapshots

Usage: cargo xtask verify [OPTIONS]

Options:
      --no-mip         Leave out CBC, and so compile no C++
      --accept         Overwrite the snapshots that differ; review them with `git diff`
      --no-tests       Check data/ and the paper's values, but run no tests
      --filter <TEXT>  Only the instances of data/ whose name holds this text
      --limit <N>      At most this many instances of data/, evenly spaced";

/// The profile is in the workspace's `Cargo.toml`.
const PROFILE: &str = "verify";
/// This feature needs Python, and `.ci/python` tests it.
const PYTHON_FEATURE: &str = "extension";
const CBC_FEATURE: &str = "mip";
/// The ways in which a test asks whether CBC is built in.
const CBC_QUESTIONS: [&str; 2] = ["feature = \"mip\"", "is_built_in"];

#[derive(Default)]
struct Options {
    no_mip: bool,
    accept: bool,
    no_tests: bool,
    /// `--filter` and `--limit`, for the program that checks the instances.
    pick: Vec<OsString>,
}

pub fn run(args: &[OsString]) -> ExitCode {
    if args.iter().any(|arg| arg == "--help" || arg == "-h") {
        println!("{HELP}");
        return ExitCode::SUCCESS;
    }
    let Some(options) = parse(args) else {
        eprintln!("{HELP}");
        return ExitCode::from(USAGE);
    };
    let Some(tree) = list_features() else {
        eprintln!("error: cargo cannot list the workspace's features");
        return ExitCode::FAILURE;
    };
    let steps = steps(&options, &tree);
    println!("\n## Summary\n");
    steps.iter().for_each(|step| println!("{step}"));
    if steps.iter().all(|step| step.passed) {
        println!("\nAll checks passed.");
        return ExitCode::SUCCESS;
    }
    println!("\nA check failed. If a snapshot has changed and the new one is right, add --accept.");
    ExitCode::FAILURE
}

fn parse(args: &[OsString]) -> Option<Options> {
    let (mut options, mut args) = (Options::default(), args.iter());
    while let Some(arg) = args.next() {
        match arg.to_str()? {
            "--no-mip" => options.no_mip = true,
            "--accept" => options.accept = true,
            "--no-tests" => options.no_tests = true,
            "--filter" | "--limit" => options.pick.extend([arg.clone(), args.next()?.clone()]),
            flag if flag.starts_with("--filter=") || flag.starts_with("--limit=") => {
                options.pick.push(arg.clone());
            }
            _ => return None,
        }
    }
    (!(options.accept && options.no_tests)).then_some(options)
}

/// After a build that succeeds, a step that fails does not stop the others.
fn steps(options: &Options, tree: &str) -> Vec<Step> {
    let workspace = |verb: &str, with_cbc: bool, rest: &str| {
        let exclude = if with_cbc { "" } else { " --exclude pmbound-mip" };
        let features = features(tree, with_cbc);
        let selection = format!("--profile {PROFILE} --workspace{exclude} --features={features}");
        let mut cargo = cargo(&format!("{verb} {selection} {rest}"));
        cargo.current_dir(root()).env("INSTA_UPDATE", if options.accept { "always" } else { "no" });
        cargo
    };
    let built = |name: &str| target().join(PROFILE).join(format!("{name}{EXE_SUFFIX}"));
    let with_cbc = !options.no_mip;
    if with_cbc {
        eprintln!("The first build of CBC takes a C++ compiler; --no-mip leaves it out.");
    }
    // Naming a test gives the dependencies the features that they have in the tests.
    let tests = if options.no_tests { "--test cli" } else { "--tests --examples" };
    let targets = format!("--bin xtask --bin pmbound {tests}");
    let mut steps = vec![Step::run("build", &mut workspace("build", with_cbc, &targets))];
    if !steps[0].passed {
        return steps;
    }
    let xtask = || Command::new(built("xtask"));
    steps.push(Step::run("known values", xtask().arg("values").args(&options.pick)));
    if options.no_tests {
        return steps;
    }
    if cfg!(unix) {
        let name = "the manual's console sessions";
        steps.push(Step::run(name, xtask().arg("transcripts").arg(built("pmbound"))));
    }
    let mut all = workspace("test", with_cbc, "--no-fail-fast -- --quiet");
    steps.push(Step::run("tests, doctests and snapshots", &mut all));
    if with_cbc {
        let mut some = workspace("test", false, "--no-fail-fast --test * -- --quiet");
        some.args(modules_that_ask_for_cbc(&root().join("crates")));
        steps.push(Step::run("tests of a build without CBC", &mut some));
    }
    steps
}

/// A filter for each module of the integration tests that behaves differently without CBC.
fn modules_that_ask_for_cbc(folder: &Path) -> Vec<String> {
    let mut filters = Vec::new();
    for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
        let is_test = path.extension() == Some("rs".as_ref())
            && path.strip_prefix(root()).is_ok_and(|path| path.iter().any(|part| part == "tests"));
        let asks = |text: String| CBC_QUESTIONS.iter().any(|question| text.contains(question));
        if path.is_dir() && !path.ends_with("target") {
            filters.extend(modules_that_ask_for_cbc(&path));
        } else if is_test && fs::read_to_string(&path).is_ok_and(asks) {
            filters.extend(path.file_stem().map(|module| format!("{}::", module.display())));
        }
    }
    filters
}

/// A line for each package of the workspace: its features, a bar, and its name and version.
fn list_features() -> Option<String> {
    let mut tree = cargo("tree --workspace --all-features --depth 0 --format {f}|{p}");
    let output = tree.current_dir(root()).stderr(Stdio::inherit()).output().ok()?;
    String::from_utf8(output.stdout).ok().filter(|_| output.status.success())
}

/// Every feature of every package but Python's, so that no new one goes untested.
fn features(tree: &str, with_cbc: bool) -> String {
    let mut all = Vec::new();
    for (features, package) in tree.lines().filter_map(|line| line.split_once('|')) {
        let name = package.split(' ').next().unwrap_or(package);
        let is_wanted = |feature: &&str| match *feature {
            "" | "default" | PYTHON_FEATURE => false,
            CBC_FEATURE => with_cbc,
            _ => true,
        };
        all.extend(
            features.split(',').filter(is_wanted).map(|feature| format!("{name}/{feature}")),
        );
    }
    all.join(",")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tests_of_a_build_without_cbc_are_found() {
        let filters = modules_that_ask_for_cbc(&root().join("crates"));
        assert!(filters.contains(&"methods::".to_owned()), "{filters:?}");
    }

    #[test]
    fn every_feature_is_on_but_those_that_need_other_tools() {
        let tree = "default,mip,serde|a v0.1.0 (/x|y)\n\n|b v0.1.0\n\nextension|c v0.1.0";
        assert_eq!([features(tree, true), features(tree, false)], ["a/mip,a/serde", "a/serde"]);
    }
}
