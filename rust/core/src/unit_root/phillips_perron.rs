//! The Z(τ) test of Phillips and Perron (1988), as arch defines it.

use super::Adf;
use super::long_run::{accumulate, weighted_products};
use super::options::{Lags, MIN_NOBS, Options, UnitRootTest};
use super::regression::{self, Regression};
use crate::algebra::regression;
use crate::deterministic::remove_line;
use crate::parallel::Control;
use crate::simd::{Isa, Lanes};
use crate::simulation::{Law, Statistic};
use crate::{Result, Trend};

/// The Dickey–Fuller t ratio, corrected by the residuals' long-run variance.
#[derive(Clone, Debug)]
pub struct PhillipsPerron(Options);

impl PhillipsPerron {
    /// The test with any trend. Lags are the width of the Newey–West window.
    ///
    /// # Errors
    /// If a list is empty.
    pub fn new(options: Options) -> Result<Self> {
        options.require(&[Trend::None, Trend::Constant, Trend::Linear], &[])?;
        Ok(Self(options))
    }
}

/// Z(τ), after the fit with no lags has given the t ratio.
fn corrected<S: Isa>(
    simd: S,
    work: &Regression<S>,
    ratio: Lanes<S>,
    lags: usize,
    sums: &mut [Lanes<S>],
) -> Lanes<S> {
    vectorized!(simd, {
        let (size, count) = (work.variables.len(), work.y.len() - 1);
        let mut beta = [ratio; 3];
        regression(&work.factored, size, size - 1, &mut beta[..size - 1]);
        for t in 1..count + 1 {
            sums[t - 1] = work.value(work.variables[size - 1], t);
            for i in 0..size - 1 {
                sums[t - 1] -= beta[i] * work.value(work.variables[i], t);
            }
        }
        accumulate(&mut sums[..count]);
        let ([spread, _, left], long_run) =
            (work.summary(), weighted_products(&sums[..count], lags));
        (left / long_run).sqrt() * ratio
            - (long_run - left) * (0.5 * (count as f64).sqrt()) / (long_run * spread).sqrt()
    })
}

impl Statistic for PhillipsPerron {
    fn columns(&self) -> usize {
        self.0.width()
    }

    fn min_nobs(&self) -> usize {
        MIN_NOBS.max(self.0.stated_lags().saturating_add(2))
    }

    fn cost(&self, nobs: usize) -> f64 {
        self.0.lags.len() as f64 * regression::cost(nobs, 0)
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let mut work = Regression::new(simd, nobs, 0, self.0.trend);
        let mut sums = Lanes::zeros(simd, nobs);
        move |z, out| {
            remove_line(simd, z, self.0.trend);
            vectorized!(simd, {
                work.load(z, Lags::Fixed(0), 0);
                let ratio = work.fit();
                for (lags, out) in self.0.each(out) {
                    let window = lags.longest(nobs, nobs - 2);
                    let statistic = corrected(simd, &work, ratio, window, &mut sums);
                    self.0.write(out, statistic, Lanes::splat(simd, window as f64));
                }
            })
        }
    }
}

impl UnitRootTest for PhillipsPerron {
    /// The correction leaves the law of the plain Dickey–Fuller test.
    fn law(&self, nobs: Option<usize>, _: usize, control: Control<'_>) -> Result<Law> {
        Adf::new(self.0.first_column(0))?.law(nobs, 0, control)
    }
}
