//! Where a command finds its files and tells its news: a terminal, or a program that embeds it.

use std::{cell::RefCell, path::Path};

use anyhow::Result;
use pmbound::{Limits, Objective};
use pmbound_io::{Message, Units, write_atomically};
use pmbound_request::{Held, Shell};

use crate::{console, live, signals};

/// What a command runs in.
pub trait Front {
    /// The file in memory that this path stands for, if any.
    fn held(&self, _path: &Path) -> Option<&dyn Held> {
        None
    }

    /// Tells what was assumed or ignored.
    fn note(&self, note: String);

    /// Limits that stop when the user asks.
    fn limits(&self) -> Limits;

    /// Runs `work` under `limits`, and shows its progress meanwhile.
    fn watch<T>(
        &self,
        label: &str,
        units: &Units,
        objective: Objective,
        limits: &Limits,
        work: impl FnOnce(&Limits) -> T,
    ) -> T;

    /// Sees a certificate before it is written. Returns whether that takes the place of writing it.
    fn keep_certificate(&self, _path: &Path, _json: &str) -> bool {
        false
    }
}

/// A front as the shell of a request.
pub struct Hosted<'a, F>(pub &'a F);

impl<F: Front> Shell for Hosted<'_, F> {
    fn note(&self, note: Message) {
        self.0.note(note.to_string());
    }

    fn limits(&self) -> Limits {
        self.0.limits()
    }

    fn watch<T>(
        &self,
        label: &str,
        units: &Units,
        objective: Objective,
        limits: &Limits,
        work: impl FnOnce(&Limits) -> T,
    ) -> T {
        self.0.watch(label, units, objective, limits, work)
    }

    fn write_certificate(&self, path: &Path, json: &str) -> Result<()> {
        if !self.0.keep_certificate(path, json) {
            write_atomically(path, json)?;
        }
        Ok(())
    }
}

/// Standard error and signals.
#[derive(Default)]
pub struct Terminal {
    /// For one file of several, which shows no progress: its notes, kept until it is its turn.
    pub waiting: Option<RefCell<Vec<String>>>,
}

impl Front for Terminal {
    fn note(&self, note: String) {
        match &self.waiting {
            Some(notes) => notes.borrow_mut().push(note),
            None => console::say("note", note),
        }
    }

    fn limits(&self) -> Limits {
        Limits::none().with_cancel(signals::token().clone())
    }

    fn watch<T>(
        &self,
        label: &str,
        units: &Units,
        objective: Objective,
        limits: &Limits,
        work: impl FnOnce(&Limits) -> T,
    ) -> T {
        match self.waiting {
            Some(_) => work(limits),
            None => live::watch(label, units, objective, limits, work),
        }
    }
}
