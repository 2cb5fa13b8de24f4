//! Sample correlations, and the checks on a series.

use crate::call::{Input, Output, compute, export};
use fccm_core::parallel::Control;
use fccm_core::{correlation, series};
use numpy::IntoPyArray;
use pyo3::prelude::*;

#[pyfunction]
fn cross_correlation<'py>(
    py: Python<'py>,
    x: Input<'py>,
    y: Input<'py>,
    max_lag: usize,
    threads: Option<usize>,
) -> PyResult<(Output<'py>, f64, f64)> {
    let (x, y) = (x.as_slice()?, y.as_slice()?);
    let found = compute(py, x.len().saturating_mul(max_lag + 1), || {
        correlation::cross_correlation(x, y, max_lag, Control { threads, monitor: None })
    })?;
    Ok((found.values.into_pyarray(py), found.persistence[0], found.persistence[1]))
}

#[pyfunction]
fn acf<'py>(py: Python<'py>, x: Input<'py>, max_lag: usize) -> PyResult<Output<'py>> {
    let x = x.as_slice()?;
    let operations = x.len().saturating_mul(max_lag + 1);
    Ok(compute(py, operations, || correlation::acf(x, max_lag))?.into_pyarray(py))
}

#[pyfunction]
fn pacf<'py>(py: Python<'py>, x: Input<'py>, max_lag: usize) -> PyResult<Output<'py>> {
    let x = x.as_slice()?;
    let operations = x.len().saturating_mul(max_lag + 1);
    Ok(compute(py, operations, || correlation::pacf(x, max_lag))?.into_pyarray(py))
}

/// Refuses a series that is short, not finite, constant or, unless `allow_line`, a line.
#[pyfunction]
fn check_series(
    py: Python<'_>,
    name: &str,
    x: Input<'_>,
    minimum: usize,
    allow_line: bool,
) -> PyResult<()> {
    let x = x.as_slice()?;
    let check = if allow_line { series::Scaling::of } else { series::require_noise };
    compute(py, x.len(), || check(name, x, minimum).map(drop))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module: cross_correlation, acf, pacf, check_series);
    Ok(())
}
