//! P-values of a statistic whose null distribution depends on the lag length that it chose.

use super::{AnyStatistic, Law, Process, Sampler};
use crate::distribution::QuantileCurve;
use crate::error::{Result, invalid};
use std::sync::Arc;

/// Turns pairs of columns, each a statistic and its lag length, into one p-value each.
#[derive(Clone)]
pub struct Referred {
    statistic: Arc<dyn AnyStatistic>,
    laws: Vec<(usize, Law)>,
}

impl Referred {
    /// Each lag length uses the first of `laws`, in increasing order of lags, that reaches it,
    /// or else the last.
    ///
    /// # Errors
    /// If there is no law, or the columns are not in pairs.
    pub fn to_laws(statistic: Arc<dyn AnyStatistic>, laws: Vec<(usize, Law)>) -> Result<Self> {
        if laws.is_empty() || statistic.width() % 2 == 1 {
            return invalid("p-values need a null distribution, and columns in pairs");
        }
        Ok(Self { statistic, laws })
    }

    /// The same for laws that are all known by their quantiles.
    ///
    /// # Errors
    /// Those of [`Self::to_laws`].
    pub fn new(
        statistic: Arc<dyn AnyStatistic>,
        curves: Vec<(usize, QuantileCurve)>,
        lower_tail: bool,
    ) -> Result<Self> {
        let law = |(lags, curve)| (lags, Law::curve(curve, lower_tail));
        Self::to_laws(statistic, curves.into_iter().map(law).collect())
    }

    fn pvalue(&self, pair: &[f64]) -> f64 {
        let place = self.laws.partition_point(|&(lags, _)| (lags as f64) < pair[1]);
        self.laws[place.min(self.laws.len() - 1)].1.pvalue(pair[0])
    }
}

impl AnyStatistic for Referred {
    fn width(&self) -> usize {
        self.statistic.width() / 2
    }

    fn shortest(&self) -> usize {
        self.statistic.shortest()
    }

    fn series(&self) -> usize {
        self.statistic.series()
    }

    fn nanoseconds(&self, nobs: usize) -> f64 {
        self.statistic.nanoseconds(nobs) + 50.0 * self.width() as f64
    }

    fn observe(&self, z: &[f64]) -> Result<Vec<f64>> {
        Ok(self.statistic.observe(z)?.chunks(2).map(|pair| self.pvalue(pair)).collect())
    }

    fn sampler<'a>(&'a self, process: &'a Process, nobs: usize, seed: u64) -> Sampler<'a> {
        let (mut inner, mut pairs) = (self.statistic.sampler(process, nobs, seed), Vec::new());
        Box::new(move |first, rows| {
            pairs.resize(2 * rows.len(), 0.0);
            inner(first, &mut pairs);
            for (pvalue, pair) in rows.iter_mut().zip(pairs.chunks(2)) {
                *pvalue = self.pvalue(pair);
            }
        })
    }
}
