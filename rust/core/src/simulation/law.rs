//! The distribution that a statistic is referred to, whether it is known or simulated.

use crate::distribution::{
    QuantileCurve, bisect, chi2_tail, chi2_upper_quantile, fisher_tail, kolmogorov_tail,
    normal_tail, normal_upper_quantile,
};
use crate::error::{Result, invalid};
use std::sync::Arc;

/// The simulation behind a law.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Provenance {
    /// The draws that gave a value.
    pub reps: u64,
    /// Their seed.
    pub seed: u64,
    /// The further draws, in which a fit failed.
    pub failed: u64,
}

impl Provenance {
    /// The Monte Carlo standard error of a probability read from these draws.
    pub fn std_error(self, share: f64) -> f64 {
        (share * (1.0 - share) / self.reps as f64).sqrt()
    }
}

#[derive(Clone, Debug)]
enum Family {
    Curve(QuantileCurve),
    Chi2 {
        df: f64,
        factor: f64,
    },
    Fisher {
        numerator: f64,
        denominator: f64,
    },
    Kolmogorov {
        factor: f64,
        shift: f64,
    },
    /// Draws times the side, sorted.
    Draws(Arc<[f64]>),
    /// Critical values times the side, and their levels' normal scores, both increasing.
    Levels {
        values: Vec<f64>,
        scores: Vec<f64>,
    },
    Outright {
        share: f64,
        rest: Box<Law>,
    },
    Rule {
        score: Box<Law>,
        minimum: Box<Law>,
    },
}

/// A null distribution, with the side on which it rejects.
#[derive(Clone, Debug)]
pub struct Law {
    family: Family,
    /// −1 if small values reject, else 1.
    side: f64,
    /// The simulation that it came from, if any.
    pub provenance: Option<Provenance>,
}

fn side(lower_tail: bool) -> f64 {
    if lower_tail { -1.0 } else { 1.0 }
}

/// The broken line through the points, run on past its ends.
fn broken_line(x: f64, known: &[f64], values: &[f64]) -> f64 {
    let i = known.partition_point(|&point| point < x).clamp(1, known.len() - 1);
    values[i - 1] + (x - known[i - 1]) * (values[i] - values[i - 1]) / (known[i] - known[i - 1])
}

impl Law {
    fn upper(family: Family) -> Self {
        Self { family, side: 1.0, provenance: None }
    }

    /// The law that has these quantiles.
    pub fn curve(curve: QuantileCurve, lower_tail: bool) -> Self {
        Self { family: Family::Curve(curve), side: side(lower_tail), provenance: None }
    }

    /// That of `factor` times a χ² variable, which takes in every gamma law.
    pub fn chi2(df: f64, factor: f64) -> Self {
        Self::upper(Family::Chi2 { df, factor })
    }

    /// Fisher's F with these degrees of freedom.
    pub fn fisher(numerator: f64, denominator: f64) -> Self {
        Self::upper(Family::Fisher { numerator, denominator })
    }

    /// That of the largest gap among `count` points, with Stephens's (1970) correction.
    pub fn kolmogorov(count: usize) -> Self {
        let (root, next_root) = ((count as f64).sqrt(), (count as f64 + 1.0).sqrt());
        // A walk seen at whole steps falls short of the continuous one by half a step.
        let shift = 0.5 / next_root;
        Self::upper(Family::Kolmogorov { factor: (root + 0.12 + 0.11 / root) / next_root, shift })
    }

    /// The law of simulated values, with p = (extreme + 1)/(reps + 1). A NaN is a failed draw.
    ///
    /// # Errors
    /// If most of the draws failed.
    pub fn empirical(draws: &[f64], lower_tail: bool, seed: u64) -> Result<Self> {
        let side = side(lower_tail);
        let mut sorted: Vec<_> = draws.iter().filter(|x| !x.is_nan()).map(|x| side * x).collect();
        sorted.sort_unstable_by(f64::total_cmp);
        let (reps, failed) = (sorted.len(), draws.len() - sorted.len());
        if failed > reps {
            return invalid(format!(
                "the statistic failed in {failed} of {} draws, so there is no p-value; the model \
                 is too large for this series, or not stationary",
                draws.len()
            ));
        }
        let provenance = Some(Provenance { reps: reps as u64, seed, failed: failed as u64 });
        Ok(Self { family: Family::Draws(sorted.into()), side, provenance })
    }

    /// The law with these critical values at decreasing `levels`, straight in normal scores
    /// between them and beyond.
    ///
    /// # Errors
    /// If there are fewer than two, or they do not grow more extreme as the level falls.
    pub fn tabulated(levels: &[f64], critical_values: &[f64], lower_tail: bool) -> Result<Self> {
        let side = side(lower_tail);
        let values: Vec<_> = critical_values.iter().map(|value| side * value).collect();
        if values.len() < 2 || values.len() != levels.len() || !values.is_sorted_by(|a, b| a < b) {
            return invalid(
                "the table's critical values do not grow with rarity; simulate more replications",
            );
        }
        let scores = levels.iter().map(|&level| normal_upper_quantile(level)).collect();
        Ok(Self { family: Family::Levels { values, scores }, side, provenance: None })
    }

    /// The law of a score that is +∞ with probability `share`, and otherwise follows this one.
    pub fn with_outright(self, share: f64) -> Self {
        let provenance = self.provenance;
        Self { provenance, ..Self::upper(Family::Outright { share, rest: Box::new(self) }) }
    }

