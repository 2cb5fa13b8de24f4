//! The estimates of a vector model in each lane.

use super::model::{Correction, Terms, VectorModel};
use crate::algebra::{diagonalise, regression};
use crate::columns::Columns;
use crate::simd::{Isa, Lanes};

/// The least-squares or reduced-rank (Johansen, 1991) estimates of a model in each lane.
pub(super) struct Estimates<'a, S: Isa> {
    simd: S,
    model: &'a VectorModel,
    nobs: usize,
    work: Columns<S>,
    /// What was taken off each column to keep its digits, which a constant takes up.
    shifts: Vec<Lanes<S>>,
    scratch: Vec<Lanes<S>>,
    /// A row of β′ for each relation.
    pub relations: Vec<Lanes<S>>,
    /// A row of coefficients for each equation. All is NaN in a lane whose regressors are collinear.
    pub slopes: Vec<Lanes<S>>,
    /// The residuals' cross-products, and the logarithm of their determinant.
    pub products: Vec<Lanes<S>>,
    pub log_determinant: Lanes<S>,
}

impl<'a, S: Isa> Estimates<'a, S> {
    pub fn new(simd: S, model: &'a VectorModel, nobs: usize) -> Self {
        let (k, long, variables) = (model.series, model.relation_length(), model.variables());
        Self {
            simd,
            model,
            nobs,
            work: Columns::new(simd, nobs - model.order(), variables),
            shifts: Lanes::zeros(simd, variables),
            scratch: Lanes::zeros(simd, variables + k * k + 3 * long * long),
            relations: Lanes::zeros(simd, model.rank() * long),
            slopes: Lanes::zeros(simd, k * model.regressors()),
            products: Lanes::zeros(simd, k * k),
            log_determinant: Lanes::splat(simd, 0.0),
        }
    }

    /// A column of the last regression, in the first lane.
    pub fn column(&self, j: usize) -> Vec<f64> {
        self.work.column(j).iter().map(|&value| (value + self.shifts[j]).lanes()[0]).collect()
    }

    pub fn fit(&mut self, z: &[Lanes<S>]) {
        self.find_relations(z);
        self.regress(z);
    }

    /// Adds a column from its value at each time, less its first value if `shifted`.
    #[inline(always)]
    fn push(&mut self, shifted: bool, value: impl Fn(usize) -> Lanes<S>) {
        let p = self.model.order();
        let shift = if shifted { value(p) } else { Lanes::splat(self.simd, 0.0) };
        self.shifts[self.work.count] = shift;
        for (entry, t) in self.work.push().iter_mut().zip(p..) {
            *entry = value(t) - shift;
        }
    }

    #[inline(always)]
    fn push_terms(&mut self, terms: &Terms, shifted: bool) {
        let simd = self.simd;
        for term in 0..terms.count() {
            let shifted = shifted && (term > 0 || !terms.constant);
            self.push(
                shifted,
                #[inline(always)]
                |t| Lanes::splat(simd, terms.at(term, t)),
            );
        }
    }

    /// Adds a series at a lag: its level, or in an error-correction model its change.
    #[inline(always)]
    fn push_series(&mut self, z: &[Lanes<S>], series: usize, lag: usize) {
        let (y, shifted) = (&z[series * self.nobs..][..self.nobs], self.model.terms.constant);
        match self.model.correction {
            Some(_) => self.push(
                shifted,
                #[inline(always)]
                |t| y[t - lag] - y[t - lag - 1],
            ),
            None => self.push(
                shifted,
                #[inline(always)]
                |t| y[t - lag],
            ),
        }
    }

    /// Starts with the short-run regressors and then the series that do not adjust.
    #[inline(always)]
    fn begin(&mut self, z: &[Lanes<S>]) {
        let model = self.model;
        self.work.count = 0;
        self.push_terms(&model.terms, model.terms.constant);
        for &lag in &model.lags {
            for series in 0..model.series {
                self.push_series(z, series, lag);
            }
        }
        for &series in model.held() {
            self.push_series(z, series, 0);
        }
    }

