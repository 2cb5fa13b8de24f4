//! Generalised least squares on a sample's columns, for a model in each lane.

use super::Estimator;
use super::innovations::{Innovations, Profile};
use super::levels::{Levels, Step};
use super::sample::{DISTINCT, Sample};
use crate::algebra::{factor, regression};
use crate::simd::{Isa, Lanes, Scalar, scalars};

/// The filter and its scratch space for one sample and one order.
pub(super) struct Columns<'a, S: Isa> {
    simd: S,
    pub sample: &'a Sample,
    estimator: &'a Estimator,
    pub noise: Innovations<S>,
    pub levels: Levels<S>,
    /// The columns that depend on a denominator, each with its place.
    varying: Vec<(usize, Vec<Lanes<S>>)>,
    filtered: Vec<Lanes<S>>,
    row: Vec<Lanes<S>>,
    carry: Vec<Lanes<S>>,
    /// The factored cross-products of the whitened columns.
    pub products: Vec<Lanes<S>>,
    /// The rows in the likelihood.
    pub used: usize,
}

/// x ← x/δ(B), where the result stood at `before` until then.
#[inline(always)]
fn divide<S: Isa>(x: &mut [Lanes<S>], delta: &[Lanes<S>], before: Lanes<S>) {
    for t in 0..x.len() {
        let mut value = x[t];
        for (j, &coefficient) in delta.iter().enumerate() {
            value = coefficient.mul_add(if t > j { x[t - 1 - j] } else { before }, value);
        }
        // Adding and taking away a tiny number flushes what would become slow subnormals.
        x[t] = value + 1e-100 - 1e-100;
    }
}

impl<'a, S: Isa> Columns<'a, S> {
    pub fn new(simd: S, sample: &'a Sample, estimator: &'a Estimator) -> Self {
        let width = sample.width;
        let noise = Innovations::new(simd, &estimator.order, estimator.method, width);
        let places =
            sample.dynamic.iter().flat_map(|x| x.weights.clone().chain(x.transients.clone()));
        Self {
            simd,
            sample,
            estimator,
            levels: Levels::new(simd, &noise, &sample.differences.polynomial(), width),
            noise,
            varying: places.map(|place| (place, Lanes::zeros(simd, sample.rows()))).collect(),
            filtered: Vec::new(),
            row: Lanes::zeros(simd, width),
            carry: Lanes::zeros(simd, width),
            products: Lanes::zeros(simd, width * width),
            used: 0,
        }
    }

    /// Sets the noise's coefficients and then each denominator's.
    #[inline(always)]
    fn set(&mut self, coefficients: &[Lanes<S>]) {
        let (zero, order) = (Lanes::splat(self.simd, 0.0), &self.estimator.order);
        let (noise, mut rest) = coefficients.split_at(order.parameters());
        self.noise.set(order, noise);
        let (padding, mut varying) = (self.sample.padding(), self.varying.iter_mut());
        for input in &self.sample.dynamic {
            let delta;
            (delta, rest) = rest.split_at(input.denominator);
            let mut at_one = zero + 1.0;
            for &coefficient in delta {
                at_one -= coefficient;
            }
            self.filtered.clear();
            self.filtered.extend(input.changes.iter().map(|&change| zero.constant(change)));
            let before = if input.before == 0.0 { zero } else { (zero + input.before) / at_one };
            divide(&mut self.filtered, delta, before);
            for (lag, (_, column)) in (0..input.weights.len()).zip(&mut varying) {
                let rows = column.len() - padding;
                column[padding..].copy_from_slice(&self.filtered[input.latest - lag..][..rows]);
            }
            for (lag, (_, column)) in (0..input.transients.len()).zip(&mut varying) {
                column.fill(zero);
                column[padding + lag] = zero + 1.0;
                divide(column, delta, zero);
            }
        }
        for (_, column) in &mut self.varying[..] {
            if padding > 0 {
                self.sample.differences.undo(column);
            }
        }
    }

