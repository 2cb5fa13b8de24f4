//! Checks on the residuals of a vector autoregression or an error-correction model.

use crate::Trend;
use crate::algebra::{dot, regression};
use crate::columns::Columns;
use crate::correlation::lag_products::lag_products;
use crate::deterministic::remove_line;
use crate::error::{Result, invalid};
use crate::goodness_of_fit::normality::jarque_bera;
use crate::limits::{MAX_REGRESSORS, MAX_SERIES, MAX_TEST_LAGS, at_most};
use crate::simd::{Isa, Lanes};
use crate::simulation::Statistic;

/// The regressors of Δyₜ. A VAR(p) has the identity for `relations` and p − 1 `lags`.
#[derive(Clone, Debug)]
pub struct ErrorCorrection {
    /// The number of series.
    pub series: usize,
    /// The lagged changes.
    pub lags: usize,
    /// For each relation, the weights of yₜ₋₁ and then its deterministic part at each row.
    pub relations: Vec<(Vec<f64>, Vec<f64>)>,
    /// Deterministic and exogenous columns.
    pub fixed: Vec<Vec<f64>>,
}

/// Four columns from the least-squares residuals: the portmanteau statistics of Hosking (1980)
/// and of Li and McLeod (1981), the Breusch–Godfrey LM statistic, and Jarque–Bera.
#[derive(Clone, Debug)]
pub struct ResidualChecks {
    model: ErrorCorrection,
    lags: usize,
    lm_lags: usize,
    /// The model's lags that have coefficients, and whether they are those of the levels.
    kept: Vec<usize>,
    in_levels: bool,
}

impl ResidualChecks {
    /// The checks with `lags` in the portmanteau sums and `lm_lags` in the LM regression.
    ///
    /// # Errors
    /// If a lag length is zero, or a size is past the [`limits`](crate::limits).
    pub fn new(model: ErrorCorrection, lags: usize, lm_lags: usize) -> Result<Self> {
        at_most("the number of series", model.series, MAX_SERIES)?;
        at_most("lags", lags.max(lm_lags).max(model.lags), MAX_TEST_LAGS)?;
        if lags.min(lm_lags).min(model.series) == 0 {
            return invalid("the checks need a series, and lag lengths of at least 1");
        }
        let checks =
            Self { kept: (1..=model.lags).collect(), model, lags, lm_lags, in_levels: false };
        at_most("the regressors of each equation", checks.variables(), MAX_REGRESSORS)?;
        Ok(checks)
    }

    /// The checks of a model with only these lags of the changes or, `in_levels`, of a VAR with
    /// only these lags. Those past the model's own are left out.
    pub fn with_lags(self, lags: &[usize], in_levels: bool) -> Self {
        let reach = 1..=self.model.lags + usize::from(in_levels);
        Self { kept: reach.filter(|lag| lags.contains(lag)).collect(), in_levels, ..self }
    }

    fn variables(&self) -> usize {
        let model = &self.model;
        model.fixed.len()
            + model.relations.len()
            + model.series * (self.kept.len() + self.lm_lags + 1)
    }
}

impl Statistic for ResidualChecks {
    fn columns(&self) -> usize {
        4
    }

    fn dimension(&self) -> usize {
        self.model.series
    }

    fn min_nobs(&self) -> usize {
        self.variables().max(self.lags) + self.model.lags + 3
    }

    fn cost(&self, nobs: usize) -> f64 {
        0.15 * (nobs * (self.variables().pow(2) + self.lags * self.model.series.pow(2))) as f64
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let (model, k) = (&self.model, self.model.series);
        let rows = nobs - 1 - model.lags;
        let (stride, count) = (rows + self.lags, rows as f64);
        let mut work = Columns::new(simd, rows, self.variables());
        let [mut e, mut beta, mut products] =
            [k * stride, self.variables(), self.lags + 1].map(|len| Lanes::zeros(simd, len));
        let at = |values: &[f64], t: usize| values.get(t).copied().unwrap_or(f64::NAN);
        move |z, out| {
            vectorized!(simd, {
                let zero = Lanes::splat(simd, 0.0);
                work.count = 0;
                for values in &model.fixed {
                    work.push_fixed(|t| at(values, t));
                }
                for (weights, offset) in &model.relations {
                    for (t, entry) in work.push().iter_mut().enumerate() {
                        *entry = zero + at(offset, t);
                        for (i, &weight) in weights.iter().take(k).enumerate() {
                            *entry += z[i * nobs + model.lags + t] * weight;
                        }
                    }
                }
                for &lag in self.kept.iter().rev().chain(&[0]) {
                    for i in 0..k {
                        match self.in_levels {
                            true => work
                                .push()
                                .copy_from_slice(&z[i * nobs + model.lags + 1 - lag..][..rows]),
                            false => work.push_changes(&z[i * nobs + model.lags - lag..]),
                        }
                    }
                }
                work.factor();

                // Regressing each equation on those before it too makes the residuals orthogonal.
                let regressors = work.count - k;
                for (i, e) in e.chunks_mut(stride).enumerate() {
                    let (target, e) = (regressors + i, &mut e[..rows]);
                    regression(&work.factored, work.count, target, &mut beta[..target]);
                    let unit = (zero + 1.0) / work.at(target, target).sqrt();
                    e.copy_from_slice(work.column(target));
                    for (j, &slope) in beta[..target].iter().enumerate() {
                        for (residual, &value) in e.iter_mut().zip(work.column(j)) {
                            *residual -= slope * value;
                        }
                    }
                    for residual in e {
                        *residual *= unit;
                    }
                }

                work.count = regressors;
                for lag in (0..self.lm_lags + 1).rev() {
                    for e in e.chunks(stride) {
                        let (early, rest) = work.push().split_at_mut(lag);
                        early.fill(zero);
                        rest.copy_from_slice(&e[..rows - lag]);
                    }
                }
                work.factor();
                (out[2], out[3]) = (zero, zero);
                for i in 0..k {
                    let loadings = &work.factored[(work.count - k + i) * work.count..];
                    for j in regressors..work.count - k {
                        beta[j] = loadings[j] * work.at(j, j);
                    }
                    out[2] += dot(zero, &beta[regressors..work.count - k], &loadings[regressors..])
                        * count;
                }

                // A model with no free constant leaves a mean, whose removal spoils orthogonality.
                for i in 0..k {
                    let (earlier, rest) = e.split_at_mut(i * stride);
                    let e = &mut rest[..rows];
                    remove_line(simd, e, Trend::Constant);
                    for other in earlier.chunks(stride) {
                        let slope = dot(zero, e, other);
                        for (residual, &value) in e.iter_mut().zip(other) {
                            *residual -= slope * value;
                        }
                    }
                    let unit = (zero + 1.0) / dot(zero, e, e).sqrt();
                    for residual in e.iter_mut() {
                        *residual *= unit;
                    }
                    out[3] += jarque_bera(e);
                }

                let (mut hosking, mut plain) = (zero, zero);
                for earlier in e.chunks(stride) {
                    for later in e.chunks(stride) {
                        lag_products(simd, &earlier[..rows], later, &mut products);
                        for (lag, &r) in products.iter().enumerate().skip(1) {
                            (hosking, plain) =
                                (hosking + r * r / (rows - lag) as f64, plain + r * r);
                        }
                    }
                }
                out[0] = hosking * (count * count);
                out[1] =
                    plain * count + (k * k * self.lags * (self.lags + 1)) as f64 / (2.0 * count);
            })
        }
    }
}
