//! Newton's method for a likelihood of a few parameters.
//!
//! Derivatives come from finite differences, whose points an objective evaluates side by side in
//! vector lanes. Where the surface is not convex, each eigenvalue of the Hessian is replaced by
//! its size, which leads away from saddles such as an MA root on the unit circle.

use crate::algebra::{diagonalise, factor, regression};
use crate::simd::{Isa, Lanes, Scalar};

const MAX_ITERATIONS: usize = 300;
/// Newton's step squares the error, so one that promises less than this is taken unchecked.
const CLOSE: f64 = 1e-3;
/// A gain in log-likelihood too small to go on for.
const STALL: f64 = 1e-6;
/// A gain too small to go on polishing for: that of a move by 0.0005 standard errors.
const POLISHED: f64 = 1e-7;
/// The steps, at its recent pace, in which a search must be able to catch up with its rival.
const PATIENCE: f64 = 40.0;
/// The longest move in one direction, relative to the parameters' size.
const REACH: f64 = 0.5;
const STEP_LENGTHS: [f64; 8] = [3.0, 1.7, 1.0, 0.6, 0.3, 0.1, 0.03, 0.01];

/// Minus a log-likelihood.
pub(crate) trait Objective {
    /// The value at each of the points, laid end to end; NaN outside the model.
    fn values(&mut self, points: &[f64], out: &mut [f64]);

    /// Moves `x` to the preferred one among the points that share its value.
    fn settle(&mut self, x: &mut [f64]);
}

/// Puts points, laid end to end, one in each lane. The last fills any lanes left over.
#[inline(always)]
pub(crate) fn spread<S: Isa>(points: &[f64], coordinates: &mut [Lanes<S>]) {
    let (size, last) = (coordinates.len(), points.len() - coordinates.len());
    for (i, coordinate) in coordinates.iter_mut().enumerate() {
        for (lane, value) in coordinate.lanes_mut().iter_mut().enumerate() {
            *value = points[(lane * size).min(last) + i];
        }
    }
}

/// The scratch space of a search in `size` dimensions.
pub(crate) struct Newton {
    size: usize,
    spacing: f64,
    points: Vec<f64>,
    values: Vec<f64>,
    scale: Vec<f64>,
    /// The Hessian, bordered by the gradient as its last row, in units of `scale`.
    derivatives: Vec<Lanes<Scalar>>,
    work: Vec<Lanes<Scalar>>,
    vectors: Vec<Lanes<Scalar>>,
    step: Vec<f64>,
    trial: Vec<f64>,
}

impl Newton {
    pub fn new(size: usize, nobs: usize) -> Self {
        let count = (1 + size * (size + 3) / 2).max(STEP_LENGTHS.len());
        let matrix = Lanes::zeros(Scalar, (size + 1) * (size + 1));
        Self {
            size,
            // Near the unit circle the likelihood changes over distances of 1/n.
            spacing: (0.05 / nobs as f64).clamp(1e-5, 1e-4),
            points: vec![0.0; count * size],
            values: vec![0.0; count],
            scale: vec![1.0; size],
            derivatives: matrix.clone(),
            work: matrix.clone(),
            vectors: matrix,
            step: vec![0.0; size],
            trial: vec![0.0; size],
        }
    }

    /// Moves `x` to a local minimum and returns the value there, or NaN if none was reached.
    ///
    /// Given a `rival` value, it gives up once its pace shows that it will not beat that, and
    /// it returns the value wherever it stops.
    pub fn minimise(
        &mut self,
        objective: &mut dyn Objective,
        x: &mut [f64],
        rival: Option<f64>,
    ) -> f64 {
        self.trial.copy_from_slice(x);
        let mut value = self.probe(objective);
        let (mut pace, unsettled) = (1.0, |value: f64| rival.map_or(f64::NAN, |_| value));
        for _ in 0..MAX_ITERATIONS {
            let hopeless = rival.is_some_and(|rival| value - PATIENCE * pace > rival);
            if (hopeless && pace < 0.1)
                || !self.derivatives.iter().all(|entry| entry.sum().is_finite())
            {
                return unsettled(value);
            }
            let mut found = f64::NAN;
            if let Some((gain, length)) = self.newton_step() {
                self.move_from(x, 1.0, objective);
                if gain < CLOSE && length < 0.03 {
                    x.copy_from_slice(&self.trial);
                    return value - gain;
                }
                found = self.probe(objective);
            } else {
                self.guarded_step();
            }
            if found.is_nan() || found >= value {
                let Some(length) = self.line_search(objective, x, value) else { return value };
                self.move_from(x, length, objective);
                found = self.probe(objective);
            }
            x.copy_from_slice(&self.trial);
            if value - found < STALL {
                return found;
            }
            (pace, value) = (0.5 * (pace + value - found), found);
        }
        unsettled(value)
    }

