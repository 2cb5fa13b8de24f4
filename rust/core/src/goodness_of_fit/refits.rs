//! Statistics that compare the residual variances of several fits.

use crate::error::{Result, invalid};
use crate::estimation::{Estimator, Fitter};
use crate::simd::{Isa, Lanes};
use crate::simulation::{Law, Statistic};
use std::ops::Range;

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

/// What is made of the ratio r of the sums of squares without and with a change, for n residuals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ChowForm {
    /// Fisher's F.
    F,
    /// The likelihood ratio n ln r.
    Lr,
    /// Wald's statistic under one variance: F times its first degrees of freedom.
    Wald,
}

/// Chow's (1960) statistic for changes in a model at known dates.
///
/// An exact estimator fits each part as a series of its own. A conditional one takes a part's first
/// lags from the part before, as a regression on lagged values does.
#[derive(Clone, Debug)]
pub struct Chow {
    estimator: Estimator,
    splits: Vec<usize>,
    forecast: bool,
    form: ChowForm,
}

impl Chow {
    /// The F test of one change, after `split` observations. See [`Self::at`].
    ///
    /// # Errors
    /// Those of [`Self::at`].
    pub fn new(estimator: Estimator, split: usize, forecast: bool) -> Result<Self> {
        Self::at(estimator, &[split], forecast, ChowForm::F)
    }

    /// The breakpoint test, which fits every part, or the `forecast` test, which fits all but the last.
    ///
    /// # Errors
    /// If a part is too short to fit, or the breakpoint test has no coefficient to compare.
    pub fn at(
        estimator: Estimator,
        splits: &[usize],
        forecast: bool,
        form: ChowForm,
    ) -> Result<Self> {
        let test = Self { estimator, splits: splits.to_vec(), forecast, form };
        let (needed, starts) = (test.estimator.min_nobs(), [&[0], splits].concat());
        let shortest =
            starts.windows(2).map(|pair| pair[1].saturating_sub(pair[0])).min().unwrap_or(0);
        if shortest < needed {
            let each = if splits.len() > 1 { "each" } else { "the" };
            return invalid(format!(
                "the model needs {needed} residuals before {each} break, not {shortest}"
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

    /// The whole series, and then the parts that are fitted, each with the lags that it borrows.
    fn parts(&self, nobs: usize) -> Vec<Range<usize>> {
        let ends = self.splits.iter().copied().chain((!self.forecast).then_some(nobs));
        let starts = self.splits.iter().map(|split| split - self.estimator.conditioned());
        let parts = std::iter::once(0).chain(starts).zip(ends).map(|(start, end)| start..end);
        std::iter::once(0..nobs).chain(parts).collect()
    }

    /// The degrees of freedom that the changes take, and those that they leave.
    fn degrees(&self, nobs: usize) -> [f64; 2] {
        let lost = (self.estimator.conditioned() + self.parameters()) as f64;
        let left: Vec<_> = self.parts(nobs).iter().map(|part| part.len() as f64 - lost).collect();
        let apart = left[1..].iter().sum();
        [left[0] - apart, apart]
    }

    /// The limiting law for series of this length.
    pub fn law(&self, nobs: usize) -> Law {
        let [gained, left] = self.degrees(nobs);
        if self.form == ChowForm::F { Law::fisher(gained, left) } else { Law::chi2(gained, 1.0) }
    }
}

impl Statistic for Chow {
    fn columns(&self) -> usize {
        1
    }

    fn min_nobs(&self) -> usize {
        let last = self.splits[self.splits.len() - 1];
        last.saturating_add(if self.forecast { 1 } else { self.estimator.min_nobs() })
    }

    fn cost(&self, nobs: usize) -> f64 {
        2.5 * self.estimator.cost(nobs)
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let fitter = |part: Range<usize>| (Fitter::new(simd, &self.estimator, part.len(), 0), part);
        let mut fits: Vec<_> = self.parts(nobs).into_iter().map(fitter).collect();
        let ([gained, left], lost) = (self.degrees(nobs), self.estimator.conditioned());
        move |z, out| {
            let mut sums = [Lanes::splat(simd, 0.0); 2];
            for (i, (fitter, part)) in fits.iter_mut().enumerate() {
                fitter.fit(&z[part.clone()], None);
                sums[i.min(1)] += fitter.variance * (part.len() - lost) as f64;
            }
            let ratio = sums[0] / sums[1];
            out[0] = match self.form {
                ChowForm::F => (ratio - 1.0) * (left / gained),
                ChowForm::Lr => ratio.map(f64::ln) * (nobs - lost) as f64,
                ChowForm::Wald => (ratio - 1.0) * left,
            };
        }
    }
}
