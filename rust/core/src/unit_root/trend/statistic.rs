//! The statistic of the trend test, and the random walk that its draws come from.
//!
//! Each hypothesis has several accounts of a series, each with a family of small noise models,
//! and the statistic is the gain in penalised likelihood of the best stationary account over the
//! best random walk. It is a union of rejections (Harvey, Leybourne and Taylor, 2009), with breaks
//! under both hypotheses (Carrion-i-Silvestre, Kim and Perron, 2009).
//!
//! The prices are in twice the log-likelihood. They only share the test's level out among the
//! accounts, since the bootstrap repeats every choice. They were set on the "tuning" cases of
//! `benches/trend.py`.

use crate::Trend;
use crate::error::{Result, invalid};
use crate::estimation::{Effort, Estimator, Fit, Fitter, Order};
use crate::series::Scaling;
use crate::simd::{Isa, Lanes, Scalar};
use crate::simulation::{NullModel, Process, Shape, Shocks, Statistic, standardised};
use crate::unit_root::burg::{Burg, most_lags};
use crate::unit_root::segments::{MAX_BREAKS, Segments};

/// The price of a noise coefficient.
const COEFFICIENT: f64 = 4.0;
/// Its price in the model that draws come from, where one left out makes the test reject too
/// often and one too many makes it timid.
const DRAWN_COEFFICIENT: f64 = 2.5;
/// The prices of each account beside a line's, with stationary noise and as a random walk. The
/// walk gets its breaks cheaply, or one that it really has would count against it.
const MEAN: [f64; 2] = [-5.2, 0.0];
const SHIFTED_MEAN: [f64; 2] = [9.0, 9.0];
pub(super) const FIRST_BREAK: [f64; 2] = [19.3, 8.0];
const FURTHER_BREAK: [f64; 2] = [22.0, 10.0];
/// The t ratio at which the draws keep the series' drift.
const CLEAR_DRIFT: f64 = 1.5;
/// Beyond this length the statistic's null distribution has settled, and draws are cut to it.
const LONGEST_DRAW: usize = 2_000;
/// The shortest series.
pub const MIN_NOBS: usize = 12;

/// A random walk with an MA root of 1 is itself a line plus noise, so the changes' MA coefficient
/// stops short of −1, by about what `nobs` changes can tell from it. An AR term takes up part of
/// that `distance`, which is then longer.
fn ma_floor(nobs: usize, distance: f64, widest: f64) -> f64 {
    (distance * stretch(nobs + 1) / (nobs + 1).min(LONGEST_DRAW) as f64).min(widest) - 1.0
}

/// Past 200 values that distance grows as √n, or no length would be sure to tell white noise from
/// a walk.
pub(super) fn stretch(nobs: usize) -> f64 {
    (nobs.clamp(200, LONGEST_DRAW) as f64 / 200.0).sqrt()
}

/// The breaks that the test allows for.
#[derive(Clone, Debug, PartialEq)]
pub enum Breaks {
    /// Up to this many, at unknown dates. A short series gets fewer.
    AtMost(usize),
    /// Breaks in level and slope that start at these shares of the series' length.
    Known(Vec<f64>),
}

impl Default for Breaks {
    fn default() -> Self {
        Self::AtMost(2)
    }
}

/// A mean or a line, with this many breaks.
#[derive(Clone, Copy)]
pub(super) struct Account<S: Isa> {
    pub sloped: bool,
    /// The breaks, counted from the series' second value.
    pub segments: Segments<S>,
    /// The penalised score with stationary noise.
    pub stationary: Lanes<S>,
    /// That of a random walk with the same breaks and autoregressive changes.
    pub walk: Lanes<S>,
}

/// The test of a random walk against a mean, a line or a broken line, with noise of unknown form.
#[derive(Clone, Debug)]
pub struct TrendStatistic {
    breaks: Breaks,
    /// Whether a line is among the accounts.
    sloped: bool,
    /// MA(1) and ARMA(1, 1) for the changes, and MA(1) around the plain trend.
    estimators: [Estimator; 3],
}

