//! The exact AR(p) likelihood from sufficient statistics, at a cost free of n.
//!
//! With polynomial coefficients φ₀ = 1, φ₁, …, the form uᵀΓ⁻¹v equals Σ φᵢφⱼ Dᵢⱼ, where
//! Dᵢⱼ = Σₜ uₜ₊ᵢ vₜ₊ⱼ over t = 0, …, n − 1 − i − j (Box and Jenkins, 1976, appendix 7.5).

use super::innovations::{Profile, solve};
use crate::simd::{Isa, Lanes};

/// Dᵢⱼ + Dⱼᵢ for i ≤ j, for every pair among the regressors and y.
pub(super) struct Sufficient {
    order: usize,
    size: usize,
    /// Six slots for each (i, j): the lower triangle of pairs of columns.
    sums: Vec<[f64; 6]>,
}

impl Sufficient {
    pub fn new(order: usize, terms: usize) -> Self {
        Self { order, size: terms + 1, sums: vec![[0.0; 6]; (order + 1) * (order + 2) / 2] }
    }

    /// Takes in least-squares residuals y, which are orthogonal to the regressors, and their lag
    /// products. Every other sum then follows from the series' ends.
    pub fn absorb(&mut self, y: &[f64], products: &[f64]) {
        let (n, terms) = (y.len(), self.size - 1);
        let (length, middle) = (n as f64, 0.5 * (n - 1) as f64);
        let regressor = |column: usize, t: f64| if column == 0 { 1.0 } else { t - middle };
        let at = |column: usize, t: usize| {
            if column == terms { y[t] } else { regressor(column, t as f64) }
        };
        // Σ uₜ vₜ₊ₖ: the sum over all t with the regressor run on, less the terms that hang over.
        let lagged = |u: usize, v: usize, k: usize| {
            if v < terms {
                let whole = match (u, v) {
                    _ if u == terms => 0.0,
                    (0, 0) => length,
                    (0, _) => length * k as f64,
                    (_, 0) => 0.0,
                    _ => length * (length * length - 1.0) / 12.0,
                };
                whole - (n - k..n).map(|t| at(u, t) * regressor(v, (t + k) as f64)).sum::<f64>()
            } else if u < terms {
                -(0..k).map(|t| regressor(u, t as f64 - k as f64) * y[t]).sum::<f64>()
            } else {
                products[k]
            }
        };
        for u in 0..self.size {
            for v in 0..=u {
                let mut sums = self.sums.iter_mut();
                for k in 0..=self.order {
                    let share = if k == 0 { 0.5 } else { 1.0 };
                    let mut sum = lagged(u, v, k) + lagged(v, u, k);
                    for (i, slots) in (0..=self.order - k).zip(&mut sums) {
                        slots[u * (u + 1) / 2 + v] = share * sum;
                        for t in [i, n - 1 - i - k] {
                            sum -= at(u, t) * at(v, t + k) + at(v, t) * at(u, t + k);
                        }
                    }
                }
            }
        }
    }

    /// The profile of the AR polynomial `phi`.
    #[inline(always)]
    pub fn profile<S: Isa>(&self, phi: &[Lanes<S>], log_determinant: Lanes<S>) -> Profile<S> {
        let mut forms = [phi[0].constant(0.0); 6];
        let mut at = 0;
        for k in 0..self.order + 1 {
            for i in 0..self.order + 1 - k {
                let weight = phi[i] * phi[i + k];
                for (form, &sum) in forms.iter_mut().zip(&self.sums[at]) {
                    *form = weight.mul_add(weight.constant(sum), *form);
                }
                at += 1;
            }
        }
        let [a, b, c, d, e, f] = forms;
        match self.size {
            1 => solve(&mut [a], 1, log_determinant),
            2 => solve(&mut [a, b, b, c], 2, log_determinant),
            _ => solve(&mut [a, b, d, b, c, e, d, e, f], 3, log_determinant),
        }
    }
}
