//! What real series have on top of a trend and noise: breaks, a fixed season and stray values.

use super::random::Streams;
use crate::simd::{Isa, Lanes};
use std::f64::consts::TAU;

/// A lasting change in the path. Sizes are in the series' units.
#[derive(Clone, Copy, Debug, PartialEq, serde::Deserialize)]
pub struct Break {
    /// The share of the sample before it is drawn evenly between these, for each series.
    pub at: [f64; 2],
    /// The change in level.
    pub jump: f64,
    /// The change in slope, whose first step comes with the jump.
    pub bend: f64,
}

/// Applied to each series in the order of the fields.
#[derive(Clone, Debug, Default, PartialEq, serde::Deserialize)]
#[serde(default)]
pub struct Features {
    /// The leading values that are set to zero, from which sums then start.
    pub quiet: usize,
    /// The lags s of further sums zₜ + zₜ₋ₛ + zₜ₋₂ₛ + …, each of which adds unit roots.
    pub sums: Vec<usize>,
    /// Lasting changes.
    pub breaks: Vec<Break>,
    /// The height and the period of a sine, which is zero at the first value.
    pub wave: Option<(f64, f64)>,
    /// The number and the size of stray values, at different random places with random signs.
    pub spikes: Option<(usize, f64)>,
    /// Whether all this describes the series' logarithm.
    pub exponential: bool,
}

impl Features {
    /// `streams` gives the random dates, apart from the shocks.
    #[inline(always)]
    pub(super) fn apply<S: Isa>(&self, mut streams: Streams<S>, z: &mut [Lanes<S>]) {
        let n = z.len();
        z.iter_mut().take(self.quiet).for_each(|value| *value = value.constant(0.0));
        for &lag in &self.sums {
            for t in lag.max(1)..n {
                let before = z[t - lag.max(1)];
                z[t] += before;
            }
        }
        let mut uniform = [z[0]];
        for &Break { at: [from, to], jump, bend } in &self.breaks {
            streams.uniforms(&mut uniform);
            for (lane, u) in uniform[0].lanes().iter().enumerate() {
                let before = ((from + u * (to - from)) * n as f64 + 1e-9) as usize;
                for (value, steps) in z.iter_mut().skip(before).zip(1..) {
                    value.lanes_mut()[lane] += jump + bend * f64::from(steps);
                }
            }
        }
        if let Some((height, period)) = self.wave {
            for (t, value) in z.iter_mut().enumerate() {
                *value = *value + height * (TAU * t as f64 / period).sin();
            }
        }
        if let Some((count, size)) = self.spikes {
            let mut draws = vec![z[0]; 2 * count.min(n)];
            streams.uniforms(&mut draws);
            for lane in 0..Lanes::<S>::WIDTH {
                let mut free: Vec<_> = (0..n).collect();
                for [place, sign] in draws.as_chunks().0 {
                    let t = free.swap_remove((place.lanes()[lane] * free.len() as f64) as usize);
                    z[t].lanes_mut()[lane] += size.copysign(sign.lanes()[lane] - 0.5);
                }
            }
        }
        if self.exponential {
            z.iter_mut().for_each(|value| *value = value.map(f64::exp));
        }
    }
}
