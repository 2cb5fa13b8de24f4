//! A statistic on draws from a fitted vector autoregression.

use super::Dynamics;
use super::fit::unexplained;
use crate::error::{Result, invalid};
use crate::simd::{Isa, Lanes};
use crate::simulation::Statistic;

/// yₜ = dₜ + A₁yₜ₋₁ + … + Aₚyₜ₋ₚ + Lεₜ for k series, from given first values. It may have unit roots.
#[derive(Clone, Debug)]
pub struct VectorProcess {
    /// The k rows of [A₁ … Aₚ].
    pub coefficients: Vec<f64>,
    /// The k rows of the lower-triangular L.
    pub cholesky: Vec<f64>,
    /// A row of k values for each time: yₜ itself for the first p, then dₜ.
    pub path: Vec<f64>,
}

impl VectorProcess {
    /// The process of a model with these coefficients and residuals (a row for each time from p on),
    /// for series laid end to end. What the two leave of the series is its deterministic part.
    pub fn fitted(values: &[f64], series: usize, ar: &[f64], residuals: &[f64]) -> Self {
        let (k, n, rows) = (series, values.len() / series, residuals.len() / series);
        let product =
            |at: usize| residuals.chunks(k).map(|row| row[at / k] * row[at % k]).sum::<f64>();
        let covariance = (0..k * k).map(|at| product(at) / rows as f64).collect();
        let dynamics = Dynamics { series, ar: ar.to_vec(), ma: Vec::new(), covariance };
        let mut path: Vec<_> = (0..k * (n - rows)).map(|at| values[at % k * n + at / k]).collect();
        path.extend(unexplained(values, k, ar, |i, t| residuals[(t + rows - n) * k + i]));
        Self {
            cholesky: dynamics.impact(&(0..k).collect::<Vec<_>>()),
            coefficients: dynamics.ar,
            path,
        }
    }
}

/// Turns the engine's independent white noises into the process, and applies a statistic.
#[derive(Clone, Debug)]
pub struct Driven<T> {
    process: VectorProcess,
    statistic: T,
    lags: usize,
}

impl<T: Statistic> Driven<T> {
    /// The pair, to be simulated on white noise at the length of the process's path.
    ///
    /// # Errors
    /// If the process's arrays do not fit the statistic's number of series.
    pub fn new(process: VectorProcess, statistic: T) -> Result<Self> {
        let k = statistic.dimension();
        let lags = process.coefficients.len() / (k * k);
        if process.coefficients.len() != lags * k * k
            || process.cholesky.len() != k * k
            || process.path.len() < k * (lags + 1)
        {
            return invalid("the process does not match the number of series");
        }
        Ok(Self { process, statistic, lags })
    }
}

impl<T: Statistic> Statistic for Driven<T> {
    fn columns(&self) -> usize {
        self.statistic.columns()
    }

    fn dimension(&self) -> usize {
        self.statistic.dimension()
    }

    fn min_nobs(&self) -> usize {
        self.statistic.min_nobs()
    }

    fn cost(&self, nobs: usize) -> f64 {
        self.statistic.cost(nobs) + 0.3 * (nobs * self.process.coefficients.len()) as f64
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let (k, p, mut evaluate) =
            (self.dimension(), self.lags, self.statistic.evaluator(simd, nobs));
        let VectorProcess { coefficients, cholesky, path } = &self.process;
        move |z, out| {
            vectorized!(simd, {
                for t in 0..nobs {
                    // From the last series to the first, so that no shock is overwritten too soon.
                    for i in (0..k).rev() {
                        let mut value =
                            Lanes::splat(simd, path.get(t * k + i).copied().unwrap_or(f64::NAN));
                        if t >= p {
                            for j in 0..i + 1 {
                                value += z[j * nobs + t] * cholesky[i * k + j];
                            }
                            for (lag, row) in
                                coefficients[i * k * p..][..k * p].chunks(k).enumerate()
                            {
                                for (j, &coefficient) in row.iter().enumerate() {
                                    value += z[j * nobs + t - 1 - lag] * coefficient;
                                }
                            }
                        }
                        z[i * nobs + t] = value;
                    }
                }
            });
            evaluate(z, out);
        }
    }
}
