//! The deterministic part of a series.

use crate::simd::{Isa, Lanes};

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
    vectorized!(simd, {
        let (zero, n) = (Lanes::splat(simd, 0.0), y.len() as f64);
        if trend == Trend::None {
            return [zero; 2];
        }
        // Sums of departures from the chord keep their digits under a large level or slope.
        let first = y[0];
        let chord =
            if trend == Trend::Linear { (y[y.len() - 1] - first) / (n - 1.0) } else { zero };
        let (mut time, mut sum, mut sum_of_sums) = (zero, zero, zero);
        for value in y.iter_mut() {
            *value = (-chord).mul_add(time, *value - first);
            time = time + 1.0;
            sum += *value;
            sum_of_sums += sum;
        }
        let moment = sum * (0.5 * (n + 1.0)) - sum_of_sums;
        let slope = if trend == Trend::Linear { moment / (n * (n * n - 1.0) / 12.0) } else { zero };
        let (mean, mut time) = (sum / n, zero - 0.5 * (n - 1.0));
        for value in y.iter_mut() {
            *value -= slope.mul_add(time, mean);
            time = time + 1.0;
        }
        [first + chord * (0.5 * (n - 1.0)) + mean, chord + slope]
    })
}
