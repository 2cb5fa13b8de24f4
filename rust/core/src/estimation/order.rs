//! Which coefficients a seasonal ARMA model has, and the coordinates in which they are sought.

use super::roots::Reflector;
use crate::arma::Arma;
use crate::arma::polynomial::step_down;
use crate::error::{Result, invalid};
use crate::limits::{MAX_DEGREE, MAX_PARAMETERS, at_most};
use crate::simd::{Isa, Lanes, scalars};
use std::ops::Range;

/// The largest AR coordinate: a partial autocorrelation within 5·10⁻⁹ of ±1.
pub(super) const EDGE: f64 = 1e4;

/// One of the four polynomials: AR, MA, seasonal AR, seasonal MA.
#[derive(Clone, Debug)]
pub(crate) struct Factor {
    /// The powers of B that have a coefficient.
    pub lags: Vec<usize>,
    /// Where those stand among all coefficients.
    pub place: Range<usize>,
    pub moving_average: bool,
    /// Whether the lags are s, 2s, 3s, … with none left out.
    pub dense: bool,
}

impl Factor {
    fn degree(&self) -> usize {
        self.lags.last().copied().unwrap_or(0)
    }

    /// The sign of a coefficient in the lag polynomial.
    pub fn sign(&self) -> f64 {
        if self.moving_average { 1.0 } else { -1.0 }
    }

    /// Whether every root in B has a modulus above `radius`, given all of a model's coefficients.
    pub fn has_roots_beyond(&self, radius: f64, coefficients: &[f64]) -> bool {
        let step = if self.dense { self.lags.first().copied().unwrap_or(1) } else { 1 };
        let mut ar = vec![0.0; self.degree() / step];
        for (&lag, coefficient) in self.lags.iter().zip(&coefficients[self.place.clone()]) {
            ar[lag / step - 1] = -self.sign() * coefficient * radius.powi(lag as i32);
        }
        step_down(&mut ar)
    }
}

/// The lags of a seasonal ARMA model. Coefficients are listed AR, MA, seasonal AR, seasonal MA.
#[derive(Clone, Debug)]
pub struct Order {
    pub(crate) factors: [Factor; 4],
}

impl Order {
    /// ARMA(p, q).
    ///
    /// # Errors
    /// If p + q is past [`MAX_PARAMETERS`].
    pub fn new(p: usize, q: usize) -> Result<Self> {
        at_most("the number of ARMA coefficients", p.saturating_add(q), MAX_PARAMETERS)?;
        Self::seasonal([p, q, 0, 0], 1)
    }

    /// The model with these AR, MA, seasonal AR and seasonal MA lags; the last two count seasons.
    ///
    /// # Errors
    /// If a list does not rise from 1 or more, or the model is past the [`limits`](crate::limits).
    pub fn with_lags(lags: [&[usize]; 4], period: usize) -> Result<Self> {
        let count = lags.iter().map(|lags| lags.len()).sum();
        at_most("the number of ARMA coefficients", count, MAX_PARAMETERS)?;
        if period == 0
            || lags.iter().any(|lags| lags.contains(&0) || !lags.is_sorted_by(|a, b| a < b))
        {
            return invalid("lags and the period must be at least 1, and lags must not repeat");
        }
        let order = Self::of_powers(std::array::from_fn(|i| {
            let step = if i < 2 { 1 } else { period };
            lags[i].iter().map(|lag| lag.saturating_mul(step).min(1 << 30)).collect()
        }));
        at_most("the model's longest lag", order.longest(), MAX_DEGREE)?;
        Ok(order)
    }

    /// ARMA(p, q)(P, Q) at this period, from those four orders.
    ///
    /// # Errors
    /// Those of [`Self::with_lags`].
    pub fn seasonal(orders: [usize; 4], period: usize) -> Result<Self> {
        let lags = orders.map(|last| (1..=last.min(MAX_PARAMETERS + 1)).collect::<Vec<_>>());
        Self::with_lags(lags.each_ref().map(Vec::as_slice), period)
    }

    fn of_powers(powers: [Vec<usize>; 4]) -> Self {
        let (mut start, mut moving_average) = (0, true);
        let factors = powers.map(|lags| {
            (start, moving_average) = (start + lags.len(), !moving_average);
            let dense = lags.iter().zip(1..).all(|(&lag, j)| lags[0] * j == lag);
            Factor { place: start - lags.len()..start, lags, moving_average, dense }
        });
        Self { factors }
    }

    /// The number of coefficients.
    pub fn parameters(&self) -> usize {
        self.factors[3].place.end
    }

    /// The degrees of the AR and MA polynomials, multiplied out.
    pub fn degrees(&self) -> (usize, usize) {
        let [ar, ma, seasonal_ar, seasonal_ma] = &self.factors;
        (ar.degree() + seasonal_ar.degree(), ma.degree() + seasonal_ma.degree())
    }

    pub(crate) fn longest(&self) -> usize {
        self.degrees().0.max(self.degrees().1)
    }

    /// Whether this is AR(p) and nothing else.
    pub(super) fn is_plain_ar(&self) -> bool {
        [self.factors[0].degree(), self.factors[0].lags.len()] == [self.parameters(); 2]
    }

    /// The model with these coefficients.
    ///
    /// # Errors
    /// If they are not as many as [`Self::parameters`].
    pub fn model(&self, coefficients: &[f64]) -> Result<Arma> {
        if coefficients.len() != self.parameters() {
            return invalid(format!("the model takes {} coefficients", self.parameters()));
        }
        let [ar, ma, seasonal_ar, seasonal_ma] = self.factors.each_ref().map(|factor| {
            let mut spread = vec![0.0; factor.degree()];
            for (lag, &coefficient) in factor.lags.iter().zip(&coefficients[factor.place.clone()]) {
                spread[lag - 1] = coefficient;
            }
            spread
        });
        Arma::new(&ar, &ma).seasonal(&seasonal_ar, &seasonal_ma, 1)
    }

