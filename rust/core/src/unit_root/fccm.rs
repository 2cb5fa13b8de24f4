//! TA, TD and TMIN (Castaño, 2005, sections 4.2 and 4.3).
//!
//! With m = n − 1, TA is 2m Σ r²ₖ over the demeaned differences, and TD the same sum over the
//! residuals e of a least-squares line through z₂, …, zₙ.
//!
//! One pass of lag products serves both. Pad e with zeros and difference it into g: then
//! c_g(k) = 2c_e(k) − c_e(k − 1) − c_e(k + 1) exactly, and g is the series' own differences
//! but for a constant and its two ends.

use super::rule::{Form, Output, Rule};
use crate::Result;
use crate::correlation::lag_products::lag_products;
use crate::distribution::chi2_upper_quantile;
use crate::parallel::Control;
use crate::simd::{Isa, Lanes};
use crate::simulation::null::{Null, Surface, WALK, from_quantiles, levels, surface};
use crate::simulation::{Bounds, Law, Process, Statistic};

/// The shortest series that the FCCM tests take.
pub(super) const MIN_NOBS: usize = 15;
/// The longest lag length that the surfaces hold.
const SURFACE_LAGS: usize = 40;
/// Multiply-adds for a simulation where they do not reach: about a tenth of a second.
const BUDGET: f64 = 3e9;

/// The statistics TA and TD, and what the rule makes of them, at several lag lengths.
#[derive(Clone, Debug)]
pub struct Fccm(Rule);

impl Fccm {
    /// Columns of every output for the first lag length, then for the next, and so on.
    ///
    /// # Errors
    /// If a list is empty, or a lag length is zero or past the limit.
    pub fn new(lags: &[usize], form: Form, outputs: &[Output]) -> Result<Self> {
        Rule::new(lags, form, outputs).map(Self)
    }

    /// Under a Gaussian random walk, the law of TA and that of TMIN's rule, which takes
    /// [`Output::Score`]. They are simulated where the shipped surfaces do not reach.
    ///
    /// # Errors
    /// If the lags are out of range or too many for `nobs`, or `control` interrupts a simulation.
    pub fn laws(nobs: usize, lags: usize, form: Form, control: Control<'_>) -> Result<[Law; 2]> {
        let statistic = Self::new(&[lags], form, &[Output::Null, Output::Minimum, Output::Score])?;
        let shipped = lags <= SURFACE_LAGS && nobs >= MIN_NOBS.max(2 * lags);
        let ([ta, minimum, ta_when_smaller], trend_wins) = match shipped {
            true => from_surfaces(nobs as f64, lags, form)?,
            false => simulated(&statistic, nobs, lags, control)?,
        };
        Ok([ta, Law::rule(ta_when_smaller.with_outright(trend_wins), minimum)])
    }
}

/// The laws of TA, of TMIN and of TA given TA ≤ TD; and P(TD < TA).
type Laws = ([Law; 3], f64);

fn from_surfaces(nobs: f64, lags: usize, form: Form) -> Result<Laws> {
    let (surface, wins): (Surface, Surface) = match form {
        Form::BoxPierce => (surface!("fccm-box-pierce"), surface!("fccm-box-pierce-trend-wins")),
        Form::LjungBox => (surface!("fccm-ljung-box"), surface!("fccm-ljung-box-trend-wins")),
    };
    let law = |i| surface.law(3 * (lags - 1) + i, nobs, false);
    // P(TD < TA) falls about geometrically in n, so its logarithm is what is interpolated. Row 0
    // holds the sample sizes.
    let (sizes, logs): (Vec<_>, Vec<_>) = wins.row(0).zip(wins.row(lags)).unzip();
    let next = sizes.partition_point(|&size| size <= nobs).clamp(1, sizes.len() - 1);
    let share = ((nobs - sizes[next - 1]) / (sizes[next] - sizes[next - 1])).min(1.0);
    let log = logs[next - 1] + share * (logs[next] - logs[next - 1]);
    Ok(([law(0)?, law(1)?, law(2)?], log.exp()))
}

fn simulated(statistic: &Fccm, nobs: usize, lags: usize, control: Control<'_>) -> Result<Laws> {
    // From 8K points on, a quantile is as good as linear in 1/n, and its limit is known.
    let length = nobs.min((8 * lags).max(1000));
    let reps = (BUDGET / ((length + 30) * (lags + 20)) as f64).clamp(1e4, 1e6) as usize;
    let null = Null { shape: WALK, nobs: length, reps, seed: 0x0FCC_0001 };
    let histograms = null.histograms(statistic, control)?;
    let below: Vec<_> = levels().iter().map(|level| 1.0 - level).collect();
    let law = |column: usize| -> Result<Law> {
        let mut quantiles = histograms[column].quantiles(&below);
        for (quantile, level) in quantiles.iter_mut().zip(levels()) {
            let limit = 2.0 * chi2_upper_quantile(level, lags as f64);
            *quantile = limit + (*quantile - limit) * (length as f64 / nobs as f64);
        }
        Ok(from_quantiles(&quantiles, false)?.simulated_by(reps as u64, null.seed))
    };
    let trend_wins = (histograms[2].infinite + 1) as f64 / (reps + 1) as f64;
    Ok(([law(0)?, law(1)?, law(2)?], trend_wins))
}

