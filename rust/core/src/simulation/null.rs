//! Null distributions at any sample size: read off a shipped surface, or else simulated.

use super::{AnyStatistic, Experiment, Histogram, Histograms, Law, Process, Shape};
use crate::Result;
use crate::arma::Arma;
use crate::distribution::{QuantileCurve, normal_tail};
use crate::parallel::Control;

/// Quantiles are kept at `QUANTILES` evenly spaced normal scores, from −`REACH` to `REACH`.
const REACH: f64 = 3.75;
const QUANTILES: usize = 61;
/// The seed, the replications and the width of a row, each in eight bytes.
const HEADER: usize = 24;

/// The tail areas, in increasing order, at which a distribution's quantiles are kept.
pub fn levels() -> Vec<f64> {
    let step = 2.0 * REACH / (QUANTILES - 1) as f64;
    (0..QUANTILES).map(|i| normal_tail(REACH - step * i as f64)).collect()
}

/// The law that has these quantiles at the [`levels`], in either order.
///
/// # Errors
/// Those of [`QuantileCurve::new`].
pub fn from_quantiles(quantiles: &[f64], lower_tail: bool) -> Result<Law> {
    Ok(Law::curve(QuantileCurve::new(quantiles, REACH)?, lower_tail))
}

/// A file of `rust/core/surfaces`, as `tools/make_surfaces.py` writes it: three little-endian
/// 64-bit integers (the seed, the replications, the width of a row), then rows of 32-bit floats.
///
/// In a response surface (MacKinnon, 1996) a row holds one quantile's coefficients on 1, 1/n,
/// 1/n², …, and the rows of one law follow each other.
#[derive(Clone, Copy)]
pub(crate) struct Surface(pub &'static [u8]);

/// The shipped surface of this name.
macro_rules! surface {
    ($($name:expr),+) => {
        $crate::simulation::null::Surface(include_bytes!(concat!(
            env!("CARGO_MANIFEST_DIR"), "/surfaces/", $($name,)+ ".bin"
        )))
    };
}
pub(crate) use surface;

impl Surface {
    fn header(self) -> [u64; 3] {
        std::array::from_fn(|i| u64::from_le_bytes(self.0.as_chunks().0[i]))
    }

    pub fn row(self, index: usize) -> impl DoubleEndedIterator<Item = f64> {
        let width = self.header()[2] as usize;
        let values = &self.0[HEADER..].as_chunks().0[index * width..][..width];
        values.iter().map(|&bytes| f64::from(f32::from_le_bytes(bytes)))
    }

    /// The quantiles of the law numbered `index` at a sample size, which may be infinite.
    pub fn quantiles(self, index: usize, nobs: f64) -> Vec<f64> {
        let horner = |row| self.row(row).rev().fold(0.0, |sum, beta| sum / nobs + beta);
        (index * QUANTILES..(index + 1) * QUANTILES).map(horner).collect()
    }

    /// That law, with the simulation behind the surface.
    pub fn law(self, index: usize, nobs: f64, lower_tail: bool) -> Result<Law> {
        let [seed, reps, _] = self.header();
        Ok(from_quantiles(&self.quantiles(index, nobs), lower_tail)?.simulated_by(reps, seed))
    }

    pub fn reps(self) -> u64 {
        self.header()[1]
    }
}

/// A simulation under Gaussian white noise or its running sum, for where no surface reaches.
///
/// Each test fixes its seed apart from the default one, so that a size study never meets the
/// draws behind its own thresholds.
pub(crate) struct Null {
    pub shape: Shape,
    pub nobs: usize,
    pub reps: usize,
    pub seed: u64,
}

pub(crate) const WALK: Shape = Shape::RandomWalk { drift: 0.0 };

impl Null {
    fn run<T>(
        &self,
        statistic: &dyn AnyStatistic,
        reduce: impl FnOnce(Experiment<'_>) -> Result<T>,
    ) -> Result<T> {
        let process = &Process::new(self.shape, &Arma::default())?;
        reduce(Experiment { process, statistic, nobs: self.nobs, seed: self.seed })
    }

    /// Every row of the statistic.
    pub fn draws(&self, statistic: &dyn AnyStatistic, control: Control<'_>) -> Result<Vec<f64>> {
        self.run(statistic, |experiment| experiment.draws(self.reps, control))
    }

    /// The distribution of each of its columns.
    pub fn histograms(
        &self,
        statistic: &dyn AnyStatistic,
        control: Control<'_>,
    ) -> Result<Vec<Histogram>> {
        let empty = Histograms::default();
        Ok(self.run(statistic, |experiment| experiment.run(0..self.reps, empty, control))?.0)
    }

    /// The law of its first column.
    pub fn law(
        &self,
        statistic: &dyn AnyStatistic,
        lower_tail: bool,
        control: Control<'_>,
    ) -> Result<Law> {
        let quantiles = self.histograms(statistic, control)?[0].quantiles(&levels());
        Ok(from_quantiles(&quantiles, lower_tail)?.simulated_by(self.reps as u64, self.seed))
    }
}
