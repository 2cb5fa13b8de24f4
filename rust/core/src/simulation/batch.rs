//! One statistic or several on many observed series, in parallel.

use super::AnyStatistic;
use crate::Result;
use crate::parallel::{self, Control};

/// The columns for each series, or the reason why it has none. One bad series spoils no other.
///
/// # Errors
/// Only an interruption.
pub fn observe_all(
    work: &[(&dyn AnyStatistic, &[f64])],
    control: Control<'_>,
) -> Result<Vec<Result<Vec<f64>>>> {
    // A lone series fills one lane, so it costs several times its share of a simulation.
    let cost = |&(statistic, z): &(&dyn AnyStatistic, &[f64])| 3.0 * statistic.nanoseconds(z.len());
    parallel::map(work.len(), work.iter().map(cost).sum(), control, || {
        |task: usize| work[task].0.observe(work[task].1)
    })
}
