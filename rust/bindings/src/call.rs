//! How a call enters the core: the GIL, signals, progress and errors.

use fccm_core::interrupt::interruptible;
use fccm_core::parallel::Control;
use fccm_core::{Error, Foreign};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError};
use pyo3::prelude::*;
use serde::de::{DeserializeOwned, IntoDeserializer};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

pyo3::import_exception!(fccm_rs.errors, InputError);

/// A borrowed vector, which the Python layer has made contiguous.
pub type Input<'py> = PyReadonlyArray1<'py, f64>;
pub type Output<'py> = Bound<'py, PyArray1<f64>>;

/// Below this many operations a call is quicker than winning the GIL back from another thread.
const BRIEF: usize = 50_000;

pub fn raise(error: Error) -> PyErr {
    match error {
        Error::Interrupted => PyKeyboardInterrupt::new_err(()),
        Error::Foreign(Foreign(error)) => match error.downcast_ref::<PyErr>() {
            Some(raised) => Python::attach(|py| raised.clone_ref(py)),
            None => InputError::new_err(error.to_string()),
        },
        error => InputError::new_err(error.to_string()),
    }
}

/// Carries a Python exception through the core, for [`raise`] to hand back.
pub fn foreign(error: PyErr) -> Error {
    Error::Foreign(Foreign(Arc::new(error)))
}

/// Runs Python's signal handlers, of which Ctrl-C's raises.
fn check_signals() -> fccm_core::Result<()> {
    // An interpreter that is shutting down has no handlers left to run.
    Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(())).map_err(foreign)
}

/// For a name that the Python layer should have refused.
pub fn unknown(name: &str) -> PyErr {
    InputError::new_err(format!("{name:?} is not a known option"))
}

/// The variant of one of the core's enumerations that has this name.
pub fn named<T: DeserializeOwned>(name: &str) -> PyResult<T> {
    T::deserialize(name.into_deserializer()).map_err(|_: serde::de::value::Error| unknown(name))
}

/// A value from the JSON text that the Python layer has made of it.
pub fn parsed<T: DeserializeOwned>(text: &str) -> PyResult<T> {
    serde_json::from_str(text).map_err(|error| InputError::new_err(error.to_string()))
}

/// The variants that have each of these names.
pub fn all_named<T: DeserializeOwned>(names: &[String]) -> PyResult<Vec<T>> {
    names.iter().map(|name| named(name)).collect()
}

/// Runs `work`, which Ctrl-C can stop, without the GIL unless `operations` says that it is brief.
pub fn compute<T: Send>(
    py: Python<'_>,
    operations: usize,
    work: impl FnOnce() -> fccm_core::Result<T> + Send,
) -> PyResult<T> {
    let guarded = || catch_unwind(AssertUnwindSafe(|| interruptible(check_signals, work)));
    let outcome = if operations < BRIEF { guarded() } else { py.detach(guarded) };
    // PyO3 would raise a panic as a BaseException, which a service's handlers do not catch.
    outcome.map_err(|_| PyRuntimeError::new_err("internal error in fccm-rs"))?.map_err(raise)
}

/// Runs long `work` without the GIL on these threads, and passes the fraction done to `progress`.
pub fn monitored<T: Send>(
    py: Python<'_>,
    threads: Option<usize>,
    progress: Option<Py<PyAny>>,
    work: impl FnOnce(Control<'_>) -> fccm_core::Result<T> + Send,
) -> PyResult<T> {
    let mut raised = None;
    let outcome = compute(py, usize::MAX, || {
        let Some(progress) = &progress else { return work(Control { threads, monitor: None }) };
        let mut monitor = |done: f64| {
            raised = Python::attach(|py| progress.call1(py, (done,)).err());
            raised.is_none()
        };
        work(Control { threads, monitor: Some(&mut monitor) })
    });
    raised.map_or(outcome, Err)
}

/// Adds functions to the module.
macro_rules! export {
    ($module:ident: $($function:ident),* $(,)?) => {
        $($module.add_function(pyo3::wrap_pyfunction!($function, $module)?)?;)*
    };
}
pub(crate) use export;
