//! Whether some series help to predict others.

use super::fit::unexplained;
use super::{Terms, VectorProcess};
use crate::algebra::{dot, factor};
use crate::columns::Columns;
use crate::error::{Result, invalid};
use crate::least_squares::{self, Basis};
use crate::limits::{MAX_REGRESSORS, MAX_SERIES, at_most};
use crate::simd::{Isa, Lanes};
use crate::simulation::{Law, Statistic};
use serde::Deserialize;

/// The most that the null's draws may grow over the sample. Far past it they lose their digits.
const MOST_GROWTH: f64 = 100.0;

/// The modulus of the largest inverse root of [A₁ … Aₚ], from how fast a disturbance grows.
fn largest_root(ar: &[f64], series: usize) -> f64 {
    const STEPS: usize = 1000;
    let mut past: Vec<_> = (1..=ar.len() / series).map(|i| (i as f64).sin()).collect();
    let mut growth = 0.0;
    for step in 0..2 * STEPS {
        let next: Vec<_> =
            ar.chunks(past.len()).map(|row| least_squares::dot(row, &past)).collect();
        past.rotate_right(series);
        past[..series].copy_from_slice(&next);
        let size = past.iter().fold(f64::MIN_POSITIVE, |size, value| size.max(value.abs()));
        past.iter_mut().for_each(|value| *value /= size);
        growth += if step < STEPS { 0.0 } else { size.ln() };
    }
    (growth / STEPS as f64).exp()
}

/// The form of a test of q coefficients in each of m equations, with ν residual degrees of freedom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum TestForm {
    /// The F statistic; for several equations, Rao's (1951), from Wilks's Λ.
    #[default]
    F,
    /// The likelihood ratio −ν ln Λ (Sims, 1980).
    Lr,
    /// Wald's.
    Wald,
}

/// The test that the series in `cause` do not help to predict those in `effect`.
#[derive(Clone, Debug, Deserialize)]
pub struct Causality {
    /// The number of series.
    pub series: usize,
    /// The places of the series that may lead.
    pub cause: Vec<usize>,
    /// The places of the series that may follow.
    pub effect: Vec<usize>,
    /// The lags of each series in the regression, in increasing order.
    pub lags: Vec<usize>,
    /// Further lags, which are not tested: as many as the series have unit roots, so that the test
    /// keeps its limit (Toda and Yamamoto, 1995).
    pub extra: usize,
    /// Whether the future of `effect` is to explain `cause` (Sims, 1972, in the form of Geweke,
    /// Meese and Dent, 1983), instead of the past of `cause` explaining `effect` (Granger, 1969).
    pub by_leads: bool,
    /// The terms of every equation.
    pub terms: Terms,
    /// The form of the statistic.
    pub form: TestForm,
    /// Whether the q and the ν of [`TestForm`] follow the statistic, as further columns.
    pub with_degrees: bool,
}

/// A series, and its lead over the row's time.
type Variable = (usize, isize);

/// The power of Λ in Rao's F, and its second degrees of freedom.
fn rao(equations: f64, tested: f64, freedom: f64) -> (f64, f64) {
    let (m, q) = (equations, tested);
    let s =
        if m.min(q) == 1.0 { 1.0 } else { ((m * m * q * q - 4.0) / (m * m + q * q - 5.0)).sqrt() };
    (1.0 / s, (freedom - (m - q + 1.0) / 2.0) * s - m * q / 2.0 + 1.0)
}

impl Causality {
    /// The test, once its fields are checked.
    ///
    /// # Errors
    /// If the two blocks overlap or are out of range, there is no lag, or the regression is too large.
    pub fn checked(self) -> Result<Self> {
        at_most("the number of series", self.series, MAX_SERIES)?;
        at_most(
            "lags",
            self.lags.last().map_or(0, |last| last.saturating_add(self.extra)),
            MAX_REGRESSORS,
        )?;
        let mut places = [&self.cause[..], &self.effect].concat();
        places.sort_unstable();
        let rising = |list: &[usize]| !list.is_empty() && list.is_sorted_by(|a, b| a < b);
        if self.cause.is_empty()
            || self.effect.is_empty()
            || !rising(&places)
            || places[places.len() - 1] >= self.series
            || !rising(&self.lags)
            || self.lags[0] == 0
        {
            return invalid("cause and effect must be different series, with at least one lag");
        }
        if self.by_leads && self.series != 2 {
            return invalid("Sims's test holds for two series only; for more, use granger_test");
        }
        at_most("the regressors of each equation", self.variables(), 5 * MAX_REGRESSORS)?;
        Ok(self)
    }

