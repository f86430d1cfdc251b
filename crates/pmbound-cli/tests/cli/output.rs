//! Output that must not be lost or mislead.

use crate::{Folder, json_lines};

#[test]
fn wide_characters_keep_the_columns() {
    let folder = Folder::new();
    folder.write("jobs.csv", "job,p\n旋盤加工,1\ne\u{301}tau,2\n");
    let table = folder.ok("solve jobs.csv --machines 1");
    assert!(
        table.contains("1  旋盤加工      0    1\n      1  e\u{301}tau          1    3\n"),
        "{table}"
    );
}

#[test]
fn one_bad_file_of_a_batch_has_its_line() {
    let folder = Folder::new();
    for command in ["bound", "solve"] {
        let ran = folder.run(&format!("{command} clean.csv --json --batch"));
        let lines = json_lines(&ran.out);
        assert_eq!((ran.status, lines.len(), lines[0]["file"].as_str()), (2, 1, Some("clean.csv")));
        assert!(lines[0]["error"].as_str().unwrap().contains("--machines"));
    }
}

#[cfg(unix)]
mod unix {
    use std::{
        fs::File,
        io::{BufRead, BufReader},
        os::unix::fs::symlink,
        process::{Command, Stdio},
    };

    use super::*;

    #[test]
    fn a_stream_is_added_to() {
        let folder = Folder::new();
        for (name, append) in
            [("/dev/stdout", true), ("/dev/fd/1", true), ("log", true), ("/dev/stdout", false)]
        {
            folder.write("log", "old\n");
            let log = File::options()
                .write(true)
                .append(append)
                .truncate(!append)
                .open(folder.path("log"));
            let mut command = folder.command(&format!(
                "bound clean.json --method t-lag-occ --json --certificate {name}"
            ));
            assert!(command.stdout(log.unwrap()).status().unwrap().success());
            let log = folder.read("log");
            let lines =
                json_lines(if append { log.strip_prefix("old\n").expect(name) } else { &log });
            assert_eq!((lines.len(), &lines[1]["certified_bound"]), (2, &56.into()), "{name}");
        }
    }

    #[test]
    fn a_dangling_link_is_followed() {
        let folder = Folder::new();
        symlink("target.json", folder.path("link")).unwrap();
        folder.refused("solve clean.json --certificate link --gantt target.json", "two outputs");
        folder.ok("bound clean.json --certificate link");
        assert!(folder.path("link").is_symlink());
        folder.ok("check clean.json --certificate target.json");
        symlink("circle", folder.path("circle")).unwrap();
        folder.refused("bound clean.json --certificate circle", "run in a circle");
    }

    #[test]
    fn a_signal_prints_the_best_so_far() {
        let folder = Folder::new();
        folder.write("big.json", folder.ok("generate --scheme chu --jobs 3000 --machines 5"));
        for signal in ["INT", "TERM", "HUP"] {
            // The first file's line shows that the handler is in place.
            let line = "bound clean.json big.json --method t-lag-occ --json --threads 1";
            let mut child =
                folder.command(line).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
            let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
            assert!(lines.next().unwrap().unwrap().contains("clean.json"));
            std::thread::sleep(std::time::Duration::from_millis(300));
            let kill = format!("kill -{signal} {}", child.id());
            assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
            // Under `nohup`, a hangup is rightly ignored, and something else must end the run.
            if signal == "HUP"
                && Command::new("sh").args(["-c", "kill -HUP $$"]).status().unwrap().success()
            {
                Command::new("sh").args(["-c", &kill.replace("HUP", "TERM")]).status().unwrap();
            }
            assert!(lines.next().unwrap().unwrap().contains(r#""status":"cancelled""#), "{signal}");
            assert_eq!(child.wait().unwrap().code(), Some(0), "{signal}");
        }
    }
}
