//! Standard errors from the Hessian of the log-likelihood.
//!
//! With β concentrated out, the inverse Hessian's block for the searched coefficients θ is the
//! inverse of the profile's own Hessian, V. That for β is σ²(XᵀΣ⁻¹X)⁻¹ + JVJᵀ, where J is the
//! derivative of the best β in θ. So only θ needs finite differences.

use super::Regression;
use super::columns::Columns;
use super::sample::Sample;
use super::surface::Surface;
use crate::Result;
use crate::algebra::diagonalise;
use crate::least_squares::dot;
use crate::newton::Objective;
use crate::simd::{Lanes, Scalar};

/// How well a fit's estimates are known. They are listed as the trend's terms,
/// [`weights`](super::Fit::weights), then [`coefficients`](super::Fit::coefficients).
#[derive(Clone, Debug)]
pub struct Uncertainty {
    /// The standard errors. One that the data do not determine is huge.
    pub std_errors: Vec<f64>,
    /// The estimates' correlation matrix, by rows.
    pub correlations: Vec<f64>,
}

/// The Hessian at x by central differences over these steps, in units of the steps.
fn hessian(surface: &mut dyn Objective, x: &[f64], steps: &[f64]) -> Vec<f64> {
    let k = x.len();
    let pairs = || (0..k).flat_map(|i| (0..=i).map(move |j| (i, j)));
    let mut points = x.to_vec();
    for ((i, j), sign) in pairs().flat_map(|pair| [(pair, 1.0), (pair, -1.0)]) {
        let moved = |l: usize| x[l] + sign * steps[l] * f64::from(l == i || l == j);
        points.extend((0..k).map(moved));
    }
    let mut values = vec![0.0; points.len() / k];
    surface.values(&points, &mut values);
    let bend = |i: usize, j: usize| {
        let at = 1 + 2 * (i * (i + 1) / 2 + j);
        (values[at] - values[0]) + (values[at + 1] - values[0])
    };
    let mut matrix = vec![0.0; k * k];
    for (i, j) in pairs() {
        let entry = if i == j { bend(i, i) } else { 0.5 * (bend(i, j) - bend(i, i) - bend(j, j)) };
        (matrix[i * k + j], matrix[j * k + i]) = (entry, entry);
    }
    matrix
}

/// A direction in which the searched coefficients are in doubt, independently of the others.
pub(super) struct Axis {
    /// The coefficients a small step each way along it.
    pub ends: [Vec<f64>; 2],
    /// One standard error, in lengths from one end to the other.
    pub reach: f64,
}

impl Regression {
    /// The principal axes of the likelihood at these coefficients.
    pub(super) fn axes(&self, sample: &Sample, coefficients: &[f64]) -> Vec<Axis> {
        let (order, k, nobs) = (&self.noise.order, coefficients.len(), sample.residuals.len());
        if k == 0 {
            return Vec::new();
        }
        let mut x = coefficients.to_vec();
        order.to_own_coordinates(&mut x);
        let mut surface: Box<dyn Objective> =
            dispatch!(|simd| Box::new(Surface::new(simd, &self.noise, nobs, Some(sample))));
        // Near the unit circle the likelihood changes over distances of 1/n.
        let spacing = (0.02 / nobs as f64).clamp(2e-5, 1e-4);
        let steps: Vec<f64> = x.iter().map(|x| spacing * x.abs().max(1.0)).collect();
        let finite = |entry: f64| Lanes::splat(Scalar, if entry.is_finite() { entry } else { 0.0 });
        let mut matrix: Vec<_> =
            hessian(&mut *surface, &x, &steps).into_iter().map(finite).collect();
        let mut vectors = matrix.clone();
        diagonalise(&mut matrix, k, &mut vectors);
        let axis = |(i, vector): (usize, &[Lanes<Scalar>])| {
            let end = |sign: f64| {
                let moved = (0..k).map(|j| x[j] + 0.5 * sign * steps[j] * vector[j].sum());
                order.coefficients(&moved.collect::<Vec<_>>())
            };
            let curvature = matrix[i * (k + 1)].sum().max(1e-6 * spacing * spacing);
            Axis { ends: [end(1.0), end(-1.0)], reach: curvature.sqrt().recip() }
        };
        vectors.chunks(k).enumerate().map(axis).collect()
    }

