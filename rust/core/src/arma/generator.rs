//! Stationary ARMA paths from independent shocks, a path in each lane.

use super::Arma;
use super::polynomial::terms;
use crate::Result;
use crate::correlation::step_up;
use crate::interrupt::stretches;
use crate::simd::{Isa, Lanes};

/// Makes z = θ(B)x with φ(B)x = a. The values of x before time 1 are drawn from their exact
/// stationary law, so no burn-in is needed however persistent the process.
#[derive(Clone, Debug)]
pub(crate) struct Generator {
    ar: Vec<(usize, f64)>,
    ma: Vec<(usize, f64)>,
    /// For each early value: its best predictor from those before, and the error's deviation.
    start: Vec<(Vec<f64>, f64)>,
    /// The number of shocks needed before time 1.
    pub presample: usize,
}

impl Generator {
    pub fn new(model: &Arma) -> Result<Self> {
        let partials = model.stationary_partials()?;
        let mut variance: f64 =
            partials.iter().map(|partial| 1.0 / (1.0 - partial * partial)).product();
        let (mut predictor, mut start) = (Vec::new(), Vec::new());
        for &partial in &partials {
            start.push((predictor.clone(), variance.sqrt()));
            predictor.push(0.0);
            step_up(&mut predictor, partial);
            variance *= 1.0 - partial * partial;
        }
        let presample = model.phi.len().max(model.theta.len()) - 1;
        Ok(Self { ar: terms(&model.phi), ma: terms(&model.theta), start, presample })
    }

    /// Turns `presample` + n shocks into a path, which is left in the last n entries.
    pub fn colour<S: Isa>(&self, simd: S, x: &mut [Lanes<S>]) {
        vectorized!(simd, {
            for (t, (predictor, deviation)) in self.start.iter().enumerate() {
                let mut value = x[t] * *deviation;
                for (j, &coefficient) in predictor.iter().enumerate() {
                    value += x[t - 1 - j] * coefficient;
                }
                x[t] = value;
            }
            match self.ar[..] {
                [] => {}
                [(1, coefficient)] => {
                    let mut last = x[self.start.len() - 1];
                    let phi = last.constant(-coefficient);
                    for value in &mut x[self.start.len()..] {
                        last = phi.mul_add(last, *value);
                        *value = last;
                    }
                }
                _ => {
                    for times in stretches(self.start.len()..x.len(), self.ar.len()) {
                        for t in times {
                            let mut value = x[t];
                            for &(lag, coefficient) in self.ar.iter().rev() {
                                value = x[t - lag].mul_add(value.constant(-coefficient), value);
                            }
                            x[t] = value;
                        }
                    }
                }
            }
            if !self.ma.is_empty() {
                for times in stretches(self.presample..x.len(), self.ma.len()).rev() {
                    for t in times.rev() {
                        let mut value = x[t];
                        for &(lag, coefficient) in &self.ma {
                            value = x[t - lag].mul_add(value.constant(coefficient), value);
                        }
                        x[t] = value;
                    }
                }
            }
        })
    }
}
