//! Small symmetric matrices, a different one in each lane, stored by rows.
//!
//! A general library would factor them one at a time, at many times the cost of the arithmetic.

use crate::interrupt::poll;
use crate::simd::{Isa, Lanes};

/// `start` + Σ aᵢbᵢ over the length of a, in four chains so that no addition waits for the last.
#[inline(always)]
pub(crate) fn dot<S: Isa>(start: Lanes<S>, a: &[Lanes<S>], b: &[Lanes<S>]) -> Lanes<S> {
    let zero = start.constant(0.0);
    let mut sums = [start, zero, zero, zero];
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    for (a, b) in a.iter().zip(b) {
        for i in 0..4 {
            sums[i] = a[i].mul_add(b[i], sums[i]);
        }
    }
    for (a, b) in a_rest.iter().zip(b_rest) {
        sums[0] = a.mul_add(*b, sums[0]);
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}

/// Replaces the lower triangle of cross-products by L and D of LDLᵀ, with D on the diagonal.
///
/// Dᵢ is the sum of squares left after regressing variable i on those before it, and L²ᵢⱼDⱼ is
/// what variable j took from it. A variable with less than `tolerance` of its own sum of squares
/// left depends on earlier ones: its D becomes zero and it explains nothing.
#[inline(always)]
pub(crate) fn factor<S: Isa>(matrix: &mut [Lanes<S>], size: usize, tolerance: f64) {
    for i in 0..size {
        poll(i * i);
        let (done, row) = matrix.split_at_mut(i * size);
        let (zero, least) = (row[i].constant(0.0), row[i].constant(f64::MIN_POSITIVE));
        for j in 1..i {
            let mut product = zero;
            for (mine, theirs) in row[..j].iter().zip(&done[j * size..]) {
                product = mine.mul_add(*theirs, product);
            }
            row[j] -= product;
        }
        let mut left = row[i];
        for j in 0..i {
            let pivot = done[j * size + j];
            let coefficient = pivot.if_less(least, zero, row[j] / pivot);
            left -= coefficient * row[j];
            row[j] = coefficient;
        }
        row[i] = left.if_less(row[i].abs() * tolerance, zero, left);
    }
}

/// After [`factor`]: the coefficients of variable `target` on the first `out.len()` variables.
#[inline(always)]
pub(crate) fn regression<S: Isa>(
    factored: &[Lanes<S>],
    size: usize,
    target: usize,
    out: &mut [Lanes<S>],
) {
    for j in (0..out.len()).rev() {
        let mut coefficient = factored[target * size + j];
        for i in j + 1..out.len() {
            coefficient -= factored[i * size + j] * out[i];
        }
        out[j] = coefficient;
    }
}

/// Turns a full symmetric matrix diagonal by Jacobi's rotations, leaving its eigenvalues there
/// unsorted. Unless `vectors` is empty, its rows receive the eigenvectors.
#[inline(always)]
pub(crate) fn diagonalise<S: Isa>(matrix: &mut [Lanes<S>], size: usize, vectors: &mut [Lanes<S>]) {
    let (zero, one) = (matrix[0].constant(0.0), matrix[0].constant(1.0));
    for (at, entry) in vectors.iter_mut().enumerate() {
        *entry = if at % (size + 1) == 0 { one } else { zero };
    }
    for _ in 0..30 {
        let (mut on, mut off) = (zero, zero);
        for i in 0..size {
            on += matrix[i * size + i] * matrix[i * size + i];
            for j in 0..i {
                off += matrix[i * size + j] * matrix[i * size + j];
            }
        }
        if !(off - on * 1e-26).any_positive() {
            return;
        }
        for p in 0..size {
            poll(size * size);
            for q in p + 1..size {
                let link = matrix[p * size + q];
                let gap = (matrix[q * size + q] - matrix[p * size + p]) * 0.5;
                let tangent = link / (gap.abs() + (gap * gap + link * link).sqrt() + 1e-150);
                let tangent = gap.if_less(zero, -tangent, tangent);
                let cos = one / (one + tangent * tangent).sqrt();
                let sin = tangent * cos;
                let ends =
                    [matrix[p * size + p] - tangent * link, matrix[q * size + q] + tangent * link];
                for k in 0..size {
                    let (a, b) = (matrix[p * size + k], matrix[q * size + k]);
                    (matrix[p * size + k], matrix[q * size + k]) =
                        (cos * a - sin * b, sin * a + cos * b);
                }
                for k in 0..size {
                    (matrix[k * size + p], matrix[k * size + q]) =
                        (matrix[p * size + k], matrix[q * size + k]);
                }
                (matrix[p * size + p], matrix[q * size + q]) = (ends[0], ends[1]);
                (matrix[p * size + q], matrix[q * size + p]) = (zero, zero);
                for k in 0..vectors.len() / size {
                    let (a, b) = (vectors[p * size + k], vectors[q * size + k]);
                    (vectors[p * size + k], vectors[q * size + k]) =
                        (cos * a - sin * b, sin * a + cos * b);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{Scalar, scalars};

    #[test]
    fn a_dependent_variable_is_passed_over() {
        // x = (1, 0), a copy of 2x, and y = (3, 4).
        let mut products = scalars(&[1.0, 0.0, 0.0, 2.0, 4.0, 0.0, 3.0, 6.0, 25.0]);
        factor(&mut products, 3, 1e-12);
        let mut beta = Lanes::zeros(Scalar, 2);
        regression(&products, 3, 2, &mut beta);
        assert_eq!([beta[0].sum(), beta[1].sum(), products[8].sum()], [3.0, 0.0, 16.0]);
    }

    #[test]
    fn eigenvectors_rebuild_the_matrix() {
        let original = [2.0, -1.0, 0.5, -1.0, -3.0, 4.0, 0.5, 4.0, 2.0];
        let (mut matrix, mut vectors) = (scalars(&original), Lanes::zeros(Scalar, 9));
        diagonalise(&mut matrix, 3, &mut vectors);
        for (at, entry) in original.iter().enumerate() {
            let term = |k: usize| {
                (matrix[4 * k] * vectors[3 * k + at / 3] * vectors[3 * k + at % 3]).sum()
            };
            assert!(((0..3).map(term).sum::<f64>() - entry).abs() < 1e-12);
        }
    }
}
