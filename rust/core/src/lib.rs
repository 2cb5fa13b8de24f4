//! The numerics of fccm-rs, free of Python: slices go in and plain structs come out.
//!
//! ```
//! use fccm_core::arma::Arma;
//! use fccm_core::correlation::acf;
//!
//! let series = Arma::new(&[0.7], &[]).simulate(10_000, 1)?;
//! assert!((acf(&series, 1)?[1] - 0.7).abs() < 0.03);
//! # Ok::<(), fccm_core::Error>(())
//! ```

#[macro_use]
pub mod simd;

mod algebra;
pub mod arma;
mod columns;
pub mod correlation;
mod deterministic;
pub mod distribution;
mod error;
pub mod estimation;
pub mod forecasting;
pub mod fractional;
pub mod goodness_of_fit;
pub mod identification;
pub mod interrupt;
pub mod least_squares;
pub mod limits;
pub mod multivariate;
mod newton;
pub mod parallel;
pub mod series;
pub mod simulation;
pub mod unit_root;

pub use deterministic::Trend;
pub use error::{Error, Foreign, Result};
