//! Fits of a different series in each lane, with their residuals.

use super::Estimator;
use super::innovations::Innovations;
use super::search::{Search, search};
use crate::correlation::lag_products::lag_products;
use crate::deterministic::{detrend, mean_of, remove_line};
use crate::simd::{Isa, Lanes};

/// An [`Estimator`] with all the space it needs for one sample size: a fit allocates nothing.
pub(crate) struct Fitter<'a, S: Isa> {
    simd: S,
    estimator: &'a Estimator,
    nobs: usize,
    search: Box<dyn Search + 'a>,
    products: Vec<Lanes<S>>,
    one_lane: Vec<f64>,
    pub filter: Innovations<S>,
    /// The standardised prediction errors, followed by zeros. They have the shocks' variance.
    pub residuals: Vec<Lanes<S>>,
    /// NaN, as is everything else, in a lane whose fit failed.
    pub coefficients: Vec<Lanes<S>>,
    /// The level at mid-sample and the slope.
    pub line: [Lanes<S>; 2],
    pub variance: Lanes<S>,
    pub log_likelihood: Lanes<S>,
}

impl<'a, S: Isa> Fitter<'a, S> {
    /// Space for series of `nobs` values, whose residuals are wanted up to `max_lag`.
    pub fn new(simd: S, estimator: &'a Estimator, nobs: usize, max_lag: usize) -> Self {
        let (search, zero) = (search(estimator, nobs), Lanes::splat(simd, 0.0));
        let (k, products) = (estimator.order.parameters(), search.products());
        Self {
            simd,
            estimator,
            nobs,
            search,
            products: Lanes::zeros(simd, products),
            one_lane: vec![0.0; products + k],
            filter: Innovations::new(simd, &estimator.order, estimator.method, 3),
            residuals: Lanes::zeros(simd, nobs + max_lag.max(products)),
            coefficients: Lanes::zeros(simd, k),
            line: [zero; 2],
            variance: zero,
            log_likelihood: zero,
        }
    }

    /// Estimates the model of y, or takes the `given` coefficients.
    pub fn fit(&mut self, y: &[Lanes<S>], given: Option<&[f64]>) {
        self.line = detrend(self.simd, y, self.estimator.trend, &mut self.residuals[..self.nobs]);
        if let Some(given) = given {
            for (coefficient, &value) in self.coefficients.iter_mut().zip(given) {
                *coefficient = Lanes::splat(self.simd, value);
            }
        } else if !self.coefficients.is_empty() {
            self.estimate();
        }
        self.whiten();
    }

    fn estimate(&mut self) {
        let y = &self.residuals[..self.nobs];
        lag_products(self.simd, y, &self.residuals, &mut self.products);
        let (products, x) = self.one_lane.split_at_mut(self.products.len());
        let head = self.search.reach().min(self.nobs);
        let tail = (self.nobs - head).max(head);
        for lane in 0..Lanes::<S>::WIDTH {
            let (early, late) = self.search.series().split_at_mut(tail);
            for (from, to) in [(&y[..head], early), (&y[tail..], late), (&self.products, products)]
            {
                to.iter_mut().zip(from).for_each(|(to, from)| *to = from.lanes()[lane]);
            }
            self.search.run(products, x);
            for (coefficient, &found) in self.coefficients.iter_mut().zip(&*x) {
                coefficient.lanes_mut()[lane] = found;
            }
        }
        vectorized!(self.simd, { self.estimator.order.to_coefficients(&mut self.coefficients) })
    }

    /// Corrects the line by generalised least squares, and filters what it leaves.
    fn whiten(&mut self) {
        let (simd, nobs) = (self.simd, self.nobs);
        let y = std::cell::Cell::from_mut(&mut self.residuals[..nobs]).as_slice_of_cells();
        vectorized!(simd, {
            self.filter.set(&self.estimator.order, &self.coefficients);
            let profile = self.filter.profile(
                y,
                self.estimator.trend.terms(),
                #[inline(always)]
                |value| value.get(),
            );
            let used = nobs - self.filter.conditioned();
            self.variance = profile.sum_of_squares / used as f64;
            self.log_likelihood = -profile.deviance(used);
            // Zero times the variance carries a failure into the residuals.
            let ([level, slope], zero) = (profile.line, self.variance * 0.0);
            let mut time = zero - 0.5 * (nobs + 1) as f64;
            self.line = [self.line[0] + level, self.line[1] + slope];
            self.filter.run(
                nobs,
                [&mut [zero], &mut [zero]],
                #[inline(always)]
                |t, row| {
                    time = time + 1.0;
                    row[0] = y[t].get() - slope.mul_add(time, level);
                },
                #[inline(always)]
                |t, error, weight| y[t].set(error[0] * weight.sqrt()),
            );
        })
    }

    /// Writes the lag products of the residuals less their mean, and leaves them as they are. With a
    /// constant in the model that mean is small, so correcting the sums for it loses no digit.
    pub fn products_about_mean(&self, out: &mut [Lanes<S>]) {
        let (e, n) = (&self.residuals[..self.nobs], self.nobs);
        let mean = mean_of(self.simd, e);
        lag_products(self.simd, e, &self.residuals, out);
        vectorized!(self.simd, {
            let mut shift = mean * n as f64;
            for k in 0..out.len() {
                out[k] -= mean * shift;
                shift -= e[k] + e[n - 1 - k] - mean;
            }
        })
    }

    /// Centres the residuals and writes their lag products. Returns the mean that they had.
    pub fn residual_products(&mut self, out: &mut [Lanes<S>]) -> Lanes<S> {
        let [mean, _] =
            remove_line(self.simd, &mut self.residuals[..self.nobs], crate::Trend::Constant);
        lag_products(self.simd, &self.residuals[..self.nobs], &self.residuals, out);
        mean
    }
}
