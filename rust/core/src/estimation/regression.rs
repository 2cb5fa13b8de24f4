//! yₜ = trend + Σ ω(B)Bᵇ/δ(B) xₜ + seasonal ARIMA noise (Box and Jenkins, 1976).
//!
//! Given each δ and the noise's coefficients the model is linear, so only those are searched.
//! What an input did before the sample is unknown; its effect dies away as 1/δ(B) does, and is
//! estimated with one start-up term for each δ.

use super::columns::{Columns, Solution};
use super::nested::Nested;
use super::sample::Sample;
use super::search::{MultiStart, Search};
use super::surface::Surface;
use super::{Differences, Effort, Estimator, Fit, Method, NO_MAXIMUM};
use crate::error::{Result, invalid};
use crate::limits::{MAX_DEGREE, MAX_PARAMETERS, MAX_REGRESSORS, at_most};
use crate::newton::Objective;
use crate::series::{require_finite, require_length, require_no_infinity};
use crate::simd::{Isa, Scalar};

/// The cross-products in one pass of the filter past which the regression and the noise are
/// fitted by turns. Their estimates are nearly independent in a sample that large.
const WIDE: usize = 400_000;

/// One input with the shape of its transfer function.
#[derive(Clone, Debug, Default)]
pub struct Input {
    /// Its values from the series' start. A prediction needs them to run on.
    pub x: Vec<f64>,
    /// The delay b.
    pub delay: usize,
    /// The degree of ω(B).
    pub numerator: usize,
    /// The degree of δ(B).
    pub denominator: usize,
    /// Whether it was zero for ever before, as an intervention is.
    pub at_rest: bool,
}

impl Input {
    /// A plain regressor.
    pub fn regressor(x: Vec<f64>) -> Self {
        Self { x, ..Self::default() }
    }

    pub(super) fn transients(&self) -> usize {
        if self.at_rest { 0 } else { self.denominator }
    }
}

/// A model with its data.
///
/// ```
/// use fccm_core::estimation::{Differences, Estimator, Input, Order, Regression};
/// use fccm_core::{Trend, arma::Arma};
///
/// let x = Arma::new(&[], &[]).simulate(505, 1)?;
/// let noise = Arma::new(&[0.7], &[]).simulate(500, 2)?;
/// let mut y: Vec<f64> = noise.iter().zip(&x).map(|(noise, x)| 3.0 * x + noise).collect();
/// y[40] = f64::NAN;
/// let noise = Estimator::exact(Order::new(1, 0)?, Trend::Constant);
/// let mut model = Regression::new(y, Differences::default(), noise);
/// model.inputs.push(Input::regressor(x));
/// let fit = model.fit()?;
/// assert!((fit.weights[0] - 3.0).abs() < 0.15);
/// assert_eq!(model.predict(&fit.coefficients, 5)?.mean.len(), 5);
/// # Ok::<(), fccm_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Regression {
    /// The series, with NaN at a gap.
    pub y: Vec<f64>,
    /// The noise's differences, which are taken of the inputs too.
    pub differences: Differences,
    /// The differenced noise's lags, the trend around which it moves, and how it is fitted.
    pub noise: Estimator,
    /// The inputs.
    pub inputs: Vec<Input>,
    /// The leading values to leave out, if more than the inputs' lags take.
    pub skip: usize,
}

impl Regression {
    /// A model without inputs.
    pub fn new(y: Vec<f64>, differences: Differences, noise: Estimator) -> Self {
        Self { y, differences, noise, inputs: Vec::new(), skip: 0 }
    }

    /// The position of the first value that is used.
    pub(super) fn start(&self) -> usize {
        let lags = self.inputs.iter().map(|input| input.delay.saturating_add(input.numerator));
        let earliest = lags.fold(self.skip, usize::max);
        earliest.saturating_add(self.y.iter().skip(earliest).take_while(|y| y.is_nan()).count())
    }

    pub(super) fn weights(&self) -> usize {
        self.inputs.iter().map(|input| input.numerator + 1).sum()
    }

    /// The number of linear coefficients.
    pub(super) fn columns(&self) -> usize {
        let transients: usize = self.inputs.iter().map(Input::transients).sum();
        self.noise.trend.terms() + self.weights() + transients
    }

    fn searched(&self) -> usize {
        let denominators = self.inputs.iter().map(|input| input.denominator);
        denominators.fold(self.noise.order.parameters(), usize::saturating_add)
    }

    /// Whether the lane-wise estimator is all that it needs.
    fn is_plain(&self) -> bool {
        self.inputs.is_empty() && self.skip == 0 && !self.y.iter().any(|y| y.is_nan())
    }

