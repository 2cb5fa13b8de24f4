//! Transfer-function models: yₜ = c + Σ ω(B)Bᵇ/δ(B) xₜ + ARMA noise (Box and Jenkins, 1976).
//!
//! Given δ and the noise's coefficients the model is a regression, so c and ω are concentrated
//! out and only the rest are searched. What an input did before the sample is unknown; its
//! effect dies away as 1/δ(B) does, and is estimated with one more regressor for each δ.

use crate::Trend;
use crate::algebra::{factor, regression};
use crate::error::{Result, invalid};
use crate::estimation::innovations::{Innovations, Profile};
use crate::estimation::roots::Reflector;
use crate::estimation::{Estimator, Method};
use crate::limits::{MAX_PARAMETERS, MAX_REGRESSORS, at_most};
use crate::newton::{Newton, Objective, spread};
use crate::series::{require_finite, require_length};
use crate::simd::{Isa, Lanes, Scalar, scalars};

/// One input with the shape of its transfer function.
#[derive(Clone, Debug)]
pub struct Input {
    /// Its values, which end with the output's and may start earlier.
    pub x: Vec<f64>,
    /// The delay b.
    pub delay: usize,
    /// The degree of ω(B).
    pub numerator: usize,
    /// The degree of δ(B).
    pub denominator: usize,
    /// Whether it stood at its first value for ever before, as an intervention does.
    pub at_rest: bool,
}

impl Input {
    fn transients(&self) -> usize {
        if self.at_rest { 0 } else { self.denominator }
    }
}

/// A model with its data.
#[derive(Clone, Debug)]
pub struct Transfer {
    y: Vec<f64>,
    inputs: Vec<Input>,
    noise: Estimator,
    first: usize,
}

/// The estimates.
#[derive(Clone, Debug)]
pub struct TransferFit {
    /// The constant if there is one, every input's ω, then every input's start-up terms.
    pub linear: Vec<f64>,
    /// The noise's coefficients, then every input's δ.
    pub nonlinear: Vec<f64>,
    /// The log-likelihood.
    pub log_likelihood: f64,
}

impl Transfer {
    /// The model of y from position `first` on. The noise's trend says if it has a constant.
    ///
    /// # Errors
    /// If an input is too short, a value is not finite, `first` leaves a lag unobserved, or the
    /// model is too large for the data or past the [`limits`](crate::limits).
    pub fn new(y: Vec<f64>, inputs: Vec<Input>, noise: Estimator, first: usize) -> Result<Self> {
        require_finite("y", &y)?;
        for input in &inputs {
            require_finite("an input", &input.x)?;
            at_most("denominator", input.denominator, MAX_PARAMETERS)?;
            if input.x.len() < y.len()
                || input.delay.saturating_add(input.numerator) > first
                || noise.trend == Trend::Linear
            {
                return invalid(
                    "each input must cover the output's period and its own lags; the trend is at most a constant",
                );
            }
        }
        require_length("y", y.len(), first)?;
        let model = Self { y, inputs, noise, first };
        at_most("the number of regression coefficients", model.regressors(), MAX_REGRESSORS)?;
        at_most(
            "the number of noise and denominator coefficients",
            model.searched(),
            MAX_PARAMETERS,
        )?;
        require_length(
            "y, once differenced,",
            model.y.len(),
            first + model.noise.min_nobs() + model.regressors() + model.searched(),
        )?;
        Ok(model)
    }

    fn regressors(&self) -> usize {
        self.noise.trend.terms()
            + self
                .inputs
                .iter()
                .map(|input| input.numerator + 1 + input.transients())
                .sum::<usize>()
    }

    fn searched(&self) -> usize {
        self.noise.order.parameters()
            + self.inputs.iter().map(|input| input.denominator).sum::<usize>()
    }

