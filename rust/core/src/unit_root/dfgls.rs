//! The Dickey–Fuller test after GLS detrending (Elliott, Rothenberg and Stock, 1996).

use super::null::WalkLaw;
use super::options::{Lags, MIN_NOBS, Options, UnitRootTest};
use super::regression::{self, Regression};
use crate::algebra::{factor, regression};
use crate::deterministic::remove_line;
use crate::limits::{MAX_TEST_LAGS, at_most};
use crate::parallel::Control;
use crate::simd::{Isa, Lanes};
use crate::simulation::null::surface;
use crate::simulation::{Law, Statistic};
use crate::{Result, Trend};

/// The t ratio of yₜ₋₁ in the regression, with no terms, of the detrended series' changes.
#[derive(Clone, Debug)]
pub struct DfGls(Options);

impl DfGls {
    /// The test around a mean or a line.
    ///
    /// # Errors
    /// If a list is empty, a lag length is past the limit, or there is no trend.
    pub fn new(options: Options) -> Result<Self> {
        options.require(&[Trend::Constant, Trend::Linear], &[])?;
        at_most("lags", options.stated_lags(), MAX_TEST_LAGS)?;
        Ok(Self(options))
    }
}

fn longest(lags: Lags, nobs: usize) -> usize {
    lags.longest(nobs, regression::room(nobs, Trend::None))
}

/// Takes out the terms as estimated on yₜ − αyₜ₋₁, with α at the point of best power.
fn detrend_by_gls<S: Isa>(simd: S, y: &mut [Lanes<S>], trend: Trend) {
    let gap = if trend == Trend::Linear { 13.5 } else { 7.0 } / y.len() as f64;
    let linear = f64::from(trend == Trend::Linear);
    vectorized!(simd, {
        let zero = Lanes::splat(simd, 0.0);
        let (mut own, mut with_y) = ([1.0, 0.0, 0.0], [y[0], zero]);
        for t in 1..y.len() {
            let (time, value) =
                (linear * (1.0 + gap * (t - 1) as f64), y[t] - y[t - 1] * (1.0 - gap));
            own = [own[0] + gap * gap, own[1] + gap * time, own[2] + time * time];
            with_y = [with_y[0] + value * gap, with_y[1] + value * time];
        }
        let mut products = [
            zero + own[0],
            zero,
            zero,
            zero + own[1],
            zero + own[2],
            zero,
            with_y[0],
            with_y[1],
            zero,
        ];
        let mut line = [zero; 2];
        factor(&mut products, 3, 0.0);
        regression(&products, 3, 2, &mut line);
        for (t, value) in y.iter_mut().enumerate() {
            *value -= line[0] + line[1] * t as f64;
        }
    })
}

impl Statistic for DfGls {
    fn columns(&self) -> usize {
        self.0.width()
    }

    fn min_nobs(&self) -> usize {
        regression::min_nobs(self.0.stated_lags(), Trend::None)
    }

    fn cost(&self, nobs: usize) -> f64 {
        self.0.lags.iter().map(|&lags| regression::cost(nobs, longest(lags, nobs))).sum()
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let most = self.0.lags.iter().map(|&lags| longest(lags, nobs)).max().unwrap_or(0);
        let mut work = Regression::new(simd, nobs, most, Trend::None);
        move |z, out| {
            remove_line(simd, z, self.0.trend);
            vectorized!(simd, {
                for (lags, out) in self.0.each(out) {
                    if let Lags::Fixed(length) = lags {
                        work.y.copy_from_slice(z);
                        work.lags = Lanes::splat(simd, length as f64);
                    } else {
                        // Lags are chosen on the least-squares residuals (Perron and Qu, 2007).
                        work.load(z, lags, longest(lags, nobs));
                    }
                    detrend_by_gls(simd, &mut work.y, self.0.trend);
                    work.accumulate(work.longest());
                    self.0.write(out, work.fit(), work.lags);
                }
            })
        }
    }
}

impl UnitRootTest for DfGls {
    fn law(&self, nobs: Option<usize>, lags: usize, control: Control<'_>) -> Result<Law> {
        let surface = match self.0.trend {
            Trend::Linear => surface!("dfgls-ct"),
            _ => surface!("dfgls-c"),
        };
        let law = WalkLaw { surface: Some((surface, MIN_NOBS)), lower_tail: true };
        law.at(nobs, lags, control, |lags| Self::new(self.0.first_column(lags)))
    }
}
