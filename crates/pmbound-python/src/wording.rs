//! Messages in Python's terms: its keywords in place of flags, and a frame's own labels for its rows.

use pmbound_io::{Message, Part, Setting};
use pmbound_request::StrayParameter;
use pyo3::{exceptions::PyException, prelude::*};

pyo3::create_exception!(pmbound._native, Refusal, PyException, "Bad input.");

/// An error that names no row, as the exception that the package raises as its `Error`.
pub fn refusal(error: impl Into<anyhow::Error>) -> PyErr {
    Wording(None).refusal(&error.into())
}

/// Words messages. It may have the package's `Labels`, which knows what the caller calls each row.
#[derive(Clone, Copy)]
pub struct Wording<'a, 'py>(pub Option<&'a Bound<'py, PyAny>>);

impl Wording<'_, '_> {
    pub fn refusal(self, error: &anyhow::Error) -> PyErr {
        Refusal::new_err(self.error(error))
    }

    /// An error with its causes, in one line.
    pub fn error(self, error: &anyhow::Error) -> String {
        let causes = error.chain().map(|cause| {
            if let Some(error) = cause.downcast_ref() {
                self.reading_error(error)
            } else if let Some(pmbound_request::Refusal(message)) = cause.downcast_ref() {
                self.message(message)
            } else if let Some(StrayParameter { parameter, scheme }) = cause.downcast_ref() {
                format!("{parameter}= applies only to the scheme {scheme:?}")
            } else {
                cause.to_string()
            }
        });
        causes.collect::<Vec<_>>().join(": ")
    }

    pub fn reading_error(self, error: &pmbound_io::Error) -> String {
        let messages = error.location().into_iter().chain([error.cause()]);
        let messages = messages.map(|message| self.in_file(error.file(), message));
        error.file().map(String::from).into_iter().chain(messages).collect::<Vec<_>>().join(": ")
    }

    /// A message about the jobs.
    pub fn message(self, message: &Message) -> String {
        self.in_file(None, message)
    }

    fn in_file(self, own_file: Option<&str>, message: &Message) -> String {
        let mut text = String::new();
        for part in message.parts() {
            let worded = match part {
                Part::Setting { setting, value } => Some(keyword(*setting, value.as_deref())),
                Part::Choice { key, header } => {
                    // The entry is the value of a `columns=` that stands just before it.
                    if text.ends_with("columns= ") {
                        text.pop();
                    }
                    Some(format!("{:?}", format!("{key}={header}")))
                }
                Part::Command { name } => Some(format!("pmbound.{name}()")),
                Part::Record { file, number } => {
                    self.label("record", file.as_deref().or(own_file), *number)
                }
                Part::Job { position, name: None } => self.label("job", None, *position),
                _ => None,
            };
            text += &worded.unwrap_or_else(|| part.to_string());
        }
        text
    }

    fn label(self, kind: &str, file: Option<&str>, number: usize) -> Option<String> {
        self.0?.call_method1(kind, (file, number)).ok()?.extract().ok()?
    }
}

/// A setting as a keyword, with its value as Python spells it.
fn keyword(setting: Setting, value: Option<&str>) -> String {
    let is_placeholder = |value: &&str| value.bytes().all(|byte| byte.is_ascii_uppercase());
    let value = match value.filter(|value| !is_placeholder(value)) {
        None if [Setting::Strict, Setting::PauseDowntime, Setting::SetupsInWorkingTime]
            .contains(&setting) =>
        {
            "True".to_owned()
        }
        None => String::new(),
        Some(number) if number.parse::<u64>().is_ok() => number.to_owned(),
        Some(text) => {
            let unquoted = text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
            format!("{:?}", unquoted.unwrap_or(text))
        }
    };
    format!("{}={value}", setting.name().replace('-', "_"))
}
