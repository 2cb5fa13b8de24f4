//! The candidates' forecasts, weighted into one.
//!
//! Past fit says little of which model will forecast a short real series best, so the weights
//! start nearly even, and heed the likelihood more as the series grows. The constants were set on
//! the series of the M3 and Tourism competitions whose number divides by 3.

use super::candidate::Candidate;
use super::forms::FORMS;

/// The scored values at which the weights would be Akaike's.
const FULL_TRUST: f64 = 750.0;
/// What each parameter takes from the log of a weight, beyond its price in AICc.
const PARAMETER: f64 = 0.16;

/// The weighted forecast.
pub(super) struct Combination {
    pub centre: Vec<f64>,
    /// The standard deviation of its error: the models' own, and the spread among them.
    pub deviation: Vec<f64>,
    /// The weight of one unit of an information criterion in the log of a model's weight.
    pub trust: f64,
}

fn normalised(logs: impl Iterator<Item = f64>) -> Vec<f64> {
    let logs: Vec<f64> = logs.collect();
    let top = logs.iter().copied().fold(f64::MIN, f64::max);
    let total: f64 = logs.iter().map(|log| (log - top).exp()).sum();
    logs.iter().map(|log| (log - top).exp() / total).collect()
}

fn weighted_median(pairs: &mut [(f64, f64)]) -> f64 {
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut below = 0.0;
    let passes_half = |pair: &&(f64, f64)| {
        below += pair.1;
        below >= 0.5
    };
    pairs.iter().find(passes_half).unwrap_or(&pairs[0]).0
}

impl Combination {
    /// Of at least one candidate, each scored on `rows` values.
    pub fn of(candidates: &[Candidate], rows: usize) -> Self {
        let rows = rows as f64;
        let trust = 0.5 * (rows / FULL_TRUST).clamp(0.04, 1.0);
        let size = |one: &Candidate| one.parameters * rows / (rows - one.parameters - 1.0).max(1.0);
        let evidence = |one: &Candidate| -trust * (one.deviance + 2.0 * size(one));
        let even = normalised(candidates.iter().map(evidence));
        let leaning =
            |one: &Candidate| evidence(one) + FORMS[one.form].prior - PARAMETER * size(one);
        let weights = normalised(candidates.iter().map(leaning));
        let mut found = Self { centre: Vec::new(), deviation: Vec::new(), trust };
        let mut pairs = Vec::with_capacity(candidates.len());
        for h in 0..candidates[0].median.len() {
            let mut median = |value: fn(&Candidate) -> &Vec<f64>| {
                pairs.clear();
                pairs.extend(
                    candidates.iter().zip(&even).map(|(one, weight)| (value(one)[h], *weight)),
                );
                weighted_median(&mut pairs)
            };
            let (middle, usual) = (median(|one| &one.median), median(|one| &one.deviation));
            // One model that runs away must not take the rest with it.
            let held = |one: &Candidate| one.median[h].max(middle - usual).min(middle + usual);
            let mean = |value: &dyn Fn(&Candidate) -> f64| {
                candidates
                    .iter()
                    .zip(&weights)
                    .map(|(one, weight)| weight * value(one))
                    .sum::<f64>()
            };
            let centre = mean(&held);
            let within = mean(&|one| one.deviation[h].min(3.0 * usual));
            found.centre.push(centre);
            found
                .deviation
                .push((within * within + mean(&|one| (held(one) - centre).powi(2))).sqrt());
        }
        found
    }
}
