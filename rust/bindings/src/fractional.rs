//! Fractional differences and their order.

use crate::call::{Input, Output, compute, export, monitored, named};
use fccm_core::fractional::{self, LocalWhittle};
use numpy::IntoPyArray;
use pyo3::prelude::*;

#[pyfunction]
fn fractional_difference<'py>(py: Python<'py>, z: Input<'py>, d: f64) -> PyResult<Output<'py>> {
    let z = z.as_slice()?;
    Ok(compute(py, 100 * z.len(), || fractional::difference(z, d))?.into_pyarray(py))
}

/// The estimate, its standard error and its interval. `run` is alpha, the draws and their seed.
#[pyfunction]
fn fractional_order(
    py: Python<'_>,
    z: Input<'_>,
    bandwidth: usize,
    trend: &str,
    run: (f64, usize, u64),
    threads: Option<usize>,
) -> PyResult<(f64, f64, [f64; 2])> {
    let (z, trend) = (z.as_slice()?, named(trend)?);
    monitored(py, threads, None, |control| {
        let estimator = LocalWhittle::new(z.len(), bandwidth, trend)?;
        let d = estimator.estimate(z)?;
        Ok((d, estimator.std_error(), estimator.interval(d, run.0, run.1, run.2, control)?))
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module: fractional_difference, fractional_order);
    module.add(
        "FRACTIONAL_LIMITS",
        (fractional::MIN_NOBS, fractional::LONGEST_SIMULATED, fractional::RANGE),
    )
}
