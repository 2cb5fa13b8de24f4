//! Checks on a fitted ARMA model. Each refits the model to every simulated series.

mod left_side;
mod portmanteau;

use crate::error::{Result, invalid};
use crate::estimation::{Estimator, Fitter};
use crate::limits::{MAX_TEST_LAGS, at_most};
use crate::simd::{Isa, Lanes};
use crate::simulation::Statistic;
use crate::unit_root::Form;
use left_side::LeftSide;
use portmanteau::{normalise, weighted_squares};

/// One number computed from a fit; those that take a lag length hold it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Check {
    /// Ljung and Box (1978).
    LjungBox(usize),
    /// The joint test on the left side of the residual cross-correlogram.
    LeftSide(usize),
    /// The degrees of freedom of that test's χ² limit.
    LeftSideDegrees(usize),
}

impl Check {
    fn lags(self) -> usize {
        match self {
            Self::LjungBox(lags) | Self::LeftSide(lags) | Self::LeftSideDegrees(lags) => lags,
        }
    }
}

/// Fits a model and computes a column for each check.
#[derive(Clone, Debug)]
pub struct Checks {
    estimator: Estimator,
    checks: Vec<Check>,
    given: Option<Vec<f64>>,
    max_lag: usize,
}

impl Checks {
    /// The checks of a model that is estimated, or whose ARMA coefficients are `given`.
    ///
    /// # Errors
    /// If there is no check, a lag length is zero or past the limit, or `given` has another length.
    pub fn new(estimator: Estimator, checks: &[Check], given: Option<Vec<f64>>) -> Result<Self> {
        let max_lag = checks.iter().map(|check| check.lags()).max().unwrap_or(0);
        at_most("lags", max_lag, MAX_TEST_LAGS)?;
        if checks.is_empty() || checks.iter().any(|check| check.lags() == 0) {
            return invalid("a statistic needs a check, and lag lengths of at least 1");
        }
        given.as_ref().map(|given| estimator.order.model(given)).transpose()?;
        Ok(Self { estimator, checks: checks.to_vec(), given, max_lag })
    }
}

impl Statistic for Checks {
    fn columns(&self) -> usize {
        self.checks.len()
    }

    fn min_nobs(&self) -> usize {
        self.estimator.min_nobs().max(self.max_lag + 2)
    }

    fn cost(&self, nobs: usize) -> f64 {
        self.estimator.cost(nobs) + 0.2 * ((nobs + self.max_lag.pow(2)) * self.max_lag) as f64
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let order = &self.estimator.order;
        let reach = left_side::reach(order, self.max_lag, nobs);
        let mut fitter = Fitter::new(simd, &self.estimator, nobs, reach);
        let mut r = Lanes::zeros(simd, reach + 1);
        let mut sides: Vec<_> = self
            .checks
            .iter()
            .map(|check| LeftSide::new(simd, order, check.lags(), nobs))
            .collect();
        move |z, out| {
            fitter.fit(z, self.given.as_deref());
            fitter.residual_products(&mut r);
            vectorized!(simd, {
                normalise(&mut r);
                for (i, &check) in self.checks.iter().enumerate() {
                    out[i] = match check {
                        Check::LjungBox(lags) => {
                            weighted_squares(Form::LjungBox, nobs, &r[1..=lags])
                        }
                        _ => sides[i].test(order, &fitter, &r)
                            [usize::from(check != Check::LeftSide(check.lags()))],
                    };
                }
            })
        }
    }
}
