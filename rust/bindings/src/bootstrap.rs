//! Null models, and bootstrap tests as statistics.

use crate::call::{Input, compute, export, unknown};
use crate::estimation::Estimator;
use crate::simulation::{Process, Statistic};
use fccm_core::simulation::{self, Bootstrap, FittedNull, Tail};
use pyo3::prelude::*;
use std::sync::Arc;

#[pyclass(frozen, module = "fccm_rs._core")]
pub struct NullModel(pub Arc<dyn simulation::NullModel>);

#[pymethods]
impl NullModel {
    fn process(&self, py: Python<'_>, z: Input<'_>) -> PyResult<Process> {
        let z = z.as_slice()?;
        compute(py, z.len().saturating_mul(500), || self.0.process(z)).map(Process)
    }

    fn length(&self, nobs: usize) -> usize {
        self.0.length(nobs)
    }
}

#[pyfunction]
fn fitted_null(estimator: &Estimator, integrated: bool, resample: bool) -> NullModel {
    NullModel(Arc::new(FittedNull { estimator: estimator.0.clone(), integrated, resample }))
}

#[pyfunction]
fn bootstrap_statistic(
    statistic: &Statistic,
    null: &NullModel,
    tail: &str,
    draws: usize,
    seed: u64,
    ceiling: f64,
) -> PyResult<Statistic> {
    let tail = match tail {
        "upper" => Tail::Upper,
        "lower" => Tail::Lower,
        "both" => Tail::Both,
        _ => return Err(unknown(tail)),
    };
    let (statistic, null) = (statistic.0.clone(), null.0.clone());
    Statistic::wrap(Ok(Bootstrap { statistic, null, tail, draws, seed, ceiling }))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module: fitted_null, bootstrap_statistic);
    module.add_class::<NullModel>()
}
