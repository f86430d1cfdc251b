//! Text for people.

use unicode_width::UnicodeWidthStr;

/// A status, followed by what the problem leaves out of the input, if it leaves out anything.
pub fn with_left_out(status: &str, left_out: Option<&str>) -> String {
    [status].into_iter().chain(left_out).collect::<Vec<_>>().join(", ")
}

/// Columns aligned by their width on a terminal; `right` says which of them hold numbers.
pub fn table<const N: usize>(rows: &[[String; N]], right: [bool; N]) -> String {
    /// A longer cell sticks out, rather than widening every row.
    const WIDEST: usize = 40;
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].width()).max().unwrap_or(0).min(WIDEST)
    });
    let mut text = String::new();
    for row in rows {
        for ((cell, width), right) in row.iter().zip(widths).zip(right) {
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            text.extend(
                if right { [&padding, cell] } else { [cell, &padding] }.map(String::as_str),
            );
            text += "  ";
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    text
}
