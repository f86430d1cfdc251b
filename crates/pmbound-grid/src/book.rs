//! A workbook as a list of sheets.

use std::rc::Rc;

use pmbound_values::error::quote;

use crate::grid::Grid;

/// One sheet of a workbook.
#[derive(Clone)]
pub struct Sheet {
    /// Its place in the workbook, from 1.
    pub number: usize,
    pub name: String,
    pub is_visible: bool,
    /// `None` for a chart, and for a sheet that was not decoded.
    pub grid: Option<Rc<Grid>>,
}

impl Sheet {
    /// The sheet in a message, with the number that chooses it.
    pub fn label(&self) -> String {
        format!("{} {}", self.number, quote(&self.name))
    }

    /// Its cells, if it has any.
    pub fn filled(&self) -> Option<&Rc<Grid>> {
        self.grid.as_ref().filter(|grid| !grid.is_empty())
    }

    /// Whether it is known to hold nothing.
    pub fn is_blank(&self) -> bool {
        self.grid.as_ref().is_some_and(|grid| grid.is_empty())
    }
}

/// How much the reader needs a sheet.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    /// A fault in it refuses the workbook.
    Required,
    /// With a fault, it stays undecoded.
    Optional,
    None,
}
