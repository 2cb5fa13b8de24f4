//! Polynomials in the lag operator B, stored with the constant term first.

use realfft::num_complex::Complex64;

/// 1 + sign·(c₁ B^period + c₂ B^(2·period) + …).
pub(crate) fn lag_polynomial(coefficients: &[f64], sign: f64, period: usize) -> Vec<f64> {
    let mut polynomial = vec![0.0; coefficients.len() * period + 1];
    polynomial[0] = 1.0;
    for (j, coefficient) in coefficients.iter().enumerate() {
        polynomial[(j + 1) * period] = sign * coefficient;
    }
    polynomial
}

pub(crate) fn multiply(a: &[f64], b: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; a.len() + b.len() - 1];
    for (i, x) in a.iter().enumerate() {
        for (j, y) in b.iter().enumerate() {
            product[i + j] += x * y;
        }
    }
    product
}

/// The lags from 1 up that have a coefficient, with it. Seasonal polynomials are mostly zeros.
pub(crate) fn terms(polynomial: &[f64]) -> Vec<(usize, f64)> {
    polynomial.iter().copied().enumerate().skip(1).filter(|&(_, c)| c != 0.0).collect()
}

pub(crate) fn evaluate(polynomial: &[f64], at: Complex64) -> Complex64 {
    polynomial.iter().rev().fold(Complex64::ZERO, |value, &coefficient| value * at + coefficient)
}

/// The partial autocorrelations of the AR process with this polynomial, or `None` if a root lies
/// on or inside the unit circle (the Schur–Cohn test).
pub(crate) fn partials(polynomial: &[f64]) -> Option<Vec<f64>> {
    let mut ar: Vec<f64> = polynomial[1..].iter().map(|c| -c).collect();
    step_down(&mut ar).then_some(ar)
}

/// Replaces AR coefficients by their partial autocorrelations, and says if they are stationary.
pub(crate) fn step_down(ar: &mut [f64]) -> bool {
    for k in (0..ar.len()).rev() {
        let partial = ar[k];
        // Rounding can leave an exact unit root a hair inside the bound.
        if partial.is_nan() || partial.abs() >= 1.0 - 1e-12 {
            return false;
        }
        let shrink = 1.0 - partial * partial;
        for j in 0..k.div_ceil(2) {
            let (near, far) = (ar[j], ar[k - 1 - j]);
            ar[j] = (near + partial * far) / shrink;
            ar[k - 1 - j] = (far + partial * near) / shrink;
        }
    }
    true
}

/// Whether 1/polynomial grows geometrically: a root lies inside the unit circle, not just on it.
pub(crate) fn is_explosive(polynomial: &[f64]) -> bool {
    // Moving every root outwards by 0.1% clears unit roots, repeated ones too.
    let damped: Vec<f64> = polynomial.iter().zip(0..).map(|(c, j)| c * 0.999f64.powi(j)).collect();
    partials(&damped).is_none()
}

/// The factor that holds the roots on the unit circle, or `None` if a root lies inside.
///
/// The Schur–Cohn recursion strips one root outside the circle at each step, and stops at a
/// partial autocorrelation of ±1 when only those on the circle are left.
pub(crate) fn unit_circle_factor(polynomial: &[f64]) -> Option<Vec<f64>> {
    let mut rest = polynomial.to_vec();
    while let [_, .., last] = rest[..]
        && last.abs() < 1.0 - 1e-9
    {
        let reduced = rest
            .iter()
            .zip(rest[1..].iter().rev())
            .map(|(a, b)| (a - last * b) / (1.0 - last * last));
        rest = reduced.collect();
    }
    (!is_explosive(polynomial)).then_some(rest)
}

/// The quotient by a polynomial that starts with 1, or `None` if there is a remainder.
pub(crate) fn divide(polynomial: &[f64], divisor: &[f64]) -> Option<Vec<f64>> {
    let mut series = polynomial.to_vec();
    let length = (polynomial.len() + 1).checked_sub(divisor.len()).filter(|&length| length > 0)?;
    for i in 0..length {
        for j in 1..divisor.len() {
            series[i + j] -= series[i] * divisor[j];
        }
    }
    let remainder = series.split_off(length);
    remainder.iter().all(|term| term.abs() < 1e-7).then_some(series)
}
