//! Statistics that tell a stochastic trend from a deterministic one.

mod fccm;
mod qmin;
mod rule;

pub use fccm::Fccm;
pub use qmin::{LikelihoodRatio, Qmin};
pub use rule::{Form, Output};
