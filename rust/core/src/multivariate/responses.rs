//! How shocks run through a vector model: responses, shares of the forecast variance, and forecasts.

use super::estimates::Estimates;
use crate::algebra::factor;
use crate::error::{Result, invalid};
use crate::interrupt::poll;
use crate::limits::{MAX_STEPS, MAX_VALUES, at_most};
use crate::simd::{Isa, Lanes, Scalar, numbers, scalars};
use serde::Deserialize;

/// yₜ = A₁yₜ₋₁ + … + Aₚyₜ₋ₚ + uₜ + M₁uₜ₋₁ + …, apart from any terms.
#[derive(Clone, Debug, Deserialize)]
pub struct Dynamics {
    /// The number of series, k.
    pub series: usize,
    /// The k rows of [A₁ … Aₚ].
    pub ar: Vec<f64>,
    /// M₁, M₂, …, one after another.
    pub ma: Vec<f64>,
    /// The covariance of u.
    pub covariance: Vec<f64>,
}

/// What is made of the responses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Measure {
    /// Nothing.
    Responses,
    /// Their running sums.
    Cumulative,
    /// Each shock's share in the running sums of their squares.
    Shares,
}

/// A k × k matrix for each of the horizons 0 to `steps`, with a row for each series and a column for
/// each shock.
#[derive(Clone, Debug, Deserialize)]
pub struct Responses {
    /// The last horizon.
    pub steps: usize,
    /// The series in the order in which their shocks act within a period, each of one standard
    /// deviation (Sims, 1980). If empty, each shock is one unit of its series' error alone.
    pub order: Vec<usize>,
    /// What is made of them.
    pub measure: Measure,
}

impl Responses {
    /// The number of values for k series.
    pub(super) fn size(&self, k: usize) -> Result<usize> {
        at_most("steps", self.steps, MAX_STEPS)?;
        at_most("the number of responses", k * k * (self.steps + 1), MAX_VALUES / 8)?;
        let whole = self.order.len() == k && (0..k).all(|series| self.order.contains(&series));
        if !self.order.is_empty() && !whole {
            return invalid("order must name every series once");
        }
        Ok(k * k * (self.steps + 1))
    }

    /// Fills `out`, whose first matrix holds the shocks' impact.
    #[inline(always)]
    pub(super) fn propagate<S: Isa>(
        &self,
        k: usize,
        ar: &[Lanes<S>],
        ma: &[f64],
        out: &mut [Lanes<S>],
    ) {
        let (zero, width, each) = (out[0].constant(0.0), ar.len() / k, k * k);
        for h in 1..self.steps + 1 {
            poll(each * width);
            let (past, now) = out.split_at_mut(h * each);
            for (i, row) in now[..each].chunks_exact_mut(k).enumerate() {
                row.fill(zero);
                for (lag, weights) in ar[i * width..][..width].chunks_exact(k).take(h).enumerate() {
                    for (weight, earlier) in
                        weights.iter().zip(past[(h - 1 - lag) * each..].chunks_exact(k))
                    {
                        for (value, earlier) in row.iter_mut().zip(earlier) {
                            *value = weight.mul_add(*earlier, *value);
                        }
                    }
                }
                for (&weight, impact) in
                    ma.iter().skip((h - 1) * each + i * k).take(k).zip(past.chunks(k))
                {
                    for (value, &impact) in row.iter_mut().zip(impact) {
                        *value += impact * weight;
                    }
                }
            }
        }
        if self.measure == Measure::Responses {
            return;
        }
        for at in 0..out.len() {
            let value = if self.measure == Measure::Shares { out[at] * out[at] } else { out[at] };
            out[at] = if at < each { value } else { value + out[at - each] };
        }
        if self.measure == Measure::Shares {
            for row in out.chunks_exact_mut(k) {
                let mut total = zero;
                for &part in &*row {
                    total += part;
                }
                for part in row {
                    *part = *part / total;
                }
            }
        }
    }
}

