//! ARMA models with known coefficients.

use crate::call::{Input, Output, compute, export, raise};
use fccm_core::identification::theoretical_ccf;
use numpy::{IntoPyArray, PyReadwriteArray1};
use pyo3::prelude::*;

#[pyclass(frozen, module = "fccm_rs._core")]
pub struct Arma(pub fccm_core::arma::Arma);

impl Arma {
    /// Roughly the operations in filtering `count` values.
    fn operations(&self, count: usize) -> usize {
        let degree = self.0.phi().len() + self.0.theta().len();
        count.saturating_add(degree).saturating_mul(degree)
    }
}

#[pymethods]
impl Arma {
    #[new]
    fn new(
        ar: Vec<f64>,
        ma: Vec<f64>,
        seasonal_ar: Vec<f64>,
        seasonal_ma: Vec<f64>,
        period: usize,
    ) -> PyResult<Self> {
        let plain = fccm_core::arma::Arma::new(&ar, &ma);
        plain.seasonal(&seasonal_ar, &seasonal_ma, period).map(Self).map_err(raise)
    }

    fn polynomials<'py>(&self, py: Python<'py>) -> (Output<'py>, Output<'py>) {
        (self.0.phi().to_vec().into_pyarray(py), self.0.theta().to_vec().into_pyarray(py))
    }

    fn is_stationary(&self) -> bool {
        self.0.is_stationary()
    }

    fn is_invertible(&self) -> bool {
        self.0.is_invertible()
    }

    fn psi<'py>(&self, py: Python<'py>, count: usize) -> PyResult<Output<'py>> {
        Ok(compute(py, self.operations(count), || self.0.psi(count))?.into_pyarray(py))
    }

    fn pi<'py>(&self, py: Python<'py>, count: usize) -> PyResult<Output<'py>> {
        Ok(compute(py, self.operations(count), || self.0.pi(count))?.into_pyarray(py))
    }

    fn autocovariances<'py>(&self, py: Python<'py>, max_lag: usize) -> PyResult<Output<'py>> {
        let found = compute(py, self.operations(max_lag), || self.0.autocovariances(max_lag))?;
        Ok(found.into_pyarray(py))
    }

    fn theoretical_ccf<'py>(
        &self,
        py: Python<'py>,
        model: &Self,
        max_lag: usize,
    ) -> PyResult<Output<'py>> {
        let operations = self.operations(max_lag).saturating_add(model.operations(max_lag));
        let found = compute(py, operations, || theoretical_ccf(&self.0, &model.0, max_lag))?;
        Ok(found.into_pyarray(py))
    }

    fn spectrum<'py>(&self, py: Python<'py>, frequencies: Input<'py>) -> PyResult<Output<'py>> {
        let at = frequencies.as_slice()?;
        Ok(compute(py, self.operations(at.len()), || Ok(self.0.spectrum(at)))?.into_pyarray(py))
    }

    fn residuals(
        &self,
        py: Python<'_>,
        z: Input<'_>,
        mut out: PyReadwriteArray1<'_, f64>,
    ) -> PyResult<()> {
        let (z, out) = (z.as_slice()?, out.as_slice_mut()?);
        compute(py, self.operations(z.len()), || self.0.residuals(z, out))
    }

    fn filter(
        &self,
        py: Python<'_>,
        shocks: Input<'_>,
        mut out: PyReadwriteArray1<'_, f64>,
    ) -> PyResult<()> {
        let (shocks, out) = (shocks.as_slice()?, out.as_slice_mut()?);
        compute(py, self.operations(shocks.len()), || self.0.filter(shocks, out))
    }

    fn pacf<'py>(&self, py: Python<'py>, max_lag: usize) -> PyResult<Output<'py>> {
        Ok(compute(py, max_lag.saturating_mul(max_lag), || self.0.pacf(max_lag))?.into_pyarray(py))
    }

    /// The forecasts and the shocks.
    fn forecast<'py>(
        &self,
        py: Python<'py>,
        z: Input<'py>,
        steps: usize,
        constant: f64,
    ) -> PyResult<[Output<'py>; 2]> {
        let z = z.as_slice()?;
        let found = compute(py, self.operations(z.len()), || self.0.forecast(z, steps, constant))?;
        Ok(found.map(|values| values.into_pyarray(py)))
    }

    fn backcast<'py>(&self, py: Python<'py>, z: Input<'py>, steps: usize) -> PyResult<Output<'py>> {
        let z = z.as_slice()?;
        Ok(compute(py, self.operations(z.len()), || self.0.backcast(z, steps))?.into_pyarray(py))
    }

    fn sum_of_squares(&self, py: Python<'_>, z: Input<'_>) -> PyResult<f64> {
        let z = z.as_slice()?;
        compute(py, self.operations(z.len()), || self.0.sum_of_squares(z))
    }

    fn simulate<'py>(&self, py: Python<'py>, nobs: usize, seed: u64) -> PyResult<Output<'py>> {
        Ok(compute(py, self.operations(nobs), || self.0.simulate(nobs, seed))?.into_pyarray(py))
    }
}

#[pyfunction]
fn yule_walker(py: Python<'_>, z: Input<'_>, order: usize) -> PyResult<(Vec<f64>, f64)> {
    let z = z.as_slice()?;
    compute(py, z.len().saturating_mul(order), || fccm_core::arma::yule_walker(z, order))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module: yule_walker);
    module.add_class::<Arma>()
}
