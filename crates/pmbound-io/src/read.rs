//! The ways in: a path, a stream or bytes, and the choice of a parser.

use std::{borrow::Cow, fs::File, io::Read, path::Path};

use crate::{
    Error, Format, MAX_FILE_BYTES, Problem, ReadOptions, benchmark,
    draft::Draft,
    error::Result,
    header::JOBS,
    json,
    table::{self, Table},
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
    let problem = parse(name, bytes, options).map_err(|error| error.in_file(name))?;
    Ok(Problem { file: name.to_owned(), ..problem })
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
    if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        let message =
            "this is an old .xls workbook, or has a password: save it as plain xlsx or CSV";
        return Err(Error::new(message));
    }
    if format.map_or(bytes.starts_with(b"PK\x03\x04"), |format| format == Format::Xlsx) {
        return Ok(Content::Workbook);
    }
    let text = text::decode(bytes, notes)?;
    let start = text.trim_start();
    if start.is_empty() {
        return Err(Error::new("the file is empty"));
    }
    let array =
        start.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', ']']));
    let is_json = start.starts_with('{') || array || name.to_lowercase().ends_with(".json");
    let is_json = format.map_or(is_json, |format| format == Format::Json);
    Ok(if is_json { Content::Json(text) } else { Content::Text(text) })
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
    let fixed = matches!(options.format, Some(Format::Orlib | Format::Kramer));
    if options.columns.is_some() && (fixed || matches!(content, Content::Json(_))) {
        draft.notes.push("--columns is ignored: this format has its own fields".to_owned());
    }
    let table = match (content, options.format) {
        (Content::Json(text), _) => return json::instance(&text, options, draft),
        (Content::Text(text), Some(Format::Orlib)) => {
            return benchmark::orlib(&text, options, draft);
        }
        (Content::Text(text), Some(Format::Kramer)) => {
            return benchmark::kramer(&text, options, draft);
        }
        (Content::Text(text), _) => Table::from_text(&text, &JOBS, options)?,
        (Content::Workbook, _) => Table::from_workbook(bytes, &JOBS, options)?,
    };
    table::jobs(&table, options, draft)
}
