//! The classical unit-root and stationarity tests, defined as in arch and statsmodels.

use super::breaks::{self, Break};
use super::long_run::{accumulate, automatic_lags, kpss, pilot_lags, weighted_products};
use super::regression::Regression;
use crate::Trend;
use crate::algebra::{dot, factor, regression};
use crate::deterministic::remove_line;
use crate::error::{Result, invalid};
use crate::limits::{MAX_TEST_LAGS, at_most};
use crate::simd::{Isa, Lanes};
use crate::simulation::Statistic;

/// The shortest series that these tests take.
const MIN_NOBS: usize = 12;
/// The observations that Zivot–Andrews needs beyond its lags.
const MIN_WITH_BREAK: usize = 20;

/// Which test.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Test {
    /// Dickey and Fuller (1979), augmented as in Said and Dickey (1984).
    Adf,
    /// Elliott, Rothenberg and Stock (1996).
    DfGls,
    /// Phillips and Perron's (1988) Z(τ).
    PhillipsPerron,
    /// Kwiatkowski, Phillips, Schmidt and Shin (1992).
    Kpss,
    /// Zivot and Andrews (1992), leaving out this share of the dates at each end.
    ZivotAndrews(Break, f64),
}

/// How a regression's lag length is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Criterion {
    /// Akaike's.
    Aic,
    /// Schwarz's.
    Bic,
    /// The modified AIC of Ng and Perron (2001).
    Maic,
    /// The longest lag that is significant at 10%.
    TStat,
}

/// A lag length, or the way to find one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lags {
    /// This many.
    Fixed(usize),
    /// By the criterion, up to a maximum that defaults to Schwert's ⌈12(n/100)^¼⌉. Phillips–Perron
    /// takes that maximum itself, and KPSS has the rule of Hobijn, Franses and Ooms.
    Chosen(Criterion, Option<usize>),
}

/// A number that a test reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    /// The test statistic.
    Statistic,
    /// The lag length used.
    Lags,
    /// Zivot–Andrews: the first position of the new regime, from 0.
    Break,
    /// ADF: the F statistic for a unit root and no deterministic terms (Φ₁ or Φ₂).
    JointAll,
    /// ADF with a linear trend: the F statistic for a unit root and no slope (Φ₃).
    JointSlope,
}

/// One test at several lag lengths: every column for the first, then for the next, and so on.
#[derive(Clone, Debug)]
pub struct Classical {
    test: Test,
    trend: Trend,
    lags: Vec<Lags>,
    columns: Vec<Column>,
}

impl Classical {
    /// The statistic. Zivot–Andrews always has a linear trend.
    ///
    /// # Errors
    /// If a list is empty, a lag length is past the limit, or the test lacks the trend or a column.
    pub fn new(test: Test, trend: Trend, lags: &[Lags], columns: &[Column]) -> Result<Self> {
        let offered = |column: &Column| match column {
            Column::Statistic | Column::Lags => true,
            Column::Break => matches!(test, Test::ZivotAndrews(..)),
            Column::JointAll => test == Test::Adf && trend != Trend::None,
            Column::JointSlope => test == Test::Adf && trend == Trend::Linear,
        };
        if lags.is_empty() || columns.is_empty() || !columns.iter().all(offered) {
            return invalid("a statistic needs lag lengths, and columns that its test has");
        }
        match (test, trend) {
            (Test::DfGls | Test::Kpss, Trend::None) => {
                return invalid("this test needs trend 'c' or 'ct'");
            }
            (Test::ZivotAndrews(_, trim), _)
                if trend != Trend::Linear || !(0.01..=1.0 / 3.0).contains(&trim) =>
            {
                return invalid("Zivot-Andrews needs a linear trend, and trim from 0.01 to 1/3");
            }
            _ => {}
        }
        let statistic = Self { test, trend, lags: lags.to_vec(), columns: columns.to_vec() };
        if statistic.regresses_on_lags() {
            at_most("lags", statistic.stated_lags(), MAX_TEST_LAGS)?;
        }
        Ok(statistic)
    }

    fn regresses_on_lags(&self) -> bool {
        !matches!(self.test, Test::PhillipsPerron | Test::Kpss)
    }