    /// Turns search coordinates into coefficients.
    ///
    /// A dense AR factor is sought through its partial autocorrelations u/√(1 + u²), so every
    /// point is stationary. MA coefficients are their own coordinates: the likelihood is smooth
    /// across the unit circle, so a root can come to rest on it.
    #[inline(always)]
    pub(crate) fn to_coefficients<S: Isa>(&self, x: &mut [Lanes<S>]) {
        for factor in [&self.factors[0], &self.factors[2]] {
            let ar = &mut x[factor.place.clone()];
            for k in 0..if factor.dense { ar.len() } else { 0 } {
                let partial = ar[k] / (ar[k] * ar[k] + 1.0).sqrt();
                for j in 0..k.div_ceil(2) {
                    let (near, far) = (ar[j], ar[k - 1 - j]);
                    (ar[j], ar[k - 1 - j]) = (near - partial * far, far - partial * near);
                }
                ar[k] = partial;
            }
        }
    }

    /// Turns any coefficients into the coordinates of a stationary and invertible model nearby.
    pub(crate) fn to_coordinates(&self, x: &mut [f64]) {
        for factor in self.factors.iter().filter(|factor| !factor.lags.is_empty()) {
            let own = &mut x[factor.place.clone()];
            let mut partials = [0.0; MAX_PARAMETERS];
            let partials = &mut partials[..own.len()];
            loop {
                for (partial, coefficient) in partials.iter_mut().zip(&*own) {
                    *partial = -factor.sign() * coefficient;
                }
                let stable = match factor.dense {
                    true => step_down(partials),
                    false => own.iter().map(|c| c.abs()).sum::<f64>() < 1.0,
                };
                if stable {
                    break;
                }
                for (coefficient, power) in own.iter_mut().zip(1..) {
                    let shrunk = *coefficient * 0.9f64.powi(power);
                    *coefficient = if shrunk.is_finite() { shrunk } else { 0.0 };
                }
            }
            if factor.dense && !factor.moving_average {
                for (coordinate, partial) in own.iter_mut().zip(partials) {
                    *coordinate =
                        (*partial / (1.0 - *partial * *partial).sqrt()).clamp(-EDGE, EDGE);
                }
            }
        }
    }

    /// Turns the coefficients of a stationary model into its own coordinates.
    pub(crate) fn to_own_coordinates(&self, x: &mut [f64]) {
        for factor in [&self.factors[0], &self.factors[2]].into_iter().filter(|f| f.dense) {
            let own = &mut x[factor.place.clone()];
            let coefficients = own.to_vec();
            // Rounding can take a root that was on the edge across it.
            for shrink in [1.0, 1.0 - 1e-8, 1.0 - 1e-5, 0.99, 0.5, 0f64] {
                for ((value, c), power) in own.iter_mut().zip(&coefficients).zip(1..) {
                    *value = c * shrink.powi(power);
                }
                if step_down(own) {
                    break;
                }
            }
            own.iter_mut().for_each(|u| *u = (*u / (1.0 - *u * *u).sqrt()).clamp(-EDGE, EDGE));
        }
    }

    /// The coefficients at these coordinates.
    pub(crate) fn coefficients(&self, coordinates: &[f64]) -> Vec<f64> {
        let mut point = scalars(coordinates);
        self.to_coefficients(&mut point);
        point.iter().map(|value| value.sum()).collect()
    }

    /// The number of coefficients in each factor.
    pub(crate) fn counts(&self) -> [usize; 4] {
        self.factors.each_ref().map(|factor| factor.lags.len())
    }

    /// The model with only the first `counts` lags of each factor.
    pub(crate) fn truncated(&self, counts: [usize; 4]) -> Self {
        Self::of_powers(std::array::from_fn(|i| self.factors[i].lags[..counts[i]].to_vec()))
    }

    /// Keeps AR coordinates off the unit circle.
    pub(crate) fn bound(&self, x: &mut [f64]) {
        for factor in [&self.factors[0], &self.factors[2]] {
            x[factor.place.clone()].iter_mut().for_each(|u| *u = u.clamp(-EDGE, EDGE));
        }
    }

    /// Reflects MA roots out of the unit circle, which leaves the exact likelihood as it is.
    pub(crate) fn reflect(&self, x: &mut [f64], reflector: &mut Reflector) {
        for factor in [&self.factors[1], &self.factors[3]] {
            if factor.dense {
                reflector.reflect(&mut x[factor.place.clone()]);
            }
        }
    }

    /// Multiplies out the AR (`side` 0) or MA (`side` 1) polynomial, with its leading 1.
    #[inline(always)]
    pub(crate) fn polynomial<S: Isa>(
        &self,
        side: usize,
        coefficients: &[Lanes<S>],
        out: &mut [Lanes<S>],
    ) {
        let (plain, seasonal) = (&self.factors[side], &self.factors[side + 2]);
        let (zero, sign) = (out[0].constant(0.0), plain.sign());
        for entry in out.iter_mut() {
            *entry = zero;
        }
        out[0] = zero + 1.0;
        for (i, &lag) in plain.lags.iter().enumerate() {
            out[lag] = coefficients[plain.place.start + i] * sign;
        }
        for (j, &far) in seasonal.lags.iter().enumerate() {
            let outer = coefficients[seasonal.place.start + j];
            out[far] += outer * sign;
            for (i, &lag) in plain.lags.iter().enumerate() {
                out[far + lag] += outer * coefficients[plain.place.start + i];
            }
        }
    }
}
