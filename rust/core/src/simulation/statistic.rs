//! What a test must supply to be simulated.

use super::Process;
use super::random::subkey;
use crate::Result;
use crate::error::invalid;
use crate::series::require_noise;
use crate::simd::{Isa, Lanes, Scalar};

/// A function of a series with one or more output columns, such as one for each lag length.
pub trait Statistic: Send + Sync {
    /// The number of outputs.
    fn columns(&self) -> usize;

    /// The series that it takes at once, laid end to end. A simulation draws them independently.
    fn dimension(&self) -> usize {
        1
    }

    /// The shortest series that it accepts.
    fn min_nobs(&self) -> usize;

    /// Roughly the nanoseconds that one series takes. It sizes blocks and never affects results.
    fn cost(&self, nobs: usize) -> f64;

    /// A function that owns its scratch space, takes a series in each lane (which it may
    /// overwrite) and writes the columns. NaN marks a failure, such as a fit that broke down.
    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]);
}

/// Writes the rows of replications `first`, `first` + 1, … until the slice is full.
pub type Sampler<'a> = Box<dyn FnMut(u64, &mut [f64]) + 'a>;

/// A [`Statistic`] whose type is chosen at run time. Every statistic is one.
pub trait AnyStatistic: Send + Sync {
    /// See [`Statistic::columns`].
    fn width(&self) -> usize;

    /// See [`Statistic::min_nobs`].
    fn shortest(&self) -> usize;

    /// See [`Statistic::dimension`].
    fn series(&self) -> usize {
        1
    }

    /// See [`Statistic::cost`].
    fn nanoseconds(&self, nobs: usize) -> f64;

    /// The columns for an observed series, by the code that simulates them.
    ///
    /// # Errors
    /// If the series is too short, not finite, constant, a straight line or otherwise noiseless.
    fn observe(&self, z: &[f64]) -> Result<Vec<f64>>;

    /// One thread's source of simulated rows.
    fn sampler<'a>(&'a self, process: &'a Process, nobs: usize, seed: u64) -> Sampler<'a>;
}

impl<T: Statistic> AnyStatistic for T {
    fn width(&self) -> usize {
        self.columns()
    }

    fn shortest(&self) -> usize {
        self.min_nobs()
    }

    fn series(&self) -> usize {
        self.dimension()
    }

    fn nanoseconds(&self, nobs: usize) -> f64 {
        self.cost(nobs)
    }

    fn observe(&self, z: &[f64]) -> Result<Vec<f64>> {
        let (dimension, nobs) = (self.dimension(), z.len() / self.dimension());
        let scale = require_noise("z", &z[..nobs], self.min_nobs())?.scale;
        // Several series come in units of their caller's choosing, which a model may refer to.
        let scale = if dimension == 1 { scale } else { 1.0 };
        let mut series: Vec<_> =
            z[..dimension * nobs].iter().map(|x| Lanes::splat(Scalar, x * scale)).collect();
        let mut out = Lanes::zeros(Scalar, self.columns());
        self.evaluator(Scalar, nobs)(&mut series, &mut out);
        if out.iter().any(|column| column.sum().is_nan()) {
            return invalid(
                "z follows an exact rule (a polynomial, a cycle or a step), so the test's model \
                 leaves no noise; check that it is the right column",
            );
        }
        Ok(out.into_iter().map(Lanes::sum).collect())
    }

    fn sampler<'a>(&'a self, process: &'a Process, nobs: usize, seed: u64) -> Sampler<'a> {
        dispatch!(|simd| sampler(simd, self, process, nobs, seed))
    }
}

pub(super) fn sampler<'a, S: Isa>(
    simd: S,
    statistic: &'a impl Statistic,
    process: &'a Process,
    nobs: usize,
    seed: u64,
) -> Sampler<'a> {
    let (width, columns, key) = (Lanes::<S>::WIDTH, statistic.columns(), process.key(seed, nobs));
    let mut evaluate = statistic.evaluator(simd, nobs);
    let mut buffer = process.buffer(simd, nobs);
    let mut out = Lanes::zeros(simd, columns);
    let dimension = statistic.dimension();
    let mut several = Lanes::zeros(simd, if dimension > 1 { dimension * nobs } else { 0 });
    Box::new(move |first, rows| {
        for (group, rows) in rows.chunks_mut(width * columns).enumerate() {
            let first = first + (group * width) as u64;
            for (i, series) in (0..).zip(several.chunks_mut(nobs)) {
                series.copy_from_slice(process.generate(simd, subkey(key, !i), first, &mut buffer));
            }
            match dimension {
                1 => evaluate(process.generate(simd, key, first, &mut buffer), &mut out),
                _ => evaluate(&mut several, &mut out),
            }
            for (lane, row) in rows.chunks_exact_mut(columns).enumerate() {
                for (value, column) in row.iter_mut().zip(&out) {
                    *value = column.lanes()[lane];
                }
            }
        }
    })
}
