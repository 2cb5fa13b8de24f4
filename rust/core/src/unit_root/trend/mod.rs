//! The trend verdict: around a mean, a line or a broken line, a random walk, or undecided.
//!
//! ```
//! use fccm_core::parallel::Control;
//! use fccm_core::unit_root::trend::{Kind, TrendTest};
//!
//! let noise = fccm_core::arma::Arma::new(&[0.5], &[]).simulate(200, 1)?;
//! let z: Vec<f64> = noise.iter().zip(0..).map(|(noise, t)| noise + 0.1 * f64::from(t)).collect();
//! assert_eq!(TrendTest::default().run(&z, Control::default())?.kind, Kind::Line);
//! # Ok::<(), fccm_core::Error>(())
//! ```

mod integration;
pub(crate) mod path;
mod prepared;
pub(crate) mod root;
mod statistic;

pub use integration::Integration;
pub use path::Break;
pub use prepared::{Prepared, Season, wants_logs};
pub use statistic::{Breaks, MIN_NOBS, TrendStatistic};

use crate::Result;
use crate::arma::Arma;
use crate::distribution::student_upper_quantile;
use crate::parallel::Control;
use crate::series::{differences, unit_of};
use crate::simd::Scalar;
use crate::simulation::{AnyStatistic, Experiment, Law, NullModel};
use root::Persistence;
use statistic::{Account, Weighed};

/// What a walk's breaks must gain over their price to be believed, and not just allowed for.
const CLEAR_BREAK: f64 = 12.0;

/// The account of a series that the data support.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Stationary, with no slope to speak of.
    Mean,
    /// Stationary around a straight line.
    Line,
    /// Stationary around a mean or a line with breaks.
    BrokenLine,
    /// A unit root is not rejected, and every stationary root that matters is.
    RandomWalk,
    /// Neither is rejected.
    Undecided,
}

impl Kind {
    /// Its name in words.
    pub fn name(self) -> &'static str {
        ["mean", "line", "broken line", "random walk", "undecided"][self as usize]
    }
}

/// The settings of the test.
#[derive(Clone, Debug)]
pub struct TrendTest {
    /// The season's length, or 1.
    pub period: usize,
    /// Whether to take logs; `None` leaves that to the data.
    pub log: Option<bool>,
    /// The breaks to allow for.
    pub breaks: Breaks,
    /// The level of the test, and one less that of the intervals.
    pub alpha: f64,
    /// The bootstrap's draws.
    pub reps: usize,
    /// Its seed.
    pub seed: u64,
}

impl Default for TrendTest {
    fn default() -> Self {
        Self { period: 1, log: None, breaks: Breaks::default(), alpha: 0.05, reps: 499, seed: 2005 }
    }
}

/// What the test finds. After logs, the slope and the trend are those of the logs.
#[derive(Clone, Debug)]
pub struct Verdict {
    /// The account.
    pub kind: Kind,
    /// The gain in penalised likelihood of the best stationary account over the best random walk.
    pub statistic: f64,
    /// Its bootstrap distribution.
    pub law: Law,
    /// The series as tested.
    pub prepared: Prepared,
    /// The model of the changes that the draws came from.
    pub noise: Arma,
    /// The breaks, in the trend or in a random walk's level and drift.
    pub breaks: Vec<Break>,
    /// The trend of the adjusted series.
    pub trend: Vec<f64>,
    /// The interval for the largest autoregressive root. If undecided, it also spans that around
    /// the best stationary account.
    pub root_interval: [f64; 2],
    /// The rise in each period since the last change of slope.
    pub slope: f64,
    /// Its interval, which holds with or without a unit root.
    pub slope_interval: [f64; 2],
}

/// The root below which shocks fade soon enough to matter: by half in seven periods, or in a
/// thirtieth of a long series.
pub fn root_that_matters(nobs: usize) -> f64 {
    (1.0 - 20.0 / nobs as f64).max(0.9)
}

/// An inflation of a break's evidence that a steady variance seldom gives by chance.
const UNEVEN: f64 = 1.5;

/// A trend's shape, with how persistent the series is around it.
struct Shape {
    breaks: Vec<Break>,
    sloped: bool,
    persistence: Persistence,
}

