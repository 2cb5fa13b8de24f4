//! The long-run variance with Bartlett's weights (Newey and West, 1987).

use crate::algebra::dot;
use crate::simd::{Isa, Lanes};

/// Replaces values by their running sums.
#[inline(always)]
pub(super) fn accumulate<S: Isa>(values: &mut [Lanes<S>]) {
    let mut total = values[0].constant(0.0);
    for value in values {
        total += *value;
        *value = total;
    }
}

/// Σ (1 − |k|/(l + 1)) cₖ over |k| ≤ l, from the residuals' running sums.
///
/// It is the sum of squares of every window of l + 1 residuals, over l + 1: O(n) for any l.
#[inline(always)]
pub(super) fn weighted_products<S: Isa>(sums: &[Lanes<S>], lags: usize) -> Lanes<S> {
    let (n, width, zero) = (sums.len(), lags + 1, sums[0].constant(0.0));
    let mut squares = [dot(zero, &sums[..width], sums), zero];
    for (&late, &early) in sums[width..].iter().zip(sums) {
        squares = [squares[1], (late - early).mul_add(late - early, squares[0])];
    }
    for &early in &sums[n - width..] {
        squares[0] += (sums[n - 1] - early) * (sums[n - 1] - early);
    }
    (squares[0] + squares[1]) / width as f64
}
