//! The stationarity test of Kwiatkowski, Phillips, Schmidt and Shin (1992).

use super::long_run::{accumulate, weighted_products};
use super::null::{LONGEST, SEED, simulation};
use super::options::{Lags, MIN_NOBS, Options, UnitRootTest};
use super::regression;
use crate::algebra::dot;
use crate::correlation::lag_products::lag_products;
use crate::deterministic::remove_line;
use crate::parallel::Control;
use crate::simd::{Isa, Lanes};
use crate::simulation::null::{from_quantiles, levels, surface};
use crate::simulation::{Law, Shape, Statistic};
use crate::{Result, Trend};

/// The widest window that the surfaces hold.
const SURFACE_LAGS: usize = 40;

/// The sum of squares of the residuals' running sums, over n² times their long-run variance.
#[derive(Clone, Debug)]
pub struct Kpss(Options);

impl Kpss {
    /// The test around a mean or a line. Lags are the width of the Newey–West window.
    ///
    /// # Errors
    /// If a list is empty, or there is no trend.
    pub fn new(options: Options) -> Result<Self> {
        options.require(&[Trend::Constant, Trend::Linear], &[])?;
        Ok(Self(options))
    }
}

/// The lag products that [`automatic_lags`] reads.
fn pilot_lags(nobs: usize) -> usize {
    (nobs as f64).powf(2.0 / 9.0) as usize + 1
}

/// The lag length of Hobijn, Franses and Ooms (2004), from `nobs` residuals padded with zeros.
#[inline(always)]
fn automatic_lags<S: Isa>(
    simd: S,
    padded: &[Lanes<S>],
    nobs: usize,
    products: &mut [Lanes<S>],
) -> Lanes<S> {
    lag_products(simd, &padded[..nobs], padded, products);
    let (mut plain, mut weighted) = (products[0] * 0.5, products[0].constant(0.0));
    for (k, &product) in products.iter().enumerate().skip(1) {
        plain += product;
        weighted += product * k as f64;
    }
    let n = nobs as f64;
    (weighted / plain).map(|ratio| (1.1447 * (ratio * ratio * n).cbrt()).floor().min(n - 1.0))
}

/// The KPSS statistic from the residuals' running sums and the sum of their squares.
#[inline(always)]
fn kpss<S: Isa>(sums: &[Lanes<S>], squares: Lanes<S>, lags: Lanes<S>) -> Lanes<S> {
    let (mut variance, wanted) = (squares, lags.lanes());
    for (first, &length) in wanted.iter().enumerate() {
        if !wanted[..first].contains(&length) {
            let found = weighted_products(sums, length as usize);
            variance = (lags - length).abs().if_less(lags.constant(0.5), found, variance);
        }
    }
    squares / (variance * sums.len() as f64)
}

impl Statistic for Kpss {
    fn columns(&self) -> usize {
        self.0.width()
    }

    fn min_nobs(&self) -> usize {
        MIN_NOBS.max(self.0.stated_lags().saturating_add(2))
    }

    fn cost(&self, nobs: usize) -> f64 {
        self.0.lags.len() as f64 * regression::cost(nobs, 0)
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let chooses = self.0.lags.iter().any(|lags| matches!(lags, Lags::Chosen(..)));
        let mut padded = Lanes::zeros(simd, nobs + pilot_lags(nobs));
        let mut pilot = Lanes::zeros(simd, pilot_lags(nobs));
        move |z, out| {
            remove_line(simd, z, self.0.trend);
            vectorized!(simd, {
                let zero = Lanes::splat(simd, 0.0);
                let mut automatic = zero;
                if chooses {
                    padded[..nobs].copy_from_slice(z);
                    automatic = automatic_lags(simd, &padded, nobs, &mut pilot);
                }
                accumulate(z);
                let squares = dot(zero, z, z);
                for (lags, out) in self.0.each(out) {
                    let window = match lags {
                        Lags::Fixed(window) => zero + window as f64,
                        Lags::Chosen(..) => automatic,
                    };
                    self.0.write(out, kpss(z, squares, window), window);
                }
            })
        }
    }
}

impl UnitRootTest for Kpss {
    fn law(&self, nobs: Option<usize>, lags: usize, control: Control<'_>) -> Result<Law> {
        let surface = match self.0.trend {
            Trend::Linear => surface!("kpss-ct"),
            _ => surface!("kpss-c"),
        };
        let Some(nobs) = nobs else { return surface.law(0, f64::INFINITY, false) };
        if lags.saturating_add(2) >= nobs {
            // So wide a window gives every series the same statistic, which must never reject.
            let (only, count) = ((lags as f64 + 1.0) / (2 * nobs) as f64, levels().len());
            let above = |i| only + 1e-6 * (1.0 + i as f64 / (count - 1) as f64);
            let quantiles: Vec<_> = (0..count).map(above).collect();
            return Ok(from_quantiles(&quantiles, false)?.simulated_by(surface.reps(), SEED));
        }
        // The law depends on the window's share of the sample, which a narrower window keeps.
        let window = lags.min(SURFACE_LAGS);
        let length = nobs as f64 * ((window + 1) as f64 / (lags + 1) as f64);
        if length >= MIN_NOBS.max(4 * (window + 1)) as f64 {
            return surface.law(window, length, false);
        }
        let shortened = nobs.min(LONGEST);
        let window = ((shortened * lags) as f64 / nobs as f64).round_ties_even() as usize;
        let statistic = Self::new(self.0.first_column(window.min(shortened - 3)))?;
        simulation(Shape::Stationary, shortened).law(&statistic, false, control)
    }
}
