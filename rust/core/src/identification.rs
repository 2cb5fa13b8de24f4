//! The cross-correlogram that theory gives to a process and its residuals under any model
//! (Castaño, 2005, Propositions 1 and 2).

use crate::arma::Arma;
use crate::arma::polynomial::{divide, multiply, unit_circle_factor};
use crate::error::{Result, invalid};
use crate::interrupt::poll;
use crate::limits::{MAX_VALUES, at_most};

/// The correlations of bₜ with Zₜ₊ₖ at k = −`max_lag`, …, `max_lag`, where Z follows `process`
/// and b is Z filtered by `model`.
///
/// Both series are finite moving averages of one autoregression x, namely Z = θ₁θ₂·x and
/// b = θ₁φ₂·x with φ₁θ₂·x = a. The exact autocovariances of x therefore give the infinite sums
/// of equations 7 and 8 in closed form.
///
/// # Errors
/// If the process is not stationary, or the model's MA part makes b non-stationary.
pub fn theoretical_ccf(process: &Arma, model: &Arma, max_lag: usize) -> Result<Vec<f64>> {
    at_most("max_lag", max_lag, MAX_VALUES / 4)?;
    let variance_z = process.autocovariances(0)?[0];
    let residual = multiply(process.theta(), model.phi());
    let cancelled = unit_circle_factor(model.theta())
        .and_then(|unit| Some((divide(&residual, &unit)?, divide(model.theta(), &unit)?)));
    let Some((residual, theta)) = cancelled else {
        return invalid(
            "the model's ma has a root on or inside the unit circle that neither the process's \
             ma nor the model's ar cancels, so the residuals have no finite variance",
        );
    };
    let series = multiply(process.theta(), &theta);
    let reach = max_lag + residual.len().max(series.len());
    let x = Arma::from_polynomials(multiply(process.phi(), &theta), vec![1.0])
        .autocovariances(reach)?;
    let covariance = |earlier: &[f64], later: &[f64], lags: std::ops::RangeInclusive<isize>| {
        let reversed: Vec<f64> = earlier.iter().rev().copied().collect();
        let weights = multiply(&reversed, later);
        let at = |k: isize| {
            poll(4 * weights.len());
            let gaps = (0..).map(|m| (k + earlier.len() as isize - 1 - m).unsigned_abs());
            weights.iter().zip(gaps).map(|(weight, gap)| weight * x[gap]).sum::<f64>()
        };
        lags.map(at).collect::<Vec<_>>()
    };
    let norm = (covariance(&residual, &residual, 0..=0)[0] * variance_z).sqrt();
    let values = covariance(&residual, &series, -(max_lag as isize)..=max_lag as isize);
    Ok(values.into_iter().map(|value| (value / norm).clamp(-1.0, 1.0)).collect())
}
