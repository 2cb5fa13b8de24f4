//! Statistics that compare the residual variances of several fits.

use crate::error::{Result, invalid};
use crate::estimation::{Estimator, Fitter};
use crate::simd::{Isa, Lanes};
use crate::simulation::Statistic;

/// Rivera's (2017) Uₙ: the shocks' variance under a model over that under one that contains it.
#[derive(Clone, Debug)]
pub struct VarianceRatio(pub Estimator, pub Estimator);

impl Statistic for VarianceRatio {
    fn columns(&self) -> usize {
        1
    }

    fn min_nobs(&self) -> usize {
        self.0.min_nobs().max(self.1.min_nobs())
    }

    fn cost(&self, nobs: usize) -> f64 {
        self.0.cost(nobs) + self.1.cost(nobs)
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let mut fitters = [&self.0, &self.1].map(|estimator| Fitter::new(simd, estimator, nobs, 0));
        move |z, out| {
            fitters.iter_mut().for_each(|fitter| fitter.fit(z, None));
            out[0] = fitters[0].variance / fitters[1].variance;
        }
    }
}

/// Chow's (1960) F statistic for a change in a model after its first `split` observations.
#[derive(Clone, Debug)]
pub struct Chow {
    estimator: Estimator,
    split: usize,
    forecast: bool,
}

impl Chow {
    /// The breakpoint test, which fits both parts, or the `forecast` test, which fits the first.
    ///
    /// # Errors
    /// If the first part is too short to fit, or the breakpoint test has no coefficient to compare.
    pub fn new(estimator: Estimator, split: usize, forecast: bool) -> Result<Self> {
        let test = Self { estimator, split, forecast };
        if split < test.estimator.min_nobs() {
            let needed = test.estimator.min_nobs();
            return invalid(format!(
                "the model needs {needed} residuals before the break, not {split}"
            ));
        }
        if !forecast && test.parameters() == 0 {
            return invalid(
                "the model has no coefficient that could change; use the forecast test",
            );
        }
        Ok(test)
    }

    fn parameters(&self) -> usize {
        self.estimator.order.parameters() + self.estimator.trend.terms()
    }
}

impl Statistic for Chow {
    fn columns(&self) -> usize {
        1
    }

    fn min_nobs(&self) -> usize {
        self.split.saturating_add(if self.forecast { 1 } else { self.estimator.min_nobs() })
    }

    fn cost(&self, nobs: usize) -> f64 {
        2.5 * self.estimator.cost(nobs)
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let (k, parts) = (self.parameters(), [0..nobs, 0..self.split, self.split..nobs]);
        let used = &parts[..if self.forecast { 2 } else { 3 }];
        let mut fits: Vec<_> = used
            .iter()
            .map(|part| (part.clone(), Fitter::new(simd, &self.estimator, part.len(), 0)))
            .collect();
        let (gained, left) =
            if self.forecast { (nobs - self.split, self.split - k) } else { (k, nobs - 2 * k) };
        move |z, out| {
            let mut sums = [Lanes::splat(simd, 0.0); 2];
            for (i, (part, fitter)) in fits.iter_mut().enumerate() {
                fitter.fit(&z[part.clone()], None);
                sums[i.min(1)] += fitter.variance * part.len() as f64;
            }
            out[0] = (sums[0] / sums[1] - 1.0) * (left as f64 / gained as f64);
        }
    }
}
