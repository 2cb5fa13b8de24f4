//! Bounds on TA and TMIN under a Gaussian random walk, in single precision.
//!
//! TA needs the lag products of the steps alone. TD is far larger under a walk, so that its first
//! term is enough to show it.

use super::rule::{Output, Rule};
use crate::correlation::lag_products::lag_products;
use crate::simd::{Isa, Singles, Vector};
use crate::simulation::Bounds;
use crate::simulation::rough::{rough_length, rough_normals};

/// Past this length the bounds are too wide to settle most rows.
const LONGEST: usize = 10_000;

/// Rounding is taken to move TA by less than this times TA + √TA, and one normal that is off by δ
/// by less than `REACH`·δ·√(TA/n). A test holds the true error to half of the two together.
fn tolerance(nobs: usize) -> f32 {
    (3e-7 * (nobs as f32).sqrt()).max(8e-6)
}
const REACH: f32 = 40.0;

/// The bounds of the rule's columns for the walks of this key, where they would settle most rows.
pub(super) fn bounds<'a, S: Isa>(
    simd: S,
    rule: &'a Rule,
    nobs: usize,
    key: u64,
) -> Option<Bounds<'a>> {
    let suited = (4 * rule.max_lag + 40..=LONGEST).contains(&nobs) && rule.columns() <= 12;
    if !Singles::<S>::AVAILABLE || !suited || rule.outputs.contains(&Output::Trend) {
        return None;
    }
    let (m, zero, columns) = (nobs - 1, Singles::zero(simd), rule.columns());
    let weights: Vec<_> = rule.weights(m, 2.0).iter().map(|&weight| weight as f32).collect();
    let needs_trend = rule.outputs != [Output::Null];
    let mut shocks = vec![zero; rough_length(nobs) + rule.max_lag];
    let mut products = vec![zero; rule.max_lag + 1];
    let tolerance = tolerance(nobs);
    Some(Box::new(move |first, rows| {
        for (group, rows) in rows.chunks_mut(Singles::<S>::WIDTH * columns).enumerate() {
            let first = first + (group * Singles::<S>::WIDTH) as u64;
            let worst = rough_normals(simd, key, first, &mut shocks[..rough_length(nobs)]);
            shocks[nobs..].fill(zero);
            lag_products(simd, &shocks[1..nobs], &shocks[1..], &mut products);
            vectorized!(simd, {
                let steps = &shocks[1..nobs];
                let (total, persistence) = first_autocorrelation(steps, products[0]);
                // Taking a large mean out of the lag products cancels some of their digits.
                let rounding = total * total * (tolerance / (8 * m) as f32) + tolerance;
                let on_root = worst * (REACH / (nobs as f32).sqrt()) + rounding;
                let least_trend = persistence * persistence * (0.99 * weights[0]);
                portmanteau(steps, total, &weights, &mut products);
                for (i, &k) in rule.lags.iter().enumerate() {
                    let error = products[k] * tolerance + (products[k].sqrt() + on_root) * on_root;
                    let (low, high) = (products[k] - error, products[k] + error);
                    let high =
                        if needs_trend { high.if_less_else_nan(least_trend, high) } else { high };
                    for (lane, row) in rows.chunks_exact_mut(columns).enumerate() {
                        let ends = [f64::from(low.lanes()[lane]), f64::from(high.lanes()[lane])];
                        row[i * rule.outputs.len()..][..rule.outputs.len()].fill(ends);
                    }
                }
            })
        }
    }))
}

/// Turns the steps' raw lag products into the weighted sums of squared autocorrelations to each lag.
#[inline(always)]
fn portmanteau<S: Isa>(
    steps: &[Singles<S>],
    total: Singles<S>,
    weights: &[f32],
    products: &mut [Singles<S>],
) {
    let m = steps.len();
    let mean = total / m as f32;
    let inverse = mean.constant(1.0) / (products[0] - mean * total);
    let (mut shift, mut sum) = (total, mean.constant(0.0));
    for k in 1..products.len() {
        shift = shift - (steps[k - 1] + steps[m - k] - mean);
        let r = (products[k] - mean * shift) * inverse;
        sum = (r * weights[k - 1]).mul_add(r, sum);
        products[k] = sum;
    }
}

