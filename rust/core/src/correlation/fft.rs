//! Cross-products at many lags, through the Fourier transform.

use super::{Centred, Products};
use crate::error::{Error, Result};
use realfft::RealFftPlanner;

/// The shortest length of the form 2ᵃ·3ᵇ, b ≤ 2, that holds `least` values.
fn transform_length(least: usize) -> usize {
    let lengths = [2, 6, 18].map(|base| base * least.div_ceil(base).next_power_of_two());
    lengths[0].min(lengths[1]).min(lengths[2])
}

/// Σₜ aₜ bₜ₊ₖ for each of the `wanted` products, one after another.
pub(super) fn sums(series: &[Centred<'_>], wanted: &[Products]) -> Result<Vec<f64>> {
    let failed = |error: realfft::FftError| Error::Invalid(error.to_string());
    let reach = wanted.iter().map(|products| products.lags).max().unwrap_or(0);
    // Padding by the longest lag keeps the circular products from wrapping round.
    let length = transform_length(series[0].values.len() + reach);
    let mut planner = RealFftPlanner::new();
    let (forward, inverse) = (planner.plan_fft_forward(length), planner.plan_fft_inverse(length));
    let mut signal = Vec::with_capacity(length);
    let mut spectra = Vec::new();
    for one in series {
        signal.clear();
        signal.extend(one.values.iter().map(|&value| one.scaling.apply(value)));
        signal.resize(length, 0.0);
        let mut spectrum = forward.make_output_vec();
        forward.process(&mut signal, &mut spectrum).map_err(failed)?;
        spectra.push(spectrum);
    }
    let mut cross = forward.make_output_vec();
    let mut totals = Vec::new();
    for products in wanted {
        let (a, b) = (&spectra[products.earlier], &spectra[products.later]);
        for i in 0..cross.len() {
            cross[i] = a[i].conj() * b[i];
        }
        inverse.process(&mut cross, &mut signal).map_err(failed)?;
        totals.extend(signal[..products.lags].iter().map(|sum| sum / length as f64));
    }
    Ok(totals)
}
