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
