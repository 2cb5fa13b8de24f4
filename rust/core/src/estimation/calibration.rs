//! The price of an outlier at which a share α of the clean series show one.
//!
//! The search refits the ARMA coefficients beside each outlier. That hardly helps a pulse, so where
//! pulses set the price the draws hold the coefficients, and cost one scan each. It can double what
//! a step gains in a short series, so a search for steps and decays alone refits in its draws too.

use super::Regression;
use super::outliers::{DRAWS, Detector, Kind, gain};
use super::scan::Scan;
use crate::Result;
use crate::arma::Arma;
use crate::error::invalid;
use crate::parallel::{self, Control};
use crate::simulation::{Experiment, Process};

/// Past this length refitting changes no gain by much: its effect falls as 1/n.
const LONGEST_REFITTED: usize = 1_000;
/// Refitted draws are as many as leave this number beyond the threshold.
const BEYOND: f64 = 20.0;

/// A search whose threshold was simulated.
#[derive(Clone, Copy)]
pub struct Calibrated<'a> {
    /// The search.
    pub detector: Detector<'a>,
    /// The draws behind its threshold.
    pub draws: usize,
}

impl<'a> Detector<'a> {
    /// The search for these kinds in which a share `alpha` of the series from this model show an
    /// outlier.
    ///
    /// # Errors
    /// Those of [`Regression::evaluate`], an `alpha` that [`DRAWS`] cannot resolve, or an
    /// interruption.
    pub fn calibrated(
        model: &'a Regression,
        coefficients: &[f64],
        kinds: &'a [Kind],
        alpha: f64,
        seed: u64,
        control: Control<'_>,
    ) -> Result<Calibrated<'a>> {
        if !(0.001..=0.5).contains(&alpha) {
            return invalid(format!(
                "alpha must lie between 0.001 and 0.5 for outliers, not {alpha}"
            ));
        }
        let free = Self { model, threshold: 0.0, kinds };
        let refits = !kinds.contains(&Kind::Pulse)
            && !coefficients.is_empty()
            && model.y.len() <= LONGEST_REFITTED;
        let mut gains = if refits {
            let draws = ((BEYOND / alpha).ceil() as usize - 1).min(DRAWS);
            free.refitted_gains(coefficients, draws, seed, control)?
        } else {
            free.held_gains(coefficients, seed, control)?
        };
        let draws = gains.len();
        let beyond = (alpha * (draws + 1) as f64) as usize;
        if beyond == 0 {
            return invalid("the model cannot be fitted to series drawn from it; try lower orders");
        }
        let threshold = *gains.select_nth_unstable_by(draws - beyond, f64::total_cmp).1;
        Ok(Calibrated { detector: Self { threshold, ..free }, draws })
    }

    /// In each draw, the most that an outlier gains over its surcharge with the coefficients held.
    fn held_gains(
        &self,
        coefficients: &[f64],
        seed: u64,
        control: Control<'_>,
    ) -> Result<Vec<f64>> {
        let scan = Scan::new(self.model, coefficients)?;
        let (process, nobs) = (Process::stationary(&Arma::default())?, scan.residuals.len());
        let shares =
            Experiment { process: &process, statistic: &scan, nobs, seed }.draws(DRAWS, control)?;
        // The search refits the coefficients, and its caller may have chosen their number. This
        // correction in Bartlett's form was measured with the surcharges.
        let refitting = 1.0 + (coefficients.len() + 3) as f64 / scan.used as f64;
        let best = |row: &[f64]| {
            let net = |&kind: &Kind| gain(scan.used, row[kind as usize]) - self.price(kind);
            self.kinds.iter().map(net).fold(0.0, f64::max) * refitting
        };
        Ok(shares.chunks(Kind::ALL.len()).map(best).collect())
    }

    /// The same when each draw is fitted, scanned and fitted again as the series itself is. A draw
    /// that cannot be fitted is left out.
    fn refitted_gains(
        &self,
        coefficients: &[f64],
        draws: usize,
        seed: u64,
        control: Control<'_>,
    ) -> Result<Vec<f64>> {
        let Regression { y, differences, noise, .. } = self.model;
        let process = Process::stationary(&noise.order.model(coefficients)?)?;
        let best = |number: usize| {
            // The regression's coefficients move no gain, so the draw is noise with y's gaps.
            let mut drawn = process.replication(y.len(), number as u64, seed);
            differences.undo(&mut drawn);
            let with_gap = |(drawn, y): (f64, &f64)| if y.is_nan() { f64::NAN } else { drawn };
            let y = drawn.into_iter().zip(y).map(with_gap).collect();
            let model = Regression { y, ..self.model.clone() };
            let fit = model.fit_from(coefficients).ok()?;
            Some(Detector { model: &model, ..*self }.best_first_gain(fit))
        };
        let work = 10.0 * draws as f64 * noise.cost(y.len());
        Ok(parallel::map(draws, work, control, || best)?.into_iter().flatten().collect())
    }
}
