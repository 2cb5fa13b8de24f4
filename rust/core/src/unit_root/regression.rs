//! The Dickey–Fuller regression of Δyₜ on a constant, time, yₜ₋₁ and Δyₜ₋₁, …, Δyₜ₋ₚ.
//!
//! One pass over the series gives the cross-products with Δyₜ; all others differ from those by
//! the sample's ends. The lag search, the final fit and the break search all work from them.

use super::options::{Criterion, Lags, MIN_NOBS};
use crate::Trend;
use crate::algebra::{dot, factor};
use crate::correlation::lag_products::lag_products;
use crate::interrupt::poll;
use crate::simd::{Isa, Lanes};

/// The places of the variables among the cross-products; Δyₜ₋ⱼ stands at `CHANGE + j`.
const CONSTANT: usize = 0;
const TIME: usize = 1;
const LEVEL: usize = 2;
const CHANGE: usize = 3;
/// A variable explained to this share is an exact combination of the others, bar rounding.
pub(super) const EXACT: f64 = 1e-13;
const TEN_PERCENT: f64 = 1.644_853_626_951_472_2;

/// The shortest series on which the regression can have this many lags.
pub(super) fn min_nobs(lags: usize, trend: Trend) -> usize {
    MIN_NOBS.max(2 * lags + 3 + trend.terms()).max(lags + 8)
}

/// The most lags that a series of this length has room for.
pub(super) fn room(nobs: usize, trend: Trend) -> usize {
    (nobs.saturating_sub(1) / 2).saturating_sub(1 + trend.terms())
}

/// Roughly the nanoseconds of one lag search and fit.
pub(super) fn cost(nobs: usize, lags: usize) -> f64 {
    let variables = lags as f64 + 4.0;
    nobs as f64 * (0.5 + 0.08 * variables) + 0.1 * variables.powi(3)
}

/// A series in each lane, with the space to regress on up to `max_lags` of its changes.
pub(super) struct Regression<S: Isa> {
    simd: S,
    max_lags: usize,
    terms: usize,
    /// The series, which the caller centres.
    pub y: Vec<Lanes<S>>,
    /// Δyₜ less `mean_change` at `max_lags + t`, after zeros.
    changes: Vec<Lanes<S>>,
    pub mean_change: Lanes<S>,
    /// The lags for which `products` hold, over t = `held` + 1, …, n − 1.
    held: usize,
    products: Vec<Lanes<S>>,
    row: Vec<Lanes<S>>,
    /// The chosen lag length in each lane.
    pub lags: Lanes<S>,
    /// The variables of `factored`, by their places.
    pub variables: Vec<usize>,
    pub factored: Vec<Lanes<S>>,
}

impl<S: Isa> Regression<S> {
    pub fn new(simd: S, nobs: usize, max_lags: usize, trend: Trend) -> Self {
        let (size, zero) = (max_lags + CHANGE + 1, Lanes::splat(simd, 0.0));
        Self {
            simd,
            max_lags,
            terms: trend.terms(),
            y: Lanes::zeros(simd, nobs),
            changes: Lanes::zeros(simd, max_lags + nobs),
            mean_change: zero,
            held: 0,
            products: Lanes::zeros(simd, size * size),
            row: Lanes::zeros(simd, size),
            lags: zero,
            variables: Vec::with_capacity(size),
            factored: Lanes::zeros(simd, size * size),
        }
    }

    #[inline(always)]
    fn time(&self, t: usize) -> f64 {
        t as f64 - 0.5 * self.y.len() as f64
    }

    /// One variable at time t, or zero in the lanes whose model lacks it.
    #[inline(always)]
    pub fn value(&self, variable: usize, t: usize) -> Lanes<S> {
        match variable {
            CONSTANT => self.lags.constant(1.0),
            TIME => self.lags.constant(self.time(t)),
            LEVEL => self.y[t - 1],
            _ => {
                self.changes[self.max_lags + t + CHANGE - variable]
                    * self.keeps(variable.saturating_sub(CHANGE))
            }
        }
    }

    /// One in the lanes that have at least this many lags, else zero.
    #[inline(always)]
    pub fn keeps(&self, lags: usize) -> Lanes<S> {
        let zero = self.lags.constant(0.0);
        self.lags.if_less(zero + lags as f64, zero, zero + 1.0)
    }

