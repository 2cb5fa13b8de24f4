//! Tests of normality on residuals.

use crate::distribution::normal_upper_quantile;
use crate::simd::{Isa, Lanes};
use realfft::num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use std::sync::Arc;

/// The statistic of Jarque and Bera (1987) for centred residuals.
#[inline(always)]
pub(crate) fn jarque_bera<S: Isa>(residuals: &[Lanes<S>]) -> Lanes<S> {
    let (zero, n) = (residuals[0].constant(0.0), residuals.len() as f64);
    let (mut second, mut third, mut fourth) = (zero, zero, zero);
    for &e in residuals {
        let square = e * e;
        (second, third, fourth) =
            (second + square, square.mul_add(e, third), square.mul_add(square, fourth));
    }
    let variance = second / n;
    let (skewness, excess) =
        (third / (second * variance.sqrt()), fourth / (second * variance) - 3.0);
    (skewness * skewness + excess * excess * 0.25) * (n / 6.0)
}

/// The Shapiro–Wilk weights of the upper half, largest first, as Royston (1992) approximates them.
fn royston_weights(nobs: usize) -> Vec<f64> {
    const CORRECTIONS: [[f64; 5]; 2] = [
        [0.221_157, -0.147_981, -2.071_19, 4.434_685, -2.706_056],
        [0.042_981, -0.293_762, -1.752_461, 5.682_633, -3.582_633],
    ];
    let n = nobs as f64;
    let mut weights: Vec<f64> =
        (1..=nobs / 2).map(|i| normal_upper_quantile((i as f64 - 0.375) / (n + 0.25))).collect();
    let total = 2.0 * weights.iter().map(|m| m * m).sum::<f64>();
    let (ends, rest) = weights.split_at_mut(2);
    let (mut scores_left, mut weight_left) = (total, 1.0);
    for (weight, correction) in ends.iter_mut().zip(CORRECTIONS) {
        scores_left -= 2.0 * *weight * *weight;
        *weight = *weight / total.sqrt()
            + correction.iter().rev().fold(0.0, |sum, c| (sum + c) / n.sqrt());
        weight_left -= 2.0 * *weight * *weight;
    }
    rest.iter_mut().for_each(|weight| *weight *= (weight_left / scores_left).sqrt());
    weights
}

/// Scratch space for Shapiro and Wilk's (1965) W and for Rivera's (2017) Wₙ.
pub(super) struct ShapiroWilk {
    weights: Vec<f64>,
    sorted: Vec<f64>,
    transforms: (Arc<dyn RealToComplex<f64>>, Arc<dyn ComplexToReal<f64>>),
    signal: Vec<f64>,
    spectrum: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl ShapiroWilk {
    pub fn new(nobs: usize) -> Self {
        let (length, mut planner) = ((2 * nobs).next_power_of_two(), RealFftPlanner::new());
        let transforms = (planner.plan_fft_forward(length), planner.plan_fft_inverse(length));
        Self {
            weights: royston_weights(nobs),
            sorted: vec![0.0; nobs],
            signal: vec![0.0; length],
            spectrum: transforms.0.make_output_vec(),
            scratch: vec![
                Complex64::ZERO;
                transforms.0.get_scratch_len().max(transforms.1.get_scratch_len())
            ],
            transforms,
        }
    }

    /// W of centred residuals. `penalised` adds (1/n) Σ |cₕ| over every lag to its denominator,
    /// which makes it Wₙ (equation 5.8): autocorrelation then lowers it as non-normality does.
    pub fn statistic<S: Isa>(&mut self, residuals: &[Lanes<S>], penalised: bool) -> Lanes<S> {
        let (n, mut out) = (residuals.len(), residuals[0]);
        for (lane, out) in out.lanes_mut().iter_mut().enumerate() {
            self.sorted.iter_mut().zip(residuals).for_each(|(to, from)| *to = from.lanes()[lane]);
            let mut denominator: f64 = self.sorted.iter().map(|e| e * e).sum();
            if penalised {
                denominator += self.absolute_products() / n as f64;
            }
            self.sorted.sort_unstable_by(f64::total_cmp);
            let spread =
                |(i, weight): (usize, &f64)| weight * (self.sorted[n - 1 - i] - self.sorted[i]);
            *out = self.weights.iter().enumerate().map(spread).sum::<f64>().powi(2) / denominator;
        }
        out
    }

    fn absolute_products(&mut self) -> f64 {
        let n = self.sorted.len();
        self.signal[..n].copy_from_slice(&self.sorted);
        self.signal[n..].fill(0.0);
        let forward = self.transforms.0.process_with_scratch(
            &mut self.signal,
            &mut self.spectrum,
            &mut self.scratch,
        );
        self.spectrum.iter_mut().for_each(|value| *value = value.norm_sqr().into());
        let inverse = self.transforms.1.process_with_scratch(
            &mut self.spectrum,
            &mut self.signal,
            &mut self.scratch,
        );
        let sum = self.signal[1..n].iter().map(|product| product.abs()).sum::<f64>();
        forward.and(inverse).map_or(f64::NAN, |()| sum / self.signal.len() as f64)
    }
}
