//! What a test must supply to be simulated.

use super::Process;
use super::random::subkey;
use crate::error::invalid;
use crate::interrupt::poll;
use crate::series::require_noise;
use crate::simd::{Isa, Lanes, Scalar};
use crate::{Error, Result};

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

    /// A quicker way to bound the columns under this process, if there is one. A run then
    /// evaluates only the series whose bounds leave its reducer in doubt.
    fn bounds<'a, S: Isa>(
        &'a self,
        _simd: S,
        _process: &Process,
        _nobs: usize,
        _seed: u64,
    ) -> Option<Bounds<'a>> {
        None
    }
}

/// Like a [`Sampler`], but writes the least and the most that each value can be, or NaN.
pub type Bounds<'a> = Box<dyn FnMut(u64, &mut [[f64; 2]]) + 'a>;

/// Whether all values of a column between two bounds come to the same, for a reducer.
pub type Alike<'a> = &'a dyn Fn(usize, [f64; 2]) -> bool;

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

    /// A quicker source, whose values may be any that are `alike` to the true ones.
    fn screened<'a>(
        &'a self,
        _process: &'a Process,
        _nobs: usize,
        _seed: u64,
        _alike: Alike<'a>,
    ) -> Option<Sampler<'a>> {
        None
    }

    /// The number of replications that are best asked for together, from a multiple of it.
    fn grain(&self) -> usize {
        1
    }

    /// An error that a sampler met, which ends the run.
    fn fault(&self) -> Option<Error> {
        None
    }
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
            if dimension > 1 {
                return invalid(
                    "a series follows an exact rule, or is a combination of the others, their lags \
                     and the model's terms, so the model leaves no noise; drop it",
                );
            }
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

    fn screened<'a>(
        &'a self,
        process: &'a Process,
        nobs: usize,
        seed: u64,
        alike: Alike<'a>,
    ) -> Option<Sampler<'a>> {
        dispatch!(|simd| screened(simd, self, process, nobs, seed, alike))
    }
}

/// A function that evaluates the replications whose numbers it is given, a lane for each, and
/// writes each one's row at its distance from `first`.
fn rows_of<S: Isa>(
    simd: S,
    statistic: &impl Statistic,
    process: &Process,
    nobs: usize,
    seed: u64,
) -> impl FnMut(u64, &[usize], &mut [f64]) {
    let (columns, key) = (statistic.columns(), process.key(seed, nobs));
    let mut evaluate = statistic.evaluator(simd, nobs);
    let mut buffer = process.buffer(simd, nobs);
    let mut out = Lanes::zeros(simd, columns);
    let dimension = statistic.dimension();
    let mut several = Lanes::zeros(simd, if dimension > 1 { dimension * nobs } else { 0 });
    let operations = (statistic.cost(nobs) as usize + nobs) * Lanes::<S>::WIDTH;
    move |first, places, rows| {
        for places in places.chunks(Lanes::<S>::WIDTH) {
            poll(operations);
            // Spare lanes take the next replications, so that they hold series like the others.
            let number =
                |lane: usize| first + places.get(lane).map_or(places[0] + lane, |&p| p) as u64;
            for (i, series) in (0..).zip(several.chunks_mut(nobs)) {
                series.copy_from_slice(process.generate(
                    simd,
                    subkey(key, !i),
                    number,
                    &mut buffer,
                ));
            }
            match dimension {
                1 => evaluate(process.generate(simd, key, number, &mut buffer), &mut out),
                _ => evaluate(&mut several, &mut out),
            }
            for (lane, place) in places.iter().enumerate() {
                for (value, column) in rows[place * columns..].iter_mut().zip(&out) {
                    *value = column.lanes()[lane];
                }
            }
        }
    }
}

pub(super) fn sampler<'a, S: Isa>(
    simd: S,
    statistic: &'a impl Statistic,
    process: &'a Process,
    nobs: usize,
    seed: u64,
) -> Sampler<'a> {
    let (mut evaluate, mut places) = (rows_of(simd, statistic, process, nobs, seed), Vec::new());
    Box::new(move |first, rows| {
        let count = rows.len() / statistic.columns();
        places.extend(places.len()..count);
        evaluate(first, &places[..count], rows);
    })
}

fn screened<'a, S: Isa>(
    simd: S,
    statistic: &'a impl Statistic,
    process: &'a Process,
    nobs: usize,
    seed: u64,
    alike: Alike<'a>,
) -> Option<Sampler<'a>> {
    let (mut bound, columns) = (statistic.bounds(simd, process, nobs, seed)?, statistic.columns());
    let mut evaluate = rows_of(simd, statistic, process, nobs, seed);
    let (mut bounds, mut doubtful) = (Vec::new(), Vec::new());
    Some(Box::new(move |first, rows| {
        bounds.resize(rows.len(), [0.0; 2]);
        bound(first, &mut bounds);
        doubtful.clear();
        for (place, row) in bounds.chunks_exact(columns).enumerate() {
            if !row.iter().enumerate().all(|(i, &ends)| ends[0] <= ends[1] && alike(i, ends)) {
                doubtful.push(place);
            }
        }
        rows.iter_mut().zip(&bounds).for_each(|(value, [low, _])| *value = *low);
        evaluate(first, &doubtful, rows);
    }))
}
