//! The zip archive of an xlsx or ods workbook, and the XML in it.

use std::io::{self, Cursor, Read};

use pmbound_values::{
    Error, MAX_STYLE_BYTES, MAX_UNPACKED_BYTES, MAX_WORKBOOK_PARTS, error::Result,
};
use quick_xml::{XmlVersion, events::BytesStart};

pub(super) fn broken(error: impl std::fmt::Display) -> Error {
    Error::new(format!(
        "this is no readable xlsx, xls or ods workbook ({error:.200}): save it again as xlsx or CSV",
        error = error.to_string()
    ))
}

pub(super) fn too_many_parts() -> Error {
    Error::new(format!(
        "the workbook has more than the limit of {MAX_WORKBOOK_PARTS} parts: save the sheet as CSV"
    ))
}

/// Takes bytes and keeps none, but notices the name of a merged range among them.
#[derive(Default)]
struct MergeWatch {
    /// The end of what was written, in case the name spans two writes.
    tail: Vec<u8>,
    found: bool,
}

impl io::Write for MergeWatch {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const NAME: &[u8] = b"mergeCell";
        self.tail.extend_from_slice(bytes);
        self.found |= memchr::memmem::find(&self.tail, NAME).is_some();
        self.tail.drain(..self.tail.len().saturating_sub(NAME.len()));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Unpacks every part to check its size, because the sizes that an archive declares can be wrong.
/// Returns whether a part may have merged ranges.
pub(super) fn survey_parts(bytes: &[u8]) -> Result<bool> {
    let too_large = || {
        Error::new(format!(
            "the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES} bytes: \
             save the sheet as CSV"
        ))
    };
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
    if archive.len() > MAX_WORKBOOK_PARTS {
        return Err(too_many_parts());
    }
    let (mut room, mut watch) = (MAX_UNPACKED_BYTES as u64, MergeWatch::default());
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(broken)?;
        if part.size() > room {
            return Err(too_large());
        }
        let is_styles = part.name_raw().to_ascii_lowercase().ends_with(b"styles.xml");
        let size = io::copy(&mut part.take(room + 1), &mut watch).map_err(broken)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
        if is_styles && size > MAX_STYLE_BYTES as u64 {
            return Err(Error::new(format!(
                "the workbook's cell styles are past the limit of {MAX_STYLE_BYTES} bytes: \
                 save the sheet as CSV"
            )));
        }
    }
    Ok(watch.found)
}

/// The text of the topmost part with this file name, once the archive's size has been checked.
pub(super) fn part(bytes: &[u8], file: &str) -> Option<String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    let is_wanted = |name: &[u8]| {
        name.to_ascii_lowercase().rsplit(|&byte| byte == b'/').next() == Some(file.as_bytes())
    };
    let depth = |name: &[u8]| name.iter().filter(|&&byte| byte == b'/').count();
    let found = (0..archive.len()).filter_map(|index| {
        let part = archive.by_index(index).ok()?;
        is_wanted(part.name_raw()).then(|| (depth(part.name_raw()), index))
    });
    let (_, index) = found.min()?;
    let mut content = Vec::new();
    archive.by_index(index).ok()?.read_to_end(&mut content).ok()?;
    Some(String::from_utf8_lossy(&content).into_owned())
}

/// The value of an element's attribute.
pub(super) fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let found = element.try_get_attribute(name).ok()??;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

/// How often an element of an OpenDocument sheet repeats or spans, by this attribute.
pub(super) fn repeats(element: &BytesStart, name: &str) -> usize {
    attribute(element, name).map_or(1, |count| count.parse().unwrap_or(usize::MAX)).max(1)
}
