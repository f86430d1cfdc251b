//! Python's bytes and columns, copied so that they can be read without the GIL.

use std::ops::Range;

use pmbound_cli::embed::Held;
use pmbound_io::{Cell, Problem, ReadOptions};
use pyo3::{
    exceptions::PyValueError,
    prelude::*,
    types::{PyBytes, PyFloat, PyInt, PyList},
};

/// A file in memory.
pub enum File {
    Bytes(Vec<u8>),
    Frame(Frame),
}

pub struct Frame {
    headers: Vec<String>,
    /// One for each header, and perhaps a last one of the rows' labels.
    columns: Vec<Vec<Value>>,
    /// All cells' texts, one after the other.
    text: String,
}

enum Value {
    Other(Cell<'static>),
    Text(Range<usize>),
}

impl File {
    /// From bytes, or from headers, their columns and perhaps the rows' labels.
    pub fn copy(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        if let Ok(bytes) = object.cast::<PyBytes>() {
            return Ok(Self::Bytes(bytes.as_bytes().to_vec()));
        }
        let (headers, lists, labels): (Vec<String>, Vec<Bound<PyList>>, Option<Bound<PyList>>) =
            object.extract()?;
        let rows = lists.first().map_or(0, |list| list.len());
        if lists.len() != headers.len() || lists.iter().chain(&labels).any(|l| l.len() != rows) {
            return Err(PyValueError::new_err("the columns differ in length"));
        }
        let mut text = String::new();
        let column = |list: &Bound<PyList>| list.iter().map(|c| value(&c, &mut text)).collect();
        let columns = lists.iter().chain(&labels).map(column).collect::<PyResult<_>>()?;
        Ok(Self::Frame(Frame { headers, columns, text }))
    }
}

fn value(cell: &Bound<'_, PyAny>, text: &mut String) -> PyResult<Value> {
    if cell.is_none() {
        return Ok(Value::Other(Cell::Empty));
    } else if let Ok(float) = cell.cast::<PyFloat>() {
        return Ok(Value::Other(Cell::Float(float.value())));
    } else if cell.is_instance_of::<PyInt>()
        && let Ok(integer) = cell.extract()
    {
        return Ok(Value::Other(Cell::Integer(integer)));
    }
    let start = text.len();
    text.push_str(&cell.str()?.to_string_lossy());
    Ok(Value::Text(start..text.len()))
}

impl Held for File {
    fn bytes(&self) -> Option<&[u8]> {
        if let Self::Bytes(bytes) = self { Some(bytes) } else { None }
    }

    fn jobs(&self, name: &str, options: &ReadOptions) -> Result<Problem, pmbound_io::Error> {
        let frame = match self {
            Self::Bytes(bytes) => return pmbound_io::read_bytes(name, bytes, options),
            Self::Frame(frame) => frame,
        };
        let mut headers: Vec<_> = frame.headers.iter().map(String::as_str).collect();
        if frame.columns.len() > headers.len() && pmbound_io::lacks_names(&headers, options) {
            headers.push("name");
        }
        let columns = &frame.columns[..headers.len()];
        let row = |row: usize| {
            columns.iter().map(move |column| match &column[row] {
                Value::Other(cell) => *cell,
                Value::Text(range) => Cell::Text(&frame.text[range.clone()]),
            })
        };
        let rows = (0..columns.first().map_or(0, Vec::len)).map(row);
        pmbound_io::read_records(name, &headers, rows, options)
    }
}
