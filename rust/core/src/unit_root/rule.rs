//! Castaño's decision rule: compare the portmanteau sums of two models' residuals.

use crate::error::{Result, invalid};
use crate::limits::{MAX_TEST_LAGS, at_most};
use crate::simd::{Isa, Lanes};

/// How the squared autocorrelations of m residuals are weighted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Form {
    /// By m (Box and Pierce, 1970).
    BoxPierce,
    /// By m(m + 2)/(m − k) (Ljung and Box, 1978).
    LjungBox,
}

impl Form {
    /// The weight of lag k.
    pub(crate) fn weight(self, m: usize, k: usize) -> f64 {
        match self {
            Self::BoxPierce => m as f64,
            Self::LjungBox => m as f64 * (m + 2) as f64 / (m - k) as f64,
        }
    }
}

/// A column made from the two sums.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Output {
    /// The sum under the random walk: TA or Q⁰.
    Null,
    /// The sum under the linear trend: TD or Q¹.
    Trend,
    /// The smaller: TMIN or QMIN.
    Minimum,
    /// Outcomes in the rule's order: +∞ where the trend's sum is smaller, else the null's.
    Score,
}

/// The columns wanted: every output for the first lag length, then for the next, and so on.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub lags: Vec<usize>,
    pub outputs: Vec<Output>,
    form: Form,
    pub max_lag: usize,
}

impl Rule {
    pub fn new(lags: &[usize], form: Form, outputs: &[Output]) -> Result<Self> {
        let max_lag = lags.iter().copied().max().unwrap_or(0);
        at_most("lags", max_lag, MAX_TEST_LAGS)?;
        if lags.is_empty() || lags.contains(&0) || outputs.is_empty() {
            return invalid("a statistic needs an output and lag lengths of at least 1");
        }
        Ok(Self { lags: lags.to_vec(), outputs: outputs.to_vec(), form, max_lag })
    }

    pub fn columns(&self) -> usize {
        self.lags.len() * self.outputs.len()
    }

    /// The weights of lags 1, …, K for m residuals, times `factor`.
    pub fn weights(&self, m: usize, factor: f64) -> Vec<f64> {
        (1..=self.max_lag).map(|k| factor * self.form.weight(m, k)).collect()
    }

    /// Writes the columns from each model's lag products c₀, …, c_K, which it overwrites.
    #[inline(always)]
    pub fn write<S: Isa>(
        &self,
        weights: &[f64],
        null: &mut [Lanes<S>],
        trend: &mut [Lanes<S>],
        out: &mut [Lanes<S>],
    ) {
        for products in [&mut *null, &mut *trend] {
            let inverse = products[0].constant(1.0) / products[0];
            let mut sum = inverse.constant(0.0);
            for (product, &weight) in products[1..].iter_mut().zip(weights) {
                let r = *product * inverse;
                sum = (r * weight).mul_add(r, sum);
                *product = sum;
            }
        }
        for (&k, out) in self.lags.iter().zip(out.chunks_exact_mut(self.outputs.len())) {
            // Adding zero times the trend's sum carries its failure through the comparison.
            let (null, trend) = (null[k] + trend[k] * 0.0, trend[k]);
            for (column, output) in out.iter_mut().zip(&self.outputs) {
                *column = match output {
                    Output::Null => null,
                    Output::Trend => trend,
                    Output::Minimum => trend.if_less(null, trend, null),
                    Output::Score => trend.if_less(null, null.constant(f64::INFINITY), null),
                };
            }
        }
    }
}