    /// Castaño's rule: p-values are those of the `score`, and critical values those of the
    /// `minimum`, so its [`size`](Self::size) is more than its level.
    pub fn rule(score: Self, minimum: Self) -> Self {
        let provenance = score.provenance;
        let family = Family::Rule { score: Box::new(score), minimum: Box::new(minimum) };
        Self { provenance, ..Self::upper(family) }
    }

    /// The same law, marked as coming from a simulation in which no draw failed.
    pub fn simulated_by(self, reps: u64, seed: u64) -> Self {
        Self { provenance: Some(Provenance { reps, seed, failed: 0 }), ..self }
    }

    /// The degrees of freedom of a χ² or gamma law.
    pub fn df(&self) -> Option<f64> {
        if let Family::Chi2 { df, .. } = self.family { Some(df) } else { None }
    }

    /// The probability of a value at least as extreme.
    pub fn pvalue(&self, statistic: f64) -> f64 {
        let x = self.side * statistic;
        match &self.family {
            _ if x.is_nan() => f64::NAN,
            Family::Curve(curve) => normal_tail(self.side * curve.score(statistic)),
            Family::Chi2 { df, factor } => chi2_tail(x / factor, *df),
            Family::Fisher { numerator, denominator } => fisher_tail(x, *numerator, *denominator),
            Family::Kolmogorov { factor, shift } => kolmogorov_tail((x + shift) * factor),
            Family::Draws(draws) => share_from(draws, draws.partition_point(|&draw| draw < x)),
            Family::Levels { values, scores } => normal_tail(broken_line(x, values, scores)),
            Family::Outright { share, rest } => share + (1.0 - share) * rest.pvalue(x),
            Family::Rule { score, .. } => score.pvalue(x),
        }
    }

    /// The probability of a value strictly more extreme.
    pub fn beyond(&self, threshold: f64) -> f64 {
        match &self.family {
            Family::Draws(draws) => {
                share_from(draws, draws.partition_point(|&draw| draw <= self.side * threshold))
            }
            Family::Rule { score, .. } => score.beyond(threshold),
            _ => self.pvalue(threshold),
        }
    }

    /// The value that a statistic must pass for the test to reject at level `alpha`.
    pub fn critical_value(&self, alpha: f64) -> f64 {
        match &self.family {
            Family::Curve(curve) => curve.quantile(self.side * normal_upper_quantile(alpha)),
            Family::Chi2 { df, factor } => factor * chi2_upper_quantile(alpha, *df),
            Family::Fisher { .. } => bisect(|x| self.pvalue(x) > alpha, 0.0),
            Family::Kolmogorov { shift, .. } => bisect(|x| self.pvalue(x) > alpha, -shift),
            Family::Draws(draws) => {
                let rank = ((alpha * (draws.len() + 1) as f64 + 1e-9) as usize).min(draws.len());
                self.side * draws.get(draws.len() - rank).copied().unwrap_or(f64::INFINITY)
            }
            Family::Levels { values, scores } => {
                self.side * broken_line(normal_upper_quantile(alpha), scores, values)
            }
            Family::Outright { share, .. } if alpha <= *share => f64::INFINITY,
            Family::Outright { share, rest } => {
                rest.critical_value((alpha - share) / (1.0 - share))
            }
            Family::Rule { minimum, .. } => minimum.critical_value(alpha),
        }
    }

    /// Whether the test rejects at level `alpha`.
    pub fn rejects(&self, statistic: f64, alpha: f64) -> bool {
        match &self.family {
            Family::Rule { .. } => statistic > self.critical_value(alpha),
            _ => self.pvalue(statistic) <= alpha,
        }
    }

    /// The lowest and the highest level whose critical value is not extrapolated from a table.
    pub fn span(&self) -> (f64, f64) {
        match &self.family {
            Family::Levels { scores, .. } => {
                (normal_tail(scores[scores.len() - 1]), normal_tail(scores[0]))
            }
            Family::Rule { minimum, .. } => minimum.span(),
            _ => (0.0, 1.0),
        }
    }

    /// The largest p-value that rejects at level `alpha`: `alpha` itself, but for a rule.
    pub fn size(&self, alpha: f64) -> f64 {
        match &self.family {
            Family::Rule { .. } => self.beyond(self.critical_value(alpha)),
            _ => alpha,
        }
    }
}

fn share_from(draws: &[f64], position: usize) -> f64 {
    (draws.len() - position + 1) as f64 / (draws.len() + 1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_critical_value_has_its_level_as_p_value() {
        let table = Law::tabulated(&[0.1, 0.05, 0.01], &[-2.5, -2.9, -3.5], true).unwrap();
        let outright = Law::chi2(5.0, 2.0).with_outright(0.0004);
        for law in [Law::fisher(3.0, 17.0), Law::kolmogorov(30), table, outright] {
            for alpha in [0.001, 0.05, 0.6] {
                let found = law.pvalue(law.critical_value(alpha));
                assert!((found / alpha - 1.0).abs() < 1e-9, "{law:?} at {alpha}: {found}");
            }
        }
    }

    #[test]
    fn a_rule_counts_its_outright_rejections_in_its_size() {
        let law = Law::rule(Law::chi2(5.0, 2.0).with_outright(0.04), Law::chi2(5.0, 2.0));
        assert!((law.size(0.05) - (0.04 + 0.96 * 0.05)).abs() < 1e-12);
        assert_eq!(law.pvalue(f64::INFINITY), 0.04);
    }
}
