//! Perron's (1989) test of a unit root, with a break at a known date under both hypotheses.

use super::null::WalkLaw;
use super::options::{Lags, Options, UnitRootTest};
use super::regression::{self, Regression, t_ratio};
use super::zivot_andrews::Break;
use crate::Trend;
use crate::algebra::dot;
use crate::columns::Columns;
use crate::deterministic::remove_line;
use crate::error::{Result, invalid};
use crate::least_squares::Basis;
use crate::limits::{MAX_TEST_LAGS, at_most};
use crate::parallel::Control;
use crate::simd::{Isa, Lanes};
use crate::simulation::{Law, Statistic};
use serde::Deserialize;

/// The observations needed on each side of the break, beyond the lags.
const MARGIN: usize = 4;

/// What changes, and when.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct KnownBreak {
    /// Perron's model A, B or C.
    pub kind: Break,
    /// The share of the sample before it.
    pub share: f64,
}

/// The Dickey–Fuller t ratio beside a line, the break's dummies and a pulse at its date. A change
/// of slope alone is taken out first instead, as Perron does.
#[derive(Clone, Debug)]
pub struct Perron(Options, KnownBreak);

impl Perron {
    /// The test. Lags are chosen on the series less its broken line.
    ///
    /// # Errors
    /// If a list is empty, a lag length or the share is out of range, or the trend is no line.
    pub fn new(options: Options, known: KnownBreak) -> Result<Self> {
        options.require(&[Trend::Linear], &[])?;
        at_most("lags", options.stated_lags(), MAX_TEST_LAGS)?;
        if !(0.01..=0.99).contains(&known.share) {
            return invalid("the break must leave at least 1% of the series on each side");
        }
        Ok(Self(options, known))
    }

    fn first_new(&self, nobs: usize) -> usize {
        (self.1.share * nobs as f64 + 1e-6) as usize
    }

    fn longest(&self, lags: Lags, nobs: usize) -> usize {
        lags.longest(
            nobs,
            self.first_new(nobs).saturating_sub(MARGIN).min(nobs.saturating_sub(14) / 3),
        )
    }

    /// The constant, time, and the break's step and ramp, as far as it has them.
    fn terms(&self, nobs: usize) -> Vec<Vec<f64>> {
        let after = |t: usize| (t + 1).saturating_sub(self.first_new(nobs)) as f64;
        let all: [&dyn Fn(usize) -> f64; 4] =
            [&|_| 1.0, &|t| t as f64 - 0.5 * nobs as f64, &|t| after(t).min(1.0), &after];
        let has = [true, true, self.1.kind != Break::Slope, self.1.kind != Break::Level];
        all.iter()
            .zip(has)
            .filter(|(_, has)| *has)
            .map(|(term, _)| (0..nobs).map(term).collect())
            .collect()
    }
}

impl Statistic for Perron {
    fn columns(&self) -> usize {
        self.0.width()
    }

    fn min_nobs(&self) -> usize {
        let (lags, share) = (self.0.stated_lags(), self.1.share);
        let sides = ((lags + MARGIN) as f64 / share).max(MARGIN as f64 / (1.0 - share));
        (2 * lags + 20).max((sides - 1e-9).ceil() as usize)
    }

    fn cost(&self, nobs: usize) -> f64 {
        self.0.lags.iter().map(|&lags| 6.0 * regression::cost(nobs, self.longest(lags, nobs))).sum()
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let most = self.0.lags.iter().map(|&lags| self.longest(lags, nobs)).max().unwrap_or(0);
        let (mut terms, mut basis) = (self.terms(nobs), Basis::default());
        terms.iter().for_each(|term| _ = basis.add(term, 1e-12));
        let widen = |vector: &Vec<f64>| {
            vector.iter().map(|&value| Lanes::splat(simd, value)).collect::<Vec<_>>()
        };
        let line: Vec<_> = basis.vectors().iter().map(widen).collect();
        terms.push((0..nobs).map(|t| f64::from(t == self.first_new(nobs))).collect());
        let (mut plain, mut rest) =
            (Regression::new(simd, nobs, most, Trend::None), Lanes::zeros(simd, nobs));
        let mut work = Columns::new(simd, nobs - 1, terms.len() + most + 2);
        move |z, out| {
            remove_line(simd, z, Trend::Linear);
            vectorized!(simd, {
                let zero = Lanes::splat(simd, 0.0);
                rest.copy_from_slice(z);
                for vector in &line {
                    let part = dot(zero, vector, &rest);
                    for (value, &along) in rest.iter_mut().zip(vector) {
                        *value -= part * along;
                    }
                }
                for (lags, out) in self.0.each(out) {
                    plain.load(&rest, lags, self.longest(lags, nobs));
                    if self.1.kind == Break::Slope {
                        self.0.write(out, plain.fit(), plain.lags);
                        continue;
                    }
                    // Each lane has its own lags: the rows and the columns that it lacks are zero.
                    let longest = plain.longest();
                    work.count = 0;
                    for variable in 0..terms.len() + longest + 2 {
                        let (column, lag) =
                            (work.push(), (variable + 1).saturating_sub(terms.len()));
                        let kept = plain.keeps(if lag <= longest { lag } else { 0 });
                        for (entry, t) in column.iter_mut().zip(1..) {
                            *entry = match lag {
                                0 => zero + terms[variable][t],
                                _ if lag == longest + 1 => z[t - 1],
                                _ if lag == longest + 2 => z[t] - z[t - 1],
                                _ if t > lag => (z[t - lag] - z[t - lag - 1]) * kept,
                                _ => zero,
                            };
                            if t <= longest {
                                *entry *= zero + 1.0 - plain.keeps(t);
                            }
                        }
                    }
                    work.factor();
                    let (level, change) = (work.count - 2, work.count - 1);
                    let (slope, freedom) =
                        (work.at(change, level), plain.freedom() - terms.len() as f64);
                    self.0.write(
                        out,
                        t_ratio(slope, work.at(level, level), work.at(change, change), freedom),
                        plain.lags,
                    );
                }
            })
        }
    }
}

impl UnitRootTest for Perron {
    fn law(&self, nobs: Option<usize>, lags: usize, control: Control<'_>) -> Result<Law> {
        let law = WalkLaw { surface: None, lower_tail: true };
        law.at(nobs, lags, control, |lags| Self::new(self.0.first_column(lags), self.1))
    }
}
