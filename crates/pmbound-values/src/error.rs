//! Why a file or an option was refused.

use std::fmt;

use crate::{
    limits::{MAX_CELLS, MAX_FILE_BYTES, MAX_JOBS},
    message::{Message, Part, reference, verbatim},
};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A refusal. It prints as one line: the file, the place in it, the cause and the remedy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Refusal>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Refusal {
    file: Option<String>,
    place: Option<Message>,
    cause: Message,
}

impl Error {
    #[doc(hidden)]
    pub fn new(markup: impl fmt::Display) -> Self {
        Self(Box::new(Refusal { file: None, place: None, cause: Message::new(markup) }))
    }

    #[doc(hidden)]
    pub fn at(place: String, markup: impl fmt::Display) -> Self {
        let mut error = Self::new(markup);
        error.0.place = (!place.is_empty()).then(|| Message::new(place));
        error
    }

    /// Names the file, unless another one is at fault.
    #[doc(hidden)]
    pub fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.file.get_or_insert_with(|| file.to_string());
        self
    }

    #[doc(hidden)]
    pub fn followed_by(mut self, more: &str) -> Self {
        self.0.cause = Message::new(self.0.cause.markup() + &more.replace(char::is_control, " "));
        self
    }

    /// The markup of the whole line, for a note that quotes it.
    #[doc(hidden)]
    pub fn markup(&self) -> String {
        self.worded(|part| Some(reference(part)))
    }

    /// The file's name, unless an option was at fault.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// Where in the file the fault lies, such as `line 6, column 3 (duration)`.
    pub fn place(&self) -> Option<&str> {
        self.location().map(Message::as_str)
    }

    /// The cause and the remedy, in the words of the command line.
    pub fn message(&self) -> &str {
        self.0.cause.as_str()
    }

    /// Where in the file the fault lies, with typed references to rows.
    pub fn location(&self) -> Option<&Message> {
        self.0.place.as_ref()
    }

    /// The cause and the remedy, with typed references to options, jobs and machines.
    pub fn cause(&self) -> &Message {
        &self.0.cause
    }

    /// The whole line, with each part as `word` gives it, or else as the command line has it.
    pub fn worded(&self, word: impl Fn(&Part) -> Option<String>) -> String {
        let messages = self.0.place.iter().chain([&self.0.cause]).map(|part| part.worded(&word));
        self.0.file.iter().cloned().chain(messages).collect::<Vec<_>>().join(": ")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(|_| None))
    }
}

impl serde::Serialize for Error {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl std::error::Error for Error {}

impl From<pmbound_model::Error> for Error {
    fn from(error: pmbound_model::Error) -> Self {
        Self::new(verbatim(&error.to_string()))
    }
}

/// A file's text, fit for a message: in backticks, short, and with no control characters.
pub fn quote(text: &str) -> String {
    quote_up_to(text, 40)
}

/// A header in full, so that it can be told from its neighbours and given to `--columns`.
pub fn quote_header(text: &str) -> String {
    quote_up_to(text, usize::MAX)
}

fn quote_up_to(text: &str, most: usize) -> String {
    let mut chars = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let shown: String = chars.by_ref().take(most).collect();
    verbatim(&format!("`{shown}{}`", if chars.next().is_some() { "..." } else { "" }))
}

/// The first few items, with commas between them.
pub fn list(mut items: impl Iterator<Item = String>) -> String {
    let shown = items.by_ref().take(12).collect::<Vec<_>>().join(", ");
    if items.next().is_some() { shown + " and more" } else { shown }
}

pub fn check_room(cells: usize, bytes: usize) -> Result<()> {
    if cells > MAX_CELLS || bytes > MAX_FILE_BYTES {
        return Err(Error::new(format!(
            "the table is past the limit of {MAX_CELLS} cells or {MAX_FILE_BYTES} bytes: \
             remove the columns that are not needed"
        )));
    }
    Ok(())
}

pub fn too_many_jobs() -> Error {
    Error::new(format!("there are more jobs than the limit of {MAX_JOBS}: split the file"))
}

pub fn wrong_count(stated: impl std::fmt::Display, found: usize) -> String {
    format!("the count says {stated} jobs, but the file has {found}: correct the count or the rows")
}
