//! Processes, statistics and the runs that join them.

use crate::arma::Arma;
use crate::call::{Input, Output, compute, export, monitored, parsed, raise, unknown};
use crate::distribution::Law;
use fccm_core::simulation::{
    self, AnyStatistic, Exceedances, Histograms, Referred, Shape, Shocks, standardised,
};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyTuple};
use std::sync::Arc;

#[pyclass(frozen, module = "fccm_rs._core")]
pub struct Process(pub simulation::Process);

#[pymethods]
impl Process {
    #[new]
    fn new(shape: &str, parameters: Vec<f64>, noise: &Arma) -> PyResult<Self> {
        let shape = match (shape, &parameters[..]) {
            ("stationary", []) => Shape::Stationary,
            ("random-walk", &[drift]) => Shape::RandomWalk { drift },
            ("seasonal-walk", &[period]) => Shape::SeasonalWalk { period: period as usize },
            ("linear-trend", &[slope]) => Shape::LinearTrend { slope },
            ("level-shift", &[size, at, level]) => Shape::LevelShift { size, at, level },
            _ => return Err(unknown(shape)),
        };
        simulation::Process::new(shape, &noise.0).map(Self).map_err(raise)
    }

    fn with_law(&self, law: &str, df: f64, volatility_shift: f64) -> PyResult<Self> {
        let shocks = match law {
            "normal" => Shocks::Normal,
            "t" => Shocks::Student(df),
            "laplace" => Shocks::Laplace,
            "gumbel" => Shocks::Gumbel,
            _ => return Err(unknown(law)),
        };
        let process = self.0.clone().with_volatility_shift(volatility_shift);
        process.with_shocks(shocks).map(Self).map_err(raise)
    }

    /// `features` is a JSON object with the fields of the core's `Features`.
    fn with_features(
        &self,
        features: &str,
        deviation: f64,
        garch: Option<[f64; 2]>,
    ) -> PyResult<Self> {
        let features = parsed(features)?;
        let process = self.0.clone().with_features(features).with_deviation(deviation);
        match garch {
            Some([alpha, beta]) => process.with_garch(alpha, beta).map(Self).map_err(raise),
            None => Ok(Self(process)),
        }
    }

    fn with_path(&self, path: Input<'_>) -> PyResult<Self> {
        Ok(Self(self.0.clone().with_path(path.as_slice()?.into())))
    }

    fn resampling(&self, residuals: Input<'_>) -> PyResult<Self> {
        let shocks = Shocks::Resampled(standardised(residuals.as_slice()?));
        self.0.clone().with_shocks(shocks).map(Self).map_err(raise)
    }

    fn sample<'py>(
        &self,
        py: Python<'py>,
        nobs: usize,
        reps: usize,
        seed: u64,
    ) -> PyResult<Output<'py>> {
        let operations = nobs.saturating_mul(reps).saturating_mul(30);
        Ok(compute(py, operations, || self.0.sample(nobs, reps, seed))?.into_pyarray(py))
    }
}

#[pyclass(frozen, module = "fccm_rs._core")]
pub struct Statistic(pub Arc<dyn AnyStatistic>);

impl Statistic {
    pub fn wrap(built: fccm_core::Result<impl AnyStatistic + 'static>) -> PyResult<Self> {
        Ok(Self(Arc::new(built.map_err(raise)?)))
    }
}

#[pymethods]
impl Statistic {
    fn observe(&self, py: Python<'_>, z: Input<'_>) -> PyResult<Vec<f64>> {
        let z = z.as_slice()?;
        compute(py, 10 * self.0.nanoseconds(z.len()) as usize, || self.0.observe(z))
    }

    /// The same columns, under these names.
    fn observe_as<'py>(
        &self,
        py: Python<'py>,
        names: Bound<'py, PyTuple>,
        z: Input<'_>,
    ) -> PyResult<Bound<'py, PyDict>> {
        names.iter().zip(self.observe(py, z)?).into_py_dict(py)
    }

    fn min_nobs(&self) -> usize {
        self.0.shortest()
    }

    fn grain(&self) -> usize {
        self.0.grain()
    }

    fn cost(&self, nobs: usize) -> f64 {
        self.0.nanoseconds(nobs) + nobs as f64
    }
}

#[pyclass(module = "fccm_rs._core")]
struct Histogram(simulation::Histogram);

#[pymethods]
impl Histogram {
    #[new]
    fn new() -> Self {
        Self(simulation::Histogram::default())
    }

