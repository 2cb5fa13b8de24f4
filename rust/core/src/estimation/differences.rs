//! The regular and seasonal differences of an ARIMA model.

use crate::arma::polynomial::{lag_polynomial, multiply};
use std::ops::{Add, Sub};

/// (1 − B)ᵈ(1 − Bˢ)ᴰ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Differences {
    /// d.
    pub regular: usize,
    /// D.
    pub seasonal: usize,
    /// s.
    pub period: usize,
}

impl Differences {
    /// d regular differences.
    pub fn regular(regular: usize) -> Self {
        Self { regular, seasonal: 0, period: 1 }
    }

    fn lags(self) -> impl Iterator<Item = usize> {
        std::iter::repeat_n(1, self.regular).chain(std::iter::repeat_n(self.period, self.seasonal))
    }

    /// The observations that they take.
    pub fn lost(self) -> usize {
        self.lags().sum()
    }

    pub(crate) fn polynomial(self) -> Vec<f64> {
        self.lags().fold(vec![1.0], |all, lag| multiply(&all, &lag_polynomial(&[1.0], -1.0, lag)))
    }

    /// Differences in place, as if the series were zero before its start.
    pub(crate) fn apply<T: Copy + Sub<Output = T>>(self, x: &mut [T]) {
        for lag in self.lags() {
            for t in (lag..x.len()).rev() {
                x[t] = x[t] - x[t - lag];
            }
        }
    }

    /// The inverse of [`Self::apply`].
    #[inline(always)]
    pub(crate) fn undo<T: Copy + Add<Output = T>>(self, x: &mut [T]) {
        for lag in self.lags() {
            for t in lag..x.len() {
                x[t] = x[t] + x[t - lag];
            }
        }
    }

    /// The differenced series.
    pub fn of(self, z: &[f64]) -> Vec<f64> {
        let mut changes = z.to_vec();
        self.apply(&mut changes);
        changes.drain(..self.lost().min(z.len()));
        changes
    }
}
