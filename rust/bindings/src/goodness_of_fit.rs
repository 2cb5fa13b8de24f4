//! Checks on a fitted model.

use crate::call::{Input, Output, compute, export, unknown};
use crate::estimation::Estimator;
use crate::simulation::Statistic;
use fccm_core::goodness_of_fit::{self, Check, Checks, Chow, VarianceRatio};
use numpy::IntoPyArray;
use pyo3::prelude::*;

fn parse_check((name, size): &(String, usize)) -> PyResult<(Check, usize)> {
    let check = match name.as_str() {
        "box-pierce" => Check::BoxPierce,
        "ljung-box" => Check::LjungBox,
        "mcleod-li" => Check::McLeodLi,
        "monti" => Check::Monti,
        "pena-rodriguez" => Check::PenaRodriguez,
        "pena-rodriguez-log" => Check::PenaRodriguezLog,
        "generalized-variance" => Check::GeneralizedVariance,
        "fccm" => Check::LeftSide,
        "fccm-degrees" => Check::LeftSideDegrees,
        "fccm-pvalue" => Check::LeftSidePvalue,
        "fan-zhang" => Check::FanZhang,
        "paparoditis" => Check::Paparoditis,
        "cumulative-periodogram" => Check::CumulativePeriodogram,
        "anderson" => Check::AndersonKs,
        "anderson-cvm" => Check::AndersonCvm,
        "gaussian-arma" => Check::GaussianArma,
        "shapiro-wilk" => Check::ShapiroWilk,
        "jarque-bera" => Check::JarqueBera,
        "spectral-variance" => Check::SpectralVariance,
        "spectral-variance-gap" => Check::SpectralVarianceGap,
        "mean" => Check::Mean,
        _ => return Err(unknown(name)),
    };
    Ok((check, *size))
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

#[pyfunction]
fn variance_ratio_statistic(small: &Estimator, large: &Estimator) -> PyResult<Statistic> {
    Statistic::wrap(Ok(VarianceRatio(small.0.clone(), large.0.clone())))
}

#[pyfunction]
fn chow_statistic(estimator: &Estimator, split: usize, forecast: bool) -> PyResult<Statistic> {
    Statistic::wrap(Chow::new(estimator.0.clone(), split, forecast))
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
    export!(module: checks_statistic, variance_ratio_statistic, chow_statistic, periodogram);
    Ok(())
}
