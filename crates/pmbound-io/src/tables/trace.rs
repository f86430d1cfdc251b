//! What an inspection keeps of a reading.

use std::rc::Rc;

use pmbound_grid::grid::Grid;
use pmbound_table::mapping::{SheetMap, TableMap};
use pmbound_values::{Error, Settings, notes::Notes};

/// How each table was read, as far as the reading got.
#[derive(Default)]
pub(crate) struct Trace {
    /// Each table's mapping and its cells, which a table within the mapping itself lacks.
    pub tables: Vec<(TableMap, Option<Rc<Grid>>)>,
    pub sheets: Vec<SheetMap>,
    pub settings: Settings,
    pub notes: Notes,
    /// The first refusal that the reading went past.
    pub refusal: Option<Error>,
}