    /// The best fit reached from these starting values of the δ.
    ///
    /// # Errors
    /// If a start has the wrong length, or no search converges.
    pub fn fit(&self, starts: &[Vec<f64>]) -> Result<TransferFit> {
        let (order, k) = (&self.noise.order, self.noise.order.parameters());
        let mut objective: Box<dyn Objective> =
            dispatch!(|simd| Box::new(Likelihood::new(simd, self)));
        let (mut newton, mut single) =
            (Newton::new(self.searched(), self.y.len()), Likelihood::new(Scalar, self));
        let mut best: Option<TransferFit> = None;
        for start in starts.iter().filter(|start| k + start.len() == self.searched()) {
            let mut x = [&vec![0.0; k][..], start].concat();
            // Two rounds of generalised least squares give the noise its starting values.
            for _ in 0..if k > 0 { 2 } else { 0 } {
                let linear = single.estimates(&x).linear;
                if let Ok(noise) = self.noise.fit(&self.split(&linear, &x)?[0]) {
                    x[..k].copy_from_slice(&noise.coefficients);
                }
            }
            order.to_coordinates(&mut x[..k]);
            if !x.is_empty() && newton.minimise(&mut *objective, &mut x).is_nan() {
                continue;
            }
            let mut point = scalars(&x);
            order.to_coefficients(&mut point[..k]);
            let found =
                single.estimates(&point.iter().map(|value| value.sum()).collect::<Vec<_>>());
            if found.log_likelihood
                > best.as_ref().map_or(f64::MIN, |best| best.log_likelihood + 1e-4)
            {
                best = Some(found);
            }
        }
        best.map_or_else(|| invalid("the fit did not converge: the inputs explain y exactly, or the orders are too high"), Ok)
    }

    /// At these estimates: the noise, and its standardised prediction errors.
    ///
    /// # Errors
    /// If the estimates are not as many as the model has.
    pub fn split(&self, linear: &[f64], nonlinear: &[f64]) -> Result<[Vec<f64>; 2]> {
        if (linear.len(), nonlinear.len()) != (self.regressors(), self.searched()) {
            return invalid("the estimates do not match the model");
        }
        let (mut single, zero) = (Likelihood::new(Scalar, self), Lanes::splat(Scalar, 0.0));
        single.point = scalars(nonlinear);
        single.prepare();
        let noise_at = |t: usize| {
            fetch(self, &single.filtered, t, &mut single.row);
            self.y[t]
                - linear
                    .iter()
                    .zip(&single.row)
                    .map(|(beta, value)| beta * value.sum())
                    .sum::<f64>()
        };
        let noise: Vec<f64> = (self.first..self.y.len()).map(noise_at).collect();
        let mut errors = Vec::with_capacity(noise.len());
        single.filter.run(
            noise.len(),
            [&mut [zero], &mut [zero]],
            |t, row| row[0] = zero + noise[t],
            |_, error, weight| errors.push((error[0] * weight.sqrt()).sum()),
        );
        Ok([noise, errors.split_off(single.filter.conditioned())])
    }
}

/// The profile likelihood, with a trial point in each lane.
struct Likelihood<'a, S: Isa> {
    simd: S,
    model: &'a Transfer,
    point: Vec<Lanes<S>>,
    /// For each input: x/δ(B), and the weights of 1/δ(B).
    filtered: Vec<[Vec<Lanes<S>>; 2]>,
    filter: Innovations<S>,
    row: Vec<Lanes<S>>,
    carry: Vec<Lanes<S>>,
    products: Vec<Lanes<S>>,
    reflector: Reflector,
}

/// Writes the regressors and then y at time t.
#[inline(always)]
fn fetch<S: Isa>(
    model: &Transfer,
    filtered: &[[Vec<Lanes<S>>; 2]],
    t: usize,
    row: &mut [Lanes<S>],
) {
    let (zero, mut at) = (row[0].constant(0.0), model.noise.trend.terms());
    row[0] = zero + 1.0;
    for (input, [values, _]) in model.inputs.iter().zip(filtered) {
        let latest = t + (values.len() - model.y.len()) - input.delay;
        for j in 0..input.numerator + 1 {
            row[at + j] = values[latest - j];
        }
        at += input.numerator + 1;
    }
    for (input, [_, weights]) in model.inputs.iter().zip(filtered) {
        for j in 0..input.transients() {
            row[at + j] = if t >= model.first + j { weights[t - model.first - j] } else { zero };
        }
        at += input.transients();
    }
    row[at] = zero + model.y[t];
}

