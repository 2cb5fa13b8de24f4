//! Cross-products of series too long for the cache, which are read from memory only once.
//!
//! Each is centred on the median of a few of its values, and the sums are moved to its mean after.

use super::{Centred, Products, blocks, direct};
use crate::Result;
use crate::parallel::Control;
use crate::series::{Scaling, unit_of};
use std::cmp::Ordering;

const SAMPLE: usize = 33;

fn roughly_centred(values: &[f64]) -> Centred<'_> {
    let mut sample: [f64; SAMPLE] = std::array::from_fn(|i| values[i * (values.len() / SAMPLE)]);
    sample.sort_unstable_by(f64::total_cmp);
    let median = sample[SAMPLE / 2];
    let scale = unit_of(&sample.map(|value| value - median)).recip();
    Centred { values, scaling: Scaling { scale, centre: median * scale } }
}

/// The transform rounds its two series differently. Taking them in the order of their values
/// makes the correlogram of y and x the exact mirror image of that of x and y.
fn in_one_order([x, y]: [&[f64]; 2], lags: usize, control: Control<'_>) -> Result<Vec<f64>> {
    let order = x.partial_cmp(y);
    let pair = if order == Some(Ordering::Greater) { [y, x] } else { [x, y] };
    let mut sums = blocks::sums(&pair.map(roughly_centred), lags - 1, control)?;
    match order {
        Some(Ordering::Greater) => {
            for (start, each) in [(0, lags), (2 * lags, 2), (2 * lags + 4, 1)] {
                sums[start..start + 2 * each].rotate_left(each);
            }
        }
        Some(Ordering::Equal) => sums.copy_within(..lags, lags),
        _ => {}
    }
    Ok(sums)
}

/// The `wanted` sums: x with y, y with x, and two of each with itself. `None` where the sample
/// misled, or a series may be constant or not finite.
pub(super) fn sums(
    pair: [&[f64]; 2],
    wanted: &[Products],
    control: Control<'_>,
) -> Result<Option<Vec<f64>>> {
    let (nobs, lags) = (pair[0].len(), wanted[0].lags);
    let (series, by_blocks) = (pair.map(roughly_centred), blocks::LAGS.contains(&(lags - 1)));
    let mut sums = match by_blocks {
        true => in_one_order(pair, lags, control)?,
        false => direct::sums(&series, wanted, control)?,
    };
    let totals = sums.split_off(sums.len() - 2);
    let mut remaining = sums.iter_mut();
    for &Products { earlier, later, lags } in wanted {
        let (a, b) = (&series[earlier], &series[later]);
        let (mean_a, mean_b) = (totals[earlier] / nobs as f64, totals[later] / nobs as f64);
        let (mut sum_a, mut sum_b) = (totals[earlier], totals[later]);
        for (k, product) in (0..lags).zip(&mut remaining) {
            *product -= (mean_b * sum_a + mean_a * sum_b) - (nobs - k) as f64 * (mean_a * mean_b);
            sum_a -= a.scaling.apply(a.values[nobs - 1 - k]);
            sum_b -= b.scaling.apply(b.values[k]);
        }
    }
    let variances = [4, 2].map(|back| sums[sums.len() - back] / nobs as f64);
    let is_sound = |i: usize| {
        let (mean, least) =
            (totals[i] / nobs as f64, 1e-24 * series[i].scaling.centre.powi(2).max(1.0));
        (least..1e100).contains(&variances[i]) && mean * mean < 4.0 * variances[i]
    };
    let alike = !by_blocks || (1e-4..1e4).contains(&(variances[0] / variances[1]));
    Ok((is_sound(0) && is_sound(1) && alike).then_some(sums))
}
