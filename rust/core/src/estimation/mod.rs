//! Maximum likelihood for a regression with seasonal ARIMA errors.
//!
//! The linear coefficients and the variance are concentrated out, so only the ARMA coefficients
//! are searched. [`Regression`] is the whole model, with differences, inputs and gaps. An
//! [`Estimator`] is its noise and trend, which on their own can be fitted to a series in each lane.
//!
//! ```
//! use fccm_core::estimation::{Estimator, Order};
//! use fccm_core::{Trend, arma::Arma};
//!
//! let series = Arma::new(&[0.7], &[0.3]).simulate(5_000, 1)?;
//! let fit = Estimator::exact(Order::new(1, 1)?, Trend::Constant).fit(&series)?;
//! assert!((fit.coefficients[0] - 0.7).abs() < 0.05);
//! # Ok::<(), fccm_core::Error>(())
//! ```

mod calibration;
mod columns;
mod differences;
mod first_order;
mod fitter;
pub mod harmonics;
mod innovations;
mod invertible;
mod levels;
mod nested;
mod order;
pub mod outliers;
mod prediction;
mod regression;
mod roots;
mod sample;
mod scan;
mod search;
mod start;
mod sufficient;
mod surface;
mod uncertainty;
mod whitening;

pub use differences::Differences;
pub(crate) use fitter::Fitter;
pub use order::Order;
pub use prediction::Prediction;
pub use regression::{Input, Regression};
pub use uncertainty::Uncertainty;

use crate::Trend;
use crate::error::{Result, invalid};
use crate::series::{Scaling, require_noise};
use crate::simd::{Lanes, Scalar};

const NO_MAXIMUM: &str = "the fit did not converge: the series follows an exact rule or is far \
                          from stationary; difference it, or try a lower order";

/// What a fit maximises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The exact Gaussian likelihood.
    Exact,
    /// The likelihood given the first p values and zero shocks before: least squares.
    Conditional,
}

/// How hard a fit looks for the highest of the likelihood's peaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// The peak nearest its starting values.
    Nearest,
    /// Up to four starts and the unit circle, which is what simulations can afford.
    Several,
    /// Also from every nested model's fit, so that it scores below none of them.
    Thorough,
}

/// A model to be fitted, and how.
#[derive(Clone, Debug)]
pub struct Estimator {
    /// The noise's lags.
    pub order: Order,
    /// The deterministic terms.
    pub trend: Trend,
    /// The criterion.
    pub method: Method,
    /// The search.
    pub effort: Effort,
    ma_floor: Option<fn(usize) -> f64>,
}

/// A fitted model, in the series' own units.
#[derive(Clone, Debug)]
pub struct Fit {
    /// AR, MA, seasonal AR and seasonal MA coefficients, then every input's δ.
    pub coefficients: Vec<f64>,
    /// Every input's ω, then the start-up terms of those with a denominator.
    pub weights: Vec<f64>,
    /// The differenced series' mean at t = 0, where its first value has t = 1.
    pub intercept: f64,
    /// The mean's rise in each period.
    pub slope: f64,
    /// The standard deviation of the shocks.
    pub deviation: f64,
    /// The log-likelihood.
    pub log_likelihood: f64,
    /// The number of values in the likelihood.
    pub rows: usize,
    /// The prediction errors up to the series' end, each scaled to the shocks' variance. A
    /// conditional fit has zeros in the first p places. A gap has NaN.
    pub residuals: Vec<f64>,
}

impl Estimator {
    /// The estimator by this criterion.
    pub fn new(order: Order, trend: Trend, method: Method) -> Self {
        Self { order, trend, method, effort: Effort::Several, ma_floor: None }
    }

    /// Exact maximum likelihood.
    pub fn exact(order: Order, trend: Trend) -> Self {
        Self::new(order, trend, Method::Exact)
    }

    /// This estimator with another search.
    pub fn with_effort(self, effort: Effort) -> Self {
        Self { effort, ..self }
    }

    /// This estimator of a model with one MA coefficient, kept above the `floor` for its length.
    pub(crate) fn with_ma_floor(self, floor: fn(usize) -> f64) -> Self {
        Self { ma_floor: Some(floor), ..self }
    }

    /// The shortest series that can be fitted.
    pub fn min_nobs(&self) -> usize {
        self.order.longest() + self.order.parameters() + self.trend.terms() + 3
    }

    /// The leading values that have no prediction error.
    pub(crate) fn conditioned(&self) -> usize {
        if self.method == Method::Conditional { self.order.degrees().0 } else { 0 }
    }

    /// Roughly the nanoseconds of one fit.
    pub fn cost(&self, nobs: usize) -> f64 {
        let (k, n) = (self.order.parameters() as f64, nobs as f64);
        if self.order.is_plain_ar() {
            n * (3.0 + k) + 500.0 * k * (1.0 + k * k / 20.0)
        } else {
            (n + 30.0) * 5.0 * (1.0 + k * k) * (1.0 + self.order.longest() as f64)
        }
    }

    /// Fits the model.
    ///
    /// # Errors
    /// If the series is too short, not finite or free of noise, or no search converges.
    pub fn fit(&self, y: &[f64]) -> Result<Fit> {
        self.fit_with(y, None)
    }

    /// The fit at given ARMA coefficients, with the best line and variance for them.
    ///
    /// # Errors
    /// Those of [`Self::fit`], and coefficients that are not stationary or not as many as needed.
    pub fn evaluate(&self, y: &[f64], coefficients: &[f64]) -> Result<Fit> {
        self.order.model(coefficients)?.autocovariances(0)?;
        self.fit_with(y, Some(coefficients))
    }

    /// The coefficients of the invertible model with the same likelihood as these.
    pub fn invertible(&self, coefficients: &[f64]) -> Vec<f64> {
        let mut reflected = coefficients.to_vec();
        if reflected.len() == self.order.parameters() {
            self.order.reflect(&mut reflected, &mut roots::Reflector::new(coefficients.len()));
        }
        reflected
    }

    fn fit_with(&self, y: &[f64], given: Option<&[f64]>) -> Result<Fit> {
        let check = if self.trend == Trend::Linear { require_noise } else { Scaling::of };
        let scale = check("the series to be fitted", y, self.min_nobs())?.scale;
        let series: Vec<_> = y.iter().map(|value| Lanes::splat(Scalar, value * scale)).collect();
        let mut fitter = Fitter::new(Scalar, self, y.len(), 0);
        fitter.fit(&series, given);
        if !fitter.log_likelihood.sum().is_finite() {
            return invalid(NO_MAXIMUM);
        }
        let [level, slope] = fitter.line.map(|term| term.sum() / scale);
        let used = y.len() - fitter.filter.conditioned();
        Ok(Fit {
            coefficients: fitter.coefficients.iter().map(|c| c.sum()).collect(),
            weights: Vec::new(),
            rows: used,
            intercept: level - slope * 0.5 * (y.len() + 1) as f64,
            slope,
            deviation: fitter.variance.sum().sqrt() / scale,
            log_likelihood: fitter.log_likelihood.sum() + used as f64 * scale.ln(),
            residuals: fitter.residuals[..y.len()].iter().map(|e| e.sum() / scale).collect(),
        })
    }
}