    fn stated_lags(&self) -> usize {
        let stated = |lags: &Lags| match *lags {
            Lags::Fixed(lags) | Lags::Chosen(_, Some(lags)) => lags,
            Lags::Chosen(_, None) => 0,
        };
        self.lags.iter().map(stated).max().unwrap_or(0)
    }

    /// The terms of the regression that bounds the lag length.
    fn terms(&self) -> usize {
        if self.test == Test::DfGls { 0 } else { self.trend.terms() }
    }

    /// The longest lag that one entry of the list can come to.
    fn longest(&self, lags: Lags, nobs: usize) -> usize {
        let schwert = (12.0 * (nobs as f64 / 100.0).powf(0.25)).ceil() as usize;
        match lags {
            Lags::Fixed(lags) | Lags::Chosen(_, Some(lags)) => lags,
            _ if !self.regresses_on_lags() => schwert.min(nobs - 2),
            _ if matches!(self.test, Test::ZivotAndrews(..)) => schwert.min(nobs - MIN_WITH_BREAK),
            _ => schwert.min((nobs - 1) / 2 - 1 - self.terms()),
        }
    }

    /// The statistic, the lag length and the break.
    fn regress<S: Isa>(
        &self,
        simd: S,
        z: &[Lanes<S>],
        lags: Lags,
        work: &mut Regression<S>,
        scratch: &mut [Lanes<S>],
    ) -> [Lanes<S>; 3] {
        let (longest, zero) = (self.longest(lags, z.len()), Lanes::splat(simd, 0.0));
        work.y.copy_from_slice(z);
        work.lags = Lanes::splat(simd, longest as f64);
        if self.test != Test::DfGls || lags != Lags::Fixed(longest) {
            work.accumulate(longest);
        }
        if let Lags::Chosen(criterion, _) = lags {
            work.choose_lags(criterion);
        }
        if self.test == Test::DfGls {
            // Lags are chosen on the least-squares residuals (Perron and Qu, 2007).
            detrend_by_gls(simd, &mut work.y, self.trend);
            work.accumulate(work.longest());
        }
        let ratio = work.fit();
        let [statistic, position] = match self.test {
            Test::ZivotAndrews(kind, trim) => breaks::search(simd, work, kind, trim, scratch),
            _ => [ratio, zero],
        };
        [statistic, work.lags, position]
    }
}

/// Takes out the terms as estimated on yₜ − αyₜ₋₁, with α at the point of best power.
fn detrend_by_gls<S: Isa>(simd: S, y: &mut [Lanes<S>], trend: Trend) {
    let gap = if trend == Trend::Linear { 13.5 } else { 7.0 } / y.len() as f64;
    let linear = f64::from(trend == Trend::Linear);
    vectorized!(simd, {
        let zero = Lanes::splat(simd, 0.0);
        let (mut own, mut with_y) = ([1.0, 0.0, 0.0], [y[0], zero]);
        for t in 1..y.len() {
            let (time, value) =
                (linear * (1.0 + gap * (t - 1) as f64), y[t] - y[t - 1] * (1.0 - gap));
            own = [own[0] + gap * gap, own[1] + gap * time, own[2] + time * time];
            with_y = [with_y[0] + value * gap, with_y[1] + value * time];
        }
        let mut products = [
            zero + own[0],
            zero,
            zero,
            zero + own[1],
            zero + own[2],
            zero,
            with_y[0],
            with_y[1],
            zero,
        ];
        let mut line = [zero; 2];
        factor(&mut products, 3, 0.0);
        regression(&products, 3, 2, &mut line);
        for (t, value) in y.iter_mut().enumerate() {
            *value -= line[0] + line[1] * t as f64;
        }
    })
}

/// Z(τ), after the fit with no lags has given the t ratio.
fn phillips_perron<S: Isa>(
    simd: S,
    work: &Regression<S>,
    ratio: Lanes<S>,
    lags: usize,
    sums: &mut [Lanes<S>],
) -> Lanes<S> {
    vectorized!(simd, {
        let (size, count) = (work.variables.len(), work.y.len() - 1);
        let mut beta = [ratio; 3];
        regression(&work.factored, size, size - 1, &mut beta[..size - 1]);
        for t in 1..count + 1 {
            sums[t - 1] = work.value(work.variables[size - 1], t);
            for i in 0..size - 1 {
                sums[t - 1] -= beta[i] * work.value(work.variables[i], t);
            }
        }
        accumulate(&mut sums[..count]);
        let ([spread, _, left], long_run) =
            (work.summary(), weighted_products(&sums[..count], lags));
        (left / long_run).sqrt() * ratio
            - (long_run - left) * (0.5 * (count as f64).sqrt()) / (long_run * spread).sqrt()
    })
}

