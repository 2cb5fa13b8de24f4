//! A vector model fitted to observed series.

use super::estimates::Estimates;
use super::model::{Correction, VectorModel};
use super::responses::forecast;
use super::{Dynamics, VectorProcess};
use crate::error::{Result, invalid};
use crate::interrupt::poll;
use crate::least_squares::Basis;
use crate::limits::{MAX_STEPS, at_most};
use crate::series::{require_finite, require_length};
use crate::simd::{Isa, Lanes, Scalar, numbers, scalars};
use crate::simulation::Statistic;
use std::f64::consts::{E, TAU};

/// The estimates of a [`VectorModel`]. Matrices are stored by rows.
#[derive(Clone, Debug)]
pub struct VectorFit {
    /// What was fitted.
    pub model: VectorModel,
    /// The series, laid end to end.
    pub values: Vec<f64>,
    /// For each equation: the terms, each lag of every series, and the adjustment to each relation.
    pub slopes: Vec<f64>,
    /// Each relation's weights on the series and then on its terms. Each has a series of its own,
    /// with weight 1 there and 0 in the others.
    pub relations: Vec<f64>,
    /// The model in levels. Its covariance has the residuals' degrees of freedom as divisor, but in
    /// an error-correction model their number.
    pub dynamics: Dynamics,
    /// A row for each time from the model's order on.
    pub residuals: Vec<f64>,
    /// The Gaussian log-likelihood, given the first values.
    pub log_likelihood: f64,
}

/// Gauss–Jordan elimination on the first series that the relations still hold.
fn normalise(relations: &mut [Lanes<Scalar>], length: usize, units: &[f64]) {
    let rank = relations.len() / length.max(1);
    for i in 0..rank {
        let size = |row: usize, j: usize| (relations[row * length + j].sum() * units[j]).abs();
        let best =
            |j: usize| (i..rank).max_by(|&a, &b| size(a, j).total_cmp(&size(b, j))).unwrap_or(i);
        let largest = (0..units.len()).map(|j| size(best(j), j)).fold(0.0, f64::max);
        let Some(own) = (0..units.len()).find(|&j| size(best(j), j) > 1e-8 * largest) else {
            return;
        };
        let from = best(own);
        (0..length).for_each(|j| relations.swap(i * length + j, from * length + j));
        let pivot = relations[i * length + own];
        (0..length).for_each(|j| relations[i * length + j] = relations[i * length + j] / pivot);
        for row in (0..rank).filter(|&row| row != i) {
            let part = relations[row * length + own];
            for j in 0..length {
                let taken = part * relations[i * length + j];
                relations[row * length + j] -= taken;
            }
        }
    }
}

fn estimates<'a>(model: &'a VectorModel, values: &[f64]) -> Estimates<'a, Scalar> {
    let (z, nobs) = (scalars(values), values.len() / model.series);
    let mut found = Estimates::new(Scalar, model, nobs);
    found.find_relations(&z);
    let unit = |y: &[f64]| y.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max);
    let units: Vec<_> = values.chunks(nobs).map(unit).collect();
    normalise(&mut found.relations, model.relation_length(), &units);
    found.regress(&z);
    found
}

/// The residuals of A₁…Aₚ and a deterministic part, with a row for each time from p on.
pub(super) fn unexplained(
    values: &[f64],
    series: usize,
    ar: &[f64],
    deterministic: impl Fn(usize, usize) -> f64,
) -> Vec<f64> {
    let (n, width) = (values.len() / series, ar.len() / series);
    let residual = |t: usize, i: usize| {
        poll(8 * width);
        let term = |c: usize| ar[i * width + c] * values[c % series * n + t - 1 - c / series];
        values[i * n + t] - (0..width).map(term).sum::<f64>() - deterministic(i, t)
    };
    (width / series..n).flat_map(|t| (0..series).map(move |i| residual(t, i))).collect()
}

impl VectorModel {
    /// Fits the model to series laid end to end.
    ///
    /// # Errors
    /// If they are too short or not finite, or the regressors or the residuals are collinear.
    pub fn fit(&self, values: &[f64]) -> Result<VectorFit> {
        let (k, nobs) = (self.series, values.len() / self.series);
        require_length("each series", nobs, self.min_nobs())?;
        require_finite("data", values)?;
        let (found, rows) = (estimates(self, &values[..k * nobs]), (nobs - self.order()) as f64);
        if !found.log_determinant.sum().is_finite() {
            return invalid(
                "the model cannot be fitted: a series or a regressor is an exact combination of the \
                 others and their lags, or of a size past 1e±150; drop or rescale it",
            );
        }
        let mut ar = Lanes::zeros(Scalar, k * k * self.order());
        found.in_levels(&mut ar);
        let (ar, divisor) = (numbers(&ar), self.divisor(nobs));
        let covariance = found.products.iter().map(|product| product.sum() / divisor).collect();
        Ok(VectorFit {
            model: self.clone(),
            values: values[..k * nobs].to_vec(),
            slopes: numbers(&found.slopes),
            relations: numbers(&found.relations),
            residuals: unexplained(values, k, &ar, |i, t| found.deterministic(i, t).sum()),
            dynamics: Dynamics { series: k, ar, ma: Vec::new(), covariance },
            log_likelihood: -0.5
                * rows
                * (found.log_determinant.sum() + k as f64 * (TAU * E / rows).ln()),
        })
    }

