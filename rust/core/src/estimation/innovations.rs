//! One-step prediction errors of ARMA noise and their variances, for a model in each lane.

use super::{Method, Order, first_order};
use crate::algebra::{factor, regression};
use crate::arma::autocovariance::Autocovariances;
use crate::interrupt::stretches;
use crate::simd::{Isa, Lanes};

/// Steps between looks at whether the filter has reached its steady state.
const STRIDE: usize = 16;
/// The variance of an autoregression with unit shocks at which the filter keeps five digits.
const LARGEST_VARIANCE: f64 = 1e11;

/// A regression with ARMA errors at its best coefficients.
#[derive(Clone, Copy)]
pub(crate) struct Profile<S: Isa> {
    /// The weighted sum of squared prediction errors.
    pub sum_of_squares: Lanes<S>,
    /// The log determinant of the noise's covariance matrix, for unit shocks.
    pub log_determinant: Lanes<S>,
    /// The level at mid-sample and the slope.
    pub line: [Lanes<S>; 2],
}

impl<S: Isa> Profile<S> {
    /// Minus the log-likelihood of `nobs` values, with the variance concentrated out.
    #[inline(always)]
    pub fn deviance(&self, nobs: usize) -> Lanes<S> {
        let (n, constant) = (nobs as f64, std::f64::consts::TAU * std::f64::consts::E);
        ((self.sum_of_squares * (constant / n)).map(f64::ln) * n + self.log_determinant) * 0.5
    }
}

/// A product of variances, moved into its logarithm before it can overflow.
pub(super) struct Determinant<S: Isa> {
    product: Lanes<S>,
    log: Lanes<S>,
}

impl<S: Isa> Determinant<S> {
    #[inline(always)]
    pub fn new(one: Lanes<S>) -> Self {
        Self { product: one, log: one.constant(0.0) }
    }

    #[inline(always)]
    pub fn times(&mut self, variance: Lanes<S>) {
        self.product *= variance;
        if (self.product - 1e200).any_positive() {
            (self.log, self.product) = (self.logarithm(), variance.constant(1.0));
        }
    }

    #[inline(always)]
    pub fn logarithm(&self) -> Lanes<S> {
        self.log + self.product.map(f64::ln)
    }
}

/// The Kalman gains in the fast form of Morf, Sidhu and Kailath (1974): the covariance of a
/// stationary state changes by rank one, so a step costs O(r), not O(r²), for r = max(p, q).
pub(crate) struct Gains<'a, S: Isa> {
    /// The AR coefficients, padded to r + 1.
    pub ar: &'a mut [Lanes<S>],
    /// The weights of the last error in the next predictions, which settle at the MA coefficients.
    pub gain: &'a mut [Lanes<S>],
    covariance: &'a mut [Lanes<S>],
    change: &'a mut [Lanes<S>],
    /// The variance of the next error.
    pub variance: Lanes<S>,
    pub steady: bool,
}

impl<S: Isa> Gains<'_, S> {
    /// Takes one step. `weight` is the reciprocal of the variance.
    #[inline(always)]
    pub fn advance(&mut self, weight: Lanes<S>) {
        let r = self.ar.len() - 1;
        let (ar, gain) = (&self.ar[..r], &mut self.gain[..r]);
        let (covariance, change) = (&mut self.covariance[..r], &mut self.change[..=r]);
        let (lead, mut left) = (change[0], weight.constant(0.0));
        let rotation = lead * weight;
        for i in 0..r {
            gain[i] = covariance[i].mul_add(weight, -ar[i]);
            let moved = ar[i].mul_add(lead, change[i + 1]);
            change[i] = moved - rotation * covariance[i];
            covariance[i] -= rotation * moved;
            left = change[i].mul_add(change[i], left);
        }
        // The gain has settled once this step and all later ones change nothing.
        self.steady = !(lead.mul_add(lead, left) * weight - self.variance * 1e-18).any_positive();
        self.variance -= rotation * lead;
    }
}

/// The filter of a stationary series without gaps.
pub(crate) struct Innovations<S: Isa> {
    method: Method,
    /// The AR polynomial, with its leading 1.
    pub phi: Vec<Lanes<S>>,
    /// The MA polynomial, with its leading 1.
    pub theta: Vec<Lanes<S>>,
    gamma: Autocovariances<S>,
    scratch: Vec<Lanes<S>>,
}

impl<S: Isa> Innovations<S> {
    /// Space to filter up to `columns` series at once.
    pub fn new(simd: S, order: &Order, method: Method, columns: usize) -> Self {
        let ((p, q), r) = (order.degrees(), order.longest().max(1));
        Self {
            method,
            phi: Lanes::zeros(simd, p + 1),
            theta: Lanes::zeros(simd, q + 1),
            gamma: Autocovariances::new(simd, p, q, r),
            scratch: Lanes::zeros(simd, (4 + columns) * (r + 1)),
        }
    }

