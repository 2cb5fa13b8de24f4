//! What is settled before the test: logs or levels, the season, and lone spikes.

use crate::distribution::chi2_tail;
use crate::estimation::{Differences, Effort, Estimator, Order};
use crate::series::{Scaling, differences};
use crate::{Result, Trend};

use super::statistic::MIN_NOBS;

/// The gain, in twice the log-likelihood, that a richer model of the season must make: 1% of χ².
const EVIDENCE: f64 = 6.63;
/// The gain that logs must make, which by chance they do for about one random walk in a thousand.
const LOG_EVIDENCE: f64 = 12.0;

/// The standard deviations by which a spike stands off its neighbours' mean.
const SPIKE: f64 = 5.0;

/// How a season enters the series.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Season {
    /// It has none, or is too short to show one.
    None,
    /// The same pattern in each cycle.
    Fixed,
    /// The pattern itself is a random walk, so the series needs a seasonal difference.
    Wandering,
}

impl Season {
    /// `"none"`, `"fixed"` or `"wandering"`.
    pub fn name(self) -> &'static str {
        ["none", "fixed", "wandering"][self as usize]
    }
}

/// A series made ready for the test.
#[derive(Clone, Debug)]
pub struct Prepared {
    /// The series or its logs, less the seasonal means.
    pub adjusted: Vec<f64>,
    /// The same after any filter for the season's own dynamics, which shortens it from the start.
    /// It keeps the series' slope, and has a unit root only if the series has one at frequency 0.
    pub filtered: Vec<f64>,
    /// The positions of lone spikes, which `filtered` has smoothed over.
    pub spikes: Vec<usize>,
    /// Whether logs were taken.
    pub log: bool,
    /// The season.
    pub season: Season,
    /// The seasonal AR coefficient of the changes: 1 for a wandering season.
    pub seasonal_root: f64,
    /// Whether the filter may have made a stationary series look like a random walk.
    pub doubtful: bool,
}

/// Each value less the mean of its season.
fn less_seasonal_means(x: &[f64], period: usize) -> Vec<f64> {
    let mean = |first: usize| {
        x[first..].iter().step_by(period).sum::<f64>() / (x.len() - first).div_ceil(period) as f64
    };
    let means: Vec<f64> = (0..period).map(mean).collect();
    x.iter().zip(means.iter().cycle()).map(|(x, mean)| x - mean).collect()
}

fn squares(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum()
}

/// Whether the changes are steadier in logs. Absolute errors keep one outlier from deciding.
pub fn wants_logs(z: &[f64], period: usize) -> bool {
    let (low, high) = z.iter().fold((f64::MAX, 0f64), |(low, high), &z| (low.min(z), high.max(z)));
    if low <= 0.0 || high < 1.5 * low || z.len() < 4 {
        return false;
    }
    let spread = |x: Vec<f64>| {
        let u =
            less_seasonal_means(&differences(&x), if z.len() > 2 * period { period } else { 1 });
        let root = u.windows(2).map(|pair| pair[0] * pair[1]).sum::<f64>() / squares(&u);
        u.windows(2).map(|pair| (pair[1] - root * pair[0]).abs()).sum::<f64>().ln()
    };
    let logs: Vec<f64> = z.iter().map(|z| (z / high).ln()).collect();
    let jacobian: f64 = logs[2..].iter().sum();
    let gain = (spread(z.iter().map(|z| z / high).collect()) - spread(logs)) * (z.len() - 2) as f64;
    2.0 * (gain - jacobian) > LOG_EVIDENCE
}

/// Puts each value that leaves both its neighbours far behind midway between them, and gives
/// those positions. A spike and its return would pass for a pull back to the trend.
fn remove_spikes(y: &mut [f64]) -> Vec<usize> {
    let mut sizes: Vec<f64> = y.windows(3).map(|w| (2.0 * w[1] - w[0] - w[2]).abs()).collect();
    // The upper quartile, which is 1.15 standard deviations, stays above zero in rounded data.
    let quartile = 3 * sizes.len() / 4;
    let least = SPIKE / 1.15 * *sizes.select_nth_unstable_by(quartile, f64::total_cmp).1;
    let is_spike = |&t: &usize| {
        let (up, down) = (y[t] - y[t - 1], y[t] - y[t + 1]);
        least > 0.0 && (up + down).abs() > least && (up - down).abs() < 0.5 * (up + down).abs()
    };
    let spikes: Vec<usize> = (1..y.len() - 1).filter(is_spike).collect();
    spikes.iter().for_each(|&t| y[t] = 0.5 * (y[t - 1] + y[t + 1]));
    spikes
}

