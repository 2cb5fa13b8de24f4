//! The one model that stands for the combination: the nearest to it that a person can read, that
//! fits, and that agrees with the trend verdict if it can.

use super::candidate::{Candidate, Scale, View};
use super::combination::Combination;
use super::forms::{FORMS, Rule};
use super::history::History;
use super::{Criterion, Forecaster};
use crate::error::invalid;
use crate::estimation::harmonics::{self, Harmonic};
use crate::estimation::outliers::{Kind, Outlier};
use crate::estimation::{Differences, Input, Prediction, Regression};
use crate::unit_root::trend::{Break, TrendTest, path};
use crate::{Result, Trend};

/// The models, best first, that are fitted in full before one is chosen.
const FINALISTS: usize = 4;
/// The weight of the information criterion beside the distance from the combination, which is in
/// standard deviations.
const FIT: f64 = 0.3;
/// The distance that it costs to leave a unit root that the test kept, or to keep one that it rejected.
const AGAINST_THE_VERDICT: [f64; 2] = [0.15, 0.3];
/// The shortest series on which the verdict is asked for.
const FEWEST_TESTED: usize = 20;

/// The steps over which a model is set against the combination, whatever the steps asked for.
/// They are the horizons of the M3 competition: 6 years, 8 quarters and 18 months.
pub(super) fn judged_steps(period: usize) -> usize {
    if period == 1 { 6 } else { (3 * period / 2).max(8) }
}

/// A regression with ARIMA errors. Its inputs are the user's, the waves, the breaks and the pulses.
#[derive(Clone, Debug)]
pub struct Model {
    /// p, d and q.
    pub order: [usize; 3],
    /// P, D and Q.
    pub seasonal: [usize; 3],
    /// The differenced series' terms.
    pub trend: Trend,
    /// Whether it describes the logs.
    pub log: bool,
    /// The ARMA coefficients.
    pub coefficients: Vec<f64>,
    /// Whether they are Holt's smoothing constants from a grid, and so not the likelihood's maximum.
    pub smoothing: bool,
    /// Whether a fixed seasonal pattern was taken out first.
    pub adjusted: bool,
    /// The waves of its seasons.
    pub harmonics: Vec<Harmonic>,
    /// The breaks in its trend.
    pub breaks: Vec<Break>,
    /// Minus twice its log-likelihood on the values that all the models predict, and its parameters.
    pub score: [f64; 2],
}

/// One model's forecasts.
pub(super) struct Ahead {
    pub median: Vec<f64>,
    pub mean: Vec<f64>,
    /// Its own errors' standard deviations, on its own scale.
    pub deviation: Vec<f64>,
}

impl Model {
    fn ahead(&self, full: &Regression, steps: usize) -> Result<Ahead> {
        let Prediction { mean: centre, deviation, .. } = full.predict(&self.coefficients, steps)?;
        if !self.log {
            return Ok(Ahead { median: centre.clone(), mean: centre, deviation });
        }
        let median = centre.iter().map(|centre| centre.exp()).collect();
        let pairs = centre.iter().zip(&deviation);
        let mean = pairs.map(|(centre, error)| (centre + 0.5 * error * error).exp()).collect();
        Ok(Ahead { median, mean, deviation })
    }
}

/// That model with its forecasts, and the others.
pub(super) struct Choice {
    pub model: Model,
    pub ahead: Ahead,
    pub others: Vec<Model>,
    /// Whether the trend test rejected a unit root, if it was asked.
    pub stationary: Option<bool>,
}

/// The series and what is known of it.
pub(super) struct Chooser<'a> {
    pub settings: &'a Forecaster,
    pub z: &'a [f64],
    pub history: History,
    pub combination: &'a Combination,
    /// The first value that is scored.
    pub first: usize,
}