    fn longest(&self) -> usize {
        self.lags[self.lags.len() - 1]
    }

    fn variables(&self) -> usize {
        self.terms.count() + (self.series + 1) * (self.lags.len() + self.extra + 1)
    }

    /// The regressors that are kept, those that are tested, and what they explain.
    fn layout(&self) -> [Vec<Variable>; 3] {
        let every = |series: Vec<usize>, leads: &[isize]| -> Vec<Variable> {
            series.iter().flat_map(|&one| leads.iter().map(move |&lead| (one, lead))).collect()
        };
        let leads: Vec<_> = self.lags.iter().map(|&lag| lag as isize).collect();
        let past: Vec<_> = leads.iter().map(|lead| -lead).collect();
        let further: Vec<_> =
            (1..=self.extra).map(|lag| -((self.longest() + lag) as isize)).collect();
        let others = (0..self.series).filter(|series| !self.cause.contains(series)).collect();
        let given = [every(others, &past), every((0..self.series).collect(), &further)].concat();
        let (cause, effect) = (|| self.cause.clone(), || self.effect.clone());
        match self.by_leads {
            false => [given, every(cause(), &past), every(effect(), &[0])],
            true => [
                [given, every(cause(), &past), every(effect(), &[0])].concat(),
                every(effect(), &leads),
                every(cause(), &[0]),
            ],
        }
    }

    fn rows(&self, nobs: usize) -> usize {
        nobs.saturating_sub(self.extra + self.longest() * if self.by_leads { 2 } else { 1 })
    }

    /// The q and the ν for series of this length, if no regressor is collinear.
    pub fn degrees(&self, nobs: usize) -> [f64; 2] {
        let [given, tested, _] = self.layout().map(|variables| variables.len() as f64);
        [tested, self.rows(nobs) as f64 - self.terms.count() as f64 - given - tested]
    }

    /// The statistic's limiting law at these degrees.
    pub fn law(&self, [tested, freedom]: [f64; 2]) -> Law {
        let equations = self.effect.len() as f64;
        match self.form {
            TestForm::F => Law::fisher(equations * tested, rao(equations, tested, freedom).1),
            _ => Law::chi2(equations * tested, 1.0),
        }
    }

    /// The autoregression fitted to series laid end to end, with no `cause` in the equations of
    /// `effect`. Taking a strong cause out can make it explode, and its roots are then scaled down
    /// until the largest is 1.
    ///
    /// # Errors
    /// If they are too short.
    pub fn null_process(&self, values: &[f64]) -> Result<VectorProcess> {
        let (k, n, p) = (self.series, values.len() / self.series, self.longest() + self.extra);
        crate::series::require_length("each series", n, self.min_nobs())?;
        let lags: Vec<_> = self.lags.iter().copied().chain(self.longest() + 1..=p).collect();
        let (mut ar, mut residuals) = (vec![0.0; k * k * p], vec![0.0; k * (n - p)]);
        let mut terms = Basis::default();
        for term in 0..self.terms.count() {
            terms.add(&(p..n).map(|t| self.terms.at(term, t)).collect::<Vec<_>>(), 1e-10);
        }
        for restricted in [false, true] {
            let kept = |&series: &usize| !restricted || !self.cause.contains(&series);
            let places: Vec<_> =
                (0..k).filter(kept).flat_map(|j| lags.iter().map(move |&lag| (j, lag))).collect();
            let mut basis = terms.clone();
            places
                .iter()
                .for_each(|&(j, lag)| _ = basis.add(&values[j * n + p - lag..][..n - p], 1e-10));
            for i in (0..k).filter(|i| self.effect.contains(i) == restricted) {
                let (slopes, left) = basis.regress(&values[i * n + p..][..n - p]);
                for (&(j, lag), slope) in places.iter().zip(&slopes[self.terms.count()..]) {
                    ar[(i * p + lag - 1) * k + j] = *slope;
                }
                residuals.iter_mut().skip(i).step_by(k).zip(left).for_each(|(all, own)| *all = own);
            }
        }
        let root = largest_root(&ar, k);
        if root.powf(n as f64) > MOST_GROWTH {
            for (at, weight) in ar.iter_mut().enumerate() {
                *weight /= root.powf((1 + at / k % p) as f64);
            }
            residuals = unexplained(values, k, &ar, |_, _| 0.0);
            for i in 0..k {
                let own: Vec<_> = residuals.iter().skip(i).step_by(k).copied().collect();
                let left = terms.regress(&own).1;
                residuals.iter_mut().skip(i).step_by(k).zip(left).for_each(|(all, own)| *all = own);
            }
        }
        Ok(VectorProcess::fitted(values, k, &ar, &residuals))
    }
}