impl Statistic for Fccm {
    fn columns(&self) -> usize {
        self.0.columns()
    }

    fn min_nobs(&self) -> usize {
        MIN_NOBS.max(self.0.max_lag + 3)
    }

    fn cost(&self, nobs: usize) -> f64 {
        (nobs + 30) as f64 * (0.4 + 0.05 * self.0.max_lag as f64)
    }

    fn bounds<'a, S: Isa>(
        &'a self,
        simd: S,
        process: &Process,
        nobs: usize,
        seed: u64,
    ) -> Option<Bounds<'a>> {
        let key = process.is_gaussian_walk().then(|| process.key(seed, nobs))?;
        super::fccm_bounds::bounds(simd, &self.0, nobs, key)
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let (m, lags) = (nobs - 1, self.0.max_lag + 1);
        let weights = self.0.weights(m, 2.0);
        let mut scratch = Lanes::zeros(simd, m - 1 + 4 * lags);
        move |z, out| {
            vectorized!(simd, {
                let (steps, rest) = scratch.split_at_mut(m - 1 + lags);
                let (products, rest) = rest.split_at_mut(lags);
                let (null, trend) = rest.split_at_mut(lags);
                let mean_step = (z[m] - z[1]) / (m - 1) as f64;
                let line = centre_steps(&z[1..], mean_step, &mut steps[..m - 1]);
                lag_products(simd, &steps[..m - 1], steps, products);
                let steps = &steps[..m - 1];

                let drift = (z[m] - z[0]) / m as f64;
                let ends = [z[1] - z[0] - drift, drift.constant(0.0)];
                shifted_with_ends(steps, products, mean_step - drift, ends, null);

                shifted_with_ends(steps, products, -line.slope, [line.first, -line.last], trend);
                let (mut level, mut fall) = (line.sum_of_squares, trend[0] * -0.5);
                for product in trend.iter_mut() {
                    fall += *product;
                    (*product, level) = (level, level - fall);
                }
                self.0.write(&weights, null, trend, out);
            })
        }
    }
}

/// A least-squares line through a series less its chord: the slope, and the residuals' first
/// value, last value and sum of squares.
struct Line<S: Isa> {
    slope: Lanes<S>,
    first: Lanes<S>,
    last: Lanes<S>,
    sum_of_squares: Lanes<S>,
}

/// Writes the differences of y less their mean, and fits the line to their running sum w.
#[inline(always)]
fn centre_steps<S: Isa>(y: &[Lanes<S>], mean_step: Lanes<S>, steps: &mut [Lanes<S>]) -> Line<S> {
    let zero = mean_step.constant(0.0);
    let (mut w, mut sum, mut sum_of_sums, mut squares) = (zero, zero, zero, zero);
    for (step, pair) in steps.iter_mut().zip(y.windows(2)) {
        *step = pair[1] - pair[0] - mean_step;
        w += *step;
        sum += w;
        sum_of_sums += sum;
        squares += w * w;
    }
    let m = y.len() as f64;
    let moment = sum * ((m + 1.0) / 2.0) - sum_of_sums;
    let (mean, slope) = (sum / m, moment / (m * (m * m - 1.0) / 12.0));
    let half_rise = slope * ((m - 1.0) / 2.0);
    Line {
        slope,
        first: half_rise - mean,
        last: w - mean - half_rise,
        sum_of_squares: squares - mean * sum - slope * moment,
    }
}

/// The lag products of (head, v₁ + δ, …, v_L + δ, tail) from those of v, which sums to zero.
#[inline(always)]
fn shifted_with_ends<S: Isa>(
    v: &[Lanes<S>],
    products: &[Lanes<S>],
    delta: Lanes<S>,
    [head, tail]: [Lanes<S>; 2],
    out: &mut [Lanes<S>],
) {
    let length = v.len();
    let mut shift = delta * length as f64;
    out[0] = products[0] + delta * shift + head * head + tail * tail;
    for k in 1..out.len() {
        let (early, late) = (v[k - 1] + delta, v[length - k] + delta);
        shift -= early + late - delta;
        out[k] = delta.mul_add(shift, head.mul_add(early, tail.mul_add(late, products[k])));
    }
}