impl TrendStatistic {
    /// The test with these breaks.
    ///
    /// # Errors
    /// If they are more than [`MAX_BREAKS`].
    pub fn new(breaks: Breaks) -> Result<Self> {
        let count = match &breaks {
            Breaks::AtMost(count) => *count,
            Breaks::Known(shares) => shares.len(),
        };
        if count > MAX_BREAKS {
            return invalid(format!(
                "the test allows for at most {MAX_BREAKS} breaks, not {count}"
            ));
        }
        let model = |p, trend| {
            Order::new(p, 1)
                .map(|order| Estimator::exact(order, trend).with_effort(Effort::Nearest))
        };
        let estimators = [
            model(0, Trend::Constant)?.with_ma_floor(|nobs| ma_floor(nobs, 29.0, 0.45)),
            model(1, Trend::Constant)?.with_ma_floor(|nobs| ma_floor(nobs, 65.0, 0.6)),
            model(0, Trend::Linear)?,
        ];
        Ok(Self { breaks, sloped: true, estimators })
    }

    /// The test against a mean alone.
    pub(super) fn around_a_mean() -> Result<Self> {
        let mut test = Self { sloped: false, ..Self::new(Breaks::AtMost(0))? };
        test.estimators[2].trend = Trend::Constant;
        Ok(test)
    }

    /// The first position of each known break's new segment, in a series this long.
    fn known(&self, nobs: usize) -> Option<Vec<usize>> {
        let Breaks::Known(shares) = &self.breaks else { return None };
        Some(shares.iter().map(|share| (share * nobs as f64).round() as usize).collect())
    }

    pub(super) fn require_room(&self, nobs: usize) -> Result<()> {
        let Some(known) = self.known(nobs) else { return Ok(()) };
        let bounds = [&[1], &known[..], &[nobs]].concat();
        if bounds.windows(2).any(|pair| pair[1] < pair[0] + 4) || nobs < 6 * bounds.len() {
            return invalid(
                "each known break needs five values before it, four from it on, and six more in \
                 the series; a wandering season takes the first cycle",
            );
        }
        Ok(())
    }
}

/// The space to weigh every account of a series.
pub(super) struct Weighing<S: Isa> {
    simd: S,
    test: TrendStatistic,
    levels: Burg<S>,
    steps: Burg<S>,
    changes: Vec<Lanes<S>>,
    residuals: Vec<Lanes<S>>,
    scratch: Vec<Lanes<S>>,
    /// The changes less the best walk's drift and breaks.
    pub cleaned: Vec<Lanes<S>>,
    /// The autoregressive score of that walk, and the price that it paid for its breaks.
    walk: [Lanes<S>; 2],
    pub accounts: Vec<Account<S>>,
}

impl<S: Isa> Weighing<S> {
    pub fn new(simd: S, test: &TrendStatistic, nobs: usize) -> Self {
        let [changes, residuals, scratch, cleaned] = [(); 4].map(|()| Lanes::zeros(simd, nobs - 1));
        Self {
            simd,
            test: test.clone(),
            levels: Burg::new(simd, nobs - 1, most_lags(nobs) + 1),
            steps: Burg::new(simd, nobs - 1, most_lags(nobs)),
            changes,
            residuals,
            scratch,
            cleaned,
            walk: [Lanes::splat(simd, 0.0); 2],
            accounts: Vec::new(),
        }
    }

    /// Scores the account whose `residuals` are in place, at these prices for its two forms.
    fn add(&mut self, segments: Segments<S>, sloped: bool, [price, walk_price]: [f64; 2]) {
        // Around the trend, one AR root stands in for the unit root and is free.
        let stationary = self.levels.best(&self.residuals, 1, COEFFICIENT) - price;
        let mut walk = self.walk[0];
        if self.accounts.is_empty() || !segments.breaks().is_empty() {
            segments.remove_from_changes(self.simd, &self.changes, sloped, &mut self.scratch);
            walk = self.steps.best(&self.scratch, 0, COEFFICIENT) - walk_price;
            vectorized!(self.simd, {
                let [best, paid] = self.walk;
                for (kept, &change) in self.cleaned.iter_mut().zip(&self.scratch) {
                    *kept = best.if_less(walk, change, *kept);
                }
                let paid = best.if_less(walk, walk.constant(walk_price), paid);
                self.walk = [best.if_less(walk, walk, best), paid];
            })
        }
        self.accounts.push(Account { sloped, segments, stationary, walk });
    }

