//! A regression's variables, built one at a time, and their factored cross-products.

use crate::algebra::{dot, factor};
use crate::interrupt::poll;
use crate::simd::{Isa, Lanes};

pub(crate) struct Columns<S: Isa> {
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
        poll(4 * self.rows);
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
            poll(i * self.rows);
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

    /// After [`Self::factor`]: zero, or NaN where a variable from `first` on depends on earlier ones.
    #[inline(always)]
    pub fn failed(&self, first: usize) -> Lanes<S> {
        let zero = self.values[0].constant(0.0);
        let mut failed = zero;
        for j in first..self.count {
            failed += zero.if_less(self.at(j, j), zero, zero * f64::NAN);
        }
        failed
    }

    /// After [`Self::factor`]: writes C, the effects of the `width` variables from `first` on all
    /// later ones, a row for each of those. The former are made orthonormal, and so are the
    /// latter's residuals, so CCᵀ has the eigenvalues λ/(1 − λ) for squared canonical correlations λ.
    #[inline(always)]
    pub fn effects(&self, first: usize, width: usize, out: &mut [Lanes<S>]) {
        let targets = first + width;
        for j in 0..width {
            let spread = self.at(first + j, first + j).sqrt();
            for i in 0..self.count - targets {
                out[i * width + j] = self.at(targets + i, first + j) * spread;
                for l in 0..i {
                    let earlier = self.at(targets + i, targets + l) * out[l * width + j];
                    out[i * width + j] -= earlier;
                }
            }
        }
        for (row, target) in out.chunks_exact_mut(width).zip(targets..self.count) {
            let deviation = self.at(target, target).sqrt();
            for effect in row {
                *effect = *effect / deviation;
            }
        }
    }
}
