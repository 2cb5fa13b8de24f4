//! Fractional differences, and the exact local Whittle estimate of their order (Shimotsu and
//! Phillips, 2005), with the unknown level and trend treated as in Shimotsu (2010).

use crate::Trend;
use crate::arma::Arma;
use crate::deterministic::remove_line;
use crate::distribution::normal_upper_quantile;
use crate::error::{Result, invalid};
use crate::interrupt::poll;
use crate::parallel::Control;
use crate::series::{require_finite, require_noise, unit_of};
use crate::simd::{Scalar, numbers, scalars};
use crate::simulation::{Experiment, Function, Process};
use realfft::num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

/// The shortest series whose order is estimated.
pub const MIN_NOBS: usize = 32;
/// The orders searched.
pub const RANGE: [f64; 2] = [-0.75, 2.25];
/// Up to this length the interval is simulated. Past it the normal one is as good.
pub const LONGEST_SIMULATED: usize = 1000;
const GRID: f64 = 0.25;

/// The coefficients of (1 − B)ᵈ.
fn weights(d: f64) -> impl Iterator<Item = f64> {
    (1..).scan(1.0, move |weight, j: u32| {
        Some(std::mem::replace(weight, *weight * (1.0 - (d + 1.0) / f64::from(j))))
    })
}

/// Applies (1 − B)ᵈ to series of one length, through transforms of twice that length.
#[derive(Clone)]
struct Filter {
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
}

impl Filter {
    fn new(nobs: usize) -> Self {
        let (mut planner, length) = (RealFftPlanner::new(), (2 * nobs).next_power_of_two());
        Self {
            forward: planner.plan_fft_forward(length),
            inverse: planner.plan_fft_inverse(length),
        }
    }

    fn spectrum(&self, values: impl Iterator<Item = f64>) -> Vec<Complex64> {
        poll(10 * self.forward.len());
        let (mut signal, mut spectrum) =
            (self.forward.make_input_vec(), self.forward.make_output_vec());
        signal.iter_mut().zip(values).for_each(|(to, from)| *to = from);
        self.forward.process(&mut signal, &mut spectrum).expect("the buffers are the plan's own");
        spectrum
    }

    /// The first `nobs` values of (1 − B)ᵈ on the series that has this spectrum.
    fn apply(&self, series: &[Complex64], nobs: usize, d: f64) -> Vec<f64> {
        let (mut product, mut out) =
            (self.spectrum(weights(d).take(nobs)), self.inverse.make_output_vec());
        product
            .iter_mut()
            .zip(series)
            .for_each(|(weight, value)| *weight *= value / out.len() as f64);
        // It complains only of a spectrum that is not finite, which shows in the result.
        _ = self.inverse.process(&mut product, &mut out);
        out.truncate(nobs);
        out
    }
}

/// (1 − B)ᵈ z, with everything before the first value taken as zero.
///
/// # Errors
/// If z or the result is not finite, or d is beyond ±4.
pub fn difference(z: &[f64], d: f64) -> Result<Vec<f64>> {
    require_finite("z", z)?;
    if d.is_nan() || d.abs() > 4.0 {
        return invalid(format!("d must lie between -4 and 4, not {d}"));
    }
    // Whole differences and sums are taken exactly, so the transform meets no growing weights.
    let (mut out, whole) = (z.to_vec(), d.round());
    for _ in 0..whole.max(0.0) as usize {
        (1..out.len()).rev().for_each(|t| out[t] -= out[t - 1]);
    }
    if d != whole && !z.is_empty() {
        let filter = Filter::new(z.len());
        let unit = unit_of(&out);
        let spectrum = filter.spectrum(out.iter().map(|value| value / unit));
        out = filter.apply(&spectrum, z.len(), d - whole);
        out.iter_mut().for_each(|value| *value *= unit);
    }
    for _ in 0..(-whole).max(0.0) as usize {
        (1..out.len()).for_each(|t| out[t] += out[t - 1]);
    }
    if !out.iter().all(|value| value.is_finite()) {
        return invalid("the fractional differences of z overflow; rescale it");
    }
    Ok(out)
}

/// The estimator for series of one length.
#[derive(Clone)]
pub struct LocalWhittle {
    nobs: usize,
    frequencies: usize,
    trend: Trend,
    filter: Filter,
    periodogram: Arc<dyn RealToComplex<f64>>,
}

impl LocalWhittle {
    /// The estimator from the lowest `frequencies`, after the `trend` is taken out.
    ///
    /// # Errors
    /// If the series is too short, or the frequencies are fewer than 5 or more than it has.
    pub fn new(nobs: usize, frequencies: usize, trend: Trend) -> Result<Self> {
        crate::series::require_length("z", nobs, MIN_NOBS)?;
        if !(5..=(nobs - 1) / 2).contains(&frequencies) {
            return invalid(format!(
                "bandwidth must lie between 5 and {}, not {frequencies}",
                (nobs - 1) / 2
            ));
        }
        let periodogram = RealFftPlanner::new().plan_fft_forward(nobs);
        Ok(Self { nobs, frequencies, trend, filter: Filter::new(nobs), periodogram })
    }

