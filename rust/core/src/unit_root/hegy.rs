//! The test of seasonal unit roots of Hylleberg, Engle, Granger and Yoo (1990), at any period.
//!
//! The seasonal difference is regressed on its own lags and, for each frequency ω of the season,
//! on the real and imaginary parts of Σ exp(iωj) yₜ₋ⱼ over j = 1, …, s (Smith, Taylor and del
//! Barrio Castro, 2009). A frequency has a unit root if its coefficients are zero.

use super::options::{Criterion, Lags};
use crate::Trend;
use crate::algebra::{dot, factor, regression};
use crate::error::{Result, invalid};
use crate::interrupt::poll;
use crate::limits::{MAX_TEST_LAGS, at_most};
use crate::simd::{Isa, Lanes};
use crate::simulation::Statistic;
use serde::Deserialize;
use std::f64::consts::TAU;

/// The longest period.
pub const MAX_PERIOD: usize = 400;

/// A number that the test reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum HegyColumn {
    /// F for all the seasonal frequencies together.
    Seasonal,
    /// F for those and frequency zero.
    All,
    /// The lag length used.
    Lags,
    /// For this many turns a cycle: t at none and at half the period, and F between.
    Frequency(usize),
}

/// The test at several lag lengths: every column for the first, then for the next, and so on.
#[derive(Clone, Debug, Deserialize)]
pub struct Hegy {
    period: usize,
    trend: Trend,
    /// Whether each season has its own constant.
    dummies: bool,
    lags: Vec<Lags>,
    columns: Vec<HegyColumn>,
}

impl Hegy {
    /// The test.
    ///
    /// # Errors
    /// If the period or a lag length is out of range, a list is empty, or there are dummies
    /// without a constant.
    pub fn new(
        period: usize,
        trend: Trend,
        dummies: bool,
        lags: Vec<Lags>,
        columns: Vec<HegyColumn>,
    ) -> Result<Self> {
        Self { period, trend, dummies, lags, columns }.checked()
    }

    pub(super) fn checked(self) -> Result<Self> {
        at_most("period", self.period, MAX_PERIOD)?;
        at_most("lags", self.stated_lags(), MAX_TEST_LAGS)?;
        let beyond = |column: &HegyColumn| matches!(column, HegyColumn::Frequency(j) if *j > self.period / 2);
        if self.period < 2
            || self.lags.is_empty()
            || self.columns.is_empty()
            || self.columns.iter().any(beyond)
        {
            return invalid(
                "HEGY needs a period of 2 or more, lag lengths, and columns that it has",
            );
        }
        if self.dummies && self.trend == Trend::None {
            return invalid(
                "seasonal dummies include a constant; give trend 'c' or 'ct', or drop them",
            );
        }
        Ok(self)
    }

    fn stated_lags(&self) -> usize {
        self.lags.iter().filter_map(|lags| lags.stated()).max().unwrap_or(0)
    }

    /// The number of constants.
    fn means(&self) -> usize {
        if self.dummies { self.period } else { usize::from(self.trend != Trend::None) }
    }

    fn longest(&self, lags: Lags, nobs: usize) -> usize {
        lags.longest(nobs, (nobs + 2 * self.stated_lags()).saturating_sub(self.min_nobs()) / 4)
    }
}

/// The regression's variables over the whole sample, with space to fit it.
struct Work<'a, S: Isa> {
    simd: S,
    test: &'a Hegy,
    /// Time, the s frequency terms, and the seasonal difference, each from t = s.
    series: Vec<Vec<Lanes<S>>>,
    centred: Vec<Lanes<S>>,
    products: Vec<Lanes<S>>,
    weights: Vec<Lanes<S>>,
}