    /// Ends with the other series, and factors.
    #[inline(always)]
    fn finish(&mut self, z: &[Lanes<S>]) {
        let model = self.model;
        for series in (0..model.series).filter(|series| !model.held().contains(series)) {
            self.push_series(z, series, 0);
        }
        self.work.factor();
    }

    /// Sets the relations: the combinations of the levels that explain the changes best.
    pub fn find_relations(&mut self, z: &[Lanes<S>]) {
        let (model, n) = (self.model, self.nobs);
        let Some(Correction { rank: 1.., terms, span, held }) = &model.correction else { return };
        let (k, free, shifted) =
            (model.series, model.series - held.len(), model.terms.constant || terms.constant);
        let weight = |combination: usize, series: usize| match span.get(combination) {
            Some(weights) => weights[series],
            None => f64::from(combination == series),
        };
        vectorized!(self.simd, {
            let zero = Lanes::splat(self.simd, 0.0);
            self.begin(z);
            let first = self.work.count;
            self.push_terms(terms, shifted);
            for combination in 0..model.combinations() {
                self.push(
                    shifted,
                    #[inline(always)]
                    |t| {
                        let mut value = zero;
                        for series in 0..k {
                            value += z[series * n + t - 1] * weight(combination, series);
                        }
                        value
                    },
                );
            }
            let width = self.work.count - first;
            self.finish(z);

            let (effects, rest) = self.scratch.split_at_mut(free * width);
            let (square, rest) = rest.split_at_mut(width * width);
            let vectors = &mut rest[..width * width];
            self.work.effects(first, width, effects);
            let failed = self.work.failed(first);
            for (at, entry) in square.iter_mut().enumerate() {
                *entry = failed;
                for row in effects.chunks_exact(width) {
                    *entry = row[at / width].mul_add(row[at % width], *entry);
                }
            }
            diagonalise(square, width, vectors);
            for (i, relation) in
                self.relations.chunks_exact_mut(model.relation_length()).enumerate()
            {
                // Brings the largest of the remaining eigenvalues, and its vector, to place i.
                for j in i + 1..width {
                    let (mine, other) = (square[i * (width + 1)], square[j * (width + 1)]);
                    (square[i * (width + 1)], square[j * (width + 1)]) =
                        (mine.max(other), mine.min(other));
                    for l in 0..width {
                        let (a, b) = (vectors[i * width + l], vectors[j * width + l]);
                        (vectors[i * width + l], vectors[j * width + l]) =
                            (mine.if_less(other, b, a), mine.if_less(other, a, b));
                    }
                }
                // From the orthonormal levels back to the columns as they were pushed.
                let (vector, mut taken_off) = (&mut vectors[i * width..][..width], zero);
                for j in (0..width).rev() {
                    vector[j] = vector[j] / self.work.at(first + j, first + j).sqrt() + failed;
                    for l in j + 1..width {
                        let part = self.work.at(first + l, first + j) * vector[l];
                        vector[j] -= part;
                    }
                    taken_off += vector[j] * self.shifts[first + j];
                }
                let (on_terms, on_combinations) = vector.split_at(terms.count());
                for (series, entry) in relation[..k].iter_mut().enumerate() {
                    *entry = zero;
                    for (combination, &part) in on_combinations.iter().enumerate() {
                        *entry += part * weight(combination, series);
                    }
                }
                relation[k..].copy_from_slice(on_terms);
                if terms.constant {
                    relation[k] -= taken_off;
                }
            }
        })
    }

