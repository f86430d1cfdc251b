//! The ways in: a path, a stream or bytes, and the choice of a parser.

use std::{borrow::Cow, fs::File, io::Read, path::Path};

use pmbound_model::Field;

use crate::{
    Error, Format, MAX_FILE_BYTES, Problem, ReadOptions, benchmark,
    draft::Draft,
    error::Result,
    foreign,
    header::JOBS,
    json,
    table::{self, Book, Cell, Table},
    text,
};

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
    read_needed(name, options, |options| parse(name, bytes, options))
}

/// Reads a table that is already in memory, such as a data frame, by the rules for any table.
/// Messages call it `name`.
///
/// # Errors
/// As for [`read_path`].
pub fn read_records<'a, R: IntoIterator<Item = Cell<'a>>>(
    name: &str,
    headers: &[&str],
    rows: impl IntoIterator<Item = R> + Clone,
    options: &ReadOptions,
) -> Result<Problem, Error> {
    read_needed(name, options, |options| {
        let mut draft = Draft::default();
        let options = &table::read_beside(None, options, &mut draft)?;
        table::jobs(&Table::from_records(headers, rows.clone(), options)?, options, draft)
    })
}

/// Reads every field, or failing that, those that the objective needs.
fn read_needed(
    name: &str,
    options: &ReadOptions,
    read: impl Fn(&ReadOptions) -> Result<Problem>,
) -> Result<Problem> {
    let unused: Vec<_> =
        [Field::Due, Field::Weight].into_iter().filter(|&field| !options.needs(field)).collect();
    let problem = read(options).or_else(|error| {
        if unused.is_empty() {
            return Err(error);
        }
        let mut problem = read(&ReadOptions { needed_only: true, ..options.clone() })?;
        let fields = unused.iter().map(Field::to_string).collect::<Vec<_>>().join(" or ");
        problem.notes.push(format!(
            "no {fields} is read, as the objective needs none and reading failed: {error}"
        ));
        Ok(problem)
    });
    Ok(Problem { file: name.to_owned(), ..problem.map_err(|error| error.in_file(name))? })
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

fn check_size(size: usize) -> Result<()> {
    if size > MAX_FILE_BYTES {
        return Err(Error::new(format!(
            "the file is larger than the limit of {MAX_FILE_BYTES} bytes"
        )));
    }
    Ok(())
}

/// A file, by the parser that it needs.
pub(crate) enum Content<'a> {
    Workbook,
    Json(Cow<'a, str>),
    Text(Cow<'a, str>),
}

/// The content decides, because exports are often misnamed. The extension only chooses the
/// message for a broken file.
pub(crate) fn detect<'a>(
    name: &str,
    bytes: &'a [u8],
    format: Option<Format>,
    notes: &mut Vec<String>,
) -> Result<Content<'a>> {
    check_size(bytes.len())?;
    let is_workbook = |format| matches!(format, Format::Xlsx | Format::Xls | Format::Ods);
    if table::is_xls(bytes) || format.map_or(bytes.starts_with(b"PK\x03\x04"), is_workbook) {
        return Ok(Content::Workbook);
    }
    let text = text::decode(bytes, notes)?;
    let start = text.trim_start();
    if start.is_empty() {
        return Err(Error::new("the file is empty"));
    }
    let wrapping: usize =
        start.split_inclusive('\n').take_while(|line| text::is_wrapping(line)).map(str::len).sum();
    let start = start[wrapping..].trim_start();
    let array =
        start.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', '[', ']']));
    let is_json = start.starts_with('{') || array || name.to_lowercase().ends_with(".json");
    let is_json = format.map_or(is_json, |format| format == Format::Json);
    Ok(if is_json { Content::Json(text::strict_json(text)) } else { Content::Text(text) })
}

fn parse(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Problem> {
    let mut draft = Draft::default();
    let content = detect(name, bytes, options.format, &mut draft.notes)?;
    let indexed = matches!(content, Content::Workbook) || options.format == Some(Format::Orlib);
    if !indexed && options.index.is_some_and(|index| index != 1) {
        let message = "--index picks a workbook's sheet, or an instance of --format orlib: \
                       leave it out, or add that format";
        return Err(Error::new(message));
    }
    let mut book =
        matches!(content, Content::Workbook).then(|| Book::open(bytes, options)).transpose()?;
    let notes = draft.notes.clone();
    let options = &table::read_beside(book.as_mut(), options, &mut draft)?;
    let own_fields = |mut problem: Problem| {
        let note = "--columns is ignored: this format has its own fields";
        problem.notes.extend(options.columns.is_some().then(|| note.to_owned()));
        problem
    };
    match (content, options.format) {
        (Content::Json(text), _) => {
            json::instance(&text, options, draft).map(own_fields).or_else(|error| {
                let table = Table::from_json(&text, options)?.ok_or(error)?;
                let mut draft = Draft { notes, ..Draft::default() };
                table::read_beside(None, options, &mut draft)?;
                table::jobs(&table, options, draft)
            })
        }
        (Content::Text(text), Some(Format::Orlib)) => {
            benchmark::orlib(&text, options, draft).map(own_fields)
        }
        (Content::Text(text), Some(Format::Kramer)) => {
            benchmark::kramer(&text, options, draft).map(own_fields)
        }
        (Content::Text(text), _) if table::is_swf(name, &text, options) => {
            table::jobs(&Table::from_swf(&text, options)?, options, draft)
        }
        (Content::Text(text), _) => {
            let read = Table::from_text(&text, &JOBS, options)
                .and_then(|table| table::jobs(&table, options, draft));
            // A line such as `param p := ...` passes for a header without jobs.
            match read {
                Ok(problem) if problem.job_count() > 0 => Ok(problem),
                _ => foreign::refusal(name, &text).map_or(read, Err),
            }
        }
        (Content::Workbook, _) => table::jobs(
            &Table::from_workbook(book.expect("it was opened above"), &JOBS, options)?,
            options,
            draft,
        ),
    }
}
