//! Where a request finds a file.

use std::{borrow::Cow, fs::File, io, path::Path};

use anyhow::{Context, Result};
use pmbound_io::{Problem, ReadOptions};

const STDIN: &str = "standard input";

/// A file in memory.
pub trait Held {
    /// Its content, unless it can only be read as jobs.
    fn bytes(&self) -> Option<&[u8]>;

    /// Its jobs. Messages call it `name`.
    ///
    /// # Errors
    /// As for [`pmbound_io::read_bytes`].
    fn jobs(&self, name: &str, options: &ReadOptions) -> Result<Problem, pmbound_io::Error>;

    /// How it is read as jobs. Messages call it `name`.
    ///
    /// # Errors
    /// As for [`pmbound_io::inspect_bytes`].
    #[cfg(feature = "table")]
    fn inspect(&self, name: &str, options: &ReadOptions) -> Result<pmbound_io::Inspection> {
        let bytes = self.bytes().with_context(|| format!("{name}: cannot be inspected"))?;
        Ok(pmbound_io::inspect_bytes(name, bytes, options)?)
    }
}

impl Held for Vec<u8> {
    fn bytes(&self) -> Option<&[u8]> {
        Some(self)
    }

    fn jobs(&self, name: &str, options: &ReadOptions) -> Result<Problem, pmbound_io::Error> {
        pmbound_io::read_bytes(name, self, options)
    }
}

/// A file that a request reads.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// A file of the file system.
    Path(&'a Path),
    /// The process's standard input, which can be read only once.
    Stdin,
    /// A file in memory, with the name that messages call it.
    Memory(&'a str, &'a dyn Held),
}

impl<'a> Source<'a> {
    /// What an answer calls the file: its path as it was given, `-`, or its name.
    pub fn label(self) -> Cow<'a, str> {
        match self {
            Self::Path(path) => path.to_string_lossy(),
            Self::Stdin => "-".into(),
            Self::Memory(name, _) => name.into(),
        }
    }

    /// The file's name for messages, and its content.
    ///
    /// # Errors
    /// If it cannot be read, or is larger than any input may be.
    pub fn load(self) -> Result<(String, Vec<u8>)> {
        let name = match self {
            Self::Stdin => STDIN.to_owned(),
            Self::Path(_) | Self::Memory(..) => self.label().into_owned(),
        };
        let unreadable = || format!("{name}: cannot be read");
        let bytes = match self {
            Self::Path(path) => {
                pmbound_io::read_limited(&name, File::open(path).with_context(unreadable)?)?
            }
            Self::Stdin => pmbound_io::read_limited(&name, io::stdin().lock())?,
            Self::Memory(_, held) => held.bytes().with_context(unreadable)?.to_vec(),
        };
        Ok((name, bytes))
    }

    pub(crate) fn jobs(self, options: &ReadOptions) -> Result<Problem, pmbound_io::Error> {
        match self {
            Self::Path(path) => pmbound_io::read_path(path, options),
            Self::Stdin => pmbound_io::read_from(STDIN, io::stdin().lock(), options),
            Self::Memory(name, held) => held.jobs(name, options),
        }
    }

    /// Where the file may lie on disk, so that no output replaces it. A file in memory is named
    /// after the path that it was loaded from, if any.
    pub(crate) fn place(self) -> &'a Path {
        match self {
            Self::Path(path) => path,
            // This resolves to the file that standard input was redirected from, if any.
            Self::Stdin => Path::new("/dev/stdin"),
            Self::Memory(name, _) => Path::new(name),
        }
    }
}
