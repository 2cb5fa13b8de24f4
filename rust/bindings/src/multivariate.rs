//! Statistics of several series.

use crate::call::{
    Input, Output, all_named, compute, export, monitored, named, parsed, raise, unknown,
};
use crate::distribution::Law;
use crate::simulation::Statistic;
use fccm_core::multivariate::{
    self, Driven, ErrorCorrection, Johansen, RankColumn, ResidualChecks,
};
use fccm_core::unit_root::Lags;
use numpy::IntoPyArray;
use pyo3::prelude::*;

#[pyclass(frozen, module = "fccm_rs._core")]
pub struct VectorProcess(pub multivariate::VectorProcess);

#[pymethods]
impl VectorProcess {
    /// See the core's `VectorProcess::fitted`.
    #[new]
    fn new(
        py: Python<'_>,
        values: Input<'_>,
        series: usize,
        ar: Vec<f64>,
        residuals: Input<'_>,
    ) -> PyResult<Self> {
        let (values, residuals) = (values.as_slice()?, residuals.as_slice()?);
        compute(py, values.len() * ar.len(), || {
            Ok(Self(multivariate::VectorProcess::fitted(values, series, &ar, residuals)))
        })
    }

    /// The process with no terms and uncorrelated shocks of unit variance, from zero.
    #[staticmethod]
    fn standard(series: usize, coefficients: Vec<f64>, nobs: usize) -> Self {
        let cholesky = (0..series * series).map(|at| f64::from(at % (series + 1) == 0)).collect();
        Self(multivariate::VectorProcess { coefficients, cholesky, path: vec![0.0; series * nobs] })
    }
}

/// The statistic itself, or applied to draws from the fitted process.
pub fn drive<T: fccm_core::simulation::Statistic + 'static>(
    built: fccm_core::Result<T>,
    fitted: Option<&VectorProcess>,
) -> PyResult<Statistic> {
    match fitted {
        Some(process) => Statistic::wrap(Driven::new(process.0.clone(), built.map_err(raise)?)),
        None => Statistic::wrap(built),
    }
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

/// `model` is the number of series, the lags, the case, the period and the regressors.
#[pyfunction]
fn johansen_statistic(
    model: (usize, Vec<usize>, String, usize, Vec<Vec<f64>>),
    columns: Vec<Column>,
    trending_walks: bool,
    fitted: Option<&VectorProcess>,
) -> PyResult<Statistic> {
    let columns = columns.into_iter().map(rank_column).collect::<PyResult<Vec<_>>>()?;
    let (series, lags, case, period, regressors) = model;
    let built =
        Johansen::new(series, lags.last().copied().unwrap_or(0), named(&case)?, period, &columns)
            .map(|test| test.with_lags(&lags).with_regressors(regressors));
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

#[pyclass(frozen, module = "fccm_rs._core")]
struct Causality(multivariate::Causality);

#[pymethods]
impl Causality {
    /// From a JSON object with the core's fields.
    #[new]
    fn new(fields: &str) -> PyResult<Self> {
        parsed::<multivariate::Causality>(fields)?.checked().map(Self).map_err(raise)
    }

    fn statistic(&self, with_degrees: bool, fitted: Option<&VectorProcess>) -> PyResult<Statistic> {
        drive(Ok(multivariate::Causality { with_degrees, ..self.0.clone() }), fitted)
    }

    fn degrees(&self, nobs: usize) -> [f64; 2] {
        self.0.degrees(nobs)
    }

    fn law(&self, degrees: [f64; 2]) -> Law {
        Law(self.0.law(degrees))
    }

    fn null_process(&self, py: Python<'_>, values: Input<'_>) -> PyResult<VectorProcess> {
        let values = values.as_slice()?;
        compute(py, usize::MAX, || self.0.null_process(values)).map(VectorProcess)
    }
}

/// `lags` are those of the model's changes, of the portmanteau sums and of the LM regression.
#[pyfunction]
fn vector_checks_statistic(
    series: usize,
    lags: [usize; 3],
    relations: Vec<(Vec<f64>, Vec<f64>)>,
    fixed: Vec<Vec<f64>>,
    kept: (Vec<usize>, bool),
    fitted: Option<&VectorProcess>,
) -> PyResult<Statistic> {
    let model = ErrorCorrection { series, lags: lags[0], relations, fixed };
    let checks = ResidualChecks::new(model, lags[1], lags[2]);
    drive(checks.map(|checks| checks.with_lags(&kept.0, kept.1)), fitted)
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module: correlation_matrices, johansen_statistic, johansen_limit);
    export!(module: vector_checks_statistic);
    module.add_class::<Causality>()?;
    module.add_class::<VectorProcess>()?;
    module.add_class::<EngleGranger>()
}
