//! The order of a vector autoregression.

use super::Terms;
use crate::distribution::chi2_tail;
use crate::least_squares::{Basis, dot};

/// How well one order does. The criteria are per observation, as in Lütkepohl (2005).
#[derive(Clone, Copy, Debug)]
pub struct LagScore {
    /// Akaike's, Schwarz's, and Hannan and Quinn's.
    pub criteria: [f64; 3],
    /// Tiao and Box's (1981) M(p), which tests the last lag; NaN at order 0.
    pub statistic: f64,
    /// Its p-value.
    pub pvalue: f64,
}

/// The orders 0 to `most` on their common sample. The `series` are laid end to end in `values`.
pub fn lag_scores(values: &[f64], series: usize, terms: &Terms, most: usize) -> Vec<LagScore> {
    let nobs = values.len() / series.max(1);
    let (most, k) = (most.min(nobs), series as f64);
    let lagged = |i: usize, lag: usize| &values[i * nobs + most - lag..][..nobs - most];
    let (mut basis, rows, mut before) = (Basis::default(), (nobs - most) as f64, f64::NAN);
    for term in 0..terms.count() {
        basis.add(&(most..nobs).map(|t| terms.at(term, t)).collect::<Vec<_>>(), 1e-12);
    }
    let score = |lags: usize| {
        if lags > 0 {
            (0..series).for_each(|i| _ = basis.add(lagged(i, lags), 1e-12));
        }
        // The determinant is the product of each equation's variance given the equations before.
        let (mut with_present, mut log_determinant) = (basis.clone(), 0.0);
        for i in 0..series {
            let residuals = with_present.regress(lagged(i, 0)).1;
            log_determinant += (dot(&residuals, &residuals) / rows).ln();
            with_present.add(lagged(i, 0), 0.0);
        }
        let regressors = (terms.count() + lags * series) as f64;
        let statistic = (rows - regressors - 0.5) * (before - log_determinant);
        before = log_determinant;
        let prices = [2.0, rows.ln(), 2.0 * rows.ln().ln()];
        let criteria = prices.map(|price| log_determinant + price * k * regressors / rows);
        LagScore { criteria, statistic, pvalue: chi2_tail(statistic, k * k) }
    };
    (0..=most).map(score).collect()
}
