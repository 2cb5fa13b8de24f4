//! An interval for the largest autoregressive root, by inverting its t test (Hansen, 1999).
//!
//! The t ratio's law depends on the root r and the length n through c = n(r − 1) alone, so one
//! simulated grid in c serves every series.

use crate::Result;
use crate::arma::Arma;
use crate::least_squares::{Basis, dot};
use crate::parallel::Control;
use crate::simd::{Isa, Lanes};
use crate::simulation::{Experiment, Process, Statistic};
use crate::unit_root::burg::most_lags;
use crate::unit_root::segments::{MAX_BREAKS, Segments};
use std::sync::OnceLock;

const GRID: [f64; 11] = [0.0, -3.0, -6.0, -10.0, -15.0, -22.0, -32.0, -50.0, -80.0, -120.0, -200.0];
/// A margin in BIC that is less than strong evidence (Kass and Raftery, 1995).
const CLOSE: f64 = 6.0;
const LENGTH: usize = 120;
const DRAWS: usize = 3_999;
const SEED: u64 = 0x0FCC_0003;

/// The t ratio of the true root at each point of the grid, about a trend with even breaks.
struct Ratios {
    sloped: bool,
    breaks: usize,
}

impl Statistic for Ratios {
    fn columns(&self) -> usize {
        GRID.len()
    }

    fn min_nobs(&self) -> usize {
        LENGTH
    }

    fn cost(&self, nobs: usize) -> f64 {
        15.0 * nobs as f64
    }

    fn evaluator<S: Isa>(&self, simd: S, n: usize) -> impl FnMut(&mut [Lanes<S>], &mut [Lanes<S>]) {
        let breaks: Vec<_> = (1..=self.breaks).map(|j| j * n / (self.breaks + 1)).collect();
        let (segments, mut y, mut u) =
            (Segments::at(simd, n, &breaks), Lanes::zeros(simd, n), Lanes::zeros(simd, n));
        move |shocks, out| {
            for (c, out) in GRID.iter().zip(out) {
                let root = 1.0 + c / n as f64;
                vectorized!(simd, {
                    y[0] = shocks[0] / if root < 1.0 { (1.0 - root * root).sqrt() } else { 1.0 };
                    for t in 1..n {
                        y[t] = y[t - 1].mul_add(y[0].constant(root), shocks[t]);
                    }
                    segments.remove(simd, &y, self.sloped, &mut u);
                    let (zero, dot) = (y[0].constant(0.0), crate::algebra::dot);
                    let (before, after) = (dot(zero, &u[..n - 1], &u), dot(zero, &u[1..], &u[1..]));
                    let slope = dot(zero, &u[1..], &u) / before;
                    let variance = (after - slope * slope * before) / (n - 2) as f64;
                    *out = (slope - root) * (before / variance).sqrt();
                })
            }
        }
    }
}

/// The sorted draws at each point of the grid, simulated on first use.
fn draws(sloped: bool, breaks: usize) -> Result<&'static [Vec<f64>]> {
    type Slot = OnceLock<Vec<Vec<f64>>>;
    static KEPT: [Slot; 2 * (MAX_BREAKS + 1)] = [const { OnceLock::new() }; 2 * (MAX_BREAKS + 1)];
    let slot = &KEPT[2 * breaks + usize::from(sloped)];
    if slot.get().is_none() {
        let (process, statistic) =
            (Process::stationary(&Arma::default())?, Ratios { sloped, breaks });
        let experiment =
            Experiment { process: &process, statistic: &statistic, nobs: LENGTH, seed: SEED };
        let rows = experiment.draws(DRAWS, Control::with_threads(1))?;
        let sorted = |i: usize| {
            let mut column: Vec<f64> = rows[i..].iter().step_by(GRID.len()).copied().collect();
            column.sort_by(f64::total_cmp);
            column
        };
        // A thread that lost the race has the same numbers, and no lock is held across a fork.
        _ = slot.set((0..GRID.len()).map(sorted).collect());
    }
    Ok(slot.get().map_or(&[], Vec::as_slice))
}

/// The Dickey–Fuller regression of a detrended series, with its lags chosen by BIC.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Persistence {
    /// The coefficient of the lagged level, and its standard error.
    pull: [f64; 2],
    /// One less the sum of the lagged changes' coefficients.
    damping: f64,
    shock: f64,
    nobs: usize,
    /// The pull without lags, if BIC nearly preferred none. The interval then holds both fits'.
    rival: Option<[f64; 2]>,
}

