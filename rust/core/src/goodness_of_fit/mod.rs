//! Checks on a fitted ARMA model. Each refits the model to every simulated series.

mod checks;
mod left_side;
pub(crate) mod normality;
mod portmanteau;
mod refits;
mod spectral;

pub use checks::{Check, Checks};
pub use refits::{Chow, VarianceRatio};
pub use spectral::periodogram;
