//! The rational filter numerator(B)/denominator(B), started from zero.

use super::polynomial::terms;
use crate::interrupt::poll;
use crate::simd::{Isa, Lanes};

/// Outputs made at once: few enough that the next ones arrive from memory during the recursion.
const CHUNK: usize = 128;

/// Writes numerator(B)/denominator(B) applied to `input`, and says whether all of it is finite.
/// The denominator starts with 1.
pub(crate) fn rational(
    numerator: &[f64],
    denominator: &[f64],
    input: &[f64],
    output: &mut [f64],
) -> bool {
    dispatch!(|simd| run(simd, numerator, denominator, input, output))
}

fn run<S: Isa>(
    simd: S,
    numerator: &[f64],
    denominator: &[f64],
    input: &[f64],
    output: &mut [f64],
) -> bool {
    let (forward, feedback) = (terms(numerator), terms(denominator));
    vectorized!(simd, {
        let mut finite = true;
        for start in (0..input.len()).step_by(CHUNK) {
            poll(CHUNK * (forward.len() + feedback.len()));
            let end = (start + CHUNK).min(input.len());
            for (out, value) in output[start..end].iter_mut().zip(&input[start..end]) {
                *out = numerator[0] * value;
            }
            for &(lag, coefficient) in forward.iter().take_while(|&&(lag, _)| lag < end) {
                let from = start.max(lag);
                for (out, value) in output[from..end].iter_mut().zip(&input[from - lag..]) {
                    *out += coefficient * value;
                }
            }
            match feedback[..] {
                [] => {}
                [(1, coefficient)] => first_order(simd, -coefficient, &mut output[..end], start),
                _ => any_order(&feedback, &mut output[..end], start),
            }
            finite &= all_finite(simd, &output[start..end]);
        }
        finite
    })
}

/// yₜ = uₜ + c·yₜ₋₁ in place. Four steps share one wait for the previous output.
#[inline(always)]
fn first_order<S: Isa>(_: S, c: f64, y: &mut [f64], start: usize) {
    let mut last = if start == 0 { 0.0 } else { y[start - 1] };
    let powers = [c, c * c, c * c * c, c * c * c * c];
    let mut chunks = y[start..].chunks_exact_mut(4);
    for u in &mut chunks {
        let mut local = [u[0]; 4];
        for j in 1..4 {
            local[j] = u[j] + c * local[j - 1];
        }
        for j in 0..4 {
            u[j] = local[j] + powers[j] * last;
        }
        last = local[3] + powers[3] * last;
    }
    for u in chunks.into_remainder() {
        last = *u + c * last;
        *u = last;
    }
}

/// yₜ = uₜ − Σ cⱼ yₜ₋ⱼ in place, with lag 1 kept in a register and added last.
#[inline(always)]
fn any_order(feedback: &[(usize, f64)], y: &mut [f64], start: usize) {
    let (first, older) = match feedback {
        [(1, coefficient), older @ ..] => (*coefficient, older),
        _ => (0.0, feedback),
    };
    let mut last = if start == 0 { 0.0 } else { y[start - 1] };
    for t in start..y.len() {
        let mut value = y[t];
        for &(lag, coefficient) in older.iter().rev() {
            if lag <= t {
                value -= coefficient * y[t - lag];
            }
        }
        last = value - first * last;
        y[t] = last;
    }
}

#[inline(always)]
fn all_finite<S: Isa>(simd: S, values: &[f64]) -> bool {
    // Zero times a finite number is zero, and anything else leaves NaN bits behind.
    let chunks = values.chunks_exact(Lanes::<S>::WIDTH);
    let rest = chunks.remainder().iter().all(|value| value.is_finite());
    let mut seen = Lanes::splat(simd, 0.0).to_bits();
    for chunk in chunks {
        seen = seen | (Lanes::load(simd, chunk) * 0.0).to_bits();
    }
    rest && seen.to_lanes().sum() == 0.0
}
