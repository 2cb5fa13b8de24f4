//! Exact ARMA autocovariances, for a different model in each lane.

use crate::interrupt::poll;
use crate::simd::{Isa, Lanes};

/// Scratch space for the autocovariances of ARMA(p, q) models up to one lag.
pub(crate) struct Autocovariances<S: Isa> {
    predictor: Vec<Lanes<S>>,
    pure_ar: Vec<Lanes<S>>,
    /// γ₀, …, γ_K for unit innovation variance; NaN in a lane whose model is not stationary.
    pub values: Vec<Lanes<S>>,
}

impl<S: Isa> Autocovariances<S> {
    pub fn new(simd: S, p: usize, q: usize, max_lag: usize) -> Self {
        Self {
            predictor: Lanes::zeros(simd, p),
            pure_ar: Lanes::zeros(simd, (max_lag + q).max(p) + 1),
            values: Lanes::zeros(simd, max_lag + 1),
        }
    }

    /// The variance of the AR part alone, of which the values keep about 16 digits.
    #[inline(always)]
    pub fn ar_variance(&self) -> Lanes<S> {
        self.pure_ar[0]
    }

    /// Fills `values` for φ(B)z = θ(B)a, both polynomials given with their leading 1.
    ///
    /// The autocovariances of x = a/φ(B) come from Levinson's recursion run down and up again,
    /// which needs no pivoting; z = θ(B)x then spreads them by the MA's own autocovariances.
    #[inline(always)]
    pub fn compute(&mut self, phi: &[Lanes<S>], theta: &[Lanes<S>]) {
        let (zero, one) = (phi[0].constant(0.0), phi[0].constant(1.0));
        let (ar, gamma, p) = (&mut self.predictor[..], &mut self.pure_ar[..], phi.len() - 1);
        for j in 0..p {
            ar[j] = -phi[j + 1];
        }
        let mut variance = one;
        for k in (0..p).rev() {
            let shrink = (one - ar[k]) * (one + ar[k]);
            let grow = zero.if_less(shrink, one / shrink, one.constant(f64::NAN));
            variance *= grow;
            for j in 0..k.div_ceil(2) {
                let (near, far) = (ar[j], ar[k - 1 - j]);
                ar[j] = ar[k].mul_add(far, near) * grow;
                ar[k - 1 - j] = ar[k].mul_add(near, far) * grow;
            }
        }
        gamma[0] = variance;
        for k in 0..gamma.len() - 1 {
            if k < p {
                for j in 0..k.div_ceil(2) {
                    let (near, far) = (ar[j], ar[k - 1 - j]);
                    (ar[j], ar[k - 1 - j]) = (near - ar[k] * far, far - ar[k] * near);
                }
            }
            poll(4 * p);
            let mut next = zero;
            for j in 0..p.min(k + 1) {
                next = ar[j].mul_add(gamma[k - j], next);
            }
            gamma[k + 1] = next;
        }
        self.values.fill(zero);
        for lag in 0..theta.len() {
            poll(self.values.len());
            let mut weight = zero;
            for j in lag..theta.len() {
                weight = theta[j].mul_add(theta[j - lag], weight);
            }
            if lag == 0 {
                weight = weight * 0.5;
            }
            for (k, value) in self.values.iter_mut().enumerate() {
                *value = weight.mul_add(gamma[k + lag] + gamma[k.abs_diff(lag)], *value);
            }
        }
    }
}
