//! The request to show how a file is read.

use std::path::Path;

use anyhow::{Result, ensure};
use pmbound_io::{
    Error, Inspection, Message, NoteKind, TableView, counted, plain_text, write_atomically,
};

use crate::{output::check_paths, reading::Reading, source::Source, text::table};

/// Asks how each sheet and column of a file is read.
#[derive(Clone, Copy)]
pub struct InspectRequest<'a> {
    /// The jobs.
    pub jobs: Source<'a>,
    /// How to read them.
    pub reading: &'a Reading,
    /// The file for the mapping, which must not exist yet.
    pub write_mapping: Option<&'a Path>,
}

/// All that `inspect` found.
pub struct Inspected {
    /// The problem in a line, unless the file is refused.
    pub heading: Option<String>,
    /// The tables, the notes and the mapping.
    pub inspection: Inspection,
}

impl InspectRequest<'_> {
    /// Reads the file as far as it can be read, and writes the mapping.
    ///
    /// # Errors
    /// If no table is found in the file, or the mapping cannot be written. Any other refusal of the
    /// file is part of the result.
    pub fn run(&self) -> Result<Inspected> {
        check_paths(&self.reading.places([self.jobs]), &[self.write_mapping])?;
        if let Some(path) = self.write_mapping {
            ensure!(
                !path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0),
                "{}: exists, and may hold your edits: delete it, or choose another name",
                path.display()
            );
        }
        let loaded;
        let (name, held) = match self.jobs {
            Source::Memory(name, held) => (name, held),
            Source::Path(_) | Source::Stdin => {
                loaded = self.jobs.load()?;
                (loaded.0.as_str(), &loaded.1 as _)
            }
        };
        let options = self.reading.options(None);
        let mut inspection = held.inspect(name, &options)?;
        let heading = held.jobs(name, &options).and_then(|problem| {
            let objective = self.reading.objective(None).unwrap_or(problem.default_objective());
            problem.require(objective).map(|()| problem.heading(objective))
        });
        inspection.refusal = inspection.refusal.or(heading.clone().err());
        if let Some(path) = self.write_mapping {
            write_atomically(path, inspection.mapping_toml())?;
        }
        Ok(Inspected { heading: heading.ok(), inspection })
    }
}

impl Inspected {
    /// The result for people, with what is riskiest first. The shell words each message.
    pub fn text(
        &self,
        word: impl Fn(&Message) -> String,
        explain: impl Fn(&Error) -> String,
    ) -> String {
        let Inspection { file, refusal, notes, unread, tables, .. } = &self.inspection;
        let of_kind = |kind| {
            notes.iter().filter(|note| note.kind == kind).map(|note| word(&note.message)).collect()
        };
        let mut text = self.heading.clone().unwrap_or_else(|| plain_text(file)) + "\n";
        text += &section("Refused", refusal.iter().map(explain).collect());
        text += &section("Warnings", of_kind(NoteKind::Warning));
        text += &section("Guessed", of_kind(NoteKind::Guess));
        text += &section("Not read", unread.iter().map(ToString::to_string).collect());
        text.extend(tables.iter().map(columns));
        text + &section("Read as the file says", of_kind(NoteKind::Routine))
    }
}

fn section(title: &str, lines: Vec<String>) -> String {
    let body: String = lines.iter().map(|line| format!("  {}\n", plain_text(line))).collect();
    if body.is_empty() { body } else { format!("\n{title}:\n{body}") }
}

fn columns(view: &TableView) -> String {
    let mut rows = vec![["column", "read as", "unit", "sample"].map(String::from)];
    rows.extend(view.columns.iter().map(|column| {
        let unit = column.unit.map(|unit| unit.to_string()).unwrap_or_default();
        [&column.header, &column.meaning, &unit, &column.sample.join(" | ")].map(|c| plain_text(c))
    }));
    let sheet = view.sheet.iter().map(|sheet| format!(" on sheet `{sheet}`"));
    let place: String = sheet.chain(view.file.iter().map(|file| format!(" in {file}"))).collect();
    let title = format!("Table of {}{place}, {}", view.holds, counted(view.rows, "row"));
    section(&plain_text(&title), table(&rows, [false; 4]).lines().map(String::from).collect())
}