impl Criterion {
    /// Its value for minus twice a log-likelihood of `rows` values, and the parameters.
    pub fn of(self, [deviance, parameters]: [f64; 2], rows: usize) -> f64 {
        let log = (rows as f64).ln();
        deviance + parameters * [2.0, log, 2.0 * log.ln()][self as usize]
    }
}

/// The mean of a log-normal forecast with this median and, to first order, this deviation.
fn mean_of(scale: Scale, median: f64, deviation: f64) -> f64 {
    if scale == Scale::Log { median * (0.5 * (deviation / median).powi(2)).exp() } else { median }
}

impl Chooser<'_> {
    /// The root mean square distance of these forecasts from the combination's, in its errors.
    fn distance(&self, means: impl Iterator<Item = f64>) -> f64 {
        let Combination { centre, deviation, .. } = self.combination;
        let steps = judged_steps(self.history.period);
        let squares =
            means.zip(centre).zip(deviation).map(|((a, b), unit)| ((a - b) / unit).powi(2));
        (squares.take(steps).sum::<f64>() / steps as f64).sqrt()
    }

    fn described(&self, one: &Candidate, breaks: &[Break]) -> Model {
        let form = &FORMS[one.form];
        Model {
            order: form.order,
            seasonal: form.seasonal,
            trend: form.trend,
            log: one.scale == Scale::Log,
            coefficients: one.coefficients.clone(),
            smoothing: matches!(form.rule, Rule::Damped | Rule::Holt),
            adjusted: self.history.views[one.view].adjusted,
            harmonics: self.history.harmonics.clone(),
            breaks: breaks.to_vec(),
            score: [one.deviance, one.parameters],
        }
    }

    /// The candidate as one regression on the series itself. A seasonal pattern becomes waves, or
    /// without `waves` is left out.
    fn in_full(
        &self,
        one: &Candidate,
        breaks: &[Break],
        waves: bool,
    ) -> Result<(Model, Regression)> {
        let (form, History { period, inputs, outliers, .. }) = (&FORMS[one.form], &self.history);
        let (mut model, steps) = (self.described(one, breaks), one.median.len());
        let (log, length) = (model.log, self.z.len() + steps);
        let mut full =
            form.model(self.z.iter().map(|&z| if log { z.ln() } else { z }).collect(), *period)?;
        full.inputs.clone_from(inputs);
        let columns = breaks.iter().flat_map(|one| one.columns(length));
        let pulses = outliers
            .iter()
            .map(|&position| Outlier { position, kind: Kind::Pulse }.pattern(length));
        full.inputs.extend(columns.chain(pulses).map(Input::regressor));
        model.adjusted &= waves;
        if model.adjusted {
            let regular = Differences::regular(form.order[1].min(1));
            let plain = Regression { differences: regular, ..full.clone() };
            let waves = harmonics::choose(&plain, &[*period as f64])?;
            full.inputs.extend(harmonics::inputs(&waves, length));
            model.harmonics.extend(waves);
        }
        let fit = match form.rule == Rule::Free && !full.inputs.is_empty() {
            true => full.fit_from(&one.coefficients)?,
            false => full.evaluate(&one.coefficients)?,
        };
        model.coefficients = fit.coefficients;
        Ok((model, full))
    }

    /// Stationary models of the series less these breaks.
    fn broken(&mut self, breaks: &[Break], sloped: bool) -> Vec<Candidate> {
        let views = &self.history.views;
        let base = views.iter().rfind(|view| view.scale == views[0].scale).unwrap_or(&views[0]);
        let (n, trend) = (base.y.len(), path::fitted(&base.y, breaks, sloped, 0.0));
        let line = |t: usize| trend[n - 1] - (trend[n - 1] - trend[n - 2]) * (n - 1 - t) as f64;
        let changes: usize =
            breaks.iter().map(|one| 1 + usize::from(one.level) + usize::from(one.slope)).sum();
        let mut view = View { parameters: base.parameters + changes as f64, ..base.clone() };
        for (t, trend) in trend.iter().enumerate() {
            (view.y[t], view.known[t]) =
                (view.y[t] - trend + line(t), view.known[t] + trend - line(t));
        }
        let (trend, place) = (if sloped { Trend::Linear } else { Trend::Constant }, views.len());
        let suits = |i: &usize| {
            let form = &FORMS[*i];
            form.order[1] == 0
                && !form.is_seasonal()
                && form.trend == trend
                && n >= form.fewest
                && self.settings.allows(form)
        };
        let jacobian = view.jacobian(self.first);
        let fits = (0..FORMS.len())
            .filter(suits)
            .map(|i| Candidate::fit(i, (place, &view), 1, self.first, jacobian));
        let found = fits.flatten().collect();
        self.history.views.push(view);
        found
    }

    /// The one model, and its next `steps` forecasts as the `regressors` follow their own future.
    pub fn choose(
        mut self,
        mut candidates: Vec<Candidate>,
        regressors: &[Input],
        steps: usize,
    ) -> Result<Choice> {
        let test =
            TrendTest { period: self.history.period, log: Some(false), ..TrendTest::default() };
        let tested = (self.z.len() >= FEWEST_TESTED)
            .then(|| test.integration(&self.history.views[0].y, 1).ok());
        let verdict = tested.flatten();
        let (unbroken, breaks) =
            (self.history.views.len(), verdict.as_ref().map_or(&[][..], |found| &found.breaks));
        if let Some(found) = verdict.as_ref().filter(|_| !breaks.is_empty()) {
            candidates.extend(self.broken(breaks, found.sloped));
        }
        let stationary = verdict.as_ref().map(|found| found.stationary);
        let breaks_of = |one: &Candidate| if one.view == unbroken { breaks } else { &[] };
        let rows = self.z.len() - self.first;
        let handicap = |one: &Candidate| {
            let form = &FORMS[one.form];
            let agrees = match stationary {
                Some(true) => form.order[1] == 0 && breaks_of(one).len() == breaks.len(),
                Some(false) => form.order[1] + form.seasonal[1] > 0,
                None => true,
            };
            let against = if agrees {
                0.0
            } else {
                AGAINST_THE_VERDICT[usize::from(stationary == Some(true))]
            };
            against
                + FIT
                    * self.combination.trust
                    * self.settings.criterion.of([one.deviance, one.parameters], rows)
        };
        let cost = |one: &Candidate| {
            let pairs = one.median.iter().zip(&one.deviation);
            handicap(one)
                + self.distance(pairs.map(|(&median, &error)| mean_of(one.scale, median, error)))
        };
        candidates.retain(|one| one.scale != Scale::Ratio && FORMS[one.form].rule != Rule::Theta);
        let mut ranked: Vec<_> = candidates.iter().map(|one| (cost(one), one)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let best = |waves: bool| {
            let in_full = |(place, (_, one)): (usize, &(f64, &Candidate))| {
                let (model, full) = self.in_full(one, breaks_of(one), waves).ok()?;
                let ahead = model.ahead(&full, one.median.len()).ok()?;
                let cost = handicap(one) + self.distance(ahead.mean.iter().copied());
                cost.is_finite().then_some((cost, place, model, full, ahead))
            };
            let finalists = ranked.iter().enumerate().filter_map(in_full).take(FINALISTS);
            finalists.min_by(|a, b| a.0.total_cmp(&b.0))
        };
        // Gaps can leave a short series too few values for any waves.
        let Some((_, place, model, mut full, mut ahead)) = best(true).or_else(|| best(false))
        else {
            return invalid(
                "no single model can be fitted with these regressors; drop one, or combine",
            );
        };
        if !regressors.is_empty() {
            full.inputs[..regressors.len()].clone_from_slice(regressors);
            ahead = model.ahead(&full, steps)?;
        }
        ranked.remove(place);
        let others = ranked.iter().map(|(_, one)| self.described(one, breaks_of(one))).collect();
        Ok(Choice { model, ahead, others, stationary })
    }
}