impl Persistence {
    pub fn of(u: &[f64]) -> Self {
        let (n, changes) = (u.len(), crate::series::differences(u));
        let most = most_lags(n).min(n.saturating_sub(8) / 3);
        let lagged = |lags: usize, j: usize| &changes[lags - j..n - 1 - j];
        let (mut basis, mut left) = (Basis::default(), lagged(most, 0).to_vec());
        let criterion = |j: usize| {
            basis.add(if j == 0 { &u[most..n - 1] } else { lagged(most, j) }, 1e-8);
            basis.project_out(&mut left);
            let rows = left.len() as f64;
            rows * dot(&left, &left).ln() + j as f64 * rows.ln()
        };
        let criteria: Vec<f64> = (0..=most).map(criterion).collect();
        let lags = (0..=most).min_by(|&a, &b| criteria[a].total_cmp(&criteria[b])).unwrap_or(0);
        let is_close = lags > 0 && criteria[0] < criteria[lags] + CLOSE;
        let rival = is_close.then(|| Self::with_lags(u, &changes, 0).pull);
        Self { rival, ..Self::with_lags(u, &changes, lags) }
    }

    fn with_lags(u: &[f64], changes: &[f64], lags: usize) -> Self {
        let (n, mut basis) = (u.len(), Basis::default());
        let lagged = |lags: usize, j: usize| &changes[lags - j..n - 1 - j];
        (1..=lags).for_each(|j| _ = basis.add(lagged(lags, j), 1e-8));
        let level = basis.regress(&u[lags..n - 1]).1;
        basis.add(&u[lags..n - 1], 1e-8);
        let (coefficients, residuals) = basis.regress(lagged(lags, 0));
        let shock = (dot(&residuals, &residuals) / (residuals.len() - lags - 1) as f64).sqrt();
        // With a second unit root the sum is 1, and the root would be left undefined.
        let damping = (1.0 - coefficients[..lags].iter().sum::<f64>()).max(0.1);
        // A cycle has no real root for the pull to belong to, and would be given a negative one.
        // The sum of the autoregression's coefficients then stands for it.
        let is_cycle = damping < 1.0 && coefficients[lags] < -damping;
        Self {
            pull: [coefficients[lags], shock / dot(&level, &level).sqrt()],
            damping: if is_cycle { 1.0 } else { damping },
            shock,
            nobs: n,
            rival: None,
        }
    }

    /// The estimate of the root.
    pub fn root(&self) -> f64 {
        (1.0 + self.pull[0] / self.damping).clamp(-1.0, 1.0)
    }

    /// The long-run standard deviation of what drives that root.
    pub fn long_run(&self) -> f64 {
        self.shock / self.damping
    }

    /// That of the series itself.
    pub fn long_run_of_levels(&self) -> f64 {
        self.shock / self.pull[0].abs()
    }

    /// The roots from −1 to 1 that a two-sided test at level `alpha` does not reject.
    pub fn interval(&self, sloped: bool, breaks: usize, alpha: f64) -> Result<[f64; 2]> {
        let draws = draws(sloped, breaks)?;
        let rank = ((0.5 * alpha * (DRAWS + 1) as f64) as usize).clamp(1, DRAWS / 2) - 1;
        let end = |rank: usize| {
            // The ratio falls as the root rises, and so does its quantile, but far more slowly.
            let is_below = |root: f64| {
                let c = (self.nobs as f64 * (root - 1.0)).max(GRID[GRID.len() - 1]);
                let i = GRID.iter().position(|&point| point <= c).unwrap_or(0).max(1);
                let share = (c - GRID[i]) / (GRID[i - 1] - GRID[i]);
                let quantile = draws[i][rank] + share * (draws[i - 1][rank] - draws[i][rank]);
                (self.pull[0] - (root - 1.0) * self.damping) / self.pull[1] > quantile
            };
            let (mut low, mut high) = (-1.0, 1.0);
            for _ in 0..if is_below(1.0) { 0 } else { 40 } {
                let middle = 0.5 * (low + high);
                (low, high) = if is_below(middle) { (middle, high) } else { (low, middle) };
            }
            high
        };
        let own = [end(DRAWS - 1 - rank), end(rank)];
        let Some(pull) = self.rival else { return Ok(own) };
        let other =
            Self { pull, damping: 1.0, rival: None, ..*self }.interval(sloped, breaks, alpha)?;
        Ok([own[0].min(other[0]), own[1].max(other[1])])
    }
}
