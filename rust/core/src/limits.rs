//! Sizes past which a call is refused before it allocates.

use crate::{Error, Result};

/// Values in one generated array: a simulated series, weights or kept draws.
pub const MAX_VALUES: usize = 200_000_000;
/// Observations in each series of a Monte Carlo run.
pub const MAX_SIMULATED_NOBS: usize = 1_000_000;
/// Replications in one run.
pub const MAX_REPS: usize = 1_000_000_000_000;
/// Lags in a test statistic.
pub const MAX_TEST_LAGS: usize = 1_000;
/// Degree of a multiplied-out AR or MA polynomial.
pub const MAX_DEGREE: usize = 2_000;
/// Coefficients in an ARMA model that is estimated.
pub const MAX_PARAMETERS: usize = 40;
/// Regressors in one equation of a transfer function or a vector autoregression.
pub const MAX_REGRESSORS: usize = 1_000;
/// Steps in a prediction.
pub const MAX_STEPS: usize = 10_000;
/// Series in a cointegration test or a vector model.
pub const MAX_SERIES: usize = 100;
/// Lags in a partial autocorrelation function, whose cost is quadratic.
pub const MAX_PARTIAL_LAGS: usize = 20_000;

/// Refuses `found` above `limit`.
///
/// # Errors
/// [`Error::TooLarge`], naming the argument.
pub fn at_most(name: &str, found: usize, limit: usize) -> Result<()> {
    if found > limit {
        return Err(Error::TooLarge {
            name: name.into(),
            found: found as u64,
            limit: limit as u64,
        });
    }
    Ok(())
}
