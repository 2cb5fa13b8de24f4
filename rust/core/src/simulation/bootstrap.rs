//! Bootstrap tests as statistics, so that the engine can measure their size and power.

use super::random::subkey;
use super::{AnyStatistic, Process, Sampler, Shape, Shocks};
use crate::Result;
use crate::estimation::Estimator;
use crate::interrupt::poll;
use crate::series::differences;
use std::sync::Arc;

/// Draws made between looks at whether a rejection is still possible.
const BATCH: usize = 32;

/// A rule that estimates from a series the process that stands for the null hypothesis.
pub trait NullModel: Send + Sync {
    /// The process to draw from.
    ///
    /// # Errors
    /// If the series is unusable or the null cannot be fitted to it.
    fn process(&self, z: &[f64]) -> Result<Process>;

    /// The length of the draws that stand for a series of `nobs` values.
    fn length(&self, nobs: usize) -> usize {
        nobs
    }
}

/// The null of a fitted ARMA model.
#[derive(Clone, Debug)]
pub struct FittedNull {
    /// The model, of the series or of its differences.
    pub estimator: Estimator,
    /// Whether the model is that of the differences.
    pub integrated: bool,
    /// Whether shocks are the residuals resampled, instead of Gaussian.
    pub resample: bool,
}

impl NullModel for FittedNull {
    fn process(&self, z: &[f64]) -> Result<Process> {
        let (fit, shape) = match self.integrated {
            true => (self.estimator.fit(&differences(z))?, Shape::RandomWalk { drift: 0.0 }),
            false => (self.estimator.fit(z)?, Shape::Stationary),
        };
        let process = Process::new(shape, &self.estimator.order.model(&fit.coefficients)?)?;
        match self.resample {
            true => process.with_shocks(Shocks::Resampled(standardised(&fit.residuals))),
            false => Ok(process),
        }
    }
}

/// Residuals with mean 0 and variance 1, to serve as shocks.
pub fn standardised(residuals: &[f64]) -> Arc<[f64]> {
    let n = residuals.len() as f64;
    let largest = residuals.iter().fold(f64::MIN_POSITIVE, |most, e| most.max(e.abs()));
    let mean = residuals.iter().map(|e| e / largest).sum::<f64>() / n;
    let variance = residuals.iter().map(|e| (e / largest - mean).powi(2)).sum::<f64>() / n;
    residuals.iter().map(|e| (e / largest - mean) / variance.sqrt()).collect()
}

/// Where a statistic speaks against the null.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tail {
    /// Large values.
    Upper,
    /// Small values.
    Lower,
    /// Either; the p-value is twice the smaller tail's.
    Both,
}

/// The bootstrap p-values of a statistic's columns, then those columns themselves.
#[derive(Clone)]
pub struct Bootstrap {
    /// What is computed from the series and from each draw.
    pub statistic: Arc<dyn AnyStatistic>,
    /// What the draws come from.
    pub null: Arc<dyn NullModel>,
    /// Which draws count as extreme.
    pub tail: Tail,
    /// The number of draws.
    pub draws: usize,
    /// The seed for an observed series. Each simulated series gets one of its own.
    pub seed: u64,
    /// Drawing stops once every p-value is sure to pass this, and then reports a lower bound.
    /// Decisions at levels up to it are unchanged, and a size study is several times faster.
    pub ceiling: f64,
}

impl Bootstrap {
    fn row(&self, z: &[f64], seed: u64) -> Result<Vec<f64>> {
        let (observed, process) = (self.statistic.observe(z)?, self.null.process(z)?);
        let columns = observed.len();
        let mut sampler = self.statistic.sampler(&process, self.null.length(z.len()), seed);
        let mut rows = vec![0.0; BATCH * columns];
        // For each column: the draws at or above, at or below, and failed.
        let mut counts = vec![[0usize; 3]; columns];
        let pvalue = |&[above, below, failed]: &[usize; 3]| {
            let share = |extreme: usize| (extreme + 1) as f64 / (self.draws - failed + 1) as f64;
            match self.tail {
                Tail::Upper => share(above),
                Tail::Lower => share(below),
                Tail::Both => (2.0 * share(above.min(below))).min(1.0),
            }
        };
        for first in (0..self.draws).step_by(BATCH) {
            let rows = &mut rows[..BATCH.min(self.draws - first) * columns];
            poll(BATCH * z.len());
            sampler(first as u64, rows);
            for row in rows.chunks_exact(columns) {
                for ((count, value), observed) in counts.iter_mut().zip(row).zip(&observed) {
                    count[0] += usize::from(value >= observed);
                    count[1] += usize::from(value <= observed);
                    count[2] += usize::from(value.is_nan());
                }
            }
            if counts.iter().all(|count| pvalue(count) > self.ceiling) {
                break;
            }
        }
        Ok(counts.iter().map(pvalue).chain(observed).collect())
    }
}

impl AnyStatistic for Bootstrap {
    fn width(&self) -> usize {
        2 * self.statistic.width()
    }

    fn shortest(&self) -> usize {
        self.statistic.shortest()
    }

    fn nanoseconds(&self, nobs: usize) -> f64 {
        self.draws as f64 * (self.statistic.nanoseconds(nobs) + nobs as f64)
    }

    fn observe(&self, z: &[f64]) -> Result<Vec<f64>> {
        self.row(z, self.seed)
    }

    fn sampler<'a>(&'a self, process: &'a Process, nobs: usize, seed: u64) -> Sampler<'a> {
        Box::new(move |first, rows| {
            for (rep, row) in (first..).zip(rows.chunks_exact_mut(self.width())) {
                let z = process.replication(nobs, rep, seed);
                match self.row(&z, subkey(process.key(!seed, nobs), rep)) {
                    Ok(found) => row.copy_from_slice(&found),
                    Err(_) => row.fill(f64::NAN),
                }
            }
        })
    }
}
