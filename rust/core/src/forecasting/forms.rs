//! The models that are tried, each an ARIMA model.

use crate::Trend::{self, Constant, Linear, None as Nothing};

/// How a form's coefficients are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    /// By maximum likelihood.
    Free,
    /// The Theta method: exponential smoothing with half the slope of the least-squares line
    /// (Hyndman and Billah, 2003). Its drift is not the likelihood's, so it only joins combinations.
    Theta,
    /// Holt's method with a damped trend, on a grid of its three constants.
    Damped,
    /// Holt's method, on a grid of its two constants.
    Holt,
}

/// One model.
#[derive(Clone, Copy, Debug)]
pub(super) struct Form {
    /// p, d and q.
    pub order: [usize; 3],
    /// P, D and Q. A form without them is fitted to the seasonally adjusted series.
    pub seasonal: [usize; 3],
    pub trend: Trend,
    pub rule: Rule,
    /// The shortest series for which it is tried.
    pub fewest: usize,
    /// The logarithm of its weight before the data are seen.
    pub prior: f64,
}

const fn plain(order: [usize; 3], trend: Trend, fewest: usize, prior: f64) -> Form {
    Form { order, seasonal: [0; 3], trend, rule: Rule::Free, fewest, prior }
}

const fn seasonal(order: [usize; 3], seasonal: [usize; 3], trend: Trend, prior: f64) -> Form {
    Form { seasonal, ..plain(order, trend, 12, prior) }
}

/// The priors were fitted, with a pull toward zero, on the series of the M3 and Tourism
/// competitions whose number divides by 3.
pub(super) const FORMS: &[Form] = &[
    plain([0, 1, 0], Nothing, 4, -0.5),
    plain([0, 1, 0], Constant, 5, 0.0),
    plain([0, 1, 1], Nothing, 8, -0.5),
    plain([0, 1, 1], Constant, 10, 0.0),
    Form { rule: Rule::Theta, ..plain([0, 1, 1], Nothing, 8, -0.2) },
    Form { rule: Rule::Damped, ..plain([1, 1, 2], Nothing, 10, 0.2) },
    Form { rule: Rule::Holt, ..plain([0, 2, 2], Nothing, 12, 0.4) },
    plain([1, 1, 0], Constant, 12, 0.0),
    plain([0, 0, 0], Constant, 4, -0.3),
    plain([1, 0, 0], Constant, 10, -0.3),
    plain([0, 0, 0], Linear, 6, 0.3),
    plain([1, 0, 0], Linear, 10, 0.4),
    plain([2, 1, 0], Constant, 100, 0.0),
    plain([1, 0, 1], Constant, 100, -0.1),
    plain([2, 0, 0], Constant, 100, 0.0),
    plain([2, 0, 0], Linear, 100, 0.1),
    plain([0, 0, 1], Constant, 150, 0.0),
    plain([0, 0, 2], Constant, 150, 0.0),
    plain([2, 0, 1], Constant, 150, 0.0),
    plain([5, 0, 0], Constant, 150, 0.0),
    plain([1, 0, 1], Linear, 150, -0.1),
    plain([0, 1, 2], Constant, 150, 0.0),
    plain([1, 1, 1], Constant, 150, 0.0),
    seasonal([0, 1, 1], [0, 1, 1], Nothing, 0.1),
    seasonal([1, 0, 0], [0, 1, 1], Constant, 0.1),
    seasonal([1, 0, 1], [0, 1, 1], Nothing, 0.4),
    seasonal([0, 0, 0], [0, 1, 0], Nothing, 0.0),
    seasonal([1, 0, 0], [1, 0, 0], Constant, 0.0),
    seasonal([0, 1, 1], [1, 0, 0], Nothing, 0.0),
];

impl Form {
    pub fn is_seasonal(&self) -> bool {
        self.seasonal != [0; 3]
    }

    /// The coefficients to choose among, laid end to end, if the rule has a grid.
    ///
    /// With constants α for the level, β for the slope and φ for the damping, Holt's method is
    /// (1 − φB)(1 − B)z = (1 + (α + φβ − 1 − φ)B + (1 − α)φB²)a.
    pub fn grid(&self) -> Vec<f64> {
        let dampings: &[f64] = match self.rule {
            Rule::Damped => &[0.85, 0.95],
            Rule::Holt => &[1.0],
            _ => &[],
        };
        let mut points = Vec::new();
        for &phi in dampings {
            for alpha in [0.05, 0.12, 0.25, 0.45, 0.7, 1.0] {
                for share in [0.02, 0.1, 0.3, 0.8] {
                    points.extend((phi < 1.0).then_some(phi));
                    points.extend([alpha + phi * alpha * share - 1.0 - phi, (1.0 - alpha) * phi]);
                }
            }
        }
        points
    }

    /// The parameters that an information criterion charges for, the variance among them.
    pub fn parameters(&self) -> usize {
        self.order[0] + self.order[2] + self.seasonal[0] + self.seasonal[2] + self.trend.terms() + 1
    }
}