    /// Scores every account of z with autoregressive noise. Both hypotheses explain z₂, …, zₙ.
    pub fn weigh(&mut self, z: &mut [Lanes<S>]) {
        let (simd, n) = (self.simd, z.len() - 1);
        vectorized!(simd, {
            for t in 0..n {
                self.changes[t] = z[t + 1] - z[t];
            }
            let first = z[0];
            z.iter_mut().for_each(|value| *value -= first);
        });
        self.accounts.clear();
        self.walk[0] = Lanes::splat(simd, f64::NEG_INFINITY);
        let (y, whole) = (&z[1..], Segments::whole(simd, n));
        if let Some(known) = self.test.known(n + 1) {
            let segments = Segments::at(
                simd,
                n,
                &known.iter().map(|at| at.clamp(&2, &(n - 1)) - 1).collect::<Vec<_>>(),
            );
            segments.remove(simd, y, true, &mut self.residuals);
            return self.add(segments, true, [0.0; 2]);
        }
        let Breaks::AtMost(asked) = self.test.breaks else { return };
        // Segments hold a tenth of the series, or less if that would leave a break no room.
        let most = asked.min(n / 24);
        let shortest = (n / 10.max(2 * most + 2)).max(5);
        whole.remove(simd, y, false, &mut self.residuals);
        self.add(whole, false, MEAN);
        if most > 0 {
            let shifted = whole.refined(simd, y, (false, shortest), &mut self.residuals);
            self.add(shifted, false, SHIFTED_MEAN);
        }
        if self.test.sloped {
            let mut segments = whole;
            whole.remove(simd, y, true, &mut self.residuals);
            self.add(whole, true, [0.0; 2]);
            for count in 0..most {
                segments = segments.refined(simd, y, (true, shortest), &mut self.residuals);
                self.add(
                    segments,
                    true,
                    [0, 1].map(|i| FIRST_BREAK[i] + FURTHER_BREAK[i] * count as f64),
                );
            }
        }
    }

    /// The account whose noise may also be MA(1): the plain line, or else the first.
    fn plain(&self) -> Option<usize> {
        let unbroken = |account: &Account<S>| account.segments.breaks().is_empty();
        self.accounts.iter().rposition(unbroken)
    }

    /// After [`Self::weigh`]: lets the plain account's noise be MA(1), and gives the statistic.
    pub fn statistic(&mut self, z: &[Lanes<S>], fitters: &mut [Fitter<'_, S>]) -> Lanes<S> {
        let [mut walk, paid] = self.walk;
        for (fitter, coefficients) in fitters.iter_mut().zip([1.0, 2.0]) {
            fitter.fit(&self.cleaned, None);
            let score = fitter.log_likelihood * 2.0 - COEFFICIENT * coefficients - paid;
            walk = walk.if_less(score, score, walk);
        }
        if let Some(plain) = self.plain() {
            fitters[2].fit(&z[1..], None);
            let (score, kept) =
                (fitters[2].log_likelihood * 2.0 - COEFFICIENT, self.accounts[plain].stationary);
            self.accounts[plain].stationary = kept.if_less(score, score, kept);
        }
        let mut best = self.accounts[0].stationary;
        for account in &self.accounts {
            best = best.if_less(account.stationary, account.stationary, best);
        }
        let gain = best - walk;
        gain + gain * 0.0
    }
}

impl Statistic for TrendStatistic {
    fn columns(&self) -> usize {
        1
    }

    fn min_nobs(&self) -> usize {
        MIN_NOBS
    }

