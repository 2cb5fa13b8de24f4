//! The statistic and the null of the calibrated trend test.
//!
//! Each hypothesis gets a family of small noise models, and the statistic is the gain in
//! penalised likelihood of the best line over the best random walk. A random walk with an MA root
//! of 1 is itself a line plus noise, so the null's family stops short of that root.

use crate::algebra::dot;
use crate::deterministic::remove_line;
use crate::estimation::{Effort, Estimator, Fit, Fitter, Order};
use crate::series::{Scaling, differences};
use crate::simd::{Isa, Lanes, Scalar};
use crate::simulation::{NullModel, Process, Shape, Shocks, Statistic, standardised};
use crate::{Error, Result, Trend};

/// The price of a coefficient in the statistic, in twice the log-likelihood.
const PENALTY: f64 = 4.0;
/// Its price in the model that draws come from, where one left out makes the test reject too
/// often and one too many makes it timid.
const NULL_PENALTY: f64 = 2.5;
/// Beyond this length the statistic's null distribution has settled, and draws are cut to it.
const LONGEST_DRAW: usize = 2_000;

/// The test of a random walk with drift against a line, with noise of unknown form.
#[derive(Clone, Debug)]
pub struct Calibrated {
    /// MA(1) and ARMA(1, 1) for the differences.
    null: [Estimator; 2],
    /// MA(1) around the line.
    line: [Estimator; 1],
}

/// The longest autoregression of the differences; that around the line has one lag more.
fn most_lags(nobs: usize) -> usize {
    (((nobs as f64).cbrt() + 1e-9) as usize).min(12)
}

impl Calibrated {
    /// The test.
    ///
    /// # Errors
    /// None in practice: its orders are within every limit.
    pub fn new() -> Result<Self> {
        let model = |p, trend| {
            Ok::<_, Error>(Estimator::exact(Order::new(p, 1)?, trend).with_effort(Effort::Nearest))
        };
        let null = [model(0, Trend::Constant)?, model(1, Trend::Constant)?];
        Ok(Self { null: null.map(Estimator::short_of_unit_ma), line: [model(0, Trend::Linear)?] })
    }

    /// The model of the differences of z that draws come from.
    ///
    /// # Errors
    /// If z is too short, not finite or free of noise.
    pub fn null_fit(&self, z: &[f64]) -> Result<(Estimator, Fit)> {
        let scale = Scaling::of("z", z, self.min_nobs())?.scale;
        let change = |pair: &[f64]| Lanes::splat(Scalar, pair[1] * scale - pair[0] * scale);
        let changes: Vec<_> = z.windows(2).map(change).collect();
        let mut family = Family::new(Scalar, &self.null, changes.len(), most_lags(z.len()));
        family.score(&changes);
        let place = family.best(NULL_PENALTY)[1].sum() as usize;
        let estimator = match self.null.get(place) {
            Some(estimator) => estimator.clone(),
            None => Estimator::exact(Order::new(place - self.null.len(), 0)?, Trend::Constant),
        };
        let fit = estimator.fit(&differences(z))?;
        Ok((estimator, fit))
    }
}

/// One hypothesis's models, with their space.
struct Family<'a, S: Isa> {
    simd: S,
    trend: Trend,
    /// ARMA(0, 1), ARMA(1, 1), ….
    mixed: Vec<Fitter<'a, S>>,
    forward: Vec<Lanes<S>>,
    backward: Vec<Lanes<S>>,
    /// Twice the log-likelihood of each of `mixed`, then of AR(0), AR(1), ….
    scores: Vec<Lanes<S>>,
}

impl<'a, S: Isa> Family<'a, S> {
    fn new(simd: S, estimators: &'a [Estimator], length: usize, lags: usize) -> Self {
        Self {
            simd,
            trend: estimators[0].trend,
            mixed: estimators
                .iter()
                .map(|estimator| Fitter::new(simd, estimator, length, 0))
                .collect(),
            forward: Lanes::zeros(simd, length),
            backward: Lanes::zeros(simd, length),
            scores: Lanes::zeros(simd, estimators.len() + lags + 1),
        }
    }

