//! Statistics of several series.

use crate::call::{Input, Output, all_named, compute, export, monitored, named, raise, unknown};
use crate::distribution::Law;
use crate::simulation::Statistic;
use fccm_core::multivariate::{
    self, Causality, Driven, ErrorCorrection, Johansen, RankColumn, ResidualChecks, VectorProcess,
};
use fccm_core::unit_root::Lags;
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

/// A column's name, its rank and the series held exogenous.
type Column = (String, usize, Vec<usize>);

fn rank_column((name, rank, held): Column) -> PyResult<RankColumn> {
    match name.as_str() {
        "trace" => Ok(RankColumn::Trace(rank)),
        "max-eigen" => Ok(RankColumn::MaxEigen(rank)),
        "exogeneity" => Ok(RankColumn::Exogeneity(rank, held)),
        _ => Err(unknown(&name)),
    }
}

#[pyfunction]
fn johansen_statistic(
    series: usize,
    lags: usize,
    deterministic: &str,
    period: usize,
    columns: Vec<Column>,
    trending_walks: bool,
    fitted: Fitted<'_>,
) -> PyResult<Statistic> {
    let columns = columns.into_iter().map(rank_column).collect::<PyResult<Vec<_>>>()?;
    let built = Johansen::new(series, lags, named(deterministic)?, period, &columns);
    drive(if trending_walks { built.map(Johansen::on_trending_walks) } else { built }, fitted)
}

#[pyfunction]
fn johansen_limit(
    py: Python<'_>,
    series: usize,
    deterministic: &str,
    column: Column,
) -> PyResult<Law> {
    let (terms, column) = (named(deterministic)?, rank_column(column)?);
    monitored(py, None, None, |control| {
        multivariate::johansen_limit(series, terms, &column, control)
    })
    .map(Law)
}

#[pyclass(frozen, module = "fccm_rs._core")]
struct EngleGranger(multivariate::EngleGranger);

#[pymethods]
impl EngleGranger {
    /// A lag length of `None` is chosen by `criterion`.
    #[new]
    fn new(
        series: usize,
        trend: &str,
        lags: Vec<Option<usize>>,
        criterion: &str,
        max_lags: Option<usize>,
        columns: Vec<String>,
    ) -> PyResult<Self> {
        let search = Lags::Chosen(named(criterion)?, max_lags);
        let lags: Vec<_> = lags.iter().map(|lags| lags.map_or(search, Lags::Fixed)).collect();
        let (trend, columns) = (named(trend)?, all_named(&columns)?);
        multivariate::EngleGranger::new(series, trend, &lags, &columns).map(Self).map_err(raise)
    }

    fn statistic(&self) -> PyResult<Statistic> {
        Statistic::wrap(Ok(self.0.clone()))
    }

    fn law(&self, py: Python<'_>, nobs: usize) -> PyResult<Law> {
        monitored(py, None, None, |control| self.0.law(nobs, control)).map(Law)
    }

    fn slopes(&self, py: Python<'_>, values: Input<'_>) -> PyResult<Vec<f64>> {
        let values = values.as_slice()?;
        compute(py, 20 * values.len(), || Ok(self.0.slopes(values)))
    }
}

/// For `observed` data, the powers of time and the regressors; a simulation has a constant.
#[pyfunction]
fn causality_statistic(
    series: usize,
    cause: usize,
    effect: usize,
    lags: usize,
    by_leads: bool,
    observed: Option<(usize, Vec<Vec<f64>>)>,
) -> PyResult<Statistic> {
    let with_degrees = observed.is_some();
    let (powers, regressors) = observed.unwrap_or((1, Vec::new()));
    Statistic::wrap(
        Causality { series, cause, effect, lags, by_leads, powers, regressors, with_degrees }
            .checked(),
    )
}

#[pyfunction]
fn lags_by_bic(py: Python<'_>, values: Input<'_>, series: usize, most: usize) -> PyResult<usize> {
    let values = values.as_slice()?;
    compute(py, usize::MAX, || Ok(multivariate::lags_by_bic(values, series, most)))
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
    export!(module: correlation_matrices, johansen_statistic, johansen_limit);
    export!(module: causality_statistic, lags_by_bic, vector_checks_statistic);
    module.add_class::<EngleGranger>()
}
