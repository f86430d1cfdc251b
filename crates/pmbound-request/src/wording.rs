//! Errors and notes as data, which each shell words in its own terms.

use std::fmt;

use pmbound_io::{Message, Part, Setting};

/// A message from texts, settings and other messages.
macro_rules! message {
    ($($piece:expr),+ $(,)?) => {{
        let mut message = pmbound_io::Message::default();
        $(message.push($piece);)+
        message
    }};
}

pub(crate) use message;

/// A request's own refusal. It prints in the words of the command line.
///
/// A shell that has other words looks for this type, and for [`pmbound_io::Error`], in the chain of
/// each error.
#[derive(Clone, Debug)]
pub struct Refusal(pub Message);

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Refusal {}

/// A reference to a flag or a keyword.
pub(crate) fn setting(setting: Setting) -> Part {
    Part::Setting { setting, value: None }
}

/// A reference to a command or a function.
pub(crate) fn command(name: &str) -> Part {
    Part::Command { name: name.to_owned() }
}