impl<S: Isa> Work<'_, S> {
    fn load(&mut self, y: &[Lanes<S>]) {
        let s = self.test.period;
        vectorized!(self.simd, {
            let zero = y[0].constant(0.0);
            for t in s..y.len() {
                (self.series[0][t - s], self.series[s + 1][t - s]) =
                    (zero + t as f64, y[t] - y[t - s]);
            }
            for j in 0..s / 2 + 1 {
                poll(20 * y.len());
                let (sin, cos) = (TAU * j as f64 / s as f64).sin_cos();
                let (mut real, mut imaginary) = (zero, zero);
                for t in 0..y.len() {
                    if t >= s {
                        self.series[(2 * j).max(1)][t - s] = real;
                        if j > 0 && 2 * j < s {
                            self.series[2 * j + 1][t - s] = imaginary;
                        }
                    }
                    real += if t < s { y[t] } else { y[t] - y[t - s] };
                    (real, imaginary) =
                        (real * cos - imaginary * sin, real * sin + imaginary * cos);
                }
            }
        })
    }

    /// Factors the cross-products with p lags, which stand before or after the frequency terms.
    /// Returns the number of variables and the residual degrees of freedom.
    fn fit(&mut self, p: usize, lags_first: bool) -> (usize, usize) {
        let (s, means) = (self.test.period, self.test.means());
        let (lags, terms) = ((1..=p).map(|lag| (s + 1, lag)), (1..=s).map(|i| (i, 0)));
        let mut variables: Vec<_> =
            (self.test.trend == Trend::Linear).then_some((0, 0)).into_iter().collect();
        match lags_first {
            true => variables.extend(lags.chain(terms)),
            false => variables.extend(terms.chain(lags)),
        }
        variables.push((s + 1, 0));
        let (size, rows) = (variables.len(), self.series[0].len() - p);
        vectorized!(self.simd, {
            let zero = Lanes::splat(self.simd, 0.0);
            for (column, &(i, lag)) in self.centred.chunks_mut(rows).zip(&variables) {
                column.copy_from_slice(&self.series[i][p - lag..][..rows]);
                for first in 0..means {
                    let mut sum = zero;
                    for &value in column[first..].iter().step_by(means) {
                        sum += value;
                    }
                    let mean = sum / (rows - first).div_ceil(means) as f64;
                    for value in column[first..].iter_mut().step_by(means) {
                        *value -= mean;
                    }
                }
            }
            for i in 0..size {
                poll(i * rows);
                for j in 0..i + 1 {
                    self.products[i * size + j] =
                        dot(zero, &self.centred[i * rows..][..rows], &self.centred[j * rows..]);
                }
            }
            factor(&mut self.products, size, 1e-12);
        });
        (size, rows + 1 - size - means)
    }

    /// The lag length that the criterion prefers, on the sample that the longest leaves.
    fn choose(&mut self, criterion: Criterion, longest: usize) -> Lanes<S> {
        let (size, _) = self.fit(longest, false);
        let rows = (self.series[0].len() - longest) as f64;
        let price = if criterion == Criterion::Bic { rows.ln() } else { 2.0 };
        let (mut left, zero) = (self.products[size * size - 1], Lanes::splat(self.simd, 0.0));
        let (mut lowest, mut best) = (zero + f64::INFINITY, zero);
        for p in (0..=longest).rev() {
            let value = left.map(f64::ln) * rows + price * p as f64;
            (lowest, best) = (lowest.min(value), lowest.if_less(value, best, zero + p as f64));
            left += self.explained(size, size - 2 - (longest - p));
        }
        best
    }

    /// What variable i takes from the sum of squares, after those before it.
    fn explained(&self, size: usize, i: usize) -> Lanes<S> {
        let weight = self.products[(size - 1) * size + i];
        weight * weight * self.products[i * (size + 1)]
    }

    /// Entries (i, i), (i, i + 1) and (i + 1, i + 1) of the inverse of the regressors' products.
    fn inverse(&mut self, size: usize, i: usize) -> [Lanes<S>; 3] {
        vectorized!(self.simd, {
            let (zero, k) = (Lanes::splat(self.simd, 0.0), size - 1);
            let (first, second) = self.centred.split_at_mut(k);
            let mut entries = [zero; 3];
            for l in i..k {
                let row = &self.products[l * size + i..l * size + l];
                first[l] = -dot(zero - f64::from(l == i), row, &first[i..]);
                second[l] = -dot(zero - f64::from(l == i + 1), row, &second[i..]);
                let pivot = self.products[l * (size + 1)];
                entries[0] += first[l] * first[l] / pivot;
                entries[1] += first[l] * second[l] / pivot;
                entries[2] += second[l] * second[l] / pivot;
            }
            entries
        })
    }

    fn column(
        &mut self,
        column: HegyColumn,
        p: usize,
        (size, freedom): (usize, usize),
    ) -> Lanes<S> {
        let (s, zero) = (self.test.period, Lanes::splat(self.simd, 0.0));
        let (first, left) = (size - 1 - s, self.products[size * size - 1]);
        let variance = zero.if_less(left, left / freedom as f64, zero * f64::NAN);
        let joint = |from: usize| {
            (from..size - 1).fold(zero, |sum, i| sum + self.explained(size, i))
                / (size - 1 - from) as f64
        };
        match column {
            HegyColumn::Lags => zero + p as f64,
            HegyColumn::All => joint(first) / variance,
            HegyColumn::Seasonal => joint(first + 1) / variance,
            HegyColumn::Frequency(j) => {
                let at = first + (2 * j).max(1) - 1;
                let [a, b, c] = self.inverse(size, at);
                let x = self.weights[at];
                if j == 0 || 2 * j == s {
                    return x / (a * variance).sqrt();
                }
                let y = self.weights[at + 1];
                (x * x * c - x * y * b * 2.0 + y * y * a) / ((a * c - b * b) * variance * 2.0)
            }
        }
    }
}

impl Statistic for Hegy {
    fn columns(&self) -> usize {
        self.lags.len() * self.columns.len()
    }

    fn min_nobs(&self) -> usize {
        2 * (self.period + self.stated_lags()) + self.means() + 6
    }

    fn cost(&self, nobs: usize) -> f64 {
        let each = |&lags: &Lags| {
            0.3 * (nobs * (self.period + self.longest(lags, nobs) + 4).pow(2)) as f64
        };
        self.lags.iter().map(each).sum()
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let size = self.period
            + 2
            + self.lags.iter().map(|&lags| self.longest(lags, nobs)).max().unwrap_or(0);
        let mut work = Work {
            simd,
            test: self,
            series: vec![Lanes::zeros(simd, nobs - self.period); self.period + 2],
            centred: Lanes::zeros(simd, size * nobs),
            products: Lanes::zeros(simd, size * size),
            weights: Lanes::zeros(simd, size),
        };
        move |z, out| {
            crate::deterministic::remove_line(simd, z, self.trend);
            work.load(z);
            for (&lags, out) in self.lags.iter().zip(out.chunks_mut(self.columns.len())) {
                let chosen = match lags {
                    Lags::Fixed(p) => z[0].constant(p as f64),
                    Lags::Chosen(criterion, _) => work.choose(criterion, self.longest(lags, nobs)),
                };
                for p in (0..size).filter(|&p| chosen.lanes().contains(&(p as f64))) {
                    let shape = work.fit(p, true);
                    regression(
                        &work.products,
                        shape.0,
                        shape.0 - 1,
                        &mut work.weights[..shape.0 - 1],
                    );
                    for (out, &column) in out.iter_mut().zip(&self.columns) {
                        let value = work.column(column, p, shape);
                        *out = (chosen - p as f64).abs().if_less(chosen.constant(0.5), value, *out);
                    }
                }
            }
        }
    }
}
