//! The exact filter of an ARIMA series in levels, with gaps, for a model in each lane.
//!
//! Without gaps the series is yₜ = s₀ₜ + aₜ with sₜ₊₁ = Tsₜ + Gₜaₜ, where T is the companion
//! matrix of the AR and differencing polynomials, and the state sₜ is known from the past. A gap
//! hides aₜ, and so adds one direction in which the state is in doubt. The filter carries those
//! directions as the columns of a square root, until they have died out. A step therefore costs
//! O(r) for each recent gap, where a full Kalman filter would cost O(r²) throughout.
//!
//! The values that differencing starts from have a flat prior. A gap among them leaves a diffuse
//! direction, which uses up the first later value that depends on it (Ansley and Kohn, 1985).

use super::innovations::{Determinant, Innovations};
use crate::interrupt::{poll, stretches};
use crate::simd::{Isa, Lanes};

/// Steps between looks for directions that have died out.
const STRIDE: usize = 16;

/// What the filter knows at one time, besides the errors.
pub(super) struct Step<'a, S: Isa> {
    /// The variance of the errors, for unit shocks; infinite if the past does not predict them.
    pub variance: Lanes<S>,
    /// Its reciprocal if this value is in the likelihood, else zero.
    pub weight: Lanes<S>,
    /// The state moves to Ts + `gain` × error.
    pub gain: &'a [Lanes<S>],
}

/// Scratch space for one order and one pattern of differences.
pub(super) struct Levels<S: Isa> {
    differences: Vec<f64>,
    /// The first column of T.
    pub ar: Vec<Lanes<S>>,
    plain_gain: Vec<Lanes<S>>,
    gain: Vec<Lanes<S>>,
    blend: Vec<Lanes<S>>,
    states: Vec<Lanes<S>>,
    /// The square root of the state's covariance, by columns.
    doubts: Vec<Lanes<S>>,
    diffuse: Vec<Lanes<S>>,
}

/// s ← Ts + `gain` × `error`.
#[inline(always)]
fn advance<S: Isa>(state: &mut [Lanes<S>], ar: &[Lanes<S>], gain: &[Lanes<S>], error: Lanes<S>) {
    let (r, lead) = (ar.len(), state[0]);
    let (state, gain) = (&mut state[..r], &gain[..r]);
    for i in 0..r - 1 {
        state[i] = gain[i].mul_add(error, ar[i].mul_add(lead, state[i + 1]));
    }
    state[r - 1] = gain[r - 1].mul_add(error, ar[r - 1] * lead);
}

/// Moves each column as the error of a state that takes in this value with this gain.
#[inline(always)]
fn correct<S: Isa>(columns: &mut [Lanes<S>], ar: &[Lanes<S>], gain: &[Lanes<S>], share: f64) {
    for column in columns.chunks_exact_mut(ar.len()) {
        let error = column[0] * -share;
        advance(column, ar, gain, error);
    }
}

/// Rotates the columns of a square root, by Householder's reflections, until `r` are enough.
#[inline(always)]
fn compress<S: Isa>(columns: &mut Vec<Lanes<S>>, r: usize, sums: &mut [Lanes<S>]) {
    let zero = columns[0].constant(0.0);
    for i in 0..r {
        poll(columns.len());
        let rest = &mut columns[i * r..];
        let mut square = zero + 1e-200;
        for column in rest.chunks_exact(r) {
            square = column[i].mul_add(column[i], square);
        }
        let length = rest[i].if_less(zero, -square.sqrt(), square.sqrt());
        rest[i] += length;
        let scale = zero.constant(-1.0) / (length * rest[i]);
        sums.fill(zero);
        for column in rest.chunks_exact(r) {
            for j in i + 1..r {
                sums[j] = column[i].mul_add(column[j], sums[j]);
            }
        }
        for column in rest.chunks_exact_mut(r) {
            let share = column[i] * scale;
            for j in i + 1..r {
                column[j] = share.mul_add(sums[j], column[j]);
            }
            column[i] = zero;
        }
        rest[i] = -length;
    }
    columns.truncate(r * r);
}

