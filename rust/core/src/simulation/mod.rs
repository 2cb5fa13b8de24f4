//! The Monte Carlo engine: a [`Process`] makes series, a [`Statistic`] turns each into a row of
//! numbers, and a [`Reducer`] keeps what is needed of the rows.
//!
//! Every replication has its own random stream, keyed by the seed, the cell and its number. A
//! result therefore depends on neither the threads, the blocks nor the other cells asked for,
//! and on the vector width only through rounding.

mod batch;
mod bootstrap;
mod features;
mod function;
mod histogram;
mod law;
pub mod multiple;
pub mod null;
mod process;
pub(crate) mod random;
mod reducer;
mod referred;
pub(crate) mod rough;
mod shocks;
mod statistic;

pub use batch::observe_all;
pub use bootstrap::{Bootstrap, FittedNull, NullModel, Tail, standardised};
pub use features::{Break, Features};
pub use function::Function;
pub use histogram::Histogram;
pub use law::{Law, Provenance};
pub use process::{Process, Shape};
pub use reducer::{Draws, Exceedances, Histograms, Reducer};
pub use referred::Referred;
pub use shocks::Shocks;
pub use statistic::{Alike, AnyStatistic, Bounds, Sampler, Statistic};

use crate::Result;
use crate::limits::{MAX_REPS, MAX_SIMULATED_NOBS, MAX_VALUES, at_most};
use crate::parallel::{self, Control};
use crate::series::require_length;
use crate::simd::Lanes;
use std::ops::Range;

/// Names the random streams and the histogram's bins. Stored sums can be merged only within one
/// version, so a change to either must raise it and keep the old one readable.
pub const ENGINE_VERSION: u32 = 1;

/// A block takes this share of a run, so that threads finish together, within these nanoseconds.
const BLOCK_SHARE: f64 = 0.01;
const BLOCK_TIME: [f64; 2] = [1e5, 1e6];

/// One cell of a study.
#[derive(Clone, Copy)]
pub struct Experiment<'a> {
    /// What generates the series.
    pub process: &'a Process,
    /// What is computed from each.
    pub statistic: &'a dyn AnyStatistic,
    /// The length of each series.
    pub nobs: usize,
    /// Equal seeds give equal results.
    pub seed: u64,
}

impl Experiment<'_> {
    /// Refuses a sample size that cannot be simulated.
    ///
    /// # Errors
    /// If `nobs` is too small for the statistic or past [`MAX_SIMULATED_NOBS`].
    pub fn check(&self) -> Result<()> {
        let values = self.nobs.saturating_mul(self.statistic.series());
        at_most("nobs in a simulation, over all its series,", values, MAX_SIMULATED_NOBS)?;
        require_length("each simulated series (nobs)", self.nobs, self.statistic.shortest())
    }

    /// Runs the numbered replications through copies of an empty reducer, and merges those.
    ///
    /// # Errors
    /// Those of [`Self::check`], too many replications, the statistic's fault or an interruption.
    pub fn run<R: Reducer>(&self, reps: Range<usize>, empty: R, control: Control<'_>) -> Result<R> {
        self.check()?;
        at_most("reps", reps.end, MAX_REPS)?;
        let columns = self.statistic.width();
        let cost = self.statistic.nanoseconds(self.nobs) + self.nobs as f64;
        let lanes = dispatch!(|simd| width_of(simd));
        let work = cost * reps.len() as f64;
        let time = (BLOCK_SHARE * work).clamp(BLOCK_TIME[0], BLOCK_TIME[1]);
        let grain = self.statistic.grain().max(lanes);
        let block = ((time / cost) as usize).clamp(1, 1024).next_multiple_of(grain);
        let parts = parallel::share(reps.len().div_ceil(block), work, control, |tasks| {
            let Self { process, statistic, nobs, seed } = *self;
            let alike = |column, bounds| empty.alike(column, bounds);
            let screened = R::COARSE.then(|| statistic.screened(process, nobs, seed, &alike));
            let mut sampler =
                screened.flatten().unwrap_or_else(|| statistic.sampler(process, nobs, seed));
            let (mut rows, mut reducer) = (vec![0.0; block * columns], empty.clone());
            for task in tasks {
                let first = reps.start + task * block;
                let rows = &mut rows[..block.min(reps.end - first) * columns];
                sampler(first as u64, rows);
                reducer.absorb(first as u64, rows, columns);
                statistic.fault().map_or(Ok(()), Err)?;
            }
            Ok(reducer)
        })?;
        let parts = parts.into_iter().collect::<Result<Vec<_>>>()?;
        let merged = parts.into_iter().reduce(|mut merged, part| {
            merged.merge(part);
            merged
        });
        Ok(merged.unwrap_or(empty))
    }

    /// Every row of the first `reps` replications.
    ///
    /// # Errors
    /// Those of [`Self::run`], and more than [`MAX_VALUES`] numbers to keep.
    pub fn draws(&self, reps: usize, control: Control<'_>) -> Result<Vec<f64>> {
        at_most(
            "the number of draws kept",
            reps.saturating_mul(self.statistic.width()),
            MAX_VALUES,
        )?;
        Ok(self.run(0..reps, Draws::default(), control)?.into_rows())
    }
}

fn width_of<S: crate::simd::Isa>(_: S) -> usize {
    Lanes::<S>::WIDTH
}

#[cfg(test)]
mod tests;
