//! Automatic forecasts: every reasonable ARIMA model is fitted, and they are weighed together.
//!
//! ```
//! use fccm_core::forecasting::Forecaster;
//!
//! let z = fccm_core::arma::Arma::new(&[0.7], &[]).simulate(300, 1)?;
//! let found = Forecaster::default().forecast(&z, &[], 6)?;
//! let [lower, upper] = found.interval(0.05);
//! assert!(lower[5] < 0.0 && 0.0 < upper[5]);
//! # Ok::<(), fccm_core::Error>(())
//! ```

mod accuracy;
mod candidate;
mod choice;
mod combination;
mod exact;
mod forms;
mod history;
mod season;

pub use accuracy::equal_accuracy;
pub use choice::Model;
pub use season::Seasons;

use crate::Trend;
use crate::distribution::{normal_upper_quantile, student_upper_quantile};
use crate::error::{Result, invalid};
use crate::estimation::Input;
use crate::limits::{MAX_STEPS, at_most};
use crate::parallel::{self, Control};
use crate::series::{require_finite, require_no_infinity, unit_of};
use candidate::Candidate;
use choice::Chooser;
use combination::Combination;
use forms::{FORMS, Form};
use history::History;

/// The fewest observed values.
pub const MIN_NOBS: usize = 4;

/// An information criterion.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Criterion {
    /// Akaike's.
    Aic,
    /// Schwarz's.
    #[default]
    Bic,
    /// Hannan and Quinn's.
    Hq,
}

/// What is wanted of a forecast.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Output {
    /// The combination of all the models.
    #[default]
    Combination,
    /// One model's forecast.
    OneModel,
    /// The combination, and the one model to read beside it.
    Both,
}

/// The settings of a forecast.
#[derive(Clone, Debug)]
pub struct Forecaster {
    /// The seasons' lengths, if any.
    pub periods: Vec<f64>,
    /// Whether models of the logs are tried too, where the series is positive.
    pub logs: bool,
    /// Whether stray values are set aside.
    pub outliers: bool,
    /// The only deterministic terms to try, if not all.
    pub trend: Option<Trend>,
    /// How the one model's fit is judged.
    pub criterion: Criterion,
    /// What is wanted.
    pub output: Output,
}

impl Default for Forecaster {
    fn default() -> Self {
        let (criterion, output) = Default::default();
        Self { periods: Vec::new(), logs: true, outliers: true, trend: None, criterion, output }
    }
}

/// A forecast. Positions count from the series' first observed value.
#[derive(Clone, Debug, Default)]
pub struct Forecast {
    /// The expected values.
    pub mean: Vec<f64>,
    /// The medians, which are lower for a model of the logs.
    pub median: Vec<f64>,
    /// The errors' standard deviations, with the doubt about the parameters and the model. They
    /// are those of the logs if `log` is set.
    pub deviation: Vec<f64>,
    /// Whether the errors are normal in logs.
    pub log: bool,
    /// Whether the series was never negative, so that the combination is not either.
    pub never_negative: bool,
    /// The one model, if it was asked for, and then the others, best first.
    pub models: Vec<Model>,
    /// The number of models weighed, and of the values on which they were scored.
    pub weighed: [usize; 2],
    /// The values that were set aside.
    pub outliers: Vec<usize>,
    /// Whether the trend test rejected a unit root, if it was asked.
    pub stationary: Option<bool>,
    /// The rule that the series follows, if it has no noise.
    pub rule: Option<&'static str>,
}

impl Forecast {
    /// The lower and the upper ends of the intervals that hold 1 − `alpha`.
    pub fn interval(&self, alpha: f64) -> [Vec<f64>; 2] {
        let (quantile, floor) =
            (normal_upper_quantile(alpha / 2.0), if self.never_negative { 0.0 } else { f64::MIN });
        [-quantile, quantile].map(|reach| {
            let end = |(median, error): (&f64, &f64)| match self.log {
                true => median * (reach * error).exp(),
                false => (median + reach * error).max(floor),
            };
            self.median.iter().zip(&self.deviation).map(end).collect()
        })
    }

    /// Drops the first steps, which filled gaps at the series' end, and restores its unit.
    fn finished(mut self, skipped: usize, unit: f64) -> Result<Self> {
        let spread = if self.log { 1.0 } else { unit };
        for (values, unit) in
            [(&mut self.mean, unit), (&mut self.median, unit), (&mut self.deviation, spread)]
        {
            values.drain(..skipped);
            values.iter_mut().for_each(|value| *value *= unit);
            if values.iter().any(|value| !value.is_finite()) {
                return invalid(
                    "the forecasts overflow; rescale the series, or ask for fewer steps",
                );
            }
        }
        let shift = 2.0 * self.weighed[1] as f64 * unit.ln();
        self.models.iter_mut().for_each(|model| model.score[0] += shift);
        Ok(self)
    }
}

impl Forecaster {
    fn allows(&self, form: &Form) -> bool {
        self.trend.is_none_or(|trend| trend == form.trend)
    }

    /// Every form on every view that suits it, and the first value on which they are scored.
    fn candidates(&self, history: &History) -> (Vec<Candidate>, usize) {
        let (views, period, n) = (&history.views, history.period, history.views[0].y.len());
        let seasonal = period > 1 && n >= 2 * period + 6;
        let first = if seasonal { period + 1 } else { 1 + usize::from(n >= 12) };
        let mut found = Vec::new();
        for (place, view) in views.iter().enumerate() {
            let has_season = !view.adjusted
                && views.iter().any(|other| other.adjusted && other.scale == view.scale);
            let suits = |form: &Form| {
                if form.is_seasonal() { seasonal && !view.adjusted } else { !has_season }
            };
            let forms = (0..FORMS.len())
                .filter(|&i| n >= FORMS[i].fewest && suits(&FORMS[i]) && self.allows(&FORMS[i]));
            let jacobian = view.jacobian(first);
            found.extend(
                forms.flat_map(|i| Candidate::fit(i, (place, view), period, first, jacobian)),
            );
        }
        found.retain(|one| {
            one.median
                .iter()
                .chain(&one.deviation)
                .chain([&one.deviance])
                .all(|value| value.is_finite())
        });
        (found, first)
    }