impl<'a, S: Isa> Likelihood<'a, S> {
    fn new(simd: S, model: &'a Transfer) -> Self {
        let (size, n) = (model.regressors() + 1, model.y.len());
        let space = |input: &Input| {
            [input.x.len(), n * input.transients().min(1)].map(|len| Lanes::zeros(simd, len))
        };
        Self {
            simd,
            model,
            point: Lanes::zeros(simd, model.searched()),
            filtered: model.inputs.iter().map(space).collect(),
            filter: Innovations::new(simd, &model.noise.order, model.noise.method, size),
            row: Lanes::zeros(simd, size),
            carry: Lanes::zeros(simd, size),
            products: Lanes::zeros(simd, size * size),
            reflector: Reflector::new(model.searched()),
        }
    }

    /// Sets the filters to the coefficients in `point`.
    #[inline(always)]
    fn prepare(&mut self) {
        let (zero, order) = (Lanes::splat(self.simd, 0.0), &self.model.noise.order);
        let (noise, mut rest) = self.point.split_at(order.parameters());
        self.filter.set(order, noise);
        for (input, [values, weights]) in self.model.inputs.iter().zip(&mut self.filtered) {
            let delta;
            (delta, rest) = rest.split_at(input.denominator);
            let mut at_one = zero + 1.0;
            for &coefficient in delta {
                at_one -= coefficient;
            }
            let before = if input.x[0] == 0.0 { zero } else { (zero + input.x[0]) / at_one };
            for t in 0..values.len() {
                let mut value = zero + input.x[t];
                for (j, &coefficient) in delta.iter().enumerate() {
                    value =
                        coefficient.mul_add(if t > j { values[t - 1 - j] } else { before }, value);
                }
                // Adding and taking away a tiny number flushes what would become slow subnormals.
                values[t] = value + 1e-100 - 1e-100;
            }
            for t in 0..weights.len() {
                let mut value = zero + f64::from(t == 0);
                for (j, &coefficient) in delta.iter().take(t).enumerate() {
                    value = coefficient.mul_add(weights[t - 1 - j], value);
                }
                weights[t] = value + 1e-100 - 1e-100;
            }
        }
    }

    /// Minus the log-likelihood at the coefficients in `point`; leaves `products` factored.
    fn deviance(&mut self) -> Lanes<S> {
        vectorized!(self.simd, {
            self.prepare();
            let (zero, model, size) = (Lanes::splat(self.simd, 0.0), self.model, self.row.len());
            let (nobs, products) = (model.y.len() - model.first, &mut self.products);
            products.fill(zero);
            let log_determinant = self.filter.run(
                nobs,
                [&mut self.row, &mut self.carry],
                #[inline(always)]
                |t, row| fetch(model, &self.filtered, model.first + t, row),
                #[inline(always)]
                |_, errors, weight| {
                    for (i, &error) in errors.iter().enumerate() {
                        for (product, &other) in products[i * size..][..=i].iter_mut().zip(errors) {
                            *product = (error * weight).mul_add(other, *product);
                        }
                    }
                },
            );
            factor(products, size, 1e-11);
            let left = products[size * size - 1];
            let sum_of_squares = zero.if_less(left, left, zero * f64::NAN);
            Profile { sum_of_squares, log_determinant, line: [zero; 2] }
                .deviance(nobs - self.filter.conditioned())
        })
    }
}

impl Likelihood<'_, Scalar> {
    fn estimates(&mut self, nonlinear: &[f64]) -> TransferFit {
        self.point = scalars(nonlinear);
        let (log_likelihood, size) = (-self.deviance().sum(), self.row.len());
        regression(&self.products, size, size - 1, &mut self.row[..size - 1]);
        let linear = self.row[..size - 1].iter().map(|beta| beta.sum()).collect();
        TransferFit { linear, nonlinear: nonlinear.to_vec(), log_likelihood }
    }
}

impl<S: Isa> Objective for Likelihood<'_, S> {
    fn values(&mut self, points: &[f64], out: &mut [f64]) {
        let (order, width) = (&self.model.noise.order, Lanes::<S>::WIDTH);
        for (points, out) in points.chunks(width * self.point.len()).zip(out.chunks_mut(width)) {
            spread(points, &mut self.point);
            vectorized!(self.simd, { order.to_coefficients(&mut self.point) });
            let values = self.deviance();
            out.copy_from_slice(&values.lanes()[..out.len()]);
        }
    }

    fn settle(&mut self, x: &mut [f64]) {
        self.model.noise.order.bound(x);
        if self.model.noise.method == Method::Exact {
            self.model.noise.order.reflect(x, &mut self.reflector);
        }
    }
}
