//! Workbooks of Excel 97 to 2003, whose cells are records in one stream of a compound file.
//!
//! The library reads all sheets at once, copies a shared string into each cell that shows it, and
//! spells out each formula. So the records are looked through first: for what they would come to,
//! for the cell formats, and to empty the formulas, of which only the saved values are wanted.

use std::{
    collections::HashMap,
    io::{Cursor, Read, Write},
};

use calamine::{Reader as _, Xls, XlsError, XlsOptions};
use pmbound_values::{
    Error, MAX_DENSE_CELLS, MAX_UNPACKED_BYTES, MAX_WORKBOOK_PARTS,
    error::{Result, check_room},
};

use super::{
    archive::{broken, too_many_parts},
    sheet::{Labelled, check_dense, corners, whole},
};
use crate::grid::Grid;

// The types of record, as [MS-XLS] numbers them.
const FORMULA: u16 = 0x0006;
const END: u16 = 0x000A;
const NAME: u16 = 0x0018;
const CONTINUE: u16 = 0x003C;
const SHEET: u16 = 0x0085;
const NUMBERS: u16 = 0x00BD;
const STYLE: u16 = 0x00E0;
const STRINGS: u16 = 0x00FC;
const SHARED_STRING: u16 = 0x00FD;
const NUMBER: u16 = 0x0203;
const SHORT_NUMBER: u16 = 0x027E;
const FORMAT: u16 = 0x041E;
const BEGIN: u16 = 0x0809;
/// A type that no reader knows.
const IGNORED: u16 = 0xFFFF;
/// Where a formula's length and tokens start in its record.
const TOKENS: usize = 20;
/// The formula `=0`, with its length.
const PLACEHOLDER: [u8; 5] = [3, 0, 0x1E, 0, 0];

pub(super) struct Workbook {
    book: Xls<Cursor<Vec<u8>>>,
    /// For each sheet, its cells that have such a format.
    labelled: Vec<HashMap<(u32, u32), Labelled>>,
}

fn word(data: &[u8], at: usize) -> u16 {
    data.get(at..at + 2).map_or(0, |bytes| u16::from_le_bytes([bytes[0], bytes[1]]))
}

fn long(data: &[u8], at: usize) -> usize {
    usize::from(word(data, at)) | usize::from(word(data, at + 2)) << 16
}

/// The type and the data of the record at this offset.
fn record(stream: &[u8], at: usize) -> Option<(u16, &[u8])> {
    Some((word(stream, at), stream.get(at + 4..at + 4 + usize::from(word(stream, at + 2)))?))
}

/// The length of each shared string. One that runs on into the next record has new flags there.
fn string_lengths(stream: &[u8], start: usize) -> Vec<usize> {
    let mut at = start;
    let mut chunks = std::iter::from_fn(|| {
        let (_, data) = record(stream, at).filter(|&(kind, _)| at == start || kind == CONTINUE)?;
        at += 4 + data.len();
        Some(data)
    });
    let (mut lengths, mut data) =
        (Vec::new(), chunks.next().and_then(|data| data.get(8..)).unwrap_or(&[]));
    let mut next = || {
        while data.is_empty() {
            data = chunks.next()?;
        }
        let (length, mut flags) = (usize::from(word(data, 0)), *data.get(2)?);
        let (runs, extension) = (usize::from(flags & 8 != 0) * 2, usize::from(flags & 4 != 0) * 4);
        let mut after = if runs > 0 { usize::from(word(data, 3)) * 4 } else { 0 }
            + if extension > 0 { long(data, 3 + runs) } else { 0 };
        data = data.get(3 + runs + extension..)?;
        let mut left = length;
        loop {
            let size = 1 + usize::from(flags & 1);
            let taken = left.min(data.len() / size);
            (left, data) = (left - taken, &data[taken * size..]);
            if left == 0 {
                break;
            }
            (flags, data) = chunks.next()?.split_first().map(|(&flags, rest)| (flags, rest))?;
        }
        while after > data.len() {
            after -= data.len();
            data = chunks.next()?;
        }
        data = &data[after..];
        Some(length)
    };
    while let Some(length) = next() {
        lengths.push(length);
    }
    lengths
}

fn format_code(data: &[u8]) -> String {
    let text = data.get(5..).unwrap_or(&[]);
    match data.get(4).is_some_and(|flags| flags & 1 == 1) {
        true => {
            String::from_utf16_lossy(&text.chunks(2).map(|pair| word(pair, 0)).collect::<Vec<_>>())
        }
        false => text.iter().copied().map(char::from).collect(),
    }
}

