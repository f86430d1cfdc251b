//! The rows on disk: a header that names the library's sources, then a line of JSON for each row.

use std::{
    collections::BTreeMap,
    fs::{self, File},
    hash::{DefaultHasher, Hash, Hasher},
    io::{Read, Write},
    path::Path,
    sync::Mutex,
};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::shell;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Measured {
    pub value: i64,
    pub seconds: f64,
    /// A limit was met.
    pub stopped: bool,
}

/// One group of methods on one instance.
#[derive(Serialize, Deserialize)]
pub struct Row {
    pub key: String,
    /// The cost of a schedule.
    pub cost: Option<i64>,
    pub bounds: BTreeMap<String, Measured>,
}

pub struct Store(Mutex<File>);

impl Store {
    /// Returns the saved rows by key: none if `fresh`, and those under another header only if `keep`.
    pub fn open(
        path: &Path,
        header: &str,
        fresh: bool,
        keep: bool,
    ) -> Result<(Self, BTreeMap<String, Row>)> {
        let name = path.display();
        let opened = File::options().read(true).append(true).create(true).open(path);
        let mut file = opened.with_context(|| format!("cannot open {name}"))?;
        file.try_lock().with_context(|| format!("another run is writing {name}"))?;
        let mut text = String::new();
        if !fresh {
            file.read_to_string(&mut text).with_context(|| format!("cannot read {name}"))?;
        }
        // An interruption may have torn the last line.
        text.truncate(text.rfind('\n').map_or(0, |end| end + 1));
        file.set_len(text.len() as u64)?;
        let mut lines = text.lines();
        match lines.next() {
            None => writeln!(file, "{header}")?,
            Some(saved) => ensure!(
                keep || saved == header,
                "the library has changed since {name} was begun; add --fresh or --keep"
            ),
        }
        let parse = |line| serde_json::from_str(line).map(|row: Row| (row.key.clone(), row));
        let rows = lines.map(parse).collect::<Result<_, _>>();
        Ok((
            Self(Mutex::new(file)),
            rows.with_context(|| format!("{name} is damaged; add --fresh"))?,
        ))
    }

    pub fn append(&self, row: &Row) -> Result<()> {
        let line = serde_json::to_string(row)? + "\n";
        Ok(self.0.lock().expect("no writer panics").write_all(line.as_bytes())?)
    }
}

/// A header that changes with the source of any crate that the experiment measures.
pub fn library_fingerprint() -> Result<String> {
    let mut hasher = DefaultHasher::new();
    for suffix in ["", "-completion", "-flow", "-lagrangian", "-mip", "-model", "-search"] {
        hash(&shell::root().join(format!("crates/pmbound{suffix}/src")), &mut hasher)?;
    }
    Ok(format!(r#"{{"library":"{:016x}"}}"#, hasher.finish()))
}

fn hash(path: &Path, hasher: &mut DefaultHasher) -> Result<()> {
    if !path.is_dir() {
        fs::read(path)?.hash(hasher);
        return Ok(());
    }
    let entries = fs::read_dir(path)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<Result<Vec<_>>>()?;
    paths.sort();
    paths.iter().try_for_each(|path| hash(path, hasher))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_resumes_after_a_torn_line_but_not_under_another_header() -> Result<()> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("rows.jsonl");
        let add = |key: &str, header, fresh, keep| -> Result<Vec<String>> {
            let (store, rows) = Store::open(&path, header, fresh, keep)?;
            assert!(Store::open(&path, header, true, keep).is_err(), "the file is locked");
            store.append(&Row { key: key.to_owned(), cost: None, bounds: BTreeMap::new() })?;
            Ok(rows.into_keys().collect())
        };
        assert!(add("a", "one", false, false)?.is_empty());
        write!(File::options().append(true).open(&path)?, r#"{{"key":"to"#)?;
        assert_eq!(add("b", "one", false, false)?, ["a"]);
        assert!(add("c", "two", false, false).is_err());
        assert_eq!(add("c", "two", false, true)?, ["a", "b"]);
        assert!(add("d", "two", true, false)?.is_empty());
        assert_eq!(add("e", "two", false, false)?, ["d"]);
        Ok(())
    }
}
