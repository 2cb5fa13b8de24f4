//! A regression's variables, built one at a time, and their factored cross-products.

use crate::algebra::{dot, factor};
use crate::simd::{Isa, Lanes};

pub(super) struct Columns<S: Isa> {
    rows: usize,
    values: Vec<Lanes<S>>,
    /// The number of variables so far.
    pub count: usize,
    pub factored: Vec<Lanes<S>>,
}

impl<S: Isa> Columns<S> {
    pub fn new(simd: S, rows: usize, most: usize) -> Self {
        Self {
            rows,
            values: Lanes::zeros(simd, rows * most),
            count: 0,
            factored: Lanes::zeros(simd, most * most),
        }
    }

    #[inline(always)]
    pub fn column(&self, j: usize) -> &[Lanes<S>] {
        &self.values[j * self.rows..][..self.rows]
    }

    /// Adds a variable, and gives it to be filled.
    #[inline(always)]
    pub fn push(&mut self) -> &mut [Lanes<S>] {
        self.count += 1;
        &mut self.values[(self.count - 1) * self.rows..][..self.rows]
    }

    /// Adds the same plain values to every lane.
    #[inline(always)]
    pub fn push_fixed(&mut self, value: impl Fn(usize) -> f64) {
        for (t, entry) in self.push().iter_mut().enumerate() {
            *entry = entry.constant(value(t));
        }
    }

    /// Adds the changes y[t + 1] − y[t].
    #[inline(always)]
    pub fn push_changes(&mut self, y: &[Lanes<S>]) {
        for (entry, pair) in self.push().iter_mut().zip(y.windows(2)) {
            *entry = pair[1] - pair[0];
        }
    }

    /// Factors the cross-products, as [`factor`] describes.
    #[inline(always)]
    pub fn factor(&mut self) {
        let zero = self.values[0].constant(0.0);
        for i in 0..self.count {
            for j in 0..i + 1 {
                self.factored[i * self.count + j] = dot(zero, self.column(i), self.column(j));
            }
        }
        factor(&mut self.factored, self.count, 1e-12);
    }

    #[inline(always)]
    pub fn at(&self, i: usize, j: usize) -> Lanes<S> {
        self.factored[i * self.count + j]
    }
}
