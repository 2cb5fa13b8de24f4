//! The search of Zivot and Andrews (1992) for the break that speaks most against a unit root.
//!
//! A dummy's cross-products with the other variables are sums from the break to the end, so one
//! backward pass meets every date, and each costs a small triangular solve.

use super::regression::{EXACT, Regression, t_ratio};
use crate::algebra::{dot, factor};
use crate::simd::{Isa, Lanes};

/// What changes at the break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Break {
    /// The intercept.
    Level,
    /// The slope, with no jump.
    Slope,
    /// Both.
    Both,
}

/// After the regression's fit: the lowest t ratio, and the first position of the new regime.
/// `scratch` holds four values for each variable.
pub(super) fn search<S: Isa>(
    simd: S,
    regression: &Regression<S>,
    kind: Break,
    trim: f64,
    scratch: &mut [Lanes<S>],
) -> [Lanes<S>; 2] {
    let (n, size, f) = (regression.y.len(), regression.variables.len(), &regression.factored);
    // A change of slope is dated a step earlier, as in statsmodels and arch.
    let (margin, earlier) = ((n as f64 * trim) as usize, usize::from(kind == Break::Slope));
    let dummies = match kind {
        Break::Level => 0..1,
        Break::Slope => 1..2,
        Break::Both => 0..2,
    };
    let (sums, solved) = scratch[..4 * size].split_at_mut(2 * size);
    vectorized!(simd, {
        let zero = Lanes::splat(simd, 0.0);
        let (mut lowest, mut position, mut failed) = (zero + f64::MAX, zero, zero);
        let [spread, slope, left] = regression.summary();
        let (base, freedom) = (size - 2, regression.freedom() - dummies.len() as f64);
        sums.fill(zero);
        for t in (margin + 1 - earlier..n).rev() {
            for (i, &variable) in regression.variables.iter().enumerate() {
                sums[i] += regression.value(variable, t.max(1));
                let step = sums[i];
                sums[size + i] += step;
            }
            if t + earlier > n - margin {
                continue;
            }
            // The step, the ramp, the level and Δy, each free of the other regressors.
            let m = (n - t) as f64;
            let mut small = [zero; 16];
            let own = [m, m * (m + 1.0) / 2.0, m * (m + 1.0) * (2.0 * m + 1.0) / 6.0];
            for a in dummies.clone() {
                let u = &mut solved[a * size..][..size];
                for i in 0..size {
                    let known = i.min(base);
                    u[i] = sums[a * size + i] - dot(zero, &u[..known], &f[i * size..]);
                }
                (small[8 + a], small[12 + a]) = (u[base], u[base + 1]);
                for b in dummies.start..a + 1 {
                    let mut product = zero + own[a + b];
                    for i in 0..base {
                        let pivot = f[i * size + i];
                        product -= zero.if_less(
                            pivot,
                            solved[a * size + i] * solved[b * size + i] / pivot,
                            zero,
                        );
                    }
                    small[4 * a + b] = product;
                }
                small[5 * a] = small[5 * a].if_less(zero + own[2 * a] * 1e-10, zero, small[5 * a]);
            }
            (small[10], small[14], small[15]) =
                (spread, slope * spread, left + slope * slope * spread);
            factor(&mut small, 4, 1e3 * EXACT);
            let ratio = t_ratio(small[14], small[10], small[15], freedom);
            // The old regime needs a row of its own after the lags.
            let ratio =
                regression.lags.if_less(zero + (t + earlier) as f64 - 1.5, ratio, zero + f64::MAX);
            position = lowest.if_less(ratio, position, zero + t as f64);
            lowest = lowest.min(ratio);
            failed += ratio * 0.0;
        }
        [lowest + failed, position]
    })
}