    #[inline(always)]
    pub fn set(&mut self, order: &Order, coefficients: &[Lanes<S>]) {
        order.polynomial(0, coefficients, &mut self.phi);
        order.polynomial(1, coefficients, &mut self.theta);
    }

    /// The last run's `value`, or NaN where AR roots crowd the unit circle so closely that
    /// rounding error could pass for a higher likelihood.
    #[inline(always)]
    pub fn if_accurate(&self, value: Lanes<S>) -> Lanes<S> {
        value.constant(LARGEST_VARIANCE).if_less(self.gamma.ar_variance(), value * f64::NAN, value)
    }

    /// The leading observations that have no prediction error.
    pub fn conditioned(&self) -> usize {
        if self.method == Method::Conditional { self.phi.len() - 1 } else { 0 }
    }

    /// Filters `row.len()` series side by side and returns the log determinant. `fetch` writes
    /// their values at a time; `visit` receives the errors and the reciprocal of their variance.
    /// `carry` is scratch as long as `row`: kept on the caller's stack, both stay in registers.
    #[inline(always)]
    pub fn run(
        &mut self,
        nobs: usize,
        [row, carry]: [&mut [Lanes<S>]; 2],
        fetch: impl FnMut(usize, &mut [Lanes<S>]),
        visit: impl FnMut(usize, &[Lanes<S>], Lanes<S>),
    ) -> Lanes<S> {
        let first_order = self.phi.len() <= 2 && self.theta.len() <= 2;
        let invertible = self.theta.len() < 2 || !(self.theta[1].abs() - 1.0).any_positive();
        if first_order && invertible && self.method == Method::Exact {
            self.first_order(nobs, [row, carry], fetch, visit)
        } else {
            self.any_order(nobs, row, fetch, visit)
        }
    }

    /// For ARMA(1, 1) the variances are ratios Nₜ/Nₜ₋₁ of a sum whose terms fall by θ², so no
    /// step has to wait for a division.
    #[inline(always)]
    fn first_order(
        &self,
        nobs: usize,
        [row, prediction]: [&mut [Lanes<S>]; 2],
        mut fetch: impl FnMut(usize, &mut [Lanes<S>]),
        mut visit: impl FnMut(usize, &[Lanes<S>], Lanes<S>),
    ) -> Lanes<S> {
        let (zero, one) = (self.phi[0].constant(0.0), self.phi[0].constant(1.0));
        let phi = if self.phi.len() > 1 { -self.phi[1] } else { zero };
        let theta = if self.theta.len() > 1 { self.theta[1] } else { zero };
        let (room, decay) = ((one - phi) * (one + phi), theta * theta);
        let mut term = zero.if_less(room, (phi + theta) * (phi + theta) / room, one * f64::NAN);
        let (mut total, mut t) = (one, 0);
        for entry in prediction.iter_mut() {
            *entry = zero;
        }
        macro_rules! step {
            ($t:expr, $weight:expr) => {
                fetch($t, row);
                let gain = theta * $weight;
                for (value, prediction) in row.iter_mut().zip(prediction.iter_mut()) {
                    let error = *value - *prediction;
                    *prediction = (-gain).mul_add(*prediction, (gain + phi) * *value);
                    *value = error;
                }
                visit($t, row, $weight);
            };
        }
        while t < nobs && (t == 0 || (term - total * 1e-17).any_positive()) {
            let end = (t + STRIDE).min(nobs);
            for t in t..end {
                let weight = total / (total + term);
                (total, term) = (total + term, term * decay);
                step!(t, weight);
            }
            // The floor keeps a lane that has converged clear of slow subnormal numbers.
            (t, term) = (end, term.max(one * 1e-60));
        }
        for times in stretches(t..nobs, row.len().pow(2)) {
            for t in times {
                step!(t, one);
            }
        }
        total.map(f64::ln)
    }

    /// The gains before the first step, and zeroed space for the states.
    #[inline(always)]
    pub fn start(&mut self) -> (Gains<'_, S>, &mut [Lanes<S>]) {
        let (zero, r) = (self.phi[0].constant(0.0), self.gamma.values.len() - 1);
        self.scratch.fill(zero);
        let (ar, rest) = self.scratch.split_at_mut(r + 1);
        let (gain, rest) = rest.split_at_mut(r + 1);
        let (covariance, rest) = rest.split_at_mut(r + 1);
        let (change, states) = rest.split_at_mut(r + 1);
        for j in 1..self.phi.len() {
            ar[j - 1] = -self.phi[j];
        }
        let (mut variance, steady) = (zero + 1.0, self.method == Method::Conditional);
        if steady {
            gain[..self.theta.len() - 1].copy_from_slice(&self.theta[1..]);
        } else {
            self.gamma.compute(&self.phi, &self.theta);
            variance = self.gamma.values[0];
            for i in 0..r {
                for j in 0..self.phi.len().min(i + 1) {
                    covariance[i] += self.phi[j] * self.gamma.values[i + 1 - j];
                }
                change[i] = covariance[i];
            }
        }
        (Gains { ar, gain, covariance, change, variance, steady }, states)
    }

