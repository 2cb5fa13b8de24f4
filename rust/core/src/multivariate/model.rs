//! Vector autoregressions and error-correction models.

use crate::error::{Result, invalid};
use crate::limits::{MAX_REGRESSORS, MAX_SERIES, at_most};
use serde::Deserialize;

/// Deterministic and other outside terms.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct Terms {
    /// Whether a constant comes first.
    pub constant: bool,
    /// Each further term's value at every time, which may run on past the sample.
    pub columns: Vec<Vec<f64>>,
}

impl Terms {
    pub(super) fn count(&self) -> usize {
        usize::from(self.constant) + self.columns.len()
    }

    pub(super) fn at(&self, term: usize, t: usize) -> f64 {
        match term.checked_sub(usize::from(self.constant)) {
            None => 1.0,
            Some(column) => self.columns[column].get(t).copied().unwrap_or(f64::NAN),
        }
    }
}

/// The term αβ′(yₜ₋₁, terms) of an error-correction model.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct Correction {
    /// The number of relations.
    pub rank: usize,
    /// The terms inside them.
    pub terms: Terms,
    /// The series that do not adjust, in increasing order.
    pub held: Vec<usize>,
    /// Combinations of the series, of which every relation must be made; if empty, any will do.
    pub span: Vec<Vec<f64>>,
}

/// yₜ on its lags; or with a `correction`, Δyₜ on its lags and on the relations.
#[derive(Clone, Debug, Deserialize)]
pub struct VectorModel {
    /// The number of series, k.
    pub series: usize,
    /// The lags that have coefficients, in increasing order.
    pub lags: Vec<usize>,
    /// The terms of every equation.
    pub terms: Terms,
    /// The long-run part, if there is one.
    pub correction: Option<Correction>,
}

impl VectorModel {
    /// The model, once its fields are checked.
    ///
    /// # Errors
    /// If it is too large, its lags do not rise from 1 or more, or its restrictions leave no room
    /// for its rank.
    pub fn checked(self) -> Result<Self> {
        let k = self.series;
        at_most("the number of series", k, MAX_SERIES)?;
        let reach = self.lags.last().map_or(0, |last| last.saturating_mul(k));
        let regressors = reach.saturating_add(self.terms.count());
        at_most("the series times their longest lag", regressors, MAX_REGRESSORS)?;
        if k == 0 || self.lags.contains(&0) || !self.lags.is_sorted_by(|a, b| a < b) {
            return invalid("a vector model needs a series, and different lags from 1 up");
        }
        if let Some(Correction { rank, held, span, .. }) = &self.correction {
            let known = held.is_sorted_by(|a, b| a < b) && held.iter().all(|&i| i < k);
            if !known || span.iter().any(|one| one.len() != k) {
                return invalid("the restrictions do not match the series");
            }
            let room = (k - held.len()).min(self.combinations());
            if *rank > room {
                return invalid(format!("the rank is {rank}, but there is room for only {room}"));
            }
        }
        Ok(self)
    }

    /// The order p of the autoregression in levels.
    pub fn order(&self) -> usize {
        self.lags.last().copied().unwrap_or(0) + usize::from(self.correction.is_some())
    }

    pub(super) fn rank(&self) -> usize {
        self.correction.as_ref().map_or(0, |correction| correction.rank)
    }

    pub(super) fn held(&self) -> &[usize] {
        self.correction.as_ref().map_or(&[], |correction| &correction.held)
    }

    pub(super) fn combinations(&self) -> usize {
        let spanned = self.correction.as_ref().map_or(0, |correction| correction.span.len());
        if spanned == 0 { self.series } else { spanned }
    }

    /// The length of a relation: its series, then its terms.
    pub(super) fn relation_length(&self) -> usize {
        self.correction.as_ref().map_or(0, |correction| self.series + correction.terms.count())
    }

    /// The terms and the lags, which come before the relations among an equation's regressors.
    pub(super) fn short_run(&self) -> usize {
        self.terms.count() + self.series * self.lags.len()
    }

    /// The regressors of an equation.
    pub fn regressors(&self) -> usize {
        self.short_run() + self.rank()
    }

    pub(super) fn variables(&self) -> usize {
        self.short_run() + self.relation_length() + self.series
    }

    /// The shortest sample that it can be fitted to.
    pub fn min_nobs(&self) -> usize {
        self.order() + self.variables() + 2
    }

    /// Roughly the nanoseconds of one fit.
    pub(super) fn cost(&self, nobs: usize) -> f64 {
        let passes = if self.rank() > 0 { 2.0 } else { 1.0 };
        0.07 * passes * (nobs * self.variables() * (self.variables() + 10)) as f64
    }
}
