//! The private extension `fccm_rs._core`: it borrows arrays, releases the GIL and calls the core.

mod arma;
mod bootstrap;
mod call;
mod correlation;
mod distribution;
mod estimation;
mod forecasting;
mod fractional;
mod function;
mod goodness_of_fit;
mod multivariate;
mod simulation;
mod trend;
mod unit_root;
mod vector_models;

use pyo3::prelude::*;

/// The instruction set in use.
#[pyfunction]
fn simd_backend() -> &'static str {
    fccm_core::simd::Backend::active().name()
}

/// The instruction sets that this processor has, widest first.
#[pyfunction]
fn simd_backends() -> Vec<&'static str> {
    fccm_core::simd::Backend::available().into_iter().map(|backend| backend.name()).collect()
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    fccm_core::simd::Backend::from_environment().map_err(call::raise)?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("ENGINE_VERSION", fccm_core::simulation::ENGINE_VERSION)?;
    module.add_function(wrap_pyfunction!(simd_backend, module)?)?;
    module.add_function(wrap_pyfunction!(simd_backends, module)?)?;
    arma::register(module)?;
    correlation::register(module)?;
    distribution::register(module)?;
    bootstrap::register(module)?;
    estimation::register(module)?;
    forecasting::register(module)?;
    fractional::register(module)?;
    function::register(module)?;
    goodness_of_fit::register(module)?;
    multivariate::register(module)?;
    simulation::register(module)?;
    trend::register(module)?;
    unit_root::register(module)?;
    vector_models::register(module)?;
    // The module is private, so it advertises no names.
    module.delattr("__all__")
}
