//! The long-run variance with Bartlett's weights (Newey and West, 1987), and the KPSS statistic.

use crate::algebra::dot;
use crate::correlation::lag_products::lag_products;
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

/// The lag products that [`automatic_lags`] reads.
pub(super) fn pilot_lags(nobs: usize) -> usize {
    (nobs as f64).powf(2.0 / 9.0) as usize + 1
}

/// The lag length of Hobijn, Franses and Ooms (2004), from `nobs` residuals padded with zeros.
#[inline(always)]
pub(super) fn automatic_lags<S: Isa>(
    simd: S,
    padded: &[Lanes<S>],
    nobs: usize,
    products: &mut [Lanes<S>],
) -> Lanes<S> {
    lag_products(simd, &padded[..nobs], padded, products);
    let (mut plain, mut weighted) = (products[0] * 0.5, products[0].constant(0.0));
    for (k, &product) in products.iter().enumerate().skip(1) {
        plain += product;
        weighted += product * k as f64;
    }
    let n = nobs as f64;
    (weighted / plain).map(|ratio| (1.1447 * (ratio * ratio * n).cbrt()).floor().min(n - 1.0))
}

/// The KPSS statistic from the residuals' running sums and the sum of their squares.
#[inline(always)]
pub(super) fn kpss<S: Isa>(sums: &[Lanes<S>], squares: Lanes<S>, lags: Lanes<S>) -> Lanes<S> {
    let (mut variance, wanted) = (squares, lags.lanes());
    for (first, &length) in wanted.iter().enumerate() {
        if !wanted[..first].contains(&length) {
            let found = weighted_products(sums, length as usize);
            variance = (lags - length).abs().if_less(lags.constant(0.5), found, variance);
        }
    }
    squares / (variance * sums.len() as f64)
}
