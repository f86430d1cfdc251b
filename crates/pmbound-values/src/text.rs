//! From bytes to text: the one place that knows encodings and line ends.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{
    error::{Error, Result},
    limits::MAX_RECODED_BYTES,
    message,
    notes::Notes,
};

/// The text, with no byte-order mark, and lines that end in LF or CR LF.
pub fn decode<'a>(bytes: &'a [u8], notes: &mut Notes) -> Result<Cow<'a, str>> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(Error::new("the file is in UTF-32: save it as UTF-8"));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    if encoding != UTF_8 && bytes.len() > MAX_RECODED_BYTES {
        return Err(Error::new(format!(
            "the limit for a file that is not UTF-8 is {MAX_RECODED_BYTES} bytes: save it as UTF-8"
        )));
    }
    if mark == 0 && encoding != UTF_8 {
        notes.guess(format!("the file is not UTF-8; it is read as {}", encoding.name()));
    }
    let mut body = &bytes[mark..];
    if encoding.is_ascii_compatible() {
        // DOS ends a file with Ctrl-Z, and some programs add a second mark.
        body = body.strip_suffix(b"\x1A").unwrap_or(body);
        body = body.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(body);
    }
    let text = encoding.decode_without_bom_handling_and_without_replacement(body);
    let text = text.filter(|text| !text.contains('\0')).ok_or_else(|| {
        Error::new("the file is not text, or its encoding is broken: save it as UTF-8 or as xlsx")
    })?;
    if !text.match_indices('\r').any(|(at, _)| !text[at + 1..].starts_with('\n')) {
        return Ok(text);
    }
    let mut bytes = text.into_owned().into_bytes();
    for at in 0..bytes.len() {
        if bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n') {
            bytes[at] = b'\n';
        }
    }
    String::from_utf8(bytes).map(Cow::Owned).map_err(Error::new)
}

/// Digits and separators are the same in every legacy code page, so a wrong guess among those
/// can spoil only a name.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(1024)];
    let zeros = |from| sample.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
    if zeros(1) * 4 > sample.len() {
        UTF_16LE
    } else if zeros(0) * 4 > sample.len() {
        UTF_16BE
    } else if Encoding::utf8_valid_up_to(bytes) == bytes.len() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// The line and column at which `part`, a slice of `text`, starts.
pub fn place_of(text: &str, part: &str) -> String {
    let before = &text[..part.as_ptr().addr() - text.as_ptr().addr()];
    let line = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
    let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
    format!("{}, column {column}", message::line(line))
}

/// Whether a line stands round JSON that was pasted from a page or a script.
pub fn is_wrapping(line: &str) -> bool {
    let line = line.trim_start();
    line.is_empty() || ["```", "//", "# "].iter().any(|start| line.starts_with(start))
}

/// JSON without such lines, and with strings for the `NaN` and `Infinity` that Python writes.
pub fn strict_json(text: Cow<'_, str>) -> Cow<'_, str> {
    if !["NaN", "Infinity", "```", "//", "# "].iter().any(|loose| text.contains(loose)) {
        return text;
    }
    let mut strict = String::with_capacity(text.len());
    for line in text.lines() {
        // No string of JSON runs past the end of its line.
        let (mut rest, mut quoted) = (if is_wrapping(line) { "" } else { line }, false);
        while let Some(next) = rest.chars().next() {
            let word =
                ["NaN", "Infinity"].into_iter().find(|word| !quoted && rest.starts_with(word));
            let escaped = rest[next.len_utf8()..].chars().next().filter(|_| next == '\\');
            let length = word.map_or(next.len_utf8() + escaped.map_or(0, char::len_utf8), str::len);
            let quote = if word.is_some() { "\"" } else { "" };
            strict.extend([quote, &rest[..length], quote]);
            (rest, quoted) = (&rest[length..], quoted != (next == '"'));
        }
        strict.push('\n');
    }
    strict.into()
}

/// Whether a file starts as a workbook of Excel 97 to 2003 does.
pub fn is_xls(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\xD0\xCF\x11\xE0")
}
