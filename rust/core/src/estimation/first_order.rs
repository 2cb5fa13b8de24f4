//! The exact AR(1) and MA(1) likelihoods of least-squares residuals, without the Kalman filter.
//!
//! For MA(1), with ρ = −θ, let eₜ = yₜ + ρeₜ₋₁ from e₀ = 0. The shocks are e less ρᵗ times the unknown first
//! shock, so the likelihood is that of a regression of e₀, …, eₙ on ρᵗ and the filtered terms (Box
//! and Jenkins, 1976, appendix 7.4). Those span the same space as Cₜ = 1 + ρ + … + ρᵗ⁻¹, 1 and t.

use super::innovations::Profile;
use crate::algebra::{factor, regression};
use crate::simd::{Isa, Lanes};

/// Values taken in one step, so that only one product in each waits for the last.
const BLOCK: usize = 4;
/// Blocks between looks at whether ρᵗ has died out.
const STRIDE: usize = 4;

/// Sums over t = 0, …, L − 1 that depend on ρ alone, and ρᵗ and Cₜ at t = L.
#[derive(Clone, Copy)]
struct Powers<S: Isa> {
    length: f64,
    power: Lanes<S>,
    c: Lanes<S>,
    squared_powers: Lanes<S>,
    sum: Lanes<S>,
    squares: Lanes<S>,
    moment: Lanes<S>,
}

impl<S: Isa> Powers<S> {
    /// The sums over `length` terms, by doubling: their closed forms fail near ρ = ±1.
    #[inline(always)]
    fn over(rho: Lanes<S>, length: usize) -> Self {
        let (zero, one) = (rho.constant(0.0), rho.constant(1.0));
        let single = Self {
            length: 1.0,
            power: rho,
            c: one,
            squared_powers: one,
            sum: zero,
            squares: zero,
            moment: zero,
        };
        let mut sums = single;
        for bit in (0..length.ilog2()).rev() {
            sums = sums.then(sums);
            if length >> bit & 1 == 1 {
                sums = sums.then(single);
            }
        }
        sums
    }

    /// One stretch followed by another, using C at L + j = C_L + ρᴸ Cⱼ.
    #[inline(always)]
    fn then(self, next: Self) -> Self {
        let Self { power, c, .. } = self;
        let times = next.length * (self.length + 0.5 * (next.length - 1.0));
        let (flat, moved) = (c * next.length, power * next.sum);
        Self {
            length: self.length + next.length,
            power: flushed(power * next.power),
            c: power.mul_add(next.c, c),
            squared_powers: (power * power).mul_add(next.squared_powers, self.squared_powers),
            sum: self.sum + (flat + moved),
            squares: (power * power)
                .mul_add(next.squares, c.mul_add(flat + moved * 2.0, self.squares)),
            moment: self.moment + (c * times + power.mul_add(next.moment, moved * self.length)),
        }
    }
}

/// Zero in place of a power that is on its way to the slow subnormal numbers.
#[inline(always)]
fn flushed<S: Isa>(power: Lanes<S>) -> Lanes<S> {
    power.abs().if_less(power.constant(1e-17), power.constant(0.0), power)
}

/// Whether [`moving_average`] keeps its digits. Near ρ = 1, Cₜ cannot be told from t.
#[inline(always)]
pub(super) fn suits<S: Isa>(theta: Lanes<S>, nobs: usize, terms: usize) -> bool {
    let invertible = !(theta.abs() - 1.0).any_positive();
    invertible && (terms == 1 || terms == 2 && !((-theta - 1.0) * nobs as f64 + 2.0).any_positive())
}

/// The MA(1) profile of y on its `terms`, a constant or a line.
#[inline(always)]
pub(super) fn moving_average<S: Isa, T>(
    theta: Lanes<S>,
    y: &[T],
    terms: usize,
    read: impl Fn(&T) -> Lanes<S>,
) -> Profile<S> {
    let (nobs, (blocks, rest)) = (y.len(), y.as_chunks::<BLOCK>());
    let (rho, zero, one) = (-theta, theta.constant(0.0), theta.constant(1.0));
    let (rho2, rho4) = (rho * rho, (rho * rho) * (rho * rho));
    let (mut e, mut total, mut squares) = (zero, zero, [zero; BLOCK]);
    macro_rules! filter {
        ($block:expr) => {{
            let [y1, y2, y3, y4] =
                [read(&$block[0]), read(&$block[1]), read(&$block[2]), read(&$block[3])];
            let (early, late) = (rho.mul_add(y1, y2), rho.mul_add(y3, y4));
            let (e1, e2) = (rho.mul_add(e, y1), rho2.mul_add(e, early));
            let e3 = rho.mul_add(e2, y3);
            e = rho4.mul_add(e, rho2.mul_add(early, late));
            let [a, b, c, d] = squares;
            squares = [e1.mul_add(e1, a), e2.mul_add(e2, b), e3.mul_add(e3, c), e.mul_add(e, d)];
            [e1, e2, e3, e]
        }};
    }
    // Σ eₜCₜ is C at the end times Σ e, less Σ ρᵗ times the running sum of e up to t.
    let mut done = 0;
    let (mut power, mut weighted) = (rho, zero);
    while done < blocks.len() && power.abs().any_positive() {
        let end = (done + STRIDE).min(blocks.len());
        for block in &blocks[done..end] {
            let [e1, e2, e3, e4] = filter!(block);
            let (first, second) = (total + e1, total + (e1 + e2));
            total += (e1 + e2) + (e3 + e4);
            let within = rho2.mul_add(rho.mul_add(total, second + e3), rho.mul_add(second, first));
            (weighted, power) = (power.mul_add(within, weighted), power * rho4);
        }
        (done, power) = (end, flushed(power));
    }
    for block in &blocks[done..] {
        let [e1, e2, e3, e4] = filter!(block);
        total += (e1 + e2) + (e3 + e4);
    }
    for value in rest {
        e = rho.mul_add(e, read(value));
        (total, squares[0]) = (total + e, e.mul_add(e, squares[0]));
        (weighted, power) = (power.mul_add(total, weighted), power * rho);
    }
    let (powers, n) = (Powers::over(rho, nobs + 1), nobs as f64);
    let (with_c, squares) =
        (powers.c * total - weighted, (squares[0] + squares[1]) + (squares[2] + squares[3]));
    // The regressors are C less its mean and centred time, both orthogonal to the constant.
    let (mean_c, mean) = (powers.sum / (n + 1.0), total / (n + 1.0));
    let (cc, ce) = (powers.squares - mean_c * powers.sum, with_c - mean_c * total);
    let ee = squares - mean * total;
    let (left, on_c, on_time) = if terms == 1 {
        (ee - ce * ce / cc, ce / cc, zero)
    } else {
        // Summing t·eₜ = t·yₜ + ρt·eₜ₋₁ gives it from the ends, as y is orthogonal to the line.
        let te = rho * (total - e * (n + 1.0)) / (one - rho) - total * (0.5 * n);
        let (tt, tc) =
            (one * (n * (n + 1.0) * (n + 2.0) / 12.0), powers.moment - powers.sum * (0.5 * n));
        let (mut products, mut slopes) = ([tt, tc, te, tc, cc, ce, te, ce, ee], [zero; 2]);
        factor(&mut products, 3, 1e-15);
        regression(&products, 3, 2, &mut slopes);
        (products[8], slopes[1], slopes[0])
    };
    let first_shock = mean - on_c * mean_c - on_time * (0.5 * n);
    let slope = on_time * (one - rho);
    let level = on_c + rho * on_time + (one - rho) * first_shock + slope * (0.5 * (n + 1.0));
    Profile {
        sum_of_squares: (squares * 1e-15).if_less(left, left, zero * f64::NAN),
        log_determinant: powers.squared_powers.map(f64::ln),
        line: [level, slope],
    }
}

