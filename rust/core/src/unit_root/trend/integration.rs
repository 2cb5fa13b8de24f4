//! The differences that a series needs, from the procedure that gives the trend verdict.

use super::statistic::{Weighed, stretch};
use super::{Break, Breaks, MIN_NOBS, Prepared, Season, Shape, TrendStatistic, TrendTest, centred};
use crate::Result;
use crate::estimation::Differences;
use crate::series::differences;
use crate::simulation::{AnyStatistic, NullModel};

/// The changes are differenced again only if their root is surely above this. A stationary model
/// of them costs little if that is wrong, and a needless difference bends every forecast.
const PERSISTENT: f64 = 0.6;
/// A statistic past this needs no draws: their 1% point is about 25 at the MA floor, and less
/// elsewhere. Both grow with that floor's distance.
const DECISIVE: f64 = 60.0;

/// The outcome of [`TrendTest::integration`].
#[derive(Clone, Debug)]
pub struct Integration {
    /// The differences. A fixed season gets a seasonal one too, which an MA term then undoes.
    pub differences: Differences,
    /// Whether a unit root at frequency zero is rejected.
    pub stationary: bool,
    /// Whether the series is stationary around a line with a slope.
    pub sloped: bool,
    /// The breaks of that line.
    pub breaks: Vec<Break>,
    /// The series as tested.
    pub prepared: Prepared,
}

impl TrendTest {
    /// The decision of the full bootstrap, from only as many draws as it takes to settle it.
    fn rejects(
        &self,
        test: &TrendStatistic,
        weighed: &Weighed,
        statistic: f64,
        nobs: usize,
    ) -> Result<bool> {
        let allowed = (self.alpha * (self.reps + 1) as f64 + 1e-9) as usize;
        let (process, mut above, mut rows) = (weighed.process()?, 0, [0.0; 16]);
        let mut sampler = test.sampler(&process, test.length(nobs), self.seed);
        for first in (0..if statistic > DECISIVE * stretch(nobs) { 0 } else { self.reps })
            .step_by(rows.len())
        {
            let rows = &mut rows[..(self.reps - first).min(16)];
            sampler(first as u64, rows);
            above += rows.iter().filter(|draw| **draw >= statistic).count();
            if above >= allowed {
                break;
            }
        }
        Ok(above < allowed)
    }

    pub(super) fn is_persistent(&self, changes: &[f64]) -> Result<bool> {
        let shape = || Shape::around(&centred(changes).0, Vec::new(), false);
        Ok(changes.len() >= MIN_NOBS
            && shape().persistence.interval(false, 0, self.alpha)?[0] >= PERSISTENT)
    }

    /// Whether these changes have a unit root of their own.
    fn is_integrated(&self, changes: &[f64]) -> Result<bool> {
        let test = TrendStatistic::around_a_mean()?;
        if !self.is_persistent(changes)? {
            return Ok(false);
        }
        // Changes that follow an exact rule, such as a line, need another difference too.
        let Ok((weighed, statistic)) = test.observed(changes) else { return Ok(true) };
        Ok(!self.rejects(&test, &weighed, statistic, changes.len())?)
    }

    /// The differences, with up to `most` unit roots at frequency zero. There are none exactly
    /// when [`Self::run`] rejects.
    ///
    /// # Errors
    /// Those of [`Self::run`].
    pub fn integration(&self, z: &[f64], most: usize) -> Result<Integration> {
        let prepared = Prepared::new(z, self.period, self.log)?;
        let (test, tested) = (self.statistic(&prepared)?, &prepared.filtered);
        let (weighed, statistic) = test.observed(tested)?;
        let (mut roots, mut sloped, mut breaks) = (0, false, Vec::new());
        if self.rejects(&test, &weighed, statistic, tested.len())? {
            let y = centred(tested).0;
            let shape = Shape::of(&y, &weighed, true, matches!(self.breaks, Breaks::Known(_)));
            let high = shape.persistence.interval(shape.sloped, shape.breaks.len(), self.alpha)?[1];
            let [slope, reach] = shape.slope(&y, high, self.alpha);
            sloped = slope.abs() > reach || shape.breaks.iter().any(|one| one.slope);
            breaks = prepared.on_the_series(&shape.breaks);
        } else {
            // A seasonal difference has one of the roots at frequency zero in it.
            let most = most + usize::from(prepared.season == Season::Wandering);
            let mut changes = differences(tested);
            roots = 1;
            while roots < most && self.is_integrated(&changes)? {
                (roots, changes) = (roots + 1, differences(&changes));
            }
        }
        let seasonal = usize::from(prepared.season != Season::None);
        let regular = roots.saturating_sub(usize::from(prepared.season == Season::Wandering));
        let differences = Differences { regular, seasonal, period: self.period };
        Ok(Integration { differences, stationary: roots == 0, sloped, breaks, prepared })
    }
}
