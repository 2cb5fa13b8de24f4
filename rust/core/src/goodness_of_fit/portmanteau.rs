//! Sums over a residual series' autocorrelations.

use crate::simd::{Isa, Lanes};
use crate::unit_root::Form;

/// The weighted sum of squares of correlations at lags 1, 2, … among `nobs` residuals.
#[inline(always)]
pub(super) fn weighted_squares<S: Isa>(form: Form, nobs: usize, r: &[Lanes<S>]) -> Lanes<S> {
    let mut sum = r[0].constant(0.0);
    for (k, &value) in r.iter().enumerate() {
        sum += value * value * form.weight(nobs, k + 1);
    }
    sum
}

/// Divides lag products by the one at lag 0.
#[inline(always)]
pub(super) fn normalise<S: Isa>(products: &mut [Lanes<S>]) {
    let inverse = products[0].constant(1.0) / products[0];
    for product in products {
        *product *= inverse;
    }
}

/// The partial autocorrelations at lags 1, …, `partials.len()`, by Durbin and Levinson.
#[inline(always)]
pub(super) fn partials<S: Isa>(r: &[Lanes<S>], ar: &mut [Lanes<S>], partials: &mut [Lanes<S>]) {
    let mut variance = r[0];
    for k in 0..partials.len() {
        let mut left = r[k + 1];
        for j in 0..k {
            left -= ar[j] * r[k - j];
        }
        let partial = left / variance;
        for j in 0..k.div_ceil(2) {
            let (near, far) = (ar[j], ar[k - 1 - j]);
            (ar[j], ar[k - 1 - j]) = (near - partial * far, far - partial * near);
        }
        (ar[k], partials[k]) = (partial, partial);
        variance -= partial * left;
    }
}

/// The log determinant of the autocorrelation matrix with lags 0, …, m: Σ (m + 1 − k) ln(1 − π²ₖ).
#[inline(always)]
pub(super) fn log_determinant<S: Isa>(partials: &[Lanes<S>]) -> Lanes<S> {
    let mut sum = partials[0].constant(0.0);
    for (k, &partial) in partials.iter().enumerate() {
        sum += (-partial * partial).map(f64::ln_1p) * (partials.len() - k) as f64;
    }
    sum
}
