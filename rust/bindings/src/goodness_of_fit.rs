//! Checks on a fitted model.

use crate::call::{Input, Output, compute, export, named, raise};
use crate::distribution::Law;
use crate::estimation::Estimator;
use crate::simulation::Statistic;
use fccm_core::goodness_of_fit::{self, Check, Checks, Chow, LagWindow, VarianceRatio};
use numpy::IntoPyArray;
use pyo3::prelude::*;

#[pyfunction]
fn checks_statistic(
    estimator: &Estimator,
    checks: Vec<(String, usize)>,
    given: Option<Vec<f64>>,
) -> PyResult<Statistic> {
    let checks = checks.iter().map(|(name, size)| Ok((named(name)?, *size)));
    let checks = checks.collect::<PyResult<Vec<_>>>()?;
    Statistic::wrap(Checks::new(estimator.0.clone(), &checks, given))
}

#[pyfunction]
fn portmanteau_limit(check: &str, lags: usize, fitted: usize) -> PyResult<Option<Law>> {
    Ok(named::<Check>(check)?.limit(lags, fitted).map(Law))
}

#[pyfunction]
fn variance_ratio_statistic(small: &Estimator, large: &Estimator) -> PyResult<Statistic> {
    Statistic::wrap(Ok(VarianceRatio(small.0.clone(), large.0.clone())))
}

/// The statistic, and its limiting law at this length.
#[pyfunction]
fn chow_test(
    estimator: &Estimator,
    splits: Vec<usize>,
    forecast: bool,
    form: &str,
    nobs: usize,
) -> PyResult<(Statistic, Law)> {
    let test = Chow::at(estimator.0.clone(), &splits, forecast, named(form)?).map_err(raise)?;
    let law = Law(test.law(nobs));
    Ok((Statistic::wrap(Ok(test))?, law))
}

#[pyfunction]
fn window_spectrum<'py>(
    py: Python<'py>,
    z: Input<'py>,
    window: &str,
    truncation: usize,
) -> PyResult<Output<'py>> {
    let (z, window) = (z.as_slice()?, named::<LagWindow>(window)?);
    Ok(compute(py, 100 * z.len(), || window.spectrum(z, truncation))?.into_pyarray(py))
}

#[pyfunction]
fn periodogram<'py>(py: Python<'py>, x: Input<'py>, width: usize) -> PyResult<[Output<'py>; 2]> {
    let x = x.as_slice()?;
    let found = compute(py, x.len().saturating_mul(width.saturating_add(30)), || {
        goodness_of_fit::periodogram(x, width)
    })?;
    Ok(found.map(|values| values.into_pyarray(py)))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module: checks_statistic, variance_ratio_statistic, chow_test, periodogram);
    export!(module: portmanteau_limit, window_spectrum);
    Ok(())
}