/// The prediction errors of (1 − φBˢ)v = (1 + θBˢ)a, each scaled to the shocks' variance, and
/// twice the log-likelihood. Each season is a first-order model of its own.
fn seasonal_errors(v: &[f64], period: usize, phi: f64, theta: f64) -> (Vec<f64>, f64) {
    let mut variance = 1.0 + (phi + theta).powi(2) / (1.0 - phi * phi);
    let (mut errors, mut log_determinant, mut predictions) = (Vec::new(), 0.0, vec![0.0; period]);
    for cycle in v.chunks(period) {
        for (value, prediction) in cycle.iter().zip(&mut predictions) {
            let error = value - *prediction;
            *prediction = phi * value + theta / variance * error;
            errors.push(error / variance.sqrt());
        }
        log_determinant += variance.ln() * cycle.len() as f64;
        variance = 1.0 + theta * theta * (1.0 - 1.0 / variance);
    }
    let score = -(squares(&errors).ln() * v.len() as f64) - log_determinant;
    (errors, score)
}

/// The seasonal differences of the changes, once their short memory is taken out.
///
/// They are differenced last, and the shock before the first is estimated. Otherwise the filter's
/// start would add up within each season, and pass for a pattern that wanders.
fn whitened(changes: &[f64], period: usize) -> Result<Vec<f64>> {
    let estimator = Estimator::exact(Order::new(1, 1)?, Trend::None).with_effort(Effort::Nearest);
    let mut shocks = less_seasonal_means(changes, period);
    let found = estimator.fit(&shocks).map_or(vec![0.0; 2], |fit| fit.coefficients);
    let (phi, theta) = (found[0].clamp(-0.98, 0.98), found[1].clamp(-0.98, 0.98));
    let mut before = [0.0; 2];
    for value in &mut shocks {
        before = [*value, *value - phi * before[0] - theta * before[1]];
        *value = before[1];
    }
    let start = || std::iter::successors(Some(1.0), |power| Some(power * -theta)).take(1000);
    let along: f64 = shocks.iter().zip(start()).map(|(shock, power)| shock * power).sum();
    let length: f64 = start().take(shocks.len()).map(|power| power * power).sum();
    // The first shock's part has this variance, in those of the others.
    let spread = (phi + theta).powi(2) / (1.0 - phi * phi);
    for (shock, power) in shocks.iter_mut().zip(start()) {
        *shock -= power * along * spread / (1.0 + spread * length);
    }
    Ok(Differences { regular: 0, seasonal: 1, period }.of(&shocks))
}

impl Prepared {
    /// Takes logs if `log` says so or, where it is `None`, if the series wants them. Then compares
    /// three accounts of the season on the seasonal differences of the changes, which are free of
    /// any fixed pattern: that pattern alone, with seasonal autoregression, or wandering.
    ///
    /// # Errors
    /// If z is too short, constant or not finite, or has no logarithm and is told to take it.
    pub fn new(z: &[f64], period: usize, log: Option<bool>) -> Result<Self> {
        let scale = Scaling::of("z", z, MIN_NOBS)?.scale;
        let log = log.unwrap_or_else(|| wants_logs(z, period.max(1)));
        if let (true, Some(at)) = (log, z.iter().position(|&z| z <= 0.0)) {
            return crate::error::invalid(format!(
                "logs need positive values, but z has {} at position {at}",
                z[at]
            ));
        }
        let scale = if log { 1.0 } else { scale };
        let y: Vec<f64> = z.iter().map(|&z| if log { z.ln() } else { z * scale }).collect();
        let mut found = Self {
            adjusted: y.clone(),
            filtered: y,
            spikes: Vec::new(),
            log,
            season: Season::None,
            seasonal_root: 0.0,
            doubtful: false,
        };
        if period > 1 && z.len() > 2 * period {
            found.take_out_season(period)?;
            let steps = less_seasonal_means(&differences(&found.adjusted), 1);
            if found.season != Season::None && steps.iter().all(|step| step.abs() < 1e-12) {
                return crate::error::invalid(
                    "z is a fixed season on a straight line, with no noise to test",
                );
            }
        }
        let lost = z.len() - found.filtered.len();
        found.spikes = remove_spikes(&mut found.filtered).iter().map(|at| at + lost).collect();
        found.adjusted.iter_mut().chain(&mut found.filtered).for_each(|value| *value /= scale);
        Ok(found)
    }

