//! A statistic that is a plain function of whole series, such as one from another language.

use super::{AnyStatistic, Process, Sampler};
use crate::{Error, Result};
use std::sync::OnceLock;

/// Writes one value for each of the series that lie end to end in the vector, which is its own.
type Rows = dyn Fn(&mut Vec<f64>, &mut [f64]) -> Result<()> + Send + Sync;

/// A function with one value for a series. NaN marks a failed draw; an error stops the run.
pub struct Function {
    function: Box<Rows>,
    /// The series in a call. They are always replications k·`block` to (k + 1)·`block` − 1, so
    /// that rounding which depends on a series' place in the call is the same in every run.
    block: usize,
    nanoseconds: f64,
    fault: OnceLock<Error>,
}

impl Function {
    /// A function of one series, which it may overwrite, that takes about `nanoseconds`.
    pub fn of_series(
        nanoseconds: f64,
        function: impl Fn(&mut [f64]) -> Result<f64> + Send + Sync + 'static,
    ) -> Self {
        // Eight series fill the widest register and stay in the cache.
        Self::of_blocks(8, nanoseconds, move |series, values| {
            let nobs = series.len() / values.len();
            for (z, value) in series.chunks_exact_mut(nobs).zip(values) {
                *value = function(z)?;
            }
            Ok(())
        })
    }

    /// A function of `block` series at a time, that takes about `nanoseconds` for each.
    pub fn of_blocks(
        block: usize,
        nanoseconds: f64,
        function: impl Fn(&mut Vec<f64>, &mut [f64]) -> Result<()> + Send + Sync + 'static,
    ) -> Self {
        Self {
            function: Box::new(function),
            block: block.max(1),
            nanoseconds,
            fault: OnceLock::new(),
        }
    }
}

impl AnyStatistic for Function {
    fn width(&self) -> usize {
        1
    }

    fn shortest(&self) -> usize {
        1
    }

    fn nanoseconds(&self, _: usize) -> f64 {
        self.nanoseconds
    }

    fn grain(&self) -> usize {
        self.block
    }

    fn fault(&self) -> Option<Error> {
        self.fault.get().cloned()
    }

    fn observe(&self, z: &[f64]) -> Result<Vec<f64>> {
        let mut values = vec![0.0; self.block];
        (self.function)(&mut z.repeat(self.block), &mut values)?;
        Ok(vec![values[0]])
    }

    fn sampler<'a>(&'a self, process: &'a Process, nobs: usize, seed: u64) -> Sampler<'a> {
        let mut generate = dispatch!(|simd| process.writer(simd, nobs, seed));
        let (mut series, mut values) = (Vec::new(), vec![0.0; self.block]);
        Box::new(move |mut first, mut rows| {
            while !rows.is_empty() && self.fault.get().is_none() {
                let skipped = (first % self.block as u64) as usize;
                series.resize(self.block * nobs, 0.0);
                generate(first - skipped as u64, &mut series);
                if let Err(error) = (self.function)(&mut series, &mut values) {
                    self.fault.get_or_init(|| error);
                }
                let (now, later) = rows.split_at_mut(rows.len().min(self.block - skipped));
                now.copy_from_slice(&values[skipped..][..now.len()]);
                (first, rows) = (first + now.len() as u64, later);
            }
        })
    }
}
