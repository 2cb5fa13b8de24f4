//! The trend tests' statistics.

use crate::bootstrap::NullModel;
use crate::call::{Input, compute, export, raise, unknown};
use crate::estimation::{Estimator, parse_trend};
use crate::simulation::Statistic;
use fccm_core::unit_root::{
    Break, Calibrated, Classical, Column, Criterion, Fccm, Form, Lags, LikelihoodRatio, Output,
    Qmin, Sieve, Test,
};
use pyo3::prelude::*;
use std::sync::Arc;

fn form(ljung_box: bool) -> Form {
    if ljung_box { Form::LjungBox } else { Form::BoxPierce }
}

fn parse_outputs(names: &[String]) -> PyResult<Vec<Output>> {
    let parse = |name: &String| match name.as_str() {
        "null" => Ok(Output::Null),
        "trend" => Ok(Output::Trend),
        "minimum" => Ok(Output::Minimum),
        "score" => Ok(Output::Score),
        _ => Err(unknown(name)),
    };
    names.iter().map(parse).collect()
}

#[pyfunction]
fn fccm_statistic(lags: Vec<usize>, ljung_box: bool, outputs: Vec<String>) -> PyResult<Statistic> {
    Statistic::wrap(Fccm::new(&lags, form(ljung_box), &parse_outputs(&outputs)?))
}

#[pyfunction]
fn qmin_statistic(
    estimator: &Estimator,
    lags: Vec<usize>,
    ljung_box: bool,
    outputs: Vec<String>,
) -> PyResult<Statistic> {
    Statistic::wrap(Qmin::new(
        &estimator.0.order,
        &lags,
        form(ljung_box),
        &parse_outputs(&outputs)?,
    ))
}

#[pyfunction]
fn likelihood_ratio_statistic(estimator: &Estimator) -> PyResult<Statistic> {
    Statistic::wrap(Ok(LikelihoodRatio::new(&estimator.0.order)))
}

/// A lag length of `None` is chosen by `criterion`.
pub fn parse_lags(
    lags: &[Option<usize>],
    criterion: &str,
    max_lags: Option<usize>,
) -> PyResult<Vec<Lags>> {
    let criterion = match criterion {
        "aic" => Criterion::Aic,
        "bic" => Criterion::Bic,
        "maic" => Criterion::Maic,
        "t-stat" => Criterion::TStat,
        _ => return Err(unknown(criterion)),
    };
    Ok(lags
        .iter()
        .map(|lags| lags.map_or(Lags::Chosen(criterion, max_lags), Lags::Fixed))
        .collect())
}

pub fn parse_columns(names: &[String]) -> PyResult<Vec<Column>> {
    let column = |name: &String| match name.as_str() {
        "statistic" => Ok(Column::Statistic),
        "lags" => Ok(Column::Lags),
        "break" => Ok(Column::Break),
        "phi1" | "phi2" => Ok(Column::JointAll),
        "phi3" => Ok(Column::JointSlope),
        _ => Err(unknown(name)),
    };
    names.iter().map(column).collect()
}

#[pyfunction]
fn classical_statistic(
    test: &str,
    trend: &str,
    lags: Vec<Option<usize>>,
    criterion: &str,
    max_lags: Option<usize>,
    trim: f64,
    columns: Vec<String>,
) -> PyResult<Statistic> {
    let (test, trend) = match (test, trend) {
        ("adf", _) => (Test::Adf, trend),
        ("dfgls", _) => (Test::DfGls, trend),
        ("pp", _) => (Test::PhillipsPerron, trend),
        ("kpss", _) => (Test::Kpss, trend),
        ("zivot-andrews", "c") => (Test::ZivotAndrews(Break::Level, trim), "ct"),
        ("zivot-andrews", "t") => (Test::ZivotAndrews(Break::Slope, trim), "ct"),
        ("zivot-andrews", "ct") => (Test::ZivotAndrews(Break::Both, trim), "ct"),
        _ => return Err(unknown(test)),
    };
    let (lags, columns) = (parse_lags(&lags, criterion, max_lags)?, parse_columns(&columns)?);
    Statistic::wrap(Classical::new(test, parse_trend(trend)?, &lags, &columns))
}

#[pyfunction]
fn sieve_null(lags: &Statistic, wild: bool) -> NullModel {
    NullModel(Arc::new(Sieve { lags: lags.0.clone(), wild }))
}

#[pyfunction]
fn calibrated_test() -> PyResult<(Statistic, NullModel)> {
    let test = Arc::new(Calibrated::new().map_err(raise)?);
    Ok((Statistic(test.clone()), NullModel(test)))
}

/// The AR order of the random walk that the calibrated test draws from, and its coefficients.
#[pyfunction]
fn calibrated_null(py: Python<'_>, z: Input<'_>) -> PyResult<(usize, Vec<f64>)> {
    let z = z.as_slice()?;
    compute(py, z.len().saturating_mul(200), || {
        let (estimator, fit) = Calibrated::new()?.null_fit(z)?;
        Ok((estimator.order.degrees().0, fit.coefficients))
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module: fccm_statistic, qmin_statistic, likelihood_ratio_statistic);
    export!(module: classical_statistic, sieve_null, calibrated_test, calibrated_null);
    Ok(())
}