impl Shape {
    fn around(y: &[f64], breaks: Vec<Break>, sloped: bool) -> Self {
        let trend = path::fitted(y, &breaks, sloped, 0.0);
        let noise: Vec<f64> = y.iter().zip(trend).map(|(y, trend)| y - trend).collect();
        Self { breaks, sloped, persistence: Persistence::of(&noise) }
    }

    /// The noise's variance where the breaks move the trend, over its mean variance. Their gain in
    /// likelihood is that many times too large.
    fn inflation(&self, y: &[f64], sloped: bool) -> f64 {
        let broken = path::fitted(y, &self.breaks, self.sloped, 0.0);
        let plain = path::fitted(y, &[], sloped, 0.0);
        let mut sums = [0.0; 3];
        for t in 1..y.len() {
            let noise = (y[t] - broken[t] - y[t - 1] + broken[t - 1]).powi(2);
            let moved = (broken[t] - plain[t]).powi(2);
            sums = [sums[0] + noise * moved, sums[1] + noise, sums[2] + moved];
        }
        sums[0] * (y.len() - 1) as f64 / (sums[1] * sums[2])
    }

    fn root_interval(&self, alpha: f64) -> Result<[f64; 2]> {
        self.persistence.interval(self.sloped, self.breaks.len(), alpha)
    }

    /// The last slope and the half-width of its interval. The slope is least certain at the
    /// `highest` root, so its interval there holds for all.
    fn slope(&self, y: &[f64], highest: f64, alpha: f64) -> [f64; 2] {
        let [slope, error] = path::last_slope(y, &self.breaks, highest.max(0.0));
        let quantile = student_upper_quantile(alpha / 2.0, y.len() as f64 / 2.0);
        [slope, quantile * error * self.persistence.long_run()]
    }

    /// The best stationary account if the walk is `rejected`; else a line, with any clear breaks.
    fn of(y: &[f64], weighed: &Weighed, rejected: bool, known: bool) -> Self {
        let accounts = &weighed.weighing.accounts;
        let score =
            |one: &Account<Scalar>| if rejected { one.stationary.sum() } else { one.walk.sum() };
        let best = accounts
            .iter()
            .rev()
            .max_by(|a, b| score(a).total_cmp(&score(b)))
            .unwrap_or(&accounts[0]);
        if !rejected && !known && score(best) < score(&accounts[0]) + CLEAR_BREAK {
            return Self::around(y, Vec::new(), true);
        }
        let whole = |at: &crate::simd::Lanes<Scalar>| Break {
            position: at.sum() as usize + 1,
            level: true,
            slope: best.sloped,
        };
        let rough = Self::around(
            y,
            best.segments.breaks().iter().map(whole).collect(),
            best.sloped || !rejected,
        );
        if known || rough.breaks.is_empty() {
            return rough;
        }
        if rejected {
            let plain = accounts.iter().filter(|one| one.segments.breaks().is_empty());
            let plain = plain.max_by(|a, b| score(a).total_cmp(&score(b))).unwrap_or(best);
            let (price, inflation) = (statistic::FIRST_BREAK[0], rough.inflation(y, plain.sloped));
            if inflation > UNEVEN && score(best) - score(plain) + price < price * inflation {
                return Self::around(y, Vec::new(), plain.sloped);
            }
        }
        let root = if rejected { rough.persistence.root().max(0.0) } else { 1.0 };
        Self::around(y, path::refined(y, rough.breaks, rough.sloped, root), rough.sloped)
    }
}

impl TrendTest {
    /// The statistic for the prepared series, which may have lost its first values.
    fn statistic(&self, prepared: &Prepared) -> Result<TrendStatistic> {
        let (all, kept) = (prepared.adjusted.len() as f64, prepared.filtered.len() as f64);
        TrendStatistic::new(match &self.breaks {
            Breaks::Known(shares) => {
                Breaks::Known(shares.iter().map(|share| 1.0 - (1.0 - share) * all / kept).collect())
            }
            unknown => unknown.clone(),
        })
    }

