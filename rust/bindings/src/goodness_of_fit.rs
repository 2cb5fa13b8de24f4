//! Checks on a fitted model.

use crate::call::{export, unknown};
use crate::estimation::Estimator;
use crate::simulation::Statistic;
use fccm_core::goodness_of_fit::{Check, Checks};
use pyo3::prelude::*;

fn parse_check((name, lags): &(String, usize)) -> PyResult<Check> {
    Ok(match name.as_str() {
        "ljung-box" => Check::LjungBox(*lags),
        "fccm" => Check::LeftSide(*lags),
        "fccm-degrees" => Check::LeftSideDegrees(*lags),
        _ => return Err(unknown(name)),
    })
}

#[pyfunction]
fn checks_statistic(
    estimator: &Estimator,
    checks: Vec<(String, usize)>,
    given: Option<Vec<f64>>,
) -> PyResult<Statistic> {
    let checks = checks.iter().map(parse_check).collect::<PyResult<Vec<_>>>()?;
    Statistic::wrap(Checks::new(estimator.0.clone(), &checks, given))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module: checks_statistic);
    Ok(())
}