    fn check(&self) -> Result<()> {
        let Differences { regular, seasonal, period } = self.differences;
        let lost = seasonal.saturating_mul(period.max(1)).saturating_add(regular);
        at_most("the observations that differencing takes", lost, 3 * MAX_DEGREE)?;
        require_no_infinity("the series", &self.y)?;
        if self.noise.method == Method::Conditional && self.y.iter().any(|y| y.is_nan()) {
            return invalid("least squares cannot pass a gap; use the exact likelihood");
        }
        require_length("the series", self.y.len(), self.start().saturating_add(lost))?;
        for input in &self.inputs {
            require_finite("an input", &input.x)?;
        }
        let searched = self.searched();
        at_most("the number of noise and denominator coefficients", searched, MAX_PARAMETERS)?;
        at_most("the number of regression coefficients", self.columns(), MAX_REGRESSORS)?;
        let observed = self.y[self.start()..].iter().filter(|y| !y.is_nan()).count();
        let more =
            self.columns() + searched - self.noise.trend.terms() - self.noise.order.parameters();
        let name = "the series, less its gaps and its inputs' lags,";
        require_length(name, observed, lost + self.noise.min_nobs() + more)
    }

    pub(super) fn sample(&self, steps: usize, in_levels: bool) -> Result<Sample> {
        self.check()?;
        Sample::new(self, steps, in_levels)
    }

    pub(super) fn require_coefficients(&self, coefficients: &[f64]) -> Result<()> {
        if coefficients.len() != self.searched() {
            return invalid(format!("the model takes {} coefficients", self.searched()));
        }
        Ok(())
    }

    /// The maximum, found with the noise's [`Effort`].
    ///
    /// # Errors
    /// If the series is too short, a value is infinite, an input is a combination of the others,
    /// the model is past the [`limits`](crate::limits), or no search converges.
    pub fn fit(&self) -> Result<Fit> {
        self.fit_denominators(&[])
    }

    /// The same, with these starting values of the δ besides two plain ones.
    ///
    /// # Errors
    /// Those of [`Self::fit`].
    pub fn fit_denominators(&self, start: &[f64]) -> Result<Fit> {
        if self.is_plain() {
            self.check()?;
            return self.noise.fit(&self.differences.of(&self.y));
        }
        let sample = self.sample(0, false)?;
        let decay = |rate: f64| {
            let own = |input: &Input| (0..input.denominator).map(move |j| rate * f64::from(j == 0));
            self.inputs.iter().flat_map(own).collect::<Vec<f64>>()
        };
        let mut starts = vec![start.to_vec(), decay(0.1), decay(0.7)];
        starts.retain(|start| start.len() == sample.denominators());
        starts.dedup();
        let found = dispatch!(|simd| self.search(simd, &sample, &starts));
        self.fit_at(&sample, &found)
    }

