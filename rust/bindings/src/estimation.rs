//! The ARMA estimator.

use crate::call::{Input, Output, compute, named, raise};
use fccm_core::estimation::{self, Method, Order};
use numpy::IntoPyArray;
use pyo3::prelude::*;

#[pyclass(frozen, module = "fccm_rs._core")]
pub struct Estimator(pub estimation::Estimator);

/// The coefficients; the intercept, slope, shock deviation and log-likelihood; the residuals.
type Fit<'py> = (Vec<f64>, [f64; 4], Output<'py>);

#[pymethods]
impl Estimator {
    #[new]
    fn new(lags: [Vec<usize>; 4], period: usize, trend: &str, exact: bool) -> PyResult<Self> {
        let order = Order::with_lags(lags.each_ref().map(Vec::as_slice), period).map_err(raise)?;
        let method = if exact { Method::Exact } else { Method::Conditional };
        Ok(Self(estimation::Estimator::new(order, named(trend)?, method)))
    }

    fn min_nobs(&self) -> usize {
        self.0.min_nobs()
    }

    fn invertible(&self, coefficients: Vec<f64>) -> Vec<f64> {
        self.0.invertible(&coefficients)
    }

    fn fit<'py>(
        &self,
        py: Python<'py>,
        y: Input<'py>,
        given: Option<Vec<f64>>,
    ) -> PyResult<Fit<'py>> {
        let y = y.as_slice()?;
        let fit = compute(py, self.0.cost(y.len()) as usize, || match &given {
            Some(coefficients) => self.0.evaluate(y, coefficients),
            None => self.0.fit(y),
        })?;
        let figures = [fit.intercept, fit.slope, fit.deviation, fit.log_likelihood];
        Ok((fit.coefficients, figures, fit.residuals.into_pyarray(py)))
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Estimator>()
}
