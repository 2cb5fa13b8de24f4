//! A series made ready for the candidates: its scale, outliers, gaps, regressors and waves.

use super::Forecaster;
use super::candidate::{Scale, View};
use super::combination::Combination;
use super::season::{Pattern, Seasons};
use crate::estimation::harmonics::{self, Harmonic};
use crate::estimation::outliers::{Detector, Kind};
use crate::estimation::{Differences, Effort, Estimator, Fit, Input, Order, Regression};
use crate::series::interpolated;
use crate::unit_root::trend::wants_logs;
use crate::{Result, Trend};

/// What setting a value aside must gain, in twice the log-likelihood: about five standard
/// deviations. Real series have heavy tails, and a value wrongly set aside narrows every interval.
const OUTLIER: f64 = 25.0;
/// The shortest series that is searched for outliers.
const FEWEST_SEARCHED: usize = 20;

/// What is known of a series before any candidate is fitted.
pub(super) struct History {
    /// Whether the changes grow with the level.
    pub log: bool,
    pub period: usize,
    pub harmonics: Vec<Harmonic>,
    /// The user's regressors and then the waves, all running on over the future. The regressors
    /// stay at their last values there, so that no choice depends on how much of it is given.
    pub inputs: Vec<Input>,
    /// The inputs' coefficients, on the scale of the first view.
    weights: Vec<f64>,
    /// The positions of the values that were set aside.
    pub outliers: Vec<usize>,
    /// The share of the values that are neither missing nor set aside.
    pub observed: f64,
    pub views: Vec<View>,
}

/// A model that fits most series well enough to fill their gaps and show their outliers.
fn rough_fit(y: &[f64], period: usize, inputs: &[Input]) -> Option<(Regression, Fit)> {
    let model = |orders, regular, seasonal, trend| {
        let noise = Estimator::exact(Order::seasonal(orders, period).ok()?, trend)
            .with_effort(Effort::Nearest);
        let mut model =
            Regression::new(y.to_vec(), Differences { regular, seasonal, period }, noise);
        model.inputs = inputs.to_vec();
        model.fit().ok().map(|fit| (model, fit))
    };
    let seasonal =
        (period > 1 && y.len() >= 3 * period).then(|| model([0, 1, 0, 1], 1, 1, Trend::None));
    let plain = || {
        model([0, 1, 0, 0], 1, 0, Trend::Constant)
            .or_else(|| model([1, 0, 0, 0], 0, 0, Trend::Constant))
    };
    seasonal.flatten().or_else(plain).or_else(|| model([0; 4], 0, 0, Trend::Constant))
}

/// Whether some residual is large beside the median one, which sparse counts have at zero.
fn may_have_outliers(y: &[f64], fit: &Fit) -> bool {
    let repeats = y.windows(2).filter(|pair| pair[0] == pair[1]).count();
    let mut sizes: Vec<f64> =
        fit.residuals.iter().filter(|e| !e.is_nan()).map(|e| e.abs()).collect();
    sizes.sort_by(f64::total_cmp);
    y.len() >= FEWEST_SEARCHED
        && 2 * repeats < y.len()
        && sizes[sizes.len() - 1] > 6.0 * sizes[sizes.len() / 2]
}