    /// The best fit among these sets of coefficients, laid end to end, for a model with neither
    /// inputs nor gaps.
    pub(crate) fn fit_among(&self, points: &[f64]) -> Result<Fit> {
        self.check()?;
        let (order, changes) = (&self.noise.order, self.differences.of(&self.y));
        let mut coordinates = points.to_vec();
        coordinates.chunks_mut(order.parameters()).for_each(|x| order.to_own_coordinates(x));
        let mut values = vec![0.0; points.len() / order.parameters()];
        dispatch!(|simd| {
            let mut surface = Surface::new(simd, &self.noise, changes.len(), None);
            surface.y.copy_from_slice(&changes);
            surface.values(&coordinates, &mut values);
        });
        let pairs = points.chunks(order.parameters()).zip(values).filter(|pair| pair.1.is_finite());
        match pairs.min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((best, _)) => self.noise.evaluate(&changes, best),
            None => invalid(NO_MAXIMUM),
        }
    }

    /// The peak nearest to these coefficients.
    ///
    /// # Errors
    /// Those of [`Self::fit`].
    pub fn fit_from(&self, coefficients: &[f64]) -> Result<Fit> {
        self.require_coefficients(coefficients)?;
        let sample = self.sample(0, false)?;
        let found = dispatch!(|simd| self.nearest_peak(simd, &sample, coefficients.to_vec()));
        self.fit_at(&sample, &found)
    }

    /// The fit at given coefficients, with the best linear ones and variance for them.
    ///
    /// # Errors
    /// Those of [`Self::fit`], and coefficients that are not stationary or not as many as needed.
    pub fn evaluate(&self, coefficients: &[f64]) -> Result<Fit> {
        self.require_coefficients(coefficients)?;
        if self.is_plain() {
            self.check()?;
            return self.noise.evaluate(&self.differences.of(&self.y), coefficients);
        }
        self.fit_at(&self.sample(0, false)?, coefficients)
    }

    fn is_wide(&self, sample: &Sample) -> bool {
        sample.dynamic.is_empty()
            && sample.width > 6
            && sample.values.len() * sample.width > 2 * WIDE
    }

    fn search<S: Isa>(&self, simd: S, sample: &Sample, starts: &[Vec<f64>]) -> Vec<f64> {
        if self.searched() == 0 {
            return Vec::new();
        }
        if self.is_wide(sample) {
            let narrow = sample.holding(self.noise.trend.terms(), &[]);
            return self.nearest_peak(simd, sample, self.search(simd, &narrow, starts));
        }
        let (noise, y) = (&self.noise, &sample.residuals);
        let mut several = MultiStart::new(Surface::new(simd, noise, y.len(), Some(sample)));
        let product = |lag: usize| y.iter().zip(y.iter().skip(lag)).map(|(a, b)| a * b).sum();
        let products: Vec<f64> = (0..several.products()).map(product).collect();
        let (mut best, mut lowest) = (vec![f64::NAN; self.searched()], f64::INFINITY);
        let mut keep = |search: &mut dyn Search, best: &mut Vec<f64>| {
            let mut x = best.clone();
            let value = search.run(&products, &mut x);
            if value < lowest - 1e-6 {
                (*best, lowest) = (x, value);
            }
        };
        let thorough = noise.effort == Effort::Thorough;
        for start in starts.iter().filter(|start| !(thorough && start.is_empty())) {
            several.denominators.copy_from_slice(start);
            keep(&mut several, &mut best);
        }
        if thorough {
            let mut nested = Nested::new(simd, noise, y.len(), Some(sample));
            nested.start_denominators(&best[noise.order.parameters()..]);
            keep(&mut nested, &mut best);
        }
        noise.order.coefficients(&best)
    }

    fn nearest_peak<S: Isa>(
        &self,
        simd: S,
        sample: &Sample,
        mut coefficients: Vec<f64>,
    ) -> Vec<f64> {
        let descend = |sample: &Sample, coefficients: &mut Vec<f64>| {
            let surface = Surface::new(simd, &self.noise, sample.residuals.len(), Some(sample));
            let mut search = MultiStart::new(surface);
            self.noise.order.to_own_coordinates(coefficients);
            search.x.copy_from_slice(coefficients);
            let mut lowest = f64::INFINITY;
            search.descend(coefficients, &mut lowest);
            *coefficients = self.noise.order.coefficients(coefficients);
            lowest
        };
        if coefficients.is_empty() {
            return coefficients;
        }
        if !self.is_wide(sample) {
            descend(sample, &mut coefficients);
            return coefficients;
        }
        let mut columns = Columns::new(Scalar, sample, &self.noise);
        for _ in 0..50 {
            let Solution { deviance, linear, .. } = columns.solve(&coefficients);
            let narrow = sample.holding(self.noise.trend.terms(), &linear);
            if deviance - descend(&narrow, &mut coefficients) < 1e-3 || deviance.is_nan() {
                break;
            }
        }
        coefficients
    }

    fn fit_at(&self, sample: &Sample, coefficients: &[f64]) -> Result<Fit> {
        let mut columns = Columns::new(Scalar, sample, &self.noise);
        let Solution { deviance, linear, variance } = columns.solve(coefficients);
        // The series is at most 2 in these units, so this variance is rounding error.
        if !deviance.is_finite() || variance < 1e-29 {
            let exact = "the fit did not converge: the inputs explain the series exactly, or the \
                         orders are too high";
            return invalid(if self.inputs.is_empty() { NO_MAXIMUM } else { exact });
        }
        let terms = self.noise.trend.terms();
        if let Some(column) = columns.dependent().filter(|&i| i < terms + self.weights()) {
            return invalid(match column.checked_sub(terms) {
                Some(weight) => format!(
                    "the effect of regressor {} cannot be told from those of the others and the \
                     trend, once differenced and where the series is observed; drop it",
                    weight + 1
                ),
                None => "the gaps leave too few values to estimate the trend".into(),
            });
        }
        let unit = sample.units[sample.width - 1];
        let whole = sample.uncentred(&linear, &coefficients[self.noise.order.parameters()..]);
        let mut weights: Vec<f64> =
            whole.iter().zip(&sample.units).map(|(b, u)| b * (unit / u)).collect();
        let mut line = weights.drain(..terms).chain([0.0; 2]).collect::<Vec<_>>();
        line.truncate(2);
        let conditioned = sample.padding() + self.noise.conditioned();
        let scaled = |(t, [error, weight]): (usize, [f64; 2])| match weight {
            0.0 if t >= conditioned => f64::NAN,
            _ => error * weight.sqrt() * unit,
        };
        let errors = columns.errors(coefficients, &linear).into_iter().enumerate();
        Ok(Fit {
            coefficients: coefficients.to_vec(),
            weights,
            intercept: line[0],
            slope: line[1],
            deviation: variance.sqrt() * unit,
            log_likelihood: -deviance - columns.used as f64 * unit.ln(),
            rows: columns.used,
            residuals: errors.skip(sample.padding()).map(scaled).collect(),
        })
    }
}