/// Writes the Cholesky factor of a covariance with the series in this order, or with none the identity.
#[inline(always)]
pub(super) fn impact<S: Isa>(
    k: usize,
    covariance: &[Lanes<S>],
    order: &[usize],
    scratch: &mut [Lanes<S>],
    out: &mut [Lanes<S>],
) {
    for at in 0..k * k {
        out[at] = covariance[0] * 0.0 + f64::from(order.is_empty() && at % (k + 1) == 0);
    }
    for (a, &i) in order.iter().enumerate() {
        for (b, &j) in order.iter().enumerate() {
            scratch[a * k + b] = covariance[i * k + j];
        }
    }
    factor(scratch, order.len(), 0.0);
    for (b, &shock) in order.iter().enumerate() {
        let deviation = scratch[b * (k + 1)].sqrt();
        for (a, &i) in order.iter().enumerate().skip(b) {
            out[i * k + shock] = if a == b { deviation } else { scratch[a * k + b] * deviation };
        }
    }
}

/// Fills `path`, a row for each time, with the last p observed values and then their forecasts.
#[inline(always)]
pub(super) fn forecast<S: Isa>(
    estimates: &Estimates<'_, S>,
    ar: &[Lanes<S>],
    values: &[f64],
    k: usize,
    path: &mut [Lanes<S>],
) {
    let (n, width) = (values.len() / k, ar.len() / k);
    for at in 0..path.len() {
        let (row, i) = (at / k, at % k);
        let t = n - width / k + row;
        path[at] = if t < n {
            path[at].constant(values[i * n + t])
        } else {
            estimates.deterministic(i, t)
        };
        for c in 0..if t < n { 0 } else { width } {
            path[at] = ar[i * width + c].mul_add(path[(row - 1 - c / k) * k + c % k], path[at]);
        }
    }
}

impl Dynamics {
    /// The effect within its period of each orthogonal shock, when they act in this order.
    pub(super) fn impact(&self, order: &[usize]) -> Vec<f64> {
        let [mut scratch, mut out] = [(); 2].map(|()| Lanes::zeros(Scalar, self.covariance.len()));
        impact(self.series, &scalars(&self.covariance), order, &mut scratch, &mut out);
        numbers(&out)
    }

    /// The responses asked for.
    ///
    /// # Errors
    /// If they are too many, the order or the matrices do not fit the series, or they overflow.
    pub fn responses(&self, asked: &Responses) -> Result<Vec<f64>> {
        let (k, each) = (self.series, self.series.pow(2));
        if k == 0 || self.covariance.len() != each || !self.ar.len().is_multiple_of(each) {
            return invalid("the matrices do not match the number of series");
        }
        let mut out = Lanes::zeros(Scalar, asked.size(k)?);
        out[..each].copy_from_slice(&scalars(&self.impact(&asked.order)));
        asked.propagate(k, &scalars(&self.ar), &self.ma, &mut out);
        if !out.iter().all(|value| value.sum().is_finite()) {
            return invalid(
                "the model is explosive, and its responses overflow; ask for fewer steps",
            );
        }
        Ok(numbers(&out))
    }

    /// The standard deviations of the forecast errors, a row for each of `steps`.
    ///
    /// # Errors
    /// Those of [`Self::responses`].
    pub fn deviations(&self, steps: usize) -> Result<Vec<f64>> {
        let (k, order) = (self.series, (0..self.series).collect());
        let asked =
            Responses { steps: steps.saturating_sub(1), order, measure: Measure::Responses };
        let mut deviations = vec![0.0; k];
        for row in self.responses(&asked)?.chunks(k) {
            let before = deviations[deviations.len() - k];
            deviations.push(row.iter().fold(before, |length, &part| f64::hypot(length, part)));
        }
        Ok(deviations.split_off(k))
    }
}
