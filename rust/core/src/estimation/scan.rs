//! What a pulse, a step or a decay at each time would add to a fitted model's likelihood.
//!
//! All times take one backward pass, as in de Jong and Penzer (1998), and the answer is exact
//! for the given ARMA coefficients: at the series' ends, beside gaps and beside other regressors.

use super::Regression;
use super::outliers::Kind;
use super::whitening::Whitening;
use crate::Result;
use crate::interrupt::poll;
use crate::least_squares::{Basis, dot};
use crate::simd::{Isa, Lanes};
use crate::simulation::Statistic;

/// The scan of one fit. As a [`Statistic`] it takes white noise for the residuals, and gives the
/// largest share of their sum of squares that each kind explains.
pub(super) struct Scan {
    whitening: Whitening,
    basis: Basis,
    /// For each kind and row, the reciprocal of the pattern's sum of squares once whitened and
    /// clear of the regressors; zero if they explain it.
    weights: [Vec<f64>; 3],
    /// The position in y of the first row.
    pub start: usize,
    /// The rows in the likelihood.
    pub used: usize,
    pub residuals: Vec<f64>,
}

/// xₜ ← xₜ + ρxₜ₊₁ + ρ²xₜ₊₂ + …
fn discounted(mut x: Vec<f64>, rate: f64) -> Vec<f64> {
    for t in (1..x.len()).rev() {
        x[t - 1] += rate * x[t];
    }
    x
}

/// Each pattern's sum of squares once whitened. From time t on it is a quadratic form in the
/// filter's state s and the pattern's height x: sᵀNs + 2x mᵀs + cx².
fn lengths(whitening: &Whitening) -> [Vec<f64>; 3] {
    let (r, rows) = (whitening.ar.len(), whitening.scales.len());
    let (mut n, mut m) = (vec![0.0; r * r], [(); 3].map(|()| vec![0.0; r]));
    let mut c = [(); 3].map(|()| vec![0.0; rows + 1]);
    let [mut back, mut n_gain, mut n_back] = [(); 3].map(|()| vec![0.0; r]);
    for t in (0..rows).rev() {
        poll(r * r);
        let (gain, weight) = (&whitening.gains[t * r..][..r], whitening.scales[t].powi(2));
        (0..r).for_each(|i| back[i] = whitening.ar[i] - gain[i]);
        n_gain.fill(0.0);
        n_back.fill(0.0);
        for (i, row) in n.chunks(r).enumerate() {
            for ((entry, with_gain), with_back) in row.iter().zip(&mut n_gain).zip(&mut n_back) {
                *with_gain += entry * gain[i];
                *with_back += entry * back[i];
            }
        }
        let own = weight + dot(gain, &n_gain);
        for ((kind, m), c) in Kind::ALL.iter().zip(&mut m).zip(&mut c) {
            let rate = kind.rate();
            c[t] = own + 2.0 * rate * dot(gain, m) + rate * rate * c[t + 1];
            m.iter_mut().zip(&n_gain).for_each(|(m, n)| *m = n + rate * *m);
            let first = dot(&back, m) - weight;
            m.copy_within(..r - 1, 1);
            m[0] = first;
        }
        if r > 1 {
            n.copy_within(..r * r - r - 1, r + 1);
        }
        n[0] = weight + dot(&back, &n_back);
        for j in 1..r {
            (n[j], n[j * r]) = (n_back[j - 1], n_back[j - 1]);
        }
    }
    c
}

impl Scan {
    pub fn new(model: &Regression, coefficients: &[f64]) -> Result<Self> {
        let sample = model.sample(0, true)?;
        let mut whitening = Whitening::new(&sample, &model.noise, coefficients)?;
        let mut columns = std::mem::take(&mut whitening.columns);
        let (mut basis, mut residuals) = (Basis::default(), columns.pop().unwrap_or_default());
        columns.iter().for_each(|column| _ = basis.add(column, 1e-8));
        basis.project_out(&mut residuals);
        let whole = lengths(&whitening);
        let mut weights = whole.clone();
        for vector in basis.vectors() {
            let back = whitening.transposed(vector);
            for (kind, left) in Kind::ALL.iter().zip(&mut weights) {
                let parts = discounted(back.clone(), kind.rate());
                left.iter_mut().zip(parts).for_each(|(left, part)| *left -= part * part);
            }
        }
        let last = sample.observed.iter().rposition(|&seen| seen).unwrap_or(0);
        for ((kind, weights), whole) in Kind::ALL.iter().zip(&mut weights).zip(whole) {
            weights.pop();
            for (t, weight) in weights.iter_mut().enumerate() {
                // A lone value at either end is called a pulse, though a step would fit as well.
                let inside = *kind == Kind::Pulse || (t < last && (t > 1 || *kind == Kind::Decay));
                let is_new = *weight > 1e-6 * whole[t].max(1e-2);
                *weight = if sample.observed[t] && inside && is_new { weight.recip() } else { 0.0 };
            }
        }
        let used = whitening.scales.iter().filter(|scale| **scale != 0.0).count();
        Ok(Self { whitening, basis, weights, start: sample.start, used, residuals })
    }

    /// For each kind and row, what that outlier would take from the sum of squares.
    pub fn reductions(&self) -> [Vec<f64>; 3] {
        let back = self.whitening.transposed(&self.residuals);
        std::array::from_fn(|i| {
            let sums = discounted(back.clone(), Kind::ALL[i].rate());
            sums.iter().zip(&self.weights[i]).map(|(sum, weight)| sum * sum * weight).collect()
        })
    }

    /// The shocks' variance from the median residual, which outliers do not inflate.
    pub fn robust_variance(&self) -> f64 {
        let rows = self.residuals.iter().zip(&self.whitening.scales);
        let mut squares: Vec<f64> =
            rows.filter(|(_, scale)| **scale != 0.0).map(|(e, _)| e * e).collect();
        // A pulse's own residual is zero. 0.4549 is the median of χ² with one degree of freedom.
        let middle = ((squares.len() + self.basis.rank()) / 2).min(squares.len() - 1);
        *squares.select_nth_unstable_by(middle, f64::total_cmp).1 / 0.4549
    }
}

impl Statistic for Scan {
    fn columns(&self) -> usize {
        3
    }

    fn min_nobs(&self) -> usize {
        1
    }

    fn cost(&self, nobs: usize) -> f64 {
        (nobs * (4 + self.whitening.ar.len() + self.basis.rank())) as f64 * 0.5
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let mut space = Lanes::zeros(simd, nobs + self.whitening.ar.len());
        move |shocks, out| {
            vectorized!(simd, {
                let zero = Lanes::splat(simd, 0.0);
                for vector in self.basis.vectors() {
                    let mut part = zero;
                    for (shock, &q) in shocks.iter().zip(vector) {
                        part += *shock * q;
                    }
                    for (shock, &q) in shocks.iter_mut().zip(vector) {
                        *shock -= part * q;
                    }
                }
                let mut total = zero;
                for (shock, &scale) in shocks.iter().zip(&self.whitening.scales) {
                    total += *shock * *shock * f64::from(scale != 0.0);
                }
                self.whitening.backward(shocks, &mut space);
                for ((kind, weights), largest) in
                    Kind::ALL.iter().zip(&self.weights).zip(out.iter_mut())
                {
                    let (mut sum, mut most) = (zero, zero);
                    for (&back, &weight) in shocks.iter().zip(weights).rev() {
                        sum = sum.mul_add(zero.constant(kind.rate()), back);
                        most = most.max(sum * sum * weight);
                    }
                    *largest = most / total;
                }
            })
        }
    }
}