    /// The next `steps` values of z, in which NaN is a gap. Each regressor runs that far past it.
    ///
    /// # Errors
    /// If z has fewer than [`MIN_NOBS`] values or an infinite one, a regressor is too short or
    /// cannot be told from the others, or a size is past the [`limits`](crate::limits).
    pub fn forecast(&self, z: &[f64], regressors: &[Vec<f64>], steps: usize) -> Result<Forecast> {
        require_no_infinity("z", z)?;
        let observed = z.iter().filter(|z| !z.is_nan()).count();
        if observed < MIN_NOBS {
            return invalid(format!(
                "z has {observed} observed values, and a forecast needs at least {MIN_NOBS}"
            ));
        }
        let start = z.iter().position(|z| !z.is_nan()).unwrap_or(0);
        let skipped = z.iter().rev().take_while(|z| z.is_nan()).count();
        at_most(
            "steps, with any gap at the series' end,",
            steps.saturating_add(skipped),
            MAX_STEPS,
        )?;
        let mut inputs = Vec::new();
        for x in regressors {
            let Some(x) = x.get(start..z.len() + steps) else {
                return invalid("a regressor stops too soon");
            };
            require_finite("a regressor", x)?;
            inputs.push(Input::regressor(x.to_vec()));
        }
        let unit = unit_of(z);
        let z: Vec<f64> = z[start..z.len() - skipped].iter().map(|z| z / unit).collect();
        self.of_scaled(&z, inputs, (steps + skipped).max(1))?.finished(skipped, unit)
    }

    fn of_scaled(&self, z: &[f64], inputs: Vec<Input>, steps: usize) -> Result<Forecast> {
        let whole: Vec<usize> = self
            .periods
            .iter()
            .filter(|p| **p > 1.0 && p.fract() == 0.0)
            .map(|p| *p as usize)
            .collect();
        if let Some((mean, rule)) = exact::continued(z, &whole, steps) {
            let (median, deviation) = (mean.clone(), vec![0.0; steps]);
            return Ok(Forecast {
                mean,
                median,
                deviation,
                rule: Some(rule),
                ..Forecast::default()
            });
        }
        let seasons = Seasons::new(&self.periods, z.len());
        // Waves can fit a sparse series exactly, and it is then forecast without them.
        let without_waves = Seasons { harmonics: Vec::new(), ..seasons };
        let history = History::new(self, z, inputs.clone(), &seasons, steps)
            .or_else(|_| History::new(self, z, inputs, &without_waves, steps))?;
        let (candidates, first) = self.candidates(&history);
        if candidates.is_empty() {
            return invalid(
                "no model can be fitted: z has no noise beside its regressors, or too few values for its trend",
            );
        }
        let combination = Combination::of(&candidates, z.len() - first);
        // The variance is itself estimated, and the values that were filled in have none.
        let student =
            student_upper_quantile(0.025, (z.len() as f64 * history.observed - 2.0).max(2.0));
        let widening = student / normal_upper_quantile(0.025) / history.observed.sqrt();
        let never_negative = !z.iter().any(|z| *z < 0.0);
        let floored = |centre: &f64| if never_negative { centre.max(0.0) } else { *centre };
        let centre: Vec<f64> = combination.centre.iter().map(floored).collect();
        let mut found = Forecast {
            mean: centre.clone(),
            median: centre,
            deviation: combination.deviation.iter().map(|error| error * widening).collect(),
            never_negative,
            weighed: [candidates.len(), z.len() - first],
            outliers: history.outliers.clone(),
            ..Forecast::default()
        };
        if self.output == Output::Combination {
            return Ok(found);
        }
        let chooser = Chooser { settings: self, z, history, combination: &combination, first };
        let Some(choice) = chooser.choose(candidates) else {
            return invalid(
                "no single model can be fitted with these regressors; drop one, or combine",
            );
        };
        if self.output == Output::OneModel {
            found.log = choice.model.log;
            found.never_negative &= choice.median.iter().all(|median| *median >= 0.0);
            for ((error, centre), &median) in
                found.deviation.iter_mut().zip(&found.median).zip(&choice.median)
            {
                *error = error.hypot(centre - median);
                *error = if found.log { (*error / median).asinh() } else { *error };
            }
            (found.mean, found.median) = (choice.mean, choice.median);
        }
        found.stationary = choice.stationary;
        found.models = [vec![choice.model], choice.others].concat();
        Ok(found)
    }
}

/// Forecasts each series with its own settings, on several threads, and keeps what `keep` makes
/// of each one's place and outcome. The results do not depend on the threads.
///
/// # Errors
/// If `control` interrupts it.
pub fn forecast_many<T: Send>(
    series: &[(&[f64], &Forecaster)],
    steps: usize,
    control: Control<'_>,
    keep: impl Fn(usize, Result<Forecast>) -> T + Sync,
) -> Result<Vec<T>> {
    let work = series.iter().map(|(z, _)| 10_000.0 * (z.len() + 30) as f64).sum();
    parallel::map(series.len(), work, control, || {
        |i: usize| keep(i, series[i].1.forecast(series[i].0, &[], steps))
    })
}
