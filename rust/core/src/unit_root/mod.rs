//! Statistics that tell a stochastic trend from a deterministic one.

mod fccm;
mod rule;

pub use fccm::Fccm;
pub use rule::{Form, Output};
