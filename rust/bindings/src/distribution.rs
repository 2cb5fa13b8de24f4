//! Null distributions, and what is done with p-values.

use crate::call::{Input, Output, compute, export, raise};
use fccm_core::simulation::{self, multiple, null};
use fccm_core::{distribution, least_squares};
use numpy::IntoPyArray;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

#[pyfunction]
fn normal_tail(z: f64) -> f64 {
    distribution::normal_tail(z)
}

#[pyfunction]
fn normal_upper_quantile(tail: f64) -> f64 {
    distribution::normal_upper_quantile(tail.clamp(0.0, 1.0))
}

#[pyfunction]
fn chi2_tail(x: f64, df: f64) -> f64 {
    distribution::chi2_tail(x, df)
}

/// The tail areas at which a simulated distribution's quantiles are kept.
#[pyfunction]
fn levels(py: Python<'_>) -> Output<'_> {
    null::levels().into_pyarray(py)
}

#[pyclass(frozen, module = "fccm_rs._core")]
pub struct Law(pub simulation::Law);

#[pymethods]
impl Law {
    #[staticmethod]
    #[pyo3(signature = (df, factor = 1.0))]
    fn chi2(df: f64, factor: f64) -> Self {
        Self(simulation::Law::chi2(df, factor))
    }

    #[staticmethod]
    fn fisher(numerator: f64, denominator: f64) -> Self {
        Self(simulation::Law::fisher(numerator, denominator))
    }

    #[staticmethod]
    fn kolmogorov(count: usize) -> Self {
        Self(simulation::Law::kolmogorov(count))
    }

    #[staticmethod]
    fn from_quantiles(quantiles: Vec<f64>, lower_tail: bool) -> PyResult<Self> {
        null::from_quantiles(&quantiles, lower_tail).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn empirical(py: Python<'_>, draws: Input<'_>, lower_tail: bool, seed: u64) -> PyResult<Self> {
        let draws = draws.as_array().to_vec();
        compute(py, 20 * draws.len(), || simulation::Law::empirical(&draws, lower_tail, seed))
            .map(Self)
    }

    #[staticmethod]
    fn tabulated(
        levels: Vec<f64>,
        values: Vec<f64>,
        lower_tail: bool,
        reps: u64,
        seed: u64,
    ) -> PyResult<Self> {
        let law = simulation::Law::tabulated(&levels, &values, lower_tail).map_err(raise)?;
        Ok(Self(law.simulated_by(reps, seed)))
    }

    #[staticmethod]
    fn rule(score: &Self, minimum: &Self) -> Self {
        Self(simulation::Law::rule(score.0.clone(), minimum.0.clone()))
    }

    fn with_outright(&self, share: f64) -> Self {
        Self(self.0.clone().with_outright(share))
    }

    #[getter]
    fn df(&self) -> Option<f64> {
        self.0.df()
    }

    /// A result's fields for the simulation behind it, with the error of a `share` read from it.
    fn provenance<'py>(&self, py: Python<'py>, share: f64) -> PyResult<Bound<'py, PyDict>> {
        let fields = PyDict::new(py);
        if let Some(simulated) = self.0.provenance {
            fields.set_item(intern!(py, "reps"), simulated.reps)?;
            fields.set_item(intern!(py, "seed"), simulated.seed)?;
            fields.set_item(intern!(py, "std_error"), simulated.std_error(share))?;
            fields.set_item(intern!(py, "failed"), simulated.failed)?;
        }
        Ok(fields)
    }

    /// Those fields, and the others that follow from a statistic.
    fn decide<'py>(
        &self,
        py: Python<'py>,
        statistic: f64,
        alpha: f64,
        method: Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let pvalue = self.0.pvalue(statistic);
        let mut levels = [0.01, 0.025, 0.05, 0.1, alpha];
        levels.sort_by(f64::total_cmp);
        let reached = levels.into_iter().filter(|&level| self.reaches(level));
        let critical = reached.map(|level| (level, self.critical_value(level))).into_py_dict(py)?;
        let fields = self.provenance(py, pvalue)?;
        fields.set_item(intern!(py, "statistic"), statistic)?;
        fields.set_item(intern!(py, "pvalue"), pvalue)?;
        fields.set_item(intern!(py, "critical_values"), critical)?;
        fields.set_item(intern!(py, "alpha"), alpha)?;
        fields.set_item(intern!(py, "reject"), self.rejects(statistic, alpha))?;
        fields.set_item(intern!(py, "method"), method)?;
        Ok(fields)
    }

    fn pvalue(&self, statistic: f64) -> f64 {
        self.0.pvalue(statistic)
    }

    fn pvalues<'py>(&self, py: Python<'py>, statistics: Input<'py>) -> Output<'py> {
        statistics.as_array().map(|&x| self.0.pvalue(x)).into_pyarray(py)
    }

    fn beyond(&self, threshold: f64) -> f64 {
        self.0.beyond(threshold)
    }

    fn critical_value(&self, alpha: f64) -> f64 {
        self.0.critical_value(alpha.clamp(0.0, 1.0))
    }

    fn reaches(&self, alpha: f64) -> bool {
        let (low, high) = self.0.span();
        (low - 1e-9..high + 1e-9).contains(&alpha)
    }

    fn rejects(&self, statistic: f64, alpha: f64) -> bool {
        self.0.rejects(statistic, alpha.clamp(0.0, 1.0))
    }

    fn size(&self, alpha: f64) -> f64 {
        self.0.size(alpha.clamp(0.0, 1.0))
    }
}

