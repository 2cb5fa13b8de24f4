//! The joint test that the left side of the residual cross-correlogram is zero.
//!
//! The series is ψ(B) times its residuals, so the left side at lag −k is Σⱼ ψⱼ r(k + j), with r
//! the residuals' autocorrelations: its values are correlated as the series is. Estimation also
//! forces Σⱼ hⱼ r(l + j) to zero for each coefficient at lag l, where h are the weights of one
//! over its polynomial (McLeod, 1978). The statistic is the left side's Mahalanobis length under
//! both effects: the standardised r regressed on the first set of weights, given the second.

use crate::algebra::{dot, factor};
use crate::estimation::{Fitter, Order};
use crate::interrupt::poll;
use crate::simd::{Isa, Lanes};
use crate::unit_root::Form;

/// Scratch space for the test at one lag length.
pub(super) struct LeftSide<S: Isa> {
    lags: usize,
    /// The standard deviations of r(1), r(2), …, as far as the sums are taken.
    deviations: Vec<f64>,
    weights: Vec<Lanes<S>>,
    columns: Vec<Lanes<S>>,
    products: Vec<Lanes<S>>,
}

/// The last autocorrelation used. The test holds its size wherever the sums are cut.
pub(super) fn reach(order: &Order, lags: usize, nobs: usize) -> usize {
    (2 * (lags + order.longest()) + 10).min(nobs - 1)
}

impl<S: Isa> LeftSide<S> {
    pub fn new(simd: S, order: &Order, lags: usize, nobs: usize) -> Self {
        let (reach, size) = (reach(order, lags, nobs), order.parameters() + lags + 1);
        Self {
            lags,
            deviations: (1..=reach)
                .map(|k| Form::LjungBox.weight(nobs, k).sqrt().recip())
                .collect(),
            weights: Lanes::zeros(simd, reach),
            columns: Lanes::zeros(simd, size * reach),
            products: Lanes::zeros(simd, size * size),
        }
    }

    /// The statistic and its degrees of freedom, from the autocorrelations r(0), r(1), ….
    #[inline(always)]
    pub fn test(&mut self, order: &Order, fit: &Fitter<'_, S>, r: &[Lanes<S>]) -> [Lanes<S>; 2] {
        let (reach, scores) = (self.weights.len(), order.parameters());
        let (zero, one, size) = (r[0].constant(0.0), r[0].constant(1.0), scores + self.lags + 1);
        for factor in &order.factors {
            let coefficients = &fit.coefficients[factor.place.clone()];
            for j in 0..reach {
                self.weights[j] = if j == 0 { one } else { zero };
                for (&lag, &coefficient) in factor.lags.iter().zip(coefficients) {
                    if lag <= j {
                        let earlier = self.weights[j - lag] * factor.sign();
                        self.weights[j] -= coefficient * earlier;
                    }
                }
            }
            for (i, &lag) in factor.lags.iter().enumerate() {
                self.place(factor.place.start + i, lag);
            }
        }
        let (phi, theta) = (&fit.filter.phi, &fit.filter.theta);
        for j in 0..reach {
            let mut psi = if j < theta.len() { theta[j] } else { zero };
            for lag in 1..phi.len().min(j + 1) {
                psi -= phi[lag] * self.weights[j - lag];
            }
            self.weights[j] = psi;
        }
        for lag in 1..self.lags + 1 {
            self.place(scores + lag - 1, lag);
        }
        for m in 0..reach {
            self.columns[(size - 1) * reach + m] = r[m + 1] / self.deviations[m];
        }
        for i in 0..size {
            poll(i * reach);
            let from = if i + 1 < size { i.saturating_sub(scores) } else { 0 };
            let column = &self.columns[i * reach..][from..reach];
            for j in 0..i + 1 {
                self.products[i * size + j] = dot(zero, column, &self.columns[j * reach + from..]);
            }
        }
        factor(&mut self.products, size, 1e-7);
        let (mut statistic, mut degrees) = (zero, zero);
        for j in scores..size - 1 {
            let (pivot, loading) =
                (self.products[j * size + j], self.products[(size - 1) * size + j]);
            statistic += loading * loading * pivot;
            degrees += zero.if_less(pivot, one, zero);
        }
        [statistic, degrees]
    }

    /// Writes the current weights into a column, starting at r(`lag`).
    #[inline(always)]
    fn place(&mut self, column: usize, lag: usize) {
        let reach = self.weights.len();
        for m in lag - 1..reach {
            self.columns[column * reach + m] = self.weights[m + 1 - lag] * self.deviations[m];
        }
    }
}
