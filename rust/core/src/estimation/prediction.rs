//! Exact prediction from a finite sample. The future is a gap at the series' end.

use super::columns::{Columns, unexplained};
use super::uncertainty::Axis;
use super::{Method, Regression};
use crate::error::{Result, invalid};
use crate::limits::{MAX_STEPS, at_most};
use crate::simd::{Scalar, scalars};

/// The next values' expectations, and the standard deviations of their errors.
#[derive(Clone, Debug, Default)]
pub struct Prediction {
    /// The expected values.
    pub mean: Vec<f64>,
    /// From the shocks to come and those that the sample leaves in doubt.
    pub deviation: Vec<f64>,
    /// From the errors of the linear coefficients, and of the others too if they were asked for.
    pub estimation: Vec<f64>,
    /// The standard deviation of the shocks, as the likelihood estimates it.
    pub shock: f64,
}

impl Columns<'_, Scalar> {
    /// The prediction in the sample's units, with its mean measured from the `filled` series.
    fn predict(&mut self, coefficients: &[f64], steps: usize, shocks: &[f64]) -> Prediction {
        let solution = self.solve(coefficients);
        let (first, width) = (self.sample.rows() - steps, self.sample.width);
        let mut found = Prediction { shock: solution.variance.sqrt(), ..Prediction::default() };
        let mut regressors = Vec::with_capacity(steps * width);
        self.filter(&scalars(coefficients), shocks, |t, errors, step| {
            if t >= first {
                found.mean.push(-unexplained(errors, &solution.linear));
                found.deviation.push(step.variance.sum().sqrt() * found.shock);
                regressors.extend(errors.iter().map(|error| error.sum()));
            }
        });
        for row in regressors.chunks_mut(width) {
            self.standardise(&mut row[..width - 1]);
            let square: f64 = row[..width - 1].iter().map(|u| u * u).sum();
            found.estimation.push(square.sqrt() * found.shock);
        }
        found
    }
}

impl Regression {
    /// The next `steps` values under these coefficients.
    ///
    /// # Errors
    /// Those of [`Self::evaluate`], an input that stops too soon, or gaps that hide every value
    /// of one season.
    pub fn predict(&self, coefficients: &[f64], steps: usize) -> Result<Prediction> {
        self.predict_with(coefficients, steps, &[], false)
    }

    /// The same. `shocks` holds each future shock's variance as a multiple of the fitted one, or
    /// is empty. With `all_estimates`, the coefficients' own errors count too, by the delta method.
    ///
    /// # Errors
    /// Those of [`Self::predict`].
    pub fn predict_with(
        &self,
        coefficients: &[f64],
        steps: usize,
        shocks: &[f64],
        all_estimates: bool,
    ) -> Result<Prediction> {
        self.require_coefficients(coefficients)?;
        at_most("steps", steps, MAX_STEPS)?;
        if !shocks.is_empty() && shocks.len() != steps {
            return invalid("give a variance for each future shock, or for none");
        }
        let sample = self.sample(steps, true)?;
        let mut columns = Columns::new(Scalar, &sample, &self.noise);
        let mut found = columns.predict(coefficients, steps, shocks);
        if self.noise.method == Method::Exact && found.deviation.contains(&f64::INFINITY) {
            return invalid(
                "one season is missing in every cycle, so a seasonal difference cannot predict \
                 it; fit the season by harmonics",
            );
        }
        if all_estimates {
            for Axis { ends, reach, .. } in self.axes(&self.sample(0, false)?, coefficients) {
                let [up, down] = ends.map(|end| columns.predict(&end, steps, &[]).mean);
                for ((error, up), down) in found.estimation.iter_mut().zip(up).zip(down) {
                    *error = error.hypot((up - down) * reach);
                }
            }
        }
        let (unit, last) = (sample.units[sample.width - 1], sample.filled[self.y.len() - 1]);
        found.mean.iter_mut().for_each(|mean| *mean = last + *mean * unit);
        found.deviation.iter_mut().chain(&mut found.estimation).for_each(|error| *error *= unit);
        found.shock *= unit;
        if found.mean.iter().chain(&found.deviation).any(|value| !value.is_finite()) {
            return invalid(
                "the model's predictions overflow; difference the series, or predict fewer steps",
            );
        }
        Ok(found)
    }
}