    /// The longest of the chosen lag lengths.
    #[inline(always)]
    pub fn longest(&self) -> usize {
        self.lags.lanes().iter().fold(0.0, |most, &lags| lags.max(most)) as usize
    }

    /// Takes in a centred series and settles its lag length, which is at most `longest`.
    pub fn load(&mut self, z: &[Lanes<S>], lags: Lags, longest: usize) {
        self.y.copy_from_slice(z);
        self.lags = Lanes::splat(self.simd, longest as f64);
        self.accumulate(longest);
        if let Lags::Chosen(criterion, _) = lags {
            self.choose_lags(criterion);
        }
    }

    /// Sums the cross-products for p lags.
    pub fn accumulate(&mut self, p: usize) {
        let (n, size, pad) = (self.y.len(), self.row.len(), self.max_lags);
        let (first, last) = (p + 1, n - 1);
        self.held = p;
        vectorized!(self.simd, {
            let zero = self.lags.constant(0.0);
            let mean = if self.terms > 0 { (self.y[last] - self.y[0]) / last as f64 } else { zero };
            self.mean_change = mean;
            for (change, pair) in self.changes[pad + 1..].iter_mut().zip(self.y.windows(2)) {
                *change = pair[1] - pair[0] - mean;
            }
            let (y, d, count) = (&self.y, &self.changes[pad..], (n - first) as f64);
            lag_products(self.simd, &d[first..], &d[1..], &mut self.row[..=p]);
            let (early, late) = (self.time(first), self.time(last));
            let middle = 0.5 * (early + late);
            let (mut time, mut sums) = (zero + early, [zero; 4]);
            for (&level, &change) in y[first - 1..].iter().zip(&d[first..]) {
                sums = [
                    sums[0] + level,
                    time.mul_add(level, sums[1]),
                    sums[2] + change,
                    time.mul_add(change, sums[3]),
                ];
                time = time + 1.0;
            }
            let (g, levels) = (&mut self.products, &y[first - 1..last]);
            g[0] = zero + count;
            g[size] = zero + count * middle;
            g[size + TIME] = zero + count * (middle * middle + (count * count - 1.0) / 12.0);
            (g[LEVEL * size], g[LEVEL * size + TIME]) = (sums[0], sums[1]);
            g[LEVEL * size + LEVEL] = dot(zero, levels, levels);
            let (mut sum, mut moment, mut with_level) =
                (sums[2], sums[3], dot(zero, levels, &d[first..]));
            for j in 0..p + 1 {
                let at = (CHANGE + j) * size;
                g[at + CHANGE] = self.row[p - j];
                if j > 0 {
                    // Moving the window back a step takes in one term and lets one go.
                    let (enters, leaves) = (d[first - j], d[n - j]);
                    for i in 1..j + 1 {
                        g[at + CHANGE + i] = g[at - size + CHANGE + i - 1] + enters * d[first - i]
                            - leaves * d[n - i];
                    }
                    moment += sum + enters * early - leaves * (late + 1.0);
                    sum += enters - leaves;
                    with_level += g[at + CHANGE + 1] + mean * sum + y[first - 2] * enters
                        - y[last - 1] * leaves;
                }
                (g[at], g[at + TIME], g[at + LEVEL]) = (sum, moment, with_level);
            }
        })
    }

    /// Copies the cross-products of `variables` and factors them.
    #[inline(always)]
    fn factor_variables(&mut self, drift: Option<Lanes<S>>) {
        let (size, count) = (self.row.len(), self.variables.len());
        for (i, &a) in self.variables.iter().enumerate() {
            self.row[i] = self.keeps(a.saturating_sub(CHANGE));
            for (j, &b) in self.variables[..=i].iter().enumerate() {
                let g = &self.products;
                let mut product = g[a.max(b) * size + a.min(b)];
                if let Some(drift) = drift {
                    product += drift * (g[a * size] + g[b * size] + drift * g[0]);
                }
                self.factored[i * count + j] = product * self.row[i] * self.row[j];
            }
        }
        factor(&mut self.factored, count, EXACT);
    }

