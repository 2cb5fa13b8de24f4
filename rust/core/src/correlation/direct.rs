//! Cross-products of long series summed directly, with vector lanes along time.

use super::lag_products::unaligned_lag_products;
use super::{Centred, Products};
use crate::Result;
use crate::parallel::{self, Control};
use crate::simd::{Isa, Lanes};

/// Observations handled at once: a few buffers of this size stay in the first-level cache.
const CHUNK: usize = 1024;
/// Observations in a cache line.
const LINE: usize = 8;
/// Observations in a thread's task. Fixed, so that no sum depends on the number of threads.
pub(super) const TASK: usize = 32 * CHUNK;

/// Σₜ aₜ bₜ₊ₖ for each of the `wanted` products, one after another; then each series' own sum.
pub(super) fn sums(
    series: &[Centred<'_>],
    wanted: &[Products],
    control: Control<'_>,
) -> Result<Vec<f64>> {
    let nobs = series[0].values.len();
    let total = wanted.iter().map(|products| products.lags).sum::<usize>() + series.len();
    if nobs <= TASK {
        return Ok(dispatch!(|simd| task_sums(simd, series, wanted, 0)));
    }
    let nanoseconds = 0.05 * (nobs * (total + 10)) as f64;
    let parts = parallel::map(nobs.div_ceil(TASK), nanoseconds, control, || {
        |task| dispatch!(|simd| task_sums(simd, series, wanted, task * TASK))
    })?;
    Ok((0..total).map(|k| parts.iter().map(|part| part[k]).sum()).collect())
}

/// The sums over one task's times. Lag k = shift + width·j pairs whole vectors of a with whole
/// vectors of b moved by `shift`, so each shift is one pass of vector lag products.
fn task_sums<S: Isa>(
    simd: S,
    series: &[Centred<'_>],
    wanted: &[Products],
    start: usize,
) -> Vec<f64> {
    let width = Lanes::<S>::WIDTH;
    let end = (start + TASK).min(series[0].values.len());
    let reach = wanted.iter().map(|products| products.lags.div_ceil(width)).max().unwrap_or(0);
    let stride = CHUNK.min(end - start).next_multiple_of(width) + width * reach;
    let count: usize = wanted.iter().map(|products| products.lags).sum();
    let mut totals = vec![0.0; count + series.len()];
    let passes: usize = wanted.iter().map(|products| width.min(products.lags)).sum();
    let (mut buffer, mut sums) = (vec![0.0; series.len() * stride], Lanes::zeros(simd, reach));
    vectorized!(simd, {
        for first in (start..end).step_by(CHUNK) {
            for (i, (one, out)) in series.iter().zip(buffer.chunks_mut(stride)).enumerate() {
                let (present, past_the_end) =
                    out.split_at_mut(stride.min(one.values.len() - first));
                for (centred, &value) in present.iter_mut().zip(&one.values[first..]) {
                    *centred = one.scaling.apply(value);
                }
                past_the_end.fill(0.0);
                totals[count + i] += sum(simd, &out[..CHUNK.min(end - first)]);
            }
            let (length, mut offset) = (CHUNK.min(end - first).next_multiple_of(width), 0);
            // Each pass asks for a part of the next chunk, so that memory works beside the sums.
            let mut ahead = (first + stride..end.min(first + stride + CHUNK)).step_by(LINE);
            for products in wanted {
                let earlier = &buffer[products.earlier * stride..][..length];
                for shift in 0..width.min(products.lags) {
                    for t in ahead.by_ref().take((CHUNK / LINE).div_ceil(passes.min(2 * width))) {
                        series.iter().for_each(|one| simd.prefetch(&one.values[t]));
                    }
                    let sums = &mut sums[..(products.lags - shift).div_ceil(width)];
                    let later = &buffer[products.later * stride + shift..];
                    unaligned_lag_products(simd, earlier, later, sums);
                    for (j, sum) in sums.iter().enumerate() {
                        totals[offset + shift + width * j] += sum.sum();
                    }
                }
                offset += products.lags;
            }
        }
    });
    totals
}

#[inline(always)]
fn sum<S: Isa>(simd: S, values: &[f64]) -> f64 {
    let (width, mut sums) = (Lanes::<S>::WIDTH, [Lanes::splat(simd, 0.0); 4]);
    let chunks = values.chunks_exact(4 * width);
    let rest: f64 = chunks.remainder().iter().sum();
    for chunk in chunks {
        for chain in 0..4 {
            sums[chain] += Lanes::load(simd, &chunk[chain * width..]);
        }
    }
    ((sums[0] + sums[1]) + (sums[2] + sums[3])).sum() + rest
}
