//! Several series at once. A statistic here takes them laid end to end, each in time order.

mod bands;
mod causality;
mod driven;
mod engle_granger;
mod estimates;
mod fit;
mod johansen;
mod johansen_limit;
mod lag_choice;
mod matrices;
mod model;
mod residuals;
mod responses;
mod stabiliser;

pub use causality::{Causality, TestForm};
pub use driven::{Driven, VectorProcess};
pub use engle_granger::EngleGranger;
pub use fit::{Restrictions, VectorFit};
pub use johansen::{Deterministic, Johansen, RankColumn};
pub use johansen_limit::johansen_limit;
pub use lag_choice::{LagScore, lag_scores};
pub use matrices::correlation_matrices;
pub use model::{Correction, Terms, VectorModel};
pub use residuals::{ErrorCorrection, ResidualChecks};
pub use responses::{Dynamics, Measure, Responses};
