//! The sieve bootstrap's null (Chang and Park, 2003): an autoregression of the differences.

use crate::estimation::{Estimator, Order};
use crate::limits::MAX_PARAMETERS;
use crate::series::differences;
use crate::simulation::{AnyStatistic, NullModel, Process, Shape, Shocks, standardised};
use crate::{Result, Trend};
use std::sync::Arc;

/// A random walk whose steps are the autoregression that a test's own lag search picks.
#[derive(Clone)]
pub struct Sieve {
    /// A statistic whose first column is that lag length.
    pub lags: Arc<dyn AnyStatistic>,
    /// Whether residuals keep their places and change sign (Cavaliere and Taylor, 2008).
    pub wild: bool,
}

impl NullModel for Sieve {
    fn process(&self, z: &[f64]) -> Result<Process> {
        let lags = (self.lags.observe(z)?[0] as usize)
            .min(MAX_PARAMETERS)
            .min(z.len().saturating_sub(5) / 2);
        let order = Order::new(lags, 0)?;
        let fit = Estimator::exact(order.clone(), Trend::Constant).fit(&differences(z))?;
        let shocks = if self.wild { Shocks::Wild } else { Shocks::Resampled };
        Process::new(Shape::RandomWalk { drift: 0.0 }, &order.model(&fit.coefficients)?)?
            .with_shocks(shocks(standardised(&fit.residuals)))
    }
}
