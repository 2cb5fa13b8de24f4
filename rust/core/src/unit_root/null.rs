//! The null distributions of the tests of Dickey and Fuller's kind.

use crate::Result;
use crate::parallel::Control;
use crate::simulation::null::{Null, Surface, WALK};
use crate::simulation::{AnyStatistic, Law, Shape};

pub(super) const SEED: u64 = 0x0FCC_0002;
/// A longer series has the law of one this long, within the error of the simulation.
pub(super) const LONGEST: usize = 500;

/// The simulation for a length that no surface reaches, of about a tenth of a second.
pub(super) fn simulation(shape: Shape, nobs: usize) -> Null {
    Null { shape, nobs, reps: (8_000_000 / nobs.max(1)).min(200_000), seed: SEED }
}

/// A statistic's law under a random walk.
pub(super) struct WalkLaw {
    /// Its response surface, if one is shipped, and the shortest series behind that.
    pub surface: Option<(Surface, usize)>,
    pub lower_tail: bool,
}

impl WalkLaw {
    /// See [`UnitRootTest::law`](super::UnitRootTest::law). `with_lags` makes the statistic.
    pub fn at<T: AnyStatistic>(
        &self,
        nobs: Option<usize>,
        lags: usize,
        control: Control<'_>,
        with_lags: impl FnOnce(usize) -> Result<T>,
    ) -> Result<Law> {
        // As in MacKinnon (1996), lags count only through the observations that they use up.
        let length = nobs.map_or(f64::INFINITY, |nobs| nobs as f64 - lags as f64);
        if let Some((surface, shortest)) = self.surface
            && length >= shortest as f64
        {
            return surface.law(0, length, self.lower_tail);
        }
        let (nobs, lags) = nobs.filter(|&nobs| nobs <= LONGEST).map_or((LONGEST, 0), |n| (n, lags));
        simulation(WALK, nobs).law(&with_lags(lags)?, self.lower_tail, control)
    }
}
