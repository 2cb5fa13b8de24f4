//! Which seasons a series may have, and a fixed seasonal pattern by classical decomposition.

use crate::distribution::fisher_tail;

/// A season longer than this is fitted by harmonics. A seasonal lag would cost a state that long,
/// and its difference would estimate each point of the season from a few noisy cycles.
const LONGEST_LAG: f64 = 24.0;
/// The longer season that usually comes with each of these: the year for days, else the week.
const OUTER: [(f64, f64); 6] =
    [(7.0, 365.25), (24.0, 168.0), (48.0, 336.0), (96.0, 672.0), (144.0, 1008.0), (288.0, 2016.0)];
/// The level at which a pattern counts. A false one is shrunk nearly to nothing, so it is lax.
const LEVEL: f64 = 0.05;

/// How a series' seasons are to be modelled.
#[derive(Clone, Debug, PartialEq)]
pub struct Seasons {
    /// The period of the seasonal lags, or 1.
    pub lag: usize,
    /// The periods that are fitted by harmonics.
    pub harmonics: Vec<f64>,
}

impl Seasons {
    /// For these periods. A single one brings the longer season that usually comes with it, if
    /// `nobs` values cover that twice.
    pub fn new(periods: &[f64], nobs: usize) -> Self {
        let &[period] = periods else { return Self { lag: 1, harmonics: periods.to_vec() } };
        let outer = OUTER.iter().find(|pair| pair.0 == period && nobs as f64 >= 2.0 * pair.1);
        let mut harmonics: Vec<f64> = outer.map(|pair| pair.1).into_iter().collect();
        if period.fract() == 0.0 && period <= LONGEST_LAG && (outer.is_none() || period <= 7.0) {
            return Self { lag: (period as usize).max(1), harmonics };
        }
        harmonics.insert(0, period);
        Self { lag: 1, harmonics }
    }
}

/// The centred moving average over one cycle, run on in a straight line to both ends.
fn smoothed(y: &[f64], period: usize) -> Vec<f64> {
    let (n, half) = (y.len(), period / 2);
    let mut trend = vec![0.0; n];
    for t in half..n - half {
        let window = &y[t - half..=t + half];
        let ends = if period.is_multiple_of(2) { 0.5 * (window[0] + window[period]) } else { 0.0 };
        trend[t] = (window.iter().sum::<f64>() - ends) / period as f64;
    }
    let (first, last) = (half, n - half - 1);
    let reach = period.min(last - first).max(1);
    let slopes = [trend[first + reach] - trend[first], trend[last] - trend[last - reach]]
        .map(|rise| rise / reach as f64);
    for j in 1..=half {
        (trend[first - j], trend[last + j]) =
            (trend[first] - j as f64 * slopes[0], trend[last] + j as f64 * slopes[1]);
    }
    trend
}

/// A fixed pattern that sums to zero.
pub(super) struct Pattern {
    pub parts: Vec<f64>,
    /// The parameters that it is worth, once shrunk.
    pub parameters: f64,
}

impl Pattern {
    /// The seasons' mean departures from the moving average, shrunk by the share of them that
    /// is noise (Miller and Williams, 2003). `None` if they may all be noise.
    pub fn of(y: &[f64], period: usize) -> Option<Self> {
        if period < 2 || y.len() < (2 * period).max(period + 4) {
            return None;
        }
        let left: Vec<f64> =
            y.iter().zip(smoothed(y, period)).map(|(y, trend)| y - trend).collect();
        let mean = |first: usize| {
            left[first..].iter().step_by(period).sum::<f64>()
                / (y.len() - first).div_ceil(period) as f64
        };
        let mut parts: Vec<f64> = (0..period).map(mean).collect();
        let within: f64 =
            left.iter().zip(parts.iter().cycle()).map(|(x, part)| (x - part).powi(2)).sum();
        let centre = parts.iter().sum::<f64>() / period as f64;
        parts.iter_mut().for_each(|part| *part -= centre);
        let between =
            parts.iter().map(|part| part * part).sum::<f64>() * y.len() as f64 / period as f64;
        let (numerator, denominator) =
            ((period - 1) as f64, (y.len() - period) as f64 * (1.0 - 1.0 / period as f64));
        let ratio = between / numerator / (within / denominator).max(1e-300);
        if ratio.is_nan() || fisher_tail(ratio.min(1e12), numerator, denominator) > LEVEL {
            return None;
        }
        let kept = 1.0 - 1.0 / ratio;
        parts.iter_mut().for_each(|part| *part *= kept);
        Some(Self { parts, parameters: kept * numerator })
    }
}
