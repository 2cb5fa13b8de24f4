//! Sums of lagged products, the inner loop of every correlation.

use crate::interrupt::poll;
use crate::simd::{Isa, Lanes, Vector};

/// The most lags whose running sums fit in registers beside their operands.
const MOST_IN_REGISTERS: usize = 12;

/// Sets `sums[k]` to Σₜ `x[t] * y[t + k]` in each lane.
///
/// `y` needs `x.len() + sums.len() - 1` entries; pad it with zeros past the series' end.
pub(crate) fn lag_products<S: Isa, V: Vector<S>>(simd: S, x: &[V], y: &[V], sums: &mut [V]) {
    in_passes(simd, x, y, sums, |&vector| vector);
}

/// [`lag_products`] on plain slices read as consecutive vectors, at any alignment.
pub(super) fn unaligned_lag_products<S: Isa>(simd: S, x: &[f64], y: &[f64], sums: &mut [Lanes<S>]) {
    let (x, y) = (S::as_simd_f64s(x).0, S::as_simd_f64s(y).0);
    in_passes(simd, x, y, sums, |&vector| Lanes::new(simd, vector));
}

fn in_passes<S: Isa, T, V: Vector<S>>(
    simd: S,
    x: &[T],
    y: &[T],
    sums: &mut [V],
    read: impl Fn(&T) -> V + Copy,
) {
    let passes = sums.len().div_ceil(MOST_IN_REGISTERS);
    let size = sums.len().div_ceil(passes.max(1)).max(1);
    for (pass, sums) in sums.chunks_mut(size).enumerate() {
        poll(x.len() * size);
        let y = &y[pass * size..];
        macro_rules! by_count {
            ($($count:literal)*) => {
                match sums.len() {
                    $($count => in_registers::<S, T, V, $count>(simd, x, y, sums, read),)*
                    _ => in_registers::<S, T, V, MOST_IN_REGISTERS>(simd, x, y, sums, read),
                }
            };
        }
        by_count!(1 2 3 4 5 6 7 8 9 10 11);
    }
}

fn in_registers<S: Isa, T, V: Vector<S>, const LAGS: usize>(
    simd: S,
    x: &[T],
    y: &[T],
    out: &mut [V],
    read: impl Fn(&T) -> V,
) {
    vectorized!(simd, {
        let mut sums = [V::zero(simd); LAGS];
        // Two times a step, so that each value of y is loaded once and used twice.
        for (pair, window) in x.chunks_exact(2).zip(y.windows(LAGS + 1).step_by(2)) {
            let (now, next) = (read(&pair[0]), read(&pair[1]));
            for k in 0..LAGS {
                let (at, after) = (read(&window[k]), read(&window[k + 1]));
                // With few lags, only one addition a step may wait on the running sum.
                sums[k] = match LAGS {
                    ..=3 => sums[k] + next.mul_add(after, now * at),
                    _ => next.mul_add(after, now.mul_add(at, sums[k])),
                };
            }
        }
        if x.len() % 2 == 1 {
            let t = x.len() - 1;
            for k in 0..LAGS {
                sums[k] = read(&x[t]).mul_add(read(&y[t + k]), sums[k]);
            }
        }
        out.copy_from_slice(&sums);
    })
}
