//! Takes a bias off a VAR's coefficients as far as leaves them stable.

use crate::interrupt::poll;
use crate::simd::{Isa, Lanes};

/// The companion matrix is squared up to this often to see whether it explodes.
const SQUARINGS: usize = 7;

/// The scratch space for it.
pub(super) struct Stabiliser<S: Isa> {
    series: usize,
    trial: Vec<Lanes<S>>,
    powers: [Vec<Lanes<S>>; 2],
}

impl<S: Isa> Stabiliser<S> {
    pub fn new(simd: S, series: usize, coefficients: usize) -> Self {
        let powers = [(); 2].map(|()| Lanes::zeros(simd, (coefficients / series).pow(2)));
        Self { series, trial: Lanes::zeros(simd, coefficients), powers }
    }

    /// About the largest root of `trial` to the power 2⁸, or any small number once that is sure.
    #[inline(always)]
    fn growth(&mut self) -> Lanes<S> {
        let (zero, size) = (self.trial[0].constant(0.0), self.trial.len() / self.series);
        let [power, next] = &mut self.powers;
        for (at, entry) in power.iter_mut().enumerate() {
            let below = zero + f64::from(at / size == at % size + self.series);
            *entry = self.trial.get(at).copied().unwrap_or(below);
        }
        let mut growth = zero;
        for _ in 0..SQUARINGS {
            next.fill(zero);
            for (row, out) in power.chunks_exact(size).zip(next.chunks_exact_mut(size)) {
                poll(size * size);
                for (weight, other) in row.iter().zip(power.chunks_exact(size)) {
                    for (out, value) in out.iter_mut().zip(other) {
                        *out = weight.mul_add(*value, *out);
                    }
                }
            }
            std::mem::swap(power, next);
            // The trace of the square, and a bound on it that is free of the series' units too.
            let (mut trace, mut bound) = (zero, zero);
            for i in 0..size {
                for j in 0..size {
                    let product = power[i * size + j] * power[j * size + i];
                    (trace, bound) = (trace + product, bound + product.abs());
                }
            }
            growth = trace.abs();
            if !(bound - 0.1).any_positive() {
                break;
            }
        }
        growth
    }

    /// Takes off all of the bias, or the most quarters of it that leave a root of at most 1.01.
    #[inline(always)]
    pub fn correct(&mut self, ar: &mut [Lanes<S>], bias: &[f64]) {
        let (zero, limit) = (ar[0].constant(0.0), ar[0].constant(1.01f64.powi(2 << SQUARINGS)));
        let mut unsettled = zero + 1.0;
        for share in [1.0, 0.75, 0.5, 0.25] {
            for ((trial, &value), bias) in self.trial.iter_mut().zip(&*ar).zip(bias) {
                *trial = value - share * bias;
            }
            let taken = self.growth().if_less(limit, unsettled, zero);
            for (value, &trial) in ar.iter_mut().zip(&self.trial) {
                *value = zero.if_less(taken, trial, *value);
            }
            unsettled -= taken;
            if !unsettled.any_positive() {
                return;
            }
        }
    }
}
