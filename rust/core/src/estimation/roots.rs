//! The invertible MA polynomial that has the same autocorrelations as a given one.

use crate::arma::polynomial::step_down;
use crate::limits::MAX_PARAMETERS;
use realfft::num_complex::Complex64;

/// Scratch space for moving roots across the unit circle.
pub(crate) struct Reflector {
    polynomial: Vec<Complex64>,
    roots: Vec<Complex64>,
}

impl Reflector {
    pub fn new(degree: usize) -> Self {
        Self { polynomial: Vec::with_capacity(degree + 1), roots: Vec::with_capacity(degree) }
    }

    /// Replaces each root of 1 + θ₁B + … that lies inside the unit circle by its mirror image.
    pub fn reflect(&mut self, theta: &mut [f64]) {
        let degree = theta.iter().rposition(|&c| c != 0.0).map_or(0, |last| last + 1);
        match &mut theta[..degree] {
            [] => {}
            [only] if only.abs() > 1.0 => *only = only.recip(),
            [_] => {}
            theta => {
                let mut partials = [0.0; MAX_PARAMETERS];
                partials.iter_mut().zip(&*theta).for_each(|(partial, c)| *partial = -c);
                if !step_down(&mut partials[..degree]) {
                    self.reflect_roots(theta);
                }
            }
        }
    }

    fn reflect_roots(&mut self, theta: &mut [f64]) {
        self.polynomial.clear();
        self.polynomial.extend([1.0].iter().chain(&*theta).map(Complex64::from));
        self.find_roots();
        for &root in self.roots.iter().filter(|root| root.norm_sqr() < 1.0) {
            // Dividing by B − root from the top is stable for a small root; times 1 − root̄·B.
            let mut quotient = Complex64::ZERO;
            for j in (1..self.polynomial.len()).rev() {
                let lower = self.polynomial[j] + root * quotient;
                self.polynomial[j] = quotient - root.conj() * lower;
                quotient = lower;
            }
            self.polynomial[0] = quotient;
        }
        for (coefficient, term) in theta.iter_mut().zip(&self.polynomial[1..]) {
            *coefficient = (term / self.polynomial[0]).re;
        }
    }

    /// All roots at once, by the iteration of Aberth (1973).
    fn find_roots(&mut self) {
        let degree = self.polynomial.len() - 1;
        let turn = std::f64::consts::TAU / degree as f64;
        self.roots.clear();
        self.roots.extend((0..degree).map(|j| Complex64::from_polar(1.2, 0.4 + turn * j as f64)));
        for _ in 0..200 {
            let mut largest = 0f64;
            for i in 0..degree {
                let at = self.roots[i];
                let (mut value, mut slope) = (Complex64::ZERO, Complex64::ZERO);
                for &coefficient in self.polynomial.iter().rev() {
                    (value, slope) = (value * at + coefficient, slope * at + value);
                }
                let others = self.roots.iter().filter(|&&root| root != at);
                let repulsion: Complex64 = others.map(|root| (at - root).inv()).sum();
                let step = value / (slope - value * repulsion);
                if step.is_finite() {
                    self.roots[i] -= step;
                    largest = largest.max(step.norm_sqr() / at.norm_sqr());
                }
            }
            if largest < 1e-24 {
                return;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arma::Arma;

    #[test]
    fn reflection_keeps_the_autocorrelations_and_makes_the_model_invertible() {
        for original in [&[2.5][..], &[0.3, 1.8], &[-2.5, 1.0], &[0.2, -1.4, 3.0, 0.1, 0.0]] {
            let mut theta = original.to_vec();
            Reflector::new(5).reflect(&mut theta);
            assert!(Arma::new(&[], &theta).is_invertible(), "{theta:?}");
            let [a, b] =
                [original, &theta].map(|ma| Arma::new(&[], ma).autocovariances(5).unwrap());
            assert!((1..6).all(|k| (a[k] / a[0] - b[k] / b[0]).abs() < 1e-10), "{theta:?}");
        }
    }
}
