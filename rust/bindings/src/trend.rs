//! The trend verdict, the differences that follow from it, breaks and seasonal roots.

use crate::bootstrap::NullModel;
use crate::call::{Input, Output, compute, export, monitored, named, raise};
use crate::distribution::Law;
use crate::simulation::Statistic;
use fccm_core::unit_root;
use fccm_core::unit_root::trend::{self, Break, Breaks, Prepared, TrendStatistic};
use numpy::IntoPyArray;
use pyo3::prelude::*;
use std::sync::Arc;

/// The most breaks to look for, or the shares of the series at which known ones start.
#[derive(FromPyObject)]
enum Allowed {
    AtMost(usize),
    Known(Vec<f64>),
}

/// Each break's position, and whether the level and the slope change there.
pub fn exported(breaks: &[Break]) -> Vec<(usize, bool, bool)> {
    breaks.iter().map(|one| (one.position, one.level, one.slope)).collect()
}

#[pyclass(frozen, get_all, module = "fccm_rs._core")]
struct Verdict {
    kind: &'static str,
    statistic: f64,
    law: Py<Law>,
    log: bool,
    season: &'static str,
    spikes: Vec<usize>,
    adjusted: Py<PyAny>,
    trend: Py<PyAny>,
    ar: Vec<f64>,
    ma: Vec<f64>,
    breaks: Vec<(usize, bool, bool)>,
    root_interval: (f64, f64),
    slope: f64,
    slope_interval: (f64, f64),
}

#[pyclass(frozen, get_all, module = "fccm_rs._core")]
struct Integration {
    d: usize,
    seasonal_d: usize,
    sloped: bool,
    log: bool,
    seasonal_root: f64,
    breaks: Vec<(usize, bool, bool)>,
}

#[pyclass(frozen, module = "fccm_rs._core")]
struct TrendTest(trend::TrendTest);

#[pymethods]
impl TrendTest {
    #[new]
    fn new(
        period: usize,
        log: Option<bool>,
        breaks: Allowed,
        alpha: f64,
        reps: usize,
        seed: u64,
    ) -> Self {
        let breaks = match breaks {
            Allowed::AtMost(count) => Breaks::AtMost(count),
            Allowed::Known(shares) => Breaks::Known(shares),
        };
        Self(trend::TrendTest { period, log, breaks, alpha, reps, seed })
    }

    /// The statistic of a prepared series, and the null that its draws come from.
    fn kernels(&self) -> PyResult<(Statistic, NullModel)> {
        let test = Arc::new(TrendStatistic::new(self.0.breaks.clone()).map_err(raise)?);
        Ok((Statistic(test.clone()), NullModel(test)))
    }

    fn prepare<'py>(&self, py: Python<'py>, z: Input<'py>) -> PyResult<Output<'py>> {
        let z = z.as_slice()?;
        let prepared = compute(py, 100 * z.len(), || Prepared::new(z, self.0.period, self.0.log))?;
        Ok(prepared.filtered.into_pyarray(py))
    }

    fn run(
        &self,
        py: Python<'_>,
        z: Input<'_>,
        threads: Option<usize>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Verdict> {
        let z = z.as_slice()?;
        let found = monitored(py, threads, progress, |control| self.0.run(z, control))?;
        Ok(Verdict {
            kind: found.kind.name(),
            statistic: found.statistic,
            law: Py::new(py, Law(found.law))?,
            log: found.prepared.log,
            season: found.prepared.season.name(),
            spikes: found.prepared.spikes,
            adjusted: found.prepared.adjusted.into_pyarray(py).into_any().unbind(),
            trend: found.trend.into_pyarray(py).into_any().unbind(),
            ar: found.noise.phi()[1..].iter().map(|c| -c).collect(),
            ma: found.noise.theta()[1..].to_vec(),
            breaks: exported(&found.breaks),
            root_interval: found.root_interval.into(),
            slope: found.slope,
            slope_interval: found.slope_interval.into(),
        })
    }

    fn integration(&self, py: Python<'_>, z: Input<'_>, most: usize) -> PyResult<Integration> {
        let z = z.as_slice()?;
        let found = compute(py, usize::MAX, || self.0.integration(z, most))?;
        Ok(Integration {
            d: found.differences.regular,
            seasonal_d: found.differences.seasonal,
            sloped: found.sloped,
            log: found.prepared.log,
            seasonal_root: found.prepared.seasonal_root,
            breaks: exported(&found.breaks),
        })
    }
}

#[pyclass(frozen, module = "fccm_rs._core")]
struct BaiPerron(unit_root::BaiPerron);

#[pymethods]
impl BaiPerron {
    #[new]
    fn new(trend: &str, max_breaks: usize, trim: f64) -> PyResult<Self> {
        unit_root::BaiPerron::new(named(trend)?, max_breaks, trim).map(Self).map_err(raise)
    }

    fn kernels(&self) -> (Statistic, NullModel) {
        (Statistic(Arc::new(self.0)), NullModel(Arc::new(self.0)))
    }

    /// Each break's position and the ends of its interval; the ends of its search; and the fitted
    /// segments.
    #[expect(clippy::type_complexity)]
    fn partition<'py>(
        &self,
        py: Python<'py>,
        z: Input<'py>,
        fewest: usize,
        price: f64,
        alpha: f64,
    ) -> PyResult<(Vec<[usize; 3]>, Vec<[usize; 2]>, Output<'py>)> {
        let z = z.as_slice()?;
        let found = compute(py, usize::MAX, || self.0.partition(z, fewest, price, alpha))?;
        Ok((found.breaks, found.searched, found.fitted.into_pyarray(py)))
    }
}

#[pyfunction]
fn wants_logs(z: Input<'_>, period: usize) -> PyResult<bool> {
    Ok(trend::wants_logs(z.as_slice()?, period.max(1)))
}

#[pyfunction]
fn hegy_statistic(options: &str) -> PyResult<Statistic> {
    Statistic::wrap(unit_root::hegy_from(options))
}

#[pyfunction]
fn break_columns(
    py: Python<'_>,
    position: usize,
    level: bool,
    slope: bool,
    length: usize,
) -> Vec<Output<'_>> {
    let columns = Break { position, level, slope }.columns(length);
    columns.into_iter().map(|column| column.into_pyarray(py)).collect()
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module: break_columns, hegy_statistic, wants_logs);
    module.add_class::<BaiPerron>()?;
    module.add_class::<Integration>()?;
    module.add_class::<TrendTest>()?;
    module.add_class::<Verdict>()
}