    /// Passes each row's prediction errors to `visit`, and returns the log determinant.
    #[inline(always)]
    pub fn filter(
        &mut self,
        coefficients: &[Lanes<S>],
        shocks: &[f64],
        mut visit: impl FnMut(usize, &[Lanes<S>], Step<'_, S>),
    ) -> Lanes<S> {
        self.set(coefficients);
        let (simd, sample, varying) = (self.simd, self.sample, &self.varying);
        macro_rules! fetch {
            () => {
                #[inline(always)]
                |t, row: &mut [Lanes<S>]| {
                    for (entry, &value) in row.iter_mut().zip(&sample.values[t * sample.width..]) {
                        *entry = Lanes::splat(simd, value);
                    }
                    for (place, column) in varying {
                        row[*place] = column[t];
                    }
                }
            };
        }
        if !sample.observed.is_empty() {
            let pattern = (&sample.observed[..], shocks);
            return self.levels.run(&mut self.noise, pattern, &mut self.row, fetch!(), visit);
        }
        let conditioned = self.noise.conditioned();
        self.noise.run(
            sample.rows(),
            [&mut self.row, &mut self.carry],
            fetch!(),
            #[inline(always)]
            |t, errors, weight| {
                let weight = if t < conditioned { weight.constant(0.0) } else { weight };
                visit(t, errors, Step { variance: weight.constant(f64::NAN), weight, gain: &[] })
            },
        )
    }

    /// Minus the log-likelihood at the best linear coefficients and variance.
    pub fn deviance(&mut self, coefficients: &[Lanes<S>]) -> Lanes<S> {
        vectorized!(self.simd, {
            let (zero, width) = (Lanes::splat(self.simd, 0.0), self.sample.width);
            let (mut products, mut used) = (std::mem::take(&mut self.products), 0);
            products.fill(zero);
            let log_determinant = self.filter(
                coefficients,
                &[],
                #[inline(always)]
                |_, errors, step| {
                    used += usize::from(step.weight.lanes()[0] != 0.0);
                    for (i, &error) in errors.iter().enumerate() {
                        let weighted = error * step.weight;
                        for (product, &other) in products[i * width..][..=i].iter_mut().zip(errors)
                        {
                            *product = weighted.mul_add(other, *product);
                        }
                    }
                },
            );
            factor(&mut products, width, DISTINCT);
            let left = products[width * width - 1];
            (self.products, self.used) = (products, used);
            let sum_of_squares = zero.if_less(left, left, zero * f64::NAN);
            Profile { sum_of_squares, log_determinant, line: [zero; 2] }.deviance(used)
        })
    }
}

/// The best linear coefficients for given ARMA ones, in the sample's units.
pub(super) struct Solution {
    pub deviance: f64,
    pub linear: Vec<f64>,
    pub variance: f64,
}

impl Columns<'_, Scalar> {
    pub fn solve(&mut self, coefficients: &[f64]) -> Solution {
        let (deviance, width) = (self.deviance(&scalars(coefficients)).sum(), self.sample.width);
        regression(&self.products, width, width - 1, &mut self.row[..width - 1]);
        Solution {
            deviance,
            linear: self.row[..width - 1].iter().map(|beta| beta.sum()).collect(),
            variance: self.products[width * width - 1].sum() / self.used as f64,
        }
    }

    /// After [`Self::solve`]: the first column that those before it explain.
    pub fn dependent(&self) -> Option<usize> {
        let width = self.sample.width;
        (0..width - 1).find(|i| self.products[i * (width + 1)].sum() == 0.0)
    }

    /// After [`Self::solve`]: turns x into u with uᵀu = xᵀ(XᵀX)⁻¹x, for the whitened columns X.
    pub fn standardise(&self, x: &mut [f64]) {
        let width = self.sample.width;
        for i in 0..x.len() {
            let row = &self.products[i * width..][..i];
            x[i] -= row.iter().zip(&*x).map(|(l, x)| l.sum() * x).sum::<f64>();
        }
        for (i, value) in x.iter_mut().enumerate() {
            let pivot = self.products[i * (width + 1)].sum();
            *value = if pivot > 0.0 { *value / pivot.sqrt() } else { 0.0 };
        }
    }

    /// The noise's prediction error in each row, with its weight.
    pub fn errors(&mut self, coefficients: &[f64], linear: &[f64]) -> Vec<[f64; 2]> {
        let mut found = Vec::with_capacity(self.sample.rows());
        self.filter(&scalars(coefficients), &[], |_, errors, step| {
            found.push([unexplained(errors, linear), step.weight.sum()]);
        });
        found
    }
}

/// The last entry of a row less the others' part in it.
pub(super) fn unexplained(row: &[Lanes<Scalar>], linear: &[f64]) -> f64 {
    row[row.len() - 1].sum() - linear.iter().zip(row).map(|(b, x)| b * x.sum()).sum::<f64>()
}