    /// The verdict on z.
    ///
    /// # Errors
    /// If z is too short, not finite or free of noise, a known break leaves too short a segment,
    /// or `control` interrupts the draws.
    pub fn run(&self, z: &[f64], control: Control<'_>) -> Result<Verdict> {
        let prepared = Prepared::new(z, self.period, self.log)?;
        let (test, tested) = (self.statistic(&prepared)?, &prepared.filtered);
        let (weighed, statistic) = test.observed(tested)?;
        let (process, nobs) = (weighed.process()?, test.length(tested.len()));
        let experiment = Experiment { process: &process, statistic: &test, nobs, seed: self.seed };
        let law = Law::empirical(&experiment.draws(self.reps, control)?, false, self.seed)?;
        let rejected = law.rejects(statistic, self.alpha);
        let (y, unit) = centred(tested);
        let known = matches!(self.breaks, Breaks::Known(_));
        let shape = Shape::of(&y, &weighed, rejected, known);
        let [mut low, high] = shape.root_interval(self.alpha)?;
        let high = if rejected { high } else { 1.0 };
        let [slope, mut reach] = shape.slope(&y, high, self.alpha);
        let breaks = prepared.on_the_series(&shape.breaks);
        let (adjusted, scale) = centred(&prepared.adjusted);
        let lasting = low > root_that_matters(y.len()) && law.pvalue(statistic) > 2.0 * self.alpha;
        let kind = match rejected {
            true if !shape.breaks.is_empty() => Kind::BrokenLine,
            true if slope.abs() > reach => Kind::Line,
            true => Kind::Mean,
            // Changes that are persistent themselves are more than a filter could have made.
            false if lasting && (!prepared.doubtful || self.is_persistent(&differences(&y))?) => {
                Kind::RandomWalk
            }
            false => Kind::Undecided,
        };
        // A wandering season moves the cycles' means, whatever the verdict on the rest.
        if prepared.season == Season::Wandering {
            let since = breaks.last().map_or(0, |one| one.position);
            reach = reach
                .max(reach_by_cycles(&adjusted[since..], self.period, self.alpha) * scale / unit);
        }
        if kind == Kind::Undecided {
            // A break that could not be proved would make the root look larger than it is.
            low = low.min(Shape::of(&y, &weighed, true, known).root_interval(self.alpha)?[0]);
        }
        // A walk's drift and jumps are those of its changes, as its slope is.
        let root = if rejected { 0.0 } else { 1.0 };
        let trend = path::fitted(&adjusted, &breaks, shape.sloped && kind != Kind::Mean, root);
        Ok(Verdict {
            kind,
            statistic,
            law,
            noise: weighed.noise.order.model(&weighed.fit.coefficients)?,
            breaks,
            trend: trend.iter().map(|value| prepared.adjusted[0] + value * scale).collect(),
            root_interval: [low, high],
            slope: slope * unit,
            slope_interval: [(slope - reach) * unit, (slope + reach) * unit],
            prepared,
        })
    }
}

impl TrendStatistic {
    fn observed(&self, z: &[f64]) -> Result<(Weighed, f64)> {
        self.require_room(z.len())?;
        let statistic = self.observe(z)?[0];
        Ok((self.weighed(z)?, statistic))
    }
}

impl Prepared {
    /// Breaks of the filtered series, at their positions in the whole one.
    fn on_the_series(&self, breaks: &[Break]) -> Vec<Break> {
        let lost = self.adjusted.len() - self.filtered.len();
        breaks.iter().map(|&one| Break { position: one.position + lost, ..one }).collect()
    }
}

/// The half-width of a drift's interval, from the changes between the means of whole cycles; 0 if
/// they are too few. The filter for a wandering season smooths too much for an autoregression to
/// give it.
fn reach_by_cycles(y: &[f64], period: usize, alpha: f64) -> f64 {
    let means: Vec<f64> =
        y.rchunks_exact(period).map(|cycle| cycle.iter().sum::<f64>() / period as f64).collect();
    if means.len() < 4 {
        return 0.0;
    }
    let (changes, count) = (differences(&means), (means.len() - 1) as f64);
    let mean = changes.iter().sum::<f64>() / count;
    let variance =
        changes.iter().map(|change| (change - mean).powi(2)).sum::<f64>() / (count - 1.0);
    // The changes of a walk's means are correlated ¼ (Working, 1960), which adds half to it.
    student_upper_quantile(alpha / 2.0, count - 1.0) * (1.5 * variance / count).sqrt()
        / period as f64
}

/// z less its first value, in a unit that keeps its squares finite, and that unit.
fn centred(z: &[f64]) -> (Vec<f64>, f64) {
    let unit = unit_of(z);
    (z.iter().map(|value| value / unit - z[0] / unit).collect(), unit)
}