/// Drops the columns that are negligible in every lane.
#[inline(always)]
fn prune<S: Isa>(columns: &mut Vec<Lanes<S>>, r: usize) {
    for at in (0..columns.len()).step_by(r).rev() {
        let mut square = columns[at].constant(-1e-22);
        for &entry in &columns[at..at + r] {
            square = entry.mul_add(entry, square);
        }
        if !square.any_positive() {
            columns.drain(at..at + r);
        }
    }
}

impl<S: Isa> Levels<S> {
    /// Space to filter `columns` series, whose `differences` (a polynomial) are the noise.
    pub fn new(simd: S, noise: &Innovations<S>, differences: &[f64], columns: usize) -> Self {
        let r = (noise.phi.len() + differences.len() - 2).max(noise.theta.len() - 1).max(1);
        Self {
            differences: differences.to_vec(),
            ar: Lanes::zeros(simd, r),
            plain_gain: Lanes::zeros(simd, r),
            gain: Lanes::zeros(simd, r),
            blend: Lanes::zeros(simd, r),
            states: Lanes::zeros(simd, r * columns),
            doubts: Vec::new(),
            diffuse: Vec::new(),
        }
    }

    #[inline(always)]
    fn reset(&mut self, phi: &[Lanes<S>]) {
        let zero = phi[0].constant(0.0);
        self.ar.fill(zero);
        for (lag, &weight) in self.differences.iter().enumerate() {
            for j in usize::from(lag == 0)..if weight == 0.0 { 0 } else { phi.len() } {
                self.ar[lag + j - 1] -= phi[j] * weight;
            }
        }
        self.states.fill(zero);
        self.doubts.clear();
        self.diffuse.clear();
    }

    /// Where the diffuse column starts that weighs most on the next value. Those weights are
    /// ratios of small integers, the same in every lane.
    #[inline(always)]
    fn pivot(&self) -> Option<usize> {
        let size = |at: &usize| self.diffuse[*at].lanes()[0].abs();
        let starts = (0..self.diffuse.len()).step_by(self.ar.len());
        starts.filter(|at| size(at) > 1e-4).max_by(|a, b| size(a).total_cmp(&size(b)))
    }

    /// Sets the gain for a value that is `seen` or not, whose own shock has this `variance`, and
    /// moves the doubts on. Returns the variance of its prediction.
    #[inline(always)]
    fn update(&mut self, seen: bool, variance: Option<Lanes<S>>) -> Option<Lanes<S>> {
        let pivot = self.pivot();
        let (ar, plain, gain) = (&self.ar[..], &self.plain_gain[..], &mut self.gain[..]);
        let (r, zero) = (ar.len(), ar[0].constant(0.0));
        let Some(variance) = variance else {
            correct(&mut self.diffuse, ar, plain, f64::from(seen));
            if seen {
                gain.copy_from_slice(plain);
            } else {
                gain.fill(zero);
                self.diffuse.extend_from_slice(plain);
            }
            return None;
        };
        let mut total = variance;
        for column in self.doubts.chunks_exact(r) {
            total = column[0].mul_add(column[0], total);
        }
        if seen && pivot.is_none() {
            gain.copy_from_slice(plain);
            correct(&mut self.diffuse, ar, plain, 0.0);
            if !self.doubts.is_empty() {
                self.observe(variance, total);
            }
            return Some(total);
        }
        gain.fill(zero);
        if let (Some(at), true) = (pivot, seen) {
            let (lead, column) = (self.diffuse[at], &mut self.diffuse[at..at + r]);
            advance(column, ar, plain, zero);
            for i in 0..r {
                gain[i] = column[i] / lead;
            }
            self.diffuse.drain(at..at + r);
        }
        correct(&mut self.diffuse, ar, gain, 1.0);
        correct(&mut self.doubts, ar, gain, 1.0);
        let deviation = variance.sqrt();
        for i in 0..r {
            self.doubts.push((plain[i] - gain[i]) * deviation);
        }
        if self.doubts.len() > r * (r + r / 2 + 1) {
            compress(&mut self.doubts, r, &mut self.blend);
        }
        pivot.is_none().then_some(total)
    }

