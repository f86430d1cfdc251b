//! Python's bytes and columns, copied so that they can be read without the GIL.

use std::{
    ops::Range,
    path::PathBuf,
    sync::{Arc, Mutex},
};

use pmbound_io::{Cell, Inspection, Problem, ReadOptions};
use pmbound_request::{Held, Source};
use pyo3::{
    exceptions::PyValueError,
    prelude::*,
    types::{PyBytes, PyFloat, PyInt, PyList},
};

use crate::worker::lock;

/// How many readings of one file are kept. Two serve an instance that is both solved for its default
/// objective and checked for the one that a result names.
const KEPT_READINGS: usize = 2;

/// A file as Python gives it.
#[derive(FromPyObject)]
pub enum Given {
    Memory(File),
    Path(PathBuf),
}

impl Given {
    pub fn source(&self) -> Source<'_> {
        match self {
            Self::Memory(File(stored)) => Source::Memory(&stored.name, stored.as_ref()),
            Self::Path(path) => Source::Path(path),
        }
    }
}

/// A file in memory.
#[pyclass(frozen, from_py_object, module = "pmbound._native")]
#[derive(Clone)]
pub struct File(Arc<Stored>);

#[pymethods]
impl File {
    /// With `remembers`, the jobs are parsed only once for the same options.
    #[new]
    fn new(name: String, content: &Bound<'_, PyAny>, remembers: bool) -> PyResult<Self> {
        let (content, readings) = (Content::copy(content)?, remembers.then(Mutex::default));
        Ok(Self(Arc::new(Stored { name, content, readings })))
    }

    /// How many readings are remembered.
    fn readings(&self) -> usize {
        self.0.readings.as_ref().map_or(0, |readings| lock(readings).len())
    }
}

struct Stored {
    name: String,
    content: Content,
    /// The latest readings, oldest first.
    readings: Option<Mutex<Vec<(ReadOptions, Problem)>>>,
}

enum Content {
    Bytes(Vec<u8>),
    Frame(Frame),
}

struct Frame {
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

impl Content {
    /// From bytes, or from headers, their columns and perhaps the rows' labels.
    fn copy(object: &Bound<'_, PyAny>) -> PyResult<Self> {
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

impl Held for Stored {
    fn bytes(&self) -> Option<&[u8]> {
        if let Content::Bytes(bytes) = &self.content { Some(bytes) } else { None }
    }

    fn jobs(&self, name: &str, options: &ReadOptions) -> Result<Problem, pmbound_io::Error> {
        let parse = || match &self.content {
            Content::Bytes(bytes) => pmbound_io::read_bytes(name, bytes, options),
            Content::Frame(frame) => frame.jobs(name, options),
        };
        let Some(readings) = &self.readings else { return parse() };
        if let Some((_, problem)) = lock(readings).iter().find(|known| known.0 == *options) {
            return Ok(problem.clone());
        }
        let problem = parse()?;
        let mut readings = lock(readings);
        if readings.len() == KEPT_READINGS {
            readings.remove(0);
        }
        readings.push((options.clone(), problem.clone()));
        Ok(problem)
    }

    fn inspect(&self, name: &str, options: &ReadOptions) -> anyhow::Result<Inspection> {
        Ok(match &self.content {
            Content::Bytes(bytes) => pmbound_io::inspect_bytes(name, bytes, options)?,
            Content::Frame(frame) => {
                let headers = frame.headers(options);
                pmbound_io::inspect_records(name, &headers, frame.rows(headers.len()), options)?
            }
        })
    }
}

impl Frame {
    /// The headers, with one for the rows' labels if no column names the jobs.
    fn headers(&self, options: &ReadOptions) -> Vec<&str> {
        let mut headers: Vec<_> = self.headers.iter().map(String::as_str).collect();
        if self.columns.len() > headers.len() && pmbound_io::lacks_names(&headers, options) {
            headers.push("name");
        }
        headers
    }

    /// The cells of the first `width` columns, row by row.
    fn rows(&self, width: usize) -> impl Iterator<Item: Iterator<Item = Cell<'_>>> + Clone {
        let columns = &self.columns[..width];
        (0..columns.first().map_or(0, Vec::len)).map(move |row| {
            columns.iter().map(move |column| match &column[row] {
                Value::Other(cell) => *cell,
                Value::Text(range) => Cell::Text(&self.text[range.clone()]),
            })
        })
    }

    fn jobs(&self, name: &str, options: &ReadOptions) -> Result<Problem, pmbound_io::Error> {
        let headers = self.headers(options);
        pmbound_io::read_records(name, &headers, self.rows(headers.len()), options)
    }
}
