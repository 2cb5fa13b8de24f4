//! The cross-correlations of every pair among many series.
//!
//! Direct sums cost n·K for a pair. Here each series is transformed once in short blocks, a pair
//! costs about 2n multiplications of those spectra, and one small inverse gives all its lags.

use crate::error::{Error, Result, invalid};
use crate::interrupt::poll;
use crate::limits::{MAX_VALUES, at_most};
use crate::parallel::{self, Control};
use crate::series::Scaling;
use crate::simd::{Isa, Lanes};
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

/// One series' transforms, by frequency and then block: each block alone, and with its margins.
type Spectra = [Vec<Complex64>; 2];

#[derive(Clone, Copy)]
struct Layout {
    max_lag: usize,
    length: usize,
    blocks: usize,
}

/// For lags 0, …, `max_lag`, the k × k matrices whose entry (i, j) correlates series i at t with
/// series j at t + lag. The series lie end to end in `values`.
///
/// # Errors
/// If a series is constant, not finite or no longer than `max_lag`, or the result is too large.
pub fn correlation_matrices(
    values: &[f64],
    series: usize,
    max_lag: usize,
    control: Control<'_>,
) -> Result<Vec<f64>> {
    let nobs = values.len().checked_div(series).unwrap_or(0);
    if nobs == 0 || nobs * series != values.len() {
        return invalid("the series must be equally long, and not empty");
    }
    at_most(
        "the number of correlations",
        (series * series).saturating_mul(max_lag.saturating_add(1)),
        MAX_VALUES,
    )?;
    let length = (5 * max_lag).min(nobs + 2 * max_lag).next_power_of_two().max(32);
    let layout = Layout { max_lag, length, blocks: nobs.div_ceil(length - 2 * max_lag) };
    let (forward, quiet) = (
        RealFftPlanner::new().plan_fft_forward(length),
        Control { threads: control.threads, monitor: None },
    );
    let transform = |i: usize| -> Result<Spectra> {
        let x = &values[i * nobs..][..nobs];
        let scaling = Scaling::of(&format!("series {i}"), x, max_lag + 1)?;
        let norm = x.iter().map(|&value| scaling.apply(value).powi(2)).sum::<f64>().sqrt().recip();
        let (mut signal, mut spectrum, mut scratch) =
            (forward.make_input_vec(), forward.make_output_vec(), forward.make_scratch_vec());
        let mut spectra: Spectra =
            std::array::from_fn(|_| vec![Complex64::ZERO; spectrum.len() * layout.blocks]);
        for (margin, out) in [0, max_lag].into_iter().zip(&mut spectra) {
            poll(10 * layout.blocks * length);
            for block in 0..layout.blocks {
                let start = block * (length - 2 * max_lag);
                signal.fill(0.0);
                for t in
                    start.saturating_sub(margin)..(start + length - 2 * max_lag + margin).min(nobs)
                {
                    signal[t + max_lag - start] = scaling.apply(x[t]) * norm;
                }
                forward
                    .process_with_scratch(&mut signal, &mut spectrum, &mut scratch)
                    .map_err(|error| Error::Invalid(error.to_string()))?;
                out[block..]
                    .iter_mut()
                    .step_by(layout.blocks)
                    .zip(&spectrum)
                    .for_each(|(to, from)| *to = *from);
            }
        }
        Ok(spectra)
    };
    let spectra = parallel::map(series, 20.0 * values.len() as f64, quiet, || transform)?
        .into_iter()
        .collect::<Result<Vec<_>>>()?;
    dispatch!(|simd| all_pairs(simd, &spectra, layout, control))
}

fn all_pairs<S: Isa>(
    simd: S,
    spectra: &[Spectra],
    layout: Layout,
    control: Control<'_>,
) -> Result<Vec<f64>> {
    let (k, width, lags) = (spectra.len(), Lanes::<S>::WIDTH, layout.max_lag + 1);
    let turns: Vec<_> = (0..layout.length)
        .map(|i| Complex64::cis(std::f64::consts::TAU * i as f64 / layout.length as f64))
        .collect();
    let (groups, work) =
        (k.div_ceil(width), 0.3 * (k * k * (spectra[0][0].len() + lags * layout.length)) as f64);
    // The last groups meet the most series, so they go first.
    let parts = parallel::map(groups, work, control, || {
        |task: usize| with_group(simd, spectra, layout, &turns, (groups - 1 - task) * width)
    })?;
    let mut out = vec![0.0; lags * k * k];
    for (lag, matrix) in out.chunks_mut(k * k).enumerate() {
        for (group, part) in parts.iter().rev().enumerate() {
            for (i, [ahead, behind]) in part[lag..].iter().step_by(lags).enumerate() {
                for j in (group * width).max(i)..k.min((group + 1) * width) {
                    matrix[j * k + i] = behind.lanes()[j % width].clamp(-1.0, 1.0);
                    matrix[i * k + j] = ahead.lanes()[j % width].clamp(-1.0, 1.0);
                }
            }
        }
    }
    out[..k * k].iter_mut().step_by(k + 1).for_each(|diagonal| *diagonal = 1.0);
    Ok(out)
}

/// For every series up to the group that starts at `first`, and each lag: its correlations with
/// the group's series that lag later, and that lag earlier.
fn with_group<S: Isa>(
    simd: S,
    spectra: &[Spectra],
    layout: Layout,
    turns: &[Complex64],
    first: usize,
) -> Vec<[Lanes<S>; 2]> {
    let (zero, half) = (Lanes::splat(simd, 0.0), layout.length / 2);
    let end = spectra.len().min(first + Lanes::<S>::WIDTH);
    let mut group = vec![[zero; 2]; spectra[0][1].len()];
    for (lane, [_, wide]) in spectra[first..end].iter().enumerate() {
        for (to, from) in group.iter_mut().zip(wide) {
            (to[0].lanes_mut()[lane], to[1].lanes_mut()[lane]) = (from.re, from.im);
        }
    }
    let (mut cross, mut out) =
        (vec![[zero; 2]; half + 1], Vec::with_capacity(end * (layout.max_lag + 1)));
    vectorized!(simd, {
        for [own, _] in &spectra[..end] {
            for (f, (own, group)) in
                own.chunks(layout.blocks).zip(group.chunks(layout.blocks)).enumerate()
            {
                let mut sums = [zero; 4];
                for (a, [re, im]) in own.iter().zip(group) {
                    let (a_re, a_im) = (zero.constant(a.re), zero.constant(a.im));
                    sums = [
                        a_re.mul_add(*re, sums[0]),
                        a_im.mul_add(*im, sums[1]),
                        a_re.mul_add(*im, sums[2]),
                        a_im.mul_add(*re, sums[3]),
                    ];
                }
                let weight = if f == 0 || f == half { 0.5 } else { 1.0 } / half as f64;
                cross[f] = [(sums[0] + sums[1]) * weight, (sums[2] - sums[3]) * weight];
            }
            for lag in 0..layout.max_lag + 1 {
                let (mut even, mut odd) = ([zero; 2], [zero; 2]);
                for (f, [re, im]) in cross.iter().enumerate() {
                    let turn = turns[(f * lag) & (layout.length - 1)];
                    even = [even[1], re.mul_add(zero.constant(turn.re), even[0])];
                    odd = [odd[1], im.mul_add(zero.constant(turn.im), odd[0])];
                }
                let (even, odd) = (even[0] + even[1], odd[0] + odd[1]);
                out.push([even - odd, even + odd]);
            }
        }
    });
    out
}
