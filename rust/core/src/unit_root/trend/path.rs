//! The trend itself: what changes at each break, exactly when, and how steep the last stretch is.
//!
//! All of it is generalised least squares under one AR root, as in Perron and Yabu (2009).

use crate::least_squares::{Basis, dot};

/// The gain, in χ², that a change of both level and slope must make over one of them.
const BOTH: f64 = 8.0;

/// A change in the trend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Break {
    /// The first position that is off the old line, from 0.
    pub position: usize,
    /// Whether the level jumps there.
    pub level: bool,
    /// Whether the slope changes there.
    pub slope: bool,
}

impl Break {
    /// Its step and its ramp, whichever it has. Both are zero from the break on, so that a
    /// regression's line is the last segment's.
    pub fn columns(self, length: usize) -> Vec<Vec<f64>> {
        let before = |t: usize| self.position.saturating_sub(t) as f64;
        let step = (0..length).map(|t| -before(t).min(1.0)).collect();
        let ramp = (0..length).map(|t| (before(t) - 1.0).max(0.0)).collect();
        [(self.level, step), (self.slope, ramp)]
            .into_iter()
            .filter(|one| one.0)
            .map(|one| one.1)
            .collect()
    }
}

/// x with its first value scaled and the rest less `root` times the one before.
fn quasi_differences(x: &[f64], root: f64) -> Vec<f64> {
    let first = x[0] * (1.0 - root * root).max(1e-8).sqrt();
    std::iter::once(first).chain(x.windows(2).map(|pair| pair[1] - root * pair[0])).collect()
}

/// The constant, each break's columns, and time if the trend is `sloped`.
fn columns(length: usize, breaks: &[Break], sloped: bool) -> Vec<Vec<f64>> {
    let mut all = vec![vec![1.0; length]];
    all.extend(breaks.iter().flat_map(|one| one.columns(length)));
    all.extend(sloped.then(|| (0..length).map(|t| t as f64).collect()));
    all
}

fn basis(columns: &[Vec<f64>], root: f64) -> Basis {
    let mut basis = Basis::default();
    columns.iter().for_each(|column| _ = basis.add(&quasi_differences(column, root), 1e-9));
    basis
}

/// The trend of y.
pub(crate) fn fitted(y: &[f64], breaks: &[Break], sloped: bool, root: f64) -> Vec<f64> {
    let columns = columns(y.len(), breaks, sloped);
    let weights = basis(&columns, root).regress(&quasi_differences(y, root)).0;
    (0..y.len())
        .map(|t| columns.iter().zip(&weights).map(|(x, weight)| x[t] * weight).sum())
        .collect()
}

/// The last segment's slope, and its standard error for shocks of unit long-run variance.
pub(crate) fn last_slope(y: &[f64], breaks: &[Break], root: f64) -> [f64; 2] {
    let basis = basis(&columns(y.len(), breaks, false), root);
    let time: Vec<f64> = (0..y.len()).map(|t| t as f64).collect();
    let own = basis.regress(&quasi_differences(&time, root)).1;
    [dot(&own, &quasi_differences(y, root)) / dot(&own, &own), dot(&own, &own).sqrt().recip()]
}

/// The best break in `range`, given the `others`. Sums over what follows each date give every
/// inner product, so the whole search is one pass.
fn best_break(
    y: &[f64],
    others: &[Break],
    sloped: bool,
    root: f64,
    range: std::ops::Range<usize>,
) -> Option<Break> {
    let basis = basis(&columns(y.len(), others, sloped), root);
    let residuals = basis.regress(&quasi_differences(y, root)).1;
    let vectors: Vec<&Vec<f64>> = basis.vectors().iter().chain([&residuals]).collect();
    let (variance, rest) = (dot(&residuals, &residuals) / y.len() as f64, 1.0 - root);
    let (mut sums, mut best) = (vec![[0.0; 2]; vectors.len()], (0.0, None));
    // Quasi-differenced, a step is 1 and then 1 − r, and a ramp is 1 + j(1 − r) at j steps on.
    let mut own = [0.0; 3];
    for t in (range.start..y.len()).rev() {
        let j = (y.len() - 1 - t) as f64;
        let (step, ramp) = (if j == 0.0 { 1.0 } else { rest }, 1.0 + j * rest);
        own = [own[0] + step * step, own[1] + step * ramp, own[2] + ramp * ramp];
        let ([mut steps, mut cross, mut ramps], mut with) = (own, [0.0; 2]);
        for (i, (vector, sums)) in vectors.iter().zip(&mut sums).enumerate() {
            *sums = [sums[0] + vector[t], sums[1] + sums[0]];
            with = [root * vector[t] + rest * sums[0], sums[0] + rest * sums[1]];
            if i < basis.rank() {
                (steps, cross, ramps) = (
                    steps - with[0] * with[0],
                    cross - with[0] * with[1],
                    ramps - with[1] * with[1],
                );
            }
        }
        let level = with[0] * with[0] / steps;
        let both =
            level + (with[1] - with[0] * cross / steps).powi(2) / (ramps - cross * cross / steps);
        // The noise's variance is what the best of them leaves.
        let price = BOTH * (variance - both / y.len() as f64);
        let kinds = [
            (level, true, false),
            (with[1] * with[1] / ramps, false, true),
            (both - price, true, true),
        ];
        for (gain, level, slope) in kinds.into_iter().take(if sloped { 3 } else { 1 }) {
            if range.contains(&t) && gain.is_finite() && gain > best.0 {
                best = (gain, Some(Break { position: t, level, slope }));
            }
        }
    }
    best.1
}

/// Each break dated again between its neighbours, with only the changes that it needs.
pub(super) fn refined(y: &[f64], mut breaks: Vec<Break>, sloped: bool, root: f64) -> Vec<Break> {
    for i in (0..breaks.len()).cycle().take(2 * breaks.len() - breaks.len().min(1)) {
        let rough = breaks.remove(i);
        let from = if i == 0 { 0 } else { breaks[i - 1].position };
        let to = breaks.get(i).map_or(y.len(), |next| next.position);
        breaks.insert(i, best_break(y, &breaks, sloped, root, from + 3..to - 2).unwrap_or(rough));
    }
    breaks
}
