use crate::Folder;

#[test]
fn bad_usage_is_refused_by_name() {
    let folder = Folder::new();
    for (line, naming) in [
        ("bound clean.json --time-limit NaN", "seconds"),
        ("bound clean.json --time-limit -1", "seconds"),
        ("bound clean.json --cutoff NaN", "digits"),
        ("bound clean.json --threads 0", "--threads"),
        ("bound clean.json --method spt --certificate c", "has a proof"),
        ("bound clean.json clean.json --certificate c", "one file"),
        ("bound clean.json --certificate ./clean.json", "is an input"),
        ("bound - -", "only one"),
        ("solve clean.json --gap 5", "1%"),
        ("solve clean.json --gap NaN%", "1%"),
        ("solve clean.json --gantt nowhere/g.svg", "folder does not exist"),
        ("solve clean.json --gantt a --report ./a", "two outputs"),
        ("check clean.json", "--schedule"),
        ("generate --scheme chu --jobs 5 --machines 2 --spread 1", "hariri-potts"),
        ("generate --scheme hariri-potts --jobs 5 --machines 2 --beta 1", "chu"),
        ("generate --scheme shop --jobs 5 --machines 2 --spread 1", "--spread"),
        ("generate --scheme backlog --jobs 5 --machines 2 --alpha 1", "--alpha"),
        ("generate --scheme cluster --jobs 5 --machines 2 --beta 1", "--beta"),
        ("generate --scheme chu --jobs 5 --machines 2 --alpha NaN", "alpha"),
    ] {
        folder.refused(line, naming);
    }
}

#[test]
fn each_workload_is_the_librarys() {
    use pmbound::Scheme::{Backlog, Cluster, Products, Shop};
    for scheme in [Shop, Backlog, Cluster, Products] {
        let name = format!("{scheme:?}").to_lowercase();
        let line = format!("generate --scheme {name} --jobs 9 --machines 2 --seed 4");
        let instance = scheme.generate(9, 2, 4).unwrap();
        assert_eq!(Folder::new().ok(&line), pmbound_io::instance_json(&instance));
    }
}

#[test]
fn huge_limits_are_no_limits() {
    let (folder, most) = (Folder::new(), u64::MAX);
    let flags =
        format!("paper-example.json --objective completion --iterations {most} --time-limit");
    let options = format!("--cutoff {most}{most}{most} --subsets {most} --flow-cap {}", i64::MAX);
    assert_eq!(
        folder.json(&format!("bound {flags} inf --method all,auto {options}"))["lower_bound"],
        36
    );
    assert_eq!(folder.json(&format!("solve {flags} 1e300 --seed {most}"))["upper_bound"], 36);
}

#[test]
fn a_closed_pipe_is_quiet() {
    let folder = Folder::new();
    for line in [
        "bound clean.json clean.json clean.json",
        "solve paper-example.json",
        "generate --scheme chu --jobs 5 --machines 2",
        "completions bash",
        "methods",
        "--help",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(line).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0), "{line}");
    }
}

#[test]
fn models_are_exported() {
    let folder = Folder::new();
    assert!(folder.ok("export paper-example.json --method flow").starts_with("digraph"));
    if cfg!(feature = "mip") {
        assert!(folder.ok("export paper-example.json --method t-mip").contains("ENDATA"));
    }
}
