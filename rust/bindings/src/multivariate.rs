//! Statistics of several series.

use crate::call::{Input, Output, export, monitored, raise, unknown};
use crate::estimation::parse_trend;
use crate::simulation::Statistic;
use crate::unit_root::{parse_columns, parse_lags};
use fccm_core::multivariate::{
    self, Deterministic, Driven, EngleGranger, ErrorCorrection, Johansen, RankColumn,
    ResidualChecks, VectorProcess,
};
use numpy::{IntoPyArray, PyArrayMethods};
use pyo3::prelude::*;

/// A fitted process's coefficients, Cholesky factor and path.
type Fitted<'py> = Option<[Input<'py>; 3]>;

/// The statistic itself, or applied to draws from the fitted process.
fn drive<T: fccm_core::simulation::Statistic + 'static>(
    built: fccm_core::Result<T>,
    fitted: Fitted<'_>,
) -> PyResult<Statistic> {
    let Some([coefficients, cholesky, path]) = fitted else { return Statistic::wrap(built) };
    let process = VectorProcess {
        coefficients: coefficients.to_vec()?,
        cholesky: cholesky.to_vec()?,
        path: path.to_vec()?,
    };
    Statistic::wrap(Driven::new(process, built.map_err(raise)?))
}

#[pyfunction]
fn correlation_matrices<'py>(
    py: Python<'py>,
    values: Input<'py>,
    series: usize,
    max_lag: usize,
    threads: Option<usize>,
) -> PyResult<Output<'py>> {
    let values = values.as_slice()?;
    let found = monitored(py, threads, None, |control| {
        multivariate::correlation_matrices(values, series, max_lag, control)
    })?;
    Ok(found.into_pyarray(py))
}

/// Each column is a name, a rank and the series held exogenous.
#[pyfunction]
fn johansen_statistic(
    series: usize,
    lags: usize,
    deterministic: &str,
    period: usize,
    columns: Vec<(String, usize, Vec<usize>)>,
    trending_walks: bool,
    fitted: Fitted<'_>,
) -> PyResult<Statistic> {
    let terms = match deterministic {
        "none" => Deterministic::None,
        "restricted-constant" => Deterministic::RestrictedConstant,
        "constant" => Deterministic::Constant,
        "restricted-trend" => Deterministic::RestrictedTrend,
        "trend" => Deterministic::Trend,
        _ => return Err(unknown(deterministic)),
    };
    let column = |(name, rank, held): (String, usize, Vec<usize>)| match name.as_str() {
        "trace" => Ok(RankColumn::Trace(rank)),
        "max-eigen" => Ok(RankColumn::MaxEigen(rank)),
        "exogeneity" => Ok(RankColumn::Exogeneity(rank, held)),
        _ => Err(unknown(&name)),
    };
    let columns = columns.into_iter().map(column).collect::<PyResult<Vec<_>>>()?;
    let built = Johansen::new(series, lags, terms, period, &columns);
    drive(if trending_walks { built.map(Johansen::on_trending_walks) } else { built }, fitted)
}

#[pyfunction]
fn engle_granger_statistic(
    series: usize,
    trend: &str,
    lags: Vec<Option<usize>>,
    criterion: &str,
    max_lags: Option<usize>,
    columns: Vec<String>,
) -> PyResult<Statistic> {
    let lags = parse_lags(&lags, criterion, max_lags)?;
    Statistic::wrap(EngleGranger::new(
        series,
        parse_trend(trend)?,
        &lags,
        &parse_columns(&columns)?,
    ))
}

/// `lags` are those of the model's changes, of the portmanteau sums and of the LM regression.
#[pyfunction]
fn vector_checks_statistic(
    series: usize,
    lags: [usize; 3],
    relations: Vec<(Vec<f64>, Vec<f64>)>,
    fixed: Vec<Vec<f64>>,
    fitted: Fitted<'_>,
) -> PyResult<Statistic> {
    let model = ErrorCorrection { series, lags: lags[0], relations, fixed };
    drive(ResidualChecks::new(model, lags[1], lags[2]), fitted)
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module: correlation_matrices, johansen_statistic, engle_granger_statistic, vector_checks_statistic);
    Ok(())
}
