//! Output files: checked before the work, and written whole after it.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, anyhow, ensure};
use pmbound::{Objective, Proof};
use pmbound_io::{Decimal, Problem, replaced_file, write_atomically};

use crate::{front::Front, input::is_stdin};

/// Refuses outputs that could not be written, or that would replace an input or each other.
pub fn check_paths(inputs: &[&Path], outputs: &[&Option<PathBuf>]) -> Result<()> {
    // `/dev/stdin` resolves to the file that standard input was redirected from, if any.
    let source =
        |path| fs::canonicalize(if is_stdin(path) { Path::new("/dev/stdin") } else { path });
    let inputs: Vec<_> = inputs.iter().filter_map(|path| source(path).ok()).collect();
    let mut taken = Vec::new();
    for path in outputs.iter().copied().flatten() {
        let name = path.display();
        ensure!(!is_stdin(path), "an output file cannot be `-`: give it a name");
        let ends_as_folder = name.to_string().ends_with(std::path::is_separator);
        ensure!(!path.is_dir() && !ends_as_folder, "{name}: is a folder: name a file in it");
        let replaced = replaced_file(path).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => {
                anyhow!("{name}: cannot be written: its folder does not exist")
            }
            _ => anyhow!("{name}: cannot be written: {error}"),
        })?;
        // A stream may lead to an input too. A pipe or a device holds nothing to lose.
        let file =
            replaced.clone().or_else(|| fs::canonicalize(path).ok().filter(|file| file.is_file()));
        ensure!(
            file.is_none_or(|file| !inputs.contains(&file)),
            "{name}: is an input, and would be lost: choose another name"
        );
        let Some(place) = replaced else { continue };
        ensure!(!taken.contains(&place), "{name}: is named for two outputs");
        taken.push(place);
    }
    Ok(())
}

/// Checks each proof, writes the strongest, and returns the bound that it certifies, unless it
/// certifies that no schedule exists.
pub fn write_certificate<'a>(
    path: &Path,
    problem: &Problem,
    objective: Objective,
    proofs: impl IntoIterator<Item = &'a Proof>,
    front: &impl Front,
) -> Result<Option<Decimal>> {
    let certified = crate::certify(problem, objective, proofs);
    let certified = certified.with_context(|| format!("{}: was not written", path.display()))?;
    if !front.keep_certificate(path, &certified.json) {
        write_atomically(path, certified.json)?;
    }
    Ok(certified.bound)
}

/// The note for a certificate that was asked for, where only a search shows that no schedule exists.
pub fn no_certificate(path: &Path) -> String {
    format!(
        "{}: was not written, as prices alone do not show that no schedule exists",
        path.display()
    )
}
