//! The residual bootstrap of a vector model: bands for its responses, and the error that its
//! estimates add to a forecast.
//!
//! Least squares understates persistence. So a VAR's draws come from, and are corrected by, an
//! estimate of that bias (Kilian, 1998). Such a correction would undo an error-correction model's
//! unit roots. Its draws come from the model with its adjustment slowed by the bias, and its bands
//! are bias-corrected percentiles (after Efron, 1981).

use super::estimates::Estimates;
use super::fit::{VectorFit, unexplained};
use super::model::Terms;
use super::responses::{Dynamics, Measure, Responses, forecast, impact};
use super::stabiliser::Stabiliser;
use crate::arma::Arma;
use crate::distribution::{normal_tail, normal_upper_quantile, student_upper_quantile};
use crate::error::{Result, invalid};
use crate::interrupt::stretches;
use crate::least_squares::Basis;
use crate::parallel::{self, Control};
use crate::simd::{Isa, Lanes, Scalar, numbers, scalars};
use crate::simulation::{Experiment, Process, Shocks, Statistic};

/// The draws behind the estimate of the bias, whose error is then 7% of a coefficient's.
const BIAS_DRAWS: usize = 200;

#[derive(Clone, Copy)]
enum Output<'a> {
    /// A₁…Aₚ, and the impact matrix for this order.
    Estimates(&'a [usize]),
    Responses(&'a Responses),
    /// This many steps.
    Forecast(usize),
}

/// A function of the model fitted again to a series rebuilt from resampled residuals. The
/// engine's draws are the numbers of their rows.
struct Redrawn<'a> {
    fit: &'a VectorFit,
    /// The coefficients that rebuild the series, and its terms' part at each row.
    ar: Vec<f64>,
    deterministic: Vec<f64>,
    shocks: Vec<f64>,
    /// Taken off each draw's coefficients, if not empty; and a factor for each shock's size.
    bias: Vec<f64>,
    sizes: Vec<f64>,
    output: Output<'a>,
    columns: usize,
}

impl Statistic for Redrawn<'_> {
    fn columns(&self) -> usize {
        self.columns
    }

    fn min_nobs(&self) -> usize {
        1
    }

    fn cost(&self, nobs: usize) -> f64 {
        self.fit.model.cost(nobs) + 0.2 * ((nobs + self.columns) * self.ar.len()) as f64
    }

    fn evaluator<S: Isa>(&self, simd: S, _: usize) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let (model, values) = (&self.fit.model, &self.fit.values);
        let (k, p, n) = (model.series, model.order(), self.fit.nobs());
        let mut estimates = Estimates::new(simd, model, n);
        let mut z: Vec<_> = values.iter().map(|&value| Lanes::splat(simd, value)).collect();
        // Rows of time, and coefficients from the oldest lag on, make each value one dot product.
        let mut path: Vec<_> = (0..k * n).map(|at| z[at % k * n + at / k]).collect();
        let oldest_first = |row: &[f64]| row.chunks(k).rev().flatten().copied().collect::<Vec<_>>();
        let weights = self.ar.chunks((k * p).max(1)).flat_map(oldest_first);
        let weights: Vec<_> = weights.map(|weight| Lanes::splat(simd, weight)).collect();
        let [mut ar, mut scratch, mut ahead] =
            [k * k * p, k * k, k * p + self.columns].map(|len| Lanes::zeros(simd, len));
        let mut stabiliser = Stabiliser::new(simd, k, self.bias.len());
        move |rows, out| {
            vectorized!(simd, {
                for t in stretches(0..rows.len(), weights.len()).flatten() {
                    let (rows, terms) = (rows[t], &self.deterministic[t * k..][..k]);
                    let (past, now) = path[t * k..].split_at_mut(k * p);
                    for i in 0..k {
                        let mut value = rows.map(
                            #[inline(always)]
                            |row| self.shocks[row as u32 as usize * k + i],
                        ) + terms[i];
                        for (weight, earlier) in weights[i * k * p..].iter().zip(&*past) {
                            value = weight.mul_add(*earlier, value);
                        }
                        (now[i], z[i * n + p + t]) = (value, value);
                    }
                }
            });
            estimates.fit(&z);
            vectorized!(simd, {
                estimates.in_levels(&mut ar);
                match self.output {
                    Output::Estimates(order) => {
                        out[..ar.len()].copy_from_slice(&ar);
                        impact(k, &estimates.products, order, &mut scratch, &mut out[ar.len()..]);
                    }
                    Output::Responses(asked) => {
                        if !self.bias.is_empty() {
                            stabiliser.correct(&mut ar, &self.bias);
                        }
                        impact(k, &estimates.products, &asked.order, &mut scratch, out);
                        for (at, entry) in out[..k * k].iter_mut().enumerate() {
                            *entry = *entry * self.sizes[at % k];
                        }
                        asked.propagate(k, &ar, &[], out);
                    }
                    Output::Forecast(_) => {
                        forecast(&estimates, &ar, values, k, &mut ahead);
                        out.copy_from_slice(&ahead[k * p..]);
                    }
                }
            })
        }
    }
}