impl Statistic for Causality {
    fn columns(&self) -> usize {
        if self.with_degrees { 3 } else { 1 }
    }

    fn dimension(&self) -> usize {
        self.series
    }

    fn min_nobs(&self) -> usize {
        let lags = (self.series + 1) * (self.lags.len() + self.extra) + 2 * self.longest();
        lags + self.series + self.terms.columns.len() + 5
    }

    fn cost(&self, nobs: usize) -> f64 {
        0.1 * (nobs * self.variables() * (self.variables() + 10)) as f64
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let (start, rows, [given, tested, targets]) =
            (self.longest() + self.extra, self.rows(nobs), self.layout());
        let (m, q, first) = (targets.len(), tested.len(), self.terms.count() + given.len());
        let mut work = Columns::new(simd, rows, first + q + m);
        let [mut effects, mut square] = [m * q, m * m].map(|len| Lanes::zeros(simd, len));
        move |z, out| {
            vectorized!(simd, {
                work.count = 0;
                for term in 0..self.terms.count() {
                    work.push_fixed(|t| self.terms.at(term, start + t));
                }
                for &(series, lead) in given.iter().chain(&tested).chain(&targets) {
                    let from = series * nobs + start.saturating_add_signed(lead);
                    work.push().copy_from_slice(&z[from..][..rows]);
                }
                work.factor();
                let zero = Lanes::splat(simd, 0.0);
                let (mut numerator, mut freedom) = (zero, zero + rows as f64);
                for j in 0..first + q {
                    let independent = zero.if_less(work.at(j, j), zero + 1.0, zero);
                    freedom -= independent;
                    numerator += if j < first { zero } else { independent };
                }
                numerator = numerator.max(zero + 1.0);
                // With C the tested regressors' effects, 1/Λ = det(I + CCᵀ).
                work.effects(first, q, &mut effects);
                let (mut trace, mut gain) = (zero, zero);
                for i in 0..m {
                    for j in 0..i + 1 {
                        square[i * m + j] = dot(zero, &effects[i * q..][..q], &effects[j * q..]);
                    }
                    trace += square[i * (m + 1)];
                    square[i * (m + 1)] += zero + 1.0;
                }
                factor(&mut square, m, 0.0);
                for i in 0..m {
                    gain += if m == 1 {
                        trace.map(f64::ln_1p)
                    } else {
                        square[i * (m + 1)].map(f64::ln)
                    };
                }
                let mut statistic =
                    freedom * if self.form == TestForm::Wald { trace } else { gain };
                if self.form == TestForm::F {
                    for (lane, value) in statistic.lanes_mut().iter_mut().enumerate() {
                        let [q, freedom, gain] =
                            [numerator, freedom, gain].map(|all| all.lanes()[lane]);
                        let (power, second) = rao(m as f64, q, freedom);
                        *value = (gain * power).exp_m1() * second / (m as f64 * q);
                    }
                }
                out[0] = zero.if_less(freedom, statistic + work.failed(first + q), zero * f64::NAN);
                if self.with_degrees {
                    (out[1], out[2]) = (numerator, freedom);
                }
            })
        }
    }
}
