//! Checks on an observed series, and the centring and scaling that make statistics free of units.

use crate::simd::{Isa, Lanes};
use crate::{Error, Result};

/// Variation below this fraction of a series' largest value is rounding error.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// The map `x * scale - centre` that takes a series to mean zero and a size near one.
#[derive(Clone, Copy, Debug)]
pub struct Scaling {
    /// A power of two, so that multiplying by it is exact.
    pub scale: f64,
    /// The mean of the scaled series.
    pub centre: f64,
}

impl Scaling {
    /// The scaling of a series that is finite, not constant and at least `minimum` long.
    ///
    /// # Errors
    /// [`Error::NonFinite`], [`Error::Constant`] or [`Error::TooShort`], under `name`.
    pub fn of(name: &str, x: &[f64], minimum: usize) -> Result<Self> {
        if x.len() < 2 {
            return Err(Error::TooShort {
                name: name.into(),
                found: x.len(),
                minimum: minimum.max(2),
            });
        }
        let (low, high, offsets) = dispatch!(|simd| extremes_and_offsets(simd, x));
        if !offsets.is_finite() {
            require_finite(name, x)?;
        }
        let largest = high.max(-low);
        if high - low <= ROUNDING * largest {
            return Err(Error::Constant(name.into()));
        }
        require_length(name, x.len(), minimum)?;
        let exponent = (largest.to_bits() >> 52) as i64 - 1023;
        let scale = f64::from_bits(((1023 - exponent.clamp(-1022, 1022)) as u64) << 52);
        let centre = if offsets.is_finite() {
            x[0] * scale + offsets * scale / x.len() as f64
        } else {
            x.iter().map(|value| value * scale).sum::<f64>() / x.len() as f64
        };
        Ok(Self { scale, centre })
    }

    /// One value, centred and scaled.
    #[inline(always)]
    pub fn apply(self, value: f64) -> f64 {
        value * self.scale - self.centre
    }
}

/// The minimum, the maximum and Σ(xₜ − x₀), which keeps its digits under a large level.
fn extremes_and_offsets<S: Isa>(simd: S, x: &[f64]) -> (f64, f64, f64) {
    const CHAINS: usize = 4;
    vectorized!(simd, {
        let width = Lanes::<S>::WIDTH;
        let first = Lanes::splat(simd, x[0]);
        let (mut lows, mut highs) = ([first; CHAINS], [first; CHAINS]);
        let mut sums = [first.constant(0.0); CHAINS];
        let chunks = x.chunks_exact(CHAINS * width);
        let (mut low, mut high, mut sum) = (x[0], x[0], 0.0);
        for &value in chunks.remainder() {
            (low, high, sum) = (low.min(value), high.max(value), sum + (value - x[0]));
        }
        for chunk in chunks {
            for chain in 0..CHAINS {
                let values = Lanes::load(simd, &chunk[chain * width..]);
                lows[chain] = lows[chain].min(values);
                highs[chain] = highs[chain].max(values);
                sums[chain] += values - first;
            }
        }
        for chain in 0..CHAINS {
            low = lows[chain].lanes().iter().fold(low, |a, &b| a.min(b));
            high = highs[chain].lanes().iter().fold(high, |a, &b| a.max(b));
            sum += sums[chain].sum();
        }
        (low, high, sum)
    })
}

/// Refuses a NaN or an infinity.
///
/// # Errors
/// [`Error::NonFinite`], with the first position.
pub fn require_finite(name: &str, x: &[f64]) -> Result<()> {
    match x.iter().position(|value| !value.is_finite()) {
        Some(position) => Err(Error::NonFinite { name: name.into(), position, value: x[position] }),
        None => Ok(()),
    }
}

pub(crate) fn require_length(name: &str, found: usize, minimum: usize) -> Result<()> {
    if found < minimum {
        Err(Error::TooShort { name: name.into(), found, minimum })
    } else {
        Ok(())
    }
}

/// The scaling of a series that has noise around its line.
///
/// The first point is left out of that check, because the trend tests fit their line without it.
///
/// # Errors
/// Those of [`Scaling::of`], and [`Error::StraightLine`].
pub fn require_noise(name: &str, z: &[f64], minimum: usize) -> Result<Scaling> {
    let scaling = Scaling::of(name, z, minimum.max(4))?;
    let step = |pair: &[f64]| pair[1] * scaling.scale - pair[0] * scaling.scale;
    let first = step(&z[1..]);
    // Scaled values lie below 2, so their rounding is at most twice that of a value of 1.
    if z[1..].windows(2).all(|pair| (step(pair) - first).abs() <= 2.0 * ROUNDING) {
        let whole = (step(z) - first).abs() <= 2.0 * ROUNDING;
        return Err(Error::StraightLine(if whole {
            name.into()
        } else {
            format!("{name}, after its first value,")
        }));
    }
    Ok(scaling)
}

/// z₂ − z₁, z₃ − z₂, …
pub(crate) fn differences(z: &[f64]) -> Vec<f64> {
    z.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// The power of two at or below the largest value in size, or 1 if all are zero. NaN is passed over.
pub(crate) fn unit_of(x: &[f64]) -> f64 {
    let largest = x.iter().fold(0f64, |largest, value| largest.max(value.abs()));
    if largest.is_normal() { f64::from_bits(largest.to_bits() & (0x7ff << 52)) } else { 1.0 }
}

/// The series with a straight line across each gap, and its nearest value in a gap at either end.
pub fn interpolated(z: &[f64]) -> Vec<f64> {
    let (mut filled, mut last) = (z.to_vec(), None);
    for t in (0..z.len()).filter(|&t| !z[t].is_nan()) {
        let from = last.unwrap_or(t);
        for gap in last.map_or(0, |last| last + 1)..t {
            let share = if from == t { 1.0 } else { (gap - from) as f64 / (t - from) as f64 };
            filled[gap] = z[from] * (1.0 - share) + z[t] * share;
        }
        last = Some(t);
    }
    if let Some(last) = last {
        filled[last..].fill(z[last]);
    }
    filled
}

/// Refuses an infinity, where NaN stands for a gap.
pub(crate) fn require_no_infinity(name: &str, x: &[f64]) -> Result<()> {
    match x.iter().position(|value| value.is_infinite()) {
        Some(position) => Err(Error::NonFinite { name: name.into(), position, value: x[position] }),
        None => Ok(()),
    }
}
