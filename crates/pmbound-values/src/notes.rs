//! What reading assumed, and what it left unread.

use std::fmt;

use serde::Serialize;

use crate::{
    error::list,
    message::Message,
    plain::{counted, plain_text},
};

/// How many names the summary of what is unread gives for each kind.
const NAMES_SHOWN: usize = 6;

/// How much a [`Note`] matters. The kinds are ordered from the riskiest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum NoteKind {
    /// The result may well be about another problem than the user means.
    Warning,
    /// The file could mean something else. A mapping settles it.
    Guess,
    /// The file was read as it says.
    Routine,
}

/// Something that reading assumed or noticed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Note {
    /// How much it matters.
    pub kind: NoteKind,
    /// What it says, without the file's name.
    pub message: Message,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}

/// What kind of thing is [`Unread`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum UnreadKind {
    /// A workbook's sheet.
    Sheet,
    /// A column of a table.
    Column,
    /// One or more rows of a table.
    Row,
    /// A key beside the jobs in JSON.
    Key,
}

/// A part of the input that the problem does not use.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Unread {
    /// Whether it is a sheet, a column, rows or a key.
    pub kind: UnreadKind,
    /// The name of its table of rules, unless it stands in the jobs' own file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The sheet on which a column or rows stand.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// The sheet's name, the column's header, the key, or the first cell of the first row.
    pub name: String,
    /// The rows' numbers from 1, as an editor or a spreadsheet shows them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rows: Vec<usize>,
    /// Why it is not used.
    pub reason: String,
    /// Whether the user said to ignore it.
    pub ignored: bool,
}

impl Unread {
    #[doc(hidden)]
    pub fn new(kind: UnreadKind, name: &str, reason: &str) -> Self {
        let (name, reason) = (name.to_owned(), reason.to_owned());
        Self { kind, file: None, sheet: None, name, rows: Vec::new(), reason, ignored: false }
    }
}

impl fmt::Display for Unread {
    /// One line, such as ``column `Mould` of sheet `Orders`: no meaning is known for it``.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = format!("`{:.60}`", plain_text(&self.name));
        match (self.kind, &self.rows[..]) {
            (UnreadKind::Row, [row]) => write!(f, "row {row} ({name})"),
            (UnreadKind::Row, rows) => {
                write!(f, "rows {} ({name})", list(rows.iter().map(usize::to_string)))
            }
            (UnreadKind::Sheet, _) => write!(f, "sheet {name}"),
            (UnreadKind::Column, _) => write!(f, "column {name}"),
            (UnreadKind::Key, _) => write!(f, "key {name}"),
        }?;
        self.sheet.iter().try_for_each(|sheet| write!(f, " of sheet `{}`", plain_text(sheet)))?;
        self.file.iter().try_for_each(|file| write!(f, " in {}", plain_text(file)))?;
        write!(f, ": {}", self.reason)
    }
}

/// The sheets, columns and keys by name and the rows by their count, as in `2 columns: Mould, Size`.
pub fn summary<'a>(unread: impl Iterator<Item = &'a Unread> + Clone) -> Option<String> {
    let kinds = [
        (UnreadKind::Sheet, "sheet"),
        (UnreadKind::Column, "column"),
        (UnreadKind::Key, "key"),
        (UnreadKind::Row, "row"),
    ];
    let describe = |(kind, noun)| {
        let all = || unread.clone().filter(|unread| unread.kind == kind);
        let count = all().map(|unread| unread.rows.len().max(1)).sum();
        let names =
            all().take(NAMES_SHOWN).map(|unread| format!("{:.40}", plain_text(&unread.name)));
        let names = names.collect::<Vec<_>>().join(", ");
        let more = if count > all().take(NAMES_SHOWN).count() { " and more" } else { "" };
        (count > 0).then(|| format!("{}: {names}{more}", counted(count, noun)))
    };
    let parts: Vec<_> = kinds.into_iter().filter_map(describe).collect();
    (!parts.is_empty()).then(|| parts.join("; "))
}

/// The notes of one reading, and what it left unread. Each method takes a message's markup.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Notes {
    pub said: Vec<Note>,
    pub unread: Vec<Unread>,
}

impl Notes {
    /// Adds a routine note.
    pub fn push(&mut self, markup: impl fmt::Display) {
        self.add(NoteKind::Routine, markup);
    }

    pub fn guess(&mut self, markup: impl fmt::Display) {
        self.add(NoteKind::Guess, markup);
    }

    pub fn warn(&mut self, markup: impl fmt::Display) {
        self.add(NoteKind::Warning, markup);
    }

    fn add(&mut self, kind: NoteKind, markup: impl fmt::Display) {
        self.said.push(Note { kind, message: Message::new(markup) });
    }

    pub fn append(&mut self, more: Self) {
        self.said.extend(more.said);
        self.unread.extend(more.unread);
    }

    /// Makes the guesses routine, once a mapping has confirmed how the file is read.
    pub fn confirm(&mut self) {
        for note in self.said.iter_mut().filter(|note| note.kind == NoteKind::Guess) {
            note.kind = NoteKind::Routine;
        }
    }
}

impl Extend<String> for Notes {
    fn extend<I: IntoIterator<Item = String>>(&mut self, routine: I) {
        routine.into_iter().for_each(|markup| self.push(markup));
    }
}
