//! Long, fractional and nested seasons as sums of waves, chosen from the data.
//!
//! A wave is kept if it stands out from the spectrum of what all the waves leave, so the choice
//! costs one pass over the series for each candidate, and no regression.

use super::{Estimator, Input, Order, Regression};
use crate::Trend;
use crate::error::{Result, invalid};
use crate::least_squares::Basis;
use crate::series::unit_of;
use std::f64::consts::TAU;

/// The most harmonics of one period that are looked at.
pub const MOST_HARMONICS: usize = 100;
/// Akaike's price of a wave's two coefficients, in twice the log-likelihood.
const PRICE: f64 = 4.0;
/// What a period's first harmonics must gain over their price, which noise does one time in 100.
const HURDLE: f64 = 6.0;
/// The values from which the background spectrum is estimated.
const LONGEST_FIT: usize = 4_000;

/// A wave that goes round `number` times in a `period`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Harmonic {
    /// The season's length.
    pub period: f64,
    /// 1 for the fundamental.
    pub number: usize,
}

impl Harmonic {
    fn frequency(self) -> f64 {
        self.number as f64 / self.period
    }

    /// Its cosine and, unless that is all zeros, its sine, at t = 0, …, `length` − 1.
    pub fn waves(self, length: usize) -> Vec<Vec<f64>> {
        let (sin, cos) = (TAU * self.frequency()).sin_cos();
        let (mut waves, mut at) = (vec![vec![0.0; length]; 2], (0.0, 1.0));
        for t in 0..length {
            // Turning is ten times quicker than a sine, and a fresh start keeps it as exact.
            if t % 64 == 0 {
                at = (TAU * ((t * self.number) as f64 % self.period) / self.period).sin_cos();
            }
            (waves[1][t], waves[0][t]) = at;
            at = (at.0 * cos + at.1 * sin, at.1 * cos - at.0 * sin);
        }
        waves.truncate(if self.frequency() == 0.5 { 1 } else { 2 });
        waves
    }
}

/// The regressors of these harmonics.
pub fn inputs(harmonics: &[Harmonic], length: usize) -> Vec<Input> {
    harmonics.iter().flat_map(|one| one.waves(length)).map(Input::regressor).collect()
}

/// The harmonics that `nobs` values can tell apart, shortest period first. A period needs a
/// cycle and a half.
fn candidates(periods: &[f64], nobs: usize) -> Vec<Harmonic> {
    let mut periods = periods.to_vec();
    periods.retain(|period| 1.5 * period <= nobs as f64);
    periods.sort_by(f64::total_cmp);
    let (mut found, resolution) = (Vec::<Harmonic>::new(), 0.9 / nobs as f64);
    for period in periods {
        for number in 1..=((period / 2.0) as usize).min(MOST_HARMONICS) {
            let wave = Harmonic { period, number };
            let own = wave.frequency();
            let clear = own == 0.5 || 0.5 - own > 0.5 * resolution;
            if clear && found.iter().all(|other| (other.frequency() - own).abs() > resolution) {
                found.push(wave);
            }
        }
    }
    // Some frequencies must be left over to show the noise.
    found.truncate(nobs / 3);
    found
}

/// The harmonics of these periods that the model's series has, besides its inputs.
///
/// # Errors
/// If a period is below 2 or not finite, or the series cannot be fitted.
pub fn choose(model: &Regression, periods: &[f64]) -> Result<Vec<Harmonic>> {
    if periods.len() > 10 || periods.iter().any(|period| !(2.0..1e9).contains(period)) {
        return invalid("harmonics take up to 10 periods, each at least 2");
    }
    let differences = model.differences;
    let line = Estimator::exact(
        Order::new(0, 0)?,
        if differences.lost() == 0 { Trend::Linear } else { Trend::Constant },
    );
    let mut left = Regression { noise: line, ..model.clone() }.sample(0, false)?.residuals;
    let (unit, n) = (unit_of(&left), left.len());
    left.iter_mut().for_each(|value| *value /= unit);
    let observed: Vec<f64> = left.iter().map(|value| f64::from(*value != 0.0)).collect();
    let mut waves = candidates(periods, n);
    // A seasonal difference leaves nothing of the waves at its own period.
    let is_wiped =
        |one: &Harmonic| (one.frequency() * differences.period as f64 + 1e-9).fract() < 2e-9;
    waves.retain(|one| differences.seasonal == 0 || !is_wiped(one));
    // The waves are nearly orthogonal, so three sweeps settle their least-squares fit.
    let mut parts = vec![[0.0; 2]; waves.len()];
    for _ in 0..3 {
        for (wave, parts) in waves.iter().zip(&mut parts) {
            let mut basis = Basis::default();
            for mut column in wave.waves(n) {
                column.iter_mut().zip(&observed).for_each(|(x, seen)| *x *= seen);
                basis.add(&column, 1e-6);
            }
            parts.iter_mut().zip(basis.project_out(&mut left)).for_each(|(all, part)| *all += part);
        }
    }
    let recent = &left[n.saturating_sub(LONGEST_FIT)..];
    let rows = observed.iter().sum::<f64>();
    let spare = (rows - 2.0 * waves.len() as f64).max(1.0) / n as f64;
    let background = Estimator::exact(Order::new(2, 1)?, Trend::None);
    let frequencies: Vec<f64> = waves.iter().map(|one| TAU * one.frequency()).collect();
    let gains: Vec<f64> = match background.fit(recent) {
        Ok(fit) => {
            let noise = background.order.model(&fit.coefficients)?;
            // With a root on the unit circle the spectrum would have no floor.
            let shrunk =
                |p: &[f64], by: f64| p.iter().zip(0..).map(|(c, j)| c * by.powi(j)).collect();
            let noise = crate::arma::Arma::from_polynomials(
                noise.phi().to_vec(),
                shrunk(noise.theta(), 1.0 - 3.0 / n as f64),
            );
            let level = TAU * fit.deviation.powi(2) / spare;
            let pairs = parts.iter().zip(noise.spectrum(&frequencies));
            pairs.map(|([a, b], density)| (a * a + b * b) / (level * density).max(1e-20)).collect()
        }
        Err(_) => parts.iter().map(|[a, b]| (a * a + b * b) * 1e16).collect(),
    };
    let alone = 2.0 * (100.0 * waves.len() as f64).ln();
    let (mut chosen, mut first) = (Vec::new(), 0);
    for own in waves.chunk_by(|a, b| a.period == b.period) {
        let gains = &gains[first..first + own.len()];
        first += own.len();
        let (mut total, mut best, mut count) = (0.0, HURDLE, 0);
        for (i, gain) in gains.iter().enumerate() {
            total += gain - PRICE;
            if total > best {
                (best, count) = (total, i + 1);
            }
        }
        let kept = |i: &usize| *i < count || gains[*i] > alone;
        chosen.extend((0..own.len()).filter(kept).map(|i| own[i]));
    }
    Ok(chosen)
}