/// The AR(1) profile of y on its `terms`. The inverse covariance matrix turns a line into a line
/// but for its two ends, so only those of y meet the terms.
#[inline(always)]
pub(super) fn autoregression<S: Isa, T>(
    phi: Lanes<S>,
    y: &[T],
    terms: usize,
    read: impl Fn(&T) -> Lanes<S>,
) -> Profile<S> {
    let (zero, n) = (phi.constant(0.0), y.len() as f64);
    let (first, last, gap) = (read(&y[0]), read(&y[y.len() - 1]), -phi + 1.0);
    let room = zero.if_less(gap * (phi + 1.0), gap * (phi + 1.0), zero * f64::NAN);
    let (mut sums, mut before) = ([room * first * first, zero, zero, zero], first);
    for value in &y[1..] {
        let error = (-phi).mul_add(before, read(value));
        // Rotating four sums keeps each addition from waiting for the last.
        (sums, before) = ([sums[1], sums[2], sums[3], error.mul_add(error, sums[0])], read(value));
    }
    let squares = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    let ends = [phi * gap, phi * (gap * (0.5 * (n - 1.0)) + 1.0)];
    let products = [ends[0] * (first + last), ends[1] * (last - first)];
    let own = [
        gap * gap * n + ends[0] * 2.0,
        gap * gap * (n * (n * n - 1.0) / 12.0) + ends[1] * (n - 1.0),
    ];
    let (mut left, mut line) = (squares, [zero; 2]);
    for i in 0..terms {
        line[i] = products[i] / own[i];
        left -= line[i] * products[i];
    }
    Profile {
        sum_of_squares: (squares * 1e-15).if_less(left, left, zero * f64::NAN),
        log_determinant: -room.map(f64::ln),
        line,
    }
}

#[cfg(test)]
mod tests {
    use super::super::innovations::Innovations;
    use super::super::{Method, Order};
    use crate::Trend;
    use crate::arma::Arma;
    use crate::deterministic::remove_line;
    use crate::simd::{Lanes, Scalar, scalars};

    #[test]
    fn both_agree_with_the_kalman_filter_up_to_the_unit_circle() {
        let series = [(-0.5, Trend::Constant), (0.0, Trend::Linear), (0.99, Trend::Linear)];
        for (nobs, (ar, trend)) in [15, 62, 5000].into_iter().flat_map(|n| series.map(|s| (n, s))) {
            let mut y = scalars(&Arma::new(&[ar], &[]).simulate(nobs, 1).unwrap());
            remove_line(Scalar, &mut y, trend);
            let inside = [-0.999_99, 2.1 / nobs as f64 - 1.0, -0.5, 0.0, 1e-9, 0.8, 0.999];
            for (p, c) in inside.iter().flat_map(|&c| [(0, c), (1, c)]).chain([(0, -1.0), (0, 1.0)])
            {
                let order = Order::new(p, 1 - p).unwrap();
                let mut filter = Innovations::new(Scalar, &order, Method::Exact, 3);
                filter.set(&order, &[Lanes::splat(Scalar, c)]);
                let found = filter.profile(&y, trend.terms(), |&value| value);
                let expected = filter.profile_by_filter(nobs, trend.terms(), |t| y[t]);
                let gap = (found.deviance(nobs) - expected.deviance(nobs)).sum();
                assert!(gap.abs() < 1e-11 * nobs as f64, "n {nobs}, p {p}, {c}: {gap}");
                for (a, b) in found.line.iter().zip(expected.line) {
                    assert!((*a - b).sum().abs() < 1e-8, "n {nobs}, p {p}, {c}: {a:?}, {b:?}");
                }
            }
        }
    }
}