#[pyfunction]
fn false_discovery(pvalues: Vec<f64>, any_dependence: bool) -> Vec<f64> {
    multiple::false_discovery(&pvalues, any_dependence)
}

#[pyfunction]
fn sidak(pvalues: Vec<f64>) -> Vec<f64> {
    multiple::sidak(&pvalues)
}

#[pyfunction]
fn westfall_young(py: Python<'_>, observed: Vec<f64>, draws: Input<'_>) -> PyResult<[Vec<f64>; 2]> {
    let draws = draws.as_slice()?;
    compute(py, 40 * draws.len(), || Ok(multiple::westfall_young(&observed, draws)))
}

/// The F statistic and its two degrees of freedom.
#[pyfunction]
fn added_variables(
    py: Python<'_>,
    target: Input<'_>,
    given: Input<'_>,
    added: Input<'_>,
) -> PyResult<(f64, usize, usize)> {
    let (target, given, added) = (target.as_slice()?, given.as_slice()?, added.as_slice()?);
    let operations = 40 * (given.len() + added.len());
    let test = compute(py, operations, || least_squares::added_variables(target, given, added))?;
    Ok((test.statistic, test.numerator, test.denominator))
}

#[pyfunction]
fn response_surface(
    py: Python<'_>,
    nobs: Vec<f64>,
    values: Vec<f64>,
    errors: Vec<f64>,
    degree: usize,
) -> (Output<'_>, Output<'_>) {
    let (coefficients, misses) = least_squares::response_surface(&nobs, &values, &errors, degree);
    (coefficients.into_pyarray(py), misses.into_pyarray(py))
}

/// The coefficients, their standard errors and the residuals. The columns lie end to end.
#[pyfunction]
fn linear_fit<'py>(
    py: Python<'py>,
    target: Input<'py>,
    columns: Input<'py>,
) -> PyResult<[Output<'py>; 3]> {
    let (target, columns) = (target.as_slice()?, columns.as_slice()?);
    let found = compute(py, 50 * columns.len(), || least_squares::fit(target, columns))?;
    Ok(found.map(|values| values.into_pyarray(py)))
}

#[pyfunction]
fn equal_accuracy(differences: Vec<f64>, steps: usize) -> [f64; 2] {
    fccm_core::forecasting::equal_accuracy(&differences, steps)
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    export!(module: linear_fit, equal_accuracy);
    export!(module: normal_tail, normal_upper_quantile, chi2_tail, levels);
    export!(module: false_discovery, sidak, westfall_young, added_variables, response_surface);
    module.add_class::<Law>()
}
