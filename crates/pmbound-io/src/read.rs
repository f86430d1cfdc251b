//! The ways in: a path, a stream or bytes, and the choice of a parser.

use std::{fs::File, io::Read, path::Path};

use pmbound_model::Field;
use pmbound_problem::draft::Loaded;
use pmbound_values::{
    MAX_FILE_BYTES,
    error::{Error, Result},
    message::verbatim,
    notes::{NoteKind, Notes, summary},
};

use crate::{content::check_size, options::ReadOptions, problem::Problem};

/// Reads the jobs in a file.
///
/// # Errors
/// If the file cannot be read, is past a limit, is wrong, or could be read in two ways.
pub fn read_path(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Problem, Error> {
    let path = path.as_ref();
    read_bytes(&path.display().to_string(), &load(path)?, options)
}

/// Reads the jobs in a stream, such as standard input. Messages call it `name`.
///
/// # Errors
/// As for [`read_path`].
pub fn read_from(name: &str, source: impl Read, options: &ReadOptions) -> Result<Problem, Error> {
    read_bytes(name, &read_limited(name, source)?, options)
}

/// Reads the jobs in a file's content. Messages call it `name`.
///
/// # Errors
/// As for [`read_path`].
pub fn read_bytes(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Problem, Error> {
    read_needed(name, options, |options| load_bytes(name, bytes, options))
}

#[cfg(feature = "table")]
fn load_bytes(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Loaded> {
    crate::tables::Tables::new(options, None).read_file(name, bytes)
}

#[cfg(not(feature = "table"))]
fn load_bytes(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Loaded> {
    let (settings, mut draft) = (&options.settings, pmbound_problem::draft::Draft::default());
    let content = crate::content::detect(name, bytes, settings.format, &mut draft.notes)?;
    crate::content::check_index(&content, settings)?;
    let own = content.own_format(settings).filter(|_| options.tables.is_empty());
    let (text, read) = own.ok_or_else(|| Error::new("a table needs the feature `table` of pmbound-io: turn it on, or give pmbound's own JSON"))?;
    draft.shop.shifts = settings.shifts.clone();
    read(text, settings, draft)
}

/// Reads every field, or failing that, those that the objective needs.
pub(crate) fn read_needed(
    name: &str,
    options: &ReadOptions,
    read: impl Fn(&ReadOptions) -> Result<Loaded>,
) -> Result<Problem> {
    let loaded = read_or_do_without(options, read).map_err(|error| error.in_file(name))?;
    if options.strict {
        refuse_loose_ends(&loaded.notes).map_err(|error| error.in_file(name))?;
    }
    let now = loaded.now;
    Problem::new(name, loaded, options.locale())
        .starting_at(now)
        .map_err(|error| error.in_file(name))
}

pub(crate) fn read_or_do_without(
    options: &ReadOptions,
    mut read: impl FnMut(&ReadOptions) -> Result<Loaded>,
) -> Result<Loaded> {
    let unused =
        [Field::Due, Field::Weight].into_iter().filter(|&field| !options.settings.needs(field));
    let unused: Vec<_> = unused.map(|field| field.to_string()).collect();
    read(options).or_else(|error| {
        if unused.is_empty() {
            return Err(error);
        }
        let mut options = options.clone();
        options.settings.needed_only = true;
        let (mut loaded, fields) = (read(&options)?, unused.join(" or "));
        loaded.notes.warn(format!(
            "no {fields} is read, as the objective needs none and reading failed: {}",
            error.markup()
        ));
        Ok(loaded)
    })
}

/// What `--strict` refuses: anything unread that the user has not ignored, and any guess.
fn refuse_loose_ends(notes: &Notes) -> Result<()> {
    let unread = summary(notes.unread.iter().filter(|unread| !unread.ignored));
    let unread = unread.map(|all| format!("leaving out {}", verbatim(&all)));
    let guesses = notes.said.iter().filter(|note| note.kind == NoteKind::Guess);
    let guesses = guesses.map(|note| format!("the guess \"{}\"", note.message.markup()));
    let all: Vec<_> = unread.into_iter().chain(guesses).collect();
    if all.is_empty() {
        return Ok(());
    }
    Err(Error::new(format!(
        "⟦--strict⟧ refuses {}: say what the file means in a ⟦--mapping⟧, as ⟦pmbound inspect⟧ writes one, \
         with \"ignore\" for what does not matter",
        all.join("; and ")
    )))
}

/// All of a stream's bytes.
///
/// # Errors
/// If reading fails, or passes [`MAX_FILE_BYTES`].
pub fn read_limited(name: &str, source: impl Read) -> Result<Vec<u8>, Error> {
    fill(source, 0).map_err(|error| error.in_file(name))
}

pub(crate) fn load(path: &Path) -> Result<Vec<u8>> {
    let load = || {
        let file = File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_err(unreadable)?.len();
        fill(file, usize::try_from(size).unwrap_or(usize::MAX))
    };
    load().map_err(|error| error.in_file(path.display()))
}

fn fill(source: impl Read, expected: usize) -> Result<Vec<u8>> {
    check_size(expected)?;
    let mut bytes = Vec::with_capacity(expected);
    source.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    check_size(bytes.len()).map(|()| bytes)
}

fn unreadable(error: std::io::Error) -> Error {
    Error::new(format!("cannot be read: {error}"))
}
