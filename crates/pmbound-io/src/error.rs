//! Why a file or an option was refused.

use std::fmt;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// A refusal. It prints as one line: the file, the place in it, the cause and the mend.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    file: Option<String>,
    place: Option<String>,
    message: String,
}

impl Error {
    pub(crate) fn new(message: impl fmt::Display) -> Self {
        Self { file: None, place: None, message: message.to_string() }
    }

    pub(crate) fn at(place: String, message: impl fmt::Display) -> Self {
        Self { place: Some(place), ..Self::new(message) }
    }

    /// Names the file, unless another one is at fault.
    pub(crate) fn in_file(self, file: impl fmt::Display) -> Self {
        Self { file: self.file.or_else(|| Some(file.to_string())), ..self }
    }

    pub(crate) fn followed_by(self, more: &str) -> Self {
        Self { message: self.message + &more.replace(char::is_control, " "), ..self }
    }

    /// The file's name, unless an option was at fault.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// Where in the file, such as `line 6, column 3 (duration)`.
    pub fn place(&self) -> Option<&str> {
        self.place.as_deref()
    }

    /// The cause and the mend.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for part in [&self.file, &self.place].into_iter().flatten() {
            write!(f, "{part}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<pmbound_model::Error> for Error {
    fn from(error: pmbound_model::Error) -> Self {
        Self::new(error)
    }
}

/// A file's text, fit for a message: in backticks, short, and with no control characters.
pub(crate) fn quote(text: &str) -> String {
    quote_up_to(text, 40)
}

/// A header in full, so that it can be told from its neighbours and given to `--columns`.
pub(crate) fn quote_header(text: &str) -> String {
    quote_up_to(text, usize::MAX)
}

fn quote_up_to(text: &str, most: usize) -> String {
    let mut chars = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let shown: String = chars.by_ref().take(most).collect();
    format!("`{shown}{}`", if chars.next().is_some() { "..." } else { "" })
}

/// The first few items, with commas between them.
pub(crate) fn list(mut items: impl Iterator<Item = String>) -> String {
    let shown = items.by_ref().take(12).collect::<Vec<_>>().join(", ");
    if items.next().is_some() { shown + " and more" } else { shown }
}
