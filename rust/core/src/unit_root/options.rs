//! What the unit-root and stationarity tests share: their options, and how one is run.

use crate::Trend;
use crate::error::{Result, invalid};
use crate::parallel::Control;
use crate::simd::{Isa, Lanes};
use crate::simulation::{AnyStatistic, Law};
use serde::Deserialize;

/// The shortest series that these tests take, and that their surfaces reach.
pub(super) const MIN_NOBS: usize = 12;

/// How a regression's lag length is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(untagged)]
pub enum Lags {
    /// This many.
    Fixed(usize),
    /// By the criterion, up to a maximum that defaults to Schwert's ⌈12(n/100)^¼⌉. Phillips–Perron
    /// takes that maximum itself, and KPSS has the rule of Hobijn, Franses and Ooms.
    Chosen(Criterion, Option<usize>),
}

impl Lags {
    pub(super) fn stated(self) -> Option<usize> {
        match self {
            Self::Fixed(lags) => Some(lags),
            Self::Chosen(_, most) => most,
        }
    }

    /// The longest lag that this can come to, where the series has `room` for no more.
    pub(super) fn longest(self, nobs: usize, room: usize) -> usize {
        let schwert = (12.0 * (nobs as f64 / 100.0).powf(0.25)).ceil() as usize;
        self.stated().unwrap_or(schwert.min(room))
    }
}

/// A number that a test reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Column {
    /// The test statistic.
    Statistic,
    /// The lag length used.
    Lags,
    /// The first position of the new regime, from 0.
    Break,
    /// Lee–Strazicich: that of the regime after, or the series' length if there is none.
    SecondBreak,
    /// ADF: the F statistic for a unit root and no deterministic terms (Φ₁ or Φ₂).
    #[serde(alias = "phi1", alias = "phi2")]
    JointAll,
    /// ADF with a linear trend: the F statistic for a unit root and no slope (Φ₃).
    #[serde(alias = "phi3")]
    JointSlope,
}

/// A test at several lag lengths: every column for the first, then for the next, and so on.
#[derive(Clone, Debug, Deserialize)]
pub struct Options {
    /// The deterministic terms.
    pub trend: Trend,
    /// The lag lengths.
    pub lags: Vec<Lags>,
    /// The columns for each.
    pub columns: Vec<Column>,
}

impl Options {
    /// One lag length, with the statistic and the lags used, as [`UnitRootTest::run`] needs.
    pub fn new(trend: Trend, lags: Lags) -> Self {
        Self { trend, lags: vec![lags], columns: vec![Column::Statistic, Column::Lags] }
    }

    /// Refuses an empty list, a trend that is not among `trends`, and any column but the
    /// statistic, the lags and the test's `own`.
    pub(super) fn require(&self, trends: &[Trend], own: &[Column]) -> Result<()> {
        let offered =
            |column| matches!(column, &Column::Statistic | &Column::Lags) || own.contains(column);
        if self.lags.is_empty() || self.columns.is_empty() || !self.columns.iter().all(offered) {
            return invalid("a statistic needs lag lengths, and columns that its test has");
        }
        if !trends.contains(&self.trend) {
            return invalid(format!("this test's trend must be one of {trends:?}"));
        }
        Ok(())
    }

    pub(super) fn width(&self) -> usize {
        self.lags.len() * self.columns.len()
    }

    /// The longest lag that the caller named.
    pub(super) fn stated_lags(&self) -> usize {
        self.lags.iter().filter_map(|lags| lags.stated()).max().unwrap_or(0)
    }

    /// The first column alone, at a fixed lag length: what a law is the law of.
    pub(super) fn first_column(&self, lags: usize) -> Self {
        Self { trend: self.trend, lags: vec![Lags::Fixed(lags)], columns: vec![self.columns[0]] }
    }

    /// Each lag length with its part of a row.
    #[inline(always)]
    pub(super) fn each<'a, S: Isa>(
        &'a self,
        row: &'a mut [Lanes<S>],
    ) -> impl Iterator<Item = (Lags, &'a mut [Lanes<S>])> {
        self.lags.iter().copied().zip(row.chunks_exact_mut(self.columns.len()))
    }

    /// Fills one such part, for a test with no columns of its own.
    #[inline(always)]
    pub(super) fn write<S: Isa>(&self, out: &mut [Lanes<S>], statistic: Lanes<S>, lags: Lanes<S>) {
        for (out, &column) in out.iter_mut().zip(&self.columns) {
            *out = if column == Column::Lags { lags } else { statistic };
        }
    }
}

/// What [`UnitRootTest::run`] finds.
#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    /// The statistic.
    pub statistic: f64,
    /// The lag length used.
    pub lags: usize,
    /// The p-value for the series' own length.
    pub pvalue: f64,
}

/// A statistic that knows its null distribution.
pub trait UnitRootTest: AnyStatistic {
    /// The law of the first column for Gaussian shocks, with `lags` lags on `nobs` observations,
    /// or in the limit if that is `None`. It takes microseconds where a surface reaches, and is
    /// simulated elsewhere, so keep it for further series of the same length.
    ///
    /// # Errors
    /// If `nobs` is too small for the test, or `control` interrupts a simulation.
    fn law(&self, nobs: Option<usize>, lags: usize, control: Control<'_>) -> Result<Law>;

    /// Tests a series, given the columns of [`Options::new`].
    ///
    /// # Errors
    /// Those of [`AnyStatistic::observe`], and other columns.
    fn run(&self, z: &[f64]) -> Result<Outcome> {
        let [statistic, lags, ..] = self.observe(z)?[..] else {
            return invalid("to run a test, give it the statistic and the lags as its columns");
        };
        let law = self.law(Some(z.len()), lags as usize, Control::default())?;
        Ok(Outcome { statistic, lags: lags as usize, pvalue: law.pvalue(statistic) })
    }
}
