//! Runs the console sessions of the README and the manual, and compares what they print.
//!
//! In a `console` block, a line that starts with `$ ` is a command, and the lines up to the next are
//! its output, standard error included. There `...` stands for any text, such as a time, and on a
//! line of its own for any lines. A block after `<!-- file: NAME -->` is saved under that name.

use std::{env, fs, path::Path, process::Command};

use anyhow::{Context, Result, ensure};

use crate::{runs, shell};

const PAGES: [&str; 4] = ["README.md", "docs/tutorial.md", "docs/reports.md", "docs/replanning.md"];
const ANYTHING: &str = "...";

#[derive(Debug, PartialEq)]
enum Step<'a> {
    Save { name: &'a str, lines: Vec<&'a str> },
    Run { command: &'a str, expected: Vec<&'a str> },
}

pub fn check_manual(command: &Path) -> Result<()> {
    let folder = fs::canonicalize(command).with_context(|| command.display().to_string())?;
    let others = env::var_os("PATH").unwrap_or_default();
    let path = folder.parent().map(Path::to_owned).into_iter().chain(env::split_paths(&others));
    let (path, mut faults, mut commands) = (env::join_paths(path)?, Vec::new(), 0);
    for page in PAGES {
        fs::remove_dir_all(shell::scratch("transcript")?)?;
        let folder = shell::scratch("transcript")?;
        shell::run(Command::new("cp").arg("-R").arg(shell::root().join("data")).arg(&folder))?;
        let text = fs::read_to_string(shell::root().join(page)).context(page)?;
        for step in steps(&text) {
            match step {
                Step::Save { name, lines } => {
                    fs::write(folder.join(name), lines.join("\n") + "\n")?
                }
                Step::Run { command, expected } => {
                    let mut sh = Command::new("sh");
                    sh.args(["-c", &format!("exec 2>&1; {command}")]).env("PATH", &path);
                    let printed = String::from_utf8(sh.current_dir(&folder).output()?.stdout)?;
                    if !lines_match(&expected, &printed.lines().collect::<Vec<_>>()) {
                        faults.push(format!("{page}: `{command}` now prints\n{printed}"));
                    }
                    commands += 1;
                }
            }
        }
    }
    ensure!(commands > 0, "the manual has no console session");
    runs::no_faults(&faults)?;
    println!("{commands} commands");
    Ok(())
}

fn steps(page: &str) -> Vec<Step<'_>> {
    let (mut lines, mut steps, mut file) = (page.lines(), Vec::new(), None);
    while let Some(line) = lines.next() {
        if let Some(comment) = line.strip_prefix("<!-- file: ") {
            file = comment.strip_suffix(" -->");
        } else if let Some(language) = line.strip_prefix("```") {
            let block: Vec<_> = lines.by_ref().take_while(|line| *line != "```").collect();
            if let Some(name) = file.take() {
                steps.push(Step::Save { name, lines: block });
            } else if language == "console" {
                steps.extend(block.chunk_by(|_, next| !next.starts_with("$ ")).map(|run| {
                    let command = run[0].trim_start_matches("$ ");
                    Step::Run { command, expected: run[1..].to_vec() }
                }));
            }
        }
    }
    steps
}

fn lines_match(expected: &[&str], printed: &[&str]) -> bool {
    match (expected, printed) {
        ([ANYTHING, rest @ ..], _) => {
            (0..=printed.len()).any(|skip| lines_match(rest, &printed[skip..]))
        }
        ([pattern, rest @ ..], [line, others @ ..]) => {
            line_matches(pattern, line.trim_end()) && lines_match(rest, others)
        }
        _ => expected.is_empty() && printed.is_empty(),
    }
}

fn line_matches(pattern: &str, line: &str) -> bool {
    let Some((start, rest)) = pattern.split_once(ANYTHING) else { return pattern == line };
    line.strip_prefix(start).is_some_and(|line| {
        (0..=line.len()).filter_map(|skip| line.get(skip..)).any(|end| line_matches(rest, end))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_gives_its_files_and_its_console_blocks() {
        let page =
            "<!-- file: a.csv -->\n```csv\np\n1\n```\n```sh\nno\n```\n```console\n$ x\n$ y\n2\n```";
        let expected = [
            Step::Save { name: "a.csv", lines: vec!["p", "1"] },
            Step::Run { command: "x", expected: vec![] },
            Step::Run { command: "y", expected: vec!["2"] },
        ];
        assert_eq!(steps(page), expected);
    }

    #[test]
    fn only_dots_stand_for_other_text() {
        let printed = ["cost: 12", "gap: 0% in 3 µs", "done"];
        assert!(lines_match(&["cost: 12", "gap: 0% in ...s", "done"], &printed));
        assert!(lines_match(&["...", "cost: 12", "...", "done"], &printed));
        assert!(!lines_match(&["cost: 1", "..."], &printed));
        assert!(!lines_match(&["cost: 12", "gap: ..."], &printed));
        assert!(!lines_match(&["...", "done", "more"], &printed));
    }
}
