//! A mapping as TOML, with comments for the user who edits it.

use std::fmt::{Display, Write as _};

use pmbound_grid::grid::Source;
use pmbound_values::{Error, header::Role, plain::plain_text};

use super::{
    data::{ColumnMap, Mapping, SheetMap, TableMap},
    meanings::{Holds, Meaning},
};

const INTRODUCTION: &str = "\
# What the file's sheets and columns mean. Edit it, and read the file with --mapping.
# What is not used is \"unread\", or \"ignore\" once you know that it does not matter.
# \"rule\" allows a bound but no plan, and \"?\" must be replaced. See docs/mapping.md.
";

/// A TOML string.
fn string(text: impl Display) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '\t' => "\\t".to_owned(),
        _ if c.is_control() || plain_text(c.encode_utf8(&mut [0; 4])) == " " && c != ' ' => {
            format!("\\u{:04X}", u32::from(c))
        }
        _ => c.to_string(),
    };
    format!("\"{}\"", text.to_string().chars().map(escape).collect::<String>())
}

fn toml_key(text: &str) -> String {
    let is_bare = !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_bare { text.to_owned() } else { string(text) }
}

/// `key = value` for each key that has a value.
fn assignments<const N: usize>(entries: [(&str, Option<String>); N]) -> Vec<String> {
    entries.into_iter().filter_map(|(key, value)| Some(format!("{key} = {}", value?))).collect()
}

fn lines(assignments: Vec<String>) -> String {
    assignments.into_iter().map(|line| line + "\n").collect()
}

fn if_true(truth: bool) -> Option<String> {
    truth.then(|| "true".to_owned())
}

fn comment(doubt: Option<&Error>) -> String {
    doubt.map(|doubt| format!("# {}\n", plain_text(doubt.message()))).unwrap_or_default()
}

impl Mapping {
    /// The mapping as TOML. `sample` gives some cells of a table's column, both by their indices.
    #[doc(hidden)]
    pub fn to_toml(&self, sample: &dyn Fn(usize, usize) -> Option<String>) -> String {
        let settings = &self.settings;
        let mut text = INTRODUCTION.to_owned();
        text += &lines(assignments([
            ("machine_count", settings.machines.map(|count| count.to_string())),
            ("time_unit", settings.time_unit.map(string)),
            ("origin", settings.origin.map(string)),
            ("time_zone", settings.time_zone.map(string)),
            ("decimal", settings.decimal.map(string)),
            ("date_order", settings.date_order.map(string)),
            ("dates", settings.dates.map(string)),
            ("round", settings.round.map(|places| places.to_string())),
            ("setup_weight", settings.setup_weight.as_ref().map(string)),
            ("setups_in_working_time", if_true(settings.setups_in_working_time)),
        ]));
        let mut tables: Vec<_> = self.tables.iter().enumerate().collect();
        tables.sort_by_key(|(_, table)| table.holds != Holds::Jobs);
        for (at, table) in tables {
            text += &table.heading();
            for (index, column) in table.columns.iter().enumerate() {
                let sample = sample(at, index).map(|cells| format!("  # {}", plain_text(&cells)));
                let (doubt, key) =
                    (comment(column.doubt.as_ref()), toml_key(&column.key.to_string()));
                let _ = writeln!(
                    text,
                    "{doubt}{key} = {}{}",
                    column.value(table.holds),
                    sample.unwrap_or_default()
                );
            }
        }
        text += if self.sheets.is_empty() { "" } else { "\n[sheets]\n" };
        for SheetMap { name, unused, doubt } in &self.sheets {
            let _ = writeln!(
                text,
                "{}{} = {}",
                comment(doubt.as_ref()),
                toml_key(name),
                string(unused.name())
            );
        }
        text
    }
}

impl TableMap {
    /// Its section, up to the first column.
    fn heading(&self) -> String {
        let name = self.holds.name();
        let keys = lines(assignments([
            ("own_file", if_true(self.own_file)),
            ("sheet", self.sheet.as_ref().map(string)),
            ("separator", self.separator.as_ref().and_then(Source::separator).map(string)),
            ("header_row", self.header_row.map(|line| line.to_string())),
            ("first_row", self.first_row.map(|line| line.to_string())),
            ("transposed", if_true(self.transposed)),
            ("unit_row", if_true(self.unit_row)),
            ("ignore_other_rows", if_true(self.ignore_other_rows)),
            ("by", self.by.as_ref().map(string)),
            (
                if self.holds == Holds::Jobs { "fixed_time" } else { "time" },
                self.time.as_ref().map(string),
            ),
            ("round_up", self.round_up.as_ref().map(string)),
            ("hours", self.hours.as_ref().map(string)),
            ("pause", self.pause.map(|pause| pause.to_string())),
        ]));
        let section =
            if self.holds.repeats() { format!("[[{name}]]") } else { format!("[{name}]") };
        if self.is_inline() {
            return format!("\n{section}\n{keys}");
        }
        let words: Vec<_> = self.holds.roles().iter().map(|role| role.0).collect();
        format!("\n{section}\n{keys}[{name}.columns]\n# Meanings: {}.\n", words.join(", "))
    }
}

impl ColumnMap {
    fn value(&self, holds: Holds) -> String {
        let details = &self.details;
        let values = details
            .values
            .iter()
            .map(|(cell, value)| format!("{} = {}", toml_key(cell), string(value)));
        let values = values.collect::<Vec<_>>().join(", ");
        let more = assignments([
            (
                if self.meaning == Meaning::Read(Role::Rate) { "per" } else { "unit" },
                self.unit.map(string),
            ),
            ("of", details.of.as_ref().map(string)),
            ("by", details.by.as_ref().map(string)),
            ("dates", details.dates.map(string)),
            ("end_of_day", if_true(details.end_of_day)),
            ("may_be_past", if_true(details.may_be_past)),
            ("tool", if_true(details.is_tool)),
            ("capacity", details.capacity.map(string)),
            ("values", (!values.is_empty()).then(|| format!("{{ {values} }}"))),
        ]);
        let word = string(holds.word(self.meaning));
        if more.is_empty() { word } else { format!("{{ is = {word}, {} }}", more.join(", ")) }
    }
}
