//! Standard errors from the Hessian of the log-likelihood.
//!
//! With β concentrated out, the inverse Hessian's block for the searched coefficients θ is the
//! inverse of the profile's own Hessian, V. That for β is σ²(XᵀΣ⁻¹X)⁻¹ + JVJᵀ, where J is the
//! derivative of the best β in θ. So only θ needs finite differences.

use super::columns::Columns;
use super::order::EDGE;
use super::sample::Sample;
use super::surface::Surface;
use super::{Method, Regression};
use crate::Result;
use crate::algebra::diagonalise;
use crate::least_squares::dot;
use crate::newton::Objective;
use crate::simd::{Lanes, Scalar};

/// Along an axis with less curvature than this, one standard error would span more than all the
/// stationary and invertible models, so the likelihood is as good as flat.
const FLAT: f64 = 0.1;
/// The ratio of the largest curvature to the smallest past which the likelihood is a ridge.
const RIDGE: f64 = 100.0;
/// An MA root whose modulus is within this over n of 1 is on the unit circle: the likelihood of
/// n values tells the two apart by less than 0.01.
const MA_ON_THE_CIRCLE: f64 = 0.2;
/// An AR root gets this near only where the search stops at the edge of the stationary models.
const AR_ON_THE_CIRCLE: f64 = 1e-5;
/// Least squares creeps up to that edge on a slope, and stops once a step gains next to nothing.
const AR_ON_THE_CIRCLE_BY_SQUARES: f64 = 0.01;

/// How well a fit's estimates are known. They are listed as the trend's terms,
/// [`weights`](super::Fit::weights), then [`coefficients`](super::Fit::coefficients).
#[derive(Clone, Debug)]
pub struct Uncertainty {
    /// The standard errors. One is NaN if the likelihood has no curvature in a direction that moves
    /// its estimate, or if that is `on_unit_circle`.
    pub std_errors: Vec<f64>,
    /// Whether each belongs to a factor with a root on the unit circle. Estimates pile up
    /// there, so their law is not normal, whatever the curvature (Davis and Dunsmuir, 1996).
    pub on_unit_circle: Vec<bool>,
    /// The estimates' correlation matrix, by rows; NaN where there is no standard error.
    pub correlations: Vec<f64>,
}

