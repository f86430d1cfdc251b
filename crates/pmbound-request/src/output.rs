//! Output files: checked before the work, and written whole after it.

use std::{fs, io, path::Path};

use anyhow::{Context, Result, anyhow, ensure};
use pmbound::{Limits, Objective, Proof};
use pmbound_io::{Message, Problem, replaced_file};

use crate::{
    answer::certify::{Certified, certify_within},
    shell::Shell,
};

/// Where a certificate goes.
#[derive(Clone, Copy, Debug)]
pub enum Destination<'a> {
    /// It is only returned.
    Returned,
    /// It is also written to this file.
    File(&'a Path),
}

impl<'a> Destination<'a> {
    pub(crate) fn path(self) -> Option<&'a Path> {
        match self {
            Self::Returned => None,
            Self::File(path) => Some(path),
        }
    }

    /// Checks each proof, and delivers the strongest.
    pub(crate) fn deliver<'p>(
        self,
        problem: &Problem,
        objective: Objective,
        proofs: impl IntoIterator<Item = &'p Proof>,
        shell: &impl Shell,
    ) -> Result<Certified> {
        // A user who has stopped the solver still wants the proof of the best so far. One who asks
        // to stop during the check does not want to wait for it.
        let limits = Some(shell.limits()).filter(|limits| limits.start().interrupted().is_none());
        let certified =
            certify_within(problem, objective, proofs, &limits.unwrap_or_else(Limits::none));
        let certified = certified.with_context(|| self.failure())?;
        if let Self::File(path) = self {
            shell.write_certificate(path, &certified.json)?;
        }
        Ok(certified)
    }

    /// The note for the case that only a search has shown that no schedule exists.
    pub(crate) fn lacks_proof(self) -> Message {
        format!("{}, as prices alone do not show that no schedule exists", self.failure()).into()
    }

    fn failure(self) -> String {
        match self {
            Self::Returned => "no certificate was made".to_owned(),
            Self::File(path) => format!("{}: was not written", path.display()),
        }
    }
}

/// Refuses outputs that could not be written, or that would replace an input or each other.
pub(crate) fn check_paths(inputs: &[&Path], outputs: &[Option<&Path>]) -> Result<()> {
    if outputs.iter().all(Option::is_none) {
        return Ok(());
    }
    let inputs: Vec<_> = inputs.iter().filter_map(|path| fs::canonicalize(path).ok()).collect();
    let mut taken = Vec::new();
    for path in outputs.iter().copied().flatten() {
        let name = path.display();
        ensure!(path != Path::new("-"), "an output file cannot be `-`: give it a name");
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
