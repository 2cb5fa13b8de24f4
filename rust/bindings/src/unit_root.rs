//! The trend tests' statistics.

use crate::call::{InputError, export};
use crate::estimation::Estimator;
use crate::simulation::Statistic;
use fccm_core::unit_root::{Fccm, Form, LikelihoodRatio, Output, Qmin};
use pyo3::prelude::*;

fn form(ljung_box: bool) -> Form {
    if ljung_box { Form::LjungBox } else { Form::BoxPierce }
}

fn parse_outputs(names: &[String]) -> PyResult<Vec<Output>> {
    let parse = |name: &String| match name.as_str() {
        "null" => Ok(Output::Null),
        "trend" => Ok(Output::Trend),
        "minimum" => Ok(Output::Minimum),
        "score" => Ok(Output::Score),
        _ => Err(InputError::new_err(format!("unknown output {name:?}"))),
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

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module: fccm_statistic, qmin_statistic, likelihood_ratio_statistic);
    Ok(())
}
