//! The limiting laws that tests refer to, and a null distribution known through its quantiles.

use crate::error::{Result, invalid};
use statrs::function::{beta, erf, gamma};
use std::f64::consts::{PI, SQRT_2};

/// P(Z > z) for a standard normal Z.
pub fn normal_tail(z: f64) -> f64 {
    0.5 * erf::erfc(z / SQRT_2)
}

/// The z with P(Z > z) = `tail`.
pub fn normal_upper_quantile(tail: f64) -> f64 {
    SQRT_2 * erf::erfc_inv(2.0 * tail)
}

/// The point that Student's t with `df` degrees of freedom passes with probability `tail` < ½.
pub fn student_upper_quantile(tail: f64, df: f64) -> f64 {
    bisect(|square| fisher_tail(square, 1.0, df) > 2.0 * tail, 0.0).sqrt()
}

/// P(χ² > x) with `df` degrees of freedom.
pub fn chi2_tail(x: f64, df: f64) -> f64 {
    match x {
        ..=0.0 => 1.0,
        f64::INFINITY => 0.0,
        _ => gamma::checked_gamma_ur(df / 2.0, x / 2.0).unwrap_or(f64::NAN),
    }
}

/// The x with P(χ² > x) = `tail`, by Newton's method on the log tail, kept inside a bracket.
pub fn chi2_upper_quantile(tail: f64, df: f64) -> f64 {
    let (mut low, mut high, mut x) = (0.0, f64::INFINITY, df);
    let log_constant = gamma::ln_gamma(df / 2.0) + 2f64.ln();
    for _ in 0..200 {
        let found = chi2_tail(x, df);
        if found > tail {
            low = x
        } else {
            high = x
        }
        let density = ((df / 2.0 - 1.0) * (x / 2.0).ln() - x / 2.0 - log_constant).exp();
        let next = x + (found / tail).ln() * found / density;
        if (next - x).abs() <= 1e-12 * x {
            return next;
        }
        x = if low < next && next < high { next } else { (0.5 * (low + high)).min(2.0 * x) };
    }
    x
}

/// P(F > x) for Fisher's F with these degrees of freedom.
pub fn fisher_tail(x: f64, numerator: f64, denominator: f64) -> f64 {
    let share = denominator / (denominator + numerator * x.max(0.0));
    beta::checked_beta_reg(denominator / 2.0, numerator / 2.0, share).unwrap_or(f64::NAN)
}

/// The probability that a Brownian bridge leaves (−x, x), by whichever of Kolmogorov's two
/// series converges at once.
pub fn kolmogorov_tail(x: f64) -> f64 {
    let terms = (1..=8).map(f64::from);
    match x {
        ..=0.0 => 1.0,
        ..1.0 => {
            let sum: f64 = terms.map(|k| (-((2.0 * k - 1.0) * PI / x).powi(2) / 8.0).exp()).sum();
            1.0 - (2.0 * PI).sqrt() / x * sum
        }
        _ => terms.rev().fold(0.0, |rest, k| 2.0 * (-2.0 * (k * x).powi(2)).exp() - rest),
    }
}

/// The point above `low` at which `is_below` turns false, to twelve digits.
pub(crate) fn bisect(is_below: impl Fn(f64) -> bool, mut low: f64) -> f64 {
    let mut high = low.abs() + 1.0;
    while is_below(high) && high.is_finite() {
        (low, high) = (high, 2.0 * high);
    }
    while high - low > 1e-12 * high.abs() + f64::MIN_POSITIVE {
        let middle = 0.5 * (low + high);
        if is_below(middle) { low = middle } else { high = middle }
    }
    0.5 * (low + high)
}

/// A distribution given by its quantiles at evenly spaced normal scores.
///
/// Tail areas and critical values both read one broken line, so each is the other's inverse.
/// The line joins cube roots if the quantiles are all positive, which makes it almost straight
/// for a χ²-like law (Wilson and Hilferty, 1931), and it runs on past its ends.
#[derive(Clone, Debug)]
pub struct QuantileCurve {
    knots: Vec<f64>,
    reach: f64,
    cube_root: bool,
}

impl QuantileCurve {
    /// The curve through `quantiles`, which stand at normal scores from `-reach` to `reach`.
    ///
    /// # Errors
    /// If the quantiles are fewer than nine, not finite or all equal.
    pub fn new(quantiles: &[f64], reach: f64) -> Result<Self> {
        let cube_root = quantiles.iter().all(|&quantile| quantile > 0.0);
        let mut knots: Vec<f64> =
            quantiles.iter().map(|&q| if cube_root { q.cbrt() } else { q }).collect();
        knots.sort_by(f64::total_cmp);
        if knots.len() < 9
            || knots.iter().any(|knot| !knot.is_finite())
            || knots[0] == knots[knots.len() - 1]
        {
            return invalid("a null distribution needs nine or more finite, unequal quantiles");
        }
        Ok(Self { knots, reach, cube_root })
    }

    /// The two knots whose line serves `position`. Beyond the ends they lie a quarter of the
    /// curve apart, since the last step alone is too noisy to extend.
    fn segment(&self, position: f64) -> (usize, usize) {
        let last = self.knots.len() - 1;
        if position < 0.0 {
            (0, last / 4)
        } else if position >= last as f64 {
            (last - last / 4, last)
        } else {
            (position as usize, position as usize + 1)
        }
    }

    fn step(&self) -> f64 {
        2.0 * self.reach / (self.knots.len() - 1) as f64
    }

    /// The z for which P(X ≤ x) = Φ(z).
    pub fn score(&self, x: f64) -> f64 {
        let y = if self.cube_root { x.cbrt() } else { x };
        let (a, b) = self.segment(self.knots.partition_point(|&knot| knot <= y) as f64 - 1.0);
        let share = (y - self.knots[a]) / (self.knots[b] - self.knots[a]).max(f64::MIN_POSITIVE);
        (a as f64 + share * (b - a) as f64) * self.step() - self.reach
    }

    /// The x for which P(X ≤ x) = Φ(`score`).
    pub fn quantile(&self, score: f64) -> f64 {
        let position = (score + self.reach) / self.step();
        let (a, b) = self.segment(position);
        let share = (position - a as f64) / (b - a) as f64;
        let y = self.knots[a] + share * (self.knots[b] - self.knots[a]);
        if self.cube_root { y.powi(3) } else { y }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chi2_quantile_inverts_the_tail() {
        for df in [1.0, 2.0, 5.0, 40.0, 1000.0] {
            for tail in [1e-200, 1e-12, 0.01, 0.5, 0.9999] {
                let found = chi2_tail(chi2_upper_quantile(tail, df), df);
                assert!((found / tail - 1.0).abs() < 1e-8, "df {df}, tail {tail}: {found}");
            }
        }
    }

    #[test]
    fn a_curve_recovers_the_law_of_its_quantiles() {
        for df in [1.0, 5.0, 40.0] {
            let at = |i: i32| chi2_upper_quantile(normal_tail(f64::from(i) / 8.0), df);
            let curve = QuantileCurve::new(&(-30..=30).map(at).collect::<Vec<_>>(), 3.75).unwrap();
            for tail in [0.97, 0.8, 0.52, 0.3, 0.05, 0.01, 1e-3] {
                let found = normal_tail(curve.score(chi2_upper_quantile(tail, df)));
                assert!((found - tail).abs() < 4e-4, "df {df}, tail {tail}: {found}");
            }
            for score in [-3.8, -1.3, 0.0, 3.75, 9.0] {
                assert!((curve.score(curve.quantile(score)) - score).abs() < 1e-9);
            }
        }
    }
}
