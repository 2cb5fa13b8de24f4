//! The processes that generate a simulation's series.

use super::Shocks;
use super::random::{Streams, subkey};
use crate::Result;
use crate::arma::Arma;
use crate::arma::generator::Generator;
use crate::limits::{MAX_VALUES, at_most};
use crate::simd::{Isa, Lanes, Scalar};
use std::sync::Arc;

/// What is done to the stationary noise uₜ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// zₜ = uₜ.
    Stationary,
    /// zₜ = zₜ₋₁ + drift + uₜ, from z₀ = 0.
    RandomWalk {
        /// The mean step.
        drift: f64,
    },
    /// zₜ = zₜ₋ₛ + uₜ, from zeros.
    SeasonalWalk {
        /// s, at least 1.
        period: usize,
    },
    /// zₜ = slope·t + uₜ.
    LinearTrend {
        /// The rise in each period.
        slope: f64,
    },
    /// zₜ = level + uₜ, plus `size` after the first ⌊`at`·n⌋ observations.
    LevelShift {
        /// The jump, in deviations of the shocks.
        size: f64,
        /// The share of the sample before the jump.
        at: f64,
        /// The mean before the jump.
        level: f64,
    },
}

/// A [`Shape`] over stationary ARMA noise.
#[derive(Clone, Debug)]
pub struct Process {
    shape: Shape,
    noise: Generator,
    shocks: Shocks,
    late_deviation: f64,
    path: Arc<[f64]>,
}

impl Process {
    /// The process of this shape, with Gaussian shocks of unit variance.
    ///
    /// # Errors
    /// If the noise is not stationary.
    pub fn new(shape: Shape, noise: &Arma) -> Result<Self> {
        Ok(Self {
            shape,
            noise: Generator::new(noise)?,
            shocks: Shocks::Normal,
            late_deviation: 1.0,
            path: Arc::new([]),
        })
    }

    /// This process with other shocks.
    ///
    /// # Errors
    /// If their law has no variance or no values.
    pub fn with_shocks(self, shocks: Shocks) -> Result<Self> {
        shocks.check()?;
        Ok(Self { shocks, ..self })
    }

    /// This process with the shocks of the sample's second half multiplied by `factor`.
    pub fn with_volatility_shift(self, factor: f64) -> Self {
        Self { late_deviation: factor, ..self }
    }

    /// This process with these values added to each series.
    pub fn with_path(self, path: Arc<[f64]>) -> Self {
        Self { path, ..self }
    }

    /// The noise alone.
    ///
    /// # Errors
    /// If it is not stationary.
    pub fn stationary(noise: &Arma) -> Result<Self> {
        Self::new(Shape::Stationary, noise)
    }

    /// The stream key of a cell: one shape at one sample size. Parameters stay out of it, so
    /// that a power curve is smooth and rounding in a fitted model cannot change the draws.
    pub(crate) fn key(&self, seed: u64, nobs: usize) -> u64 {
        let shape = match self.shape {
            Shape::Stationary => 0,
            Shape::RandomWalk { .. } => 1,
            Shape::LinearTrend { .. } => 2,
            Shape::LevelShift { .. } => 3,
            Shape::SeasonalWalk { .. } => 4,
        };
        subkey(subkey(seed, shape), nobs as u64)
    }

    /// A buffer for [`Self::generate`].
    pub(crate) fn buffer<S: Isa>(&self, simd: S, nobs: usize) -> Vec<Lanes<S>> {
        Lanes::zeros(simd, self.noise.presample + nobs)
    }

    /// The series of replications `first`, `first` + 1, …, one in each lane.
    pub(crate) fn generate<'a, S: Isa>(
        &self,
        simd: S,
        key: u64,
        first: u64,
        buffer: &'a mut [Lanes<S>],
    ) -> &'a mut [Lanes<S>] {
        self.shocks.draw(simd, Streams::new(simd, key, first), buffer, self.noise.presample);
        if self.late_deviation != 1.0 {
            let middle = (buffer.len() + self.noise.presample) / 2;
            for shock in &mut buffer[middle..] {
                *shock = shock.map(|value| value * self.late_deviation);
            }
        }
        self.noise.colour(simd, buffer);
        let z = &mut buffer[self.noise.presample..];
        vectorized!(simd, {
            let mut level = Lanes::splat(simd, 0.0);
            match self.shape {
                Shape::Stationary => {}
                Shape::RandomWalk { drift } => {
                    let mut pairs = z.chunks_exact_mut(2);
                    // Adding two steps at once halves the chain of dependent additions.
                    for pair in &mut pairs {
                        let (one, two) = (pair[0] + drift, pair[1] + drift);
                        (pair[0], pair[1]) = (level + one, level + (one + two));
                        level = pair[1];
                    }
                    if let [last] = pairs.into_remainder() {
                        *last += level + drift;
                    }
                }
                Shape::SeasonalWalk { period } => {
                    for t in period..z.len() {
                        let before = z[t - period];
                        z[t] += before;
                    }
                }
                Shape::LinearTrend { slope } => {
                    for value in z.iter_mut() {
                        level = level + slope;
                        *value += level;
                    }
                }
                Shape::LevelShift { size, at, level } => {
                    let before = (at * z.len() as f64) as usize;
                    for (t, value) in z.iter_mut().enumerate() {
                        *value = *value + if t < before { level } else { level + size };
                    }
                }
            }
            for (value, &shift) in z.iter_mut().zip(self.path.iter()) {
                *value = *value + shift;
            }
        });
        z
    }

    /// The first `reps` series that a simulation with this seed sees, one after another.
    ///
    /// # Errors
    /// If `nobs` × `reps` is past [`MAX_VALUES`].
    pub fn sample(&self, nobs: usize, reps: usize, seed: u64) -> Result<Vec<f64>> {
        at_most("the number of values to simulate", nobs.saturating_mul(reps), MAX_VALUES)?;
        Ok(match reps {
            0 => Vec::new(),
            1 => self.replication(nobs, 0, seed),
            _ => dispatch!(|simd| self.sample_with(simd, nobs, reps, seed)),
        })
    }

    /// The series of one replication.
    pub(crate) fn replication(&self, nobs: usize, number: u64, seed: u64) -> Vec<f64> {
        let mut buffer = self.buffer(Scalar, nobs);
        let series = self.generate(Scalar, self.key(seed, nobs), number, &mut buffer);
        series.iter().map(|value| value.sum()).collect()
    }

    fn sample_with<S: Isa>(&self, simd: S, nobs: usize, reps: usize, seed: u64) -> Vec<f64> {
        let mut buffer = self.buffer(simd, nobs);
        let mut out = Vec::with_capacity(nobs * reps);
        for first in (0..reps).step_by(Lanes::<S>::WIDTH) {
            let series = self.generate(simd, self.key(seed, nobs), first as u64, &mut buffer);
            for lane in 0..Lanes::<S>::WIDTH.min(reps - first) {
                out.extend(series.iter().map(|value| value.lanes()[lane]));
            }
        }
        out
    }
}