    /// ln |1 − e^(iλ)| at each frequency, which stands for ln λ and spares a bias of order λ².
    fn log_frequencies(&self) -> impl Iterator<Item = f64> {
        (1..=self.frequencies).map(|j| (2.0 * (PI * j as f64 / self.nobs as f64).sin()).ln())
    }

    /// The order of a series of this estimator's length.
    ///
    /// # Errors
    /// If the series has another length, or is not finite, constant or a line.
    pub fn estimate(&self, z: &[f64]) -> Result<f64> {
        let scale = require_noise("z", z, self.nobs)?.scale;
        let mut x = scalars(&z[..self.nobs].iter().map(|value| value * scale).collect::<Vec<_>>());
        remove_line(Scalar, &mut x, self.trend);
        let (x, n) = (numbers(&x), self.nobs);
        let [series, ones] =
            [self.filter.spectrum(x.iter().copied()), self.filter.spectrum((0..n).map(|_| 1.0))];
        let mean_log = self.log_frequencies().sum::<f64>() / self.frequencies as f64;
        let objective = |d: f64| {
            // The mean serves as the level of a stationary series, and the first value of another.
            let level = match (self.trend, d) {
                (Trend::None, _) | (_, ..0.5) => 0.0,
                (_, 0.75..) => x[0],
                _ => x[0] * 0.5 * (1.0 - (2.0 * TAU * d).cos()),
            };
            let centred: Vec<_> =
                series.iter().zip(&ones).map(|(value, one)| value - one * level).collect();
            let mut spectrum = self.periodogram.make_output_vec();
            _ = self.periodogram.process(&mut self.filter.apply(&centred, n, d), &mut spectrum);
            spectrum[1..=self.frequencies].iter().map(Complex64::norm_sqr).sum::<f64>().ln()
                - 2.0 * d * mean_log
        };
        let grid =
            (0..=((RANGE[1] - RANGE[0]) / GRID) as u32).map(|i| RANGE[0] + GRID * f64::from(i));
        let best = grid
            .map(|d| (objective(d), d))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(0.0, |(_, d)| d);
        Ok(golden_section(objective, (best - GRID).max(RANGE[0]), (best + GRID).min(RANGE[1])))
    }

    /// The standard error in its finite-sample form (Hurvich and Chen, 2000).
    pub fn std_error(&self) -> f64 {
        let mean = self.log_frequencies().sum::<f64>() / self.frequencies as f64;
        0.5 / self.log_frequencies().map(|log| (log - mean).powi(2)).sum::<f64>().sqrt()
    }

    /// The interval for the order that holds 1 − `alpha`. Up to [`LONGEST_SIMULATED`] values, each
    /// end comes from the estimate's errors in `reps` draws of fractional noise. Their order is the
    /// normal interval's end, since the errors' law changes with the order.
    ///
    /// # Errors
    /// Those of [`Experiment::draws`].
    pub fn interval(
        &self,
        d: f64,
        alpha: f64,
        reps: usize,
        seed: u64,
        mut control: Control<'_>,
    ) -> Result<[f64; 2]> {
        let reach = normal_upper_quantile(alpha / 2.0) * self.std_error();
        if self.nobs > LONGEST_SIMULATED {
            return Ok([d - reach, d + reach]);
        }
        let low = self.errors(d - reach, reps.max(1), seed, control.reborrow())?;
        let high = self.errors(d + reach, reps.max(1), seed, control)?;
        let rank = ((alpha / 2.0 * (low.len() + 1) as f64 + 1e-9) as usize).clamp(1, low.len());
        Ok([d - low[low.len() - rank], d - high[rank - 1]])
    }

    /// The estimate's errors in draws of fractional noise, in increasing order.
    fn errors(&self, d: f64, reps: usize, seed: u64, control: Control<'_>) -> Result<Vec<f64>> {
        // The draws keep clear of the ends of the search, which would cut their errors short.
        let (own, nobs, order) = (self.clone(), self.nobs, d.clamp(-0.25, 1.75));
        let error = move |shocks: &mut [f64]| {
            let z = own.filter.apply(&own.filter.spectrum(shocks.iter().copied()), nobs, -order);
            Ok(own.estimate(&z)? - order)
        };
        let statistic = &Function::of_series(1e3 * nobs as f64, error);
        let process = &Process::stationary(&Arma::default())?;
        let mut errors = Experiment { process, statistic, nobs, seed }.draws(reps, control)?;
        errors.sort_by(f64::total_cmp);
        Ok(errors)
    }
}

/// The minimum between two points, to 10⁻⁴.
fn golden_section(function: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    let share = (5f64.sqrt() - 1.0) / 2.0;
    let mut inner = low + share * (high - low);
    let mut value = function(inner);
    while (high - low).abs() > 2e-4 {
        let other = low + share * (inner - low);
        match function(other) {
            found if found < value => (high, inner, value) = (inner, other, found),
            _ => (low, high) = (high, other),
        }
    }
    inner
}
