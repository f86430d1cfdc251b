//! Output files, written so that nothing that was there is lost by halves.

use std::{
    fs,
    io::{self, Write as _},
    path::{Path, PathBuf},
};

use pmbound_values::{Error, error::Result};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// Replaces the file whole or not at all.
///
/// A new file gets the usual permissions, and an old one keeps its own. A symbolic link is
/// followed, also to a file that does not exist yet. A pipe, a device or an open descriptor, such
/// as `/dev/stdout`, is written to where it stands, so `>> log` keeps the log.
///
/// # Errors
/// If the file or its folder cannot be written.
pub fn write_atomically(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<(), Error> {
    let path = path.as_ref();
    write(path, bytes.as_ref()).map_err(|error| {
        // The kind alone, because the full text names the temporary file.
        let cause = match error.kind() {
            io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
            io::ErrorKind::Other => error.to_string(),
            kind => kind.to_string(),
        };
        Error::new(format!("cannot be written: {cause}")).in_file(path.display())
    })
}

/// The file that [`write_atomically`] would replace or create, without links. `None` if it would
/// write to a stream, where nothing is replaced.
///
/// # Errors
/// If the folder does not exist, or the links run in a circle.
pub fn replaced_file(path: impl AsRef<Path>) -> io::Result<Option<PathBuf>> {
    let mut path = std::path::absolute(path)?;
    if fs::metadata(&path).is_ok_and(|old| !old.is_file()) || own_stream(&path).is_some() {
        return Ok(None);
    }
    for _ in 0..MAX_LINKS {
        let (folder, name) = path.parent().zip(path.file_name()).ok_or(io::ErrorKind::NotFound)?;
        let folder = fs::canonicalize(folder).ok().filter(|folder| folder.is_dir());
        let folder = folder.ok_or(io::ErrorKind::NotFound)?;
        if folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(Some(folder.join(name))),
        }
    }
    Err(io::Error::other("its links run in a circle"))
}

/// Standard output or error, if it goes to this file. Writing through it keeps the order of what
/// is printed before and after.
#[cfg(unix)]
fn own_stream(path: &Path) -> Option<fs::File> {
    use std::os::{fd::AsFd as _, unix::fs::MetadataExt as _};
    let identity = |file: fs::Metadata| (file.dev(), file.ino());
    let wanted = identity(fs::metadata(path).ok()?);
    let streams =
        [io::stdout().as_fd().try_clone_to_owned(), io::stderr().as_fd().try_clone_to_owned()];
    let mut streams = streams.into_iter().flatten().map(fs::File::from);
    streams.find(|stream| stream.metadata().is_ok_and(|file| identity(file) == wanted))
}

#[cfg(not(unix))]
fn own_stream(_: &Path) -> Option<fs::File> {
    None
}

fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let Some(path) = replaced_file(path)? else {
        let open = || fs::File::options().append(true).open(path);
        io::stdout().flush()?;
        return own_stream(path).map_or_else(open, Ok)?.write_all(bytes);
    };
    let old = fs::metadata(&path).ok().map(|old| old.permissions());
    if old.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let folder = path.parent().ok_or(io::ErrorKind::InvalidInput)?;
    let create = |temporary: &Path| fs::File::create_new(temporary);
    let mut file = tempfile::Builder::new().prefix(".pmbound-").make_in(folder, create)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old)?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}