    /// Moves `x` from near a minimum to the minimum itself, checking every step, and returns the
    /// value there.
    pub fn polish(&mut self, objective: &mut dyn Objective, x: &mut [f64]) -> f64 {
        self.trial.copy_from_slice(x);
        let mut value = self.probe(objective);
        for _ in 0..MAX_ITERATIONS {
            if !self.derivatives.iter().all(|entry| entry.sum().is_finite()) {
                break;
            }
            match self.newton_step() {
                Some((gain, _)) if gain < POLISHED => break,
                Some(_) => {}
                None => self.guarded_step(),
            }
            let Some(length) = self.line_search(objective, x, value) else { break };
            self.move_from(x, length, objective);
            x.copy_from_slice(&self.trial);
            let before = std::mem::replace(&mut value, self.probe(objective));
            if before - value < 0.01 * POLISHED {
                break;
            }
        }
        value
    }

    fn move_from(&mut self, x: &[f64], length: f64, objective: &mut dyn Objective) {
        for i in 0..self.size {
            self.trial[i] = x[i] + length * self.step[i];
        }
        objective.settle(&mut self.trial);
    }

    /// The value at `trial`; fills the derivatives there.
    fn probe(&mut self, objective: &mut dyn Objective) -> f64 {
        let (k, h) = (self.size, self.spacing);
        let count = 1 + k * (k + 3) / 2;
        for at in (0..count * k).step_by(k) {
            for i in 0..k {
                self.points[at + i] = self.trial[i];
            }
        }
        for i in 0..k {
            self.scale[i] = self.trial[i].abs().max(1.0);
        }
        // The centre, a step each way along every axis, and a step along every pair of axes.
        let corner = |i: usize, j: usize| 1 + 2 * k + i * (i - 1) / 2 + j;
        for i in 0..k {
            self.points[(1 + 2 * i) * k + i] += h * self.scale[i];
            self.points[(2 + 2 * i) * k + i] -= h * self.scale[i];
            for j in 0..i {
                self.points[corner(i, j) * k + i] += h * self.scale[i];
                self.points[corner(i, j) * k + j] += h * self.scale[j];
            }
        }
        objective.values(&self.points[..count * k], &mut self.values[..count]);
        let (f, curve) = (&self.values, 1.0 / (h * h));
        let mut set = |i: usize, j: usize, value| {
            self.derivatives[i * (k + 1) + j] = Lanes::splat(Scalar, value)
        };
        for i in 0..k {
            let (up, down) = (f[1 + 2 * i] - f[0], f[2 + 2 * i] - f[0]);
            set(k, i, (up - down) * (0.5 * h * curve));
            set(i, i, (up + down) * curve);
            for j in 0..i {
                set(i, j, (f[corner(i, j)] - f[1 + 2 * j] - up) * curve);
            }
        }
        f[0]
    }

