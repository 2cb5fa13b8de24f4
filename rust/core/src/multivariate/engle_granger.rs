//! Engle and Granger's (1987) test: Dickey–Fuller on the residuals of a levels regression.

use crate::Trend;
use crate::algebra::regression;
use crate::columns::Columns;
use crate::deterministic::remove_line;
use crate::error::{Result, invalid};
use crate::least_squares::Basis;
use crate::limits::{MAX_SERIES, at_most};
use crate::parallel::Control;
use crate::simd::{Isa, Lanes};
use crate::simulation::null::{Null, WALK};
use crate::simulation::{Law, Statistic};
use crate::unit_root::{Adf, Column, Lags, Options};

/// From this length on, neither the length nor the lags matter to the law.
const LONGEST: usize = 1000;

/// The first series regressed on the others and on `trend`.
#[derive(Clone, Debug)]
pub struct EngleGranger {
    series: usize,
    trend: Trend,
    test: Adf,
}

impl EngleGranger {
    /// The statistic, with the lags and columns of [`Options`].
    ///
    /// # Errors
    /// Those of [`Adf::new`], and fewer than two series or too many.
    pub fn new(series: usize, trend: Trend, lags: &[Lags], columns: &[Column]) -> Result<Self> {
        at_most("the number of series", series, MAX_SERIES)?;
        if series < 2 {
            return invalid("cointegration needs at least two series");
        }
        let options =
            Options { trend: Trend::None, lags: lags.to_vec(), columns: columns.to_vec() };
        Ok(Self { series, trend, test: Adf::new(options)? })
    }

    /// The first column's law for independent Gaussian random walks, lag search included.
    ///
    /// # Errors
    /// If `nobs` is too small for the test, or `control` interrupts the simulation.
    pub fn law(&self, nobs: usize, control: Control<'_>) -> Result<Law> {
        if nobs > LONGEST {
            let plain = Self::new(self.series, self.trend, &[Lags::Fixed(0)], &[Column::Statistic]);
            return plain?.law(LONGEST, control);
        }
        let reps = (30_000_000 / (nobs * self.series).max(1)).clamp(5_000, 100_000);
        Null { shape: WALK, nobs, reps, seed: 0x0FCC_0003 }.law(self, true, control)
    }

    /// The long-run relation: the first series' slope on each of the others.
    pub fn slopes(&self, values: &[f64]) -> Vec<f64> {
        let (nobs, terms) = (values.len() / self.series, self.trend.terms());
        let mut basis = Basis::default();
        for power in 0..terms as i32 {
            basis.add(&(0..nobs).map(|t| (t as f64).powi(power)).collect::<Vec<_>>(), 0.0);
        }
        values.chunks_exact(nobs.max(1)).skip(1).for_each(|series| _ = basis.add(series, 1e-14));
        basis.regress(&values[..nobs]).0.split_off(terms)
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