    #[inline(always)]
    fn any_order(
        &mut self,
        nobs: usize,
        row: &mut [Lanes<S>],
        mut fetch: impl FnMut(usize, &mut [Lanes<S>]),
        mut visit: impl FnMut(usize, &[Lanes<S>], Lanes<S>),
    ) -> Lanes<S> {
        let (zero, one) = (self.phi[0].constant(0.0), self.phi[0].constant(1.0));
        let (r, conditioned) = (self.gamma.values.len() - 1, self.conditioned());
        let (mut gains, states) = self.start();
        let (mut weight, mut determinant) = (one, Determinant::new(one));
        for times in stretches(0..nobs, row.len() * (r + row.len())) {
            for t in times {
                if !gains.steady {
                    weight = one / gains.variance;
                    determinant.times(gains.variance);
                    gains.advance(weight);
                    if gains.steady {
                        determinant.log += gains.variance.map(f64::ln) * (nobs - 1 - t) as f64;
                    }
                }
                fetch(t, row);
                let (ar, gain) = (&gains.ar[..r], &gains.gain[..r]);
                for (value, state) in row.iter_mut().zip(states.chunks_exact_mut(r + 1)) {
                    let error = if t < conditioned { zero } else { *value - state[0] };
                    for i in 0..r {
                        state[i] = gain[i].mul_add(error, ar[i].mul_add(*value, state[i + 1]));
                    }
                    *value = error;
                }
                visit(t, row, weight);
            }
        }
        determinant.logarithm()
    }

    /// Generalised least squares of y on `terms` of a constant and centred time, to which it must
    /// already be orthogonal. `read` turns an entry into lanes.
    #[inline(always)]
    pub fn profile<T>(
        &mut self,
        y: &[T],
        terms: usize,
        read: impl Fn(&T) -> Lanes<S>,
    ) -> Profile<S> {
        match (&self.phi[..], &self.theta[..], self.method) {
            ([_], &[_, theta], Method::Exact) if first_order::suits(theta, y.len(), terms) => {
                first_order::moving_average(theta, y, terms, read)
            }
            (&[_, minus_phi], [_], Method::Exact) => {
                first_order::autoregression(-minus_phi, y, terms, read)
            }
            _ => self.profile_by_filter(
                y.len(),
                terms,
                #[inline(always)]
                |t| read(&y[t]),
            ),
        }
    }

    /// The same for any model and any y.
    #[inline(always)]
    pub fn profile_by_filter(
        &mut self,
        nobs: usize,
        terms: usize,
        y: impl Fn(usize) -> Lanes<S>,
    ) -> Profile<S> {
        match terms {
            0 => self.profile_of::<1>(nobs, y),
            1 => self.profile_of::<2>(nobs, y),
            _ => self.profile_of::<3>(nobs, y),
        }
    }

    #[inline(always)]
    fn profile_of<const COLUMNS: usize>(
        &mut self,
        nobs: usize,
        y: impl Fn(usize) -> Lanes<S>,
    ) -> Profile<S> {
        let (zero, one) = (self.phi[0].constant(0.0), self.phi[0].constant(1.0));
        let (mut products, mut time) =
            ([[zero; COLUMNS]; COLUMNS], one * (-0.5 * (nobs + 1) as f64));
        let log_determinant = self.run(
            nobs,
            [&mut [zero; COLUMNS], &mut [zero; COLUMNS]],
            #[inline(always)]
            |t, row| {
                time += one;
                row[..COLUMNS - 1].copy_from_slice(&[one, time][..COLUMNS - 1]);
                row[COLUMNS - 1] = y(t);
            },
            #[inline(always)]
            |_, errors, weight| {
                for i in 0..COLUMNS {
                    let weighted = errors[i] * weight;
                    for j in 0..i + 1 {
                        products[i][j] = weighted.mul_add(errors[j], products[i][j]);
                    }
                }
            },
        );
        let mut copy = products;
        solve(copy.as_flattened_mut(), COLUMNS, log_determinant)
    }
}

/// The profile from the cross-products of up to two regressors and then y.
#[inline(always)]
pub(super) fn solve<S: Isa>(
    products: &mut [Lanes<S>],
    size: usize,
    log_determinant: Lanes<S>,
) -> Profile<S> {
    let zero = log_determinant.constant(0.0);
    let mut line = [zero; 2];
    factor(products, size, 1e-15);
    regression(products, size, size - 1, &mut line[..size - 1]);
    let left = products[size * size - 1];
    Profile { sum_of_squares: zero.if_less(left, left, zero * f64::NAN), log_determinant, line }
}