/// The Hessian at x by central differences, in units of these moves from it.
fn hessian(surface: &mut dyn Objective, x: &[f64], moves: &[Vec<f64>]) -> Vec<f64> {
    let k = x.len();
    let pairs = || (0..k).flat_map(|i| (0..=i).map(move |j| (i, j)));
    let mut points = x.to_vec();
    for ((i, j), sign) in pairs().flat_map(|pair| [(pair, 1.0), (pair, -1.0)]) {
        let both = |l: usize| if i == j { moves[i][l] } else { moves[i][l] + moves[j][l] };
        points.extend((0..k).map(|l| x[l] + sign * both(l)));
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

/// A move from the estimates, and the second difference of minus the log-likelihood over it.
struct Bend {
    step: Vec<f64>,
    curvature: f64,
}

/// The principal axes among the combinations of these steps. Each is stretched by its own factor
/// while the Hessian is taken.
fn principal_axes(
    surface: &mut dyn Objective,
    x: &[f64],
    steps: &[Vec<f64>],
    stretches: &[f64],
) -> Vec<Bend> {
    let k = x.len();
    let stretched = |(step, by): (&Vec<f64>, &f64)| step.iter().map(|part| part * by).collect();
    let moves: Vec<Vec<f64>> = steps.iter().zip(stretches).map(stretched).collect();
    let over_steps = |(at, entry): (usize, f64)| {
        let entry = entry / (stretches[at / k] * stretches[at % k]);
        Lanes::splat(Scalar, if entry.is_finite() { entry } else { 0.0 })
    };
    let mut matrix: Vec<_> =
        hessian(surface, x, &moves).into_iter().enumerate().map(over_steps).collect();
    let mut vectors = matrix.clone();
    diagonalise(&mut matrix, k, &mut vectors);
    let axis = |(i, vector): (usize, &[Lanes<Scalar>])| {
        let part = |l: usize| vector.iter().zip(steps).map(|(v, step)| v.sum() * step[l]).sum();
        Bend { step: (0..k).map(part).collect(), curvature: matrix[i * (k + 1)].sum() }
    };
    vectors.chunks(k).enumerate().map(axis).collect()
}

/// A direction in which the searched coefficients are in doubt, independently of the others.
pub(super) struct Axis {
    /// The coefficients a small step each way along it.
    pub ends: [Vec<f64>; 2],
    /// One standard error, in lengths from one end to the other.
    pub reach: f64,
    /// Whether the likelihood is [`FLAT`] along it, so that `reach` is only a lower bound.
    pub is_flat: bool,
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
        // Least squares may stop at the unit circle on a slope, so it is held there.
        let mut is_held = self.on_unit_circle(coefficients, nobs);
        is_held.iter_mut().for_each(|held| *held &= self.noise.method == Method::Conditional);
        let along = |i: usize| {
            let mut step = vec![0.0; k];
            step[i] = if is_held[i] { 0.0 } else { spacing * x[i].abs().max(1.0) };
            step
        };
        let steps: Vec<_> = (0..k).map(along).collect();
        let mut bends = principal_axes(&mut *surface, &x, &steps, &vec![1.0; k]);
        let steepest = bends.iter().map(|bend| bend.curvature).fold(0.0, f64::max);
        if bends.iter().any(|bend| bend.curvature * RIDGE < steepest) {
            // The error across a ridge swamps the curvature along it. So the Hessian is taken
            // again on these axes, over the same small share of a standard error on each.
            let share = (2e-4 * (nobs as f64).sqrt()).clamp(2e-3, 0.1);
            let stretch = |bend: &Bend| (share / bend.curvature.abs().sqrt()).min(10.0);
            let stretches: Vec<_> = bends.iter().map(stretch).collect();
            let steps: Vec<_> = bends.into_iter().map(|bend| bend.step).collect();
            bends = principal_axes(&mut *surface, &x, &steps, &stretches);
        }
        let least = FLAT * spacing * spacing;
        let axis = |Bend { step, curvature }: Bend| {
            let end = |sign: f64| {
                let moved = x.iter().zip(&step).map(|(x, step)| x + 0.5 * sign * step);
                order.coefficients(&moved.collect::<Vec<_>>())
            };
            let reach = curvature.max(least).sqrt().recip();
            Axis { ends: [end(1.0), end(-1.0)], reach, is_flat: curvature < least }
        };
        bends.into_iter().map(axis).collect()
    }

    /// Whether each coefficient belongs to a factor with a root on the unit circle, as far as
    /// `nobs` values can tell.
    fn on_unit_circle(&self, coefficients: &[f64], nobs: usize) -> Vec<bool> {
        let mut is_on = vec![false; coefficients.len()];
        for factor in &self.noise.order.factors {
            let gap = match (factor.moving_average, self.noise.method) {
                (true, _) => MA_ON_THE_CIRCLE,
                (false, Method::Exact) => AR_ON_THE_CIRCLE,
                (false, Method::Conditional) => AR_ON_THE_CIRCLE_BY_SQUARES,
            };
            let radius = 1.0 + (gap / nobs as f64).max(2.0 / (EDGE * EDGE));
            is_on[factor.place.clone()].fill(!factor.has_roots_beyond(radius, coefficients));
        }
        is_on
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
        // The part of each estimate's variance that comes from flat axes.
        let mut from_flat = vec![0.0; loadings.len()];
        for Axis { ends, reach, is_flat } in self.axes(&sample, coefficients) {
            let [up, down] = ends.map(|end| {
                [sample.uncentred(&columns.solve(&end).linear, &end[noise..]), end].concat()
            });
            for (i, row) in loadings.iter_mut().enumerate() {
                let loading = (up[i] - down[i]) * reach;
                row.push(if loading.is_finite() { loading } else { 0.0 });
                if is_flat || !loading.is_finite() {
                    from_flat[i] += loading * loading;
                }
            }
        }
        let mut on_unit_circle = vec![false; linear];
        on_unit_circle.extend(self.on_unit_circle(coefficients, sample.residuals.len()));
        let mut std_errors = Vec::new();
        for (i, row) in loadings.iter_mut().enumerate() {
            let variance = dot(row, row);
            let is_known = from_flat[i] < 0.5 * variance && !on_unit_circle[i];
            let length = if is_known { variance.sqrt() } else { f64::NAN };
            row.iter_mut().for_each(|entry| *entry /= length);
            let unit = if i < linear { sample.units[linear] / sample.units[i] } else { 1.0 };
            std_errors.push(length * unit);
        }
        let rows = loadings.iter().flat_map(|a| loadings.iter().map(|b| dot(a, b)));
        Ok(Uncertainty { std_errors, on_unit_circle, correlations: rows.collect() })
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
