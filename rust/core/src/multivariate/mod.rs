//! Several series at once. A statistic here takes them laid end to end, each in time order.

mod causality;
mod columns;
mod driven;
mod engle_granger;
mod johansen;
mod johansen_limit;
mod matrices;
mod residuals;

pub use causality::{Causality, lags_by_bic};
pub use driven::{Driven, VectorProcess};
pub use engle_granger::EngleGranger;
pub use johansen::{Deterministic, Johansen, RankColumn};
pub use johansen_limit::johansen_limit;
pub use matrices::correlation_matrices;
pub use residuals::{ErrorCorrection, ResidualChecks};
