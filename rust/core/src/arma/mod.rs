//! Seasonal multiplicative ARMA models: weights, autocovariances, filtering and simulation.
//!
//! Signs are those of statsmodels and R: zₜ = φ₁zₜ₋₁ + … + aₜ + θ₁aₜ₋₁ + ….

pub(crate) mod autocovariance;
pub(crate) mod filter;
pub(crate) mod generator;
mod given;
pub(crate) mod polynomial;

pub use given::yule_walker;

use crate::error::{Result, invalid};
use crate::interrupt::poll;
use crate::limits::{MAX_DEGREE, MAX_VALUES, at_most};
use crate::series::require_finite;
use crate::simd::{Lanes, Scalar, scalars};
use crate::simulation::Process;
use autocovariance::Autocovariances;
use polynomial::{evaluate, is_explosive, lag_polynomial, multiply};
use realfft::num_complex::Complex64;

/// The model φ(B)z = θ(B)a. It may have unit roots; methods that need none say so.
#[derive(Clone, Debug, PartialEq)]
pub struct Arma {
    phi: Vec<f64>,
    theta: Vec<f64>,
}

impl Default for Arma {
    /// White noise.
    fn default() -> Self {
        Self::new(&[], &[])
    }
}

impl Arma {
    /// The model with these AR and MA coefficients.
    pub fn new(ar: &[f64], ma: &[f64]) -> Self {
        Self { phi: lag_polynomial(ar, -1.0, 1), theta: lag_polynomial(ma, 1.0, 1) }
    }

    pub(crate) fn from_polynomials(phi: Vec<f64>, theta: Vec<f64>) -> Self {
        Self { phi, theta }
    }

    /// This model multiplied by seasonal factors in B^`period`.
    ///
    /// # Errors
    /// If the period is zero or a product's degree passes [`MAX_DEGREE`].
    pub fn seasonal(&self, ar: &[f64], ma: &[f64], period: usize) -> Result<Self> {
        if period == 0 {
            return invalid("period must be at least 1");
        }
        let times = |plain: &[f64], seasonal: &[f64], sign| {
            let degree = seasonal.len().saturating_mul(period).saturating_add(plain.len() - 1);
            at_most("the model's longest lag", degree, MAX_DEGREE)?;
            Ok(multiply(plain, &lag_polynomial(seasonal, sign, period)))
        };
        Ok(Self { phi: times(&self.phi, ar, -1.0)?, theta: times(&self.theta, ma, 1.0)? })
    }

    /// The AR polynomial 1, −φ₁, −φ₂, …, multiplied out.
    pub fn phi(&self) -> &[f64] {
        &self.phi
    }

    /// The MA polynomial 1, θ₁, θ₂, …, multiplied out.
    pub fn theta(&self) -> &[f64] {
        &self.theta
    }

    /// Whether every AR root lies outside the unit circle.
    pub fn is_stationary(&self) -> bool {
        polynomial::partials(&self.phi).is_some()
    }

    /// Whether every MA root lies outside the unit circle.
    pub fn is_invertible(&self) -> bool {
        polynomial::partials(&self.theta).is_some()
    }

    fn stationary_partials(&self) -> Result<Vec<f64>> {
        polynomial::partials(&self.phi).map_or_else(
            || {
                invalid(
                    "the model is not stationary: ar has a root on or inside the unit circle; \
                     describe the differenced series instead",
                )
            },
            Ok,
        )
    }

    /// ψ₀ = 1, ψ₁, …: the first `count` coefficients of θ(B)/φ(B).
    ///
    /// # Errors
    /// If `count` is past the limit or the weights overflow.
    pub fn psi(&self, count: usize) -> Result<Vec<f64>> {
        weights(&self.theta, &self.phi, count)
    }

    /// π₀ = 1, π₁, …: the first `count` coefficients of φ(B)/θ(B).
    ///
    /// # Errors
    /// If `count` is past the limit or the weights overflow.
    pub fn pi(&self, count: usize) -> Result<Vec<f64>> {
        weights(&self.phi, &self.theta, count)
    }

    /// γ₀, …, γ_K for shocks of unit variance.
    ///
    /// # Errors
    /// If the model is not stationary or `max_lag` is past the limit.
    pub fn autocovariances(&self, max_lag: usize) -> Result<Vec<f64>> {
        at_most("max_lag", max_lag, MAX_VALUES)?;
        self.stationary_partials()?;
        let (p, q) = (self.phi.len() - 1, self.theta.len() - 1);
        let mut gamma = Autocovariances::new(Scalar, p, q, max_lag);
        gamma.compute(&scalars(&self.phi), &scalars(&self.theta));
        Ok(gamma.values.into_iter().map(Lanes::sum).collect())
    }

    /// |θ(e^−iω)|² / (2π |φ(e^−iω)|²) at each ω, in radians.
    pub fn spectrum(&self, frequencies: &[f64]) -> Vec<f64> {
        let density = |&omega: &f64| {
            poll(16 * (self.phi.len() + self.theta.len()));
            let at = Complex64::cis(-omega);
            evaluate(&self.theta, at).norm_sqr()
                / (std::f64::consts::TAU * evaluate(&self.phi, at).norm_sqr())
        };
        frequencies.iter().map(density).collect()
    }

    /// Writes φ(B)/θ(B) z to `out`, taking everything before the first observation as zero.
    ///
    /// # Errors
    /// If z is not finite, `out` has another length or an MA root lies inside the unit circle.
    pub fn residuals(&self, z: &[f64], out: &mut [f64]) -> Result<()> {
        if is_explosive(&self.theta) {
            return invalid(
                "the model is not invertible: ma has a root inside the unit circle, so its \
                 residuals explode; replace that root by its reciprocal",
            );
        }
        apply("z", &self.phi, &self.theta, z, out)
    }

    /// Writes θ(B)/φ(B) a to `out`, from a zero start: the inverse of [`Self::residuals`].
    ///
    /// # Errors
    /// If the shocks are not finite, `out` has another length or the result overflows.
    pub fn filter(&self, shocks: &[f64], out: &mut [f64]) -> Result<()> {
        apply("shocks", &self.theta, &self.phi, shocks, out)
    }

    /// A stationary Gaussian path with shocks of unit variance. Every model meets the same
    /// shocks under one seed.
    ///
    /// # Errors
    /// If the model is not stationary or `nobs` is past the limit.
    pub fn simulate(&self, nobs: usize, seed: u64) -> Result<Vec<f64>> {
        Process::stationary(self)?.sample(nobs, 1, seed)
    }
}

fn weights(numerator: &[f64], denominator: &[f64], count: usize) -> Result<Vec<f64>> {
    at_most("n", count, MAX_VALUES)?;
    let (mut impulse, mut out) = (vec![0.0; count], vec![0.0; count]);
    if let Some(first) = impulse.first_mut() {
        *first = 1.0;
    }
    apply("the impulse", numerator, denominator, &impulse, &mut out)?;
    Ok(out)
}

fn apply(
    name: &str,
    numerator: &[f64],
    denominator: &[f64],
    input: &[f64],
    out: &mut [f64],
) -> Result<()> {
    if input.len() != out.len() {
        return invalid(format!("{name} has {} values and the output {}", input.len(), out.len()));
    }
    if !filter::rational(numerator, denominator, input, out) {
        require_finite(name, input)?;
        return invalid(format!("filtering {name} overflows; check the model for explosive roots"));
    }
    Ok(())
}
