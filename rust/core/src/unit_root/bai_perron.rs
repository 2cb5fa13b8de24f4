//! Breaks in the mean or the line of a stationary series (Bai and Perron, 1998, 2003).
//!
//! The dates are those of least squares. Their number is judged by the likelihood with
//! autoregressive noise, since a plain F test takes persistence for breaks.

use super::burg::{Burg, most_lags};
use super::segments::{MAX_BREAKS, Segments};
use super::trend::root::Persistence;
use crate::Trend;
use crate::error::{Result, invalid};
use crate::estimation::{Estimator, Order};
use crate::series::Scaling;
use crate::simd::{Isa, Lanes, Scalar, scalars};
use crate::simulation::{FittedNull, NullModel, Process, Statistic};

/// The price of an autoregressive lag, in twice the log-likelihood.
const LAG: f64 = 4.0;
/// The most dates that the dynamic programme tries. A longer series' are then refined one by one.
const MOST_DATES: usize = 3_000;

/// The search. As a [`Statistic`] it is the largest gain for each break, in twice the
/// log-likelihood, from one break or two: a double-maximum test of none.
#[derive(Clone, Copy, Debug)]
pub struct BaiPerron {
    trend: Trend,
    max_breaks: usize,
    trim: f64,
}

/// A break's date, as the first position of the new regime, with the ends of its interval.
pub type Dated = [usize; 3];

/// The least-squares segments of a series.
#[derive(Clone, Debug)]
pub struct Partition {
    /// The breaks.
    pub breaks: Vec<Dated>,
    /// For each, the first and the last date that the trim and its neighbours leave it.
    pub searched: Vec<[usize; 2]>,
    /// Each segment's mean or line.
    pub fitted: Vec<f64>,
}

/// Running sums of y, ty and y², from which any segment's fit follows.
struct Sums {
    sums: Vec<[f64; 3]>,
    sloped: bool,
}

impl Sums {
    fn new(y: &[f64], sloped: bool) -> Self {
        let mut sums = vec![[0.0; 3]];
        for (t, y) in y.iter().enumerate() {
            let [a, b, c] = sums[t];
            sums.push([a + y, b + y * t as f64, c + y * y]);
        }
        Self { sums, sloped }
    }

    /// The residual sum of squares from `start` up to `end`.
    fn left(&self, start: usize, end: usize) -> f64 {
        let [sum, moment, squares] = [0, 1, 2].map(|i| self.sums[end][i] - self.sums[start][i]);
        let (k, tilt) = ((end - start) as f64, moment - sum * (start + end - 1) as f64 / 2.0);
        squares
            - sum * sum / k
            - if self.sloped { 12.0 * tilt * tilt / (k * (k * k - 1.0)) } else { 0.0 }
    }

    /// The sum of squares with break i at each date that its neighbours leave it.
    fn profile(&self, bounds: &[usize], i: usize, shortest: usize) -> Vec<(usize, f64)> {
        let (start, end) = (bounds[i - 1], bounds[i + 1]);
        (start + shortest..=end - shortest)
            .map(|at| (at, self.left(start, at) + self.left(at, end)))
            .collect()
    }

    /// The best bounds, with 0 and the length, for each number of breaks up to `most`.
    fn partitions(&self, most: usize, shortest: usize) -> Vec<Vec<usize>> {
        let n = self.sums.len() - 1;
        let stride = n.div_ceil(MOST_DATES);
        let ends: Vec<usize> = (shortest..n).step_by(stride).chain([n]).collect();
        let mut best: Vec<(f64, Vec<usize>)> =
            ends.iter().map(|&end| (self.left(0, end), vec![0, end])).collect();
        let mut found = vec![vec![0, n]];
        for _ in 0..most {
            let extend = |&end: &usize| {
                let earlier = ends.iter().zip(&best).take_while(|(at, _)| *at + shortest <= end);
                let totals =
                    earlier.map(|(&at, (left, bounds))| (left + self.left(at, end), bounds));
                let least = totals.min_by(|a, b| a.0.total_cmp(&b.0));
                least.map_or((f64::INFINITY, Vec::new()), |(total, bounds)| {
                    (total, [bounds, &[end][..]].concat())
                })
            };
            best = ends.iter().map(extend).collect();
            let Some((_, mut bounds)) = best.last().filter(|last| last.0.is_finite()).cloned()
            else {
                break;
            };
            for i in 1..if stride > 1 { bounds.len() - 1 } else { 0 } {
                let least = self
                    .profile(&bounds, i, shortest)
                    .into_iter()
                    .min_by(|a, b| a.1.total_cmp(&b.1));
                bounds[i] = least.map_or(bounds[i], |least| least.0);
            }
            found.push(bounds);
        }
        found
    }
}

impl BaiPerron {
    /// The search for up to `max_breaks` breaks, with a share `trim` of the series in each segment.
    ///
    /// # Errors
    /// If there is no trend to break, or a setting is out of range.
    pub fn new(trend: Trend, max_breaks: usize, trim: f64) -> Result<Self> {
        if trend == Trend::None
            || !(1..=MAX_BREAKS).contains(&max_breaks)
            || !(0.01..=0.4).contains(&trim)
        {
            return invalid(format!(
                "the search takes a mean or a line, 1 to {MAX_BREAKS} breaks, and a trim from 0.01 to 0.4"
            ));
        }
        Ok(Self { trend, max_breaks, trim })
    }

