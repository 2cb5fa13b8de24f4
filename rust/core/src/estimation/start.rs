//! Starting values: the regression of Hannan and Rissanen (1982), worked from autocovariances.

use super::Order;
use crate::algebra::{factor, regression};
use crate::correlation::durbin_levinson;
use crate::simd::{Lanes, Scalar};

/// Scratch space for the starting values of one order.
pub(crate) struct Start {
    /// Each coefficient's lag, and whether it multiplies a shock.
    terms: Vec<(usize, bool)>,
    long_ar: Vec<f64>,
    partials: Vec<f64>,
    psi: Vec<f64>,
    moments: Vec<Lanes<Scalar>>,
    solution: Vec<Lanes<Scalar>>,
}

impl Start {
    pub fn new(order: &Order, nobs: usize) -> Self {
        let lags =
            order.factors.iter().flat_map(|f| f.lags.iter().map(|&lag| (lag, f.moving_average)));
        let mut terms: Vec<_> = lags.collect();
        terms.push((0, false));
        let long = if order.degrees().1 == 0 { 0 } else { (2 * order.longest() + 7).min(nobs / 3) };
        Self {
            long_ar: vec![0.0; long],
            partials: vec![0.0; long],
            psi: vec![1.0; order.longest() + 1],
            moments: Lanes::zeros(Scalar, terms.len() * terms.len()),
            solution: Lanes::zeros(Scalar, order.parameters()),
            terms,
        }
    }

    /// The number of lag products, from lag 0, that [`Self::coefficients`] reads.
    pub fn products(&self) -> usize {
        self.psi.len().max(self.long_ar.len() + 1)
    }

    /// Regresses the series on its lags and on the lagged shocks of a long autoregression.
    pub fn coefficients(&mut self, products: &[f64], out: &mut [f64]) {
        durbin_levinson(products, &mut self.long_ar, &mut self.partials);
        let variance = self.partials.iter().fold(products[0], |left, p| left * (1.0 - p * p));
        for j in 1..self.psi.len() {
            self.psi[j] =
                self.long_ar.iter().zip(self.psi[..j].iter().rev()).map(|(a, b)| a * b).sum();
        }
        let size = self.terms.len();
        for (i, &first) in self.terms.iter().enumerate() {
            for (j, &second) in self.terms[..=i].iter().enumerate() {
                let moment = match (first, second) {
                    ((a, false), (b, false)) => products[a.abs_diff(b)],
                    ((a, true), (b, true)) => f64::from(a == b) * variance,
                    ((value, false), (shock, true)) | ((shock, true), (value, false)) => {
                        shock.checked_sub(value).map_or(0.0, |lag| variance * self.psi[lag])
                    }
                };
                self.moments[i * size + j] = Lanes::splat(Scalar, moment);
            }
        }
        factor(&mut self.moments, size, 1e-9);
        regression(&self.moments, size, size - 1, &mut self.solution);
        out.iter_mut().zip(&self.solution).for_each(|(out, found)| *out = found.sum());
    }
}
