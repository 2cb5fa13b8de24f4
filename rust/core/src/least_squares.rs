//! One least-squares regression, by orthogonalising its columns, which keeps twice the digits of
//! the cross-products that the lane-wise kernels use.

use crate::error::{Result, invalid};
use crate::interrupt::poll;

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// An orthonormal basis of the columns added so far, by Gram and Schmidt's process done twice.
#[derive(Clone, Debug, Default)]
pub struct Basis {
    vectors: Vec<Vec<f64>>,
    /// For each column added, its coordinates in the basis; `None` if earlier ones explain it.
    coordinates: Vec<Option<Vec<f64>>>,
}

impl Basis {
    /// Takes the basis out of `values`, and returns their coordinates in it.
    pub fn project_out(&self, values: &mut [f64]) -> Vec<f64> {
        let mut coordinates = vec![0.0; self.vectors.len()];
        for _ in 0..2 {
            poll(values.len() * self.vectors.len());
            for (vector, coordinate) in self.vectors.iter().zip(&mut coordinates) {
                let part = dot(vector, values);
                values.iter_mut().zip(vector).for_each(|(value, q)| *value -= part * q);
                *coordinate += part;
            }
        }
        coordinates
    }

    /// Adds a column, and says whether more than `tolerance` of its length is new.
    pub fn add(&mut self, column: &[f64], tolerance: f64) -> bool {
        let mut rest = column.to_vec();
        let mut coordinates = self.project_out(&mut rest);
        let length = dot(&rest, &rest).sqrt();
        let is_new = length > tolerance * dot(column, column).sqrt();
        if is_new {
            rest.iter_mut().for_each(|value| *value /= length);
            self.vectors.push(rest);
            coordinates.push(length);
        }
        self.coordinates.push(is_new.then_some(coordinates));
        is_new
    }

    /// The orthonormal vectors.
    pub fn vectors(&self) -> &[Vec<f64>] {
        &self.vectors
    }

    /// The number of independent columns.
    pub fn rank(&self) -> usize {
        self.vectors.len()
    }

    /// The diagonal of (X′X)⁻¹, with zero for a dependent column.
    pub fn variance_factors(&self) -> Vec<f64> {
        let mut factors = vec![0.0; self.coordinates.len()];
        for vector in 0..self.rank() {
            poll(self.rank().pow(2));
            let row = self.solve((0..self.rank()).map(|i| f64::from(i == vector)).collect());
            factors.iter_mut().zip(row).for_each(|(factor, entry)| *factor += entry * entry);
        }
        factors
    }

    /// The coefficients of `target` on the columns, zero for a dependent one, and its residuals.
    pub fn regress(&self, target: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut residuals = target.to_vec();
        (self.solve(self.project_out(&mut residuals)), residuals)
    }

    /// The columns' coefficients in the vector that has these coordinates.
    fn solve(&self, mut left: Vec<f64>) -> Vec<f64> {
        let mut coefficients = vec![0.0; self.coordinates.len()];
        for (coefficient, column) in coefficients.iter_mut().zip(&self.coordinates).rev() {
            if let Some(column) = column {
                *coefficient = left[column.len() - 1] / column[column.len() - 1];
                left.iter_mut().zip(column).for_each(|(value, r)| *value -= *coefficient * r);
            }
        }
        coefficients
    }
}

/// The coefficients of a regression on columns laid end to end, their standard errors, and its
/// residuals.
///
/// # Errors
/// If a column depends on the others, or no degree of freedom is left.
pub fn fit(target: &[f64], columns: &[f64]) -> Result<[Vec<f64>; 3]> {
    let mut basis = Basis::default();
    if !columns.chunks_exact(target.len().max(1)).all(|column| basis.add(column, 1e-13))
        || basis.rank() >= target.len()
    {
        return invalid("the regressors are exact combinations of one another, or too many");
    }
    let (coefficients, residuals) = basis.regress(target);
    let variance = dot(&residuals, &residuals) / (target.len() - basis.rank()) as f64;
    let errors = basis.variance_factors().iter().map(|factor| (factor * variance).sqrt()).collect();
    Ok([coefficients, errors, residuals])
}

/// An F statistic with its degrees of freedom.
#[derive(Clone, Copy, Debug)]
pub struct FTest {
    /// The statistic.
    pub statistic: f64,
    /// The independent columns tested.
    pub numerator: usize,
    /// The residual degrees of freedom.
    pub denominator: usize,
}

/// The F test for adding columns to a regression. Each list of columns is laid end to end.
///
/// # Errors
/// If the larger regression fits exactly.
pub fn added_variables(target: &[f64], given: &[f64], added: &[f64]) -> Result<FTest> {
    // Columns that are numerical derivatives are good to about 1e-6, and no further.
    const NEW: f64 = 1e-5;
    let mut basis = Basis::default();
    let [(before, rank_before), (after, rank)] = [given, added].map(|columns| {
        columns.chunks_exact(target.len().max(1)).for_each(|column| _ = basis.add(column, NEW));
        let residuals = basis.regress(target).1;
        (dot(&residuals, &residuals), basis.rank())
    });
    if rank >= target.len() || after <= 1e-20 * dot(target, target) {
        return invalid(
            "the test's regression fits exactly: a series is a copy of another, or the lags are \
             too many",
        );
    }
    let (numerator, denominator) = ((rank - rank_before).max(1), target.len() - rank);
    let statistic = (before / after - 1.0) * denominator as f64 / numerator as f64;
    Ok(FTest { statistic, numerator, denominator })
}

/// The weighted fit of `values` by β₀ + β₁/n + … up to `degree`: the coefficients, and each
/// value's miss in its standard `errors`.
pub fn response_surface(
    nobs: &[f64],
    values: &[f64],
    errors: &[f64],
    degree: usize,
) -> (Vec<f64>, Vec<f64>) {
    let mut basis = Basis::default();
    for power in 0..=degree as i32 {
        let column: Vec<_> = nobs.iter().zip(errors).map(|(n, e)| n.powi(-power) / e).collect();
        basis.add(&column, 1e-14);
    }
    basis.regress(&values.iter().zip(errors).map(|(value, e)| value / e).collect::<Vec<_>>())
}
