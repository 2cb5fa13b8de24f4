//! Spectra from autocovariances under a lag window (Brockwell and Davis, 1991, section 10.4).

use crate::correlation::acf;
use crate::error::{Error, Result};
use crate::series::Scaling;
use realfft::RealFftPlanner;
use std::f64::consts::{PI, TAU};

/// The weight of lag h, as a function of x = h/r for the truncation r.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum LagWindow {
    /// 1.
    Rectangular,
    /// 1 − x.
    Bartlett,
    /// (1 + cos πx)/2, the Tukey–Hanning form.
    BlackmanTukey,
    /// 1 − 6x² + 6x³ up to x = ½, and then 2(1 − x)³.
    Parzen,
}

impl LagWindow {
    fn weight(self, x: f64) -> f64 {
        match self {
            Self::Rectangular => 1.0,
            Self::Bartlett => 1.0 - x,
            Self::BlackmanTukey => 0.5 * (1.0 + (PI * x).cos()),
            Self::Parzen if x < 0.5 => 1.0 - 6.0 * x * x * (1.0 - x),
            Self::Parzen => 2.0 * (1.0 - x).powi(3),
        }
    }

    /// The spectral density of z at the Fourier frequencies strictly between 0 and π.
    ///
    /// # Errors
    /// If z is constant, not finite or no longer than the `truncation`.
    pub fn spectrum(self, z: &[f64], truncation: usize) -> Result<Vec<f64>> {
        let (scaling, n) = (Scaling::of("z", z, truncation.saturating_add(1))?, z.len());
        let variance = z.iter().map(|&value| scaling.apply(value).powi(2)).sum::<f64>() / n as f64;
        let mut weighted = acf(z, truncation)?;
        for (lag, r) in weighted.iter_mut().enumerate().skip(1) {
            *r *= 2.0 * self.weight(lag as f64 / truncation as f64);
        }
        weighted.resize(n, 0.0);
        let transform = RealFftPlanner::new().plan_fft_forward(n);
        let mut sums = transform.make_output_vec();
        transform
            .process(&mut weighted, &mut sums)
            .map_err(|error| Error::Invalid(error.to_string()))?;
        let unit = variance / TAU / scaling.scale / scaling.scale;
        Ok(sums[1..=(n - 1) / 2].iter().map(|sum| sum.re * unit).collect())
    }
}