    fn take_out_season(&mut self, period: usize) -> Result<()> {
        let (y, changes) = (self.adjusted.clone(), differences(&self.adjusted));
        let shocks = whitened(&changes, period)?;
        let best = |model: &dyn Fn(f64) -> (f64, f64), grid: std::ops::RangeInclusive<i32>| {
            let score =
                |at: f64| (seasonal_errors(&shocks, period, model(at).0, model(at).1).1, at);
            grid.map(|i| score(0.05 * f64::from(i)))
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .unwrap_or_default()
        };
        let fixed = seasonal_errors(&shocks, period, 0.0, -1.0).1;
        let (echoing, phi) = best(&|phi| (phi, -1.0), -19..=19);
        let (wandering, theta) = best(&|theta| (0.0, theta), -19..=14);
        let dynamic = y.len() >= (period + MIN_NOBS).max(3 * period)
            && echoing.max(wandering) > fixed + EVIDENCE;
        if dynamic && wandering > echoing - EVIDENCE && phi > 0.0 {
            (self.season, self.seasonal_root) = (Season::Wandering, 1.0);
            self.doubtful = theta < -0.3 || wandering < echoing - 2.0;
        } else if dynamic {
            self.seasonal_root = phi;
        }
        // The test of the means allows for the autoregression, which would mimic them.
        let echo = if self.season == Season::Wandering { 0.0 } else { self.seasonal_root };
        let tested: Vec<f64> = match echo == 0.0 {
            true => changes.clone(),
            false => changes[period..]
                .iter()
                .zip(&changes)
                .map(|(now, then)| now - echo * then)
                .collect(),
        };
        let (left, freedom) =
            (squares(&less_seasonal_means(&tested, period)), (tested.len() - period) as f64);
        let ratio = (squares(&less_seasonal_means(&tested, 1)) / left - 1.0) * freedom;
        if self.season == Season::Wandering
            || left == 0.0
            || chi2_tail(ratio, (period - 1) as f64) < 0.001
        {
            self.season = if self.season == Season::None { Season::Fixed } else { self.season };
            let within = less_seasonal_means(&changes, period);
            let means: Vec<f64> =
                changes.iter().zip(within).take(period).map(|(a, b)| a - b).collect();
            let steps = less_seasonal_means(&means, 1);
            let pattern: Vec<f64> = (0..period)
                .scan(0.0, |level, j| Some(std::mem::replace(level, *level + steps[j])))
                .collect();
            let pattern = less_seasonal_means(&pattern, 1);
            self.adjusted.iter_mut().zip(pattern.iter().cycle()).for_each(|(y, part)| *y -= part);
        }
        self.filtered = if self.season == Season::Wandering {
            let yearly = Differences { regular: 0, seasonal: 1, period }.of(&y);
            let centred = less_seasonal_means(&yearly, 1);
            let (drift, errors) =
                (yearly[0] - centred[0], seasonal_errors(&centred, period, 0.0, theta).0);
            let mut sums = vec![y[0]];
            sums.extend(errors.iter().map(|error| (drift + (1.0 + theta) * error) / period as f64));
            Differences::regular(1).undo(&mut sums);
            sums
        } else if echo != 0.0 {
            let pairs = self.adjusted[period..].iter().zip(&self.adjusted);
            pairs.map(|(now, then)| (now - echo * then) / (1.0 - echo)).collect()
        } else {
            self.adjusted.clone()
        };
        Ok(())
    }
}
