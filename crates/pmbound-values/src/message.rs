//! Messages as data, so that each front end can word them in its own terms.
//!
//! The readers compose a message as markup, with each reference in double brackets:
//! `⟦--dates excel⟧` for an option, `⟦skip=Due⟧` for an entry of `--columns`, `⟦pmbound bound⟧`
//! for a command, and what [`job`], [`machine`] and [`reference()`] return. [`Message::new`] turns
//! the markup into parts. A user's text passes through [`verbatim`], and so is never markup.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{choices::Setting, plain::plain_text};

const OPEN: char = '⟦';
const CLOSE: char = '⟧';
/// A longer name of a job is cut short.
const LONGEST_NAME: usize = 80;

/// A piece of a [`Message`]. It prints as the command line words it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Part {
    /// Words that are the same in every front end.
    Text(String),
    /// An option, as in `--time-unit minutes`.
    Setting {
        /// Which option it is.
        setting: Setting,
        /// A value for it, or a placeholder in capitals.
        value: Option<String>,
    },
    /// One entry of `--columns`, as in `'skip=Due'`.
    Choice {
        /// The field, or `skip`.
        key: String,
        /// The column's header or position.
        header: String,
    },
    /// A command, as in `pmbound bound`.
    Command {
        /// The word after `pmbound`.
        name: String,
    },
    /// A job, as in `job saw`.
    Job {
        /// Its position in the file, from 0.
        position: usize,
        /// Its name, if it has one.
        name: Option<String>,
    },
    /// A machine, as in `machine 2 (Mill)`.
    Machine {
        /// Its index, from 0.
        index: usize,
        /// Its name, if it has one.
        name: Option<String>,
    },
    /// A record of JSON or of a table in memory, as in `record 3`.
    Record {
        /// The name of its table of rules, or `None` for the file that is being read.
        file: Option<String>,
        /// Its number, from 1.
        number: usize,
    },
    /// A line of text or a row of a sheet, as in `line 6`.
    Row {
        /// The sheet's name, in a workbook.
        sheet: Option<String>,
        /// Its number, from 1.
        number: usize,
    },
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            Self::Setting { setting, value: None } => write!(f, "--{setting}"),
            Self::Setting { setting, value: Some(value) } => write!(f, "--{setting} {value}"),
            Self::Choice { key, header } => write!(f, "'{key}={header}'"),
            Self::Command { name } => write!(f, "`pmbound {name}`"),
            Self::Job { position, name: None } => write!(f, "job {}", *position as u128 + 1),
            Self::Job { name: Some(name), .. } => {
                write!(f, "job {:.LONGEST_NAME$}", plain_text(name))
            }
            Self::Machine { index, name } => {
                write!(f, "machine {}", *index as u128 + 1)?;
                name.iter().try_for_each(|name| write!(f, " ({})", plain_text(name)))
            }
            Self::Record { number, .. } => write!(f, "record {number}"),
            Self::Row { sheet: None, number } => write!(f, "line {number}"),
            Self::Row { sheet: Some(sheet), number } => {
                write!(f, "sheet `{}`, row {number}", plain_text(sheet))
            }
        }
    }
}

impl Part {
    /// The part that stands between a pair of brackets.
    fn from_markup(inner: &str) -> Option<Self> {
        if let Some(flag) = inner.strip_prefix("--") {
            let (name, value) = flag.split_once(' ').map_or((flag, None), |(a, b)| (a, Some(b)));
            let setting = Setting::from_lowercase(name)?;
            Some(Self::Setting { setting, value: value.map(String::from) })
        } else if let Some(name) = inner.strip_prefix("pmbound ") {
            Some(Self::Command { name: name.to_owned() })
        } else if inner.starts_with('{') {
            serde_json::from_str(inner).ok()
        } else {
            let (key, header) = inner.split_once('=')?;
            Some(Self::Choice { key: key.to_owned(), header: header.to_owned() })
        }
    }
}

/// A sentence for the user, with typed references to options, jobs, machines and rows.
///
/// It prints, and serialises, in the words of the command line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message {
    parts: Vec<Part>,
    text: String,
}

impl Message {
    #[doc(hidden)]
    pub fn new(markup: impl fmt::Display) -> Self {
        let (markup, mut parts) = (markup.to_string(), Vec::new());
        let mut pieces = markup.split(OPEN);
        parts.extend(pieces.next().map(|text| Part::Text(text.to_owned())));
        for piece in pieces {
            let split = piece.split_once(CLOSE);
            match split.and_then(|(inner, rest)| Some((Part::from_markup(inner)?, rest))) {
                Some((part, rest)) => parts.extend([part, Part::Text(rest.to_owned())]),
                None => parts.push(Part::Text(format!("{OPEN}{piece}"))),
            }
        }
        parts.retain(|part| !matches!(part, Part::Text(text) if text.is_empty()));
        parts.into_iter().collect()
    }

    /// Adds text, a part or another message at the end.
    pub fn push(&mut self, more: impl Into<Self>) {
        let more = more.into();
        self.parts.extend(more.parts);
        self.text.push_str(&more.text);
    }

    /// The markup from which this message can be built again, as part of a longer one.
    #[doc(hidden)]
    pub fn markup(&self) -> String {
        let markup = |part: &Part| match part {
            Part::Text(text) => verbatim(text),
            _ => reference(part),
        };
        self.parts.iter().map(markup).collect()
    }

    /// The pieces of the message, in order.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The message in the words of the command line.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The message with each part as `word` gives it, or else as the command line has it.
    pub fn worded(&self, word: impl Fn(&Part) -> Option<String>) -> String {
        self.parts.iter().map(|part| word(part).unwrap_or_else(|| part.to_string())).collect()
    }
}

impl FromIterator<Part> for Message {
    fn from_iter<I: IntoIterator<Item = Part>>(parts: I) -> Self {
        let parts: Vec<_> = parts.into_iter().collect();
        Self { text: parts.iter().map(Part::to_string).collect(), parts }
    }
}

impl From<Part> for Message {
    fn from(part: Part) -> Self {
        Self::from_iter([part])
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Part::Text(text).into()
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl Serialize for Message {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.text)
    }
}

/// The markup of any part.
pub fn reference(part: &Part) -> String {
    let json = serde_json::to_string(part).expect("a part is plain data");
    format!("{OPEN}{}{CLOSE}", json.replace(OPEN, "\\u27e6").replace(CLOSE, "\\u27e7"))
}

/// The markup of a user's text.
pub fn verbatim(text: &str) -> String {
    if text.contains(OPEN) { reference(&Part::Text(text.to_owned())) } else { text.to_owned() }
}

/// The markup of the job at a position in the file.
pub fn job(position: usize, name: Option<impl AsRef<str>>) -> String {
    reference(&Part::Job { position, name: name.map(|name| name.as_ref().to_owned()) })
}

/// The markup of the machine with an index.
pub fn machine(index: usize, name: Option<&str>) -> String {
    reference(&Part::Machine { index, name: name.map(String::from) })
}

/// The markup of a line of text.
pub fn line(number: usize) -> String {
    reference(&Part::Row { sheet: None, number })
}

/// The markup of a record of the file that is being read.
pub fn record(number: usize) -> String {
    reference(&Part::Record { file: None, number })
}

/// The markup of the advice to ignore a sheet.
pub fn skip_sheet(name: &str) -> String {
    let value = Some(format!("'{}'", plain_text(name)));
    format!("ignore it with {}", reference(&Part::Setting { setting: Setting::SkipSheets, value }))
}
