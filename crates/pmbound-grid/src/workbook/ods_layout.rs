//! What the library leaves out of an OpenDocument sheet: merged ranges, and the words in formats.

use std::collections::HashMap;

use pmbound_values::MAX_COLUMNS;
use quick_xml::events::{BytesStart, Event};

use super::{
    archive::{attribute, repeats},
    sheet::Labelled,
};

/// What one sheet shows beside its values.
#[derive(Default)]
pub(super) struct Layout {
    pub labelled: HashMap<(u32, u32), Labelled>,
    pub merged: Vec<[(u32, u32); 2]>,
}

/// The formats of numbers by name, and the format that each cell style uses.
#[derive(Default)]
struct Styles {
    /// Each format in the notation of xlsx.
    codes: HashMap<String, String>,
    uses: HashMap<String, String>,
}

impl Styles {
    fn read(&mut self, xml: &str) {
        let (mut reader, mut open) = (quick_xml::Reader::from_str(xml), None);
        loop {
            match reader.read_event() {
                Ok(Event::Start(start)) if start.name().0 == "number:number-style" => {
                    open = attribute(&start, "style:name").map(|name| (name, String::new()));
                }
                Ok(Event::Text(text)) => {
                    open.iter_mut().for_each(|(_, words)| words.push_str(&text))
                }
                Ok(Event::End(end)) if end.name().0 == "number:number-style" => {
                    self.codes
                        .extend(open.take().map(|(name, words)| (name, format!("0\"{words}\""))));
                }
                Ok(Event::Start(start) | Event::Empty(start)) => match start.name().0 {
                    "number:currency-style" => {
                        self.codes
                            .extend(attribute(&start, "style:name").zip(Some("0$".to_owned())));
                    }
                    "style:style" => {
                        let format = attribute(&start, "style:data-style-name");
                        self.uses.extend(attribute(&start, "style:name").zip(format));
                    }
                    "office:body" => return,
                    _ => {}
                },
                Ok(Event::Eof) | Err(_) => return,
                Ok(_) => {}
            }
        }
    }

    /// The cell styles that show a word or a currency.
    fn labelled(&self) -> HashMap<&str, Labelled> {
        let label = |format: &String| Labelled::from_format(self.codes.get(format)?);
        self.uses
            .iter()
            .filter_map(|(style, format)| Some((style.as_str(), label(format)?)))
            .collect()
    }
}

/// Each sheet's layout. The content's size has been checked, so its filled cells are few enough.
pub(super) fn read_layouts(shared_styles: &str, content: &str) -> Vec<Layout> {
    let mut styles = Styles::default();
    [shared_styles, content].into_iter().for_each(|xml| styles.read(xml));
    let labelled = styles.labelled();
    if labelled.is_empty() && !content.contains("-spanned") {
        return Vec::new();
    }
    let style = |element: &BytesStart, key| {
        attribute(element, key).map(|name| labelled.get(&*name).copied())
    };
    let times =
        |element: &BytesStart, key| u32::try_from(repeats(element, key)).unwrap_or(u32::MAX);
    let mut reader = quick_xml::Reader::from_str(content);
    reader.config_mut().expand_empty_elements = true;
    let (mut sheets, mut sheet, mut column_styles) = (Vec::new(), Layout::default(), Vec::new());
    let (mut rows, mut column) = (0..0_u32, 0_u32);
    loop {
        match reader.read_event() {
            Ok(Event::Start(start)) => match start.name().0 {
                "table:table-column" => {
                    let width = column_styles
                        .len()
                        .saturating_add(repeats(&start, "table:number-columns-repeated"));
                    let format = style(&start, "table:default-cell-style-name").flatten();
                    column_styles.resize(width.min(MAX_COLUMNS), format);
                }
                "table:table-row" => {
                    let count = times(&start, "table:number-rows-repeated");
                    (rows, column) = (rows.end..rows.end.saturating_add(count), 0);
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    let columns = column
                        ..column.saturating_add(times(&start, "table:number-columns-repeated"));
                    let [down, across] =
                        ["table:number-rows-spanned", "table:number-columns-spanned"]
                            .map(|key| times(&start, key) - 1);
                    if down > 0 || across > 0 {
                        let last = (rows.start.saturating_add(down), column.saturating_add(across));
                        sheet.merged.push([(rows.start, column), last]);
                    }
                    column = columns.end;
                    let own = style(&start, "table:style-name");
                    for at in attribute(&start, "office:value").map_or(0..0, |_| columns) {
                        if let Some(format) =
                            own.unwrap_or_else(|| *column_styles.get(at as usize)?)
                        {
                            sheet.labelled.extend(rows.clone().map(|row| ((row, at), format)));
                        }
                    }
                    // A table inside a cell is only that cell's text.
                    _ = reader.read_to_end(start.name());
                }
                _ => {}
            },
            Ok(Event::End(end)) if end.name().0 == "table:table" => {
                sheets.push(std::mem::take(&mut sheet));
                (rows, column_styles) = (0..0, Vec::new());
            }
            Ok(Event::Eof) | Err(_) => return sheets,
            Ok(_) => {}
        }
    }
}
