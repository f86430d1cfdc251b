//! Telling a file's format from its content, and the formats that have fields of their own.

use std::borrow::Cow;

use pmbound_problem::{
    benchmark,
    draft::{Draft, Loaded},
    json,
};
use pmbound_values::{
    Error, Format, MAX_FILE_BYTES, Settings,
    error::Result,
    notes::Notes,
    text::{self, is_xls},
};

pub(crate) fn check_size(size: usize) -> Result<()> {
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
    notes: &mut Notes,
) -> Result<Content<'a>> {
    check_size(bytes.len())?;
    let is_workbook = |format| matches!(format, Format::Xlsx | Format::Xls | Format::Ods);
    if is_xls(bytes) || format.map_or(bytes.starts_with(b"PK\x03\x04"), is_workbook) {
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

/// Refuses `--index` where there is nothing to choose from.
pub(crate) fn check_index(content: &Content, settings: &Settings) -> Result<()> {
    let is_indexed = matches!(content, Content::Workbook) || settings.format == Some(Format::Orlib);
    if !is_indexed && settings.index.is_some_and(|index| index != 1) {
        return Err(Error::new(
            "⟦--index⟧ picks a workbook's sheet, or an instance of ⟦--format orlib⟧: leave it out, or add that format",
        ));
    }
    Ok(())
}

/// Reads a format that has fields of its own.
pub(crate) type OwnReader = fn(&str, &Settings, Draft) -> Result<Loaded>;

impl Content<'_> {
    /// The text and its reader, if it is JSON or a benchmark. JSON may yet turn out to be a table.
    pub(crate) fn own_format(&self, settings: &Settings) -> Option<(&str, OwnReader)> {
        match (self, settings.format) {
            (Self::Json(text), _) => Some((text, json::instance)),
            (Self::Text(text), Some(Format::Orlib)) => Some((text, benchmark::orlib)),
            (Self::Text(text), Some(Format::Kramer)) => Some((text, benchmark::kramer)),
            _ => None,
        }
    }
}