impl Statistic for Classical {
    fn columns(&self) -> usize {
        self.lags.len() * self.columns.len()
    }

    fn min_nobs(&self) -> usize {
        let lags = self.stated_lags();
        match self.test {
            Test::PhillipsPerron | Test::Kpss => MIN_NOBS.max(lags.saturating_add(2)),
            Test::ZivotAndrews(..) => (2 * lags + 8).max(lags + MIN_WITH_BREAK),
            _ => MIN_NOBS.max(2 * lags + 3 + self.terms()).max(lags + 8),
        }
    }

    fn cost(&self, nobs: usize) -> f64 {
        let each = |&lags: &Lags| {
            let p = if self.regresses_on_lags() {
                self.longest(lags, nobs.max(MIN_WITH_BREAK)) as f64 + 4.0
            } else {
                4.0
            };
            let search =
                if matches!(self.test, Test::ZivotAndrews(..)) { 20.0 + 0.05 * p * p } else { 0.0 };
            nobs as f64 * (0.5 + 0.08 * p + search) + 0.1 * p.powi(3)
        };
        self.lags.iter().map(each).sum()
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let most = self.lags.iter().map(|&lags| self.longest(lags, nobs)).max().unwrap_or(0);
        let (most, length) =
            if self.regresses_on_lags() { (most, 0) } else { (0, nobs + pilot_lags(nobs)) };
        let trend = if self.test == Test::DfGls { Trend::None } else { self.trend };
        let mut work =
            Regression::new(simd, if self.test == Test::Kpss { 0 } else { nobs }, most, trend);
        let mut scratch = Lanes::zeros(simd, length.max(4 * (most + 4)));
        let mut pilot = Lanes::zeros(simd, pilot_lags(nobs));
        let chosen = self.lags.iter().any(|lags| matches!(lags, Lags::Chosen(..)));
        move |z, out| {
            let [_, slope] = remove_line(simd, z, self.trend);
            vectorized!(simd, {
                let zero = Lanes::splat(simd, 0.0);
                let (mut automatic, mut shared) = (zero, zero);
                if self.test == Test::Kpss {
                    if chosen {
                        scratch[..nobs].copy_from_slice(z);
                        automatic = automatic_lags(simd, &scratch, nobs, &mut pilot);
                    }
                    accumulate(z);
                    shared = dot(zero, z, z);
                } else if self.test == Test::PhillipsPerron {
                    work.y.copy_from_slice(z);
                    work.accumulate(0);
                    shared = work.fit();
                }
                for (&lags, out) in self.lags.iter().zip(out.chunks_exact_mut(self.columns.len())) {
                    let longest = self.longest(lags, nobs);
                    let [statistic, used, position] = match (self.test, lags) {
                        (Test::Kpss, Lags::Chosen(..)) => {
                            [kpss(z, shared, automatic), automatic, zero]
                        }
                        (Test::Kpss, _) => {
                            [kpss(z, shared, zero + longest as f64), zero + longest as f64, zero]
                        }
                        (Test::PhillipsPerron, _) => [
                            phillips_perron(simd, &work, shared, longest, &mut scratch),
                            zero + longest as f64,
                            zero,
                        ],
                        _ => self.regress(simd, z, lags, &mut work, &mut scratch),
                    };
                    let left = if self.test == Test::Adf { work.summary()[2] } else { zero };
                    for (out, column) in out.iter_mut().zip(&self.columns) {
                        let (drift, restrictions) = match column {
                            Column::JointAll => {
                                (Some(slope + work.mean_change), self.trend.terms() + 1)
                            }
                            _ => (None, 2),
                        };
                        *out = match column {
                            Column::Statistic => statistic,
                            Column::Lags => used,
                            Column::Break => position,
                            _ => {
                                (work.restricted(drift) / left - 1.0).max(zero) * work.freedom()
                                    / restrictions as f64
                                    + statistic * 0.0
                            }
                        };
                    }
                }
            })
        }
    }
}
