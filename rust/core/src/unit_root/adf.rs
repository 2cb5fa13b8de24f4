//! The test of Dickey and Fuller (1979), augmented as in Said and Dickey (1984), and their (1981)
//! F tests of a unit root together with the deterministic terms.

use super::null::WalkLaw;
use super::options::{Column, Lags, MIN_NOBS, Options, UnitRootTest};
use super::regression::{self, Regression};
use crate::deterministic::remove_line;
use crate::limits::{MAX_TEST_LAGS, at_most};
use crate::parallel::Control;
use crate::simd::{Isa, Lanes};
use crate::simulation::null::surface;
use crate::simulation::{Law, Statistic};
use crate::{Result, Trend};

/// The t ratio of yₜ₋₁ in the regression of Δyₜ on it, the trend and lagged changes.
#[derive(Clone, Debug)]
pub struct Adf(Options);

impl Adf {
    /// The test with any trend.
    ///
    /// # Errors
    /// If a list is empty, a lag length is past the limit, or the trend has no such joint test.
    pub fn new(options: Options) -> Result<Self> {
        let joint = &[Column::JointAll, Column::JointSlope][..options.trend.terms()];
        options.require(&[Trend::None, Trend::Constant, Trend::Linear], joint)?;
        at_most("lags", options.stated_lags(), MAX_TEST_LAGS)?;
        Ok(Self(options))
    }

    fn longest(&self, lags: Lags, nobs: usize) -> usize {
        lags.longest(nobs, regression::room(nobs, self.0.trend))
    }
}

impl Statistic for Adf {
    fn columns(&self) -> usize {
        self.0.width()
    }

    fn min_nobs(&self) -> usize {
        regression::min_nobs(self.0.stated_lags(), self.0.trend)
    }

    fn cost(&self, nobs: usize) -> f64 {
        self.0.lags.iter().map(|&lags| regression::cost(nobs, self.longest(lags, nobs))).sum()
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let Options { trend, ref lags, ref columns } = self.0;
        let most = lags.iter().map(|&lags| self.longest(lags, nobs)).max().unwrap_or(0);
        let mut work = Regression::new(simd, nobs, most, trend);
        move |z, out| {
            let [_, slope] = remove_line(simd, z, trend);
            vectorized!(simd, {
                for (lags, out) in self.0.each(out) {
                    work.load(z, lags, self.longest(lags, nobs));
                    let ratio = work.fit();
                    let (left, drift) = (work.summary()[2], slope + work.mean_change);
                    for (out, column) in out.iter_mut().zip(columns) {
                        *out = match column {
                            Column::JointAll => {
                                joint(&mut work, left, Some(drift), trend.terms() + 1) + ratio * 0.0
                            }
                            Column::JointSlope => joint(&mut work, left, None, 2) + ratio * 0.0,
                            Column::Lags => work.lags,
                            _ => ratio,
                        };
                    }
                }
            })
        }
    }
}

/// The F statistic of the restrictions, given the sum of squares `left` without them.
#[inline(always)]
fn joint<S: Isa>(
    work: &mut Regression<S>,
    left: Lanes<S>,
    drift: Option<Lanes<S>>,
    restrictions: usize,
) -> Lanes<S> {
    let gain = (work.restricted(drift) / left - 1.0).max(left.constant(0.0));
    gain * work.freedom() / restrictions as f64
}

impl UnitRootTest for Adf {
    fn law(&self, nobs: Option<usize>, lags: usize, control: Control<'_>) -> Result<Law> {
        let (surface, lower_tail) = match (self.0.trend, self.0.columns[0]) {
            (Trend::Constant, Column::JointAll) => (surface!("adf-c-phi1"), false),
            (_, Column::JointAll) => (surface!("adf-ct-phi2"), false),
            (_, Column::JointSlope) => (surface!("adf-ct-phi3"), false),
            (Trend::None, _) => (surface!("adf-n"), true),
            (Trend::Constant, _) => (surface!("adf-c"), true),
            (Trend::Linear, _) => (surface!("adf-ct"), true),
        };
        let law = WalkLaw { surface: Some((surface, MIN_NOBS)), lower_tail };
        law.at(nobs, lags, control, |lags| Self::new(self.0.first_column(lags)))
    }
}
