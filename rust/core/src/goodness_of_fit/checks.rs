//! Any number of checks from one fit.

use super::check::{Check, Source};
use super::left_side::{self, LeftSide};
use super::normality::{ShapiroWilk, jarque_bera};
use super::portmanteau::{log_determinant, normalise, partials, weighted_squares};
use super::spectral::Spectra;
use crate::Trend;
use crate::algebra::dot;
use crate::arma::autocovariance::Autocovariances;
use crate::correlation::lag_products::lag_products;
use crate::deterministic::remove_line;
use crate::distribution::chi2_tail;
use crate::error::{Result, invalid};
use crate::estimation::{Estimator, Fitter};
use crate::limits::{MAX_TEST_LAGS, at_most};
use crate::simd::{Isa, Lanes};
use crate::simulation::Statistic;
use crate::unit_root::Form;

/// Fits a model and computes a column for each check.
#[derive(Clone, Debug)]
pub struct Checks {
    estimator: Estimator,
    checks: Vec<(Check, usize)>,
    given: Option<Vec<f64>>,
}

impl Checks {
    /// The checks of a model that is estimated, or whose ARMA coefficients are `given`. Each comes
    /// with its size: a lag length, or the half-width of a spectral window; the rest ignore it.
    ///
    /// # Errors
    /// If there is no check, a size is zero or past the limit, or `given` has another length.
    pub fn new(
        estimator: Estimator,
        checks: &[(Check, usize)],
        given: Option<Vec<f64>>,
    ) -> Result<Self> {
        if checks.is_empty()
            || checks
                .iter()
                .any(|&(check, size)| size == 0 && (check.has_lags() || check.smooths()))
        {
            return invalid("a statistic needs a check, and lag lengths of at least 1");
        }
        given.as_ref().map(|given| estimator.order.model(given)).transpose()?;
        let statistic = Self { estimator, checks: checks.to_vec(), given };
        at_most("lags", statistic.largest(Check::has_lags), MAX_TEST_LAGS)?;
        Ok(statistic)
    }

    fn largest(&self, among: impl Fn(Check) -> bool) -> usize {
        self.checks
            .iter()
            .filter(|(check, _)| among(*check))
            .map(|&(_, size)| size)
            .max()
            .unwrap_or(0)
    }

    fn has(&self, among: impl Fn(Check) -> bool) -> bool {
        self.checks.iter().any(|&(check, _)| among(check))
    }
}

impl Statistic for Checks {
    fn columns(&self) -> usize {
        self.checks.len()
    }

    fn min_nobs(&self) -> usize {
        let window = self.largest(Check::smooths).saturating_mul(2).saturating_add(3);
        self.estimator.min_nobs().max(self.largest(Check::has_lags) + 2).max(window).max(8)
    }

