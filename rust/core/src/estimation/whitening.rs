//! The filter of one fitted model as a matrix W, with WᵀW the inverse of the noise's covariance.
//! Its transpose looks back from the residuals to the series, which is what smoothing needs.

use super::columns::Columns;
use super::sample::Sample;
use super::{Estimator, Regression};
use crate::Result;
use crate::arma::Arma;
use crate::interrupt::poll;
use crate::least_squares::dot;
use crate::limits::{MAX_VALUES, at_most};
use crate::simd::{Isa, Lanes, Scalar, scalars};

/// The gains of every step of [`Levels`](super::levels::Levels).
pub(super) struct Whitening {
    pub ar: Vec<f64>,
    pub gains: Vec<f64>,
    /// The reciprocal standard deviation of each row's error; zero outside the likelihood.
    pub scales: Vec<f64>,
    /// The whitened columns, y's last.
    pub columns: Vec<Vec<f64>>,
}

impl Whitening {
    /// The filter of a sample in levels.
    pub fn new(sample: &Sample, noise: &Estimator, coefficients: &[f64]) -> Result<Self> {
        let mut filter = Columns::new(Scalar, sample, noise);
        let size = sample.rows() * filter.levels.ar.len();
        at_most("the series' length times the model's longest lag", size, MAX_VALUES)?;
        let (mut gains, mut scales) = (Vec::with_capacity(size), Vec::new());
        let mut columns = vec![Vec::with_capacity(sample.rows()); sample.width];
        filter.filter(&scalars(coefficients), &[], |_, errors, step| {
            let scale = step.weight.sum().sqrt();
            gains.extend(step.gain.iter().map(|gain| gain.sum()));
            scales.push(scale);
            columns.iter_mut().zip(errors).for_each(|(all, error)| all.push(error.sum() * scale));
        });
        Ok(Self { ar: filter.levels.ar.iter().map(|c| c.sum()).collect(), gains, scales, columns })
    }

    /// x ← Wx.
    pub fn forward(&self, x: &mut [f64]) {
        let r = self.ar.len();
        let mut state = vec![0.0; r + 1];
        for ((value, gain), scale) in x.iter_mut().zip(self.gains.chunks(r)).zip(&self.scales) {
            let (lead, error) = (state[0], *value - state[0]);
            for i in 0..r {
                state[i] = state[i + 1] + self.ar[i] * lead + gain[i] * error;
            }
            *value = error * scale;
        }
    }

    /// x ← Wᵀx in each lane. `space` is as long as x and the state together.
    #[inline(always)]
    pub fn backward<S: Isa>(&self, x: &mut [Lanes<S>], space: &mut [Lanes<S>]) {
        let (r, zero) = (self.ar.len(), x[0].constant(0.0));
        // The state after time t is `space[t + 1..]`, so a step back shifts it for nothing.
        space[x.len()..].fill(zero);
        for t in (0..x.len()).rev() {
            let (mut error, mut lead) = (x[t] * self.scales[t], zero);
            for ((state, &gain), &ar) in
                space[t + 1..][..r].iter().zip(&self.gains[t * r..]).zip(&self.ar)
            {
                error = state.mul_add(zero.constant(gain), error);
                lead = state.mul_add(zero.constant(ar), lead);
            }
            (x[t], space[t]) = (error, lead - error);
        }
    }

    /// Wᵀx.
    pub fn transposed(&self, x: &[f64]) -> Vec<f64> {
        poll(x.len() * self.ar.len());
        let mut lanes = scalars(x);
        self.backward(&mut lanes, &mut Lanes::zeros(Scalar, x.len() + self.ar.len()));
        lanes.iter().map(|value| value.sum()).collect()
    }

    /// The values at `gaps` whose whitened series is nearest to `target`, by conjugate gradients.
    fn least_squares(&self, gaps: &[usize], mut target: Vec<f64>) -> Vec<f64> {
        let gradient = |target: &[f64]| {
            let all = self.transposed(target);
            gaps.iter().map(|&t| all[t]).collect::<Vec<_>>()
        };
        let (mut found, mut direction) = (vec![0.0; gaps.len()], gradient(&target));
        let mut size = dot(&direction, &direction);
        let least = 1e-22 * size;
        for _ in 0..4 * gaps.len() + 20 {
            if size <= least {
                break;
            }
            let mut image = vec![0.0; target.len()];
            gaps.iter().zip(&direction).for_each(|(&t, &value)| image[t] = value);
            self.forward(&mut image);
            let length = size / dot(&image, &image);
            found.iter_mut().zip(&direction).for_each(|(value, step)| *value += length * step);
            target.iter_mut().zip(&image).for_each(|(value, step)| *value -= length * step);
            let next = gradient(&target);
            let ratio = dot(&next, &next) / size;
            direction.iter_mut().zip(next).for_each(|(value, next)| *value = next + ratio * *value);
            size *= ratio;
        }
        found
    }
}

impl Regression {
    /// The series with each gap after its first value filled: by its expectation given all the
    /// rest or, with a seed, by a draw from that distribution. Filled by draws, it is a sample
    /// from the model, which any test of a whole series can take.
    ///
    /// # Errors
    /// Those of [`Self::evaluate`].
    pub fn completed(&self, coefficients: &[f64], seed: Option<u64>) -> Result<Vec<f64>> {
        self.require_coefficients(coefficients)?;
        let mut sample = self.sample(0, true)?;
        let solution = Columns::new(Scalar, &sample, &self.noise).solve(coefficients);
        let gaps: Vec<usize> = (0..sample.rows()).filter(|&t| !sample.observed[t]).collect();
        sample.observed.fill(true);
        let whitening = Whitening::new(&sample, &self.noise, coefficients)?;
        let mut target = match seed {
            Some(seed) => Arma::new(&[], &[]).simulate(sample.rows(), seed)?,
            None => vec![0.0; sample.rows()],
        };
        target.iter_mut().for_each(|shock| *shock *= solution.variance.sqrt());
        for (column, weight) in whitening.columns.iter().zip(solution.linear.iter().chain(&[-1.0]))
        {
            target.iter_mut().zip(column).for_each(|(value, x)| *value += weight * x);
        }
        let mut whole = self.y.clone();
        for (t, change) in gaps.iter().zip(whitening.least_squares(&gaps, target)) {
            let at = sample.start + t;
            whole[at] = sample.filled[at] + change * sample.units[sample.width - 1];
        }
        Ok(whole)
    }
}
