//! The deterministic part of a series.

use crate::simd::{Isa, Lanes};
use std::cell::Cell;

/// Which deterministic terms a model has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
pub enum Trend {
    /// None.
    #[serde(rename = "n")]
    None,
    /// A mean.
    #[serde(rename = "c")]
    Constant,
    /// A mean and a slope.
    #[serde(rename = "ct")]
    Linear,
}

impl Trend {
    /// The number of terms.
    pub fn terms(self) -> usize {
        self as usize
    }
}

/// Leaves the least-squares residuals in y, and returns the level at mid-sample and the slope.
pub(crate) fn remove_line<S: Isa>(simd: S, y: &mut [Lanes<S>], trend: Trend) -> [Lanes<S>; 2] {
    if trend == Trend::None {
        return [Lanes::splat(simd, 0.0); 2];
    }
    let line = Line::through(simd, y, trend);
    let y = Cell::from_mut(y).as_slice_of_cells();
    line.subtract(simd, y, Cell::get, y)
}

/// The same with the residuals written to `out`.
pub(crate) fn detrend<S: Isa>(
    simd: S,
    y: &[Lanes<S>],
    trend: Trend,
    out: &mut [Lanes<S>],
) -> [Lanes<S>; 2] {
    let out = Cell::from_mut(out).as_slice_of_cells();
    Line::through(simd, y, trend).subtract(simd, y, |&value| value, out)
}

/// The mean of y.
pub(crate) fn mean_of<S: Isa>(simd: S, y: &[Lanes<S>]) -> Lanes<S> {
    let line = Line::through(simd, y, Trend::Constant);
    line.first + line.mean
}

/// A least-squares line, as the chord from the first value and a correction to that. Departures
/// from the chord keep their digits under a large level or slope.
struct Line<S: Isa> {
    first: Lanes<S>,
    chord: Lanes<S>,
    mean: Lanes<S>,
    slope: Lanes<S>,
    sloped: bool,
}

impl<S: Isa> Line<S> {
    fn through(simd: S, y: &[Lanes<S>], trend: Trend) -> Self {
        vectorized!(simd, {
            let (zero, n) = (Lanes::splat(simd, 0.0), y.len() as f64);
            let flat = Self { first: zero, chord: zero, mean: zero, slope: zero, sloped: false };
            if trend == Trend::None {
                return flat;
            }
            // Several values a step, so that few additions wait for the one before.
            let (first, (fours, rest)) = (y[0], y.as_chunks::<4>());
            let (mut time, mut sum, mut moment) = (zero, zero, zero);
            if trend == Trend::Constant {
                for &[a, b, c, d] in fours {
                    sum += ((a - first) + (b - first)) + ((c - first) + (d - first));
                }
                for &value in rest {
                    sum += value - first;
                }
                return Self { first, mean: sum / n, ..flat };
            }
            let (chord, (pairs, rest)) = ((y[y.len() - 1] - first) / (n - 1.0), y.as_chunks::<2>());
            for &[one, two] in pairs {
                let one = (-chord).mul_add(time, one - first);
                let two = (-chord).mul_add(time, two - first) - chord;
                sum += one + two;
                moment += (one + two).mul_add(time, two);
                time = time + 2.0;
            }
            if let &[last] = rest {
                let last = (-chord).mul_add(time, last - first);
                (sum, moment) = (sum + last, last.mul_add(time, moment));
            }
            let slope = (moment - sum * (0.5 * (n - 1.0))) / (n * (n * n - 1.0) / 12.0);
            Self { first, chord, mean: sum / n, slope, sloped: true }
        })
    }

    /// Writes y less the line, and returns its level at mid-sample and its slope.
    fn subtract<T>(
        &self,
        simd: S,
        y: &[T],
        read: impl Fn(&T) -> Lanes<S>,
        out: &[Cell<Lanes<S>>],
    ) -> [Lanes<S>; 2] {
        let &Self { first, chord, mean, slope, sloped } = self;
        vectorized!(simd, {
            let middle = 0.5 * (y.len() - 1) as f64;
            let (start, mut time) = (mean - slope * middle, mean.constant(0.0));
            if sloped {
                for (value, out) in y.iter().zip(out) {
                    out.set(
                        (-chord).mul_add(time, read(value) - first) - slope.mul_add(time, start),
                    );
                    time = time + 1.0;
                }
            } else {
                for (value, out) in y.iter().zip(out) {
                    out.set(read(value) - first - mean);
                }
            }
            [first + chord * middle + mean, chord + slope]
        })
    }
}
