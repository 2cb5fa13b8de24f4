//! The regression with ARIMA errors.

use crate::call::{Input, Output, all_named, compute, monitored, named, raise};
use fccm_core::estimation::harmonics::{self, Harmonic};
use fccm_core::estimation::outliers::{Calibrated, Detector, Outlier};
use fccm_core::estimation::{self, Differences, Effort, Method, Order, Uncertainty};
use numpy::{IntoPyArray, PyArrayMethods};
use pyo3::prelude::*;

#[pyclass(frozen, module = "fccm_rs._core")]
pub struct Estimator(pub estimation::Estimator);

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
}

/// The searched coefficients; the inputs' weights; the intercept, slope, shock deviation and
/// log-likelihood; the rows in the likelihood; the residuals.
type Fit<'py> = (Vec<f64>, Vec<f64>, (f64, f64, f64, f64), usize, Output<'py>);

fn exported(py: Python<'_>, fit: estimation::Fit) -> Fit<'_> {
    let figures = (fit.intercept, fit.slope, fit.deviation, fit.log_likelihood);
    (fit.coefficients, fit.weights, figures, fit.rows, fit.residuals.into_pyarray(py))
}

/// An input's values, delay, numerator and denominator, and whether it was at rest.
type Shape<'py> = (Input<'py>, usize, usize, usize, bool);

#[pyclass(frozen, module = "fccm_rs._core")]
struct Regression(estimation::Regression);

impl Regression {
    fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&estimation::Regression) -> fccm_core::Result<T> + Send,
    ) -> PyResult<T> {
        let model = &self.0;
        let cost = model.noise.cost(model.y.len()) as usize * (1 + model.inputs.len());
        compute(py, cost, || work(model))
    }
}

#[pymethods]
impl Regression {
    #[new]
    fn new(
        y: Input<'_>,
        differences: (usize, usize, usize),
        noise: &Estimator,
        inputs: Vec<Shape<'_>>,
        skip: usize,
        thorough: bool,
    ) -> PyResult<Self> {
        let input = |(x, delay, numerator, denominator, at_rest): Shape<'_>| {
            Ok(estimation::Input { x: x.to_vec()?, delay, numerator, denominator, at_rest })
        };
        let (regular, seasonal, period) = differences;
        let effort = if thorough { Effort::Thorough } else { Effort::Several };
        Ok(Self(estimation::Regression {
            y: y.to_vec()?,
            differences: Differences { regular, seasonal, period },
            noise: noise.0.clone().with_effort(effort),
            inputs: inputs.into_iter().map(input).collect::<PyResult<_>>()?,
            skip,
        }))
    }

    fn fit<'py>(&self, py: Python<'py>, denominators: Vec<f64>) -> PyResult<Fit<'py>> {
        Ok(exported(py, self.run(py, |model| model.fit_denominators(&denominators))?))
    }

    fn fit_from<'py>(&self, py: Python<'py>, at: Vec<f64>) -> PyResult<Fit<'py>> {
        Ok(exported(py, self.run(py, |model| model.fit_from(&at))?))
    }

    fn evaluate<'py>(&self, py: Python<'py>, at: Vec<f64>) -> PyResult<Fit<'py>> {
        Ok(exported(py, self.run(py, |model| model.evaluate(&at))?))
    }

    /// The standard errors, the correlations by rows, and which estimates are on the unit circle.
    fn uncertainty<'py>(
        &self,
        py: Python<'py>,
        at: Vec<f64>,
    ) -> PyResult<(Output<'py>, Output<'py>, Vec<bool>)> {
        let Uncertainty { std_errors, correlations, on_unit_circle } =
            self.run(py, |model| model.uncertainty(&at))?;
        Ok((std_errors.into_pyarray(py), correlations.into_pyarray(py), on_unit_circle))
    }

    fn scores<'py>(&self, py: Python<'py>, at: Vec<f64>) -> PyResult<Output<'py>> {
        Ok(self.run(py, |model| model.scores(&at))?.into_pyarray(py))
    }

    /// The means, and the deviations from the shocks and from the estimates.
    fn predict<'py>(
        &self,
        py: Python<'py>,
        at: Vec<f64>,
        steps: usize,
        shocks: Vec<f64>,
        all_estimates: bool,
    ) -> PyResult<[Output<'py>; 3]> {
        let found = self.run(py, |model| model.predict_with(&at, steps, &shocks, all_estimates))?;
        Ok([found.mean, found.deviation, found.estimation].map(|values| values.into_pyarray(py)))
    }

    fn completed<'py>(
        &self,
        py: Python<'py>,
        at: Vec<f64>,
        seed: Option<u64>,
    ) -> PyResult<Output<'py>> {
        Ok(self.run(py, |model| model.completed(&at, seed))?.into_pyarray(py))
    }

    fn harmonics(&self, py: Python<'_>, periods: Vec<f64>) -> PyResult<Vec<(f64, usize)>> {
        let chosen = compute(py, usize::MAX, || harmonics::choose(&self.0, &periods))?;
        Ok(chosen.iter().map(|one| (one.period, one.number)).collect())
    }

    /// The gain in twice the log-likelihood that each of these kinds must make, and the draws
    /// behind that.
    fn outlier_thresholds(
        &self,
        py: Python<'_>,
        at: Vec<f64>,
        kinds: Vec<String>,
        alpha: f64,
        seed: u64,
        threads: Option<usize>,
    ) -> PyResult<(Vec<f64>, usize)> {
        let kinds = all_named(&kinds)?;
        let Calibrated { detector, draws } = monitored(py, threads, None, |control| {
            Detector::calibrated(&self.0, &at, &kinds, alpha, seed, control)
        })?;
        Ok((kinds.iter().map(|&kind| detector.price(kind)).collect(), draws))
    }

    /// Each outlier's position and kind, and the coefficients of the fit that has them.
    #[expect(clippy::type_complexity)]
    fn outliers(
        &self,
        py: Python<'_>,
        at: Vec<f64>,
        threshold: f64,
        kinds: Vec<String>,
    ) -> PyResult<(Vec<(usize, &'static str)>, Vec<f64>)> {
        let detector = Detector { model: &self.0, threshold, kinds: &all_named(&kinds)? };
        let set = compute(py, usize::MAX, || Ok(detector.detect(self.0.fit_from(&at)?)))?;
        let found = set.found.iter().map(|one| (one.position, one.kind.name()));
        Ok((found.collect(), set.fit.coefficients))
    }
}

#[pyfunction]
fn waves(py: Python<'_>, period: f64, number: usize, length: usize) -> Vec<Output<'_>> {
    let waves = Harmonic { period, number }.waves(length);
    waves.into_iter().map(|wave| wave.into_pyarray(py)).collect()
}

#[pyfunction]
fn outlier_pattern<'py>(
    py: Python<'py>,
    position: usize,
    kind: &str,
    length: usize,
) -> PyResult<Output<'py>> {
    Ok(Outlier { position, kind: named(kind)? }.pattern(length).into_pyarray(py))
}

#[pyfunction]
fn interpolated<'py>(py: Python<'py>, z: Input<'py>) -> PyResult<Output<'py>> {
    Ok(fccm_core::series::interpolated(z.as_slice()?).into_pyarray(py))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    crate::call::export!(module: interpolated, outlier_pattern, waves);
    module.add_class::<Estimator>()?;
    module.add_class::<Regression>()
}