impl History {
    /// For `steps` forecasts of z, which starts and ends with a value.
    pub fn new(
        settings: &Forecaster,
        z: &[f64],
        regressors: &[Input],
        seasons: &Seasons,
        steps: usize,
    ) -> Result<Self> {
        let (n, period) = (z.len(), seasons.lag);
        let positive = !z.iter().any(|z| *z <= 0.0);
        let cycle = seasons
            .harmonics
            .first()
            .map_or(period, |first| if period > 1 { period } else { *first as usize });
        let log = settings.logs && wants_logs(&interpolated(z), cycle);
        let mut y: Vec<f64> = z.iter().map(|&z| if log { z.ln() } else { z }).collect();
        let held = |input: &Input| {
            Input::regressor((0..n + steps).map(|t| input.x[t.min(n - 1)]).collect())
        };
        let mut found = Self {
            log,
            period,
            harmonics: Vec::new(),
            inputs: regressors.iter().map(held).collect(),
            weights: Vec::new(),
            outliers: Vec::new(),
            observed: 1.0,
            views: Vec::new(),
        };
        if !seasons.harmonics.is_empty() && n >= 12 {
            let mut model = Regression::new(
                y.clone(),
                Differences::default(),
                Estimator::exact(Order::new(0, 0)?, Trend::None),
            );
            model.inputs.clone_from(&found.inputs);
            found.harmonics = harmonics::choose(&model, &seasons.harmonics)?;
            found.inputs.extend(harmonics::inputs(&found.harmonics, n + steps));
        }
        let mut known = vec![0.0; n + steps];
        let is_whole = found.inputs.is_empty() && !y.iter().any(|y| y.is_nan());
        let needed = !is_whole || (settings.outliers && n >= FEWEST_SEARCHED);
        if let Some((model, fit)) = needed.then(|| rough_fit(&y, period, &found.inputs)).flatten() {
            for (input, weight) in found.inputs.iter().zip(&fit.weights) {
                known.iter_mut().zip(&input.x).for_each(|(known, x)| *known += weight * x);
            }
            found.weights.clone_from(&fit.weights);
            y.iter_mut().zip(&known).for_each(|(y, known)| *y -= known);
            let mut model = Regression { y: y.clone(), inputs: Vec::new(), ..model };
            let mut fit = model.evaluate(&fit.coefficients)?;
            if settings.outliers && may_have_outliers(&y, &fit) {
                let set =
                    Detector { model: &model, threshold: OUTLIER, kinds: &Kind::ALL }.detect(fit);
                // The last value may start a step, and only the next can tell.
                let pulses =
                    set.found.iter().filter(|one| one.kind == Kind::Pulse).map(|one| one.position);
                found.outliers = pulses.collect();
                for last in (0..n).rev() {
                    if found.outliers.pop_if(|at| *at == last).is_none() {
                        break;
                    }
                }
                found.outliers.iter().for_each(|&at| model.y[at] = f64::NAN);
                fit = set.fit;
            }
            found.observed = model.y.iter().filter(|y| !y.is_nan()).count() as f64 / n as f64;
            if found.observed < 1.0 {
                y = model.completed(&fit.coefficients, None)?;
            }
        } else if !found.inputs.is_empty() {
            return crate::error::invalid(
                "the regressors explain the series exactly, or are too many for its length",
            );
        }
        let own = View {
            scale: if log { Scale::Log } else { Scale::Level },
            y: interpolated(&y),
            known,
            parameters: found.inputs.len() as f64,
            adjusted: false,
        };
        found.add_views(own, positive && settings.logs);
        Ok(found)
    }

    /// The first `steps` centres and deviations of a combination, once the `regressors` follow
    /// their own future. That moves every model alike: by a sum, or in logs by a factor.
    pub fn with_future(
        &self,
        combination: &Combination,
        regressors: &[Input],
        steps: usize,
    ) -> (Vec<f64>, Vec<f64>) {
        let n = self.views[0].y.len();
        let moved = |h: usize| {
            let pairs = regressors.iter().zip(&self.weights);
            let shift: f64 =
                pairs.map(|(input, weight)| weight * (input.x[n + h] - input.x[n - 1])).sum();
            let (centre, deviation) = (combination.centre[h], combination.deviation[h]);
            match self.log {
                true => (centre * shift.exp(), deviation * shift.exp()),
                false => (centre + shift, deviation),
            }
        };
        (0..steps).map(moved).unzip()
    }

    /// The series' own view and, if it `may_change` scale, the other; then each less its season.
    fn add_views(&mut self, own: View, may_change: bool) {
        let other: Vec<f64> =
            own.y.iter().map(|y| if self.log { y.exp() } else { y.ln() }).collect();
        let has_both = may_change && self.inputs.is_empty() && other.iter().all(|y| y.is_finite());
        let scale = if self.log { Scale::Level } else { Scale::Log };
        let other = has_both.then(|| View {
            scale,
            y: other,
            known: own.known.clone(),
            parameters: 0.0,
            adjusted: false,
        });
        self.views.extend([Some(own), other].into_iter().flatten());
        for i in 0..self.views.len() {
            if let Some(pattern) = Pattern::of(&self.views[i].y, self.period) {
                let scale = self.views[i].scale;
                self.views.push(self.views[i].less(&pattern, scale));
                if has_both && scale == Scale::Log {
                    self.views.push(self.views[1 - i].less(&pattern, Scale::Ratio));
                }
            }
        }
    }
}