impl<'a> Redrawn<'a> {
    fn new(fit: &'a VectorFit, output: Output<'a>) -> Result<Self> {
        let (k, ar) = (fit.model.series, fit.dynamics.ar.clone());
        let rows = fit.residuals.len() / k;
        let mean = |i: usize| fit.residuals.iter().skip(i).step_by(k).sum::<f64>() / rows as f64;
        let (means, lost) = ((0..k).map(mean).collect::<Vec<_>>(), fit.model.regressors());
        let stretch = (rows as f64 / (rows - lost) as f64).sqrt();
        let shocks = fit.residuals.iter().zip(means.iter().cycle());
        let columns = match output {
            Output::Estimates(_) => ar.len() + k * k,
            Output::Responses(asked) => asked.size(k)?,
            Output::Forecast(steps) => k * steps,
        };
        Ok(Self {
            fit,
            deterministic: fit.process().path.split_off(k * fit.model.order()),
            shocks: shocks.map(|(residual, mean)| (residual - mean) * stretch).collect(),
            ar,
            bias: Vec::new(),
            sizes: vec![1.0; k],
            output,
            columns,
        })
    }

    /// A row for each draw that could be fitted.
    fn draws(&self, reps: usize, seed: u64, control: Control<'_>) -> Result<Vec<f64>> {
        let nobs = self.shocks.len() / self.fit.model.series;
        let numbered = Shocks::Resampled((0..nobs).map(|row| row as f64).collect());
        let process = &Process::stationary(&Arma::default())?.with_shocks(numbered)?;
        let mut draws = Experiment { process, statistic: self, nobs, seed }.draws(reps, control)?;
        if !draws.iter().all(|value| value.is_finite()) {
            let sound = |row: &&[f64]| row.iter().all(|value| value.is_finite());
            draws = draws.chunks(self.columns).filter(sound).flatten().copied().collect();
        }
        if 2 * draws.len() < reps * self.columns {
            return invalid(
                "most draws from the model could not be fitted; it is too large or explosive",
            );
        }
        Ok(draws)
    }