    fn sloped(&self) -> bool {
        self.trend == Trend::Linear
    }

    fn shortest(&self, nobs: usize) -> usize {
        ((self.trim * nobs as f64) as usize).max(2 + self.trend.terms())
    }

    /// The partition whose gain over `price` for each break is largest, among those with at least
    /// `fewest`. A date's interval holds those that a likelihood-ratio test at level `alpha` does
    /// not reject, with the noise's long-run variance (Eo and Morley, 2015).
    ///
    /// # Errors
    /// If z is too short, constant or not finite.
    pub fn partition(&self, z: &[f64], fewest: usize, price: f64, alpha: f64) -> Result<Partition> {
        let (scaling, n) = (Scaling::of("z", z, self.min_nobs())?, z.len());
        let y: Vec<f64> = z.iter().map(|&value| scaling.apply(value)).collect();
        let (sums, shortest, lanes) = (Sums::new(&y, self.sloped()), self.shortest(n), scalars(&y));
        let mut burg = Burg::new(Scalar, n, most_lags(n));
        let scored = |bounds: Vec<usize>| {
            let (breaks, mut left) = (&bounds[1..bounds.len() - 1], lanes.clone());
            Segments::at(Scalar, n, breaks).remove(Scalar, &lanes, self.sloped(), &mut left);
            let net = burg.best(&left, 1, LAG).sum() - price * breaks.len() as f64;
            (net, left.iter().map(|value| value.sum()).collect::<Vec<_>>(), bounds)
        };
        let all = sums.partitions(self.max_breaks, shortest).into_iter().skip(fewest).map(scored);
        let Some((_, left, bounds)) = all.max_by(|a, b| a.0.total_cmp(&b.0)) else {
            return invalid("the segments are too long for that many breaks; lower trim");
        };
        let noise = Persistence::of(&left);
        let reach = -2.0 * (1.0 - (1.0 - alpha).sqrt()).ln() * noise.long_run_of_levels().powi(2);
        let dated = |i: usize| {
            let (profile, at) = (sums.profile(&bounds, i, shortest), bounds[i]);
            let least = sums.left(bounds[i - 1], at) + sums.left(at, bounds[i + 1]);
            let near = profile.iter().filter(|one| one.1 <= least + reach);
            near.fold([at; 3], |[at, low, high], one| [at, low.min(one.0), high.max(one.0)])
        };
        Ok(Partition {
            breaks: (1..bounds.len() - 1).map(dated).collect(),
            searched: bounds.windows(3).map(|w| [w[0] + shortest, w[2] - shortest]).collect(),
            fitted: z.iter().zip(&left).map(|(z, left)| z - left / scaling.scale).collect(),
        })
    }
}

impl Statistic for BaiPerron {
    fn columns(&self) -> usize {
        1
    }

    fn min_nobs(&self) -> usize {
        20
    }

    fn cost(&self, nobs: usize) -> f64 {
        15.0 * nobs as f64
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let (mut burg, mut left) =
            (Burg::new(simd, nobs, most_lags(nobs)), Lanes::zeros(simd, nobs));
        let search = (self.sloped(), self.shortest(nobs));
        // A second break needs room wherever the first has fallen.
        let most = self.max_breaks.min(if 4 * search.1 <= nobs { 2 } else { 1 });
        move |z, out| {
            crate::deterministic::remove_line(simd, z, self.trend);
            left.copy_from_slice(z);
            let (mut segments, unbroken) = (Segments::whole(simd, nobs), burg.best(z, 1, LAG));
            for count in 1..=most {
                segments = segments.refined(simd, z, search, &mut left);
                let gain = (burg.best(&left, 1, LAG) - unbroken) / count as f64;
                out[0] = if count == 1 { gain } else { out[0].max(gain) } + gain * 0.0;
            }
        }
    }
}

impl NullModel for BaiPerron {
    /// The best autoregression around an unbroken trend, with its residuals resampled.
    fn process(&self, z: &[f64]) -> Result<Process> {
        let scaling = Scaling::of("z", z, self.min_nobs())?;
        let mut y: Vec<_> =
            z.iter().map(|&value| Lanes::splat(Scalar, scaling.apply(value))).collect();
        crate::deterministic::remove_line(Scalar, &mut y, self.trend);
        let mut burg = Burg::new(Scalar, z.len(), most_lags(z.len()));
        let best = burg.best(&y, 1, LAG).sum();
        let is_best = |(p, score): (usize, &Lanes<Scalar>)| {
            score.sum() - LAG * p.saturating_sub(1) as f64 >= best
        };
        let lags = burg.scores.iter().enumerate().position(is_best).unwrap_or(1);
        let estimator = Estimator::exact(Order::new(lags, 0)?, self.trend);
        FittedNull { estimator, integrated: false, resample: true }.process(z)
    }

    fn length(&self, nobs: usize) -> usize {
        nobs.min(5_000)
    }
}
