//! The laws of a process's shocks.

use super::random::Streams;
use crate::error::{Result, invalid};
use crate::simd::{Isa, Lanes};
use std::f64::consts::{FRAC_1_SQRT_2, PI};
use std::sync::Arc;

const EULER: f64 = 0.577_215_664_901_532_9;

/// How shocks are drawn. The named laws have mean 0 and variance 1.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Shocks {
    /// Gaussian.
    #[default]
    Normal,
    /// Student's t with these degrees of freedom, which must pass 2.
    Student(f64),
    /// Double exponential.
    Laplace,
    /// The right-skewed extreme-value law.
    Gumbel,
    /// These values, drawn with replacement.
    Resampled(Arc<[f64]>),
    /// These values in their order, each with a random sign, which keeps a changing variance.
    /// They end with the series, and are run backwards where it starts earlier.
    Wild(Arc<[f64]>),
}

impl Shocks {
    pub(super) fn check(&self) -> Result<()> {
        match self {
            Self::Student(df) if !(*df > 2.0 && df.is_finite()) => {
                invalid("t innovations need finite df above 2, or they have no variance")
            }
            Self::Resampled(values) | Self::Wild(values) if values.is_empty() => {
                invalid("there are no residuals to resample")
            }
            _ => Ok(()),
        }
    }

    /// Fills `out`. The first `presample` shocks are drawn last, so that the sample's own do not
    /// depend on the model's order.
    pub(super) fn draw<S: Isa>(
        &self,
        simd: S,
        mut streams: Streams<S>,
        out: &mut [Lanes<S>],
        presample: usize,
    ) {
        let (early, sample) = out.split_at_mut(presample);
        for part in [sample, early] {
            match self {
                Self::Normal => streams.normals(part),
                Self::Student(df) => students(&mut streams, *df, part),
                _ => streams.uniforms(part),
            }
        }
        vectorized!(simd, {
            match self {
                Self::Normal | Self::Student(_) => {}
                Self::Laplace => transform(out, |u| {
                    (FRAC_1_SQRT_2 * (2.0 * u.min(1.0 - u)).ln()).copysign(u - 0.5)
                }),
                Self::Gumbel => transform(out, |u| (-(-u.ln()).ln() - EULER) * (6f64.sqrt() / PI)),
                Self::Resampled(values) => {
                    let (count, last) = (values.len() as f64, values.len() - 1);
                    transform(out, |u| values[((u * count) as u32 as usize).min(last)]);
                }
                Self::Wild(values) => {
                    let backwards = values.iter().rev().chain(values.iter()).cycle();
                    for (shock, &value) in out.iter_mut().rev().zip(backwards) {
                        let size = shock.constant(value);
                        *shock = shock.if_less(shock.constant(0.5), size, -size);
                    }
                }
            }
        })
    }
}

#[inline(always)]
fn transform<S: Isa>(uniforms: &mut [Lanes<S>], quantile: impl Fn(f64) -> f64) {
    for value in uniforms {
        *value = value.map(&quantile);
    }
}

/// Bailey's (1994) transform: Box–Muller with the radius of a bivariate t.
fn students<S: Isa>(streams: &mut Streams<S>, df: f64, out: &mut [Lanes<S>]) {
    for shock in out {
        let mut pair = [*shock; 2];
        streams.uniforms(&mut pair);
        for (lane, value) in shock.lanes_mut().iter_mut().enumerate() {
            let squared = (df - 2.0) * (pair[0].lanes()[lane].powf(-2.0 / df) - 1.0);
            *value = squared.sqrt() * (PI * pair[1].lanes()[lane]).cos();
        }
    }
}