    /// The infinite and the failed draws, then each occupied bin and its count.
    fn export<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<i64>> {
        let bins = self.0.bins().flat_map(|(bin, count)| [u64::from(bin), count]);
        PyArray1::from_iter(
            py,
            [self.0.infinite, self.0.failed].into_iter().chain(bins).map(|n| n as i64),
        )
    }

    /// Adds what `export` gave.
    fn absorb(&mut self, sums: PyReadonlyArray1<'_, i64>) -> PyResult<()> {
        if let [[infinite, failed], bins @ ..] = sums.as_slice()?.as_chunks().0 {
            self.0.infinite += *infinite as u64;
            self.0.failed += *failed as u64;
            bins.iter().for_each(|&[bin, count]| self.0.add_to_bin(bin as u32, count as u64));
        }
        Ok(())
    }

    #[getter]
    fn failed(&self) -> u64 {
        self.0.failed
    }

    fn quantiles<'py>(&self, py: Python<'py>, probabilities: Input<'py>) -> PyResult<Output<'py>> {
        Ok(self.0.quantiles(probabilities.as_slice()?).into_pyarray(py))
    }

    fn quantile_errors(&self, probabilities: Vec<f64>) -> Vec<f64> {
        self.0.quantile_errors(&probabilities)
    }
}

#[pyclass(frozen, module = "fccm_rs._core")]
struct Experiment {
    process: Py<Process>,
    statistic: Py<Statistic>,
    nobs: usize,
    seed: u64,
}

impl Experiment {
    fn cell(&self) -> simulation::Experiment<'_> {
        let (process, statistic) = (&self.process.get().0, &*self.statistic.get().0);
        simulation::Experiment { process, statistic, nobs: self.nobs, seed: self.seed }
    }
}

#[pymethods]
impl Experiment {
    #[new]
    fn new(
        process: Py<Process>,
        statistic: Py<Statistic>,
        nobs: usize,
        seed: u64,
    ) -> PyResult<Self> {
        let experiment = Self { process, statistic, nobs, seed };
        experiment.cell().check().map_err(raise)?;
        Ok(experiment)
    }

    fn draws<'py>(
        &self,
        py: Python<'py>,
        reps: usize,
        threads: Option<usize>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Output<'py>> {
        let rows = monitored(py, threads, progress, |control| self.cell().draws(reps, control))?;
        Ok(rows.into_pyarray(py))
    }

    fn histograms(
        &self,
        py: Python<'_>,
        reps: (usize, usize),
        threads: Option<usize>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Vec<Histogram>> {
        let found = monitored(py, threads, progress, |control| {
            self.cell().run(reps.0..reps.1, Histograms::default(), control)
        })?;
        Ok(found.0.into_iter().map(Histogram).collect())
    }

    fn exceedances(
        &self,
        py: Python<'_>,
        rules: Vec<(usize, f64)>,
        lower_tail: bool,
        reps: (usize, usize),
        threads: Option<usize>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<(Vec<u64>, Vec<u64>)> {
        let found = monitored(py, threads, progress, |control| {
            self.cell().run(reps.0..reps.1, Exceedances::new(rules, lower_tail), control)
        })?;
        Ok((found.beyond, found.failed))
    }
}

#[pyfunction]
fn referred_statistic(
    statistic: &Statistic,
    laws: Vec<(usize, PyRef<'_, Law>)>,
) -> PyResult<Statistic> {
    let laws = laws.iter().map(|(lags, law)| (*lags, law.0.clone())).collect();
    Statistic::wrap(Referred::to_laws(statistic.0.clone(), laws))
}

/// Each series' columns, or its error message. The series lie end to end in `values`.
#[pyfunction]
fn observe_all(
    py: Python<'_>,
    statistics: Vec<Py<Statistic>>,
    values: Input<'_>,
    spans: Vec<(usize, usize)>,
    threads: Option<usize>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Vec<(Vec<f64>, Option<String>)>> {
    let values = values.as_slice()?;
    let series = spans.iter().map(|&(start, end)| values.get(start..end).unwrap_or_default());
    let work: Vec<_> = statistics.iter().map(|statistic| &*statistic.get().0).zip(series).collect();
    let rows = monitored(py, threads, progress, |control| simulation::observe_all(&work, control))?;
    let split = |row: fccm_core::Result<_>| {
        row.map_or_else(|error| (Vec::new(), Some(error.to_string())), |row| (row, None))
    };
    Ok(rows.into_iter().map(split).collect())
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module: referred_statistic, observe_all);
    module.add_class::<Process>()?;
    module.add_class::<Statistic>()?;
    module.add_class::<Histogram>()?;
    module.add_class::<Experiment>()
}