    pub(super) fn divisor(&self, nobs: usize) -> f64 {
        (nobs - self.order() - if self.correction.is_some() { 0 } else { self.regressors() }) as f64
    }
}

impl VectorFit {
    /// The length of each series.
    pub fn nobs(&self) -> usize {
        self.values.len() / self.model.series
    }

    /// The slopes' standard errors, with any relations taken as known.
    pub fn std_errors(&self) -> Vec<f64> {
        let (model, k) = (&self.model, self.model.series);
        let (found, short, held) =
            (estimates(model, &self.values), model.short_run(), model.held());
        let mut basis = Basis::default();
        let mut factors = Vec::new();
        for j in 0..model.regressors() + 1 {
            if j == short || j == model.regressors() {
                factors.push(basis.variance_factors());
            }
            if j < model.regressors() {
                basis.add(&found.column(if j < short { j } else { j + held.len() }), 0.0);
            }
        }
        // A held series' shock has the short-run regressors alone, and passes into the others.
        let own = self.dynamics.impact(
            &held.iter().copied().chain((0..k).filter(|i| !held.contains(i))).collect::<Vec<_>>(),
        );
        let variance = |i: usize, j: usize| -> f64 {
            let factor =
                |shock| factors[if held.contains(&shock) { 0 } else { factors.len() - 1 }].get(j);
            (0..k).map(|shock| own[i * k + shock].powi(2) * factor(shock).unwrap_or(&0.0)).sum()
        };
        (0..k * model.regressors())
            .map(|at| variance(at / model.regressors(), at % model.regressors()).sqrt())
            .collect()
    }

    /// The fitted model as a process that starts from the observed values.
    pub fn process(&self) -> VectorProcess {
        VectorProcess::fitted(&self.values, self.model.series, &self.dynamics.ar, &self.residuals)
    }

    /// The forecasts and their standard errors, a row for each step, with the estimates taken as true.
    ///
    /// # Errors
    /// If `steps` is past the limit, a term stops too soon, or the forecasts overflow.
    pub fn forecast(&self, steps: usize) -> Result<[Vec<f64>; 2]> {
        at_most("steps", steps, MAX_STEPS)?;
        let k = self.model.series;
        let mut path = Lanes::zeros(Scalar, k * (self.model.order() + steps));
        let found = estimates(&self.model, &self.values);
        forecast(&found, &scalars(&self.dynamics.ar), &self.values, k, &mut path);
        let found = [numbers(&path[k * self.model.order()..]), self.dynamics.deviations(steps)?];
        if !found.iter().flatten().all(|value| value.is_finite()) {
            return invalid("the forecasts overflow, or a regressor's future is missing");
        }
        Ok(found)
    }
}

/// The likelihood ratio of a model's restrictions on its relations and on their adjustment.
#[derive(Clone, Debug)]
pub struct Restrictions([VectorModel; 2]);

impl Restrictions {
    /// The test of this model against itself without them.
    pub fn of(model: &VectorModel) -> Self {
        let free =
            |own: &Correction| Correction { held: Vec::new(), span: Vec::new(), ..own.clone() };
        let correction = model.correction.as_ref().map(free);
        Self([model.clone(), VectorModel { correction, ..model.clone() }])
    }
}

impl Statistic for Restrictions {
    fn columns(&self) -> usize {
        1
    }

    fn dimension(&self) -> usize {
        self.0[1].series
    }

    fn min_nobs(&self) -> usize {
        self.0[1].min_nobs()
    }

    fn cost(&self, nobs: usize) -> f64 {
        2.0 * self.0[1].cost(nobs)
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let mut both = self.0.each_ref().map(|model| Estimates::new(simd, model, nobs));
        move |z, out| {
            both.iter_mut().for_each(|estimates| estimates.fit(z));
            let gain = both[0].log_determinant - both[1].log_determinant;
            out[0] = gain * (nobs - self.0[1].order()) as f64;
        }
    }
}
