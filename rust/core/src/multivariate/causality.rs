//! Whether one stationary series helps to predict another.

use super::columns::Columns;
use crate::error::{Result, invalid};
use crate::least_squares::Basis;
use crate::limits::{MAX_REGRESSORS, MAX_SERIES, at_most};
use crate::simd::{Isa, Lanes};
use crate::simulation::Statistic;

/// The F test that `cause` does not help to predict `effect`.
#[derive(Clone, Debug)]
pub struct Causality {
    /// The number of series.
    pub series: usize,
    /// The place of the series that may lead.
    pub cause: usize,
    /// The place of the series that may follow.
    pub effect: usize,
    /// The lags of each series in the regression.
    pub lags: usize,
    /// Whether the future of `effect` is to explain `cause` (Sims, 1972, in the form of Geweke,
    /// Meese and Dent, 1983), instead of the past of `cause` explaining `effect` (Granger, 1969).
    pub by_leads: bool,
    /// The number of powers of time in the regression: 1 for a constant.
    pub powers: usize,
    /// Further regressors, each with a value for every observation.
    pub regressors: Vec<Vec<f64>>,
    /// Whether the two degrees of freedom follow the statistic, as further columns.
    pub with_degrees: bool,
}

impl Causality {
    /// The test, once its fields are checked.
    ///
    /// # Errors
    /// If the places are equal or out of range, there is no lag, or the regression is too large.
    pub fn checked(self) -> Result<Self> {
        at_most("the number of series", self.series, MAX_SERIES)?;
        at_most("lags", self.lags, MAX_REGRESSORS)?;
        if self.cause == self.effect || self.cause.max(self.effect) >= self.series || self.lags == 0
        {
            return invalid("cause and effect must be two different series, with at least one lag");
        }
        if self.by_leads && self.series != 2 {
            return invalid("Sims's test holds for two series only; for more, use granger_test");
        }
        Ok(self)
    }

    fn variables(&self) -> usize {
        self.powers + self.regressors.len() + (self.series + 1) * self.lags + 2
    }
}

impl Statistic for Causality {
    fn columns(&self) -> usize {
        if self.with_degrees { 3 } else { 1 }
    }

    fn dimension(&self) -> usize {
        self.series
    }

    fn min_nobs(&self) -> usize {
        (self.series + 3) * self.lags + self.series + 5
    }

    fn cost(&self, nobs: usize) -> f64 {
        0.1 * (nobs * self.variables() * (self.variables() + 10)) as f64
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let p = self.lags;
        let rows = nobs - p - if self.by_leads { p } else { 0 };
        // Each variable is a series and the position at which its first row stands.
        let past = |series: usize| (0..p).map(move |start| (series, start));
        let others = (0..self.series).filter(|&series| series != self.cause).flat_map(past);
        let (given, tested, target): (Vec<_>, Vec<_>, _) = match self.by_leads {
            false => (others.collect(), past(self.cause).collect(), self.effect),
            true => (
                others.chain(past(self.cause)).chain([(self.effect, p)]).collect(),
                (1..=p).map(|lead| (self.effect, p + lead)).collect(),
                self.cause,
            ),
        };
        let mut work = Columns::new(simd, rows, self.variables());
        move |z, out| {
            vectorized!(simd, {
                work.count = 0;
                for power in 0..self.powers as i32 {
                    work.push_fixed(|t| (t as f64 / rows as f64 - 0.5).powi(power));
                }
                for regressor in &self.regressors {
                    work.push_fixed(|t| regressor.get(p + t).copied().unwrap_or(f64::NAN));
                }
                for &(series, start) in given.iter().chain(&tested).chain(&[(target, p)]) {
                    work.push().copy_from_slice(&z[series * nobs + start..][..rows]);
                }
                work.factor();
                let (zero, last) = (Lanes::splat(simd, 0.0), work.count - 1);
                let (mut gain, mut numerator, mut denominator) = (zero, zero, zero + rows as f64);
                for j in 0..last {
                    let independent = zero.if_less(work.at(j, j), zero + 1.0, zero);
                    denominator -= independent;
                    if j + p >= last {
                        gain += work.at(last, j) * work.at(last, j) * work.at(j, j);
                        numerator += independent;
                    }
                }
                let (left, numerator) = (work.at(last, last), numerator.max(zero + 1.0));
                let statistic = gain / numerator / (left / denominator);
                out[0] = zero.if_less(left * denominator, statistic, zero * f64::NAN);
                if self.with_degrees {
                    (out[1], out[2]) = (numerator, denominator);
                }
            })
        }
    }
}

/// The order, up to `most`, of the vector autoregression with a constant that has the lowest BIC
/// on a common sample. The `series` are laid end to end in `values`.
pub fn lags_by_bic(values: &[f64], series: usize, most: usize) -> usize {
    let nobs = values.len() / series.max(1);
    let rows = nobs.saturating_sub(most);
    let lagged = |i: usize, lag: usize| &values[i * nobs + most.min(nobs) - lag..][..rows];
    let mut basis = Basis::default();
    basis.add(&vec![1.0; rows], 0.0);
    let bic = |lags: usize| {
        if lags > 0 {
            (0..series).for_each(|i| _ = basis.add(lagged(i, lags), 1e-12));
        }
        // The determinant is the product of each equation's variance given the equations before.
        let (mut with_present, mut log_determinant) = (basis.clone(), 0.0);
        for i in 0..series {
            let residuals = with_present.regress(lagged(i, 0)).1;
            log_determinant += residuals.iter().map(|e| e * e).sum::<f64>().ln();
            with_present.add(lagged(i, 0), 0.0);
        }
        (log_determinant + (rows as f64).ln() / rows as f64 * (lags * series * series) as f64, lags)
    };
    (0..=most.min(nobs)).map(bic).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, lags)| lags)
}
