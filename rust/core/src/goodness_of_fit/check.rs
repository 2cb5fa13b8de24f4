//! The checks that can be made of a fit, what each is computed from, and their limiting laws.

use crate::simulation::Law;

/// One number computed from a fit. The numbering of equations is Rivera's (2017).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Check {
    /// Box and Pierce (1970).
    BoxPierce,
    /// Ljung and Box (1978).
    LjungBox,
    /// Ljung–Box on the squared residuals (McLeod and Li, 1983).
    #[serde(rename = "mcleod-li")]
    McLeodLi,
    /// Ljung–Box on the partial autocorrelations (Monti, 1994).
    Monti,
    /// Peña and Rodríguez (2002), equation 3.8.
    PenaRodriguez,
    /// Peña and Rodríguez (2006), equation 3.9.
    PenaRodriguezLog,
    /// Gv of Mahdi and McLeod (2012).
    GeneralizedVariance,
    /// The joint test on the left side of the residual cross-correlogram.
    #[serde(rename = "fccm")]
    LeftSide,
    /// The degrees of freedom of that test's χ² limit.
    #[serde(rename = "fccm-degrees")]
    LeftSideDegrees,
    /// Its p-value in that limit.
    LeftSidePvalue,
    /// Fan and Zhang (2004), on the residuals' periodogram.
    FanZhang,
    /// Paparoditis (2000), on the residuals' periodogram.
    Paparoditis,
    /// Bartlett's cumulative periodogram of the residuals.
    CumulativePeriodogram,
    /// Anderson (1993), with the Kolmogorov–Smirnov distance.
    #[serde(rename = "anderson")]
    AndersonKs,
    /// Anderson (1993), with the Cramér–von Mises distance.
    AndersonCvm,
    /// Wₙ, equation 5.8.
    GaussianArma,
    /// Shapiro and Wilk (1965).
    ShapiroWilk,
    /// Jarque and Bera (1987).
    JarqueBera,
    /// Rₙ, equation 4.3: the model's variance over the sample's.
    SpectralVariance,
    /// |Rₙ − 1| over Σ ψ²ⱼ (j ≥ 1). The spread of Rₙ grows with that sum, so this is what is
    /// bootstrapped.
    SpectralVarianceGap,
    /// The size of the residuals' mean, in standard errors.
    Mean,
}

/// What a check is computed from, which decides its work space and what its size means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    /// Autocorrelations, up to a lag.
    Correlations,
    /// Partial autocorrelations, up to a lag.
    Partials,
    /// The left side of the residual cross-correlogram, up to a lag.
    LeftSide,
    /// The periodogram, smoothed over a window.
    Window,
    /// The raw periodogram.
    Periodogram,
    /// The sorted residuals.
    Ranks,
    /// Sums of powers.
    Moments,
}

impl Check {
    pub(super) fn source(self) -> Source {
        match self {
            Self::BoxPierce | Self::LjungBox | Self::McLeodLi => Source::Correlations,
            Self::Monti
            | Self::PenaRodriguez
            | Self::PenaRodriguezLog
            | Self::GeneralizedVariance => Source::Partials,
            Self::LeftSide | Self::LeftSideDegrees | Self::LeftSidePvalue => Source::LeftSide,
            Self::FanZhang | Self::Paparoditis => Source::Window,
            Self::CumulativePeriodogram | Self::AndersonKs | Self::AndersonCvm => {
                Source::Periodogram
            }
            Self::GaussianArma | Self::ShapiroWilk => Source::Ranks,
            Self::JarqueBera | Self::SpectralVariance | Self::SpectralVarianceGap | Self::Mean => {
                Source::Moments
            }
        }
    }

    pub(super) fn has_lags(self) -> bool {
        matches!(self.source(), Source::Correlations | Source::Partials | Source::LeftSide)
    }

    pub(super) fn is_left_side(self) -> bool {
        self.source() == Source::LeftSide
    }

    pub(super) fn smooths(self) -> bool {
        self.source() == Source::Window
    }

    /// The limiting law of a portmanteau statistic over `lags`, after `fitted` coefficients were
    /// estimated. `None` if the lags are too few, or the check has no such law.
    pub fn limit(self, lags: usize, fitted: usize) -> Option<Law> {
        let (m, k) = (lags as f64, fitted as f64);
        let chi2 = |df: f64| (df > 0.0).then(|| Law::chi2(df, 1.0));
        // Peña and Rodríguez match a gamma law to the first two moments.
        let gamma = |mean: f64, variance: f64| {
            (mean.min(variance) > 0.0)
                .then(|| Law::chi2(2.0 * mean * mean / variance, variance / (2.0 * mean)))
        };
        match self {
            Self::BoxPierce | Self::LjungBox | Self::Monti => chi2(m - k),
            Self::McLeodLi => chi2(m),
            Self::GeneralizedVariance => chi2(1.5 * m * (m + 1.0) / (2.0 * m + 1.0) - k),
            Self::PenaRodriguez => {
                gamma((m + 1.0) / 2.0 - k, (m + 1.0) * (2.0 * m + 1.0) / (3.0 * m) - 2.0 * k)
            }
            Self::PenaRodriguezLog => {
                gamma(m / 2.0 - k, m * (2.0 * m + 1.0) / (3.0 * (m + 1.0)) - 2.0 * k)
            }
            _ => None,
        }
    }
}
