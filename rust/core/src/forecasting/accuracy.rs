//! Whether one forecast is more accurate than another.

use crate::distribution::fisher_tail;
use crate::least_squares::dot;
use crate::series::unit_of;

/// Diebold and Mariano's (1995) statistic for the differences between two losses at consecutive
/// origins, and its two-sided p-value; NaN if they are too few, or do not vary.
///
/// Forecasts of `steps` steps overlap, and a poor model's errors are autocorrelated even one step
/// ahead. So the variance is taken from the lowest cosine components of the differences, and the
/// statistic referred to Student's t (Lazarus and others, 2018).
pub fn equal_accuracy(differences: &[f64], steps: usize) -> [f64; 2] {
    let (n, unit) = (differences.len(), unit_of(differences));
    let count = (n / (2 * steps + 2)).min((0.75 * (n as f64).powf(2.0 / 3.0)) as usize).min(200);
    let scaled: Vec<_> = differences.iter().map(|difference| difference / unit).collect();
    let mean = scaled.iter().sum::<f64>() / n as f64;
    let component = |j: usize| {
        let wave = |t: usize| (std::f64::consts::PI * j as f64 * (t as f64 + 0.5) / n as f64).cos();
        2.0 * dot(&(0..n).map(wave).collect::<Vec<_>>(), &scaled).powi(2) / n as f64
    };
    let squares: f64 = (1..=count).map(component).sum();
    if count < 2 || squares.is_nan() || squares <= 1e-24 {
        return [f64::NAN; 2];
    }
    let statistic = mean / (squares / (count * n) as f64).sqrt();
    [statistic, fisher_tail(statistic * statistic, 1.0, count as f64)]
}
