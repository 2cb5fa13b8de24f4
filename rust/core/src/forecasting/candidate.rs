//! One model fitted to one view of a series, with its forecasts.

use super::forms::{FORMS, Form, Rule};
use super::season::Pattern;
use crate::estimation::{Differences, Effort, Estimator, Order, Regression};
use crate::{Result, Trend};

/// The scale on which a model sees the series.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scale {
    Level,
    Log,
    /// The level, divided by a season that multiplies it.
    Ratio,
}

/// A complete series on one scale, less whatever is known of it without a model.
#[derive(Clone)]
pub(super) struct View {
    pub scale: Scale,
    pub y: Vec<f64>,
    /// What was taken out of each value, and of those to come: for a ratio, its logarithm.
    pub known: Vec<f64>,
    /// The parameters that this took.
    pub parameters: f64,
    /// Whether a seasonal pattern is among them.
    pub adjusted: bool,
}

impl View {
    /// This view less a seasonal pattern, which for a ratio is that of the logs.
    pub fn less(&self, pattern: &Pattern, scale: Scale) -> Self {
        let parts = || pattern.parts.iter().cycle();
        let without = |(y, part): (&f64, &f64)| {
            if scale == Scale::Ratio { y * (-part).exp() } else { y - part }
        };
        Self {
            scale,
            y: self.y.iter().zip(parts()).map(without).collect(),
            known: self.known.iter().zip(parts()).map(|(known, part)| known + part).collect(),
            parameters: self.parameters + pattern.parameters,
            adjusted: true,
        }
    }

    /// The series' value at time t where this view has `value`, and its derivative in that.
    fn restore(&self, t: usize, value: f64) -> [f64; 2] {
        match self.scale {
            Scale::Level => [value + self.known[t], 1.0],
            Scale::Log => [(value + self.known[t]).exp(); 2],
            Scale::Ratio => [value * self.known[t].exp(), self.known[t].exp()],
        }
    }

    /// Twice the log of the derivative that takes this view's values from `first` on to the series'.
    pub fn jacobian(&self, first: usize) -> f64 {
        let term = |t: usize| match self.scale {
            Scale::Level => 0.0,
            Scale::Log => self.y[t] + self.known[t],
            Scale::Ratio => self.known[t],
        };
        2.0 * (first..self.y.len()).map(term).sum::<f64>()
    }
}

/// A fitted model. Its forecasts are in the series' own terms.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    /// Its place in [`FORMS`], and that of its view among the series' views.
    pub form: usize,
    pub view: usize,
    pub scale: Scale,
    pub coefficients: Vec<f64>,
    /// Minus twice the log-likelihood of the values that every candidate predicts.
    pub deviance: f64,
    pub parameters: f64,
    pub median: Vec<f64>,
    /// The standard deviation of each error, from the shocks and the linear coefficients. On the
    /// log scale it is to first order.
    pub deviation: Vec<f64>,
}

impl Form {
    /// This model of y.
    pub fn model(&self, y: Vec<f64>, period: usize) -> Result<Regression> {
        let ([p, regular, q], [ar, seasonal, ma]) = (self.order, self.seasonal);
        let noise = Estimator::exact(Order::seasonal([p, q, ar, ma], period)?, self.trend);
        Ok(Regression::new(
            y,
            Differences { regular, seasonal, period },
            noise.with_effort(Effort::Nearest),
        ))
    }
}

impl Candidate {
    /// Fits a form to a view, whose values from `first` on are scored. `jacobian` is the view's.
    pub fn fit(
        form: usize,
        (place, view): (usize, &View),
        period: usize,
        first: usize,
        jacobian: f64,
    ) -> Result<Self> {
        let (shape, n) = (&FORMS[form], view.y.len());
        let (mut y, steps, mut drift) = (view.y.clone(), view.known.len() - n, 0.0);
        if shape.rule == Rule::Theta {
            drift = 0.5 * Estimator::exact(Order::new(0, 0)?, Trend::Linear).fit(&y)?.slope;
            y.iter_mut().zip(0..).for_each(|(y, t)| *y -= drift * f64::from(t));
        }
        let (model, grid) = (shape.model(y, period)?, shape.grid());
        let fit = if grid.is_empty() { model.fit()? } else { model.fit_among(&grid)? };
        let ahead = model.predict(&fit.coefficients, steps)?;
        // The errors are scaled to one variance; their own variances are spread evenly over them.
        let (scored, constant) =
            (&fit.residuals[fit.residuals.len() - (n - first)..], std::f64::consts::TAU.ln() + 1.0);
        let spread =
            -2.0 * fit.log_likelihood / fit.rows as f64 - constant - 2.0 * fit.deviation.ln();
        let variance = scored.iter().map(|e| e * e).sum::<f64>() / scored.len() as f64;
        let parameters = shape.parameters() as f64
            + view.parameters
            + 0.5 * f64::from(shape.rule == Rule::Theta);
        let unbiased = (fit.rows as f64 / (fit.rows as f64 - parameters + 1.0).max(1.0)).sqrt();
        let (mut median, mut deviation) = (Vec::with_capacity(steps), Vec::with_capacity(steps));
        for h in 0..steps {
            let [value, slope] = view.restore(n + h, ahead.mean[h] + drift * (n + h) as f64);
            median.push(value);
            deviation.push(ahead.deviation[h].hypot(ahead.estimation[h]) * unbiased * slope);
        }
        Ok(Self {
            form,
            view: place,
            scale: view.scale,
            coefficients: fit.coefficients,
            deviance: scored.len() as f64
                * (variance.max(0.05 * fit.deviation.powi(2)).ln() + constant + spread)
                + jacobian,
            parameters,
            median,
            deviation,
        })
    }
}