    /// Scores the models. The autoregressions are Burg's (1968), whose lattice gives every order
    /// in one run, each at its exact likelihood.
    fn score(&mut self, y: &[Lanes<S>]) {
        self.forward.copy_from_slice(y);
        remove_line(self.simd, &mut self.forward, self.trend);
        self.backward.copy_from_slice(&self.forward);
        vectorized!(self.simd, {
            let (zero, n) = (Lanes::splat(self.simd, 0.0), y.len());
            let (mixed, autoregressions) = self.scores.split_at_mut(self.mixed.len());
            for (score, fitter) in mixed.iter_mut().zip(&mut self.mixed) {
                fitter.fit(y, None);
                *score = fitter.log_likelihood * 2.0;
            }
            let (mut early, mut log_determinant) = (zero, zero);
            for (p, score) in autoregressions.iter_mut().enumerate() {
                let (forward, backward) = (&mut self.forward[p..], &mut self.backward[..n - p]);
                if p > 0 {
                    let energy = dot(dot(zero, forward, forward), backward, backward);
                    let partial = dot(zero, forward, backward) * 2.0 / energy;
                    for (f, b) in forward.iter_mut().zip(backward) {
                        (*f, *b) = (*f - partial * *b, *b - partial * *f);
                    }
                    let shrink = zero + 1.0 - partial * partial;
                    early = self.forward[p - 1].mul_add(self.forward[p - 1], early) * shrink;
                    log_determinant -= shrink.map(f64::ln) * p as f64;
                }
                let variance = dot(early, &self.forward[p..], &self.forward[p..]) / n as f64;
                let constant = std::f64::consts::TAU * std::f64::consts::E;
                *score = -((variance * constant).map(f64::ln) * n as f64 + log_determinant);
            }
        })
    }

    /// The best penalised score and its place. A fit that failed is passed over.
    #[inline(always)]
    fn best(&self, penalty: f64) -> [Lanes<S>; 2] {
        let zero = self.scores[0].constant(0.0);
        let mut best = [zero - f64::INFINITY, zero];
        for (place, &score) in self.scores.iter().enumerate() {
            let (p, q) = place.checked_sub(self.mixed.len()).map_or((place, 1), |p| (p, 0));
            // Around the line, one AR root stands in for the unit root and is free.
            let free = usize::from(self.trend == Trend::Linear && p > 0);
            let score = score - penalty * (p + q - free) as f64;
            best = [
                best[0].if_less(score, score, best[0]),
                best[0].if_less(score, zero + place as f64, best[1]),
            ];
        }
        best
    }
}

impl Statistic for Calibrated {
    fn columns(&self) -> usize {
        1
    }

    fn min_nobs(&self) -> usize {
        20
    }

    fn cost(&self, nobs: usize) -> f64 {
        100.0 * (nobs + 60) as f64
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let mut null = Family::new(simd, &self.null, nobs - 1, most_lags(nobs));
        let mut line = Family::new(simd, &self.line, nobs - 1, most_lags(nobs) + 1);
        move |z, out| {
            line.score(&z[1..]);
            vectorized!(simd, {
                for t in 1..nobs {
                    z[t - 1] = z[t] - z[t - 1];
                }
                null.score(&z[..nobs - 1]);
                let gain = line.best(PENALTY)[0] - null.best(PENALTY)[0];
                out[0] = gain + gain * 0.0;
            })
        }
    }
}

impl NullModel for Calibrated {
    /// The best random walk, driven by its own residuals with random signs.
    fn process(&self, z: &[f64]) -> Result<Process> {
        let (estimator, fit) = self.null_fit(z)?;
        let (all, kept) = (fit.residuals.len(), self.length(z.len()) - 1);
        let thinned: Vec<f64> = (0..kept).map(|i| fit.residuals[i * all / kept]).collect();
        Process::new(Shape::RandomWalk { drift: 0.0 }, &estimator.order.model(&fit.coefficients)?)?
            .with_shocks(Shocks::Wild(standardised(&thinned)))
    }

    fn length(&self, nobs: usize) -> usize {
        nobs.min(LONGEST_DRAW)
    }
}
