//! The search of Zivot and Andrews (1992) for the break that speaks most against a unit root.
//!
//! A dummy's cross-products with the other variables are sums from the break to the end, so one
//! backward pass meets every date, and each costs a small triangular solve.

use super::null::WalkLaw;
use super::options::{Column, Lags, Options, UnitRootTest};
use super::regression::{self, EXACT, Regression, t_ratio};
use crate::Trend;
use crate::algebra::{dot, factor};
use crate::deterministic::remove_line;
use crate::error::{Result, invalid};
use crate::interrupt::poll;
use crate::limits::{MAX_TEST_LAGS, at_most};
use crate::parallel::Control;
use crate::simd::{Isa, Lanes};
use crate::simulation::null::surface;
use crate::simulation::{Law, Statistic};
use serde::Deserialize;

/// The observations needed beyond the lags, which is also where the surfaces start.
const MIN_ROWS: usize = 20;
/// The trimming behind the surfaces.
const USUAL_TRIM: f64 = 0.15;

/// What changes at the break.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Break {
    /// The intercept.
    Level,
    /// The slope, with no jump.
    Slope,
    /// Both.
    Both,
}

/// Where a break is looked for.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct BreakSearch {
    /// What changes.
    pub kind: Break,
    /// The share of the dates left out at each end.
    pub trim: f64,
}

/// The lowest Dickey–Fuller t ratio over all dates of one break in a line.
#[derive(Clone, Debug)]
pub struct ZivotAndrews(Options, BreakSearch);

impl ZivotAndrews {
    /// The test. Lags are chosen once, with no break.
    ///
    /// # Errors
    /// If a list is empty, a lag length or the trimming is out of range, or the trend is no line.
    pub fn new(options: Options, search: BreakSearch) -> Result<Self> {
        options.require(&[Trend::Linear], &[Column::Break])?;
        at_most("lags", options.stated_lags(), MAX_TEST_LAGS)?;
        if !(0.01..=1.0 / 3.0).contains(&search.trim) {
            return invalid(format!("trim must lie between 0.01 and 1/3, not {}", search.trim));
        }
        Ok(Self(options, search))
    }
}

fn longest(lags: Lags, nobs: usize) -> usize {
    lags.longest(nobs, nobs.saturating_sub(MIN_ROWS))
}

impl Statistic for ZivotAndrews {
    fn columns(&self) -> usize {
        self.0.width()
    }

    fn min_nobs(&self) -> usize {
        let lags = self.0.stated_lags();
        (2 * lags + 8).max(lags + MIN_ROWS)
    }

    fn cost(&self, nobs: usize) -> f64 {
        let each = |&lags: &Lags| {
            let p = longest(lags, nobs);
            regression::cost(nobs, p) + nobs as f64 * (20.0 + 0.05 * (p as f64 + 4.0).powi(2))
        };
        self.0.lags.iter().map(each).sum()
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let most = self.0.lags.iter().map(|&lags| longest(lags, nobs)).max().unwrap_or(0);
        let mut work = Regression::new(simd, nobs, most, Trend::Linear);
        let mut scratch = Lanes::zeros(simd, 4 * (most + 4));
        move |z, out| {
            remove_line(simd, z, Trend::Linear);
            for (lags, out) in self.0.each(out) {
                work.load(z, lags, longest(lags, nobs));
                work.fit();
                let [lowest, position] = search(simd, &work, self.1, &mut scratch);
                for (out, column) in out.iter_mut().zip(&self.0.columns) {
                    *out = match column {
                        Column::Lags => work.lags,
                        Column::Break => position,
                        _ => lowest,
                    };
                }
            }
        }
    }
}

impl UnitRootTest for ZivotAndrews {
    fn law(&self, nobs: Option<usize>, lags: usize, control: Control<'_>) -> Result<Law> {
        let surface = match self.1.kind {
            Break::Level => surface!("zivot-andrews-c"),
            Break::Slope => surface!("zivot-andrews-t"),
            Break::Both => surface!("zivot-andrews-ct"),
        };
        let surface = (self.1.trim == USUAL_TRIM).then_some((surface, MIN_ROWS));
        let law = WalkLaw { surface, lower_tail: true };
        law.at(nobs, lags, control, |lags| Self::new(self.0.first_column(lags), self.1))
    }
}

/// After the regression's fit: the lowest t ratio, and the first position of the new regime.
/// `scratch` holds four values for each variable.
fn search<S: Isa>(
    simd: S,
    regression: &Regression<S>,
    BreakSearch { kind, trim }: BreakSearch,
    scratch: &mut [Lanes<S>],
) -> [Lanes<S>; 2] {
    let (n, size, f) = (regression.y.len(), regression.variables.len(), &regression.factored);
    // A change of slope is dated a step earlier, as in statsmodels and arch.
    let (margin, earlier) = ((n as f64 * trim) as usize, usize::from(kind == Break::Slope));
    let dummies = match kind {
        Break::Level => 0..1,
        Break::Slope => 1..2,
        Break::Both => 0..2,
    };
    let (sums, solved) = scratch[..4 * size].split_at_mut(2 * size);
    vectorized!(simd, {
        let zero = Lanes::splat(simd, 0.0);
        let (mut lowest, mut position, mut failed) = (zero + f64::MAX, zero, zero);
        let [spread, slope, left] = regression.summary();
        let (base, freedom) = (size - 2, regression.freedom() - dummies.len() as f64);
        sums.fill(zero);
        for t in (margin + 1 - earlier..n).rev() {
            poll(size * size);
            for (i, &variable) in regression.variables.iter().enumerate() {
                sums[i] += regression.value(variable, t.max(1));
                let step = sums[i];
                sums[size + i] += step;
            }
            if t + earlier > n - margin {
                continue;
            }
            // The step, the ramp, the level and Δy, each free of the other regressors.
            let m = (n - t) as f64;
            let mut small = [zero; 16];
            let own = [m, m * (m + 1.0) / 2.0, m * (m + 1.0) * (2.0 * m + 1.0) / 6.0];
            for a in dummies.clone() {
                let u = &mut solved[a * size..][..size];
                for i in 0..size {
                    let known = i.min(base);
                    u[i] = sums[a * size + i] - dot(zero, &u[..known], &f[i * size..]);
                }
                (small[8 + a], small[12 + a]) = (u[base], u[base + 1]);
                for b in dummies.start..a + 1 {
                    let mut product = zero + own[a + b];
                    for i in 0..base {
                        let pivot = f[i * size + i];
                        product -= zero.if_less(
                            pivot,
                            solved[a * size + i] * solved[b * size + i] / pivot,
                            zero,
                        );
                    }
                    small[4 * a + b] = product;
                }
                small[5 * a] = small[5 * a].if_less(zero + own[2 * a] * 1e-10, zero, small[5 * a]);
            }
            (small[10], small[14], small[15]) =
                (spread, slope * spread, left + slope * slope * spread);
            factor(&mut small, 4, 1e3 * EXACT);
            let ratio = t_ratio(small[14], small[10], small[15], freedom);
            // The old regime needs a row of its own after the lags.
            let ratio =
                regression.lags.if_less(zero + (t + earlier) as f64 - 1.5, ratio, zero + f64::MAX);
            position = lowest.if_less(ratio, position, zero + t as f64);
            lowest = lowest.min(ratio);
            failed += ratio * 0.0;
        }
        [lowest + failed, position]
    })
}
