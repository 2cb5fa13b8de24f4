//! Checks on a fitted ARMA model. Each refits the model to every simulated series.

mod check;
mod checks;
mod lag_window;
mod left_side;
pub(crate) mod normality;
mod portmanteau;
mod refits;
mod spectral;

pub use check::Check;
pub use checks::Checks;
pub use lag_window::LagWindow;
pub use refits::{Chow, ChowForm, VarianceRatio};
pub use spectral::periodogram;
