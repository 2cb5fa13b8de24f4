//! The two models of Proposition 8 (Castaño, 2005, section 4.4): ARMA noise in the differences
//! with a drift, and the same order of noise around a line through z₂, …, zₙ.

use super::fccm::MIN_NOBS;
use super::rule::{Form, Output, Rule};
use crate::estimation::{Estimator, Fitter, Order};
use crate::simd::{Isa, Lanes};
use crate::simulation::Statistic;
use crate::{Result, Trend};

#[derive(Clone, Debug)]
struct Models([Estimator; 2]);

impl Models {
    fn new(order: &Order) -> Self {
        Self([Trend::Constant, Trend::Linear].map(|trend| Estimator::exact(order.clone(), trend)))
    }

    fn min_nobs(&self) -> usize {
        MIN_NOBS.max(self.0[1].min_nobs() + 1)
    }

    fn cost(&self, nobs: usize) -> f64 {
        2.0 * self.0[1].cost(nobs)
    }

    fn fitters<S: Isa>(&self, simd: S, nobs: usize, max_lag: usize) -> [Fitter<'_, S>; 2] {
        self.0.each_ref().map(|estimator| Fitter::new(simd, estimator, nobs - 1, max_lag))
    }
}

/// Fits the line and then the walk, and hands each to `fitted` with its place while its residuals
/// last: they share one buffer, which keeps a long series in the cache.
fn fit_both<S: Isa>(
    simd: S,
    [null, trend]: &mut [Fitter<'_, S>; 2],
    z: &mut [Lanes<S>],
    mut fitted: impl FnMut(usize, &mut Fitter<'_, S>),
) {
    trend.fit(&z[1..], None);
    fitted(1, trend);
    vectorized!(simd, {
        for t in 1..z.len() {
            z[t - 1] = z[t] - z[t - 1];
        }
    });
    std::mem::swap(&mut null.residuals, &mut trend.residuals);
    null.fit(&z[..z.len() - 1], None);
    fitted(0, null);
    std::mem::swap(&mut null.residuals, &mut trend.residuals);
}

/// Q⁰ and Q¹, and what the rule makes of them, at several lag lengths.
#[derive(Clone, Debug)]
pub struct Qmin {
    models: Models,
    rule: Rule,
}

impl Qmin {
    /// Columns of every output for the first lag length, then for the next, and so on.
    ///
    /// # Errors
    /// If a list is empty, or a lag length is zero or past the limit.
    pub fn new(order: &Order, lags: &[usize], form: Form, outputs: &[Output]) -> Result<Self> {
        Ok(Self { models: Models::new(order), rule: Rule::new(lags, form, outputs)? })
    }
}

impl Statistic for Qmin {
    fn columns(&self) -> usize {
        self.rule.columns()
    }

    fn min_nobs(&self) -> usize {
        self.models.min_nobs().max(self.rule.max_lag + 3)
    }

    fn cost(&self, nobs: usize) -> f64 {
        self.models.cost(nobs) + 0.1 * (nobs * self.rule.max_lag) as f64
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let (lags, weights) = (self.rule.max_lag, self.rule.weights(nobs - 1, 1.0));
        let mut fitters = self.models.fitters(simd, nobs, lags);
        let mut products = Lanes::zeros(simd, 2 * (lags + 1));
        move |z, out| {
            fit_both(simd, &mut fitters, z, |place, fitter| {
                fitter.products_about_mean(&mut products[place * (lags + 1)..][..=lags]);
            });
            let (null, trend) = products.split_at_mut(lags + 1);
            vectorized!(simd, { self.rule.write(&weights, null, trend, out) })
        }
    }
}

/// Twice the log-likelihood by which the line beats the random walk.
#[derive(Clone, Debug)]
pub struct LikelihoodRatio(Models);

impl LikelihoodRatio {
    /// The ratio with noise of this order in both models.
    pub fn new(order: &Order) -> Self {
        Self(Models::new(order))
    }
}

impl Statistic for LikelihoodRatio {
    fn columns(&self) -> usize {
        1
    }

    fn min_nobs(&self) -> usize {
        self.0.min_nobs()
    }

    fn cost(&self, nobs: usize) -> f64 {
        self.0.cost(nobs)
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let mut fitters = self.0.fitters(simd, nobs, 0);
        move |z, out| {
            fit_both(simd, &mut fitters, z, |_, _| {});
            out[0] = (fitters[1].log_likelihood - fitters[0].log_likelihood) * 2.0;
        }
    }
}
