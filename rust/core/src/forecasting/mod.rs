//! Automatic forecasts: a fixed list of ARIMA models is fitted, and they are weighed together.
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
use choice::{Choice, Chooser, judged_steps};
use combination::Combination;
use forms::{FORMS, Form};
use history::History;
use std::ops::Range;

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
    /// The medians before any is raised to zero.
    pub unfloored: Vec<f64>,
    /// The errors' standard deviations, with the doubt about the parameters and the model. They
    /// are those of the logs if `log` is set.
    pub deviation: Vec<f64>,
    /// Whether the errors are normal in logs.
    pub log: bool,
    /// Whether the series was never negative, so that no forecast or interval is either.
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

    /// Puts one model's forecasts in place of the combination's, whose distance adds to the errors.
    fn centre_on(&mut self, choice: &Choice) {
        self.log = choice.model.log;
        for (h, error) in self.deviation.iter_mut().enumerate() {
            *error = error.hypot(self.median[h] - choice.ahead.median[h]);
            if self.log {
                // The mean follows from the model's own error, so the interval is no narrower.
                *error = (*error / choice.ahead.median[h]).asinh().max(choice.ahead.deviation[h]);
            }
        }
        self.mean.clone_from(&choice.ahead.mean);
        self.median.clone_from(&choice.ahead.median);
    }

    /// Keeps these steps, restores the series' unit, and floors what cannot be negative.
    fn finished(mut self, steps: Range<usize>, unit: f64) -> Result<Self> {
        let spread = if self.log { 1.0 } else { unit };
        for (values, unit) in
            [(&mut self.mean, unit), (&mut self.median, unit), (&mut self.deviation, spread)]
        {
            values.truncate(steps.end);
            values.drain(..steps.start);
            values.iter_mut().for_each(|value| *value *= unit);
            if values.iter().any(|value| !value.is_finite()) {
                return invalid(
                    "the forecasts overflow; rescale the series, or ask for fewer steps",
                );
            }
        }
        self.unfloored.clone_from(&self.median);
        if self.never_negative {
            self.mean.iter_mut().chain(&mut self.median).for_each(|value| *value = value.max(0.0));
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
        // Only the first step is looked at, so that the list is the same for any horizon.
        found.retain(|one| (one.median[0] + one.deviation[0] + one.deviance).is_finite());
        (found, first)
    }

    /// The next `steps` values of z, in which NaN is a gap. Each regressor runs that far past it.
    ///
    /// No step's forecast depends on how many are asked for.
    ///
    /// # Errors
    /// If z has fewer than [`MIN_NOBS`] values or an infinite one, a regressor is too short or
    /// cannot be told from the others, or a size is past the [`limits`](crate::limits).
    pub fn forecast(&self, z: &[f64], regressors: &[Vec<f64>], steps: usize) -> Result<Forecast> {
        let Scaled { z, inputs, unit, gap, .. } = Scaled::new(z, regressors, steps)?;
        let forecast = self.of_scaled(&z, &inputs, (gap + steps).max(1))?;
        let never_negative = !z.iter().any(|z| *z < 0.0);
        Forecast { never_negative, ..forecast }.finished(gap..gap + steps, unit)
    }

    /// The positions in z of the values that [`Self::forecast`] sets aside.
    ///
    /// # Errors
    /// Those of that function.
    pub fn stray_values(&self, z: &[f64], regressors: &[Vec<f64>]) -> Result<Vec<usize>> {
        let Scaled { z, inputs, start, .. } = Scaled::new(z, regressors, 0)?;
        let seasons = Seasons::new(&self.periods, z.len());
        Ok(self.history(&z, &inputs, seasons, 0)?.outliers.iter().map(|at| start + at).collect())
    }

    fn history(
        &self,
        z: &[f64],
        inputs: &[Input],
        seasons: Seasons,
        steps: usize,
    ) -> Result<History> {
        // Waves can fit a sparse series exactly, and it is then forecast without them.
        let without_waves = Seasons { harmonics: Vec::new(), ..seasons };
        History::new(self, z, inputs, &seasons, steps)
            .or_else(|_| History::new(self, z, inputs, &without_waves, steps))
    }

    /// At least `steps` forecasts of a series that starts and ends with a value.
    fn of_scaled(&self, z: &[f64], inputs: &[Input], steps: usize) -> Result<Forecast> {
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
        let judged = if self.output == Output::Combination { 0 } else { judged_steps(seasons.lag) };
        let history = self.history(z, inputs, seasons, steps.max(judged))?;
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
        let (centre, deviation) = history.with_future(&combination, inputs, steps);
        let mut forecast = Forecast {
            mean: centre.clone(),
            median: centre,
            deviation: deviation.iter().map(|error| error * widening).collect(),
            weighed: [candidates.len(), z.len() - first],
            outliers: history.outliers.clone(),
            ..Forecast::default()
        };
        if self.output == Output::Combination {
            return Ok(forecast);
        }
        let chooser = Chooser { settings: self, z, history, combination: &combination, first };
        let choice = chooser.choose(candidates, inputs, steps)?;
        if self.output == Output::OneModel {
            forecast.centre_on(&choice);
        }
        forecast.stationary = choice.stationary;
        forecast.models = [vec![choice.model], choice.others].concat();
        Ok(forecast)
    }
}

/// A series from its first observed value to its last, in units that make it about 1.
struct Scaled {
    z: Vec<f64>,
    /// The regressors from that first value on.
    inputs: Vec<Input>,
    unit: f64,
    /// The missing values before and after it.
    start: usize,
    gap: usize,
}

impl Scaled {
    fn new(z: &[f64], regressors: &[Vec<f64>], steps: usize) -> Result<Self> {
        require_no_infinity("z", z)?;
        let observed = z.iter().filter(|z| !z.is_nan()).count();
        if observed < MIN_NOBS {
            return invalid(format!(
                "z has {observed} observed values, and a forecast needs at least {MIN_NOBS}"
            ));
        }
        let start = z.iter().position(|z| !z.is_nan()).unwrap_or(0);
        let gap = z.iter().rev().take_while(|z| z.is_nan()).count();
        at_most("steps, with any gap at the series' end,", steps.saturating_add(gap), MAX_STEPS)?;
        let mut inputs = Vec::new();
        for x in regressors {
            let Some(x) = x.get(start..z.len() + steps) else {
                return invalid("a regressor stops too soon");
            };
            require_finite("a regressor", x)?;
            inputs.push(Input::regressor(x.to_vec()));
        }
        let unit = unit_of(z);
        let z = z[start..z.len() - gap].iter().map(|z| z / unit).collect();
        Ok(Self { z, inputs, unit, start, gap })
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
