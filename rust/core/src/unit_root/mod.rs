//! Statistics that tell a stochastic trend from a deterministic one.

mod breaks;
mod calibrated;
mod classical;
mod fccm;
mod long_run;
mod qmin;
mod regression;
mod rule;
mod sieve;

pub use breaks::Break;
pub use calibrated::Calibrated;
pub use classical::{Classical, Column, Criterion, Lags, Test};
pub use fccm::Fccm;
pub use qmin::{LikelihoodRatio, Qmin};
pub use rule::{Form, Output};
pub use sieve::Sieve;
