use crate::{Folder, json_lines};

#[test]
fn the_paper_example_shows_77() {
    let table = Folder::new().ok("bound paper-example.json --objective weighted-completion");
    assert!(table.contains("objective weighted-completion"), "{table}");
    assert!(table.ends_with("lower bound: 77\n"), "{table}");
}

#[test]
fn every_sample_input_gives_its_bound_or_its_refusal() {
    let folder = Folder::new();
    let cases = json_lines(&folder.read("expected.jsonl"));
    assert!(cases.len() >= 15);
    for case in cases {
        let args = case["args"].as_array().unwrap().iter().map(|arg| arg.as_str().unwrap());
        let (file, args) = (case["file"].as_str().unwrap(), args.collect::<Vec<_>>().join(" "));
        let line = format!("bound {file} --method t-lag-occ {args}");
        match case["refused_naming"].as_str() {
            Some(word) => folder.refused(&line, word),
            None => assert_eq!(folder.json(&line)["lower_bound"], case["lower_bound"], "{line}"),
        }
    }
}

#[test]
fn all_prints_the_bounds_that_are_built_in_and_nothing_else() {
    let folder = Folder::new();
    let ran = folder.run("bound paper-example.json --objective completion --method all --json");
    let lines = json_lines(&ran.out);
    assert_eq!((ran.status, ran.err.as_str(), lines.len()), (0, "", 1));
    let expected = if cfg!(feature = "mip") { 16 } else { 13 };
    assert_eq!(lines[0]["bounds"].as_array().unwrap().len(), expected);
    assert_eq!(lines[0]["lower_bound"], 36);
    if !cfg!(feature = "mip") {
        folder.refused("bound paper-example.json --method t-lp", "--features mip");
    }
}

#[test]
fn a_batch_keeps_its_order_and_values_past_a_bad_file() {
    let folder = Folder::new();
    let files = [40, 3, 20, 0, 5].map(|jobs| {
        let line = format!("generate --scheme chu --jobs {jobs} --machines 2");
        folder.write(&format!("{jobs}.json"), folder.ok(&line));
        format!("{jobs}.json")
    });
    let run = |threads| {
        let names = format!("{} none.json {}", files[0], files[1..].join(" "));
        let ran =
            folder.run(&format!("bound {names} --method t-lag-occ --json --threads {threads}"));
        assert_eq!(ran.status, 2);
        assert!(ran.err.contains("none.json"), "{}", ran.err);
        let mut lines = json_lines(&ran.out);
        let bad = lines.remove(1);
        assert_eq!(bad["file"], "none.json");
        assert!(bad["error"].as_str().unwrap().contains("cannot be read"), "{bad}");
        assert!(lines.iter().map(|line| line["file"].as_str().unwrap()).eq(&files));
        lines.iter().map(|line| line["lower_bound"].as_i64().unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(run(1), run(2));
}

#[test]
fn a_method_that_refuses_does_not_lose_the_others() {
    let line =
        "bound paper-example.json --objective weighted-completion --method no-release,auto --csv";
    let ran = Folder::new().run(line);
    assert_eq!((ran.status, ran.out.lines().count()), (2, 2));
    assert!(ran.out.contains("weighted-completion,auto,77,complete,"), "{}", ran.out);
    assert!(ran.err.contains("no-release does not apply"), "{}", ran.err);
}

#[test]
fn the_cutoff_is_in_the_users_units() {
    let folder = Folder::new();
    let line = "bound decimal-commas.csv --machines 2 --method t-lag-occ --cutoff";
    assert_eq!(folder.json(&format!("{line} 5.6"))["bounds"][0]["status"], "cutoff");
    assert_eq!(folder.json(&format!("{line} 5.61"))["bounds"][0]["status"], "complete");
}

#[test]
fn a_dash_is_standard_input() {
    let folder = Folder::new();
    let jobs = std::fs::File::open(folder.path("paper-example.json")).unwrap();
    let output = folder.command("bound - --objective completion").stdin(jobs).output().unwrap();
    assert!(output.stdout.ends_with(b"lower bound: 36\n"));
}