    fn cost(&self, nobs: usize) -> f64 {
        let each = |&(check, size): &(Check, usize)| match check {
            _ if check.is_left_side() => {
                0.3 * (size as f64 + 5.0).powi(3) + 0.2 * (nobs * size) as f64
            }
            _ if check.has_lags() => 0.1 * ((nobs + size) * size) as f64,
            _ => nobs as f64 * (20.0 + if check.smooths() { size as f64 } else { 0.0 }),
        };
        self.estimator.cost(nobs) + self.checks.iter().map(each).sum::<f64>()
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let (order, n, lags) = (&self.estimator.order, nobs as f64, self.largest(Check::has_lags));
        let left = self.largest(Check::is_left_side);
        let reach = if left > 0 { lags.max(left_side::reach(order, left, nobs)) } else { lags };
        let mut fitter = Fitter::new(simd, &self.estimator, nobs, reach);
        let [mut r, mut of_squares, mut partial, mut ar] =
            [reach + 1, lags + 1, lags, lags].map(|len| Lanes::zeros(simd, len));
        let mut squares = Lanes::zeros(simd, nobs + lags);
        let side = |&(check, lags): &(Check, usize)| {
            check.is_left_side().then(|| LeftSide::new(simd, order, lags, nobs))
        };
        let mut sides: Vec<_> = self.checks.iter().map(side).collect();
        let spectral =
            self.has(|check| matches!(check.source(), Source::Window | Source::Periodogram));
        let mut spectra = spectral.then(|| Spectra::new(simd, nobs));
        let sorts = self.has(|check| check.source() == Source::Ranks);
        let mut shapiro = sorts.then(|| ShapiroWilk::new(nobs));
        let mut gamma = Autocovariances::new(simd, order.degrees().0, order.degrees().1, 0);
        let determinants = self.has(|check| check.source() == Source::Partials);
        move |z, out| {
            fitter.fit(z, self.given.as_deref());
            let mean = fitter.residual_products(&mut r);
            let e = &fitter.residuals[..nobs];
            vectorized!(simd, {
                let (zero, sum_of_squares) = (Lanes::splat(simd, 0.0), r[0]);
                normalise(&mut r);
                if determinants {
                    partials(&r, &mut ar, &mut partial);
                }
                for (i, &(check, size)) in self.checks.iter().enumerate() {
                    let m = size as f64;
                    out[i] = match (check, &mut sides[i], &mut spectra, &mut shapiro) {
                        (Check::BoxPierce, ..) => {
                            weighted_squares(Form::BoxPierce, nobs, &r[1..=size])
                        }
                        (Check::LjungBox, ..) => {
                            weighted_squares(Form::LjungBox, nobs, &r[1..=size])
                        }
                        (Check::Monti, ..) => {
                            weighted_squares(Form::LjungBox, nobs, &partial[..size])
                        }
                        (Check::McLeodLi, ..) => {
                            for (square, &value) in squares.iter_mut().zip(e) {
                                *square = value * value / sum_of_squares;
                            }
                            remove_line(simd, &mut squares[..nobs], Trend::Constant);
                            lag_products(
                                simd,
                                &squares[..nobs],
                                &squares,
                                &mut of_squares[..=size],
                            );
                            let varies =
                                (of_squares[0] * n).if_less(zero + 1e-20, zero * f64::NAN, zero);
                            normalise(&mut of_squares[..=size]);
                            weighted_squares(Form::LjungBox, nobs, &of_squares[1..=size]) + varies
                        }
                        (Check::PenaRodriguez, ..) => {
                            (log_determinant(&partial[..size]) / m).map(f64::exp_m1) * -n
                        }
                        (Check::PenaRodriguezLog, ..) => {
                            log_determinant(&partial[..size]) * (-n / (m + 1.0))
                        }
                        (Check::GeneralizedVariance, ..) => {
                            log_determinant(&partial[..size]) * (-3.0 * n / (2.0 * m + 1.0))
                        }
                        (_, Some(side), ..) => {
                            let [mut statistic, degrees] = side.test(order, &fitter, &r);
                            if check == Check::LeftSidePvalue {
                                for (value, &df) in
                                    statistic.lanes_mut().iter_mut().zip(degrees.lanes())
                                {
                                    *value = chi2_tail(*value, df);
                                }
                            }
                            if check == Check::LeftSideDegrees { degrees } else { statistic }
                        }
                        (Check::AndersonKs | Check::AndersonCvm, _, Some(spectra), _) => {
                            let detrended = &mut squares[..nobs];
                            detrended.copy_from_slice(z);
                            remove_line(simd, detrended, self.estimator.trend);
                            spectra.load(detrended);
                            spectra.anderson([&fitter.filter.phi, &fitter.filter.theta])
                                [usize::from(check == Check::AndersonCvm)]
                        }
                        (
                            Check::FanZhang | Check::Paparoditis | Check::CumulativePeriodogram,
                            _,
                            Some(spectra),
                            _,
                        ) => {
                            spectra.load(e);
                            match check {
                                Check::FanZhang => spectra.fan_zhang(size),
                                Check::Paparoditis => spectra.paparoditis(size),
                                _ => spectra.cumulative(),
                            }
                        }
                        (Check::GaussianArma | Check::ShapiroWilk, .., Some(shapiro)) => {
                            shapiro.statistic(e, check == Check::GaussianArma)
                        }
                        (Check::JarqueBera, ..) => jarque_bera(e),
                        (Check::SpectralVariance | Check::SpectralVarianceGap, ..) => {
                            let centred = &mut squares[..nobs];
                            centred.copy_from_slice(z);
                            remove_line(simd, centred, self.estimator.trend);
                            gamma.compute(&fitter.filter.phi, &fitter.filter.theta);
                            let gain = gamma.values[0];
                            let ratio = gain * fitter.variance * n / dot(zero, centred, centred);
                            match check {
                                Check::SpectralVariance => ratio,
                                _ => (ratio - 1.0).abs() / (gain - 1.0),
                            }
                        }
                        (Check::Mean, ..) => {
                            mean.abs() * (n * (n - 1.0)).sqrt() / sum_of_squares.sqrt()
                        }
                        _ => unreachable!("{check:?} lacks the work space of its source"),
                    };
                }
            })
        }
    }
}