    /// The standard errors and correlations of the fit with these coefficients.
    ///
    /// # Errors
    /// Those of [`Self::evaluate`].
    pub fn uncertainty(&self, coefficients: &[f64]) -> Result<Uncertainty> {
        self.require_coefficients(coefficients)?;
        let sample = self.sample(0, false)?;
        let mut columns = Columns::new(Scalar, &sample, &self.noise);
        let (linear, noise) = (sample.width - 1, self.noise.order.parameters());
        let deviation = columns.solve(coefficients).variance.sqrt();
        // Row i holds estimate i's loadings on independent errors of unit variance.
        let mut loadings = vec![vec![0.0; linear]; linear + coefficients.len()];
        for (i, row) in loadings.iter_mut().enumerate().take(linear) {
            if i == 0 {
                let centres = sample.centring(&coefficients[noise..]);
                row.iter_mut()
                    .zip(centres)
                    .for_each(|(entry, centre)| *entry = -centre * deviation);
            }
            row[i] = deviation;
            columns.standardise(row);
        }
        for Axis { ends, reach } in self.axes(&sample, coefficients) {
            let [up, down] = ends.map(|end| {
                [sample.uncentred(&columns.solve(&end).linear, &end[noise..]), end].concat()
            });
            for ((row, up), down) in loadings.iter_mut().zip(up).zip(down) {
                row.push(if (up - down).is_finite() { (up - down) * reach } else { 1e6 });
            }
        }
        let mut std_errors = Vec::new();
        for (i, row) in loadings.iter_mut().enumerate() {
            let length = dot(row, row).sqrt();
            row.iter_mut().for_each(|entry| *entry /= length.max(f64::MIN_POSITIVE));
            let unit = if i < linear { sample.units[linear] / sample.units[i] } else { 1.0 };
            std_errors.push(length * unit);
        }
        let rows = loadings.iter().flat_map(|a| loadings.iter().map(|b| dot(a, b)));
        Ok(Uncertainty { std_errors, correlations: rows.collect() })
    }

    /// The standard errors of the [`weights`](super::Fit::weights) if these coefficients are known.
    pub(crate) fn linear_errors(&self, coefficients: &[f64]) -> Result<Vec<f64>> {
        let sample = self.sample(0, false)?;
        let (mut columns, linear) = (Columns::new(Scalar, &sample, &self.noise), sample.width - 1);
        let deviation = columns.solve(coefficients).variance.sqrt();
        let error = |i: usize| {
            let mut row = vec![0.0; linear];
            row[i] = deviation;
            columns.standardise(&mut row);
            dot(&row, &row).sqrt() * (sample.units[linear] / sample.units[i])
        };
        Ok((self.noise.trend.terms()..linear).map(error).collect())
    }

    /// The residuals' derivatives in each estimate, laid end to end, each in units of its own.
    ///
    /// # Errors
    /// Those of [`Self::evaluate`].
    pub fn scores(&self, coefficients: &[f64]) -> Result<Vec<f64>> {
        self.require_coefficients(coefficients)?;
        let sample = self.sample(0, false)?;
        let mut columns = Columns::new(Scalar, &sample, &self.noise);
        let linear = columns.solve(coefficients).linear;
        let mut residuals = |at: &[f64], linear: &[f64]| -> Vec<f64> {
            let errors =
                columns.errors(at, linear).into_iter().filter(|[_, weight]| *weight != 0.0);
            errors.map(|[error, weight]| error * weight.sqrt()).collect()
        };
        let (base, mut scores) = (residuals(coefficients, &linear), Vec::new());
        for i in 0..linear.len() {
            let mut moved = linear.clone();
            moved[i] += 1.0;
            scores.extend(residuals(coefficients, &moved).iter().zip(&base).map(|(a, b)| a - b));
        }
        for Axis { ends, .. } in self.axes(&sample, coefficients) {
            let [up, down] = ends.map(|end| residuals(&end, &linear));
            scores.extend(up.iter().zip(down).map(|(up, down)| up - down));
        }
        Ok(scores)
    }
}