    /// Potter's square-root update for an observed value.
    #[inline(always)]
    fn observe(&mut self, variance: Lanes<S>, total: Lanes<S>) {
        let r = self.ar.len();
        let (ar, plain) = (&self.ar[..], &self.plain_gain[..r]);
        let (gain, blend) = (&mut self.gain[..r], &mut self.blend[..r]);
        let (weight, doubt) = (total.constant(1.0) / total, total - variance);
        for i in 0..r {
            gain[i] = plain[i].mul_add(variance, ar[i] * doubt);
        }
        for column in self.doubts.chunks_exact(r) {
            for i in 0..r - 1 {
                gain[i] = column[0].mul_add(column[i + 1], gain[i]);
            }
        }
        let share = total.sqrt() / (total.sqrt() + variance.sqrt());
        for i in 0..r {
            gain[i] *= weight;
            blend[i] = share.mul_add(gain[i] - plain[i], plain[i]);
        }
        correct(&mut self.doubts, ar, blend, 1.0);
    }

    /// Filters `row.len()` series and returns the log determinant. `fetch` writes their values,
    /// which at a gap may be any numbers; `visit` receives those less their predictions.
    /// `shocks` multiplies the variances of the last shocks.
    #[inline(always)]
    pub fn run(
        &mut self,
        noise: &mut Innovations<S>,
        (observed, shocks): (&[bool], &[f64]),
        row: &mut [Lanes<S>],
        mut fetch: impl FnMut(usize, &mut [Lanes<S>]),
        mut visit: impl FnMut(usize, &[Lanes<S>], Step<'_, S>),
    ) -> Lanes<S> {
        self.reset(&noise.phi);
        let (zero, one, r) = (noise.phi[0].constant(0.0), noise.phi[0], self.ar.len());
        let conditioned = noise.conditioned();
        let given = self.differences.len() - 1 + conditioned;
        let (mut gains, _) = noise.start();
        let (mut determinant, shared) = (Determinant::new(one), gains.ar.len() - 1);
        // The values that are taken as given leave nothing behind in the noise.
        self.plain_gain.copy_from_slice(&self.ar);
        for i in 0..if conditioned == 0 { shared } else { 0 } {
            self.plain_gain[i] -= gains.ar[i];
        }
        for times in stretches(0..observed.len(), (r + row.len()).pow(2)) {
            for (t, &seen) in times.clone().zip(&observed[times]) {
                let mut variance = gains.variance;
                if t >= given && (t == given || !gains.steady) {
                    if !gains.steady {
                        gains.advance(one / variance);
                    }
                    for i in 0..shared {
                        self.plain_gain[i] = self.ar[i] + gains.gain[i];
                    }
                }
                if let Some(at) = (t + shocks.len()).checked_sub(observed.len()) {
                    variance = variance * shocks[at];
                }
                let total = self.update(seen, (t >= given).then_some(variance));
                let mut weight = zero;
                if let (Some(total), true) = (total, seen) {
                    weight = one / total;
                    determinant.times(total);
                }
                fetch(t, row);
                for (value, state) in row.iter_mut().zip(self.states.chunks_exact_mut(r)) {
                    *value -= state[0];
                    advance(state, &self.ar, &self.gain, *value);
                }
                let variance = total.unwrap_or(one * f64::INFINITY);
                visit(t, row, Step { variance, weight, gain: &self.gain });
                if t % STRIDE == 0 && seen {
                    prune(&mut self.doubts, r);
                }
            }
        }
        determinant.logarithm()
    }
}
