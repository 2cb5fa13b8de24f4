//! The processes that generate a simulation's series.

use super::random::{Streams, subkey};
use super::{Features, Sampler, Shocks};
use crate::Result;
use crate::arma::Arma;
use crate::arma::generator::Generator;
use crate::error::invalid;
use crate::limits::{MAX_VALUES, at_most};
use crate::simd::{Isa, Lanes, Scalar};
use std::sync::Arc;

/// Shocks run through a GARCH recursion before the sample, by when its start is forgotten.
const GARCH_BURN_IN: usize = 500;
/// Name the streams of that burn-in and of the [`Features`], apart from the shocks' own.
const BURN_IN_STREAM: u64 = 1 << 32;
const FEATURES_STREAM: u64 = 2 << 32;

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
    deviation: f64,
    garch: Option<[f64; 2]>,
    path: Arc<[f64]>,
    features: Features,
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
            deviation: 1.0,
            garch: None,
            path: Arc::new([]),
            features: Features::default(),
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

    /// This process with every shock multiplied by `deviation`.
    pub fn with_deviation(self, deviation: f64) -> Self {
        Self { deviation, ..self }
    }

    /// This process with shocks whose variance is hₜ = (1 − α − β) + αa²ₜ₋₁ + βhₜ₋₁.
    ///
    /// # Errors
    /// If α or β is negative, or their sum is not below 1.
    pub fn with_garch(self, alpha: f64, beta: f64) -> Result<Self> {
        if !(alpha >= 0.0 && beta >= 0.0 && alpha + beta < 1.0) {
            return invalid("garch needs α and β of at least 0 whose sum is below 1");
        }
        Ok(Self { garch: Some([alpha, beta]), ..self })
    }

    /// This process with breaks, a season or stray values.
    pub fn with_features(self, features: Features) -> Self {
        Self { features, ..self }
    }

    /// Whether its changes are a constant plus the streams' own normals, to eleven digits.
    pub(crate) fn is_gaussian_walk(&self) -> bool {
        matches!(self.shape, Shape::RandomWalk { drift } if drift.abs() <= 10.0)
            && (self.noise.presample, &self.shocks, self.garch) == (0, &Shocks::Normal, None)
            && (self.late_deviation, self.deviation) == (1.0, 1.0)
            && self.path.is_empty()
            && self.features == Features::default()
    }

    /// This process with these values added to each series, after any [`Features`].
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

    /// Turns independent shocks into GARCH ones. `streams` gives the burn-in.
    fn cluster<S: Isa>(&self, simd: S, streams: Streams<S>, shocks: &mut [Lanes<S>]) {
        let Some([alpha, beta]) = self.garch else { return };
        let mut early = Lanes::zeros(simd, GARCH_BURN_IN);
        self.shocks.draw(simd, streams, &mut early, 0);
        vectorized!(simd, {
            let mut variance = Lanes::splat(simd, 1.0);
            let constant = variance.constant(1.0 - alpha - beta);
            for shock in early.iter_mut().chain(shocks) {
                let growth = *shock * *shock * alpha + beta;
                *shock *= variance.sqrt();
                variance = growth.mul_add(variance, constant);
            }
        })
    }

    /// The series of the replications that `number` gives for each lane.
    pub(crate) fn generate<'a, S: Isa>(
        &self,
        simd: S,
        key: u64,
        number: impl Fn(usize) -> u64 + Copy,
        buffer: &'a mut [Lanes<S>],
    ) -> &'a mut [Lanes<S>] {
        self.shocks.draw(simd, Streams::of(simd, key, number), buffer, self.noise.presample);
        if self.garch.is_some() {
            self.cluster(simd, Streams::of(simd, subkey(key, BURN_IN_STREAM), number), buffer);
        }
        if self.deviation != 1.0 {
            buffer.iter_mut().for_each(|shock| *shock = shock.map(|value| value * self.deviation));
        }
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
            if self.features != Features::default() {
                self.features.apply(Streams::of(simd, subkey(key, FEATURES_STREAM), number), z);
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
            _ if nobs * reps == 0 => Vec::new(),
            1 => self.replication(nobs, 0, seed),
            _ => {
                let mut out = vec![0.0; nobs * reps];
                dispatch!(|simd| self.writer(simd, nobs, seed))(0, &mut out);
                out
            }
        })
    }

    /// The series of one replication.
    pub(crate) fn replication(&self, nobs: usize, number: u64, seed: u64) -> Vec<f64> {
        let mut buffer = self.buffer(Scalar, nobs);
        let series = self.generate(Scalar, self.key(seed, nobs), |_| number, &mut buffer);
        series.iter().map(|value| value.sum()).collect()
    }

    /// A function that writes the series of replications `first`, `first` + 1, … one after
    /// another, until its slice is full.
    pub(super) fn writer<S: Isa>(&self, simd: S, nobs: usize, seed: u64) -> Sampler<'_> {
        let (mut buffer, key) = (self.buffer(simd, nobs), self.key(seed, nobs));
        Box::new(move |first, out| {
            let width = Lanes::<S>::WIDTH;
            for (first, out) in (first..).step_by(width).zip(out.chunks_mut(width * nobs)) {
                let series = self.generate(simd, key, |lane| first + lane as u64, &mut buffer);
                for (lane, out) in out.chunks_exact_mut(nobs).enumerate() {
                    for (out, value) in out.iter_mut().zip(&*series) {
                        *out = value.lanes()[lane];
                    }
                }
            }
        })
    }
}
