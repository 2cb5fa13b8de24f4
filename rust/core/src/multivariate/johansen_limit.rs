//! The limiting laws of Johansen's statistics, for any number of series.

use super::{Deterministic, Johansen, RankColumn};
use crate::error::{Result, invalid};
use crate::parallel::Control;
use crate::simulation::Law;
use crate::simulation::null::{Null, Surface, WALK, from_quantiles, levels, surface};

/// The most common trends that the shipped limits hold.
const SHIPPED_TRENDS: usize = 12;

fn shipped(terms: Deterministic, column: &RankColumn) -> Surface {
    macro_rules! of_case {
        ($case:literal) => {
            match column {
                RankColumn::MaxEigen(_) => surface!("johansen-", $case, "-max-eigen"),
                _ => surface!("johansen-", $case, "-trace"),
            }
        };
    }
    match terms {
        Deterministic::None => of_case!("none"),
        Deterministic::RestrictedConstant => of_case!("restricted-constant"),
        Deterministic::Constant => of_case!("constant"),
        Deterministic::RestrictedTrend => of_case!("restricted-trend"),
        Deterministic::Trend => of_case!("trend"),
    }
}

/// The limit's mean and standard deviation. The mean is run on to n = ∞ from two lengths.
fn moments(statistic: &Johansen, trends: usize, mut control: Control<'_>) -> Result<(f64, f64)> {
    let reps = (500_000 / (trends * trends)).max(200);
    let mut at = |factor: usize| -> Result<(f64, f64)> {
        let null = Null { shape: WALK, nobs: factor * (trends + 2), reps, seed: 2005 };
        let draws = null.draws(statistic, control.reborrow())?;
        let mean = draws.iter().sum::<f64>() / reps as f64;
        let variance = draws.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / reps as f64;
        Ok((mean, variance.sqrt() / mean))
    };
    let (short, long) = (at(16)?, at(48)?);
    let mean = 1.5 * long.0 - 0.5 * short.0;
    Ok((mean, mean * 0.5 * (short.1 + long.1)))
}

/// The limiting law of a column of [`Johansen`] for this many series.
///
/// # Errors
/// If the rank is not below the number of series, or `control` interrupts a simulation.
pub fn johansen_limit(
    series: usize,
    terms: Deterministic,
    column: &RankColumn,
    control: Control<'_>,
) -> Result<Law> {
    let (trends, at_rank_zero) = match *column {
        RankColumn::Trace(rank) if rank < series => (series - rank, RankColumn::Trace(0)),
        RankColumn::MaxEigen(rank) if rank < series => (series - rank, RankColumn::MaxEigen(0)),
        RankColumn::Exogeneity(rank, ref held) => {
            return Ok(Law::chi2((rank * held.len()) as f64, 1.0));
        }
        _ => return invalid("the rank must be below the number of series"),
    };
    let row = trends.min(SHIPPED_TRENDS) - 1;
    let mut quantiles = shipped(terms, column).quantiles(row, f64::INFINITY);
    if trends > SHIPPED_TRENDS {
        // The shape has all but settled by then, so only the mean and the spread are simulated.
        let statistic = Johansen::new(trends, 0, terms, 1, &[at_rank_zero])?.on_trending_walks();
        let (mean, deviation) = moments(&statistic, trends, control)?;
        let (levels, last) = (levels(), quantiles.len() - 1);
        let width = |i: usize| {
            let (before, after) = (i.saturating_sub(1), (i + 1).min(last));
            (levels[after] - levels[before]) / (after - before) as f64
        };
        let total: f64 = (0..=last).map(width).sum();
        let expectation = |f: &dyn Fn(f64) -> f64| -> f64 {
            (0..=last).map(|i| width(i) / total * f(quantiles[i])).sum()
        };
        let centre = expectation(&|q| q);
        let spread = expectation(&|q| (q - centre).powi(2)).sqrt();
        quantiles.iter_mut().for_each(|q| *q = mean + deviation * (*q - centre) / spread);
    }
    quantiles.iter_mut().for_each(|q| *q = q.max(1e-12));
    from_quantiles(&quantiles, false)
}
