//! Johansen's (1991) tests of cointegration rank, and of weak exogeneity.

use crate::Trend;
use crate::algebra::{diagonalise, dot};
use crate::columns::Columns;
use crate::deterministic::remove_line;
use crate::error::{Result, invalid};
use crate::limits::{MAX_REGRESSORS, MAX_SERIES, at_most};
use crate::simd::{Isa, Lanes};
use crate::simulation::Statistic;

/// Johansen's five cases. A restricted term enters only the cointegrating relations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Deterministic {
    /// No terms.
    None,
    /// A constant in the relations.
    RestrictedConstant,
    /// A free constant, so the series drift.
    Constant,
    /// A free constant, and a trend in the relations.
    RestrictedTrend,
    /// A free constant and trend.
    Trend,
}

/// A number computed from the eigenvalues λ₁ ≥ λ₂ ≥ ….
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RankColumn {
    /// −T Σ ln(1 − λᵢ) over i past this rank.
    Trace(usize),
    /// −T ln(1 − λ) for the first λ past this rank.
    MaxEigen(usize),
    /// At this rank, the likelihood ratio for these series not to adjust to the relations.
    Exogeneity(usize, Vec<usize>),
}

/// The reduced-rank regression of Δyₜ on yₜ₋₁, given lagged changes and deterministic terms.
#[derive(Clone, Debug)]
pub struct Johansen {
    series: usize,
    lags: usize,
    terms: Deterministic,
    period: usize,
    columns: Vec<RankColumn>,
    trending: bool,
    /// The lags that are left out, and further regressors.
    skipped: Vec<usize>,
    regressors: Vec<Vec<f64>>,
}

impl Johansen {
    /// The statistic with `lags` lagged changes, and centred dummies if `period` passes 1.
    ///
    /// # Errors
    /// If there is no column, a rank or a series is out of range, or the system is too large.
    pub fn new(
        series: usize,
        lags: usize,
        terms: Deterministic,
        period: usize,
        columns: &[RankColumn],
    ) -> Result<Self> {
        at_most("the number of series", series, MAX_SERIES)?;
        at_most(
            "the regressors of each equation",
            lags.saturating_mul(series).saturating_add(period),
            MAX_REGRESSORS,
        )?;
        let fits = |column: &RankColumn| match column {
            RankColumn::Trace(rank) | RankColumn::MaxEigen(rank) => *rank < series,
            RankColumn::Exogeneity(rank, held) => {
                held.is_sorted_by(|a, b| a < b)
                    && held.iter().all(|&i| i < series)
                    && (1..=series - held.len()).contains(rank)
            }
        };
        if period == 0 || columns.is_empty() || !columns.iter().all(fits) {
            return invalid(
                "the rank must be below the number of series, and at most the number that adjust",
            );
        }
        let (columns, skipped, regressors) = (columns.to_vec(), Vec::new(), Vec::new());
        Ok(Self { series, lags, terms, period, columns, trending: false, skipped, regressors })
    }

    /// The statistic with only these of its lags.
    pub fn with_lags(self, kept: &[usize]) -> Self {
        Self { skipped: (1..=self.lags).filter(|lag| !kept.contains(lag)).collect(), ..self }
    }

    /// The statistic with further regressors outside the relations, each with a value for every time.
    pub fn with_regressors(self, regressors: Vec<Vec<f64>>) -> Self {
        Self { regressors, ..self }
    }

    /// The statistic for random walks that stand for data with the trend that a free constant or
    /// a free trend implies. That trend swamps one walk, so it takes the first one's place.
    pub fn on_trending_walks(self) -> Self {
        Self {
            trending: matches!(self.terms, Deterministic::Constant | Deterministic::Trend),
            ..self
        }
    }

    fn variables(&self) -> usize {
        let terms = self.period - 1 + [0, 1, 1, 2, 2][self.terms as usize] + self.regressors.len();
        (self.lags + 2 - self.skipped.len()) * self.series + terms
    }