    /// Estimates the rest, given the relations. Each series is regressed on those before it too,
    /// which is maximum likelihood where some do not adjust, and then solved for.
    pub fn regress(&mut self, z: &[Lanes<S>]) {
        let (model, n) = (self.model, self.nobs);
        let (k, m, short, held) =
            (model.series, model.regressors(), model.short_run(), model.held());
        let relations = std::mem::take(&mut self.relations);
        vectorized!(self.simd, {
            let zero = Lanes::splat(self.simd, 0.0);
            self.begin(z);
            if let Some(Correction { terms, .. }) = &model.correction {
                for relation in relations.chunks_exact(model.relation_length()) {
                    self.push(
                        model.terms.constant,
                        #[inline(always)]
                        |t| {
                            let mut value = zero;
                            for (j, &weight) in relation.iter().enumerate() {
                                value += if j < k {
                                    weight * z[j * n + t - 1]
                                } else {
                                    weight * terms.at(j - k, t)
                                };
                            }
                            value
                        },
                    );
                }
            }
            self.finish(z);
            let failed = self.work.failed(0);
            let (beta, loadings) = self.scratch.split_at_mut(self.work.count);
            let column = |equation: usize| equation + if equation < held.len() { short } else { m };
            let equations =
                || held.iter().copied().chain((0..k).filter(|i| !held.contains(i))).enumerate();
            self.log_determinant = failed;
            for (e, i) in equations() {
                let target = column(e);
                beta.fill(zero);
                regression(&self.work.factored, self.work.count, target, &mut beta[..target]);
                for j in 0..m {
                    self.slopes[i * m + j] =
                        beta[if j < short { j } else { j + held.len() }] + failed;
                }
                if model.terms.constant {
                    self.slopes[i * m] += self.shifts[target];
                    for j in 0..target {
                        self.slopes[i * m] -= beta[j] * self.shifts[j];
                    }
                }
                for j in 0..k {
                    loadings[i * k + j] = zero + f64::from(j == e);
                }
                for (before, other) in equations().take(e) {
                    let part = beta[column(before)];
                    for j in 0..m {
                        self.slopes[i * m + j] =
                            part.mul_add(self.slopes[other * m + j], self.slopes[i * m + j]);
                    }
                    for j in 0..e {
                        loadings[i * k + j] =
                            part.mul_add(loadings[other * k + j], loadings[i * k + j]);
                    }
                }
                self.log_determinant += self.work.at(target, target).map(f64::ln);
            }
            for (at, product) in self.products.iter_mut().enumerate() {
                *product = failed;
                for e in 0..k {
                    let variance = self.work.at(column(e), column(e));
                    *product += loadings[at / k * k + e] * loadings[at % k * k + e] * variance;
                }
            }
        });
        self.relations = relations;
    }

    /// Writes the k rows of [A₁ … Aₚ], the model in levels.
    #[inline(always)]
    pub fn in_levels(&self, out: &mut [Lanes<S>]) {
        let (model, k) = (self.model, self.model.series);
        let (m, width) = (model.regressors(), k * model.order());
        out.fill(Lanes::splat(self.simd, 0.0));
        for i in 0..k {
            let (row, slopes) = (&mut out[i * width..][..width], &self.slopes[i * m..][..m]);
            for (&lag, slopes) in model.lags.iter().zip(slopes[model.terms.count()..].chunks(k)) {
                for j in 0..k {
                    row[(lag - 1) * k + j] += slopes[j];
                    if model.correction.is_some() {
                        row[lag * k + j] -= slopes[j];
                    }
                }
            }
            if model.correction.is_some() {
                row[i] = row[i] + 1.0;
                let relations = self.relations.chunks_exact(model.relation_length());
                for (&adjustment, relation) in slopes[model.short_run()..].iter().zip(relations) {
                    for j in 0..k {
                        row[j] += adjustment * relation[j];
                    }
                }
            }
        }
    }

    /// What the terms add to a series at time t.
    #[inline(always)]
    pub fn deterministic(&self, series: usize, t: usize) -> Lanes<S> {
        let (model, mut value) = (self.model, Lanes::splat(self.simd, 0.0));
        let slopes = &self.slopes[series * model.regressors()..][..model.regressors()];
        for term in 0..model.terms.count() {
            value += slopes[term] * model.terms.at(term, t);
        }
        if let Some(Correction { terms, .. }) = &model.correction {
            let relations = self.relations.chunks_exact(model.relation_length());
            for (&adjustment, relation) in slopes[model.short_run()..].iter().zip(relations) {
                for (term, &weight) in relation[model.series..].iter().enumerate() {
                    value += adjustment * weight * terms.at(term, t);
                }
            }
        }
        value
    }
}
