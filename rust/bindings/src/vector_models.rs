//! Fitted vector models. A model and a request for responses come as JSON with the core's fields.

use crate::call::{Input, Output, compute, export, monitored, parsed, raise};
use crate::multivariate::{VectorProcess, drive};
use crate::simulation::Statistic;
use fccm_core::multivariate::{self, Dynamics, Restrictions, VectorModel};
use numpy::{IntoPyArray, ToPyArray};
use pyo3::prelude::*;

/// The draws, their seed, the threads and the progress function.
type Run = (usize, u64, Option<usize>, Option<Py<PyAny>>);

#[pyclass(frozen, module = "fccm_rs._core")]
struct VectorFit(multivariate::VectorFit);

#[pymethods]
impl VectorFit {
    #[new]
    fn new(py: Python<'_>, model: &str, values: Input<'_>) -> PyResult<Self> {
        let (model, values) =
            (parsed::<VectorModel>(model)?.checked().map_err(raise)?, values.as_slice()?);
        compute(py, values.len() * model.regressors().pow(2), || model.fit(values)).map(Self)
    }

    /// The slopes, the relations, the coefficients in levels, the covariance and the residuals.
    fn estimates<'py>(&self, py: Python<'py>) -> [Output<'py>; 5] {
        let multivariate::VectorFit { slopes, relations, dynamics, residuals, .. } = &self.0;
        [slopes, relations, &dynamics.ar, &dynamics.covariance, residuals]
            .map(|all| all.to_pyarray(py))
    }

    #[getter]
    fn loglik(&self) -> f64 {
        self.0.log_likelihood
    }

    fn std_errors<'py>(&self, py: Python<'py>) -> PyResult<Output<'py>> {
        Ok(compute(py, usize::MAX, || Ok(self.0.std_errors()))?.into_pyarray(py))
    }

    fn process(&self) -> VectorProcess {
        VectorProcess(self.0.process())
    }

    /// The likelihood ratio of the model's restrictions, if `drawn` on draws from it.
    fn restrictions(&self, drawn: bool) -> PyResult<Statistic> {
        drive(Ok(Restrictions::of(&self.0.model)), drawn.then(|| self.process()).as_ref())
    }

    fn forecast<'py>(&self, py: Python<'py>, steps: usize) -> PyResult<[Output<'py>; 2]> {
        Ok(compute(py, usize::MAX, || self.0.forecast(steps))?.map(|all| all.into_pyarray(py)))
    }

    fn full_deviations<'py>(
        &self,
        py: Python<'py>,
        steps: usize,
        run: Run,
    ) -> PyResult<Output<'py>> {
        let (reps, seed, threads, progress) = run;
        let found = monitored(py, threads, progress, |control| {
            self.0.full_deviations(steps, reps, seed, control)
        })?;
        Ok(found.into_pyarray(py))
    }

    fn bands<'py>(
        &self,
        py: Python<'py>,
        asked: &str,
        alpha: f64,
        run: Run,
    ) -> PyResult<[Output<'py>; 2]> {
        let ((reps, seed, threads, progress), asked) = (run, parsed(asked)?);
        let found = monitored(py, threads, progress, |control| {
            self.0.bands(&asked, alpha, reps, seed, control)
        })?;
        Ok(found.map(|ends| ends.into_pyarray(py)))
    }
}

#[pyfunction]
fn vector_responses<'py>(py: Python<'py>, dynamics: &str, asked: &str) -> PyResult<Output<'py>> {
    let (dynamics, asked) = (parsed::<Dynamics>(dynamics)?, parsed(asked)?);
    Ok(compute(py, usize::MAX, || dynamics.responses(&asked))?.into_pyarray(py))
}

/// For each order: AIC, BIC, HQ, M(p) and its p-value.
#[pyfunction]
fn lag_scores(
    py: Python<'_>,
    values: Input<'_>,
    series: usize,
    terms: &str,
    most: usize,
) -> PyResult<Vec<[f64; 5]>> {
    let (values, terms) = (values.as_slice()?, parsed(terms)?);
    let scores =
        compute(py, usize::MAX, || Ok(multivariate::lag_scores(values, series, &terms, most)))?;
    let row = |score: multivariate::LagScore| {
        let [aic, bic, hq] = score.criteria;
        [aic, bic, hq, score.statistic, score.pvalue]
    };
    Ok(scores.into_iter().map(row).collect())
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module: vector_responses, lag_scores);
    module.add_class::<VectorFit>()
}
