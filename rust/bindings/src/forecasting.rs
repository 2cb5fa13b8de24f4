//! Automatic forecasts of one series or many.

use crate::call::{Input, Output, compute, export, monitored, named};
use crate::trend::exported;
use fccm_core::Trend;
use fccm_core::forecasting::{self, Criterion, Seasons};
use numpy::{IntoPyArray, PyArrayMethods};
use pyo3::prelude::*;

#[pyclass(frozen, get_all, module = "fccm_rs._core")]
struct Model {
    order: [usize; 3],
    seasonal: [usize; 3],
    trend: &'static str,
    log: bool,
    coefficients: Vec<f64>,
    smoothing: bool,
    adjusted: bool,
    harmonics: Vec<(f64, usize)>,
    breaks: Vec<(usize, bool, bool)>,
    /// AIC, BIC and HQ.
    criteria: (f64, f64, f64),
}

fn copied(regressors: &[Input<'_>]) -> PyResult<Vec<Vec<f64>>> {
    regressors.iter().map(|x| Ok(x.to_vec()?)).collect()
}

fn trend_name(trend: Trend) -> &'static str {
    ["n", "c", "ct"][trend.terms()]
}

#[pyclass(frozen, get_all, module = "fccm_rs._core")]
struct Forecast {
    mean: Vec<f64>,
    /// The medians before any is raised to zero.
    unfloored: Vec<f64>,
    deviation: Vec<f64>,
    log: bool,
    never_negative: bool,
    models: Vec<Py<Model>>,
    weighed: usize,
    outliers: Vec<usize>,
    stationary: Option<bool>,
    rule: Option<&'static str>,
}

#[pyclass(frozen, module = "fccm_rs._core")]
struct Forecaster(forecasting::Forecaster);

#[pymethods]
impl Forecaster {
    #[new]
    fn new(
        periods: Vec<f64>,
        logs: bool,
        outliers: bool,
        trend: Option<&str>,
        criterion: &str,
        output: &str,
    ) -> PyResult<Self> {
        let (trend, criterion, output) =
            (trend.map(named).transpose()?, named(criterion)?, named(output)?);
        Ok(Self(forecasting::Forecaster { periods, logs, outliers, trend, criterion, output }))
    }

    fn stray_values(
        &self,
        py: Python<'_>,
        z: Input<'_>,
        regressors: Vec<Input<'_>>,
    ) -> PyResult<Vec<usize>> {
        let (z, regressors) = (z.as_slice()?, copied(&regressors)?);
        compute(py, usize::MAX, || self.0.stray_values(z, &regressors))
    }

    fn forecast(
        &self,
        py: Python<'_>,
        z: Input<'_>,
        regressors: Vec<Input<'_>>,
        steps: usize,
    ) -> PyResult<Forecast> {
        let (z, regressors) = (z.as_slice()?, copied(&regressors)?);
        let found = compute(py, usize::MAX, || self.0.forecast(z, &regressors, steps))?;
        let model = |one: forecasting::Model| {
            let criteria = [Criterion::Aic, Criterion::Bic, Criterion::Hq]
                .map(|by| by.of(one.score, found.weighed[1]));
            let model = Model {
                order: one.order,
                seasonal: one.seasonal,
                trend: trend_name(one.trend),
                log: one.log,
                coefficients: one.coefficients,
                smoothing: one.smoothing,
                adjusted: one.adjusted,
                harmonics: one.harmonics.iter().map(|wave| (wave.period, wave.number)).collect(),
                breaks: exported(&one.breaks),
                criteria: criteria.into(),
            };
            Py::new(py, model)
        };
        Ok(Forecast {
            models: found.models.into_iter().map(model).collect::<PyResult<_>>()?,
            mean: found.mean,
            unfloored: found.unfloored,
            deviation: found.deviation,
            log: found.log,
            never_negative: found.never_negative,
            weighed: found.weighed[0],
            outliers: found.outliers,
            stationary: found.stationary,
            rule: found.rule,
        })
    }
}

/// A forecast in words.
fn description(found: &forecasting::Forecast, periods: &[f64], nobs: usize) -> String {
    let Some(model) = found.models.first() else {
        return found
            .rule
            .map_or_else(|| format!("a combination of {} models", found.weighed[0]), String::from);
    };
    let ([p, d, q], [ar, seasonal, ma]) = (model.order, model.seasonal);
    let mut name = format!("ARIMA({p},{d},{q})");
    if model.seasonal != [0; 3] {
        name += &format!("({ar},{seasonal},{ma})[{}]", Seasons::new(periods, nobs).lag);
    }
    let constant = if d + seasonal > 0 { "drift" } else { "a mean" };
    let terms = ["", constant, "a linear trend"][model.trend.terms()];
    let extras = [(model.harmonics.is_empty(), "harmonics"), (model.breaks.is_empty(), "breaks")];
    let mut parts: Vec<&str> =
        extras.iter().filter(|extra| !extra.0).map(|extra| extra.1).collect();
    parts.splice(0..0, (!terms.is_empty()).then_some(terms));
    if !parts.is_empty() {
        name += &format!(" with {}", parts.join(", "));
    }
    name + if model.log { " in logs" } else { "" }
}

/// For each series and step: the mean, the median and the interval. Then each one's model or error.
#[pyfunction]
#[expect(clippy::type_complexity)]
fn forecast_many<'py>(
    py: Python<'py>,
    series: Vec<(Input<'py>, PyRef<'py, Forecaster>)>,
    steps: usize,
    alpha: f64,
    threads: Option<usize>,
    progress: Option<Py<PyAny>>,
) -> PyResult<(Output<'py>, Vec<(Option<String>, Option<String>)>)> {
    let borrowed = series
        .iter()
        .map(|(z, settings)| Ok((z.as_slice()?, &settings.0)))
        .collect::<PyResult<Vec<_>>>()?;
    let keep = |i: usize, outcome: fccm_core::Result<forecasting::Forecast>| match outcome {
        Ok(found) => {
            let [lower, upper] = found.interval(alpha);
            let row = |h: usize| [found.mean[h], found.median[h], lower[h], upper[h]];
            let name = description(&found, &borrowed[i].1.periods, borrowed[i].0.len());
            ((0..steps).flat_map(row).collect(), (Some(name), None))
        }
        Err(error) => (vec![f64::NAN; 4 * steps], (None, Some(error.to_string()))),
    };
    let rows = monitored(py, threads, progress, |control| {
        forecasting::forecast_many(&borrowed, steps, control, keep)
    })?;
    let (values, words): (Vec<Vec<f64>>, _) = rows.into_iter().unzip();
    Ok((values.concat().into_pyarray(py), words))
}

/// The period of the seasonal lags, and those that are fitted by harmonics.
#[pyfunction]
fn seasons(periods: Vec<f64>, nobs: usize) -> (usize, Vec<f64>) {
    let Seasons { lag, harmonics } = Seasons::new(&periods, nobs);
    (lag, harmonics)
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module: forecast_many, seasons);
    module.add_class::<Forecast>()?;
    module.add_class::<Forecaster>()?;
    module.add_class::<Model>()
}