    fn mean_of(&self, draws: &[f64], term: impl Fn(usize, f64) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.columns];
        for row in draws.chunks(self.columns) {
            sums.iter_mut()
                .zip(row)
                .enumerate()
                .for_each(|(j, (sum, &value))| *sum += term(j, value));
        }
        sums.iter().map(|sum| sum / (draws.len() / self.columns) as f64).collect()
    }

    /// The means of A₁…Aₚ and of the impact matrix over some draws from the fit as it is.
    fn mean_estimates(&self, order: &[usize], seed: u64, control: Control<'_>) -> Result<Vec<f64>> {
        let first = Redrawn::new(self.fit, Output::Estimates(order))?;
        Ok(first.mean_of(&first.draws(BIAS_DRAWS, !seed, control)?, |_, value| value))
    }

    /// Fits the terms again to new coefficients, beside a part of them that is `fixed`.
    fn refit_terms(&mut self, fixed: impl Fn(usize, usize) -> f64) {
        let VectorFit { model, values, .. } = self.fit;
        let (k, times) = (model.series, model.order()..self.fit.nobs());
        let mut basis = Basis::default();
        for term in 0..model.terms.count() {
            basis.add(&times.clone().map(|t| model.terms.at(term, t)).collect::<Vec<_>>(), 0.0);
        }
        let rest = unexplained(values, k, &self.ar, &fixed);
        for i in 0..k {
            let own: Vec<_> = rest.iter().skip(i).step_by(k).copied().collect();
            for ((row, t), left) in times.clone().enumerate().zip(basis.regress(&own).1) {
                self.deterministic[row * k + i] = fixed(i, t) + own[row] - left;
            }
        }
    }

    /// Sets the corrections of a VAR, and rebuilds its series from the corrected model, which it returns.
    fn correct_bias(&mut self, order: &[usize], means: &[f64]) -> Dynamics {
        let VectorFit { model, dynamics, .. } = self.fit;
        let (k, count) = (model.series, self.ar.len());
        let (own, root) = (dynamics.impact(order), model.divisor(self.fit.nobs()).sqrt());
        for &shock in order {
            // Once for the residuals that the draws are made of, and once for each draw's estimate.
            let diagonal = shock * (k + 1);
            self.sizes[shock] = root * (own[diagonal] / means[count + diagonal]).powi(2);
        }
        if count > 0 {
            self.bias = means.iter().zip(&self.ar).map(|(mean, value)| mean - value).collect();
            let mut ar = scalars(&self.ar);
            Stabiliser::new(Scalar, k, count).correct(&mut ar, &self.bias);
            self.ar = numbers(&ar);
            self.refit_terms(|_, _| 0.0);
        }
        Dynamics { ar: self.ar.clone(), ..dynamics.clone() }
    }

    /// Shrinks α, by half at most, so as to take the bias off the trace of αβ′. Returns the model
    /// that the draws then come from.
    fn slow_adjustment(&mut self, terms: &Terms, order: &[usize], means: &[f64]) -> Dynamics {
        let VectorFit { model, slopes, relations, dynamics, .. } = self.fit;
        let (k, m, width) = (model.series, model.regressors(), self.ar.len() / model.series);
        let pull = |ar: &[f64]| -> f64 {
            (0..k)
                .map(|i| 1.0 - ar[i * width + i..(i + 1) * width].iter().step_by(k).sum::<f64>())
                .sum()
        };
        let kept = if model.rank() > 0 { 2.0 - pull(means) / pull(&self.ar) } else { 1.0 };
        let kept = kept.clamp(0.5, 1.0);
        let weight = |i: usize, j: usize| -> f64 {
            let adjustment = &slopes[i * m + model.short_run()..(i + 1) * m];
            adjustment
                .iter()
                .zip(relations.chunks(model.relation_length()))
                .map(|(a, b)| a * b[j])
                .sum()
        };
        for (i, j) in (0..k * k).map(|at| (at / k, at % k)) {
            self.ar[i * width + j] -= (1.0 - kept) * weight(i, j);
        }
        self.refit_terms(|i, t| {
            (0..terms.count()).map(|j| kept * weight(i, k + j) * terms.at(j, t)).sum()
        });
        let rows = model.divisor(self.fit.nobs());
        if !order.is_empty() {
            self.sizes.fill(rows.sqrt().recip());
        }
        let covariance = dynamics.covariance.iter().map(|entry| entry * rows / (rows - m as f64));
        Dynamics {
            series: k,
            ar: self.ar.clone(),
            ma: Vec::new(),
            covariance: covariance.collect(),
        }
    }
}

