//! The normals of [`Streams::normals`] in single precision: the same words and the same transform,
//! at twice the lanes.

use super::random::Streams;
use crate::simd::{Bits, Isa, Singles, Vector};
use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2};

const LOW: u64 = 0xFFFF_FFFF;
/// Pairs made at a time, in groups whose arithmetic is interleaved.
const CHUNK: usize = 32;
const GROUP: usize = 4;
// Chebyshev interpolants in the square of the argument, each within 3·10⁻⁸: of −2·atanh(s)/s for
// |s| ≤ 3 − √8, and of cos x and sin x / x for |x| ≤ π/4.
const LOGARITHM: [f32; 4] = [-2.0, -0.666_668_2, -0.399_748_5, -0.299_243_9];
const COSINE: [f32; 4] = [1.0, -0.499_998_57, 0.041_655_015, -0.001_358_578];
const SINC: [f32; 4] = [1.0, -0.166_666_51, 0.008_332_035_5, -0.000_195_039_04];

/// One 32-bit pattern in both halves of a word.
#[inline(always)]
const fn twice(bits: u32) -> u64 {
    (bits as u64) << 32 | bits as u64
}

/// Space for the first `count` normals of a stream.
pub(crate) fn rough_length(count: usize) -> usize {
    count.next_multiple_of(2 * GROUP)
}

/// Fills `out`, whose length is a [`rough_length`], with the normals of replications `first`,
/// `first` + 1, …. Most are good to about 10⁻⁷. A uniform near 0 or 1 has fewer digits left for its
/// radius, and the largest error from that is returned.
pub(crate) fn rough_normals<S: Isa>(
    simd: S,
    key: u64,
    first: u64,
    out: &mut [Singles<S>],
) -> Singles<S> {
    let streams = [0, 1].map(|half| Streams::of(simd, key, |lane| first + 2 * lane as u64 + half));
    vectorized!(simd, {
        let [mut even, mut odd] = streams;
        let zero = Singles::zero(simd);
        let (mut signs, mut least) = ([[zero.to_bits(); GROUP]; CHUNK / GROUP], zero + 1.0);
        for chunk in out.as_chunks_mut::<2>().0.chunks_mut(CHUNK) {
            for (pair, signs) in chunk.iter_mut().zip(signs.as_flattened_mut()) {
                pair[0] = Singles::from_bits(simd, high_halves(even.word(), odd.word()));
                let (a, b) = (even.word(), odd.word());
                pair[1] = Singles::from_bits(simd, high_halves(a, b));
                *signs = (a & LOW) | (b << 32);
            }
            let groups = chunk.as_chunks_mut::<GROUP>().0;
            for group in groups.iter_mut() {
                least = least.min(squared_radii(simd, group));
            }
            for (group, signs) in groups.iter_mut().zip(&signs) {
                rotate(simd, group, signs);
            }
        }
        zero.constant(5e-8) / least.sqrt() + zero.constant(6e-11) / least
    })
}

#[inline(always)]
fn high_halves<S: Isa>(even: Bits<S>, odd: Bits<S>) -> Bits<S> {
    (even >> 32) | (odd & !LOW)
}

#[inline(always)]
fn cubic<S: Isa>(coefficients: [f32; 4], at: [Singles<S>; GROUP]) -> [Singles<S>; GROUP] {
    let mut values = [at[0].constant(coefficients[3]); GROUP];
    for power in (0..3).rev() {
        for i in 0..GROUP {
            values[i] = values[i].mul_add(at[i], at[i].constant(coefficients[power]));
        }
    }
    values
}

/// Replaces each pair's first word by −ln u, and returns the least of all u and −ln u.
#[inline(always)]
fn squared_radii<S: Isa>(simd: S, pairs: &mut [[Singles<S>; 2]; GROUP]) -> Singles<S> {
    const SCALE: f32 = 1.0 / (1u64 << 32) as f32;
    let one = Singles::splat(simd, 1.0);
    let (mut s, mut squares, mut least) = ([one; GROUP], [one; GROUP], [one; GROUP]);
    for i in 0..GROUP {
        // u is one less the word's fraction: its complement, at the middle of the bits let go.
        let complement = ((pairs[i][0].to_bits() >> 1) ^ u64::MAX) & twice(u32::MAX >> 1);
        let steps = Singles::from_bits(simd, complement).integer_values();
        let u = steps.mul_add(one.constant(2.0 * SCALE), one.constant(SCALE));
        let above = u.integer_sub(one.constant(FRAC_1_SQRT_2)).to_bits();
        let exponent = Singles::from_bits(simd, above & twice(u32::MAX << 23));
        let m = u.integer_sub(exponent);
        pairs[i][0] = exponent.integer_values() * (-LN_2 / (1 << 23) as f32);
        (s[i], least[i]) = ((m - one) / (m + one), u);
        squares[i] = s[i] * s[i];
    }
    let series = cubic(LOGARITHM, squares);
    for i in 0..GROUP {
        pairs[i][0] = s[i].mul_add(series[i], pairs[i][0]);
        least[i] = least[i].min(pairs[i][0]);
    }
    least[0].min(least[1]).min(least[2].min(least[3]))
}

#[inline(always)]
fn rotate<S: Isa>(simd: S, pairs: &mut [[Singles<S>; 2]; GROUP], signs: &[Bits<S>; GROUP]) {
    const SIGN: u64 = twice(1 << 31);
    let (mut x, mut squares) = ([Singles::zero(simd); GROUP], [Singles::zero(simd); GROUP]);
    for i in 0..GROUP {
        let centred = Singles::from_bits(simd, pairs[i][1].to_bits() ^ SIGN).integer_values();
        x[i] = centred * (FRAC_PI_2 / (1u64 << 32) as f32);
        squares[i] = x[i] * x[i];
    }
    let (cos, sinc) = (cubic(COSINE, squares), cubic(SINC, squares));
    for i in 0..GROUP {
        let (radius, sin) = (pairs[i][0].sqrt(), sinc[i] * x[i]);
        let first = (radius * (cos[i] - sin)).to_bits() ^ ((signs[i] << 31) & SIGN);
        let second = (radius * (cos[i] + sin)).to_bits() ^ ((signs[i] << 30) & SIGN);
        pairs[i] = [Singles::from_bits(simd, first), Singles::from_bits(simd, second)];
    }
}