    /// Sets `lags` by comparing every length up to the one held, on their common sample.
    pub fn choose_lags(&mut self, criterion: Criterion) {
        let (p, level) = (self.held, self.terms);
        self.variables.clear();
        self.variables
            .extend((0..level).chain([LEVEL]).chain(CHANGE + 1..=CHANGE + p).chain([CHANGE]));
        vectorized!(self.simd, {
            let (zero, size) = (self.lags.constant(0.0), self.variables.len());
            let count = (self.y.len() - 1 - p) as f64;
            self.lags = zero + p as f64;
            self.factor_variables(None);
            let (f, target) = (&self.factored, (size - 1) * size);
            let mut left = f[target + size - 1];
            for i in level..size - 1 {
                left += f[target + i] * f[target + i] * f[i * size + i];
            }
            let (mut best, mut slope) = (zero + f64::INFINITY, zero);
            self.lags = zero;
            for k in 0..p + 1 {
                let i = level + k;
                let gain = f[target + i] * f[target + i] * f[i * size + i];
                left -= gain;
                // Each score is the exponential of its criterion, which spares a logarithm.
                let score = match criterion {
                    Criterion::Aic => left * (2.0 * k as f64 / count).exp(),
                    Criterion::Bic => left * count.powf(k as f64 / count),
                    Criterion::TStat => {
                        (gain * count).if_less(left * TEN_PERCENT.powi(2), best, zero - k as f64)
                    }
                    Criterion::Maic => {
                        // The level's column of L⁻¹ updates its coefficient as each lag joins.
                        self.row[k] = if k == 0 {
                            zero + 1.0
                        } else {
                            -dot(zero, &self.row[..k], &f[i * size + level..])
                        };
                        slope += self.row[k] * f[target + i];
                        let tau = slope * slope * f[level * size + level] / left;
                        left * ((tau + k as f64 / count) * 2.0).map(f64::exp)
                    }
                };
                self.lags = score.if_less(best, zero + k as f64, self.lags);
                best = score.if_less(best, score, best);
            }
        })
    }

    /// Fits each lane's own lag length on all the rows that it allows, and returns the t ratio of
    /// yₜ₋₁. The last two of `variables` are then that level and Δyₜ.
    pub fn fit(&mut self) -> Lanes<S> {
        vectorized!(self.simd, {
            let (longest, size) = (self.longest(), self.row.len());
            for t in 1..self.held + 1 {
                let missing = self.keeps(t);
                if !(missing.constant(1.0) - missing).any_positive() {
                    continue;
                }
                poll(longest * longest);
                for a in 0..CHANGE + longest + 1 {
                    self.row[a] = self.value(a, t) * (missing.constant(1.0) - missing);
                    for b in 0..a + 1 {
                        self.products[a * size + b] =
                            self.row[a].mul_add(self.row[b], self.products[a * size + b]);
                    }
                }
            }
            self.variables.clear();
            self.variables.extend(
                (0..self.terms).chain(CHANGE + 1..=CHANGE + longest).chain([LEVEL, CHANGE]),
            );
            self.factor_variables(None);
            let [spread, slope, left] = self.summary();
            t_ratio(slope, spread, left, self.freedom())
        })
    }

    /// After [`Self::fit`]: the level's own sum of squares, its coefficient, and the residuals'.
    #[inline(always)]
    pub fn summary(&self) -> [Lanes<S>; 3] {
        let size = self.variables.len();
        let end = size * size - 1;
        [self.factored[end - size - 1], self.factored[end - 1], self.factored[end]]
    }

    /// The residual degrees of freedom.
    #[inline(always)]
    pub fn freedom(&self) -> Lanes<S> {
        self.lags * -2.0 + (self.y.len() - 2 - self.terms) as f64
    }

    /// After [`Self::fit`]: the residual sum of squares with a unit root and no trend. With
    /// `drift`, the series' own mean change, the constant goes too.
    pub fn restricted(&mut self, drift: Option<Lanes<S>>) -> Lanes<S> {
        vectorized!(self.simd, {
            let (longest, constant) = (self.longest(), usize::from(drift.is_none()));
            self.variables.clear();
            self.variables
                .extend((0..constant).chain(CHANGE + 1..=CHANGE + longest).chain([CHANGE]));
            self.factor_variables(drift);
            self.factored[self.variables.len().pow(2) - 1]
        })
    }
}

/// NaN where the regressor or the residuals have no variation left.
#[inline(always)]
pub(super) fn t_ratio<S: Isa>(
    slope: Lanes<S>,
    spread: Lanes<S>,
    left: Lanes<S>,
    freedom: Lanes<S>,
) -> Lanes<S> {
    let zero = slope.constant(0.0);
    zero.if_less(left.min(spread), slope * (spread * freedom / left).sqrt(), zero * f64::NAN)
}