/// The steps' total, and a positive lower bound (or NaN) on the lag-1 autocorrelation of their
/// running sum less its least-squares line.
#[inline(always)]
fn first_autocorrelation<S: Isa>(
    steps: &[Singles<S>],
    step_squares: Singles<S>,
) -> (Singles<S>, Singles<S>) {
    let (zero, m) = (steps[0].constant(0.0), steps.len() as f32);
    let (mut w, mut sum, mut sum_of_sums, mut squares) = (zero, zero, zero, [zero; 2]);
    let (pairs, rest) = steps.as_chunks::<2>();
    for &[one, two] in pairs {
        let between = w + one;
        w = w + (one + two);
        sum_of_sums =
            sum_of_sums + sum.mul_add(sum.constant(2.0), between.mul_add(w.constant(2.0), w));
        sum = sum + (between + w);
        squares = [between.mul_add(between, squares[0]), w.mul_add(w, squares[1])];
    }
    if let &[last] = rest {
        w = w + last;
        sum = sum + w;
        (sum_of_sums, squares[0]) = (sum_of_sums + sum, w.mul_add(w, squares[0]));
    }
    let moment = sum * ((m + 1.0) / 2.0) - sum_of_sums;
    let (mean, slope) = (sum / m, moment / (m * (m * m - 1.0) / 12.0));
    // The share taken off allows for the rounding of m additions in each of the three sums.
    let left = (squares[0] + squares[1]) * (1.0 - 4e-7 * m) - mean * sum - slope * moment;
    let half_rise = slope * ((m - 1.0) / 2.0);
    let (first, last) = (steps[0] - mean + half_rise, w - mean - half_rise);
    let inner =
        step_squares - steps[0] * steps[0] - slope * ((w - steps[0]) * 2.0 - slope * (m - 1.0));
    let fall = (inner + first * first + last * last) * 0.5;
    (w, fall.if_less_else_nan(left, (left - fall) / left))
}

#[cfg(test)]
mod tests {
    use crate::arma::Arma;
    use crate::parallel::Control;
    use crate::simd::Isa;
    use crate::simulation::null::WALK;
    use crate::simulation::{Experiment, Histograms, Process, Reducer, Statistic};
    use crate::unit_root::{Fccm, Form, Output};

    /// The largest error in units of its bound, and the share of rows that have none.
    fn worst<S: Isa>(simd: S, nobs: usize, lags: &[usize], reps: usize) -> Option<(f64, f64)> {
        let process = &Process::new(WALK, &Arma::default()).unwrap();
        let statistic = &Fccm::new(lags, Form::LjungBox, &[Output::Score]).unwrap();
        let mut ends = vec![[0.0; 2]; reps * lags.len()];
        statistic.bounds(simd, process, nobs, 3)?(0, &mut ends);
        let experiment = Experiment { process, statistic, nobs, seed: 3 };
        let exact = experiment.draws(reps, Control::default()).unwrap();
        let errors = ends.iter().zip(&exact).filter(|([_, high], _)| !high.is_nan());
        let errors: Vec<_> =
            errors.map(|([low, high], x)| (2.0 * x - low - high).abs() / (high - low)).collect();
        let unbounded = 1.0 - errors.len() as f64 / exact.len() as f64;
        Some((errors.into_iter().fold(0.0, f64::max), unbounded))
    }

    #[test]
    fn the_error_is_within_half_its_bound_and_most_rows_have_one() {
        for (nobs, lags) in [(61, &[1, 5][..]), (200, &[2, 40]), (500, &[1, 15]), (10_000, &[1, 9])]
        {
            let emulated = worst(pulp::Scalar128b, nobs, lags, 500);
            let native = dispatch!(|simd| worst(simd, nobs, lags, 100_000_000 / nobs));
            for (error, unbounded) in emulated.into_iter().chain(native) {
                assert!(error < 0.5 && unbounded < 0.2, "n = {nobs}: {error}, {unbounded}");
            }
        }
    }

    #[test]
    fn a_histogram_is_that_of_the_exact_draws() {
        let process = &Process::new(WALK, &Arma::default()).unwrap();
        let outputs = [Output::Minimum, Output::Score];
        let statistic = &Fccm::new(&[1, 5], Form::BoxPierce, &outputs).unwrap();
        let experiment = Experiment { process, statistic, nobs: 60, seed: 1 };
        let mut exact = Histograms::default();
        exact.absorb(0, &experiment.draws(300_001, Control::default()).unwrap(), 4);
        let found = experiment.run(0..300_001, Histograms::default(), Control::default()).unwrap();
        for (found, exact) in found.0.iter().zip(&exact.0) {
            assert!(found.bins().eq(exact.bins()) && found.infinite == exact.infinite);
        }
    }
}
