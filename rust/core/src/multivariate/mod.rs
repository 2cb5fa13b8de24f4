//! Several series at once. A statistic here takes them laid end to end, each in time order.

mod columns;
mod driven;
mod engle_granger;
mod johansen;
mod matrices;
mod residuals;

pub use driven::{Driven, VectorProcess};
pub use engle_granger::EngleGranger;
pub use johansen::{Deterministic, Johansen, RankColumn};
pub use matrices::correlation_matrices;
pub use residuals::{ErrorCorrection, ResidualChecks};
