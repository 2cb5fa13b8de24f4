//! Random numbers: an independent xoshiro256++ stream in each lane (Blackman and Vigna, 2021),
//! and normals from it by the Box–Muller transform.

use crate::simd::{Bits, Isa, Lanes};
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2};

const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
const ONE: u64 = 1f64.to_bits();
const SIGN: u64 = 1 << 63;

/// The SplitMix64 bijection (Steele, Lea and Flood, 2014).
fn mix(mut z: u64) -> u64 {
    z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

/// A key for `part` that is unrelated to `parent` and to the keys of other parts.
pub(crate) fn subkey(parent: u64, part: u64) -> u64 {
    mix(mix(parent.wrapping_add(GOLDEN)) ^ part.wrapping_mul(GOLDEN))
}

/// The streams of replications, one in each lane. A replication's numbers depend on
/// its key and its number alone, never on the lane or the thread that it lands in.
pub(crate) struct Streams<S: Isa> {
    simd: S,
    state: [Bits<S>; 4],
}

impl<S: Isa> Streams<S> {
    /// The streams of the replications that `number` gives for each lane.
    pub fn of(simd: S, key: u64, number: impl Fn(usize) -> u64) -> Self {
        let mut state = [Bits::splat(simd, 0); 4];
        for lane in 0..Lanes::<S>::WIDTH {
            let start = subkey(key, number(lane));
            for (step, word) in (1..).zip(&mut state) {
                word.lanes_mut()[lane] = mix(start.wrapping_add(GOLDEN.wrapping_mul(step)));
            }
        }
        Self { simd, state }
    }

    /// The next raw 64-bit word.
    #[inline(always)]
    pub fn word(&mut self) -> Bits<S> {
        let [a, b, c, d] = self.state;
        let word = (a + d).rotate_left(23) + a;
        let (c, d) = (c ^ a, d ^ b);
        self.state = [a ^ d, b ^ c, c ^ (b << 17), d.rotate_left(45)];
        word
    }

    /// Fills `out` with such words.
    #[inline(always)]
    fn words(&mut self, out: &mut [Lanes<S>]) {
        // A copy on the stack stays in registers.
        let mut own = Self { ..*self };
        for word in out {
            *word = own.word().to_lanes();
        }
        self.state = own.state;
    }

    /// Fills `out` with uniforms strictly between 0 and 1.
    pub fn uniforms(&mut self, out: &mut [Lanes<S>]) {
        vectorized!(self.simd, {
            self.words(out);
            for word in out {
                *word = one_to_two(word.to_bits()) - (1.0 - f64::EPSILON / 2.0);
            }
        })
    }

    /// Fills `out` with standard normals.
    pub fn normals(&mut self, out: &mut [Lanes<S>]) {
        vectorized!(self.simd, {
            let (pairs, odd) = out.split_at_mut(out.len() & !1);
            // Three short loops over a cached chunk keep more work in flight than one long one.
            for chunk in pairs.chunks_mut(128) {
                self.words(chunk);
                box_muller(chunk);
            }
            if let [last] = odd {
                let mut pair = [*last; 2];
                self.words(&mut pair);
                box_muller(&mut pair);
                *last = pair[0];
            }
        })
    }
}

/// A uniform on [1, 2) from the top 52 bits.
#[inline(always)]
fn one_to_two<S: Isa>(word: Bits<S>) -> Lanes<S> {
    ((word >> 12) | ONE).to_lanes()
}

/// One polynomial, constant term first, at several points in step. Horner's rule waits on each
/// product, so a single point would leave the processor mostly idle.
#[inline(always)]
fn polynomial<S: Isa, const N: usize>(coefficients: &[f64], at: [Lanes<S>; N]) -> [Lanes<S>; N] {
    let mut values = [at[0].constant(coefficients[coefficients.len() - 1]); N];
    for &coefficient in coefficients.iter().rev().skip(1) {
        for i in 0..N {
            values[i] = values[i].mul_add(at[i], at[i].constant(coefficient));
        }
    }
    values
}

/// The Taylor coefficients of cos (`first` = 0) or of sin x / x (`first` = 1), in x².
const fn taylor<const N: usize>(first: usize) -> [f64; N] {
    let mut coefficients = [1.0; N];
    let mut j = 1;
    while j < N {
        let power = (2 * j + first) as f64;
        coefficients[j] = -coefficients[j - 1] / (power * (power - 1.0));
        j += 1;
    }
    coefficients
}

/// Turns pairs of raw words into pairs of normals, which reach 8.4 deviations.
#[inline(always)]
fn box_muller<S: Isa>(words: &mut [Lanes<S>]) {
    let (groups, rest) = words.as_chunks_mut::<2>().0.as_chunks_mut::<4>();
    for group in groups.iter_mut() {
        squared_radii(group);
    }
    for group in groups {
        rotate(group);
    }
    for pair in rest {
        squared_radii(std::array::from_mut(pair));
        rotate(std::array::from_mut(pair));
    }
}

/// Replaces each pair's first word by −ln u for a uniform u, to a relative 10⁻¹².
#[inline(always)]
fn squared_radii<S: Isa, const N: usize>(pairs: &mut [[Lanes<S>; 2]; N]) {
    // Write u = 2ᵉ·m with m in [√½, √2); then ln m = 2·atanh s, with s = (m − 1)/(m + 1).
    const LOWEST: u64 = FRAC_1_SQRT_2.to_bits();
    const INTEGERS: f64 = (1u64 << 52) as f64;
    let two = pairs[0][0].constant(2.0);
    let (mut s, mut squares) = ([two; N], [two; N]);
    for i in 0..N {
        let bits = (two - one_to_two(pairs[i][0].to_bits())).to_bits() + (ONE - LOWEST);
        let exponent = ((bits >> 52) | INTEGERS.to_bits()).to_lanes() - (INTEGERS + 1023.0);
        let m = ((bits & ((1 << 52) - 1)) + LOWEST).to_lanes();
        (pairs[i][0], s[i]) = (exponent * -LN_2, (m - 1.0) / (m + 1.0));
        squares[i] = s[i] * s[i];
    }
    let series = polynomial(&[1.0, 3.0, 5.0, 7.0, 9.0, 11.0, 13.0].map(|odd| -2.0 / odd), squares);
    for i in 0..N {
        pairs[i][0] = s[i].mul_add(series[i], pairs[i][0]);
    }
}

/// Turns each radius by the angle in its pair's second word. The square root is taken here, where
/// the divider would otherwise be idle.
///
/// With x in [−π/4, π/4), cos x ∓ sin x are √2 times the cosine and sine of an angle in the first
/// quadrant. The word's two lowest bits, unused so far, choose the quadrant.
#[inline(always)]
fn rotate<S: Isa, const N: usize>(pairs: &mut [[Lanes<S>; 2]; N]) {
    let quarter = pairs[0][0].constant(FRAC_PI_2);
    let (mut x, mut squares) = ([quarter; N], [quarter; N]);
    for i in 0..N {
        x[i] = one_to_two(pairs[i][1].to_bits()).mul_add(quarter, quarter * -1.5);
        squares[i] = x[i] * x[i];
    }
    let cos = polynomial(&const { taylor::<6>(0) }, squares);
    let sinc = polynomial(&const { taylor::<6>(1) }, squares);
    for i in 0..N {
        let (radius, word, sin) = (pairs[i][0].sqrt(), pairs[i][1].to_bits(), sinc[i] * x[i]);
        pairs[i][0] = ((radius * (cos[i] - sin)).to_bits() ^ (word << 63)).to_lanes();
        pairs[i][1] = ((radius * (cos[i] + sin)).to_bits() ^ ((word << 62) & SIGN)).to_lanes();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::Scalar;

    fn raw(streams: &mut Streams<Scalar>, count: usize) -> Vec<u64> {
        let mut out = Lanes::zeros(Scalar, count);
        streams.words(&mut out);
        out.iter().map(|word| word.lanes()[0].to_bits()).collect()
    }

    #[test]
    fn words_match_the_published_xoshiro256_plus_plus_sequence() {
        let state = [1, 2, 3, 4].map(|word| Bits::splat(Scalar, word));
        let expected = [41_943_041, 58_720_359, 3_588_806_011_781_223, 3_591_011_842_654_386];
        assert_eq!(raw(&mut Streams { simd: Scalar, state }, 4), expected);
    }

    #[test]
    fn normals_match_box_muller_with_library_functions() {
        let words = raw(&mut Streams::of(Scalar, 5, |_| 0), 200_000);
        let mut normals = Lanes::zeros(Scalar, words.len());
        Streams::of(Scalar, 5, |_| 0).normals(&mut normals);
        let uniform = |word: u64| (word >> 12) as f64 / (1u64 << 52) as f64;
        for (words, normals) in words.chunks(2).zip(normals.chunks(2)) {
            let radius = (-2.0 * (1.0 - uniform(words[0])).ln()).sqrt();
            let (sin, cos) = (FRAC_PI_2 * uniform(words[1])).sin_cos();
            let sign = |bit: u64| if words[1] & bit == 0 { 1.0 } else { -1.0 };
            assert!((normals[0].sum() - sign(1) * radius * cos).abs() < 1e-9);
            assert!((normals[1].sum() - sign(2) * radius * sin).abs() < 1e-9);
        }
    }

    #[test]
    fn the_extreme_words_give_finite_normals() {
        for (word, radius) in [(0, 0.0), (u64::MAX, (104.0 * LN_2).sqrt())] {
            let mut pair = [Bits::splat(Scalar, word).to_lanes(); 2];
            box_muller(&mut pair);
            assert!((pair[0].sum().hypot(pair[1].sum()) - radius).abs() < 1e-8);
        }
    }
}
