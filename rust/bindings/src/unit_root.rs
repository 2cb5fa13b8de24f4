//! The trend tests' statistics.

use crate::bootstrap::NullModel;
use crate::call::{all_named, export, monitored, named, raise};
use crate::distribution::Law;
use crate::estimation::Estimator;
use crate::simulation::Statistic;
use fccm_core::unit_root::{self, Fccm, LikelihoodRatio, Qmin, Sieve};
use pyo3::prelude::*;
use std::sync::Arc;

#[pyfunction]
fn unit_root_statistic(name: &str, options: &str) -> PyResult<Statistic> {
    Ok(Statistic(unit_root::by_name(name, options).map_err(raise)?))
}

#[pyfunction]
fn unit_root_law(
    py: Python<'_>,
    name: &str,
    options: &str,
    nobs: Option<usize>,
    lags: usize,
) -> PyResult<Law> {
    let test = unit_root::by_name(name, options).map_err(raise)?;
    monitored(py, None, None, |control| test.law(nobs, lags, control)).map(Law)
}

#[pyfunction]
fn fccm_statistic(lags: Vec<usize>, form: &str, outputs: Vec<String>) -> PyResult<Statistic> {
    Statistic::wrap(Fccm::new(&lags, named(form)?, &all_named(&outputs)?))
}

/// The laws of TA and of TMIN's rule.
#[pyfunction]
fn fccm_laws(py: Python<'_>, nobs: usize, lags: usize, form: &str) -> PyResult<[Law; 2]> {
    let form = named(form)?;
    Ok(monitored(py, None, None, |control| Fccm::laws(nobs, lags, form, control))?.map(Law))
}

#[pyfunction]
fn qmin_statistic(
    estimator: &Estimator,
    lags: Vec<usize>,
    form: &str,
    outputs: Vec<String>,
) -> PyResult<Statistic> {
    Statistic::wrap(Qmin::new(&estimator.0.order, &lags, named(form)?, &all_named(&outputs)?))
}

#[pyfunction]
fn likelihood_ratio_statistic(estimator: &Estimator) -> PyResult<Statistic> {
    Statistic::wrap(Ok(LikelihoodRatio::new(&estimator.0.order)))
}

#[pyfunction]
fn sieve_null(lags: &Statistic, wild: bool) -> NullModel {
    NullModel(Arc::new(Sieve { lags: lags.0.clone(), wild }))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module: fccm_statistic, fccm_laws, qmin_statistic, likelihood_ratio_statistic);
    export!(module: unit_root_statistic, unit_root_law, sieve_null);
    Ok(())
}
