//! Users' own statistics: Python functions of a block of series, and compiled ones of one series.

use crate::call::{Input, export, foreign, raise};
use crate::simulation::Statistic;
use fccm_core::Error;
use fccm_core::simulation::Function;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

/// `function` takes `block` series laid end to end, and returns a float64 for each.
#[pyfunction]
fn block_statistic(function: Py<PyAny>, block: usize, nanoseconds: f64) -> PyResult<Statistic> {
    Statistic::wrap(Ok(Function::of_blocks(block, nanoseconds, move |series, values| {
        let call = |py: Python<'_>| {
            let found = function.call1(py, (std::mem::take(series).into_pyarray(py),))?;
            let found: Input<'_> = found.extract(py)?;
            values.iter_mut().zip(found.as_slice()?).for_each(|(value, found)| *value = *found);
            Ok(())
        };
        Python::attach(call).map_err(foreign)
    })))
}

/// `address` is that of a C function `double f(double *series, intptr_t nobs)`, which `recheck`
/// keeps alive. Numba turns an exception into a zero, so `recheck` is given each series that has
/// that value, and raises if need be. Values are moved by `centre`, and infinities made finite.
#[pyfunction]
fn compiled_statistic(
    address: usize,
    recheck: Py<PyAny>,
    centre: f64,
    nanoseconds: f64,
) -> PyResult<Statistic> {
    if address == 0 {
        return Err(raise(Error::Invalid("the compiled function has no address".into())));
    }
    // SAFETY: the Python layer has checked the signature of the function at this address.
    #[allow(unsafe_code)]
    let function: extern "C" fn(*mut f64, isize) -> f64 = unsafe { std::mem::transmute(address) };
    Statistic::wrap(Ok(Function::of_blocks(8, nanoseconds, move |series, values| {
        let nobs = series.len() / values.len();
        // The function may overwrite its series, which a recheck needs whole.
        let mut copy = vec![0.0; nobs];
        for (z, value) in series.chunks_exact(nobs).zip(values) {
            copy.copy_from_slice(z);
            let found = function(copy.as_mut_ptr(), nobs as isize);
            if found == 0.0 {
                Python::attach(|py| recheck.call1(py, (PyArray1::from_slice(py, z),)).map(drop))
                    .map_err(foreign)?;
            }
            *value = (found - centre).clamp(-f64::MAX, f64::MAX);
        }
        Ok(())
    })))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module: block_statistic, compiled_statistic);
    Ok(())
}
