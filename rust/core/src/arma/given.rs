//! A series under a model whose coefficients are given, by the recursions of Box and Jenkins (1976).

use super::Arma;
use crate::correlation::{acf, durbin_levinson};
use crate::error::{Result, invalid};
use crate::interrupt::poll;
use crate::limits::{MAX_DEGREE, MAX_PARTIAL_LAGS, MAX_STEPS, at_most};
use crate::series::{require_finite, require_length};

impl Arma {
    /// The next `steps` values under φ(B)z = `constant` + θ(B)a, and the shocks of z from its value
    /// p on. Those before are taken as zero.
    ///
    /// # Errors
    /// If z is not finite or has fewer than p values, the model is not invertible, or the
    /// forecasts are too many or overflow.
    pub fn forecast(&self, z: &[f64], steps: usize, constant: f64) -> Result<[Vec<f64>; 2]> {
        let (p, n) = (self.phi.len() - 1, z.len());
        at_most("steps", steps, MAX_STEPS)?;
        require_length("z", n, p.max(1))?;
        require_finite("z", z)?;
        let ahead = |z: &[f64]| -> f64 {
            poll(8 * p);
            self.phi[1..].iter().zip(z.iter().rev()).map(|(c, z)| -c * z).sum()
        };
        let moving: Vec<_> = (p..n).map(|t| z[t] - ahead(&z[..t]) - constant).collect();
        let (mut z, mut shocks) = (z.to_vec(), vec![0.0; n - p]);
        Self::from_polynomials(vec![1.0], self.theta.clone()).residuals(&moving, &mut shocks)?;
        for step in 1..=steps {
            let known = self.theta.iter().skip(step).zip(shocks.iter().rev());
            z.push(constant + ahead(&z) + known.map(|(c, shock)| c * shock).sum::<f64>());
        }
        if !z.iter().all(|value| value.is_finite()) {
            return invalid(
                "the model is explosive, and its forecasts overflow; ask for fewer steps",
            );
        }
        Ok([z.split_off(n), shocks])
    }

    /// The `steps` values before z, in time order: its forecasts with time run backwards.
    ///
    /// # Errors
    /// Those of [`Self::forecast`].
    pub fn backcast(&self, z: &[f64], steps: usize) -> Result<Vec<f64>> {
        require_finite("z", z)?;
        let [mut early, _] =
            self.forecast(&z.iter().rev().copied().collect::<Vec<_>>(), steps, 0.0)?;
        early.reverse();
        Ok(early)
    }

    /// The unconditional sum of squares: that of the shocks of z with its backcasts before it.
    ///
    /// # Errors
    /// Those of [`Self::forecast`], and a model that is not stationary.
    pub fn sum_of_squares(&self, z: &[f64]) -> Result<f64> {
        self.stationary_partials()?;
        let steps = if self.phi.len() == 1 { self.theta.len() - 1 } else { MAX_STEPS };
        let whole = [&self.backcast(z, steps)?[..], z].concat();
        let mut shocks = vec![0.0; whole.len()];
        self.residuals(&whole, &mut shocks)?;
        Ok(shocks.iter().map(|shock| shock * shock).sum())
    }

    /// The partial autocorrelations at lags 0, …, `max_lag`, with 1 at lag 0.
    ///
    /// # Errors
    /// If the model is not stationary, or `max_lag` is past the limit.
    pub fn pacf(&self, max_lag: usize) -> Result<Vec<f64>> {
        at_most("max_lag", max_lag, MAX_PARTIAL_LAGS)?;
        let mut partials = vec![1.0; max_lag + 1];
        durbin_levinson(
            &self.autocovariances(max_lag)?,
            &mut vec![0.0; max_lag],
            &mut partials[1..],
        );
        Ok(partials)
    }
}

/// The AR(`order`) coefficients that give z's own first autocorrelations, and the share of its
/// variance that they leave.
///
/// # Errors
/// Those of [`acf`], and an order past the limit.
pub fn yule_walker(z: &[f64], order: usize) -> Result<(Vec<f64>, f64)> {
    at_most("order", order, MAX_DEGREE)?;
    let (mut ar, mut partials) = (vec![0.0; order], vec![0.0; order]);
    durbin_levinson(&acf(z, order)?, &mut ar, &mut partials);
    Ok((ar, partials.iter().map(|partial| 1.0 - partial * partial).product()))
}