    fn cost(&self, nobs: usize) -> f64 {
        130.0 * (nobs + 60) as f64
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let mut weighing = Weighing::new(simd, self, nobs);
        let mut fitters = self.estimators.each_ref().map(|one| Fitter::new(simd, one, nobs - 1, 0));
        move |z, out| {
            weighing.weigh(z);
            out[0] = weighing.statistic(z, &mut fitters);
        }
    }
}

/// One series, weighed.
pub(super) struct Weighed {
    pub weighing: Weighing<Scalar>,
    /// The model of the best walk's changes, and its fit.
    pub noise: Estimator,
    pub fit: Fit,
}

impl TrendStatistic {
    pub(super) fn weighed(&self, z: &[f64]) -> Result<Weighed> {
        let (scale, n) = (Scaling::of("z", z, MIN_NOBS)?.scale, z.len());
        let mut series: Vec<_> =
            z.iter().map(|value| Lanes::splat(Scalar, value * scale)).collect();
        let mut weighing = Weighing::new(Scalar, self, n);
        let estimators = &self.estimators;
        let mut fitters = estimators.each_ref().map(|one| Fitter::new(Scalar, one, n - 1, 0));
        weighing.weigh(&mut series);
        weighing.statistic(&series, &mut fitters);
        weighing.steps.best(&weighing.cleaned, 0, 0.0);
        let mixed = (0..2).map(|i| (2.0 * fitters[i].log_likelihood.sum(), i + 1, Some(i)));
        let plain = weighing.steps.scores.iter().zip(0..).map(|(score, p)| (score.sum(), p, None));
        let net = |(score, count, _): &(f64, usize, Option<usize>)| {
            score - DRAWN_COEFFICIENT * *count as f64
        };
        let best = mixed
            .chain(plain)
            .filter(|one| !one.0.is_nan())
            .max_by(|a, b| net(a).total_cmp(&net(b)));
        let noise = match best {
            Some((_, _, Some(i))) => estimators[i].clone(),
            _ => Estimator::exact(Order::new(best.map_or(0, |one| one.1), 0)?, Trend::Constant),
        };
        let fit =
            noise.fit(&weighing.cleaned.iter().map(|change| change.sum()).collect::<Vec<_>>())?;
        Ok(Weighed { weighing, noise, fit })
    }
}

impl Weighed {
    /// The best random walk, with its breaks, driven by its own residuals with random signs.
    pub fn process(&self) -> Result<Process> {
        let (Weighing { changes, cleaned, .. }, fit) = (&self.weighing, &self.fit);
        let model = self.noise.order.model(&fit.coefficients)?;
        let (all, kept) = (changes.len(), changes.len().min(LONGEST_DRAW - 1));
        let mut removed: Vec<f64> =
            changes.iter().zip(cleaned).map(|(a, b)| (*a - *b).sum() / fit.deviation).collect();
        // A drift that may be chance is left out, or the draws would seldom look like a mean.
        let drift = removed.iter().sum::<f64>() / all as f64;
        let long_run = model.theta().iter().sum::<f64>() / model.phi().iter().sum::<f64>();
        if drift.abs() * (all as f64).sqrt() < CLEAR_DRIFT * long_run.abs()
            || !self.weighing.test.sloped
        {
            removed.iter_mut().for_each(|change| *change -= drift);
        }
        let mut path = vec![0.0];
        path.extend(removed.iter().scan(0.0, |level, change| {
            *level += change;
            Some(*level)
        }));
        let shrink = (kept as f64 / all as f64).sqrt();
        let path = (0..=kept).map(|i| path[i * all / kept] * shrink).collect();
        let shocks: Vec<f64> = (0..kept).map(|i| fit.residuals[i * all / kept]).collect();
        let walk = Process::new(Shape::RandomWalk { drift: 0.0 }, &model)?;
        walk.with_path(path).with_shocks(Shocks::Wild(standardised(&shocks)))
    }
}

impl NullModel for TrendStatistic {
    fn process(&self, z: &[f64]) -> Result<Process> {
        self.weighed(z)?.process()
    }

    fn length(&self, nobs: usize) -> usize {
        nobs.min(LONGEST_DRAW)
    }
}
