//! Work on a thread of its own. Only Python's main thread sees Ctrl-C, and only while it is not
//! busy, so the caller's thread just waits, without the GIL, and wakes now and then.

use std::{
    panic,
    sync::{
        Mutex, MutexGuard, PoisonError,
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::Duration,
};

use pmbound::CancelToken;
use pyo3::{
    exceptions::{PyKeyboardInterrupt, PyStopIteration},
    prelude::*,
};

/// How often the caller wakes: Ctrl-C feels immediate, and other threads keep the GIL.
const TICK: Duration = Duration::from_millis(20);
/// That of a main thread, on which the command runs.
const STACK: usize = 8 << 20;

/// Locks what the work shares with the caller. A panic is passed on by [`run`], not by the lock.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What Ctrl-C does, beside cancelling the work.
#[derive(Clone, Copy, PartialEq)]
pub enum Interrupt {
    /// Waits for the best so far, as StopIteration from `wake` does. A second one raises.
    Returns,
    Raises,
}

/// Returns the work's result, and calls `wake` meanwhile. An exception cancels the work, which then
/// ends on its own.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    token: &CancelToken,
    interrupt: Interrupt,
    work: impl FnOnce() -> T + Send + 'static,
    mut wake: impl FnMut() -> PyResult<()>,
) -> PyResult<T> {
    let (sender, mut result) = mpsc::channel();
    let worker = thread::Builder::new().stack_size(STACK).spawn(move || _ = sender.send(work()))?;
    loop {
        let waiting = &mut result;
        match py.detach(move || waiting.recv_timeout(TICK)) {
            Ok(result) => {
                // A Ctrl-C in the last moments must not cost the result.
                return attend(py, token, interrupt, py.check_signals()).map(|()| result);
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                panic::resume_unwind(worker.join().expect_err("only a panic leaves no result"))
            }
        }
        attend(py, token, interrupt, py.check_signals().and_then(|()| wake()))?;
    }
}

/// Cancels the work at an exception, and passes it on unless it only asks to stop.
fn attend(
    py: Python<'_>,
    token: &CancelToken,
    interrupt: Interrupt,
    outcome: PyResult<()>,
) -> PyResult<()> {
    let Err(error) = outcome else { return Ok(()) };
    let is_first = !token.is_cancelled();
    token.cancel();
    let stops = error.is_instance_of::<PyStopIteration>(py)
        || error.is_instance_of::<PyKeyboardInterrupt>(py) && is_first;
    if stops && interrupt == Interrupt::Returns { Ok(()) } else { Err(error) }
}