    /// Sets Newton's step and gives its promised gain and its length, unless the surface is not
    /// convex or the step too long to trust.
    fn newton_step(&mut self) -> Option<(f64, f64)> {
        let k = self.size;
        if let [curvature, _, slope, _] = self.derivatives[..] {
            // One dimension, as in most simulated fits, needs no factoring.
            let step = (slope / curvature).sum();
            self.step[0] = -step * self.scale[0];
            let trusted = curvature.sum() > 0.0 && step.abs() <= REACH;
            return trusted.then_some((0.5 * step * slope.sum(), step.abs()));
        }
        self.work.copy_from_slice(&self.derivatives);
        factor(&mut self.work, k + 1, 1e-9);
        regression(&self.work, k + 1, k, &mut self.vectors[..k]);
        let (mut gain, mut length) = (0.0, 0f64);
        for i in 0..k {
            let step = self.vectors[i].sum();
            if self.work[i * (k + 2)].sum() <= 0.0 || step.abs() > REACH {
                return None;
            }
            gain += 0.5 * step * self.derivatives[k * (k + 1) + i].sum();
            length = length.max(step.abs());
            self.step[i] = -step * self.scale[i];
        }
        Some((gain, length))
    }

    /// Sets a step that goes downhill along every eigenvector, and never too far.
    fn guarded_step(&mut self) {
        let k = self.size;
        for i in 0..k {
            for j in 0..k {
                self.work[i * k + j] = self.derivatives[i.max(j) * (k + 1) + i.min(j)];
            }
        }
        diagonalise(&mut self.work[..k * k], k, &mut self.vectors[..k * k]);
        self.step.fill(0.0);
        let gradient = &self.derivatives[k * (k + 1)..];
        for (axis, vector) in self.vectors[..k * k].chunks(k).enumerate() {
            let slope: f64 = vector.iter().zip(gradient).map(|(v, g)| (*v * *g).sum()).sum();
            let curvature = self.work[axis * (k + 1)].sum();
            let size = curvature.abs().max(1e-12);
            // On a ridge top the slope vanishes; a move of 1/√|λ| still gains half a unit.
            let least = if curvature < 0.0 { size.sqrt().recip() } else { 0.0 };
            let length = (slope.abs() / size).max(least).min(REACH).copysign(-slope);
            for i in 0..k {
                self.step[i] += length * vector[i].sum() * self.scale[i];
            }
        }
    }

    /// The best multiple of the step, if any improves on `value`.
    fn line_search(&mut self, objective: &mut dyn Objective, x: &[f64], value: f64) -> Option<f64> {
        let (k, count) = (self.size, STEP_LENGTHS.len());
        for shrink in [1.0, 1e-3] {
            for (point, length) in self.points.chunks_mut(k).zip(STEP_LENGTHS) {
                for i in 0..k {
                    point[i] = x[i] + shrink * length * self.step[i];
                }
            }
            objective.values(&self.points[..count * k], &mut self.values[..count]);
            let better = self.values.iter().zip(STEP_LENGTHS).filter(|&(&found, _)| found < value);
            if let Some((_, length)) = better.min_by(|a, b| a.0.total_cmp(b.0)) {
                return Some(shrink * length);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Plain(fn(&[f64]) -> f64);

    impl Objective for Plain {
        fn values(&mut self, points: &[f64], out: &mut [f64]) {
            points.chunks(2).zip(out).for_each(|(point, value)| *value = self.0(point));
        }

        fn settle(&mut self, _: &mut [f64]) {}
    }

    #[test]
    fn follows_rosenbrocks_valley() {
        let mut valley = Plain(|x| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2));
        let mut x = [-1.2, 1.0];
        Newton::new(2, 100).minimise(&mut valley, &mut x, None);
        assert!((x[0] - 1.0).abs() < 0.01 && (x[1] - 1.0).abs() < 0.02, "{x:?}");
    }

    #[test]
    fn leaves_a_saddle_and_reports_a_surface_without_a_floor() {
        let mut x = [0.0, 0.0];
        let mut saddle = Plain(|x| 50.0 * ((x[0] * x[0] - 1.0).powi(2) + x[1] * x[1]));
        assert!(Newton::new(2, 100).minimise(&mut saddle, &mut x, None).abs() < 1e-4);
        assert!(
            Newton::new(2, 100)
                .minimise(&mut Plain(|x| -x[0].abs() - x[1].abs()), &mut x, None)
                .is_nan()
        );
    }
}