    /// Writes −T ln(1 − λ), largest first, for the system given the changes of the `held` series.
    fn roots<S: Isa>(
        &self,
        simd: S,
        z: &[Lanes<S>],
        held: &[usize],
        work: &mut Columns<S>,
        scratch: &mut [Lanes<S>],
        out: &mut [Lanes<S>],
    ) {
        let (k, n) = (self.series, z.len() / self.series);
        let (rows, case) = (n - 1 - self.lags, self.terms as usize);
        let time = |t: usize| t as f64 / rows as f64 - 0.5;
        vectorized!(simd, {
            work.count = 0;
            for power in 0..case / 2 {
                work.push_fixed(|t| if power == 0 { 1.0 } else { time(t) });
            }
            for season in 1..self.period {
                work.push_fixed(|t| {
                    f64::from(t % self.period == season) - 1.0 / self.period as f64
                });
            }
            for regressor in &self.regressors {
                work.push_fixed(|t| regressor.get(self.lags + 1 + t).copied().unwrap_or(f64::NAN));
            }
            for i in 0..k {
                let lags = usize::from(!held.contains(&i))..self.lags + 1;
                for lag in lags.filter(|lag| !self.skipped.contains(lag)) {
                    work.push_changes(&z[i * n + self.lags - lag..]);
                }
            }
            let first_level = work.count;
            for i in 0..k {
                if i == 0 && self.trending {
                    work.push_fixed(|t| if case == 2 { time(t) } else { time(t) * time(t) });
                } else {
                    work.push().copy_from_slice(&z[i * n + self.lags..][..rows]);
                }
            }
            if case % 2 == 1 {
                work.push_fixed(|t| if case == 1 { 1.0 } else { time(t) });
            }
            let (first_change, m) = (work.count, k - held.len());
            for i in (0..k).filter(|i| !held.contains(i)) {
                work.push_changes(&z[i * n + self.lags..]);
            }
            work.factor();

            let (zero, width) = (Lanes::splat(simd, 0.0), first_change - first_level);
            let ((c, square), failed) = (scratch.split_at_mut(m * width), work.failed(first_level));
            work.effects(first_level, width, c);
            for i in 0..m {
                for j in 0..i + 1 {
                    square[i * m + j] = dot(zero, &c[i * width..][..width], &c[j * width..]);
                    square[j * m + i] = square[i * m + j];
                }
            }
            diagonalise(&mut square[..m * m], m, &mut []);
            for i in 0..m {
                out[i] = square[i * (m + 1)];
                for j in (0..i).rev() {
                    (out[j], out[j + 1]) = (out[j].max(out[j + 1]), out[j].min(out[j + 1]));
                }
            }
            for root in &mut out[..m] {
                *root = root.max(zero).map(f64::ln_1p) * rows as f64 + failed;
            }
        })
    }
}

impl Statistic for Johansen {
    fn columns(&self) -> usize {
        self.columns.len()
    }

    fn dimension(&self) -> usize {
        self.series
    }

    fn min_nobs(&self) -> usize {
        self.variables() + self.lags + 4
    }

    fn cost(&self, nobs: usize) -> f64 {
        nobs as f64 * (1.5 * self.series as f64 + 0.07 * self.variables().pow(2) as f64)
            + 10.0 * self.series.pow(3) as f64
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let k = self.series;
        let mut work = Columns::new(simd, nobs - 1 - self.lags, self.variables());
        let [mut scratch, mut roots, mut restricted] =
            [2 * k * (k + 1), k, k].map(|len| Lanes::zeros(simd, len));
        // Whatever the model's own terms absorb is taken out first, to keep the digits.
        let absorbed =
            [Trend::None, Trend::Constant, Trend::Constant, Trend::Linear, Trend::Linear]
                [self.terms as usize];
        move |z, out| {
            for series in z.chunks_mut(nobs) {
                remove_line(simd, series, absorbed);
            }
            self.roots(simd, z, &[], &mut work, &mut scratch, &mut roots);
            let sum = |roots: &[Lanes<S>]| {
                roots.iter().fold(Lanes::splat(simd, 0.0), |sum, &root| sum + root)
            };
            for (out, column) in out.iter_mut().zip(&self.columns) {
                *out = match column {
                    RankColumn::Trace(rank) => sum(&roots[*rank..]),
                    RankColumn::MaxEigen(rank) => roots[*rank],
                    RankColumn::Exogeneity(rank, held) => {
                        self.roots(simd, z, held, &mut work, &mut scratch, &mut restricted);
                        sum(&roots[..*rank]) - sum(&restricted[..*rank])
                    }
                };
            }
        }
    }
}
