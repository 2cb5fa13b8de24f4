//! Cross-products of two long series at tens or hundreds of lags, by short Fourier transforms.
//!
//! A block of x with zeros on both sides, and y over that whole window, go through one transform as
//! x + iy. Their cross-spectra are summed over the blocks and turned back once. Each lane has a
//! block of its own, so no step moves values across lanes; a library's transform must.

use super::Centred;
use crate::Result;
use crate::parallel::{self, Control};
use crate::series::Scaling;
use crate::simd::{Isa, Lanes};
use std::f64::consts::TAU;
use std::ops::RangeInclusive;

/// The reaches at which this beats both the direct sums and one long transform.
pub(super) const LAGS: RangeInclusive<usize> = 20..=384;
/// Values of each series in a task, about. Fixed, so that no sum depends on the threads.
const TASK: usize = 1 << 15;
const WIDEST: usize = 8;

/// The sums at lags 0 to `reach` with x first and then with y first; lags 0 and 1 of x with itself
/// and of y; and the totals of x and y. The two series should be of about one size.
pub(super) fn sums(
    pair: &[Centred<'_>; 2],
    reach: usize,
    control: Control<'_>,
) -> Result<Vec<f64>> {
    if reach <= 56 {
        sums_by::<256>(pair, reach, control)
    } else {
        sums_by::<1024>(pair, reach, control)
    }
}

fn sums_by<const N: usize>(
    pair: &[Centred<'_>; 2],
    reach: usize,
    control: Control<'_>,
) -> Result<Vec<f64>> {
    let (nobs, task) = (pair[0].values.len(), TASK.next_multiple_of(WIDEST * (N - 2 * reach)));
    let turns: Vec<_> = (0..N).map(|j| (TAU * j as f64 / N as f64).sin_cos()).collect();
    // The transform leaves frequency k at the place whose base-4 digits are k's, reversed.
    let place = |k: usize| (0..N.ilog2() / 2).fold(0, |at, digit| 4 * at + (k >> (2 * digit)) % 4);
    let places: Vec<_> = (0..=N / 2).map(|k| [place(k), place((N - k) % N)]).collect();
    let parts = parallel::map(nobs.div_ceil(task), 3.0 * nobs as f64, control, || {
        |i| {
            let span = (i * task, nobs.min((i + 1) * task));
            dispatch!(|simd| spectrum::<_, N>(simd, pair, span, reach, &turns, &places))
        }
    })?;
    let total: Vec<f64> = (0..N + 8).map(|i| parts.iter().map(|part| part[i]).sum()).collect();
    let at_lag = |lag: usize| {
        let term = |k: usize| {
            let ((sin, cos), share) =
                (turns[lag * k % N], if k.is_multiple_of(N / 2) { 0.5 } else { 1.0 });
            share * (total[2 * k] * cos - 0.5 * total[2 * k + 1] * sin)
        };
        (0..=N / 2).map(term).sum::<f64>() / N as f64
    };
    let lags = (0..=reach).chain((0..=reach).map(|lag| N - lag));
    Ok(lags.map(at_lag).chain(total[N + 2..].iter().copied()).collect())
}

/// Over a span of times: twice the real part and four times the imaginary part of the cross-spectrum
/// at each frequency up to N/2, and then the six sums of each series alone.
fn spectrum<S: Isa, const N: usize>(
    simd: S,
    pair: &[Centred<'_>; 2],
    (start, end): (usize, usize),
    reach: usize,
    turns: &[(f64, f64)],
    places: &[[usize; 2]],
) -> Vec<f64> {
    let (width, length, zero) = (Lanes::<S>::WIDTH, N - 2 * reach, Lanes::splat(simd, 0.0));
    let (mut window, mut z) = (vec![0.0; width * length + 2 * reach], vec![[zero; 2]; N]);
    let (mut cross, mut own) = (vec![[zero; 2]; places.len()], [[zero; 3]; 2]);
    vectorized!(simd, {
        let z = &mut z[..N];
        for first in (start..end).step_by(width * length) {
            for (part, one) in pair.iter().enumerate() {
                let Scaling { scale, centre } = one.scaling;
                let values = &one.values[first.saturating_sub(reach)..];
                let (mut present, later) = values.split_at(values.len().min(window.len()));
                if first < reach || present.len() < window.len() {
                    window.fill(centre / scale);
                    let inside = window[reach.saturating_sub(first)..].iter_mut();
                    inside.zip(values).for_each(|(to, &from)| *to = from);
                    present = &window;
                }
                let blocks: [&[f64; N]; WIDEST] = std::array::from_fn(|i| {
                    present[i % width * length..]
                        .first_chunk()
                        .expect("the window holds a block a lane")
                });
                let mut ahead = later.chunks(8).take(width * length / 8);
                for start in (0..N).step_by(8 / width.min(4)) {
                    for t in start..start + 8 / width.min(4) {
                        let mut value = zero;
                        for lane in 0..width {
                            value.lanes_mut()[lane] = blocks[lane][t % N];
                        }
                        z[t % N][part] = value * scale - centre;
                    }
                    ahead.next().inspect(|line| simd.prefetch(&line[0]));
                }
                let [mut squares, mut lagged, mut sum] = own[part];
                for three in z[reach..=reach + length].windows(3).step_by(2) {
                    let [a, b, c] = [three[0][part], three[1][part], three[2][part]];
                    (squares, sum) = (squares + a.mul_add(a, b * b), sum + (a + b));
                    lagged += b * (a + c);
                }
                own[part] = [squares, lagged, sum];
            }
            for t in 0..reach {
                (z[t][0], z[N - 1 - t][0]) = (zero, zero);
            }
            transform::<S, N>(z, turns);
            for ([real, imaginary], &[at, mirrored]) in cross.iter_mut().zip(places) {
                let ([a, b], [c, d]) = (z[at % N], z[mirrored % N]);
                *real = a.mul_add(d, b.mul_add(c, *real));
                *imaginary += c.mul_add(c, d * d) - a.mul_add(a, b * b);
            }
        }
        let mut found = Vec::with_capacity(N + 8);
        let [[xx, xx1, x], [yy, yy1, y]] = own;
        for sum in cross.as_flattened().iter().chain(&[xx, xx1, yy, yy1, x, y]) {
            found.push(sum.sum());
        }
        found
    })
}

/// The discrete Fourier transform in place, by radix-4 decimation in frequency.
#[inline(always)]
fn transform<S: Isa, const N: usize>(z: &mut [[Lanes<S>; 2]], turns: &[(f64, f64)]) {
    let (mut quarter, turns) = (N / 4, &turns[..N]);
    while quarter > 1 {
        let step = N / (4 * quarter);
        for group in z.chunks_exact_mut(4 * quarter) {
            let (early, late) = group.split_at_mut(2 * quarter);
            let ((a, b), (c, d)) = (early.split_at_mut(quarter), late.split_at_mut(quarter));
            for (j, ((a, b), (c, d))) in a.iter_mut().zip(b).zip(c.iter_mut().zip(d)).enumerate() {
                let [first, second, third, fourth] = butterfly([*a, *b, *c, *d]);
                *a = first;
                *b = turned(second, turns[j * step % N]);
                *c = turned(third, turns[2 * j * step % N]);
                *d = turned(fourth, turns[3 * j * step % N]);
            }
        }
        quarter /= 4;
    }
    for four in z.as_chunks_mut().0 {
        *four = butterfly(*four);
    }
}

#[inline(always)]
fn butterfly<S: Isa>([a, b, c, d]: [[Lanes<S>; 2]; 4]) -> [[Lanes<S>; 2]; 4] {
    let (p, q) = ([a[0] + c[0], a[1] + c[1]], [a[0] - c[0], a[1] - c[1]]);
    let (r, s) = ([b[0] + d[0], b[1] + d[1]], [b[0] - d[0], b[1] - d[1]]);
    [
        [p[0] + r[0], p[1] + r[1]],
        [q[0] + s[1], q[1] - s[0]],
        [p[0] - r[0], p[1] - r[1]],
        [q[0] - s[1], q[1] + s[0]],
    ]
}

/// The number times cos − i·sin.
#[inline(always)]
fn turned<S: Isa>([re, im]: [Lanes<S>; 2], (sin, cos): (f64, f64)) -> [Lanes<S>; 2] {
    let (sin, cos) = (re.constant(sin), re.constant(cos));
    [re.mul_add(cos, im * sin), (-re).mul_add(sin, im * cos)]
}
