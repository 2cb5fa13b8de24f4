//! Engle and Granger's (1987) test: Dickey–Fuller on the residuals of a levels regression.

use super::columns::Columns;
use crate::Trend;
use crate::algebra::regression;
use crate::deterministic::remove_line;
use crate::error::{Result, invalid};
use crate::limits::{MAX_SERIES, at_most};
use crate::simd::{Isa, Lanes};
use crate::simulation::Statistic;
use crate::unit_root::{Classical, Column, Lags, Test};

/// The first series regressed on the others and on `trend`.
#[derive(Clone, Debug)]
pub struct EngleGranger {
    series: usize,
    trend: Trend,
    test: Classical,
}

impl EngleGranger {
    /// The statistic, with the lags and columns of [`Classical::new`].
    ///
    /// # Errors
    /// Those of [`Classical::new`], and fewer than two series or too many.
    pub fn new(series: usize, trend: Trend, lags: &[Lags], columns: &[Column]) -> Result<Self> {
        at_most("the number of series", series, MAX_SERIES)?;
        if series < 2 {
            return invalid("cointegration needs at least two series");
        }
        Ok(Self { series, trend, test: Classical::new(Test::Adf, Trend::None, lags, columns)? })
    }
}

impl Statistic for EngleGranger {
    fn columns(&self) -> usize {
        self.test.columns()
    }

    fn dimension(&self) -> usize {
        self.series
    }

    fn min_nobs(&self) -> usize {
        self.test.min_nobs() + self.series
    }

    fn cost(&self, nobs: usize) -> f64 {
        self.test.cost(nobs) + (nobs * self.series) as f64 * (2.0 + 0.07 * self.series as f64)
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let (k, mut test) = (self.series, self.test.evaluator(simd, nobs));
        let (mut work, mut beta) = (Columns::new(simd, nobs, k), Lanes::zeros(simd, k - 1));
        move |z, out| {
            work.count = 0;
            for series in z.chunks_mut(nobs).rev() {
                remove_line(simd, series, self.trend);
                work.push().copy_from_slice(series);
            }
            vectorized!(simd, {
                work.factor();
                regression(&work.factored, k, k - 1, &mut beta);
                let zero = Lanes::splat(simd, 0.0);
                z[0] += zero.if_less(work.at(k - 1, k - 1), zero, zero * f64::NAN);
                for (j, &slope) in beta.iter().enumerate() {
                    for (residual, &value) in z.iter_mut().zip(work.column(j)) {
                        *residual -= slope * value;
                    }
                }
            });
            test(&mut z[..nobs], out);
        }
    }
}