impl VectorFit {
    /// The lower and the upper ends of a band at each response, each of which holds 1 − `alpha`.
    ///
    /// # Errors
    /// Those of [`Dynamics::responses`](super::Dynamics::responses) and of [`Experiment::draws`],
    /// and a model that most draws cannot be fitted by.
    pub fn bands(
        &self,
        asked: &Responses,
        alpha: f64,
        reps: usize,
        seed: u64,
        mut control: Control<'_>,
    ) -> Result<[Vec<f64>; 2]> {
        let mut redrawn = Redrawn::new(self, Output::Responses(asked))?;
        let quiet = || Control { threads: control.threads, monitor: None };
        let (means, last) = (redrawn.mean_estimates(&asked.order, seed, quiet())?, quiet());
        // The band's centre is the estimate, less the distance from the draws' truth to their median.
        let truth = match &self.model.correction {
            None => redrawn.correct_bias(&asked.order, &means),
            Some(correction) => redrawn.slow_adjustment(&correction.terms, &asked.order, &means),
        };
        // A VAR's draws are corrected already, but a share has a bias of its own, as a sum of squares.
        let mut anchors = Vec::new();
        if self.model.correction.is_some() || asked.measure == Measure::Shares {
            anchors = vec![self.dynamics.responses(asked)?, truth.responses(asked)?];
        }
        let (draws, columns) = (redrawn.draws(reps, seed, control.reborrow())?, redrawn.columns);
        // The draws take the shocks' variance as known, so the percentiles are Student's.
        let freedom = self.nobs() - self.model.order() - self.model.variables();
        let (count, reach) =
            (draws.len() / columns, student_upper_quantile(alpha / 2.0, freedom as f64));
        let ends = parallel::map(columns, 10.0 * draws.len() as f64, last, || {
            |j: usize| {
                let mut own: Vec<_> = draws.iter().skip(j).step_by(columns).copied().collect();
                let score = |anchor: &Vec<f64>| {
                    let halves = |&draw: &f64| {
                        usize::from(draw > anchor[j]) + usize::from(draw >= anchor[j])
                    };
                    let above = own.iter().map(halves).sum::<usize>() + 1;
                    normal_upper_quantile(above as f64 / (2 * count + 2) as f64)
                };
                let shift: f64 = anchors.iter().map(score).sum();
                let beyond = |score: f64| {
                    ((normal_tail(score) * (count + 1) as f64 + 1e-6) as usize).clamp(1, count)
                };
                // A share near 0 or 1 lies beyond all its draws, and the shift would close its band.
                let (down, up) = match asked.measure {
                    Measure::Shares => (shift.min(0.0), shift.max(0.0)),
                    _ => (shift, shift),
                };
                let ranks = [beyond(reach - down) - 1, count - beyond(reach + up)];
                ranks.map(|rank| *own.select_nth_unstable_by(rank, f64::total_cmp).1)
            }
        })?;
        Ok([0, 1].map(|side| ends.iter().map(|pair| pair[side]).collect()))
    }

    /// The standard errors of [`Self::forecast`], with the error of the estimates added.
    ///
    /// # Errors
    /// Those of that forecast and of [`Self::bands`].
    pub fn full_deviations(
        &self,
        steps: usize,
        reps: usize,
        seed: u64,
        control: Control<'_>,
    ) -> Result<Vec<f64>> {
        let ([mean, deviation], redrawn) =
            (self.forecast(steps)?, Redrawn::new(self, Output::Forecast(steps))?);
        let draws = redrawn.draws(reps, seed, control)?;
        let added = redrawn.mean_of(&draws, |j, draw| ((draw - mean[j]) / deviation[j]).powi(2));
        let freedom = self.nobs() - self.model.order() - self.model.regressors();
        let unbiased = self.model.divisor(self.nobs()) / freedom as f64;
        Ok(deviation
            .iter()
            .zip(added)
            .map(|(own, added)| own * (unbiased + added).sqrt())
            .collect())
    }
}
