//! Tail areas and quantiles, so that a test need not import SciPy.

use crate::call::{Input, Output, export, raise};
use fccm_core::distribution;
use numpy::IntoPyArray;
use pyo3::prelude::*;

#[pyfunction]
fn normal_tail(z: f64) -> f64 {
    distribution::normal_tail(z)
}

#[pyfunction]
fn normal_upper_quantile(tail: f64) -> f64 {
    distribution::normal_upper_quantile(tail.clamp(0.0, 1.0))
}

#[pyfunction]
fn chi2_tail(x: f64, df: f64) -> f64 {
    distribution::chi2_tail(x, df)
}

#[pyfunction]
fn chi2_upper_quantile(tail: f64, df: f64) -> f64 {
    distribution::chi2_upper_quantile(tail, df)
}

#[pyclass(frozen, module = "fccm_rs._core")]
pub struct QuantileCurve {
    pub curve: distribution::QuantileCurve,
    /// −1 if the test rejects in the lower tail, else 1.
    side: f64,
}

#[pymethods]
impl QuantileCurve {
    #[new]
    fn new(quantiles: Input<'_>, reach: f64, lower_tail: bool) -> PyResult<Self> {
        let curve =
            distribution::QuantileCurve::new(quantiles.as_slice()?, reach).map_err(raise)?;
        Ok(Self { curve, side: if lower_tail { -1.0 } else { 1.0 } })
    }

    fn pvalue(&self, statistic: f64) -> f64 {
        normal_tail(self.side * self.curve.score(statistic))
    }

    fn pvalues<'py>(&self, py: Python<'py>, statistics: Input<'py>) -> PyResult<Output<'py>> {
        let found: Vec<f64> = statistics.as_slice()?.iter().map(|&x| self.pvalue(x)).collect();
        Ok(found.into_pyarray(py))
    }

    fn critical_value(&self, alpha: f64) -> f64 {
        self.curve.quantile(self.side * normal_upper_quantile(alpha))
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module: normal_tail, normal_upper_quantile, chi2_tail, chi2_upper_quantile);
    module.add_class::<QuantileCurve>()
}
