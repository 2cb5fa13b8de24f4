//! Sample cross-correlations, autocorrelations and partial autocorrelations.
//!
//! Lag k pairs x at t with y at t + k, so k > 0 means that x leads. The divisor is n.

mod blocks;
mod direct;
mod fft;
pub(crate) mod lag_products;
mod one_pass;

use crate::error::{Result, invalid};
use crate::interrupt::poll;
use crate::limits::{MAX_PARTIAL_LAGS, at_most};
use crate::parallel::Control;
use crate::series::Scaling;

/// A series with the scaling that centres it.
struct Centred<'a> {
    values: &'a [f64],
    scaling: Scaling,
}

impl<'a> Centred<'a> {
    fn new(name: &str, values: &'a [f64], max_lag: usize) -> Result<Self> {
        Ok(Self { values, scaling: Scaling::of(name, values, max_lag.saturating_add(1))? })
    }
}

/// A request for Σₜ aₜ bₜ₊ₖ at k = 0, …, `lags` − 1, with a and b named by their positions.
struct Products {
    earlier: usize,
    later: usize,
    lags: usize,
}

/// Direct sums cost n·K and the transform n·log n; they cross at about this many lags.
fn wants_fft(nobs: usize, max_lag: usize) -> bool {
    max_lag > 32 * nobs.ilog2() as usize
}

/// A two-sided cross-correlogram.
#[derive(Clone, Debug)]
pub struct CrossCorrelation {
    /// The correlations at lags −K, …, K.
    pub values: Vec<f64>,
    /// The lag-1 autocorrelations of x and y. White-noise bands fail if both are large.
    pub persistence: [f64; 2],
}

/// The cross-correlations of x and y at lags −`max_lag`, …, `max_lag`.
///
/// # Errors
/// If the lengths differ, or a series is constant, not finite or no longer than `max_lag`.
pub fn cross_correlation(
    x: &[f64],
    y: &[f64],
    max_lag: usize,
    mut control: Control<'_>,
) -> Result<CrossCorrelation> {
    if x.len() != y.len() {
        return invalid(format!(
            "x has {} observations and y has {}; cut both to the period that they share",
            x.len(),
            y.len()
        ));
    }
    let lags = max_lag.saturating_add(1);
    // Each side comes from the same code with the roles swapped, so the mirror image is exact.
    let wanted = [(0, 1, lags), (1, 0, lags), (0, 0, 2), (1, 1, 2)]
        .map(|(earlier, later, lags)| Products { earlier, later, lags });
    let transform = wants_fft(x.len().max(1), max_lag);
    let long = x.len() > direct::TASK && !transform;
    let sums = match long
        .then(|| one_pass::sums([x, y], &wanted, control.reborrow()))
        .transpose()?
    {
        Some(Some(sums)) => sums,
        _ => {
            let series = [Centred::new("x", x, max_lag)?, Centred::new("y", y, max_lag)?];
            if transform {
                [fft::sums(&series, &wanted[..2])?, direct::sums(&series, &wanted[2..], control)?]
                    .concat()
            } else {
                direct::sums(&series, &wanted, control)?
            }
        }
    };
    let (right, left, own) = (&sums[..lags], &sums[lags..2 * lags], &sums[2 * lags..]);
    let norm = (own[0] * own[2]).sqrt();
    let centre = 0.5 * (left[0] + right[0]);
    let both_sides = left[1..].iter().rev().chain([&centre]).chain(&right[1..]);
    Ok(CrossCorrelation {
        values: both_sides.map(|sum| (sum / norm).clamp(-1.0, 1.0)).collect(),
        persistence: [own[1] / own[0], own[3] / own[2]],
    })
}

/// The autocorrelations of x at lags 0, …, `max_lag`.
///
/// # Errors
/// If the series is constant, not finite or no longer than `max_lag`.
pub fn acf(x: &[f64], max_lag: usize) -> Result<Vec<f64>> {
    let series = [Centred::new("x", x, max_lag)?];
    let wanted = [Products { earlier: 0, later: 0, lags: max_lag + 1 }];
    let sums = if wants_fft(x.len(), max_lag) {
        fft::sums(&series, &wanted)?
    } else {
        direct::sums(&series, &wanted, Control::with_threads(1))?
    };
    Ok(sums[..=max_lag].iter().map(|sum| (sum / sums[0]).clamp(-1.0, 1.0)).collect())
}

/// The partial autocorrelations of x at lags 0, …, `max_lag`, with 1 at lag 0.
///
/// # Errors
/// Those of [`acf`], and a `max_lag` past [`MAX_PARTIAL_LAGS`].
pub fn pacf(x: &[f64], max_lag: usize) -> Result<Vec<f64>> {
    at_most("max_lag", max_lag, MAX_PARTIAL_LAGS)?;
    let mut partials = vec![1.0; max_lag + 1];
    durbin_levinson(&acf(x, max_lag)?, &mut vec![0.0; max_lag], &mut partials[1..]);
    Ok(partials)
}

/// Solves the Yule–Walker equations of order `ar.len()`, and gives the partial autocorrelations
/// met on the way.
pub(crate) fn durbin_levinson(autocovariances: &[f64], ar: &mut [f64], partials: &mut [f64]) {
    let mut variance = autocovariances[0];
    for k in 0..ar.len() {
        poll(k);
        let explained: f64 = (0..k).map(|j| ar[j] * autocovariances[k - j]).sum();
        let partial = (autocovariances[k + 1] - explained) / variance;
        // Only rounding can take it outside, once the series is predicted perfectly.
        partials[k] = if partial.abs() < 1.0 { partial } else { 0.0 };
        step_up(&mut ar[..=k], partials[k]);
        variance *= 1.0 - partials[k] * partials[k];
    }
}

/// Turns the AR(k − 1) coefficients at the front of `ar` into the AR(k) with this last one.
pub(crate) fn step_up(ar: &mut [f64], partial: f64) {
    let k = ar.len() - 1;
    for j in 0..k.div_ceil(2) {
        let (near, far) = (ar[j], ar[k - 1 - j]);
        (ar[j], ar[k - 1 - j]) = (near - partial * far, far - partial * near);
    }
    ar[k] = partial;
}
