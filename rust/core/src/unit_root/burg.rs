//! Autoregressions of every order by Burg's (1968) lattice, for a series in each lane.

use crate::algebra::dot;
use crate::interrupt::poll;
use crate::simd::{Isa, Lanes};

/// The longest autoregression that a series of this length is given.
pub(crate) fn most_lags(nobs: usize) -> usize {
    (((nobs as f64).cbrt() + 1e-9) as usize).min(12)
}

/// Scratch space for series of one length.
pub(crate) struct Burg<S: Isa> {
    simd: S,
    forward: Vec<Lanes<S>>,
    backward: Vec<Lanes<S>>,
    /// Twice the exact log-likelihood of AR(0), AR(1), ….
    pub scores: Vec<Lanes<S>>,
}

impl<S: Isa> Burg<S> {
    pub fn new(simd: S, length: usize, lags: usize) -> Self {
        let [forward, backward, scores] = [length, length, lags + 1].map(|n| Lanes::zeros(simd, n));
        Self { simd, forward, backward, scores }
    }

    /// The best score of a series with mean zero, less `price` for each lag past the `free` ones.
    pub fn best(&mut self, y: &[Lanes<S>], free: usize, price: f64) -> Lanes<S> {
        poll(y.len() * self.scores.len());
        self.forward.copy_from_slice(y);
        self.backward.copy_from_slice(y);
        vectorized!(self.simd, {
            let (zero, n) = (Lanes::splat(self.simd, 0.0), y.len());
            let (mut early, mut log_determinant, mut best) = (zero, zero, zero - f64::INFINITY);
            let (mut ahead, mut cross) = (dot(zero, y, y), dot(zero, &y[1..], y));
            let mut behind = ahead;
            for (p, score) in self.scores.iter_mut().enumerate() {
                if p > 0 {
                    let (first, last) = (self.forward[p - 1], self.backward[n - p]);
                    let partial = cross * 2.0 / (ahead - first * first + behind - last * last);
                    let mut previous = zero;
                    (ahead, behind, cross) = (zero, zero, zero);
                    for (f, b) in self.forward[p..].iter_mut().zip(&mut self.backward[..n - p]) {
                        (*f, *b) = ((-partial).mul_add(*b, *f), (-partial).mul_add(*f, *b));
                        (ahead, behind) = (f.mul_add(*f, ahead), b.mul_add(*b, behind));
                        (cross, previous) = (f.mul_add(previous, cross), *b);
                    }
                    let shrink = zero + 1.0 - partial * partial;
                    early = first.mul_add(first, early) * shrink;
                    log_determinant -= shrink.map(f64::ln) * p as f64;
                }
                let constant = std::f64::consts::TAU * std::f64::consts::E / n as f64;
                *score = -(((early + ahead) * constant).map(f64::ln) * n as f64 + log_determinant);
                let net = *score - price * p.saturating_sub(free) as f64;
                best = best.if_less(net, net, best);
            }
            best
        })
    }
}