/// Checks the size, empties the formulas and returns each sheet's labelled cells.
fn survey(stream: &mut [u8]) -> Result<Vec<HashMap<(u32, u32), Labelled>>> {
    let (mut codes, mut styles, mut starts, mut lengths) =
        (HashMap::new(), Vec::new(), Vec::new(), Vec::new());
    let mut at = 0;
    while let Some((kind, data)) = record(stream, at).filter(|&(kind, _)| kind != END) {
        let next = at + 4 + data.len();
        match kind {
            FORMAT => drop(codes.insert(word(data, 0), Labelled::from_format(&format_code(data)))),
            STYLE => styles.push(word(data, 2)),
            SHEET => starts.push(long(data, 0)),
            STRINGS => lengths = string_lengths(stream, at),
            NAME => stream[at..at + 2].copy_from_slice(&IGNORED.to_le_bytes()),
            _ => {}
        }
        at = next;
    }
    if starts.len() > MAX_WORKBOOK_PARTS {
        return Err(too_many_parts());
    }
    let (mut sheets, mut visited, mut cells, mut bytes) = (Vec::new(), 0, 0, 0);
    for mut at in starts {
        let (mut labelled, mut depth) = (HashMap::new(), 0);
        while let Some((kind, data)) =
            record(stream, at).filter(|&(kind, _)| kind != END || depth > 1)
        {
            let (size, row, column) =
                (data.len(), u32::from(word(data, 0)), u32::from(word(data, 2)));
            let count = match kind {
                NUMBER | SHORT_NUMBER | FORMULA => 1,
                NUMBERS => size.saturating_sub(6) / 6,
                _ => 0,
            };
            for k in 0..count {
                let format =
                    styles.get(usize::from(word(data, 4 + 6 * k))).and_then(|id| *codes.get(id)?);
                labelled.extend(format.map(|format| ((row, column + k as u32), format)));
            }
            cells += count + usize::from(kind == SHARED_STRING);
            match kind {
                BEGIN => depth += 1,
                END => depth -= 1,
                // A string that this survey did not reach may be as long as any.
                SHARED_STRING => {
                    bytes += lengths.get(long(data, 6)).copied().unwrap_or(u16::MAX.into())
                }
                FORMULA if size >= TOKENS + PLACEHOLDER.len() => {
                    stream[at + 4 + TOKENS..][..PLACEHOLDER.len()].copy_from_slice(&PLACEHOLDER);
                }
                _ => {}
            }
            (at, visited) = (at + 4 + size, visited + 4 + size);
            if visited > stream.len() {
                return Err(broken("its sheets overlap"));
            }
            check_dense(cells)?;
            check_room(0, bytes)?;
        }
        sheets.push(labelled);
    }
    Ok(sheets)
}

impl Workbook {
    pub fn open(bytes: &[u8]) -> Result<Self> {
        let locked =
            || Error::new("the workbook has a password: save it without one, as xlsx or CSV");
        let mut file = cfb::CompoundFile::open(Cursor::new(bytes))
            .map_err(|error| broken(format!("as .xls: {error}")))?;
        if file.exists("EncryptedPackage") {
            return Err(locked());
        }
        let source =
            file.open_stream("Workbook").or_else(|_| file.open_stream("Book")).map_err(broken)?;
        let mut stream = Vec::new();
        source.take(MAX_UNPACKED_BYTES as u64 + 1).read_to_end(&mut stream).map_err(broken)?;
        if stream.len() > MAX_UNPACKED_BYTES {
            return Err(broken(format!("it is past the limit of {MAX_UNPACKED_BYTES} bytes")));
        }
        let labelled = survey(&mut stream)?;

        let mut copy = cfb::CompoundFile::create(Cursor::new(Vec::new())).map_err(broken)?;
        copy.create_stream("Workbook")
            .and_then(|mut to| to.write_all(&stream).and_then(|()| to.flush()))
            .map_err(broken)?;
        let mut options = XlsOptions::default();
        options.max_cells = MAX_DENSE_CELLS;
        match Xls::new_with_options(copy.into_inner(), options) {
            Ok(book) => Ok(Self { book, labelled }),
            Err(XlsError::Password) => Err(locked()),
            Err(XlsError::CellLimitExceeded { requested, .. }) => {
                check_dense(requested).and(Err(broken("it is too large")))
            }
            Err(error) => Err(broken(error)),
        }
    }

    pub fn sheets(&self) -> Vec<calamine::Sheet> {
        self.book.sheets_metadata().to_vec()
    }

    pub fn grid(&mut self, index: usize) -> Result<Grid> {
        let name = self.book.sheets_metadata()[index].name.clone();
        let values = self.book.worksheet_range(&name).map_err(broken)?;
        let formulas = self.book.worksheet_formula(&name).map_err(broken)?;
        let mut grid =
            whole(&name, &values, &formulas, |at| self.labelled.get(index)?.get(&at).copied())?;
        grid.merge(
            self.book.merge_cells_by_sheet_name(&name).map_err(broken)?.into_iter().map(corners),
        )?;
        Ok(grid)
    }
}
