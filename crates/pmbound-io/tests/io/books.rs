//! Workbooks, built from their XML.

use std::io::{Cursor, Write};

use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

/// Cells stand between `,` and rows between `|`. `@` marks a date, `~` a duration, `#` an error.
pub fn sheet(rows: &str) -> String {
    let cell = |cell: &str| match cell.split_at_checked(1) {
        _ if cell.is_empty() => "<c/>".to_owned(),
        Some(("@", days)) => format!(r#"<c s="1"><v>{days}</v></c>"#),
        Some(("~", days)) => format!(r#"<c s="2"><v>{days}</v></c>"#),
        Some(("#", _)) => format!(r#"<c t="e"><v>{cell}</v></c>"#),
        _ if cell.parse::<f64>().is_ok() => format!("<c><v>{cell}</v></c>"),
        _ => format!(r#"<c t="inlineStr"><is><t>{cell}</t></is></c>"#),
    };
    let row = |row: &str| format!("<row>{}</row>", row.split(',').map(cell).collect::<String>());
    rows.split('|').map(row).collect()
}

/// A sheet may have its name before `!!`, and a merged range after `++`.
pub fn workbook(sheets: &[String]) -> Vec<u8> {
    styled(sheets, r#"<xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="46"/>"#)
}

pub fn styled(sheets: &[String], formats: &str) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut part = |name: &str, text: String| {
        // Packing a small part would take most of a test's time.
        let options = match text.len() {
            ..100_000 => SimpleFileOptions::default().compression_method(CompressionMethod::Stored),
            _ => SimpleFileOptions::default().compression_level(Some(1)),
        };
        zip.start_file(name, options).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    };
    let link = |id: &str, kind: &str, target: &str| {
        let schema = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        format!(r#"<Relationship Id="{id}" Type="{schema}/{kind}" Target="{target}"/>"#)
    };
    let (mut entries, mut links) = (String::new(), link("s", "styles", "styles.xml"));
    for (rows, k) in sheets.iter().zip(1..) {
        let (name, rows) = rows
            .split_once("!!")
            .map_or((format!("S{k}"), &rows[..]), |(name, rows)| (name.to_owned(), rows));
        entries += &format!(r#"<sheet name="{name}" sheetId="{k}" r:id="r{k}"/>"#);
        links += &link(&format!("r{k}"), "worksheet", &format!("worksheets/{k}.xml"));
        let (rows, merged) =
            rows.split_once("++").map_or((rows, String::new()), |(rows, range)| {
                (rows, format!(r#"<mergeCells><mergeCell ref="{range}"/></mergeCells>"#))
            });
        let xml = format!("<worksheet><sheetData>{rows}</sheetData>{merged}</worksheet>");
        part(&format!("xl/worksheets/{k}.xml"), xml);
    }
    let root = link("w", "officeDocument", "xl/workbook.xml");
    part("_rels/.rels", format!("<Relationships>{root}</Relationships>"));
    part("xl/workbook.xml", format!("<workbook><sheets>{entries}</sheets></workbook>"));
    part("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>"));
    part("xl/styles.xml", format!("<styleSheet><cellXfs>{formats}</cellXfs></styleSheet>"));
    zip.finish().unwrap().into_inner()
}

/// A workbook of sheets, each with its name and its rows as [`sheet`] takes them.
pub fn book(sheets: &[(&str, &str)]) -> Vec<u8> {
    workbook(
        &sheets.iter().map(|(name, rows)| format!("{name}!!{}", sheet(rows))).collect::<Vec<_>>(),
    )
}
