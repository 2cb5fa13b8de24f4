//! The periodogram, and the tests that compare it with a model's spectrum.

use crate::Result;
use crate::interrupt::poll;
use crate::series::Scaling;
use crate::simd::{Isa, Lanes, Scalar};
use realfft::num_complex::Complex64;
use realfft::{RealFftPlanner, RealToComplex};
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

/// The Fourier frequencies strictly between 0 and π.
pub(super) fn frequencies(nobs: usize) -> usize {
    (nobs - 1) / 2
}

/// Scratch space for the periodograms of series of one length.
pub(super) struct Spectra<S: Isa> {
    transform: Arc<dyn RealToComplex<f64>>,
    signal: Vec<f64>,
    spectrum: Vec<Complex64>,
    scratch: Vec<Complex64>,
    /// The latest periodogram, over its mean.
    pub ordinates: Vec<Lanes<S>>,
    /// The ordinates, mirrored past both ends as a spectrum is about 0 and π.
    padded: Vec<Lanes<S>>,
}

impl<S: Isa> Spectra<S> {
    pub fn new(simd: S, nobs: usize) -> Self {
        let transform = RealFftPlanner::new().plan_fft_forward(nobs);
        Self {
            signal: transform.make_input_vec(),
            spectrum: transform.make_output_vec(),
            scratch: transform.make_scratch_vec(),
            ordinates: Lanes::zeros(simd, frequencies(nobs)),
            padded: Lanes::zeros(simd, 3 * frequencies(nobs)),
            transform,
        }
    }

    /// Takes the periodogram of x, and returns the mean of |Σ xₜ e^(−iωt)|² that it was divided by.
    pub fn load(&mut self, x: &[Lanes<S>]) -> Lanes<S> {
        let (count, mut means) = (self.ordinates.len(), x[0]);
        for (lane, mean) in means.lanes_mut().iter_mut().enumerate() {
            let first = x[0].lanes()[lane];
            self.signal.iter_mut().zip(x).for_each(|(to, from)| *to = from.lanes()[lane] - first);
            let done = self.transform.process_with_scratch(
                &mut self.signal,
                &mut self.spectrum,
                &mut self.scratch,
            );
            let powers = self.spectrum[1..=count].iter().map(Complex64::norm_sqr);
            *mean = done.map_or(f64::NAN, |()| powers.clone().sum::<f64>() / count as f64);
            for (ordinate, power) in self.ordinates.iter_mut().zip(powers) {
                ordinate.lanes_mut()[lane] = power / *mean;
            }
        }
        for (j, &ordinate) in self.ordinates.iter().enumerate() {
            (self.padded[count - 1 - j], self.padded[count + j], self.padded[3 * count - 1 - j]) =
                (ordinate, ordinate, ordinate);
        }
        means
    }

    /// The ordinates within `width` of the j-th.
    #[inline(always)]
    fn window(&self, j: usize, width: usize) -> &[Lanes<S>] {
        poll(20 * width);
        &self.padded[self.ordinates.len() + j - width..][..2 * width + 1]
    }

    /// The kernel-weighted mean of the ordinates around the j-th.
    #[inline(always)]
    fn smoothed(&self, j: usize, width: usize) -> Lanes<S> {
        let mut sum = self.ordinates[0].constant(0.0);
        for (i, &ordinate) in self.window(j, width).iter().enumerate() {
            sum = ordinate.mul_add(sum.constant(kernel(i, width)), sum);
        }
        sum
    }

    /// Bartlett's cumulative periodogram: √N times its largest gap from the diagonal.
    #[inline(always)]
    pub fn cumulative(&self) -> Lanes<S> {
        let zero = self.ordinates[0].constant(0.0);
        let (mut gap, mut largest) = (zero, zero);
        for &ordinate in &self.ordinates {
            gap += ordinate - 1.0;
            largest = largest.max(gap.abs());
        }
        largest / (self.ordinates.len() as f64).sqrt() + gap * 0.0
    }

