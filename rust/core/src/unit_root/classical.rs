//! Any of five classical tests under one type, for callers that choose among them at run time.

use super::{
    Adf, Break, BreakSearch, Column, DfGls, Kpss, Lags, Options, PhillipsPerron, ZivotAndrews,
};
use crate::simd::{Isa, Lanes};
use crate::simulation::Statistic;
use crate::{Result, Trend};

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

#[derive(Clone, Debug)]
enum Chosen {
    Adf(Adf),
    DfGls(DfGls),
    PhillipsPerron(PhillipsPerron),
    Kpss(Kpss),
    ZivotAndrews(ZivotAndrews),
}

/// Evaluates `$body` with `$test` bound to the test inside.
macro_rules! inside {
    ($classical:expr, |$test:ident| $body:expr) => {
        match &$classical.0 {
            Chosen::Adf($test) => $body,
            Chosen::DfGls($test) => $body,
            Chosen::PhillipsPerron($test) => $body,
            Chosen::Kpss($test) => $body,
            Chosen::ZivotAndrews($test) => $body,
        }
    };
}

/// The statistic of the test that [`Test`] names.
#[derive(Clone, Debug)]
pub struct Classical(Chosen);

impl Classical {
    /// The statistic, with the fields of [`Options`]. Zivot–Andrews always has a linear trend.
    ///
    /// # Errors
    /// Those of the test's own constructor.
    pub fn new(test: Test, trend: Trend, lags: &[Lags], columns: &[Column]) -> Result<Self> {
        let options = Options { trend, lags: lags.to_vec(), columns: columns.to_vec() };
        Ok(Self(match test {
            Test::Adf => Chosen::Adf(Adf::new(options)?),
            Test::DfGls => Chosen::DfGls(DfGls::new(options)?),
            Test::PhillipsPerron => Chosen::PhillipsPerron(PhillipsPerron::new(options)?),
            Test::Kpss => Chosen::Kpss(Kpss::new(options)?),
            Test::ZivotAndrews(kind, trim) => {
                Chosen::ZivotAndrews(ZivotAndrews::new(options, BreakSearch { kind, trim })?)
            }
        }))
    }
}

type Evaluator<'a, S> = Box<dyn FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) + 'a>;

impl Statistic for Classical {
    fn columns(&self) -> usize {
        inside!(self, |test| test.columns())
    }

    fn min_nobs(&self) -> usize {
        inside!(self, |test| test.min_nobs())
    }

    fn cost(&self, nobs: usize) -> f64 {
        inside!(self, |test| test.cost(nobs))
    }

    fn evaluator<S: Isa>(
        &self,
        simd: S,
        nobs: usize,
    ) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        inside!(self, |test| Box::new(test.evaluator(simd, nobs)) as Evaluator<'_, S>)
    }
}
