//! How much a file may hold. Input past a limit is refused before it can fill the memory.

pub use pmbound_model::{MAX_JOBS, MAX_MACHINES, MAX_TIME, MAX_WEIGHT};

/// The most bytes in a file, and in the cells of a table.
pub const MAX_FILE_BYTES: usize = 200_000_000;
/// The most bytes in a text file that is not UTF-8, whose decoding can treble its size.
pub const MAX_RECODED_BYTES: usize = 64_000_000;
/// The most bytes in a workbook once it is unpacked.
pub const MAX_UNPACKED_BYTES: usize = 100_000_000;
/// The most bytes in a workbook's unpacked cell styles, which take far more memory than that.
pub const MAX_STYLE_BYTES: usize = 5_000_000;
/// The most parts (sheets, pictures and so on) in a workbook.
pub const MAX_WORKBOOK_PARTS: usize = 2_000;
/// The most rows that are not blank in a table.
pub const MAX_ROWS: usize = MAX_JOBS + MAX_HEADER_ROWS;
/// The most cells in a table or workbook, counting the empty ones to the left of a filled one.
pub const MAX_CELLS: usize = 20_000_000;
/// The most cells in an xls or ods workbook, which is held whole: each sheet counts as the
/// rectangle from A1 round its filled cells.
pub const MAX_DENSE_CELLS: usize = 4_000_000;
/// The most columns in a sheet, and in a table that has a job in each row.
pub const MAX_COLUMNS: usize = 16_384;
/// The header is among this many first rows that are not blank.
pub const MAX_HEADER_ROWS: usize = 200;
/// The most decimal places in a number, trailing zeros apart.
pub const MAX_DECIMALS: u32 = 9;