    /// Anderson's (1993) Kolmogorov–Smirnov and Cramér–von Mises distances between the sample's
    /// standardised spectral distribution and that of the model with these polynomials.
    #[inline(always)]
    pub fn anderson(&mut self, polynomials: [&[Lanes<S>]; 2]) -> [Lanes<S>; 2] {
        let (zero, count) = (self.ordinates[0].constant(0.0), self.ordinates.len());
        let (mut total, turn) = (zero, Complex64::cis(TAU / self.signal.len() as f64));
        let mut at = Complex64::ONE;
        for density in &mut self.padded[..count] {
            at *= turn;
            let mut gains = [zero; 2];
            for (gain, polynomial) in gains.iter_mut().zip(polynomials) {
                let (mut re, mut im) = (zero, zero);
                for &coefficient in polynomial.iter().rev() {
                    (re, im) = (re * at.re - im * at.im + coefficient, re * at.im + im * at.re);
                }
                *gain = re * re + im * im;
            }
            *density = gains[1] / gains[0];
            total += *density;
        }
        let (mut gap, mut largest, mut squares, mut spread) = (zero, zero, zero, zero);
        for (&ordinate, &density) in self.ordinates.iter().zip(&self.padded) {
            let share = density / total;
            gap += ordinate / count as f64 - share;
            largest = largest.max(gap.abs());
            squares += gap * gap * share * share;
            spread += share * share;
        }
        [largest / spread.sqrt(), squares / (spread * spread)]
    }

    /// Paparoditis's (2000) integrated squared gap between the smoothed ordinates and 1.
    #[inline(always)]
    pub fn paparoditis(&self, width: usize) -> Lanes<S> {
        let mut sum = self.ordinates[0].constant(0.0);
        for j in 0..self.ordinates.len() {
            let gap = self.smoothed(j, width) - 1.0;
            sum += gap * gap;
        }
        sum * (4.0 * PI * (2.0 * (width + 1) as f64 / self.signal.len() as f64).sqrt())
    }

    /// Fan and Zhang's (2004) gain in Whittle's log-likelihood from a local linear fit a + b·d to
    /// the log spectrum, over a flat one.
    #[inline(always)]
    pub fn fan_zhang(&self, width: usize) -> Lanes<S> {
        let (zero, one) = (self.ordinates[0].constant(0.0), self.ordinates[0].constant(1.0));
        let mut gain = zero;
        for (j, &ordinate) in self.ordinates.iter().enumerate() {
            // With u = e^(−b), the fit has Σ K·J·uᵈ·d = 0, and then eᵃ = Σ K·J·uᵈ.
            let (window, mut u, mut level) = (self.window(j, width), one, one);
            for _ in 0..40 {
                let (mut up, mut down, inverse) = (one, one, one / u);
                let mut sums = [ordinate * kernel(width, width), zero, zero];
                for d in 1..width + 1 {
                    (up, down) = (up * u, down * inverse);
                    let (late, early, weight) = (
                        window[width + d] * up,
                        window[width - d] * down,
                        kernel(width + d, width),
                    );
                    let (both, d) = ((late + early) * weight, d as f64);
                    sums = [
                        sums[0] + both,
                        sums[1] + (late - early) * (weight * d),
                        sums[2] + both * (d * d),
                    ];
                }
                let (mean, limit) = (sums[1] / sums[0], one / width as f64);
                let step = (mean / (sums[2] / sums[0] - mean * mean)).min(limit).max(-limit);
                level = sums[0] * (one - step * mean * 0.5);
                if !((step * mean).abs() - 1e-7).any_positive() {
                    break;
                }
                u *= (one * 2.0 - step) / (step + 2.0);
            }
            gain += ordinate - ordinate / level - level.map(f64::ln);
        }
        gain
    }
}

/// The Bartlett–Priestley weight of place i in a window of 2·`width` + 1. The weights sum to 1.
#[inline(always)]
fn kernel(i: usize, width: usize) -> f64 {
    let (reach, distance) = ((width + 1) as f64, i as f64 - width as f64);
    (reach * reach - distance * distance) * (3.0 / (reach * (4.0 * reach * reach - 1.0)))
}

/// |Σ xₜ e^(−iωt)|²/(2πn) at the Fourier frequencies between 0 and π, raw and smoothed over
/// `width` neighbours on each side.
///
/// # Errors
/// If x is constant, not finite or too short for the window.
pub fn periodogram(x: &[f64], width: usize) -> Result<[Vec<f64>; 2]> {
    let scale = Scaling::of("z", x, width.saturating_mul(2).saturating_add(3))?.scale;
    let mut spectra = Spectra::new(Scalar, x.len());
    let scaled: Vec<_> = x.iter().map(|value| Lanes::splat(Scalar, value * scale)).collect();
    let unit = spectra.load(&scaled).sum() / (TAU * x.len() as f64) / scale / scale;
    let smoothed = (0..spectra.ordinates.len()).map(|j| spectra.smoothed(j, width).sum() * unit);
    Ok([
        spectra.ordinates.iter().map(|ordinate| ordinate.sum() * unit).collect(),
        smoothed.collect(),
    ])
}
