//! Transfer-function models.

use crate::call::{Input, Output, compute, raise};
use crate::estimation::Estimator;
use fccm_core::transfer;
use numpy::{IntoPyArray, PyArrayMethods};
use pyo3::prelude::*;

#[pyclass(frozen, module = "fccm_rs._core")]
struct Transfer(transfer::Transfer, usize);

/// An input's values, delay, numerator and denominator, and whether it was at rest.
type Shape<'py> = (Input<'py>, usize, usize, usize, bool);

#[pymethods]
impl Transfer {
    #[new]
    fn new(
        y: Input<'_>,
        inputs: Vec<Shape<'_>>,
        noise: &Estimator,
        first: usize,
    ) -> PyResult<Self> {
        let input = |(x, delay, numerator, denominator, at_rest): Shape<'_>| {
            Ok(transfer::Input { x: x.to_vec()?, delay, numerator, denominator, at_rest })
        };
        let (y, inputs) = (y.to_vec()?, inputs.into_iter().map(input).collect::<PyResult<_>>()?);
        let operations = 50 * y.len();
        Ok(Self(
            transfer::Transfer::new(y, inputs, noise.0.clone(), first).map_err(raise)?,
            operations,
        ))
    }

    fn fit(&self, py: Python<'_>, starts: Vec<Vec<f64>>) -> PyResult<(Vec<f64>, Vec<f64>, f64)> {
        let fit = compute(py, usize::MAX, || self.0.fit(&starts))?;
        Ok((fit.linear, fit.nonlinear, fit.log_likelihood))
    }

    fn split<'py>(
        &self,
        py: Python<'py>,
        linear: Vec<f64>,
        nonlinear: Vec<f64>,
    ) -> PyResult<[Output<'py>; 2]> {
        Ok(compute(py, self.1, || self.0.split(&linear, &nonlinear))?
            .map(|values| values.into_pyarray(py)))
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Transfer>()
}
