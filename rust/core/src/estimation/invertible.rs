//! Keeps a least-squares search among the invertible models.
//!
//! Outside them the residuals explode, and the mean or an AR coefficient can be tuned to cancel
//! the explosion within the sample. That gives a narrow false minimum with no meaning.
//!
//! A dense MA factor is therefore sought through angles, whose sines are its partial
//! autocorrelations. A minimum on the unit circle is then a smooth one, like any other.

use super::Order;
use super::order::Factor;
use crate::arma::polynomial::step_down;
use crate::correlation::step_up;
use crate::newton::Objective;

/// The largest partial autocorrelation, which leaves every root just outside the circle.
const LARGEST: f64 = 1.0 - 1e-7;

fn moving_averages(order: &Order) -> impl Iterator<Item = &Factor> {
    order.factors.iter().filter(|factor| factor.moving_average)
}

/// Turns the coefficients of each dense MA factor into the angles of an invertible one nearby.
pub(super) fn to_angles(order: &Order, x: &mut [f64]) {
    for factor in moving_averages(order).filter(|factor| factor.dense) {
        let own = &mut x[factor.place.clone()];
        let theta = own.to_vec();
        for shrink in [1.0, 1.0 - 1e-5, 0.99, 0.5, 0f64] {
            for ((partial, theta), power) in own.iter_mut().zip(&theta).zip(1..) {
                *partial = -theta * shrink.powi(power);
            }
            if step_down(own) {
                break;
            }
        }
        own.iter_mut().for_each(|partial| *partial = partial.asin());
    }
}

/// The inverse of [`to_angles`].
pub(super) fn from_angles(order: &Order, x: &mut [f64]) {
    for factor in moving_averages(order).filter(|factor| factor.dense) {
        let own = &mut x[factor.place.clone()];
        for k in 0..own.len() {
            let partial = LARGEST * own[k].sin();
            step_up(&mut own[..=k], partial);
        }
        own.iter_mut().for_each(|coefficient| *coefficient = -*coefficient);
    }
}

/// A sum of squares as a function of those angles. A factor with lags left out has no angles,
/// and the value is NaN where it is not invertible.
pub(super) struct InAngles<'a> {
    pub order: &'a Order,
    pub surface: &'a mut dyn Objective,
}

impl Objective for InAngles<'_> {
    fn values(&mut self, points: &[f64], out: &mut [f64]) {
        let (size, mut points) = (points.len() / out.len(), points.to_vec());
        points.chunks_mut(size).for_each(|point| from_angles(self.order, point));
        self.surface.values(&points, out);
        for factor in moving_averages(self.order).filter(|factor| !factor.dense) {
            for (point, value) in points.chunks(size).zip(&mut *out) {
                if !factor.has_roots_beyond(1.0, point) {
                    *value = f64::NAN;
                }
            }
        }
    }

    fn settle(&mut self, x: &mut [f64]) {
        self.order.bound(x);
        for factor in moving_averages(self.order).filter(|factor| factor.dense) {
            x[factor.place.clone()].iter_mut().for_each(|angle| *angle = angle.sin().asin());
        }
    }
}
