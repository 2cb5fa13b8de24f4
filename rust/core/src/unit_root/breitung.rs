//! Breitung's (2002) variance-ratio test of a unit root.

use super::long_run::accumulate;
use super::null::WalkLaw;
use super::options::{MIN_NOBS, Options, UnitRootTest};
use crate::algebra::dot;
use crate::deterministic::remove_line;
use crate::parallel::Control;
use crate::simd::{Isa, Lanes};
use crate::simulation::{Law, Statistic};
use crate::{Result, Trend};

/// Σ U²ₜ / (n² Σ u²ₜ), where u are the residuals about the trend and U their running sums.
#[derive(Clone, Debug)]
pub struct Breitung(Options);

impl Breitung {
    /// The test with any trend. It has no lags, and reports 0.
    ///
    /// # Errors
    /// If a list is empty.
    pub fn new(options: Options) -> Result<Self> {
        options.require(&[Trend::None, Trend::Constant, Trend::Linear], &[])?;
        Ok(Self(options))
    }
}

impl Statistic for Breitung {
    fn columns(&self) -> usize {
        self.0.width()
    }

    fn min_nobs(&self) -> usize {
        MIN_NOBS
    }

    fn cost(&self, nobs: usize) -> f64 {
        nobs as f64
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        move |z, out| {
            remove_line(simd, z, self.0.trend);
            vectorized!(simd, {
                let zero = Lanes::splat(simd, 0.0);
                let of_residuals = dot(zero, z, z);
                accumulate(z);
                let ratio = dot(zero, z, z) / (of_residuals * (nobs as f64).powi(2));
                for (_, out) in self.0.each(out) {
                    self.0.write(out, ratio, zero);
                }
            })
        }
    }
}

impl UnitRootTest for Breitung {
    fn law(&self, nobs: Option<usize>, _: usize, control: Control<'_>) -> Result<Law> {
        let law = WalkLaw { surface: None, lower_tail: true };
        law.at(nobs, 0, control, |lags| Self::new(self.0.first_column(lags)))
    }
}
